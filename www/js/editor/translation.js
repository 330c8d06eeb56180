// A program in another language, and beside it what windthrow would run.

import { button, h, table } from "../dom.js";

/** @param {Translation} translation */
const account = ({ fates }) =>
  fates.flatMap((fate, i) => {
    if (!fate) return [];
    const harmless = `Harmless. ${fate.reason}.`;
    return [[i + 1, { translated: "Translated", harmless, refused: "Not understood" }[fate.fate]]];
  });

/**
 * @param {Translation} translation
 * @param {(line: number) => void} goTo
 */
const problemsOf = ({ source, problems }, goTo) => [
  h("h3", {}, `This ${source} is not translated`),
  h(
    "ul",
    { class: "problems" },
    problems.map(({ line, message }) =>
      h(
        "li",
        {},
        button(`Line ${line}`, () => goTo(line), { class: "link" }),
        " ",
        message,
      ),
    ),
  ),
];

/**
 * @param {Translation} translation
 * @param {() => void} run
 */
const offerOf = ({ source, text, assumptions }, run) => [
  h("h3", {}, `Translated from ${source}`),
  h("pre", { class: "code", tabindex: 0, role: "group", "aria-label": "The translation" }, text),
  assumptions.length > 0 &&
    h(
      "ul",
      { class: "warnings", "aria-label": "What was assumed" },
      assumptions.map((assumption) => h("li", {}, assumption)),
    ),
  h("p", { class: "row" }, button("Run the translation", run, { class: "primary" })),
];

/**
 * @param {Translation} translation
 * @param {{run: () => void, goTo: (line: number) => void}} actions
 */
export function translationPanel(translation, { run, goTo }) {
  const rows = account(translation);
  return [
    translation.problems.length ? problemsOf(translation, goTo) : offerOf(translation, run),
    rows.length > 1 &&
      h(
        "details",
        {},
        h("summary", {}, "What became of each line"),
        h("p", { class: "hint" }, "A bar beside a line's number marks it as translated."),
        table("What became of each line", { columns: ["Line", "What became of it"], rows }, Infinity),
      ),
  ];
}

/** For a screen reader, and for the verdict. @param {Translation} translation */
export function statusOf({ source, problems }) {
  const lines = new Set(problems.map(({ line }) => line)).size;
  if (!lines) return `The translation of your ${source} is ready, and has not been run.`;
  return `Your ${source} is not translated: ${lines === 1 ? "one line is" : `${lines} lines are`} not understood.`;
}
