// Draws maps on a worker, since laying one out can hold the page's thread for longer than a user should wait.

import { wakefulness } from "../surroundings.js";
import { Helper, barred } from "./thread.js";

/** The painter holds a copy of each map's result. A larger map is drawn by the page, which thins it in any case. */
const MOST_CELLS = 1 << 20;

const painter = new Helper();
/** Whether it has failed, so that the page draws from now on. */
let hasFailed = typeof OffscreenCanvas === "undefined";
const canPaint = () => !hasFailed && !barred;

/** @typedef {{link: string} | {task: Float64Array, piece: Uint8Array}} JobEvent */

/** The painter's copy of a map's job. It is told what has happened to the job only when it is next drawn. */
export class JobCopy {
  /** @type {JobEvent[]} */
  #untold;
  /** Whether the painter has been told of it at all. */
  #exists = false;

  /**
   * @param {number} id
   * @param {string} link
   * @param {AbortSignal} signal
   */
  constructor(id, link, signal) {
    this.id = id;
    this.#untold = [{ link }];
    if (wakefulness.awake) painter.start();
    signal.addEventListener("abort", () => {
      if (this.#exists && canPaint()) painter.ask("forgetCopy", { copy: id }).catch(() => {});
    });
  }

  /** Whether a job is worth copying. @param {wasm_bindgen.Job} job */
  static suits = (job) => canPaint() && job.mapCells() > 0 && job.mapCells() <= MOST_CELLS;

  /** @param {JobEvent} event */
  note(event) {
    if (canPaint()) this.#untold.push(event);
  }

  takeNews() {
    this.#exists = true;
    return { copy: this.id, events: this.#untold.splice(0) };
  }
}

/**
 * Draws a figure of a job, beside that of any pinned one. It gives nothing if the page must draw instead, which is
 * also how a fault comes to be shown.
 * @param {(JobCopy | undefined)[]} copies
 * @param {string | undefined} figure
 * @param {FigureView} view
 * @returns {Promise<{image: ImageBitmap, layout: Layout} | undefined> | undefined}
 */
export function paintElsewhere(copies, figure, view) {
  if (!canPaint() || copies.includes(undefined)) return undefined;
  const news = copies.map((copy) => copy?.takeNews());
  return painter.ask("paint", { news, figure, view }).catch(() => {
    hasFailed = true;
    painter.stop();
  });
}
