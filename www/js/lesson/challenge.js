// The challenge that ends a lesson: the student sets the sliders, and the model checks the goals.

import { button, fill, h } from "../dom.js";
import { messageOf } from "../engine.js";
import { slidersOf } from "./format.js";
import { forStudent, isMet, markChallenge, requireReadable } from "./marking.js";
import { onward, paragraphs, stepLayout, wordsBox } from "./parts.js";
import { Scene } from "./scene.js";
import { Work } from "./work.js";

/** A solution is offered after this many checks have failed, so that nobody is stuck for good. */
const TRIES_ALONE = 3;

/** @param {Finding | undefined} finding */
function badge(finding) {
  if (!finding) return h("span", { "aria-hidden": "true" }, "–");
  const [sign, words] = !finding.readable ? ["?", "Cannot be told"] : finding.holds ? ["✓", "Met"] : ["✗", "Not met"];
  return h("span", { role: "img", "aria-label": words, title: words, "data-met": `${finding.holds}` }, sign);
}

/** How far a goal in numbers has got. @param {Finding | undefined} finding */
const reached = (finding) =>
  finding?.readable && finding.bounded ? h("span", { class: "hint" }, ` Now ${finding.computed}`) : undefined;

/**
 * Some goals or choices, each with how it came out if it has been checked.
 * @param {import("./format.js").Test[]} tests
 * @param {Finding[]} findings
 * @param {(finding: Finding) => Child} [detail]
 */
export const checklist = (tests, findings, detail) =>
  h(
    "ul",
    { class: "goals" },
    tests.map(({ label }, i) => h("li", {}, badge(findings[i]), h("span", {}, label, detail?.(findings[i])))),
  );

/**
 * @param {import("./format.js").OpenLesson} lesson
 * @param {import("./format.js").Step} challenge
 * @param {import("../session.js").Session} session
 * @param {AbortSignal} signal
 */
export function challengePage(lesson, challenge, session, signal) {
  const [work, scene, position] = [
    Work.of(lesson),
    new Scene(session, signal, challenge.pictures),
    lesson.steps.length,
  ];
  const [goals, status, feedback] = [h("div"), h("p", { role: "status" }), h("div")];
  const keys = slidersOf(wasm_bindgen.describe(challenge.links[0]));
  const present = () => Object.fromEntries(keys.map((key) => [key, session.keys[key]]));
  const showProgress = () => {
    giveUp.hidden = work.isMet || work.tries < TRIES_ALONE;
    check.classList.toggle("primary", !work.isMet);
    hint.hidden = work.isMet || !challenge.hint;
    fill(feedback, work.isMet && paragraphs(lesson, challenge.explanation));
    next.classList.toggle("primary", work.isMet);
  };

  let isChecking = false;
  const examine = async () => {
    if (isChecking) return;
    isChecking = true;
    const values = present();
    fill(status, "Running the model…");
    try {
      const marking = await markChallenge(forStudent(challenge), values, signal);
      requireReadable(forStudent(challenge), marking);
      // What was first met stands, whatever is tried afterwards.
      if (!work.isMet) work.note({ values, tries: work.tries + 1, isMet: isMet(marking) });
      const mark = isMet(marking) ? "✓ You met the challenge." : "✗ Not yet. Move a slider, and check again.";
      const isCurrent = JSON.stringify(values) === JSON.stringify(present());
      fill(goals, checklist(challenge.choices, isCurrent ? marking.choices : [], reached));
      fill(
        status,
        isCurrent ? h("strong", { "data-correct": `${isMet(marking)}` }, mark) : "The sliders have moved. Check again.",
      );
      scene.showVerdict(isCurrent);
      check.toggleAttribute("data-forward", !isCurrent);
      showProgress();
    } catch (thrown) {
      fill(status, h("span", { class: "problem" }, messageOf(thrown)));
    }
    isChecking = false;
  };
  const solve = () => {
    work.note({ wasShown: true });
    const start = wasm_bindgen.describe(challenge.links[0]).keys;
    session.change({ ...Object.fromEntries(keys.map((key) => [key, start[key]])), ...challenge.changes });
    fill(status, "The sliders now hold one answer. Watch it, and then check it.");
  };
  const check = button("Check my answer", examine);
  const giveUp = button("Show me an answer", solve, { class: "link" });
  const hint = h("details", {}, h("summary", {}, "A hint"), paragraphs(lesson, [challenge.hint]));
  const next = onward(lesson, position);

  scene.release();
  session.watch(signal, () => {
    fill(goals, checklist(challenge.choices, []));
    // The verdict would give the answer away to anyone who only dragged a slider about.
    scene.showVerdict(false);
    check.toggleAttribute("data-forward", true);
    if (!isChecking) fill(status, work.isMet && "You have met this challenge.");
  });
  showProgress();
  return stepLayout(
    lesson,
    position,
    scene,
    [
      goals,
      h("p", { class: "row" }, check, giveUp),
      status,
      hint,
      feedback,
      wordsBox(lesson),
      h("p", { class: "row" }, next),
    ],
    signal,
  );
}
