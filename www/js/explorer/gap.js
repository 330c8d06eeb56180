// Succession in the gap that was last cleared by hand: its outline on the lattice, and its plot.

import { h } from "../dom.js";
import { changed } from "../engine.js";
import { Figure } from "../figure.js";

/** The centre and the radius of the gap that the button clears, as shares of the side. */
export const CENTRAL_GAP = [0.5, 0.5, 0.2];

export class FollowedGap {
  /** It lies over the lattice. */
  outline = h("div", { class: "gap-outline", hidden: true });
  /** @type {Float64Array} */
  #rows = new Float64Array();
  #time = 0;
  #figure;

  /**
   * @param {import("../session.js").Session} session
   * @param {AbortSignal} signal
   */
  constructor(session, signal) {
    const source = {
      picture: (/** @type {wasm_bindgen.Style} */ style) =>
        this.#rows.length ? wasm_bindgen.gapCourse(session.scenario.link, this.#rows, style) : undefined,
      link: () =>
        changed(session.scenario.link, { view: "run", replicates: 1, until: this.#time, "burn-in": "", figure: "gap" }),
    };
    this.#figure = new Figure(source, signal, {
      title: "Succession in the gap",
      height: session.isInLesson ? 220 : 130,
    });
    this.element = h("div", { class: "gap", hidden: true }, this.#figure.element);
  }

  /**
   * @param {Float64Array} rows none if no gap has been cleared
   * @param {number} time
   * @param {string} events as a link gives them
   */
  show(rows, time, events) {
    const hasChanged = rows.length !== this.#rows.length;
    [this.#rows, this.#time] = [rows, time];
    this.element.hidden = this.outline.hidden = !rows.length;
    if (!rows.length) return;
    const past = events
      .split(",")
      .map((event) => event.split(":").map(Number))
      .filter(([at]) => at <= time);
    const [, x, y, radius] = past.sort(([a], [b]) => a - b).at(-1) ?? [];
    Object.assign(this.outline.style, { left: `${100 * x}%`, top: `${100 * y}%`, width: `${200 * radius}%` });
    if (hasChanged) this.#figure.redraw();
  }
}
