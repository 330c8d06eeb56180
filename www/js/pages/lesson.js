// The page of a lesson that a link names: one of its steps, or the hand-in.

import { h } from "../dom.js";
import { changed } from "../engine.js";
import { attempt } from "../host/scorm.js";
import { MOST_NAME } from "../lesson/answers.js";
import { challengeTask } from "../lesson/challenge.js";
import { handInPage } from "../lesson/handin.js";
import { answeredFrom, needsNotebook, notebookTask } from "../lesson/notebook.js";
import { numberTask } from "../lesson/number.js";
import { hintOf, onward, stepLayout, writingBox } from "../lesson/parts.js";
import { END, addressOf, explorable, planOf, scenarioOf, withChanges } from "../lesson/plan.js";
import { choiceTask } from "../lesson/question.js";
import { namePage, welcome } from "../lesson/saved.js";
import { Scene } from "../lesson/scene.js";
import { SurveyScene } from "../lesson/survey-scene.js";
import { Work } from "../lesson/work.js";
import { Session } from "../session.js";

/** The keys that say how a lesson is shown, and nothing of its scenario. */
const PAGE_KEYS = ["lesson", "lesson-mode", "lecture-mode"];
const MARKED_TASKS = { choice: choiceTask, number: numberTask, notebook: notebookTask, challenge: challengeTask };

/** A reading, or a question that the instructor judges. @param {Visit} visit */
function unmarkedTask(visit) {
  const { step, work } = visit;
  if (step.kind === "reading") work.noteAnswer(step, { isMet: true });
  const read = () => work.answerTo(step).text ?? "";
  return [
    step.kind === "open" && writingBox(visit, step.question, read, (text) => work.noteAnswer(step, { text })),
    hintOf(visit),
    h("p", { class: "row" }, onward(visit)),
  ];
}

/**
 * The scenario that a step opens on. A challenge takes its sliders from the link, or else as they were left.
 * @param {Visit} visit
 * @param {string | null} given the link's own scenario
 */
function startOf({ lesson, step, work }, given) {
  if (step.kind !== "challenge") return scenarioOf(lesson, step, work.saved.answers);
  const { isMet, values, sliders } = work.answerTo(step);
  const keys = given && wasm_bindgen.describe(given).keys;
  const start = wasm_bindgen.describe(step.links[0]).keys;
  const isMoved = keys && step.settable.some((key) => key in keys && keys[key] !== start[key]);
  const linked = isMoved && Object.fromEntries(step.settable.map((key) => [key, keys[key] ?? start[key]]));
  try {
    return changed(step.links[0], linked || ((isMet ? values : (sliders ?? values)) ?? {}));
  } catch {
    // They were kept from another edition of the lesson, which allowed other values.
    return step.links[0];
  }
}

/**
 * A step is marked on its own scenario, so it runs no other. This says so if a link asks for one.
 * @param {Visit} visit
 * @param {Session} session
 * @param {string} given
 */
function strayKeysNote({ lesson, step }, session, given) {
  const { keys } = wasm_bindgen.describe(given);
  const own = [step.links[0], withChanges(step.links[0], step.kind === "challenge" ? {} : step.changes)];
  const known = [session.keys, ...own.map((link) => wasm_bindgen.describe(link).keys)];
  const stray = Object.keys(keys).filter(
    (key) => !PAGE_KEYS.includes(key) && known.every((one) => one[key] !== keys[key]),
  );
  if (!stray.length) return undefined;
  const link = explorable(PAGE_KEYS.reduce((rest, key) => wasm_bindgen.without(rest, key), given));
  return h(
    "aside",
    { class: "row restored" },
    `The link also changed ${stray.join(", ")}. This step runs and marks the lesson's own scenario.`,
    !lesson.mode && h("a", { href: link }, "Open the link's scenario in the explorer"),
  );
}

/**
 * @param {Visit} visit
 * @param {string | null} given
 * @returns {{element: HTMLElement, session?: Session, note?: HTMLElement}}
 */
