// The one page that a student hands in. It prints, and saves as a file.

import { offerFile } from "../dialogs/files.js";
import { button, field, fill, h } from "../dom.js";
import { library, messageOf } from "../engine.js";
import { sentencesOf } from "../explorer/verdict.js";
import { urlOf } from "../whereabouts.js";
import { MOST_NAME, isDone } from "./answers.js";
import { judged, mark, watched } from "./marking.js";
import { keeping, tools, trail, wordsBox } from "./parts.js";
import { linkTo, nameOf } from "./plan.js";
import { fileNameOf, fileOf } from "./record.js";
import { keptNote } from "./saved.js";
import { howOf, wordsOf } from "./summary.js";

/** @typedef {import("./parts.js").Page} Page */

/** Longer keys than this are no use on paper, and stay behind their link. */
const PRINTED_KEYS = 220;
const GAVE = { choice: "I predicted", number: "I answered", notebook: "My survey", challenge: "I set" };

/** @type {(name: string, content: Child) => HTMLElement} */
const fact = (name, content) => h("p", {}, h("b", {}, `${name}: `), content);

/**
 * @param {Step} step
 * @param {Answer} answer
 * @param {Finding[]} findings
 */
function factsOf(step, answer, findings) {
  const { right, isRight } = judged(step, findings, answer);
  const sign = isRight === undefined ? "" : isRight ? " ✓" : " ✗";
  const [gave, words, how] = [Reflect.get(GAVE, step.kind), wordsOf(step, answer), howOf(answer)];
  if (step.kind === "notebook") return [fact(gave, words), fact("Its goals", `${isRight ? "Met" : "Not met"}${sign}`)];
  if (step.kind === "challenge")
    return [fact(gave, words), fact("What happened", `${isRight ? "Met, in" : "Not met, after"} ${how}${sign}`)];
  return [
    fact(gave, [words + sign, how && ` (${how})`]),
    isDone(step, answer) &&
      fact(step.kind === "number" ? "The answer" : "What happened", right || "The model cannot tell."),
  ];
}

/**
 * What a step adds to the sheet. One that is not done shows no answer.
 * @param {Page} page
 * @param {Step} step
 */
async function entryOf({ lesson, work, signal }, step) {
  const [answer, { answers }] = [work.answerTo(step), work.saved];
  if (step.kind === "open") return h("p", { class: "own" }, answer.text?.trim() || "Not written.");
  if (!wordsOf(step, answer)) return h("p", {}, "Not done.");
  const facts = factsOf(step, answer, await mark(lesson, step, answers, signal));
  // The notebook's own entry has the figure.
  if (step.notebook !== null) return facts;
  const { link, verdict, figure } = await watched(lesson, step, answers, signal);
  const keys = link.length <= PRINTED_KEYS && h("span", { class: "keys" }, " ", link);
  // A verdict's first sentence says what happened. The rest says why, which is for the student to write.
  const [outcome] = ["choice", "challenge"].includes(step.kind) ? sentencesOf(verdict) : [];
  return [
    h(
      "div",
      {},
      facts,
      outcome && h("p", { class: "said" }, outcome),
      !lesson.mode && h("p", {}, h("a", { href: urlOf(link) }, "Open this scenario"), keys),
    ),
    h("img", { src: `data:image/svg+xml,${encodeURIComponent(figure.svg)}`, alt: figure.description }),
  ];
}

/** The sheet's sections, filled one at a time so that steps can share their results. @param {Page} page */
function sectionsOf(page) {
  let ready = Promise.resolve();
  const sections = page.lesson.steps.map((step, i) => {
    if (step.kind === "reading") return undefined;
    const body = h("div", { class: "entry" }, h("p", {}, "Running the model…"));
    ready = ready
      .then(() => entryOf(page, step))
      .catch((thrown) => h("p", {}, messageOf(thrown)))
      .then((entry) => void fill(body, entry));
    const title = `${nameOf(step, i)}${step.kind === "challenge" ? ":" : "."} ${step.title.replace(/[^.?!:]$/u, "$&.")} `;
    return h("section", {}, h("h3", {}, title, h("span", {}, step.question)), body);
  });
  return { sections, ready };
}

