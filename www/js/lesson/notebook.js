// A notebook step: the student designs a survey that meets some goals, and later steps ask about its data.

import { button, fill, h } from "../dom.js";
import { isDone } from "./answers.js";
import { checklist } from "./goals.js";
import { allHold, watchFindings } from "./marking.js";
import { hintOf, onward } from "./parts.js";
import { linkTo } from "./plan.js";

/** The later steps whose marked answers rest on this notebook's data. @param {Visit} visit */
export const answeredFrom = ({ lesson, position, work }) =>
  lesson.steps.filter((step) => {
    const { choice, number } = work.answerTo(step);
    return step.notebook === position && (choice ?? number) !== undefined;
  });

/** Changing the data would leave those answers marked against other data than they were read from. @param {Visit} visit */
function lockedNote(visit) {
  const { lesson, work, reopen } = visit;
  const answered = answeredFrom(visit);
  const unlock = () => {
    for (const step of answered) {
      const wasShown = work.answerTo(step).wasShown || isDone(step, work.answerTo(step));
      work.noteAnswer(step, { choice: undefined, number: undefined, tries: undefined, isMet: undefined, wasShown });
    }
    reopen();
  };
  const numbers = answered.map((step) => lesson.steps.indexOf(step) + 1).join(", ");
  const steps = answered.length > 1 ? `steps ${numbers}` : `step ${numbers}`;
  return (
    answered.length > 0 &&
    h(
      "p",
      { class: "hint" },
      `These data are fixed, because you have answered ${steps} from them. `,
      button(`Change them, and answer ${steps} again`, unlock, { class: "link" }),
    )
  );
}

/**
 * @param {Visit} visit
 * @param {import("./scene.js").AnyScene} scene
 */
export function notebookTask(visit, { session }) {
  const { step, work, signal } = visit;
  const [goals, status, next] = [h("div"), h("p", { role: "status" }), onward(visit)];
  const start = wasm_bindgen.describe(step.links[0]).keys;
  const design = () => {
    const changed = step.settable.filter((key) => session.keys[key] !== start[key]);
    return Object.fromEntries(changed.map((key) => [key, session.keys[key] ?? ""]));
  };
  watchFindings(session, step.choices, signal, (findings, problem) => {
    const [values, before] = [design(), work.answerTo(step)];
    const isSame = JSON.stringify(values) === JSON.stringify(before.values ?? {});
    const isMet = findings ? allHold(findings) : isSame && !!before.isMet;
    if (!isSame || isMet !== !!before.isMet) work.noteAnswer(step, { values, isMet });
    fill(goals, checklist(step.choices, findings ?? []));
    const news = problem || (isMet ? "✓ Your survey meets every goal." : "");
    if (news !== status.textContent)
      fill(status, news && h("strong", problem ? { class: "problem" } : { "data-correct": "true" }, news));
    next.classList.toggle("primary", isMet);
  });
  return [goals, status, lockedNote(visit), hintOf(visit), h("p", { class: "row" }, next)];
}

/**
 * What stands in for a step until the notebook that it asks about is complete.
 * @param {Visit} visit
 * @param {number} source the notebook step's position
 */
export const needsNotebook = ({ lesson }, source) => [
  h("p", {}, `This step is about your own data. Collect them first, in step ${source + 1}.`),
  h(
    "p",
    { class: "row" },
    h("a", { class: "button primary", href: linkTo(lesson, source) }, `Go to step ${source + 1}`),
  ),
];
