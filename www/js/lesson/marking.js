// What the model says of a step. No text says which answer is right.

import { weigh } from "../compute/computation.js";
import { borrow, changed, messageOf } from "../engine.js";
import { faultAt } from "./format.js";

/**
 * @typedef {import("./format.js").Step} Step
 * @typedef {import("./format.js").Test} Test
 *
 * @typedef {object} Marking
 * @property {Finding[]} choices
 * @property {Finding[]} checks
 * @property {string} link the scenario that was watched
 * @property {string} verdict
 * @property {{svg: string, description: string}} figure
 */

const FIGURE = { width: 480, height: 130 };

/** Markings by what they depend on, so that the hand-in and the editor compute nothing twice. */
const known = new Map();
const MOST_KNOWN = 60;

/**
 * @param {wasm_bindgen.Job} job
 * @param {string} link
 */
function figureOf(job, link) {
  const id = wasm_bindgen.describe(link).keys.transect && job.figures().find(isTransects)?.id;
  const style = new wasm_bindgen.Style(FIGURE.width, FIGURE.height, false, 0, 0);
  const picture = borrow(style, () => job.picture(id, style, false));
  return borrow(picture, () => ({ svg: picture.svg(link), description: picture.layout()[3] }));
}

const isTransects = (/** @type {FigureInfo} */ { id }) => id === "transects";

/**
 * @param {wasm_bindgen.Evidence} evidence
 * @param {Test} test
 * @returns {Finding}
 */
function findingOf(evidence, { source, link }) {
  try {
    return evidence.check(source, link);
  } catch (thrown) {
    const [expected, computed, example] = ["", "", ""];
    const fault = messageOf(thrown).replace(/^Line \d+, column \d+: /, "");
    return { label: "", expected, computed, example, link: "", holds: false, readable: false, premise: false, fault };
  }
}

/**
 * @param {Step} step
 * @param {string[]} links those that its tests are computed on
 * @param {string} watched
 * @param {AbortSignal} signal
 * @returns {Promise<Marking>}
 */
async function mark({ choices, checks }, links, watched, signal) {
  const key = JSON.stringify([
    links,
    watched,
    [choices, checks].map((tests) => tests.map((one) => [one.source, one.link])),
  ]);
  if (known.has(key)) return known.get(key);
  // An outcome is best pictured by the run that leads to it.
  const isOutcome = wasm_bindgen.describe(watched).keys.view === "outcome";
  const pictured = isOutcome ? changed(watched, { view: "run", replicates: 1, figure: "" }) : watched;
  const all = [...links, ...new Set([watched, pictured].filter((link) => !links.includes(link)))];
  const marking = await weigh(all, signal, (evidence, done) => ({
    choices: choices.map((test) => findingOf(evidence, test)),
    checks: checks.map((test) => findingOf(evidence, test)),
    link: wasm_bindgen.without(wasm_bindgen.without(watched, "embed"), "lock"),
    verdict: done[all.indexOf(watched)].verdict ?? "",
    figure: figureOf(done[all.indexOf(pictured)].job, pictured),
  }));
  if (known.size >= MOST_KNOWN) known.delete(known.keys().next().value);
  known.set(key, marking);
  return marking;
}

/**
 * A link with some keys changed, and no others written out.
 * @param {string} link
 * @param {Changes} changes
 */
function withChanges(link, changes) {
  const pairs = Object.entries(changes);
  const rest = pairs.reduce((left, [key]) => wasm_bindgen.without(left, key), link);
  return [rest, ...pairs.map((pair) => pair.join("="))].join("&");
}

/**
 * A step without the checks that only its author sees, nor the links that only they need.
 * @param {Step} step
 * @returns {Step}
 */
export function forStudent(step) {
  const needed = Math.max(...step.choices.map(({ link }) => link));
  return { ...step, checks: [], links: step.links.slice(0, needed + 1) };
}

/** @type {(step: Step, signal: AbortSignal) => Promise<Marking>} */
export const markStep = (step, signal) => mark(step, step.links, withChanges(step.links[0], step.changes), signal);

/**
 * Marks the challenge at some values of its sliders. Nothing else in the address counts.
 * @param {Step} challenge
 * @param {Changes} values
 * @param {AbortSignal} signal
 */
export function markChallenge(challenge, values, signal) {
  const link = withChanges(challenge.links[0], values);
  return mark(challenge, [link, ...challenge.links.slice(1)], link, signal);
}

/** @param {Marking} marking */
export const isMet = ({ choices }) => choices.every(({ holds }) => holds);

/**
 * Throws if a statement names what the result does not have.
 * @param {Step} step
 * @param {Marking} marking
 */
export function requireReadable({ choices, checks }, marking) {
  const findings = [...marking.choices, ...marking.checks];
  [...choices, ...checks].forEach(({ line }, i) => {
    if (findings[i].fault) throw faultAt(line, findings[i].fault);
  });
}

/**
 * How a prediction fared. `isRight` is undefined where the model does not tell.
 * @param {Step} step
 * @param {Marking} marking
 * @param {number} chosen
 */
export function judged(step, { choices }, chosen) {
  const answer = step.choices.filter((_, i) => choices[i].holds).map(({ label }) => label);
  const isTold = answer.length > 0 && choices[chosen].readable;
  return { answer: answer.join("; "), isRight: isTold ? choices[chosen].holds : undefined };
}
