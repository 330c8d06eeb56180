// The form in which a survey is designed: its treatments, its sites and its quadrats.

import { button, field, fill, grouped, h, readable, select } from "../dom.js";
import { changed, faultOf, messageOf } from "../engine.js";

/** More treatments than this are named by their ends. */
const MOST_LISTED = 12;

/** @param {Axis} axis */
function valuesOf({ from, to, count, log }) {
  const at = (/** @type {number} */ share) => (log ? from * (to / from) ** share : from + (to - from) * share);
  if (count > MOST_LISTED) return `${readable(from)} to ${readable(to)}`;
  return Array.from({ length: count }, (_, i) => +at(i / (count - 1 || 1)).toPrecision(3)).join(", ");
}

/** What a design asks of a field worker. @param {Scenario} scenario */
function effortOf({ axes, keys }) {
  const sites = axes.reduce((product, { count }) => product * count, +keys.replicates);
  const quadrats = sites * +keys["quadrat-count"];
  const cells = quadrats * (+keys["quadrat-side"]) ** 2;
  return `Treatments: ${valuesOf(axes[0])}. Sites: ${grouped(sites)}. Quadrats: ${grouped(quadrats)}. Cells to count: ${grouped(cells)}.`;
}

/**
 * Growing sites takes a while, so nothing changes until the whole design is submitted.
 * @param {import("../session.js").Session} session
 * @param {AbortSignal} signal
 */
export function designPanel(session, signal) {
  const number = () => h("input", { type: "text", inputmode: "decimal", autocomplete: "off" });
  const [from, to, count] = [number(), number(), number()];
  /** By link key. */
  const counts = { replicates: number(), until: number(), "quadrat-side": number(), "quadrat-count": number() };
  const varying = session.model.parameters.filter(({ choices }) => !choices.length);
  const chooseFactor = (/** @type {string} */ key) => {
    const { slider, log } = varying.find((one) => one.key === key) ?? varying[0];
    [from.value, to.value, spacing.value] = [`${slider[0]}`, `${slider[1]}`, log ? "log" : ""];
    preview();
  };
  const factor = select(
    varying.map(({ key, label }) => [key, label]),
    "",
    chooseFactor,
  );
  const spacing = select(
    [
      ["", "Add: 1, 2, 3"],
      ["log", "Multiply: 1, 2, 4"],
    ],
    "",
    () => preview(),
  );
  const [effort, problem] = [h("p", { class: "hint" }), h("p", { class: "problem", role: "alert" })];

  /** @returns {Changes} */
  const typed = () => {
    const read = (/** @type {HTMLInputElement} */ input) => {
      try {
        return wasm_bindgen.typedNumber(input.value);
      } catch (cause) {
        throw new Error(`${input.labels?.[0].textContent}: ${messageOf(cause)}`, { cause });
      }
    };
    const first = [factor.value, read(from), read(to), read(count), spacing.value || []].flat().join(":");
    const sweep = [first, ...session.keys.sweep.split(",").slice(1)].join();
    return { sweep, ...Object.fromEntries(Object.entries(counts).map(([key, input]) => [key, read(input)])) };
  };
  const preview = () => {
    try {
      const link = changed(session.scenario.link, { ...typed(), "quadrat-at": "" });
      fill(effort, effortOf(wasm_bindgen.describe(link)));
    } catch {
      // Submitting it will say what is wrong.
      fill(effort, "This design is not complete yet.");
    }
  };
  /** @param {Changes} more */
  const submit = (more) => {
    try {
      session.change({ ...typed(), ...more });
      fill(problem);
    } catch (thrown) {
      const clear = button("Remove those placed by hand, and go on", () => submit({ "quadrat-at": "" }));
      fill(problem, messageOf(thrown), faultOf(thrown).key === "quadrat-at" && [" ", clear]);
    }
  };
  let shown = "";
  session.watch(signal, () => {
    const { axes, keys } = session.scenario;
    const design = JSON.stringify([axes, Object.keys(counts).map((key) => keys[key])]);
    // Placing a quadrat must not undo what is half typed.
    if (design === shown) return;
    shown = design;
    [factor.value, spacing.value] = [axes[0].name, axes[0].log ? "log" : ""];
    [from.value, to.value, count.value] = [axes[0].from, axes[0].to, axes[0].count].map(String);
    for (const [key, input] of Object.entries(counts)) input.value = keys[key];
    preview();
  });
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    submit({});
  };
  // A sandbox may forbid forms, so the button and Enter do not rely on one.
  const onkeydown = (/** @type {KeyboardEvent} */ event) =>
    event.key === "Enter" && event.target instanceof HTMLInputElement && onsubmit(event);
  const isOneSite = session.scenario.axes[0].count === 1 && session.keys.replicates === "1";
  return h(
    "details",
    { class: "panel design", open: !isOneSite, oninput: preview, onkeydown },
    h("summary", {}, h("h2", {}, "Design")),
    h(
      "div",
      { class: "design-fields" },
      field("Treatments differ in", factor),
      field("Lowest", from),
      field("Highest", to),
      field("Number of treatments", count),
      field("Steps between them", spacing),
      field("Sites per treatment", counts.replicates),
      field(session.model.time_unit === "years" ? "Year of the survey" : "Time of the survey", counts.until),
      field("Quadrats per site", counts["quadrat-count"]),
      field("Side of a quadrat", counts["quadrat-side"]),
    ),
    h("div", { class: "row" }, button("Grow the sites", onsubmit, { class: "primary" }), effort),
    problem,
  );
}
