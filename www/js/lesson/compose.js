// Turns a scenario that an instructor sets up into the lines of a step or a challenge.

import { dialog } from "../dialogs/dialog.js";
import { button, field, fill, h, renewable, select } from "../dom.js";
import { changed, messageOf, models } from "../engine.js";
import { allControls, refusals } from "../explorer/controls.js";
import { mapPanel } from "../explorer/map.js";
import { reading } from "../explorer/structure.js";
import { Session } from "../session.js";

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

const inSentence = (/** @type {string} */ label) =>
  label.replace(/^\p{Lu}(?=\p{Ll})/u, (letter) => letter.toLowerCase());
const survivorsAre = (/** @type {string[]} */ keys) => `survivors is ${keys.join("+") || "none"}`;

/**
 * Who is left of two competitors, with any other species as they end; or else how many are left.
 * @param {Scenario} scenario
 * @param {{survivors: string[], outputs: {richness: number}}} outcome
 * @returns {[string, Choice[]]}
 */
function whoIsLeft({ species }, { survivors, outputs: { richness } }) {
  const rivals = species.filter(({ competitor }) => competitor);
  if (rivals.length !== 2) {
    const counts = [richness - 1, richness, richness + 1, richness + 2].filter(
      (count) => count >= 0 && count <= species.length,
    );
    return ["How many species are left?", counts.map((count) => [`${count}`, `richness = ${count}`])];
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
 * @param {Session} session
 * @param {Parameter} slider
 * @param {any} result
 * @param {boolean} isChallenge
 */
function linesOf({ scenario, model }, slider, result, isChallenge) {
  const { key, label } = slider;
  const linked = (/** @type {Changes} */ changes) =>
    `link: ${changed(scenario.link, { embed: `sliders:${key}`, lesson: "", lock: "", ...changes }).slice(1)}`;
  if (isChallenge) {
    const names = scenario.species
      .filter((one) => result.survivors.includes(one.key))
      .map((one) => inSentence(one.label));
    return [
      "## The challenge",
      linked({ [key]: slider.slider[+scenario.keys[key] === slider.slider[0] ? 1 : 0] }),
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
    lines: async () => linesOf(session, chosen(), JSON.parse((await session.front.finished()).job.json()), isChallenge),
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
  /** @type {ReturnType<typeof workbench>} */
  let bench;
  const open = (/** @type {string} */ link) => {
    try {
      // A link that is refused must leave the scenario before it running.
      if (!wasm_bindgen.describe(link).fitsPage) throw new Error("This sweep is too large for the page.");
      bench = workbench(link, isChallenge, renew());
      fill(body, bench.element);
      fill(problem);
    } catch (thrown) {
      fill(problem, messageOf(thrown));
    }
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
    try {
      const lines = await bench.lines();
      if (!element.open) return;
      element.close();
      add(lines.join("\n"));
    } catch (thrown) {
      fill(problem, messageOf(thrown));
    }
  };
  const advice = isChallenge
    ? "Set up a scenario that solves the challenge. Its survivors become the goal, and students start with the slider at one end."
    : "Set up the scenario. The question and its choices are written for you to reword.";
  const element = dialog(
    isChallenge ? "Add the challenge" : "Add a step",
    h("p", {}, advice),
    h("div", { class: "fields" }, field("Model", picker), field("Or paste a link from Share", pasted)),
    problem,
    body,
    h("p", { class: "row" }, button("Add it to the lesson", finish, { class: "primary" })),
  );
  element.classList.add("wide", "composer");
  element.addEventListener("close", () => life.abort());
  open(`#model=${picker.value}`);
}
