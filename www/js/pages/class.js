// Grade a class: many hand-ins in, one table and a CSV out.

import { offerFile } from "../dialogs/files.js";
import { button, field, fill, h, renewable, select } from "../dom.js";
import { planOf } from "../lesson/plan.js";
import { howOf } from "../lesson/summary.js";
import { groupsOf, readPaper, sortOut } from "./class/files.js";
import { gradeOf, gradebook, tasksOf, totalsOf } from "./class/grades.js";

/**
 * @typedef {import("./class/files.js").Paper} Paper
 * @typedef {import("./class/files.js").Refusal} Refusal
 * @typedef {import("./class/grades.js").Row} Row
 */

/** The files of this visit. Students' work is not put into the browser's storage. */
const pile = { papers: /** @type {Paper[]} */ ([]), unread: /** @type {Refusal[]} */ ([]), lesson: "" };
/** @type {WeakMap<Paper, import("./class/grades.js").Grade>} */
const grades = new WeakMap();

/** Marking from results that are at hand never waits, so it must let the page draw. */
const pause = () => new Promise((resolve) => setTimeout(resolve));

/** @type {(count: number, noun: string) => string} */
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** @param {import("./class/grades.js").Mark} mark */
function markCell({ step, answer, isRight, given }) {
  if (step.kind === "open") return h("td", { class: "written" }, answer || "–");
  if (!answer) return h("td", {}, "–");
  const sign = h("b", { "data-correct": `${isRight}` }, isRight === undefined ? "? " : isRight ? "✓ " : "✗ ");
  return h("td", { class: step.kind }, sign, answer, h("div", { class: "hint" }, howOf(given)));
}

/** @param {Row} row */
function cellsOf({ paper, notes, grade }) {
  const totals = grade && totalsOf(paper, grade);
  const warnings = [...notes, ...(grade?.notes ?? [])].map((note) => h("div", { class: "warning" }, note));
  return [
    h("th", { scope: "row" }, h("bdi", {}, paper.name), h("div", { class: "hint" }, paper.file), warnings),
    totals
      ? [
          h("td", {}, `${totals.done} of ${totals.tasks}`),
          h("td", {}, `${totals.right} of ${totals.marked}`),
          grade.marks.map(markCell),
          h("td", { class: "written" }, paper.words.trim() || "–"),
        ]
      : h("td", { class: "hint", colspan: 2 }, "Waiting…"),
  ];
}

/**
 * @param {Plan} lesson
 * @param {HTMLElement[]} rows
 */
function marksTable(lesson, rows) {
  const headings = [
    ["Student"],
    ["Done"],
    ["Right"],
    ...tasksOf(lesson).map(({ step, name }) => [`${name}. ${step.title}`, step.question]),
    ["Explanation", lesson.reflect],
  ].map(([text, question]) => h("th", { scope: "col", title: question }, text));
  const table = h("table", {}, h("thead", {}, h("tr", {}, headings)), h("tbody", {}, rows));
  return h("div", { class: "table marks", tabindex: 0, role: "group", "aria-label": "The marks" }, table);
}

/** @param {Refusal[]} refusals */
const leftOut = (refusals) =>
  refusals.length > 0 &&
  h(
    "details",
    { class: "left-out", open: true },
    h("summary", {}, `${counted(refusals.length, "file")} left out`),
    h(
      "ul",
      {},
      refusals.map(({ file, reason }) => h("li", {}, h("b", {}, file), `: ${reason}`)),
    ),
  );

/**
 * @param {AbortSignal} signal
 * @param {string} _
 * @param {() => void} settled
 */
