// One link's result, as it builds up.

import { borrow, messageOf } from "../engine.js";
import { JobCopy } from "./painter.js";
import { deal, enter, leave } from "./pool.js";

/** Tasks are sized to take about this many milliseconds. */
const TASK_TIME = 10;
/** Units that are quicker together may make a task this long. */
const GRAIN_TIME = 80;
/** The first preview comes this soon, and later ones this far apart. */
const FIRST_PREVIEW = 25;
const PREVIEW_GAP = 200;
const MOST_DEATHS = 4;

let ids = 0;

/** Fires `change` whenever there is more to show. */
export class Computation extends EventTarget {
  id = ++ids;
  /** @type {"busy" | "done" | "stopped" | "error"} */
  state = "busy";
  /** The verdict so far; undefined until there is something to draw. @type {string | undefined} */
  verdict;
  error = "";
  /** Whether it goes on while its frame is out of sight, because a host asked for it. */
  urgent = false;
  quick = false;
  #size = 1;
  #grain;
  #deaths = 0;
  #timer = 0;
  #previewed = -1;
  /** @type {Float64Array[]} */
  #again = [];
  /** How far along each long task is. @type {Map<Float64Array, number>} */
  #partly = new Map();

  /**
   * @param {string} link
   * @param {AbortSignal} signal ends it, and frees its memory
   * @param {number} priority
   * @param {boolean} isDrawn whether figures will be drawn from it
   */
  constructor(link, signal, priority = 0, isDrawn = false) {
    super();
    this.link = link;
    this.priority = priority;
    this.signal = signal;
    this.job = new wasm_bindgen.Job(link);
    this.#grain = this.job.grain();
    /** For drawing it off the page's thread. */
    this.copy = isDrawn && JobCopy.suits(this.job) ? new JobCopy(this.id, link, signal) : undefined;
    signal.addEventListener("abort", () => {
      clearTimeout(this.#timer);
      leave(this);
      this.verdict = undefined;
      this.job.free();
    });
    enter(this);
  }

  /** From 0 to 1. */
  get progress() {
    return this.job.progress([...this.#partly.values()].reduce((sum, part) => sum + part, 0));
  }

  /**
   * Takes up another link if it needs the very same work.
   * @param {string} link
   */
  adopt(link) {
    if (link === this.link) return true;
    if (this.state === "error" || !this.job.adopt(link)) return false;
    this.link = link;
    this.copy?.note({ link });
    // A transect that has moved has new points to compute.
    if (this.state === "done" && !this.job.done()) this.state = "busy";
    if (this.state === "busy" && this.job.done()) this.#end("done");
    else if (this.state === "busy") enter(this);
    this.#publish(true);
    return true;
  }

  next() {
    return this.#again.shift() ?? this.job.next(this.#size);
  }

  /**
   * @param {Float64Array} task
   * @param {number} units
   */
  advance(task, units) {
    this.#partly.set(task, units);
    this.#publishSoon();
  }

  /**
   * @param {Float64Array} task
   * @param {Uint8Array} piece
   * @param {number} spent milliseconds
   */
  accept(task, piece, spent) {
    this.#partly.delete(task);
    this.job.accept(task, piece);
    this.copy?.note({ task, piece });
    this.quick = spent < 10 * TASK_TIME;
    const fitting = (/** @type {number} */ time) => task[1] * Math.min(8, time / spent);
    this.#size = Math.ceil(Math.min(8192, Math.max(fitting(TASK_TIME), Math.min(this.#grain, fitting(GRAIN_TIME)))));
    if (this.job.done()) this.#end("done");
    else this.#publishSoon();
  }

  /**
   * @param {Float64Array} task
   * @param {boolean} killed whether a worker died on it
   */
  redo(task, killed) {
    this.#partly.delete(task);
    this.#again.push(task);
    if (killed && ++this.#deaths > MOST_DEATHS && this.state === "busy") {
      this.error = "The workers keep stopping on this scenario. It may need more memory than this device has.";
      this.#end("error");
    }
  }

  stop() {
    if (this.state === "busy") this.#end("stopped");
  }

  resume() {
    if (this.state !== "stopped") return;
    this.state = "busy";
    enter(this);
    this.#publish(false);
  }

  /** @param {Computation["state"]} state */
  #end(state) {
    this.state = state;
    leave(this);
    this.#publish(true);
  }

  #publishSoon() {
    this.#timer ||= setTimeout(() => this.#publish(false), this.verdict === undefined ? FIRST_PREVIEW : PREVIEW_GAP);
  }

  /** @param {boolean} always */
  #publish(always) {
    clearTimeout(this.#timer);
    this.#timer = 0;
    if (always || this.#previewed !== this.job.unitsDone()) this.verdict = this.job.refresh();
    this.#previewed = this.job.unitsDone();
    this.dispatchEvent(new Event("change"));
  }

  /**
   * Settles when it is done. It is rejected if it fails or is dropped first.
   * @param {boolean} urgent
   * @returns {Promise<Computation>}
   */
  finished(urgent = false) {
    this.urgent ||= urgent;
    queueMicrotask(deal);
    return new Promise((resolve, reject) => {
      const check = () => {
        if (this.signal.aborted) reject(new Error("The scenario changed before its result was ready."));
        else if (this.state === "done") resolve(this);
        else if (this.state !== "busy") reject(new Error(this.error || "The work was stopped."));
      };
      this.addEventListener("change", check);
      this.signal.addEventListener("abort", check);
      check();
    });
  }
}

/**
 * Computes some links, and judges their results.
 * @template R
 * @param {string[]} links
 * @param {AbortSignal} signal
 * @param {(evidence: wasm_bindgen.Evidence, done: Computation[]) => R} judge
 * @param {(share: number) => void} [watch] is told how far the slowest link has got
 */
export async function weigh(links, signal, judge, watch) {
  signal.throwIfAborted();
  const own = new AbortController();
  signal.addEventListener("abort", () => own.abort(), { signal: own.signal });
  try {
    const all = links.map((link) => new Computation(link, own.signal, 1));
    const tell = () => watch?.(Math.min(...all.map(({ progress }) => progress || 0)));
    for (const one of all) one.addEventListener("change", tell, { signal: own.signal });
    const done = await Promise.all(all.map((one) => one.finished()));
    return borrow(new wasm_bindgen.Evidence(), (evidence) => {
      for (const { job } of done) evidence.add(job);
      return judge(evidence, done);
    });
  } catch (thrown) {
    throw new Error(messageOf(thrown), { cause: thrown });
  } finally {
    own.abort();
  }
}
