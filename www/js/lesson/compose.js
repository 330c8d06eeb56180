// Turns a scenario that an instructor sets up into the lines of a step or a challenge.

import { dialog } from "../dialogs/dialog.js";
import { button, field, fill, h, renewable, select } from "../dom.js";
import { changed, messageOf, models } from "../engine.js";
import { allControls, refusals } from "../explorer/controls.js";
import { mapPanel } from "../explorer/map.js";
import { reading } from "../explorer/structure.js";
import { valueAt } from "../scale.js";
import { Session } from "../session.js";
import { review } from "./review.js";

/** @typedef {[string, string]} Choice a label and its statement */

/** The points of a new curve, where each is solved for and where it takes runs. */
const POINTS = { exact: 61, simulated: 13 };
/** @type {Choice[]} */
const SHAPES = [
  ["It rises", "increasing"],
  ["It rises, then falls", "peaked"],
  ["It falls", "decreasing"],
  ["It stays the same", "flat"],
  ["It falls, then rises", "u-shaped"],
  ["It rises and falls more than once", "mixed"],
];
/** The last shapes are rare, and are offered only where they are the answer. */
const COMMON_SHAPES = 4;
/** Where along its slider a challenge may start. The first at which the goal is not met is taken. */
const STARTS = [0, 1, 0.5, 0.25, 0.75];

const inSentence = (/** @type {string} */ label) =>
  label.replace(/^\p{Lu}(?=\p{Ll})/u, (letter) => letter.toLowerCase());
const survivorsAre = (/** @type {string[]} */ keys) => `survivors is ${keys.join("+") || "none"}`;

/**
 * Who is left of two competitors, with any other species as they end; or else how many are left.
 * @param {Scenario} scenario
 * @param {{survivors: string[]}} outcome
 * @returns {[string, Choice[]]}
 */
function whoIsLeft({ species }, { survivors }) {
  const rivals = species.filter(({ competitor }) => competitor);
  if (rivals.length !== 2) {
    const counts = [-1, 0, 1, 2]
      .map((more) => survivors.length + more)
      .filter((count) => count >= 0 && count <= species.length);
    return ["How many species are left?", counts.map((count) => [`${count}`, `surviving = ${count}`])];
  }
  const end = (/** @type {typeof rivals} */ left) =>
    survivorsAre(
      species
        .filter((one) => (one.competitor ? left.includes(one) : survivors.includes(one.key)))
        .map(({ key }) => key),
    );
  /** @type {Choice[]} */
  const alone = rivals.map((one) => [`Only the ${inSentence(one.label)}`, end([one])]);
  return ["Which of the competitors are left?", [...alone, ["Both", end(rivals)], ["Neither", end([])]]];
}

/**
 * @param {Pick<Session, "scenario" | "model">} session
 * @param {Parameter} slider
 * @param {any} result
 * @param {number} [start] the slider's first value, if it is to be a challenge
 */
function linesOf({ scenario, model }, slider, result, start) {
  const { key, label } = slider;
  const linked = (/** @type {Changes} */ changes) =>
    `link: ${changed(scenario.link, { embed: `sliders:${key}`, lesson: "", lock: "", ...changes }).slice(1)}`;
  if (start !== undefined) {
    const names = scenario.species
      .filter((one) => result.survivors.includes(one.key))
      .map((one) => inSentence(one.label));
    return [
      "## The challenge",
      linked({ [key]: start }),
      `text: You can change one thing: ${inSentence(label)}.`,
      "challenge: Find a value that meets the goal.",
      `goal: Those left are: ${names.join(", ") || "none"} | ${survivorsAre(result.survivors)}`,
      `solution: ${key}=${scenario.keys[key]}`,
    ];
  }
  const shapes = SHAPES.filter(([, shape], i) => i < COMMON_SHAPES || shape === result.shape);
  const [question, choices] =
    result.view === "sweep"
      ? [`As “${label}” rises, what does the curve do?`, shapes.map(([words, shape]) => [words, `shape is ${shape}`])]
      : whoIsLeft(scenario, result);
  return [
    `## ${model.title}`,
    linked({}),
    `text: ${result.view === "sweep" ? `We try many values of “${label}”.` : `“${label}” is set to ${scenario.keys[key]}.`}`,
    `ask: ${question}`,
    ...choices.map((choice) => `choice: ${choice.join(" | ")}`),
    `explain: ${result.verdict}`,
  ];
}

/**
 * The lines of a step that the model bears out. Throws, with the reason, if there is none.
 * @param {Session} session
 * @param {Parameter} slider
 * @param {boolean} isChallenge
 * @param {AbortSignal} signal
 */
async function soundLines(session, slider, isChallenge, signal) {
  const result = JSON.parse((await session.front.finished()).job.json());
  // The sliders may move while it is being checked.
  const { scenario, model } = session;
  const faultIn = async (/** @type {string} */ lines) => (await review(`title: Trial\n${lines}`, 0, signal)).fault;
  if (!isChallenge) {
    const lines = linesOf({ scenario, model }, slider, result).join("\n");
    const fault = await faultIn(lines);
    if (fault) throw new Error(fault.message);
    return lines;
  }
  const {
    label,
    log,
    whole,
    slider: [from, to],
  } = slider;
  for (const share of STARTS) {
    const value = +valueAt({ from, to, log }, share).toPrecision(3);
    const start = whole ? Math.round(value) : Math.min(to, Math.max(from, value));
    const lines = linesOf({ scenario, model }, slider, result, start).join("\n");
    const fault = await faultIn(lines);
    if (!fault) return lines;
    if (!fault.message.includes("met before")) throw new Error(`This cannot be a challenge. ${fault.message}`);
  }
  throw new Error(`The same species are left wherever we put “${label}”. Choose another slider, or other values.`);
}

