// A question whose answer is a number, checked against the student's own scenario or data.

import { button, field, fill, h } from "../dom.js";
import { messageOf } from "../engine.js";
import { FORWARD } from "../lecture.js";
import { TRIES_ALONE, isDone } from "./answers.js";
import { judged, mark } from "./marking.js";
import { hintOf, onward, paragraphs } from "./parts.js";

/**
 * @param {ReturnType<typeof judged>} judgement
 * @param {number} triesLeft
 */
function markOf({ right, isRight }, triesLeft) {
  if (isRight === undefined) return "The model cannot tell what this number is, so any answer counts as done.";
  if (isRight) return `✓ That is right. The answer is ${right}.`;
  if (triesLeft > 0) return `✗ Not quite. You have ${triesLeft === 1 ? "one more try" : `${triesLeft} more tries`}.`;
  return `✗ The answer is ${right}.`;
}

/**
 * @param {Visit} visit
 * @param {import("./scene.js").AnyScene} scene
 */
export function numberTask(visit, scene) {
  const { lesson, step, work, signal } = visit;
  // A decimal keypad may have no minus sign.
  const input = h("input", { type: "text", autocomplete: "off", value: work.answerTo(step).number });
  const [status, feedback, hint] = [h("p", { role: "status", tabindex: -1 }), h("div"), hintOf(visit)];
  const judge = async (/** @type {number} */ number) => {
    fill(status, "Running the model…");
    const answers = { ...work.saved.answers, [step.place]: { number } };
    return judged(step, await mark(lesson, step, answers, signal, scene.session), {});
  };
  const finish = () => {
    input.readOnly = check.hidden = hint.hidden = true;
    fill(feedback, paragraphs(lesson, step.explanation), h("p", { class: "row" }, onward(visit)));
  };
  /** @param {ReturnType<typeof judged>} judgement */
  const tell = (judgement) => {
    const answer = work.answerTo(step);
    const words = markOf(judgement, TRIES_ALONE - (answer.tries ?? 0));
    fill(status, h("strong", { "data-correct": `${judgement.isRight}` }, words));
    if (isDone(step, answer)) finish();
  };
  const refuse = (/** @type {unknown} */ thrown) => fill(status, h("span", { class: "problem" }, messageOf(thrown)));

  let isChecking = false;
  const examine = async () => {
    if (isChecking || input.readOnly) return;
    isChecking = true;
    try {
      if (lesson.isLecture && !input.value.trim()) {
        fill(status, h("strong", {}, `The answer is ${(await judge(0)).right || "not known"}.`));
        finish();
      } else {
        if (!input.value.trim()) throw new Error("Type a number first.");
        const number = wasm_bindgen.typedNumber(input.value);
        const judgement = await judge(number);
        const { number: before, tries = 0 } = work.answerTo(step);
        // Pressing twice is not a second try.
        work.noteAnswer(step, { number, tries: tries + +(number !== before), isMet: judgement.isRight !== false });
        tell(judgement);
      }
      if (input.readOnly) status.focus({ preventScroll: true });
    } catch (thrown) {
      refuse(thrown);
    }
    isChecking = false;
  };
  const check = button(lesson.isLecture ? "Reveal the answer" : "Check my answer", examine, {
    class: "primary",
    ...FORWARD,
  });
  input.addEventListener("keydown", ({ key }) => key === "Enter" && examine());
  scene.release();
  const { number } = work.answerTo(step);
  if (isDone(step, work.answerTo(step))) finish();
  if (number !== undefined) judge(number).then(tell, refuse);
  return [h("div", { class: "words number" }, field(step.question, input)), check, status, hint, feedback];
}
