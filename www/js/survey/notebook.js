// A survey's data: their graph, a row for each quadrat, and the ways to take them elsewhere.

import { dialog } from "../dialogs/dialog.js";
import { offerFile } from "../dialogs/files.js";
import { button, field, fill, h, select, table } from "../dom.js";
import { figureOf } from "../figure.js";
import { keepChoices, keepSources, noChoices, work } from "../pages/data/work.js";
import { INDICES, watchSurvey } from "./result.js";

/** @typedef {import("../session.js").Session} Session */

const MOST_ROWS = 600;
const TABLE_NAME = "Your survey";
const DATA_PAGE = "#page=data";

/**
 * A narrow screen shows only the first columns, and the indices are what is plotted.
 * @param {Table} found
 * @param {Scenario} scenario
 */
function countsLast({ columns, rows }, { species }) {
  const isCount = (/** @type {number} */ i) => +species.some(({ key }) => key === columns[i]);
  const order = [...columns.keys()].sort((a, b) => isCount(a) - isCount(b));
  return { columns: order.map((i) => columns[i]), rows: rows.map((row) => order.map((i) => row[i])) };
}

/**
 * Puts the notebook into Your data, with the quadrats of each site grouped.
 * @param {Session} session
 * @param {string} csv
 */
function handOver({ scenario: { axes, keys } }, csv) {
  const chosen = { x: axes[0].name, y: keys["survey-index"], group: "site", scale: axes[0].log ? "log" : "numbers" };
  Object.assign(work(), {
    sources: [{ name: TABLE_NAME, content: csv }, null],
    choices: { ...noChoices(), ...chosen },
  });
  keepSources();
  keepChoices();
}

/**
 * The link to Your data, which asks before it takes the place of another table.
 * @param {() => void} give
 */
function dataLink(give) {
  const follow = (/** @type {MouseEvent} */ event) => {
    const [present] = work().sources;
    if (!present || present.name === TABLE_NAME) return give();
    event.preventDefault();
    const replace = () => {
      give();
      question.close();
    };
    const question = dialog(
      "Replace the table in Your data?",
      h("p", {}, `It now holds “${present.name}”.`),
      h("p", { class: "row" }, h("a", { class: "button primary", href: DATA_PAGE, onclick: replace }, "Replace it")),
    );
  };
  return h("a", { class: "button", href: DATA_PAGE, onclick: follow }, "Test it in Your data");
}

/**
 * @param {Session} session
 * @param {AbortSignal} signal
 * @param {boolean} canChoose whether the index may be changed
 */
export function notebookPanel(session, signal, canChoose) {
  const feed = session.feed("survey", signal);
  const figure = () => (session.keys.figure === "truth" ? "truth" : "notebook");
  const graph = figureOf(feed, figure, signal, { title: "Your graph", quiet: true });
  const index = select(INDICES, "", (name) => session.change({ "survey-index": name }));
  session.watch(signal, () => (index.value = session.keys["survey-index"]));
  const csv = () => feed.job?.csv(session.scenario.link) ?? "";
  const actions = h(
    "p",
    { class: "row" },
    button("Save as CSV", () => offerFile("windthrow-survey.csv", csv())),
    dataLink(() => handOver(session, csv())),
  );
  const rows = h("div", { class: "rows" });
  watchSurvey(feed, signal, (survey) => {
    /** @type {Table | undefined} */
    const found = survey && feed.job?.table(2 ** 31);
    actions.hidden = !found?.rows.length;
    rows.classList.toggle("stale", !found);
    if (!found) return;
    const empty = h("p", { class: "hint" }, "Each quadrat that you place adds a row here.");
    fill(
      rows,
      found.rows.length ? table("A row for each quadrat", countsLast(found, session.scenario), MOST_ROWS) : empty,
    );
  });
  return h(
    "section",
    { class: "panel notebook" },
    h("h2", {}, "Notebook"),
    canChoose && h("div", { class: "fields" }, field("Plot", index)),
    graph.element,
    rows,
    actions,
  );
}
