// The challenge that ends a lesson: the student sets the sliders, and the model checks the goals.

import { button, fill, h } from "../dom.js";
import { messageOf } from "../engine.js";
import { TRIES_ALONE } from "./answers.js";
import { checklist } from "./goals.js";
import { allHold, mark } from "./marking.js";
import { hintOf, onward, paragraphs, wordsBox } from "./parts.js";

/**
 * @param {Visit} visit
 * @param {import("./scene.js").AnyScene} scene
 */
export function challengeTask(visit, scene) {
  const { lesson, step, work, signal } = visit;
  const { session } = scene;
  const [goals, status, feedback] = [h("div"), h("p", { role: "status" }), h("div")];
  /** @param {Record<string, string>} keys */
  const slidersIn = (keys) => Object.fromEntries(step.settable.map((key) => [key, keys[key]]));
  const isAt = (/** @type {Changes} */ values = {}) => step.settable.every((key) => values[key] === session.keys[key]);
  const showProgress = () => {
    const { isMet = false, tries = 0 } = work.answerTo(step);
    giveUp.hidden = isMet || tries < TRIES_ALONE;
    check.classList.toggle("primary", !isMet);
    hint.hidden = isMet || !step.hint;
    fill(feedback, isMet && paragraphs(lesson, step.explanation));
    next.classList.toggle("primary", isMet);
  };

  let isChecking = false;
  const examine = async () => {
    if (isChecking) return;
    isChecking = true;
    const values = slidersIn(session.keys);
    fill(status, "Running the model…");
    try {
      const findings = await mark(lesson, step, { [step.place]: { values } }, signal);
      const [isMet, before] = [allHold(findings), work.answerTo(step)];
      // What was first met stands, whatever is tried afterwards.
      if (!before.isMet) work.noteAnswer(step, { values, tries: (before.tries ?? 0) + 1, isMet });
      const words = isMet ? "✓ You met the challenge." : "✗ Not yet. Move a slider, and check again.";
      fill(goals, checklist(step.choices, isAt(values) ? findings : []));
      fill(
        status,
        isAt(values) ? h("strong", { "data-correct": `${isMet}` }, words) : "The sliders have moved. Check again.",
      );
      scene.showVerdict(isAt(values));
      check.toggleAttribute("data-forward", !isAt(values));
      showProgress();
    } catch (thrown) {
      fill(status, h("span", { class: "problem" }, messageOf(thrown)));
    }
    isChecking = false;
  };
  const solve = () => {
    work.noteAnswer(step, { wasShown: true });
    session.change({ ...slidersIn(wasm_bindgen.describe(step.links[0]).keys), ...step.changes });
    fill(status, "The sliders now hold one answer. Watch it, and then check it.");
  };
  const check = button("Check my answer", examine);
  const giveUp = button("Show me an answer", solve, { class: "link" });
  const [hint, next] = [hintOf(visit), onward(visit)];

  scene.release();
  session.addEventListener("change", () => work.noteAnswer(step, { sliders: slidersIn(session.keys) }), { signal });
  session.watch(signal, () => {
    fill(goals, checklist(step.choices, []));
    // The verdict would give the answer away to anyone who only dragged a slider about.
    scene.showVerdict(false);
    check.toggleAttribute("data-forward", true);
    if (!isChecking) fill(status, work.answerTo(step).isMet && "You have met this challenge.");
  });
  showProgress();
  if (work.answerTo(step).isMet && isAt(work.answerTo(step).values)) void examine();
  return [
    goals,
    h("p", { class: "row" }, check, giveUp),
    status,
    hint,
    feedback,
    wordsBox(visit),
    h("p", { class: "row" }, next),
  ];
}
