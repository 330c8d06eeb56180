// What the pages of a lesson share.

import { assignDialog } from "../dialogs/assign.js";
import { button, field, grouped, h } from "../dom.js";
import { library } from "../engine.js";
import { glossed } from "../glossary.js";
import { attempt } from "../host/scorm.js";
import { FORWARD, lectureTools } from "../lecture.js";
import { MOST_WORDS, isDone } from "./answers.js";
import { draft } from "./draft.js";
import { linkTo, nameOf } from "./plan.js";
import { keptNote, startAgain } from "./saved.js";

/** @typedef {Omit<Visit, "step">} Page a step's, or the hand-in's */

/** @type {(lesson: OpenLesson, texts: string[]) => Child} */
export const paragraphs = ({ terms }, texts) => texts.map((text) => h("p", {}, glossed(text, terms)));

/** @param {Visit} visit */
export const hintOf = ({ lesson, step }) =>
  h("details", { hidden: !step.hint }, h("summary", {}, "A hint"), paragraphs(lesson, [step.hint]));

/** The lesson's name, and links to its steps that show which are done. @param {Page} page */
export function trail({ lesson, position, work, signal }) {
  const number = library().lessons.findIndex(({ id, is_listed }) => id === lesson.id && is_listed) + 1;
  const links = [...lesson.steps.map(nameOf), "Hand in"].map((text, i) =>
    h(
      "a",
      { href: linkTo(lesson, i), "aria-current": i === position && "step", "data-back": i === position - 1 },
      text,
    ),
  );
  const markDone = () =>
    lesson.steps.forEach((step, i) => {
      const done = !lesson.isLecture && isDone(step, work.answerTo(step));
      const name = step.kind === "challenge" ? "Challenge" : `Step ${i + 1}: ${step.title}`;
      links[i].toggleAttribute("data-done", done);
      links[i].setAttribute("aria-label", done ? `${name} (done)` : name);
    });
  for (const type of ["change", "elsewhere"]) work.addEventListener(type, markDone, { signal });
  markDone();
  const title = number && !lesson.mode ? `Lesson ${number}: ${lesson.title}` : lesson.title;
  return [
    h("p", { class: "source" }, title, lesson.mode === "personal" && ` · ${work.saved.name}`),
    h("nav", { class: "pills", "aria-label": "Steps" }, links),
  ];
}

/** The way on from a step. @param {Visit} visit */
export function onward({ lesson, position }) {
  const next = lesson.steps[position + 1];
  const label = !next ? "Finish and hand in" : next.kind === "challenge" ? "On to the challenge" : "Next step";
  return h("a", { class: "button primary", href: linkTo(lesson, position + 1), ...FORWARD }, label);
}

/** @param {Page} page */
export function tools(page) {
  const { lesson, position } = page;
  const presented = linkTo({ ...lesson, isLecture: true }, lesson.steps[position] ? position : 0);
  return h(
    "div",
    { class: "tools" },
    draft.tried === lesson.id && h("a", { href: "#page=write" }, "Back to the editor"),
    !attempt &&
      !lesson.mode && [
        button("Assign this lesson", () => assignDialog(lesson), { class: "link" }),
        h("a", { href: presented }, "Present"),
      ],
    !lesson.isLecture && startAgain(page),
  );
}

/**
 * Keeps what is typed in a field at once, and shows what another tab has typed in it.
 * @template {HTMLInputElement | HTMLTextAreaElement} E
 * @param {E} input
 * @param {Page} page
 * @param {() => string} read
 * @param {(text: string) => void} write
 */
export function keeping(input, { work, signal }, read, write) {
  const show = () => (input.value = read());
  input.addEventListener("input", () => write(input.value));
  work.addEventListener("elsewhere", show, { signal });
  show();
  return input;
}

/**
 * A box for a written answer.
 * @param {Page} page
 * @param {string} question
 * @param {() => string} read
 * @param {(text: string) => void} write
 */
export function writingBox(page, question, read, write) {
  const area = keeping(h("textarea", { rows: 5, maxlength: MOST_WORDS }), page, read, write);
  const room = h("p", { class: "hint" });
  const count = () => (room.textContent = `Room for ${grouped(MOST_WORDS - area.value.length)} more letters`);
  area.addEventListener("input", count);
  count();
  return h("div", { class: "words" }, field(question, area), room);
}

/** The box for the student's explanation of the whole lesson. @param {Page} page */
export const wordsBox = (page) =>
  writingBox(
    page,
    page.lesson.reflect,
    () => page.work.saved.words,
    (words) => page.work.note({ words }),
  );

/**
 * A step's page. On a phone the scene comes between the two cards.
 * @param {Visit} visit
 * @param {{element: HTMLElement, controls: HTMLElement} | undefined} scene
 * @param {Child} task
 */
export function stepLayout(visit, scene, task) {
  const { lesson, position, step, signal } = visit;
  const brief = h(
    "section",
    { class: "panel brief" },
    lesson.isLecture && lectureTools(() => linkTo({ ...lesson, isLecture: false }, position), signal),
    trail(visit),
    h("h1", {}, step.title),
    paragraphs(lesson, step.text),
    // Sliders and quadrats mean nothing until their task is known.
    ["challenge", "notebook"].includes(step.kind) && h("h2", {}, step.question),
  );
  const card = h("section", { class: "panel step" }, task, keptNote(visit, false), tools(visit));
  return h(
    "main",
    { class: scene ? "lesson" : "lesson alone", "data-assigned": !!lesson.mode },
    h("div", { class: "side" }, brief, card),
    scene && h("div", { class: "side" }, scene.element, scene.controls),
  );
}