export function classPage(signal, _, settled) {
  const [status, results, renew] = [h("p", { role: "status" }), h("div", { class: "stack" }), renewable(signal)];
  const bar = h("progress", { "aria-label": "Hand-ins marked", hidden: true });

  const markAll = async () => {
    const own = renew();
    const lessons = groupsOf(pile.papers, ({ lesson }) => lesson);
    const id = pile.lesson || lessons[0]?.[0].lesson;
    const { entries, refusals } = sortOut(pile.papers, id);
    const refused = leftOut([...pile.unread, ...refusals]);
    clear.hidden = !id && !refused;
    bar.hidden = !id;
    fill(results, refused);
    if (!id) return void fill(status, refused && "None of these files can be marked.");
    const lesson = planOf(id);
    const rows = /** @type {Row[]} */ (entries).map((entry) => ({ ...entry, grade: grades.get(entry.paper) }));
    const lines = rows.map((row) => h("tr", {}, cellsOf(row)));
    const picker = select(
      lessons.map((papers) => [papers[0].lesson, `${papers[0].title} (${counted(papers.length, "file")})`]),
      id,
      (chosen) => {
        pile.lesson = chosen;
        void markAll();
      },
    );
    const csv = () => gradebook(lesson, /** @type {Required<Row>[]} */ (rows));
    const save = button("Save as CSV", () => offerFile("windthrow-grades.csv", csv()), {
      class: "primary",
      disabled: true,
    });
    const heading = h("div", { class: "row spread" }, h("h2", {}, lesson.title), save);
    fill(results, refused, lessons.length > 1 && field("Lesson to mark", picker), heading, marksTable(lesson, lines));
    fill(status, `Marking ${counted(rows.length, "hand-in")}…`);
    for (const [i, row] of rows.entries()) {
      bar.value = i / rows.length;
      if (row.grade) continue;
      row.grade = await gradeOf(row.paper, own).catch(() => undefined);
      if (row.grade) grades.set(row.paper, row.grade);
      fill(lines[i], cellsOf(row));
      await pause();
      if (own.aborted) return;
    }
    [bar.hidden, save.disabled] = [true, false];
    fill(status, `${counted(rows.length, "hand-in")} marked.`);
  };

  /** @param {File[]} files */
  const add = async (files) => {
    renew();
    fill(status, `Reading ${counted(files.length, "file")}…`);
    for (const file of files) {
      const read = await readPaper(file);
      if ("reason" in read) pile.unread.push(read);
      else pile.papers.push(read);
    }
    if (!signal.aborted) await markAll();
  };
  /** @type {(label: string, attributes: Record<string, boolean>, look: string) => Child} */
  const chooser = (label, attributes, look) => {
    const take = () => {
      void add([...(input.files ?? [])]);
      input.value = "";
    };
    const input = h("input", { type: "file", hidden: true, onchange: take, ...attributes });
    return [button(label, () => input.click(), { class: look }), input];
  };
  const empty = () => {
    Object.assign(pile, { papers: [], unread: [], lesson: "" });
    void markAll();
  };
  const clear = button("Clear the table", empty, { class: "link" });
  const drop = (/** @type {DragEvent} */ event) => {
    event.preventDefault();
    if (event.type === "drop") void add([...(event.dataTransfer?.files ?? [])]);
  };
  for (const type of /** @type {const} */ (["dragover", "drop"])) document.addEventListener(type, drop, { signal });
  void markAll().then(settled);
  return h(
    "main",
    { class: "page class" },
    h("h1", {}, "Grade a class"),
    h(
      "p",
      {},
      "Give this page your students' hand-ins. It runs each student's scenarios again and marks their answers, and you read what they wrote. The files stay on this device.",
    ),
    h(
      "div",
      { class: "row dropzone" },
      h("span", { class: "by-mouse" }, "Drop the files here, or"),
      chooser("Choose files", { multiple: true }, "primary"),
      chooser("Choose a folder", { webkitdirectory: true }, ""),
      clear,
    ),
    h(
      "p",
      { class: "hint" },
      "A file that was edited after it was saved is named, and left out. With no server, that cannot stop a determined student from forging one.",
    ),
    h("div", { class: "row" }, status, bar),
    results,
  );
}
