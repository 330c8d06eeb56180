// Checks a lesson against the model before it is handed out.

import { borrow, faultOf } from "../engine.js";
import { resultsOf, withEvidence } from "./marking.js";
import { readLesson } from "./plan.js";

/**
 * @typedef {object} Review
 * @property {Finding[]} findings for its choices or goals, and then its checks, as far as they could be read
 * @property {string} verdict
 * @property {Fault | null} fault why the step cannot be assigned, if it cannot
 */

/**
 * @param {string} text the lesson as it was typed, since faults name its lines
 * @param {number} position
 * @param {AbortSignal} signal
 * @returns {Promise<Review>}
 */
export async function review(text, position, signal) {
  /** @type {<R>(use: (plan: wasm_bindgen.LessonPlan) => R) => R} */
  const withPlan = (use) => borrow(new wasm_bindgen.LessonPlan(text), use);
  try {
    const links = withPlan((plan) => plan.linksToReview(position));
    return withEvidence(await resultsOf(links, signal), (evidence) =>
      withPlan((plan) => plan.review(position, evidence)),
    );
  } catch (thrown) {
    signal.throwIfAborted();
    const { message, place } = faultOf(thrown);
    return {
      findings: [],
      verdict: "",
      fault: { message, place: place ?? { line: readLesson(text).steps[position].line, column: 1 } },
    };
  }
}
