// A slider and a number field for each parameter.

import { button, fill, h, newId, select } from "../dom.js";
import { messageOf } from "../engine.js";
import { shareOf, valueAt, within } from "../scale.js";
import { largeGroups, memberPicker } from "./members.js";

/** @typedef {import("../session.js").Session} Session */

const ORIGINS = {
  paper: "The default is the paper's value",
  calibrated: "The default was tuned to match the paper's results",
  chosen: "The default was chosen, and is not the paper's",
};
/** The positions of a slider on a log scale. */
const LOG_STEPS = 120;

/** @param {Parameter} parameter */
export const symbolOf = ({ symbol: [letter, below] }) => h("var", {}, letter, below && h("sub", {}, below));

/**
 * A place for a refusal, and a way to try something that may be refused.
 * @returns {[HTMLElement, (action: () => void) => boolean]}
 */
export function refusals() {
  const problem = h("p", { class: "problem", role: "alert", id: newId() });
  const attempt = (/** @type {() => void} */ action) => {
    try {
      action();
      fill(problem);
    } catch (thrown) {
      fill(problem, messageOf(thrown));
    }
    return !problem.firstChild;
  };
  return [problem, attempt];
}

/**
 * @param {Parameter} parameter
 * @param {(value: number) => void} set
 * @param {boolean} onRelease whether a drag counts only once it ends
 * @returns {[HTMLInputElement, (value: number) => void]} the slider, and a way to show a value on it
 */
function slider({ slider: [from, to], log, whole }, set, onRelease) {
  const scale = { from, to, log };
  const step = log || whole ? 1 : 10 ** Math.floor(Math.log10((to - from) / 50));
  // A browser steps from `min` and stops short of `max`. So both lie on round steps, and stand for the true ends.
  const onStep = (/** @type {number} */ end, /** @type {(steps: number) => number} */ outwards) =>
    +(outwards(+(end / step).toPrecision(15)) * step).toPrecision(15);
  const [min, max] = log ? [0, LOG_STEPS] : [onStep(from, Math.floor), onStep(to, Math.ceil)];
  const input = h("input", { type: "range", min, max, step });
  const read = () => {
    const value = log ? valueAt(scale, input.valueAsNumber / LOG_STEPS) : within(scale, input.valueAsNumber);
    return whole ? Math.round(value) : value;
  };
  input.addEventListener(onRelease ? "change" : "input", () => set(read()));
  const show = (/** @type {number} */ value) => {
    // Several positions can round to one value, and a key must be able to step through them.
    if (!input.ariaValueText || read() !== value)
      input.valueAsNumber = value <= from ? min : value >= to ? max : log ? LOG_STEPS * shareOf(scale, value) : value;
    input.ariaValueText = `${value}`;
  };
  return [input, show];
}

/**
 * @param {Session} session
 * @param {Parameter} parameter
 * @param {AbortSignal} signal
 */
export function control(session, parameter, signal) {
  const { key, label, meaning, origin, choices } = parameter;
  const [problem, attempt] = refusals();
  const [id, about, locked] = [newId(), newId(), session.locked.includes(key)];
  const set = (/** @type {() => string | number} */ value) => attempt(() => session.change({ [key]: value() }));

  const text = h("input", {
    type: "text",
    inputmode: parameter.valid[0] < 0 ? "text" : "decimal",
    autocomplete: "off",
    "aria-label": `${label}, as a number`,
  });
  const typed = () =>
    key === "replicates" && /^\s*auto\s*$/i.test(text.value) ? "auto" : wasm_bindgen.typedNumber(text.value);
  text.addEventListener("change", () => {
    text.ariaInvalid = `${!set(typed)}`;
    if (text.ariaInvalid === "false") text.value = session.keys[key];
  });
  // A new number of species rebuilds the sliders, which would end a drag.
  const resizes = session.scenario.sizes.includes(key);
  const [range, slide] = slider(parameter, (value) => set(() => value) || slide(+session.keys[key]), resizes);
  const menu = choices.length
    ? select(
        choices.map((choice) => [choice, choice]),
        "",
        (choice) => set(() => choice),
      )
    : undefined;
  (menu ?? range).id = id;
  for (const input of menu ? [menu] : [text, range]) {
    input.disabled = locked;
    input.setAttribute("aria-describedby", `${about} ${problem.id}`);
  }
  let shown = "";
  session.watch(signal, () => {
    if (session.keys[key] === shown || !(key in session.keys)) return;
    (menu ?? text).value = shown = session.keys[key];
    text.ariaInvalid = "false";
    fill(problem);
    if (!menu) slide(+shown || 0);
    if (shown === "auto") range.ariaValueText = shown;
  });
  const named = parameter.symbol[0] !== label && parameter.symbol[0].length < 3;
  return h(
    "div",
    { class: "control", "data-key": key },
    h("label", { for: id }, label, named && label !== key && ["\u00a0", symbolOf(parameter)]),
    menu ?? [text, range],
    h(
      "p",
      { class: "hint", id: about },
      meaning,
      " ",
      origin && h("span", { class: `tag ${origin}`, title: ORIGINS[origin] }, origin),
      locked && h("span", { class: "tag" }, "locked"),
    ),
    problem,
  );
}

/**
 * A link key that is no parameter of the model, dressed as one.
 * @param {string} key
 * @param {string} label
 * @param {string} meaning
 * @param {Partial<Parameter>} rest
 * @returns {Parameter}
 */
const setting = (key, label, meaning, rest) => ({
  ...{
    key,
    label,
    meaning,
    symbol: [label, ""],
    group: "",
    default: 0,
    origin: "",
    valid: [0, 1e9],
    slider: [1, 100],
    log: false,
    whole: true,
    choices: [],
  },
  ...rest,
});

/**
 * @param {Session} session
 * @param {AbortSignal} signal
 */
export function allControls(session, signal) {
  const { parameters, time_unit: unit } = session.model;
  // Pulses that are on are the scenario's disturbance, so they come first.
  const ranks = { Disturbance: -1, Pulses: +session.keys.pulse_interval > 0 ? -2 : 1, Start: 2 };
  const rank = (/** @type {string} */ group) => /** @type {Record<string, number>} */ (ranks)[group] ?? 0;
  const groups = [...new Set(parameters.map(({ group }) => group))].sort((a, b) => rank(a) - rank(b));
  const section = (/** @type {string} */ name, /** @type {boolean} */ open, /** @type {Child} */ content) =>
    h("details", { open }, h("summary", {}, name), content);
  const large = largeGroups(parameters);
  const controlsOf = (/** @type {string} */ name) => {
    const members = parameters.filter(({ group }) => group === name);
    if (large.includes(name)) return memberPicker(members, signal, (one, own) => control(session, one, own));
    return members.map((one) => control(session, one, signal));
  };
  const run = [
    setting("until", "Length of a run", `In ${unit}`, { slider: [10, 100000], log: true }),
    setting("burn-in", "Time to settle", "The time left out of means", { slider: [0, 1000] }),
    setting("replicates", "Runs", "How many times a random model is repeated: with “auto”, fewer where they agree", {}),
    setting("seed", "Seed", "The same seed gives the same random run", {}),
  ];
  return [
    groups.map((name, i) =>
      section(name, i < (innerWidth > 1000 && !session.isBrief ? 2 : 1) && rank(name) <= 0, controlsOf(name)),
    ),
    section("Run", false, [
      run.map((one) => control(session, one, signal)),
      button("New seed", () => session.change({ seed: wasm_bindgen.freshSeed() })),
    ]),
  ];
}
