// Reports to the course site that launched this page from a SCORM 1.2 package.

import { opens } from "../route.js";
import { savedWith } from "../surroundings.js";

/** @typedef {Record<string, (...given: string[]) => string>} Runtime */

/** The characters of work that every course site must keep. */
const SURE_LENGTH = 4096;
/** Marks work that is compressed, as a lesson's text is in a link. */
const PACKED = "packed:";
/** A commit may be a request to the server, so it waits until typing has paused for this many milliseconds. */
const COMMIT_PAUSE = 600;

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

/** @param {string} stored */
function unpacked(stored) {
  try {
    return stored.startsWith(PACKED) ? wasm_bindgen.lessonText(stored.slice(PACKED.length)) : stored;
  } catch {
    return "";
  }
}

/** @param {string} work */
function packed(work) {
  try {
    const short = work.length > SURE_LENGTH ? PACKED + wasm_bindgen.lessonId(work) : work;
    return short.length < work.length && unpacked(short).trim() === work ? short : work;
  } catch {
    return work;
  }
}

/** One visit of a student to the package. Fires `change` after each commit. */
class Attempt extends EventTarget {
  #runtime;
  /** The id of the package's lesson, unless it holds a scenario. */
  #lesson = savedWith("start").match(/lesson=([\w-]+)/)?.[1];
  #began = performance.now();
  #isOver = false;
  #timer = 0;
  #isWorkTaken = true;
  #isCommitted = true;

  /** @param {Runtime} runtime */
  constructor(runtime) {
    super();
    this.#runtime = runtime;
    /** What was handed in is only being looked at, so nothing may be written. */
    this.isReview = ["review", "browse"].includes(this.#get("cmi.core.lesson_mode"));
    this.studentId = this.#get("cmi.core.student_id");
    this.student = [this.#get("cmi.core.student_name"), this.studentId].filter(Boolean).join(" ").normalize();
    if (!this.#isComplete()) this.#save({ "cmi.core.lesson_status": "incomplete", "cmi.core.exit": "suspend" });
    else if (this.#lesson) this.#save({ "cmi.core.exit": "suspend" });
    // A phone may end a hidden page with no further event.
    document.addEventListener("visibilitychange", () => document.hidden && this.#timer && this.#commit());
    addEventListener("pagehide", () => this.#finish());
  }

  /** Whether the course site has failed to take the latest work. */
  get isRefused() {
    return !this.#isWorkTaken || !this.#isCommitted;
  }

  /** The link of the step at which the student left. */
  get bookmark() {
    const place = this.#get("cmi.core.lesson_location").match(/^\w+$/)?.[0];
    const link = savedWith("start").replace(/(lesson=[\w-]+)(:\w+)?/, `$1:${place}`);
    return this.#lesson && place && opens(link) ? link : undefined;
  }

  /** What the student had done when they left. */
  get work() {
    return unpacked(this.#get("cmi.suspend_data"));
  }

  /** @param {string} id a lesson's */
  holds(id) {
    return id === this.#lesson;
  }

  /** @param {string} place a step of the package's lesson */
  opened(place) {
    this.#save({ "cmi.core.lesson_location": place });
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
    const text = packed(work);
    const before = text.length > SURE_LENGTH ? this.#get("cmi.suspend_data") : undefined;
    this.#isWorkTaken = this.#save({ "cmi.suspend_data": text });
    // A site may cut a long text short without a word, and then the earlier work is worth more.
    if (before !== undefined && this.#get("cmi.suspend_data") !== text) {
      this.#isWorkTaken = false;
      this.#save({ "cmi.suspend_data": before });
    }
    // Going through it again takes nothing away.
    if (this.#isComplete()) return;
    this.#save({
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

  /**
   * The runtime's answer, or nothing if it fails.
   * @param {string} name
   * @param {string[]} given
   */
  #call(name, ...given) {
    try {
      return this.#isOver ? "" : `${this.#runtime[name](...given) ?? ""}`;
    } catch {
      return "";
    }
  }

  /** @param {string} name */
  #get(name) {
    return this.#call("LMSGetValue", name);
  }

  /**
   * Hands the values over at once, so that the site has them however the page is closed. Says whether it took them.
   * @param {Record<string, string>} values
   */
  #save(values) {
    if (this.isReview) return true;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#commit(), COMMIT_PAUSE);
    const answers = Object.entries(values).map(([name, value]) => this.#call("LMSSetValue", name, value));
    return answers.every((answer) => answer === "true");
  }

  #commit() {
    clearTimeout(this.#timer);
    this.#timer = 0;
    if (this.isReview) return;
    this.#call("LMSSetValue", "cmi.core.session_time", timespan(performance.now() - this.#began));
    this.#isCommitted = this.#call("LMSCommit", "") === "true";
    this.dispatchEvent(new Event("change"));
  }

  #finish() {
    if (this.#isOver) return;
    this.#commit();
    this.#call("LMSFinish", "");
    this.#isOver = true;
  }
}

/** Undefined unless this copy is a package's and a course site launched it. @type {Attempt | undefined} */
export let attempt;

export function beginAttempt() {
  try {
    const runtime = savedWith("scorm") && (runtimeAbove(window) ?? runtimeAbove(top?.opener));
    if (runtime && `${runtime.LMSInitialize("")}` === "true") attempt = new Attempt(runtime);
  } catch {
    // A lesson then says that no course site answered.
  }
}
