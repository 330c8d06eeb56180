// A computation that follows a changing link.

import { renewable } from "../dom.js";
import { messageOf } from "../engine.js";
import { Computation } from "./computation.js";

/** A pinned result comes just after the one that it is drawn beside. */
const PIN_WAIT = 0.5;

/** Keeps the computation of one link up to date. Fires `change`. */
export class Feed extends EventTarget {
  /** @type {Computation | undefined} */
  computation;
  /** The same view of the link's pinned scenario. @type {Feed | undefined} */
  pinned;
  /** Why the pinned scenario cannot be shown in this view, if it cannot. */
  pinProblem = "";

  /**
   * @param {AbortSignal} signal
   * @param {number} priority
   */
  constructor(signal, priority = 0) {
    super();
    this.signal = signal;
    this.renew = renewable(signal);
    this.priority = priority;
  }

  /** @param {string | undefined} link none to stop computing */
  follow(link) {
    if (link && this.computation?.adopt(link)) return;
    const signal = this.renew();
    this.computation = link ? new Computation(link, signal, this.priority, true) : undefined;
    this.computation?.addEventListener("change", () => this.dispatchEvent(new Event("change")));
    this.dispatchEvent(new Event("change"));
  }

  /** @param {string | undefined} link one that has a pin, or none to drop it */
  followPin(link) {
    if (!link && !this.pinned) return;
    if (!this.pinned) {
      this.pinned = new Feed(this.signal, this.priority - PIN_WAIT);
      this.pinned.addEventListener("change", () => this.dispatchEvent(new Event("change")));
    }
    let pinned;
    try {
      pinned = link && wasm_bindgen.pinned(link);
      this.pinProblem = "";
    } catch (thrown) {
      this.pinProblem = messageOf(thrown);
    }
    this.pinned.follow(pinned);
  }

  /** Whether its result is whole, and that of its pin too. */
  get isDone() {
    return this.computation?.state === "done" && (this.pinned?.computation?.state ?? "done") === "done";
  }

  /** The job, once it has something to show. */
  get job() {
    return this.computation?.verdict === undefined ? undefined : this.computation.job;
  }
}