function stepPage(visit, given) {
  const { lesson, step, work, signal } = visit;
  const source = step.kind === "notebook" ? step : lesson.steps[step.notebook ?? -1];
  // A lecturer has no time to collect data.
  if (source && lesson.isLecture) work.noteAnswer(source, { values: source.changes, isMet: true });
  if (step.notebook !== null && !work.answerTo(source).isMet)
    return { element: stepLayout(visit, undefined, needsNotebook(visit, step.notebook)) };
  if (!step.links.length) return { element: stepLayout(visit, undefined, unmarkedTask(visit)) };

  const session = new Session(startOf(visit, given), signal);
  session.isInLesson = true;
  // What is marked must be what is on the screen.
  if (["number", "notebook", "challenge"].includes(step.kind)) session.settable = step.settable;
  const scene =
    session.keys.view === "survey"
      ? new SurveyScene(session, signal, step.kind === "notebook" && !answeredFrom(visit).length)
      : new Scene(session, signal, step);
  const isMarked = step.kind !== "reading" && step.kind !== "open";
  if (!isMarked) {
    scene.release();
    scene.showVerdict(true);
  }
  const task = isMarked ? Reflect.get(MARKED_TASKS, step.kind)(visit, scene) : unmarkedTask(visit);
  return {
    element: stepLayout(visit, scene, task),
    session,
    note: given ? strayKeysNote(visit, session, given) : undefined,
  };
}

/**
 * What another tab can change that this page has drawn from. Typed words follow by themselves.
 * @param {Work} work
 * @param {Step | undefined} step
 * @param {OpenLesson} lesson
 */
function basisOf(work, step, { steps, mode }) {
  const sources = step ? [step, steps[step.notebook ?? -1] ?? step] : steps;
  const answers = sources.map((one) => {
    const { choice, number, values, text } = work.answerTo(one);
    return [choice, number, values, !step && text];
  });
  return JSON.stringify([work.saved.began, mode === "personal" && work.saved.name, answers]);
}

/**
 * @param {LessonAddress} address
 * @param {AbortSignal} signal
 * @param {(link: string) => void} navigate
 * @returns {{element: HTMLElement, link: string, session?: Session, notes: Child}} with the link that names its step
 */
export function lessonPage({ id, mode, isLecture, place, scenario }, signal, navigate) {
  /** @type {OpenLesson} */
  let lesson = { ...planOf(id), id, mode, isLecture };
  const work = Work.of(lesson);
  const wanted = place ?? (work.isBegun ? work.saved.place : "");
  const position =
    wanted === END
      ? lesson.steps.length
      : Math.max(
          0,
          lesson.steps.findIndex((step) => step.place === wanted),
        );
  const here = lesson.steps[position]?.place ?? END;
  const link = addressOf(lesson, here);
  const setting = { work, signal, reopen: (other = link) => navigate(other) };

  const enrolled = attempt?.holds(id) && mode ? attempt.student.slice(0, MOST_NAME) : "";
  const name = work.saved.name || enrolled;
  const greeting = welcome({ ...setting, lesson });
  if (mode === "personal" && !isLecture) {
    if (!name) return { element: namePage({ ...setting, lesson }), link, notes: [] };
    lesson = { ...lesson, ...planOf(id, name) };
  }
  work.note({ place: here, name });
  if (attempt?.holds(id)) attempt.opened(here);

  const step = lesson.steps[position];
  let basis = basisOf(work, step, lesson);
  work.addEventListener("change", () => (basis = basisOf(work, step, lesson)), { signal });
  work.addEventListener("elsewhere", () => basis === basisOf(work, step, lesson) || navigate(link), { signal });
  if (!step) return { element: handInPage({ ...setting, lesson, position }), link, notes: greeting };
  const { note, ...page } = stepPage({ ...setting, lesson, position, step }, scenario);
  return { ...page, link, notes: [greeting, note] };
}
