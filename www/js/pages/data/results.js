// A verdict on a user's table, with its figure and the tests behind it.

import { button, grouped, h, readable, table } from "../../dom.js";
import { Figure } from "../../figure.js";
import { warningList } from "./messages.js";

/** @param {number} p */
const chance = (p) => (p < 1e-4 ? "<\u00a00.0001" : `${+p.toPrecision(2)}`);

/**
 * @param {Fit} fit
 * @param {number} x
 */
const place = ({ order }, x) => order[Math.round(x) - 1] ?? readable(x);

/**
 * @param {string} name
 * @param {Fit} fit
 * @param {TwoLines | null} pair
 * @param {FittedLine} [trend]
 */
function lineTable(name, fit, pair, trend) {
  /** @type {(label: string, line?: FittedLine) => Child[][]} */
  const row = (label, line) =>
    line ? [[label, `${place(fit, line.from)} to ${place(fit, line.to)}`, line.n, line.slope, chance(line.p)]] : [];
  const slope = fit.order.length ? "Slope per step" : fit.log_offset === null ? "Slope" : "Slope per tenfold rise";
  const rows = [...row("Lower", pair?.below), ...row("Upper", pair?.above), ...row("Whole", trend)];
  return rows.length > 0 && table(name, { columns: ["Line", fit.x, "n", slope, "P"], rows });
}

/** @param {Fit} fit */
function afterHabitat(fit) {
  if (!fit.stepwise) return null;
  const { selected, added, n, verdict, two_lines } = fit.stepwise;
  /** @type {(label: string, entry: Entry) => Child[]} */
  const row = (label, entry) => [label, entry.column, entry.slope, entry.r_squared, chance(entry.p)];
  const rows = selected.map((entry, i) => row(`Step ${i + 1}`, entry));
  if (added) rows.push(row("Last, as a straight line", added));
  return [
    h("h2", {}, `Allowing for habitat, on ${n} plots`),
    h("p", {}, !selected.length && "No habitat column entered: none reached P < 0.1. ", verdict),
    lineTable("The two lines after habitat", fit, two_lines),
    rows.length > 0 &&
      table("Forward selection", { columns: ["Entered", "Column", "Slope per SD", "R² so far", "P"], rows }),
    added &&
      h(
        "p",
        { class: "hint" },
        `A straight line cannot show a hump. Its one-sided P for a rise with ${fit.x} is ${chance(added.p_positive)}. SD is the column's standard deviation.`,
      ),
  ];
}

/** @param {Fit} fit */
function parabola(fit) {
  const { linear, quadratic, end_slopes, mitchell_olds_shaw } = fit;
  /** @type {(name: string, polynomial: Polynomial) => Child[]} */
  const row = (name, { coefficients: [a, b, c = NaN], r_squared, p }) => [name, a, b, c, r_squared, chance(p)];
  return h(
    "details",
    {},
    h("summary", {}, "What a parabola says (Mitchell-Olds and Shaw)"),
    h(
      "div",
      { class: "stack" },
      h("p", {}, `By this older test the shape is ${mitchell_olds_shaw.shape}. ${mitchell_olds_shaw.note}`),
      table("The parabola's ends", {
        columns: [`At ${fit.x}`, "Slope", "P (one-sided)"],
        rows: end_slopes.map(({ at, slope, p }) => [place(fit, at), slope, chance(p)]),
      }),
      table("The two fits", {
        columns: ["Fit", "Intercept", "Slope", "Squared term", "R²", "P of last term"],
        rows: [row("Line", linear), row("Parabola", quadratic)],
      }),
    ),
  );
}

/**
 * @param {Fit} fit
 * @param {Uint8Array} bytes the same, for drawing
 * @param {AbortSignal} signal
 * @param {() => void} saveScript
 * @param {Child} answers to its queries
 */
export function resultsOf(fit, bytes, signal, saveScript, answers) {
  const figure = new Figure(
    { picture: (style) => wasm_bindgen.fitPicture(bytes, style), link: () => "#page=data", isOwnData: true },
    signal,
    {
      title: `${fit.y} against ${fit.x}, ${grouped(fit.n)} plots`,
      tools: button("R script", saveScript, { class: "link" }),
    },
  );
  const method = fit.two_lines
    ? "A straight line is fitted on each side of the smooth curve's turn. A peak or a dip counts only if they slope opposite ways, each with P < 0.05."
    : "There is no turn in the smooth curve that can be tested, so one straight line decides.";
  return [
    h(
      "div",
      { class: `verdict${fit.verdict.startsWith("This verdict is in doubt") ? " held" : ""}` },
      h("p", {}, fit.verdict),
      answers,
    ),
    warningList(fit.warnings),
    h(
      "div",
      { class: "panel stack" },
      figure.element,
      h("h2", {}, "The two-lines test"),
      h("p", { class: "hint" }, method, " P is the chance of so steep a line if the truth were level."),
      lineTable("The lines", fit, fit.two_lines, fit.trend),
      afterHabitat(fit),
      parabola(fit),
    ),
  ];
}
