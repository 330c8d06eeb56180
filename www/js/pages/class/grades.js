// Marks a hand-in afresh, and writes a class's marks as a CSV. Nothing that a file says of its own marks is used.

import { messageOf } from "../../engine.js";
import { isDone } from "../../lesson/answers.js";
import { judged, mark } from "../../lesson/marking.js";
import { hasGoals, nameOf, planOf } from "../../lesson/plan.js";
import { wordsOf } from "../../lesson/summary.js";

/**
 * @typedef {object} Mark
 * @property {Step} step
 * @property {string} answer in words
 * @property {boolean} isDone
 * @property {boolean | undefined} isRight undefined for a written answer, and where the model does not tell
 * @property {Answer} given
 *
 * @typedef {{marks: Mark[], notes: string[]}} Grade
 * @typedef {import("./files.js").Entry & {grade?: Grade}} Row
 */

/** Milliseconds for one student, so that one huge survey cannot hold up the class. */
const PATIENCE = 180_000;

/** The steps that ask something, each with what the table calls it. @param {Plan} lesson */
export const tasksOf = ({ steps }) =>
  steps.map((step, i) => ({ step, name: nameOf(step, i) })).filter(({ step }) => step.kind !== "reading");

/**
 * @param {Plan} lesson
 * @param {Step} step
 * @param {Answers} answers
 * @param {AbortSignal} signal
 * @returns {Promise<Mark>}
 */
async function markOf(lesson, step, answers, signal) {
  const given = answers[step.place] ?? {};
  const answer = wordsOf(step, given);
  if (step.kind === "open") return { step, given, answer, isDone: !!answer, isRight: undefined };
  if (!answer) return { step, given, answer, isDone: false, isRight: false };
  const { isRight } = judged(step, await mark(lesson, step, answers, signal), given);
  const isMet = hasGoals(step) ? !!isRight : isRight !== false;
  return { step, given, answer, isRight, isDone: isDone(step, { ...given, isMet }) };
}

/**
 * @param {import("./files.js").Paper} paper
 * @param {AbortSignal} signal
 * @returns {Promise<Grade>}
 */
export async function gradeOf({ lesson: id, mode, name, answers }, signal) {
  const lesson = planOf(id, mode === "personal" ? name : undefined);
  const own = new AbortController();
  signal.addEventListener("abort", () => own.abort(), { signal: own.signal });
  const timer = setTimeout(() => own.abort(), PATIENCE);
  /** @type {Grade} */
  const grade = { marks: [], notes: [] };
  for (const { step, name: number } of tasksOf(lesson)) {
    const given = answers[step.place] ?? {};
    const called = step.kind === "challenge" ? "The challenge" : `Step ${number}`;
    try {
      const found = await markOf(lesson, step, answers, own.signal);
      grade.marks.push(found);
      if (given.isMet && found.isRight === false) grade.notes.push(`${called} is recorded as right, and is not.`);
      if (step.kind !== "open" && found.isRight === undefined) grade.notes.push(`${called}: the model cannot tell.`);
    } catch (thrown) {
      grade.marks.push({ step, given, answer: "Not marked", isDone: false, isRight: undefined });
      grade.notes.push(
        `${called} could not be marked. ${own.signal.aborted ? "It took too long." : messageOf(thrown)}`,
      );
    }
  }
  clearTimeout(timer);
  own.abort();
  signal.throwIfAborted();
  return grade;
}

/**
 * The explanation counts as one more thing to do. An answer that was shown, or that nobody can judge, earns no point.
 * @param {import("./files.js").Paper} paper
 * @param {Grade} grade
 */
export const totalsOf = ({ words }, { marks }) => ({
  done: marks.filter(({ isDone }) => isDone).length + +!!words.trim(),
  tasks: marks.length + 1,
  right: marks.filter(({ isRight, given }) => isRight && !given.wasShown).length,
  marked: marks.filter(({ step }) => step.kind !== "open").length,
});

/** A spreadsheet would run text that begins like a formula, and an apostrophe stops it. @param {string | number} value */
function cellOf(value) {
  if (typeof value === "number") return `${value}`;
  return `"${(/^\s*[=+\-@＝＋－＠]|^[\t\r]/.test(value) ? `'${value}` : value).replaceAll('"', '""')}"`;
}

/**
 * The columns of one step: each one's heading, and its value for a student.
 * @param {{step: Step, name: string}} task
 * @returns {[string, (mark: Mark) => string | number][]}
 */
function columnsOf({ step: { kind, title }, name }) {
  /** @type {ReturnType<typeof columnsOf>} */
  const all = [
    [
      `${name}. ${title}`,
      ({ given, answer }) => (kind === "number" && given.number !== undefined ? given.number : answer),
    ],
    [`${name} right`, ({ isRight }) => (isRight === undefined ? "" : +isRight)],
    [`${name} checks`, ({ given }) => given.tries ?? 0],
    [`${name} answer shown`, ({ given }) => +!!given.wasShown],
  ];
  return all.slice(0, { open: 1, choice: 2, notebook: 2 }[/** @type {string} */ (kind)]);
}

/**
 * @param {Plan} lesson
 * @param {Required<Row>[]} rows
 */
export function gradebook(lesson, rows) {
  const columns = tasksOf(lesson).map(columnsOf);
  const headings = columns.flat().map(([heading]) => heading);
  const head = ["student", "file", "saved", "done", "tasks", "right", "marked", ...headings, "explanation", "notes"];
  const lines = rows.map(({ paper, notes, grade }) => [
    paper.name,
    paper.file,
    new Date(paper.at).toISOString(),
    ...Object.values(totalsOf(paper, grade)),
    ...grade.marks.flatMap((found, i) => columns[i].map(([, valueOf]) => valueOf(found))),
    paper.words.trim(),
    [...notes, ...grade.notes].join(" "),
  ]);
  // Excel needs the byte-order mark to read it as UTF-8.
  return `\ufeff${[head, ...lines].map((line) => `${line.map(cellOf).join()}\r\n`).join("")}`;
}
