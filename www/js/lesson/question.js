// A question with choices: see the start, predict, watch, and hear what the model says.

import { button, fill, h, newId } from "../dom.js";
import { messageOf } from "../engine.js";
import { FORWARD } from "../lecture.js";
import { judged, mark } from "./marking.js";
import { onward, paragraphs } from "./parts.js";
import { explorable, isPrediction } from "./plan.js";

/** @param {ReturnType<typeof judged>} judgement */
function markOf({ right, isRight }) {
  if (isRight === undefined) return "The model cannot tell whether that is right.";
  return isRight ? "✓ You predicted it." : `✗ The model says otherwise: “${right}”.`;
}

/**
 * Once the student has moved something, the picture is no longer the one that was marked.
 * @param {import("../session.js").Session} session
 * @param {AbortSignal} signal
 */
function movedNote(session, signal) {
  const marked = session.scenario.link;
  const note = h(
    "p",
    { class: "hint moved" },
    "You have changed the scenario. The answer above is for the one in the question. ",
    button("Put it back", () => session.set(marked, ""), { class: "link" }),
  );
  session.watch(signal, () => (note.hidden = session.scenario.link === marked));
  return note;
}

/**
 * @param {Visit} visit
 * @param {import("./scene.js").AnyScene} scene
 */
export function choiceTask(visit, scene) {
  const { lesson, step, work, signal } = visit;
  const { session } = scene;
  const [earlier, name] = [work.answerTo(step).choice, newId()];
  const radios = step.choices.map((_, i) => h("input", { type: "radio", name, checked: i === earlier }));
  const labels = step.choices.map(({ label }, i) => h("label", { class: "check" }, radios[i], label));
  const question = h("fieldset", { class: "choices" }, h("legend", {}, step.question), labels);
  const [status, feedback] = [h("p", { role: "status", tabindex: -1 }), h("div")];
  // It is worked out while the student reads. Any fault is told once they have predicted.
  const marked = mark(lesson, step, work.saved.answers, signal, isPrediction(step) ? undefined : session);
  marked.catch(() => {});

  const revealed = () =>
    new Promise((resolve) => fill(status, button("Reveal the answer", resolve, { class: "primary", ...FORWARD })));

  /**
   * @param {number} choice −1 if a lecturer chose none
   * @param {boolean} isNew whether the outcome is yet to be watched
   */
  const answer = async (choice, isNew) => {
    question.disabled = run.hidden = true;
    fill(status, isNew ? "Watch what happens…" : "Running the model…");
    try {
      session.change(step.changes);
      if (isNew) await scene.watch();
      if (lesson.isLecture) await revealed();
      const findings = await marked;
      signal.throwIfAborted();
      const judgement = choice < 0 ? undefined : judged(step, findings, { choice });
      findings.forEach(({ holds, readable }, i) => {
        if (readable && (holds || i === choice)) labels[i].dataset.holds = `${holds}`;
      });
      const explore = h("a", { href: explorable(session.scenario.link) }, "Open this in the full explorer");
      fill(status, judgement && h("strong", { "data-correct": `${judgement.isRight}` }, markOf(judgement)));
      fill(
        feedback,
        movedNote(session, signal),
        paragraphs(lesson, step.explanation),
        h("p", { class: "row" }, onward(visit), !lesson.mode && explore),
      );
    } catch (thrown) {
      if (signal.aborted) return;
      fill(status, h("span", { class: "problem" }, messageOf(thrown)));
    }
    scene.release();
    scene.showVerdict(true);
    if (!isNew) return;
    status.focus({ preventScroll: true });
    status.scrollIntoView({ block: "nearest" });
  };
  const predict = () => {
    const choice = radios.findIndex(({ checked }) => checked);
    if (lesson.isLecture) return answer(choice, true);
    if (choice < 0)
      return fill(status, h("span", { class: "warning" }, "Choose your prediction first. A guess is fine."));
    work.noteAnswer(step, { choice });
    return answer(choice, true);
  };
  const run = button("Run it", predict, { class: "primary", ...FORWARD });
  if (earlier === undefined) scene.hold();
  // The page must be open before its scenario can change.
  else queueMicrotask(() => signal.aborted || answer(earlier, false));
  return [question, run, status, feedback];
}
