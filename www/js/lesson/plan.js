// A lesson as the Rust side reads it, and the links of its steps. docs/teaching.md gives the format.

import { borrow } from "../engine.js";
import { LECTURE } from "../lecture.js";

/** What a link calls the hand-in, which comes after the last step. */
export const END = "end";

/**
 * Throws a `Fault` that names the line, unless the text is a whole lesson.
 * @param {string} text
 * @param {string} [student] whose own seed and values it is to have
 * @returns {Plan}
 */
export const readLesson = (text, student) =>
  borrow(new wasm_bindgen.LessonPlan(text), (plan) => plan.forStudent(student));

/** @type {{id: string, student: string | undefined, plan: Plan} | undefined} */
let last;

/**
 * @param {string} id one of ours, or one that holds its own text
 * @param {string} [student]
 */
export function planOf(id, student) {
  if (last?.id !== id || last.student !== student)
    last = { id, student, plan: readLesson(wasm_bindgen.lessonText(id), student) };
  return last.plan;
}

/**
 * @param {{id: string, mode: string, isLecture?: boolean}} lesson
 * @param {string} [place] none to go on where the student left
 */
export function addressOf({ id, mode, isLecture }, place) {
  // A lecture has nothing to hand in, so it ends there.
  const keys = [mode && `lesson-mode=${mode}`, isLecture && place !== END && `${LECTURE}=on`];
  return [`#lesson=${id}${place ? `:${place}` : ""}`, ...keys].filter(Boolean).join("&");
}

/** @type {(lesson: OpenLesson, position: number) => string} */
export const linkTo = (lesson, position) => addressOf(lesson, lesson.steps[position]?.place ?? END);

/** @type {(step: Step, position: number) => string} */
export const nameOf = ({ kind }, position) => (kind === "challenge" ? "Challenge" : `${position + 1}`);

/** @param {Step} step */
export const hasGoals = ({ kind }) => kind === "challenge" || kind === "notebook";

/**
 * A link with some keys changed, and no others written out. An empty value drops its key.
 * @param {string} link
 * @param {Changes} changes
 */
export function withChanges(link, changes) {
  const pairs = Object.entries(changes);
  const rest = pairs.reduce((left, [key]) => wasm_bindgen.without(left, key), link);
  return [rest, ...pairs.filter(([, value]) => value !== "").map((pair) => pair.join("="))].join("&");
}

/**
 * The scenario that a step's question is about, with the student's own sliders or survey in it.
 * @param {Plan} lesson
 * @param {Step} step
 * @param {Answers} answers
 */
export function scenarioOf({ steps }, step, answers) {
  const source = step.notebook === null ? step : steps[step.notebook];
  const own = withChanges(step.links[0], answers[source.place]?.values ?? {});
  return hasGoals(step) || isPrediction(step) ? own : withChanges(own, step.changes);
}

/** A prediction's `change` comes only once the student has chosen. @param {Step} step */
export const isPrediction = ({ kind, notebook }) => kind === "choice" && notebook === null;

/** A step's scenario as the full explorer opens it. @param {string} link */
export const explorable = (link) => wasm_bindgen.without(wasm_bindgen.without(link, "embed"), "lock");
