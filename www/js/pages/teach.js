// The teacher's notes for each of our lessons.

import { h } from "../dom.js";
import { library } from "../engine.js";
import { LECTURE } from "../lecture.js";
import { planOf } from "../lesson/plan.js";

/** @type {[keyof Plan["notes"], string][]} */
const HEADINGS = [
  ["objective", "After this lesson, students can"],
  ["misconception", "Usual misconceptions"],
  ["expect", "A good explanation says that"],
];

/** @param {Plan} lesson */
export const teachersNotes = ({ notes, reflect }) =>
  HEADINGS.filter(([key]) => notes[key].length).map(([key, heading]) => [
    h("h3", {}, heading),
    key === "expect" && h("p", { class: "hint" }, `Students are asked: “${reflect}”`),
    h(
      "ul",
      {},
      notes[key].map((note) => h("li", {}, note)),
    ),
  ]);

/**
 * @param {AbortSignal} _signal
 * @param {string} id the lesson's; empty for the first
 * @param {() => void} settled
 */
export function teachPage(_signal, id, settled) {
  const all = library().lessons.filter((one) => one.is_listed || one.id === id);
  const chosen = all.find((one) => one.id === id) ?? all[0];
  const pill = (/** @type {Lesson} */ one, /** @type {number} */ i) =>
    h(
      "a",
      { href: `#page=teach:${one.id}`, "aria-label": one.title, "aria-current": one === chosen && "page" },
      `Lesson ${i + 1}`,
    );
  queueMicrotask(settled);
  return h(
    "main",
    { class: "page teach" },
    h("h1", {}, "Teacher's notes"),
    h("nav", { class: "pills", "aria-label": "Lessons" }, all.map(pill)),
    h("h2", {}, chosen.title),
    h("p", {}, `${chosen.aim} It takes about ${chosen.minutes} minutes.`),
    h(
      "p",
      { class: "row" },
      h("a", { class: "button primary", href: `#lesson=${chosen.id}` }, "Open the lesson"),
      h("a", { class: "button", href: `#lesson=${chosen.id}&${LECTURE}=on` }, "Present it in a lecture"),
      h("a", { class: "button", href: "#page=class" }, "Grade a class"),
    ),
    teachersNotes(planOf(chosen.id)),
  );
}
