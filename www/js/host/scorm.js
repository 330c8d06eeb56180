// Reports to the course site that launched this page from a SCORM 1.2 package.

import { opens } from "../route.js";
import { savedWith } from "../surroundings.js";

/** @typedef {Record<string, (...given: string[]) => string>} Runtime */

/**
 * The course site's runtime is an object named API, in a window above this one or above its opener.
 * @param {Window | null} from
 * @returns {Runtime | undefined}
 */
function runtimeAbove(from) {
  for (let view = from; view; view = view.parent === view ? null : view.parent) {
    try {
      if (Reflect.get(view, "API")?.LMSInitialize) return Reflect.get(view, "API");
    } catch {
      // That window is of another origin.
    }
  }
  return undefined;
}

/** @param {number} milliseconds */
function timespan(milliseconds) {
  const seconds = Math.round(milliseconds / 1000);
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
  return parts.map((part) => `${part}`.padStart(2, "0")).join(":");
}

/** One visit of a student to the package. */
class Attempt {
  #runtime;
  /** The id of the package's lesson, unless it holds a scenario. */
  #lesson = savedWith("start").match(/lesson=([\w-]+)/)?.[1];
  #began = performance.now();
  #isOver = false;

  /** @param {Runtime} runtime */
  constructor(runtime) {
    this.#runtime = runtime;
    if (!this.#isComplete()) this.#save({ "cmi.core.lesson_status": "incomplete", "cmi.core.exit": "suspend" });
    else if (this.#lesson) this.#save({ "cmi.core.exit": "suspend" });
    addEventListener("pagehide", () => this.#finish());
  }

  /** The link of the step at which the student left. */
  get bookmark() {
    const link = `#lesson=${this.#lesson}:${this.#get("cmi.core.lesson_location")}`;
    return this.#lesson && opens(link) ? link : undefined;
  }

  /** What the student had done when they left. */
  get work() {
    return this.#get("cmi.suspend_data");
  }

  /** @param {string} id a lesson's */
  holds(id) {
    return id === this.#lesson;
  }

  /** @param {string | undefined} lesson the link's key, `id:step` */
  opened(lesson) {
    const [id, step] = lesson?.split(":") ?? [];
    if (this.#lesson && this.holds(id)) this.#save({ "cmi.core.lesson_location": step });
  }

  /** A scenario has nothing to answer, so it is complete once its result has been shown. */
  shown() {
    if (!this.#lesson && !this.#isComplete())
      this.#save({ "cmi.core.lesson_status": "completed", "cmi.core.exit": "" });
  }

  /**
   * The score is the share of the lesson that is done. Students are asked to guess, so a wrong prediction costs nothing.
   * @param {string} work
   * @param {number} share
   */
  keep(work, share) {
    // Going through it again takes nothing away.
    if (this.#isComplete()) return this.#save({ "cmi.suspend_data": work });
    this.#save({
      "cmi.suspend_data": work,
      "cmi.core.score.min": "0",
      "cmi.core.score.max": "100",
      "cmi.core.score.raw": `${Math.round(100 * share)}`,
      // It stays suspended, or a course site would drop the work before the student has saved it.
      ...(share === 1 && { "cmi.core.lesson_status": "completed" }),
    });
  }

  #isComplete() {
    return ["completed", "passed"].includes(this.#get("cmi.core.lesson_status"));
  }

  /** @param {string} name */
  #get(name) {
    return this.#isOver ? "" : `${this.#runtime.LMSGetValue(name)}`;
  }

  /**
   * Commits at once, since a browser may not let a closing page send anything.
   * @param {Record<string, string>} values
   */
  #save(values) {
    if (this.#isOver) return;
    const all = { ...values, "cmi.core.session_time": timespan(performance.now() - this.#began) };
    for (const [name, value] of Object.entries(all)) this.#runtime.LMSSetValue(name, value);
    this.#runtime.LMSCommit("");
  }

  #finish() {
    if (this.#isOver) return;
    this.#save({});
    this.#isOver = true;
    this.#runtime.LMSFinish("");
  }
}

/** Undefined unless this copy is a package's and a course site launched it. @type {Attempt | undefined} */
export let attempt;

export function beginAttempt() {
  const runtime = savedWith("scorm") && (runtimeAbove(window) ?? runtimeAbove(top?.opener));
  if (runtime && `${runtime.LMSInitialize("")}` === "true") attempt = new Attempt(runtime);
}
