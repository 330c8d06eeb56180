// One step of a lesson: see the start, predict, watch, and hear what the model says.

import { button, fill, h, newId } from "../dom.js";
import { messageOf } from "../engine.js";
import { FORWARD } from "../lecture.js";
import { forStudent, judged, markStep, requireReadable } from "./marking.js";
import { onward, paragraphs, stepLayout } from "./parts.js";
import { Scene } from "./scene.js";
import { Work } from "./work.js";

/** @param {ReturnType<typeof judged>} judgement */
function markOf({ answer, isRight }) {
  if (isRight === undefined) return "The model cannot tell whether that is right.";
  return isRight ? "✓ You predicted it." : `✗ The model says otherwise: “${answer}”.`;
}

/**
 * @param {import("./format.js").OpenLesson} lesson
 * @param {number} position
 * @param {import("../session.js").Session} session
 * @param {AbortSignal} signal
 */
export function questionPage(lesson, position, session, signal) {
  const [step, work, name] = [lesson.steps[position], Work.of(lesson), newId()];
  const scene = new Scene(session, signal, step.pictures);
  // A lecture asks afresh each time, and keeps no prediction.
  const earlier = lesson.isLecture ? undefined : work.predictions[position];
  const radios = step.choices.map((_, i) => h("input", { type: "radio", name, checked: i === earlier }));
  const labels = step.choices.map(({ label }, i) => h("label", { class: "check" }, radios[i], label));
  const question = h("fieldset", { class: "choices" }, h("legend", {}, step.question), labels);
  const [status, feedback] = [h("p", { role: "status", tabindex: -1 }), h("div")];
  // It is worked out while the student reads. Any fault is told once they have predicted.
  const marked = markStep(forStudent(step), signal);
  marked.catch(() => {});

  const revealed = () =>
    new Promise((resolve) => fill(status, button("Reveal the answer", resolve, { class: "primary", ...FORWARD })));

  /**
   * @param {number} chosen −1 if a lecturer chose none
   * @param {boolean} isNew whether the outcome is yet to be watched
   */
  const answer = async (chosen, isNew) => {
    question.disabled = run.hidden = true;
    fill(status, isNew ? "Watch what happens…" : "Running the model…");
    try {
      session.change(step.changes);
      if (isNew) await scene.watch();
      if (lesson.isLecture) await revealed();
      const marking = await marked;
      signal.throwIfAborted();
      requireReadable(forStudent(step), marking);
      const judgement = chosen < 0 ? undefined : judged(step, marking, chosen);
      marking.choices.forEach(({ holds, readable }, i) => {
        if (readable && (holds || i === chosen)) labels[i].dataset.holds = `${holds}`;
      });
      const explore = h("a", { href: marking.link }, "Open this in the full explorer");
      fill(status, judgement && h("strong", { "data-correct": `${judgement.isRight}` }, markOf(judgement)));
      fill(feedback, paragraphs(lesson, step.explanation), h("p", { class: "row" }, onward(lesson, position), explore));
    } catch (thrown) {
      if (signal.aborted) return;
      fill(status, h("span", { class: "problem" }, messageOf(thrown)));
    }
    scene.release();
    if (!isNew) return;
    status.focus({ preventScroll: true });
    status.scrollIntoView({ block: "nearest" });
  };
  const predict = () => {
    const chosen = radios.findIndex(({ checked }) => checked);
    if (lesson.isLecture) return answer(chosen, true);
    if (chosen < 0)
      return fill(status, h("span", { class: "warning" }, "Choose your prediction first. A guess is fine."));
    work.note({ predictions: work.predictions.map((other, i) => (i === position ? chosen : other)) });
    return answer(chosen, true);
  };
  const run = button("Run it", predict, { class: "primary", ...FORWARD });
  if (earlier === undefined) scene.hold();
  // The page must be open before its scenario can change.
  else queueMicrotask(() => signal.aborted || answer(earlier, false));
  return stepLayout(lesson, position, scene, [question, run, status, feedback], signal);
}
