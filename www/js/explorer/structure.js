// All the figures of a view, side by side.

import { fill, h, renewable } from "../dom.js";
import { figureOf } from "../figure.js";
import { onDrag } from "../gestures.js";
import { progressOf } from "../progress.js";
import { valueAt } from "../scale.js";
import { refusals } from "./controls.js";
import { ownWarnings } from "./warnings.js";

/** @typedef {import("../session.js").Session} Session */

/**
 * A click in the plane of two variables makes that point the start. The sliders under Start do the same by key.
 * @param {Session} session
 * @param {import("../figure.js").Figure} figure
 */
function startOnClick(session, figure) {
  const [problem, attempt] = refusals();
  figure.element.append(problem);
  figure.overlay.classList.add("pickable");
  onDrag(figure.overlay, ([x, y], phase) => {
    const [frame, columns] = [
      figure.frame,
      phase === "start" && figure.withPicture((picture) => picture.table())?.columns,
    ];
    if (frame && columns)
      attempt(() =>
        session.change({ [`${columns[1]}_0`]: valueAt(frame.x, x), [`${columns[2]}_0`]: valueAt(frame.y, 1 - y) }),
      );
  });
}

/**
 * @param {Session} session
 * @param {string} view
 * @param {AbortSignal} signal
 * @param {string} [only] the one figure to show, if the result has it
 */
export function figureGrid(session, view, signal, only) {
  const feed = session.feed(view, signal);
  const [grid, renew] = [h("div", { class: "columns" }), renewable(signal)];
  const arrange = () => {
    /** @type {FigureInfo[] | undefined} */
    const all = feed.job?.figures();
    const wanted = all?.some(({ id }) => id === only) ? all.filter(({ id }) => id === only) : all;
    const ids = wanted?.map(({ id }) => id).join();
    if (!wanted || ids === grid.dataset.figures) return;
    const own = renew();
    const build = (/** @type {FigureInfo} */ info) => {
      const figure = figureOf(feed, info.id, own, info);
      if (info.id === "isoclines") startOnClick(session, figure);
      return figure.element;
    };
    fill(grid, wanted.map(build)).dataset.figures = ids;
  };
  feed.addEventListener("change", arrange, { signal });
  arrange();
  return [progressOf(feed, "these figures", signal), view !== "outcome" && ownWarnings(session, view, signal), grid];
}

/**
 * A view's figures in a panel of their own, or just the one that the link names.
 * @param {Session} session
 * @param {string} view
 * @param {AbortSignal} signal
 */
export const figurePanel = (session, view, signal) =>
  h("section", { class: "panel" }, figureGrid(session, view, signal, session.keys.figure));

/**
 * A view's verdict, as it changes.
 * @param {Session} session
 * @param {string} view
 * @param {AbortSignal} signal
 * @param {(result: any) => Child} describe what to say of the whole result instead
 */
export function reading(session, view, signal, describe = (result) => h("p", {}, result.verdict)) {
  const [feed, element] = [session.feed(view, signal), h("div", { class: "reading" })];
  const show = () => {
    const done = feed.computation?.state === "done" && feed.job;
    element.classList.toggle("stale", !done);
    if (done) fill(element, describe(JSON.parse(done.json())));
  };
  feed.addEventListener("change", show, { signal });
  show();
  return element;
}
