// What a student is told of their saved work, and the ways to start afresh without losing it.

import { button, field, fill, h } from "../dom.js";
import { attempt } from "../host/scorm.js";
import { savedWith } from "../surroundings.js";
import { MOST_NAME, plainName } from "./answers.js";
import { addressOf } from "./plan.js";

/** @typedef {Pick<Visit, "lesson" | "work" | "signal" | "reopen">} Setting */

const SAVE_IT = "Before you leave, go to “Hand in” and save it as a file.";
/** @type {Record<import("./keeping.js").Keeper, string>} */
const KEPT = {
  course: "Your course site keeps this work and your progress. Nothing is sent anywhere else.",
  browser: "Your work is kept in this browser, on this device. Nothing is sent anywhere.",
  refused: `Your course site has not saved your latest work. ${SAVE_IT}`,
  review: "Your course site opened this for review. What you handed in stays as it is, and changes here are not kept.",
  tab: `This browser keeps your work only until you close the tab. ${SAVE_IT}`,
  page: `This browser cannot keep your work here. ${SAVE_IT}`,
};
const UNCONNECTED = "No course site answered, so none will hear of your progress.";

/**
 * Says where the work is kept.
 * @param {Setting} setting
 * @param {boolean} isAlways whether to say so when all is well, too
 */
export function keptNote({ lesson, work, signal }, isAlways) {
  const note = h("p", { role: "status" });
  const isUnconnected = !!savedWith("scorm") && !attempt;
  const show = () => {
    const isSafe = ["course", "browser"].includes(work.keeper) && !isUnconnected;
    const text = isSafe && !isAlways ? "" : `${isUnconnected ? UNCONNECTED : ""} ${KEPT[work.keeper]}`.trim();
    note.className = isSafe ? "hint" : "warning";
    if (text !== note.textContent) fill(note, text);
  };
  for (const source of [work, attempt]) source?.addEventListener("change", show, { signal });
  show();
  return !lesson.isLecture && note;
}

/** @param {number} time */
const dateOf = (time) => new Date(time).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });

/**
 * @param {Setting} setting
 * @param {SavedWork} [wanted]
 */
function switchTo({ lesson, work, reopen }, wanted) {
  work.switchTo(wanted);
  reopen(addressOf(lesson));
}

/** On a shared computer, the work that was found may be another person's. @param {Setting} setting */
export function welcome(setting) {
  const { work } = setting;
  if (!work.isResumed) return undefined;
  work.isResumed = false;
  const { name } = work.saved;
  return h(
    "aside",
    { class: "row restored" },
    name.trim() ? `Welcome back. This is the work of ${name}.` : "Welcome back. Your earlier work is here.",
    button("Not yours? Start afresh", () => switchTo(setting), { class: "link" }),
  );
}

/** @param {Setting} setting */
function earlierWork(setting) {
  const { work } = setting;
  const row = (/** @type {SavedWork} */ one) => {
    const remove = () => {
      work.forget(one);
      fill(item, "Deleted.");
    };
    const item = h(
      "li",
      { class: "row" },
      `${one.name.trim() || "No name"}, ${dateOf(one.at)}`,
      button("Bring it back", () => switchTo(setting, one), { class: "link" }),
      button("Delete it for good", remove, { class: "link" }),
    );
    return item;
  };
  const rows = work.earlier.map(row);
  return rows.length > 0 && h("details", {}, h("summary", {}, "Work that was set aside"), h("ul", {}, rows));
}

/** It asks first. @param {Setting} setting */
export function startAgain(setting) {
  const { lesson, work, reopen } = setting;
  const erase = () => {
    work.erase();
    reopen(addressOf(lesson));
  };
  const isRecoverable = work.keeper === "browser";
  const question = h(
    "div",
    { hidden: true },
    h(
      "p",
      { class: "warning" },
      isRecoverable ? "Set your answers aside? You can bring them back later." : "Clear your answers and your words?",
    ),
    h(
      "p",
      { class: "row" },
      button("Yes, start again", () => switchTo(setting)),
      isRecoverable && button("Delete them from this device for good", erase, { class: "link" }),
    ),
  );
  const ask = () => (opener.ariaExpanded = `${!(question.hidden = !question.hidden)}`);
  const opener = button("Start again", ask, { class: "link", "aria-expanded": "false" });
  return [opener, question, earlierWork(setting)];
}

/** A personal lesson cannot begin until it knows whose it is. @param {Setting} setting */
export function namePage({ lesson, work, reopen }) {
  const input = h("input", { type: "text", maxlength: MOST_NAME, autocomplete: "name" });
  const problem = h("p", { class: "problem", role: "alert" });
  const begin = () => {
    const name = input.value.normalize().trim();
    if (!name) return fill(problem, "Type your name or ID first.");
    const own = work.earlier.find((one) => plainName(one.name) === plainName(name));
    if (own) work.switchTo(own);
    else work.note({ name });
    return reopen(own && addressOf(lesson));
  };
  input.addEventListener("keydown", ({ key, isComposing }) => key === "Enter" && !isComposing && begin());
  return h(
    "main",
    { class: "lesson alone" },
    h(
      "section",
      { class: "panel step" },
      h("h1", {}, lesson.title),
      h("p", {}, "Your name gives you scenarios of your own, so your answers may differ from a classmate's."),
      field("Your name or student ID", input),
      h("p", { class: "hint" }, "Type it as your instructor asked. It cannot be changed without starting again."),
      problem,
      button("Begin", begin, { class: "primary" }),
    ),
  );
}
