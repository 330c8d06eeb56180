// What the pages of a lesson share.

import { assignDialog } from "../dialogs/assign.js";
import { button, field, h } from "../dom.js";
import { library } from "../engine.js";
import { glossed } from "../glossary.js";
import { attempt } from "../host/scorm.js";
import { FORWARD, LECTURE, lectureTools } from "../lecture.js";
import { draft } from "./draft.js";
import { partsOf, placesOf } from "./format.js";
import { MOST_WORDS, Work } from "./work.js";

/** @typedef {import("./format.js").OpenLesson} OpenLesson */

/** A course site is told of typing once it has paused for this many milliseconds. */
const TYPING_PAUSE = 600;

/**
 * The link to a step by its position. The hand-in comes after the last.
 * @param {OpenLesson} lesson
 * @param {number} position
 */
export function linkTo(lesson, position) {
  const place = placesOf(lesson)[position];
  // A lecture has nothing to hand in, so it ends there.
  return `#lesson=${lesson.id}:${place ?? "end"}${lesson.isLecture && place ? `&${LECTURE}=on` : ""}`;
}

/** @type {(lesson: OpenLesson, texts: string[]) => Child} */
export const paragraphs = ({ terms }, texts) => texts.map((text) => h("p", {}, glossed(text, terms)));

/**
 * The lesson's name, and links to its steps.
 * @param {OpenLesson} lesson
 * @param {number} position
 */
export function trail(lesson, position) {
  const number = library().lessons.findIndex(({ id, is_listed }) => id === lesson.id && is_listed) + 1;
  const names = [
    ...lesson.steps.map(({ title }, i) => [`${i + 1}`, `Step ${i + 1}: ${title}`]),
    ...(lesson.challenge ? [["Challenge"]] : []),
    ["Hand in"],
  ];
  const links = names.map(([text, label], i) =>
    h(
      "a",
      {
        href: linkTo(lesson, i),
        "aria-label": label,
        "aria-current": i === position && "step",
        "data-back": i === position - 1,
      },
      text,
    ),
  );
  return [
    h("p", { class: "source" }, number ? `Lesson ${number}: ${lesson.title}` : lesson.title),
    h("nav", { class: "pills", "aria-label": "Steps" }, links),
  ];
}

/**
 * The way on from a step.
 * @param {OpenLesson} lesson
 * @param {number} position
 */
export function onward(lesson, position) {
  const next = partsOf(lesson)[position + 1];
  const label = !next ? "Finish and hand in" : next === lesson.challenge ? "On to the challenge" : "Next step";
  return h("a", { class: "button primary", href: linkTo(lesson, position + 1), ...FORWARD }, label);
}

/** It asks first, since the student's words go too. @param {OpenLesson} lesson */
function startAgain(lesson) {
  const clear = h("a", { href: linkTo(lesson, 0), onclick: () => Work.of(lesson).clear() }, "Yes, start again");
  const question = h("p", { class: "row warning", hidden: true }, "Clear your predictions and your words?", clear);
  const ask = () => (opener.ariaExpanded = `${!(question.hidden = !question.hidden)}`);
  const opener = button("Start again", ask, { class: "link", "aria-expanded": "false" });
  return [opener, question];
}

/**
 * @param {OpenLesson} lesson
 * @param {number} position
 */
export const tools = (lesson, position = 0) =>
  h(
    "div",
    { class: "tools" },
    draft.tried === lesson.id && h("a", { href: "#page=write" }, "Back to the editor"),
    !attempt && button("Assign this lesson", () => assignDialog(lesson), { class: "link" }),
    !attempt && h("a", { href: linkTo({ ...lesson, isLecture: true }, position) }, "Present"),
    startAgain(lesson),
  );

/**
 * Keeps what is typed in a field as part of the student's work.
 * @template {HTMLInputElement | HTMLTextAreaElement} E
 * @param {E} input
 * @param {Work} work
 * @param {"words" | "name"} key
 */
export function keeping(input, work, key) {
  let timer = 0;
  const keep = () => {
    clearTimeout(timer);
    work.note({});
  };
  input.value = work[key];
  input.addEventListener("change", keep);
  input.addEventListener("input", () => {
    work[key] = input.value;
    clearTimeout(timer);
    timer = setTimeout(keep, attempt ? TYPING_PAUSE : 0);
  });
  return input;
}

/** The box for the student's own explanation. @param {OpenLesson} lesson */
export function wordsBox(lesson) {
  const area = keeping(h("textarea", { rows: 5, maxlength: MOST_WORDS }), Work.of(lesson), "words");
  const room = h("p", { class: "hint" });
  const count = () =>
    (room.textContent = `Room for ${(MOST_WORDS - area.value.length).toLocaleString("en")} more letters`);
  area.addEventListener("input", count);
  count();
  return h("div", { class: "words" }, field(lesson.reflect, area), room);
}

/**
 * A step's page. On a phone the scene comes between the two cards.
 * @param {OpenLesson} lesson
 * @param {number} position
 * @param {import("./scene.js").Scene} scene
 * @param {Child} task
 * @param {AbortSignal} signal
 */
export function stepLayout(lesson, position, scene, task, signal) {
  const step = partsOf(lesson)[position];
  const { title, text, question } = step;
  const brief = h(
    "section",
    { class: "panel brief" },
    lesson.isLecture && lectureTools(() => linkTo({ ...lesson, isLecture: false }, position), signal),
    trail(lesson, position),
    h("h1", {}, title),
    paragraphs(lesson, text),
    // A challenge's sliders mean nothing until its task is known.
    step === lesson.challenge && h("h2", {}, question),
  );
  return h(
    "main",
    { class: "lesson" },
    h("div", { class: "side" }, brief, h("section", { class: "panel step" }, task, tools(lesson, position))),
    h("div", { class: "side" }, scene.element, scene.controls),
  );
}