/**
 * The controls of one scenario, and a way to get its lines.
 * @param {string} link
 * @param {boolean} isChallenge
 * @param {AbortSignal} signal
 */
function workbench(link, isChallenge, signal) {
  const isCurve = !isChallenge && wasm_bindgen.describe(link).keys.view === "sweep" && /sweep=/.test(link);
  const session = new Session(
    changed(link, { view: isCurve ? "sweep" : "outcome", lesson: "", lock: "", embed: "" }),
    signal,
  );
  const sliders = session.model.parameters.filter(({ choices }) => !choices.length);
  const [controls, shown, renew] = [h("div", { class: "settings" }), h("div"), renewable(signal)];
  const [problem, attempt] = refusals();
  const chosen = () => sliders.find(({ key }) => key === slider.value) ?? sliders[0];
  const show = () => {
    const own = renew();
    const {
      key,
      log,
      slider: [from, to],
    } = chosen();
    const count = session.scenario.isExact ? POINTS.exact : POINTS.simulated;
    const { axes } = session.scenario;
    const isAlong = axes.length === 1 && axes[0].name === key;
    const sweep = [key, from, to, count, ...(log ? ["log"] : [])].join(":");
    const isCurve = view.value === "sweep";
    // The question is on the shape of richness, unless the link shows something else.
    const counted = isCurve && session.keys.show === "outcome" && { show: "richness" };
    attempt(() =>
      session.change({ view: view.value, ...counted, ...(isCurve && !isAlong && { sweep, transect: "" }) }),
    );
    fill(
      shown,
      view.value === "sweep"
        ? mapPanel(session, own, false)
        : h("div", { class: "verdict" }, reading(session, "outcome", own)),
    );
  };
  const slider = select(
    sliders.map(({ key, label }) => [key, label]),
    session.scenario.axes[0].name,
    show,
  );
  const view = select(
    [
      ["outcome", "Who is left"],
      ["sweep", "The shape of the curve along that slider"],
    ],
    session.keys.view,
    show,
  );
  const renewControls = renewable(signal);
  const rebuild = () => fill(controls, allControls(session, renewControls()));
  session.addEventListener("model", rebuild, { signal });
  rebuild();
  show();
  const fields = h(
    "div",
    { class: "fields" },
    field("The students' slider", slider),
    !isChallenge && field("Ask about", view),
  );
  return {
    element: [fields, problem, h("div", { class: "bench" }, controls, shown)],
    lines: () => soundLines(session, chosen(), isChallenge, signal),
  };
}

/**
 * @param {boolean} isChallenge
 * @param {(lines: string) => void} add
 */
export function composeDialog(isChallenge, add) {
  const life = new AbortController();
  const [body, problem, renew] = [
    h("div", { class: "stack" }),
    h("p", { class: "problem", role: "alert" }),
    renewable(life.signal),
  ];
  /** Nothing while the pasted link is refused. @type {ReturnType<typeof workbench> | undefined} */
  let bench;
  const open = (/** @type {string} */ link) => {
    const signal = renew();
    bench = undefined;
    try {
      bench = workbench(link, isChallenge, signal);
      fill(problem);
    } catch (thrown) {
      fill(problem, messageOf(thrown));
    }
    fill(body, bench?.element);
    confirm.disabled = !bench;
  };
  const picker = select(
    models().map(({ id, title }) => [id, title]),
    "wootton-1",
    (id) => open(`#model=${id}`),
  );
  const paste = () => {
    if (!pasted.value.trim()) return;
    picker.value = "";
    open(pasted.value);
  };
  const pasted = h("input", { type: "text", inputmode: "url", spellcheck: "false", oninput: paste });
  const finish = async () => {
    const asked = bench;
    if (!asked || confirm.ariaDisabled === "true") return;
    confirm.ariaDisabled = "true";
    fill(status, "Checking it against the model…");
    try {
      const lines = await asked.lines();
      if (!element.open || bench !== asked) return;
      element.close();
      add(lines);
    } catch (thrown) {
      if (bench === asked) fill(status, h("span", { class: "problem" }, messageOf(thrown)));
    } finally {
      confirm.ariaDisabled = "false";
      if (bench !== asked) fill(status);
    }
  };
  const confirm = button("Add it to the lesson", finish, { class: "primary" });
  const status = h("span", { role: "status" });
  const advice = isChallenge
    ? "Set up a scenario that solves the challenge. Its survivors become the goal, and students start with the slider where it is not met."
    : "Set up the scenario. The question and its choices are written for you to reword.";
  const element = dialog(
    isChallenge ? "Add the challenge" : "Add a step",
    h("p", {}, advice),
    h("div", { class: "fields" }, field("Model", picker), field("Or paste a link from Share", pasted)),
    problem,
    body,
    h("p", { class: "row" }, confirm, status),
  );
  element.classList.add("wide", "composer");
  element.addEventListener("close", () => life.abort());
  open(`#model=${picker.value}`);
}
