// Checks a lesson against the model before it is handed out.

import { h } from "../dom.js";
import { faultOf } from "../engine.js";
import { checklist } from "./challenge.js";
import { faultAt } from "./format.js";
import { isMet, markChallenge, markStep, requireReadable } from "./marking.js";

/**
 * @typedef {import("./format.js").Step} Step
 * @typedef {import("./marking.js").Marking} Marking
 * @typedef {{content: Child, fault: Fault | undefined}} Review
 */

/** @param {Finding} finding */
const computed = ({ computed, fault }) => !fault && h("span", { class: "hint" }, ` Computed: ${computed}`);

/**
 * @param {Step} step
 * @param {Marking} marking
 */
function requireChecks({ checks }, marking) {
  const failed = checks.find((_, i) => !marking.checks[i].holds);
  if (failed) throw faultAt(failed.line, `The model does not bear out the check “${failed.label}”.`);
}

/**
 * @param {Step} step
 * @param {Marking} marking
 */
function requireOneAnswer({ choices }, marking) {
  const [right, unread] = [
    marking.choices.filter(({ holds }) => holds),
    marking.choices.findIndex((one) => !one.readable),
  ];
  if (unread >= 0) throw faultAt(choices[unread].line, "The model cannot tell whether this choice is right.");
  if (right.length === 0) throw faultAt(choices[0].line, "No choice is right. Add the one that the model gives.");
  if (right.length > 1) throw faultAt(choices[0].line, `${right.length} choices are right, and only one may be.`);
}

/**
 * @param {Step} step
 * @param {boolean} isChallenge
 * @param {AbortSignal} signal
 * @returns {Promise<Review>}
 */
export async function review(step, isChallenge, signal) {
  /** @type {Child} */
  let content;
  try {
    const marking = await (isChallenge ? markChallenge(step, step.changes, signal) : markStep(step, signal));
    const checks = step.checks.map((check) => ({ ...check, label: `Check: ${check.label}` }));
    content = [
      checklist([...step.choices, ...checks], [...marking.choices, ...marking.checks], computed),
      h("p", { class: "hint" }, isChallenge && "With your solution: ", marking.verdict),
    ];
    requireReadable(step, marking);
    if (!isChallenge) requireOneAnswer(step, marking);
    else if (!isMet(marking)) throw faultAt(step.line, "The solution does not meet every goal.");
    else if (isMet(await markChallenge(step, {}, signal)))
      throw faultAt(step.line, "The goals are met before the student has moved anything. Change the link's values.");
    requireChecks(step, marking);
    return { content, fault: undefined };
  } catch (thrown) {
    const { message, place } = faultOf(thrown);
    return { content, fault: faultAt(place?.line ?? step.line, message) };
  }
}
