// One step of a lesson: read, predict, run, and hear what the model says.

import { weigh } from "../compute/computation.js";
import { assignDialog } from "../dialogs/assign.js";
import { button, fill, h, newId } from "../dom.js";
import { changed, library, messageOf } from "../engine.js";
import { stage } from "../explorer/explorer.js";
import { glossed } from "../glossary.js";
import { attempt } from "../host/scorm.js";

/**
 * @param {import("../session.js").Session} session
 * @param {AbortSignal} signal
 */
export function lessonPage(session, signal) {
  const { lessons } = library();
  const [id, number] = session.keys.lesson.split(":");
  const [index, stepIndex] = [lessons.findIndex((lesson) => lesson.id === id), +number - 1];
  const { title, steps } = lessons[index];
  const step = steps[stepIndex];
  const onward =
    stepIndex + 1 < steps.length
      ? [`#lesson=${id}:${stepIndex + 2}`, "Next step"]
      : lessons[index + 1]
        ? [`#lesson=${lessons[index + 1].id}`, `Next lesson: ${lessons[index + 1].title}`]
        : ["#page=home:models", "Explore the models"];

  const name = newId();
  const radios = step.choices.map(() => h("input", { type: "radio", name }));
  const question = h(
    "fieldset",
    { class: "choices" },
    h("legend", {}, step.question),
    step.choices.map((choice, i) => h("label", { class: "check" }, radios[i], choice)),
  );
  const feedback = h("div", { role: "status" });
  const results = h(
    "div",
    {},
    h("p", { class: "curtain" }, "Make your prediction, then run the model to see what happens."),
  );

  const run = button(
    "Run it",
    async () => {
      const chosen = radios.findIndex(({ checked }) => checked);
      if (chosen < 0)
        return fill(feedback, h("p", { class: "warning" }, "Choose your prediction first. A guess is fine."));
      question.disabled = run.hidden = true;
      fill(feedback, h("p", { tabindex: -1 }, "Running the model…"))
        .querySelector("p")
        ?.focus({ preventScroll: true });
      fill(results, stage(session, signal, true));
      try {
        /** @type {{choices: Finding[]}} */
        const { choices } = await weigh(step.links, signal, (evidence) => evidence.mark(index, stepIndex));
        attempt?.predicted(session.keys.lesson);
        const answer = choices.find(({ holds }) => holds)?.label;
        const mark = choices[chosen].holds ? "✓ You predicted it." : `✗ The model says otherwise: “${answer}”.`;
        const explore = h(
          "a",
          { href: changed(session.scenario.link, { lesson: "", embed: "" }) },
          "Open this in the full explorer",
        );
        const links = h(
          "p",
          { class: "row" },
          h("a", { class: "button primary", href: onward[0] }, onward[1]),
          explore,
        );
        feedback.firstElementChild?.replaceChildren(h("strong", { "data-correct": `${choices[chosen].holds}` }, mark));
        feedback.append(h("p", {}, glossed(step.explanation)), links);
      } catch (thrown) {
        fill(feedback, h("p", { class: "problem" }, messageOf(thrown)));
      }
    },
    { class: "primary" },
  );

  const trail = steps.map((one, i) =>
    h(
      "a",
      {
        href: `#lesson=${id}:${i + 1}`,
        "aria-label": `Step ${i + 1}: ${one.title}`,
        "aria-current": i === stepIndex && "step",
      },
      i + 1,
    ),
  );
  const card = h(
    "section",
    { class: "panel step" },
    h(
      "div",
      { class: "row spread" },
      h("p", { class: "source" }, `Lesson ${index + 1}: ${title}`),
      h("nav", { class: "pills", "aria-label": "Steps" }, trail),
    ),
    h("h1", {}, step.title),
    h("p", {}, glossed(step.text)),
    question,
    run,
    feedback,
    !attempt &&
      h(
        "div",
        { class: "tools" },
        button("Assign this lesson", () => assignDialog(lessons[index]), { class: "link" }),
      ),
  );
  return h("main", { class: "lesson" }, card, results);
}
