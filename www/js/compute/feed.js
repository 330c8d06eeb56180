// A computation that follows a changing link.

import { renewable } from "../dom.js";
import { Computation } from "./computation.js";

/** Keeps the computation of one link up to date. Fires `change`. */
export class Feed extends EventTarget {
  /** @type {Computation | undefined} */
  computation;

  /**
   * @param {AbortSignal} signal
   * @param {number} priority
   */
  constructor(signal, priority = 0) {
    super();
    this.renew = renewable(signal);
    this.priority = priority;
  }

  /** @param {string | undefined} link none to stop computing */
  follow(link) {
    if (link && this.computation?.adopt(link)) return;
    const signal = this.renew();
    this.computation = link ? new Computation(link, signal, this.priority) : undefined;
    this.computation?.addEventListener("change", () => this.dispatchEvent(new Event("change")));
    this.dispatchEvent(new Event("change"));
  }

  /** The job, once it has something to show. */
  get job() {
    return this.computation?.verdict === undefined ? undefined : this.computation.job;
  }
}
