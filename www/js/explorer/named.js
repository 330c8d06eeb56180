// The figure that a link names, above all else, unless the sweep's own panel draws it.

import { button, fill, h, renewable } from "../dom.js";
import { figureOf } from "../figure.js";
import { progressOf } from "../progress.js";

const IN_SWEEP_PANEL = ["curve", "map", "symbols", "region", "surfaces", "tally", "niche"];

/**
 * @param {import("../session.js").Session} session
 * @param {AbortSignal} signal
 */
export function namedFigure(session, signal) {
  const [element, renew] = [h("section", { class: "panel named" }), renewable(signal)];
  let shown = "";
  session.watch(signal, () => {
    const { figure = "", view } = session.keys;
    element.hidden = !figure || (view === "sweep" && IN_SWEEP_PANEL.includes(figure));
    if (shown === `${view} ${figure}`) return;
    shown = `${view} ${figure}`;
    const own = renew();
    if (element.hidden) return void fill(element);
    const [feed, title] = [session.feed(view, own), "The figure in this link"];
    const close = button("Close", () => session.change({ figure: "" }), {
      class: "link",
      "aria-label": `Close ${title.toLowerCase()}`,
    });
    const drawn = figureOf(feed, undefined, own, { title, quiet: true, turns: figure === "isoplanes" });
    fill(
      element,
      h("div", { class: "row spread" }, h("h2", {}, title), close),
      progressOf(feed, "the figure", own),
      drawn.element,
    );
  });
  return element;
}