/** @param {Page} page */
function stillToDo({ lesson, work }) {
  const links = lesson.steps.flatMap((step, i) => {
    if (step.kind === "reading" || isDone(step, work.answerTo(step))) return [];
    return h("a", { href: linkTo(lesson, i) }, step.kind === "challenge" ? "the challenge" : `step ${i + 1}`);
  });
  return work.saved.words.trim() ? links : [...links, "your explanation"];
}

/** Where to go from here. An assigned lesson leads nowhere else. @param {OpenLesson} lesson */
function afterwards({ id, mode, next, reading }) {
  const lessons = library().lessons.filter(({ is_listed }) => is_listed);
  const following = lessons[lessons.findIndex((lesson) => lesson.id === id) + 1 || Infinity];
  const [label, href] =
    next ??
    (following
      ? [`Next lesson: ${following.title}`, `#lesson=${following.id}`]
      : ["Explore the models", "#page=home:models"]);
  const works = reading.map((work) => h("li", {}, work));
  return [
    !mode && h("p", { class: "row" }, h("a", { class: "button", href }, label)),
    works.length > 0 && h("details", {}, h("summary", {}, "Further reading"), h("ul", { class: "hint" }, works)),
  ];
}

/** @param {Page} page */
export function handInPage(page) {
  const { lesson, work, signal } = page;
  const { sections, ready } = sectionsOf(page);
  const [author, words, left] = [h("p"), h("p", { class: "own" }), h("p", { role: "status" })];
  const sheet = h(
    "article",
    { class: "handin", "aria-label": "Your page" },
    h("h2", {}, lesson.title),
    author,
    sections,
    h("section", {}, h("h3", {}, lesson.reflect), words),
  );
  // On paper, the keys of each scenario go after this.
  const site = urlOf("").startsWith("http") ? urlOf("") : "";
  const show = () => {
    const date = new Date().toLocaleDateString("en-GB", { dateStyle: "long" });
    fill(author, [work.saved.name.trim(), date, `windthrow ${site}`.trim()].filter(Boolean).join(" · "));
    fill(words, work.saved.words.trim() || "Not written.");
    const undone = stillToDo(page);
    const summary = undone.length
      ? ["Still to do: ", undone.map((one, i) => [i > 0 && ", ", one]), "."]
      : "✓ The lesson is complete.";
    if (left.dataset.undone !== `${undone.length}`) fill(left, summary).dataset.undone = `${undone.length}`;
  };
  const note = h("p", { class: "hint", role: "status" });
  const whenReady = (/** @type {() => void} */ action) => async () => {
    if (lesson.mode && !work.saved.name.trim()) {
      fill(note, h("span", { class: "warning" }, "Type your name first, so that your instructor knows whose this is."));
      return nameField.focus();
    }
    fill(note, "Finishing the figures…");
    await ready;
    await Promise.allSettled([...sheet.querySelectorAll("img")].map((image) => image.decode()));
    fill(note);
    if (!signal.aborted) action();
  };
  const save = whenReady(() => {
    const { name, words, answers } = work.saved;
    const handIn = { lesson: lesson.id, mode: lesson.mode, name, words, answers, at: Date.now() };
    offerFile(fileNameOf(name), fileOf(sheet, lesson.title, handIn));
  });
  const nameField = keeping(
    h("input", { type: "text", maxlength: MOST_NAME, autocomplete: "name", readonly: lesson.mode === "personal" }),
    page,
    () => work.saved.name,
    (name) => work.note({ name }),
  );
  const card = h(
    "section",
    { class: "panel step" },
    trail(page),
    h("h1", {}, "Hand it in"),
    wordsBox(page),
    field("Your name", nameField),
    left,
    h("p", { class: "row" }, button("Save as a file", save, { class: "primary" }), button("Print", whenReady(print))),
    note,
    keptNote(page, true),
    afterwards(lesson),
    tools(page),
  );
  for (const type of ["change", "elsewhere"]) work.addEventListener(type, show, { signal });
  show();
  return h("main", { class: "lesson ending" }, card, sheet);
}
