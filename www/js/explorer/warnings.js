// What a result assumed, clamped, left out or could not settle.

import { fill, h } from "../dom.js";

/**
 * The warnings of a feed's result, as they change.
 * @param {import("../compute/feed.js").Feed} feed
 * @param {AbortSignal} signal
 * @param {() => string[]} [told] those that are already on the screen
 */
export function warningsOf(feed, signal, told = () => []) {
  const list = h("ul", { class: "warnings", "aria-label": "Warnings" });
  const show = () => {
    const isDone = feed.computation?.state === "done";
    list.classList.toggle("stale", !isDone);
    if (!isDone) return;
    const news = feed.job?.warnings().filter((warning) => !told().includes(warning)) ?? [];
    fill(
      list,
      news.map((warning) => h("li", {}, warning)),
    );
  };
  feed.addEventListener("change", show, { signal });
  show();
  return list;
}

/**
 * The warnings of a view, less those of the model's text, which stand beside the verdict.
 * @param {import("../session.js").Session} session
 * @param {string} view
 * @param {AbortSignal} signal
 */
export function ownWarnings(session, view, signal) {
  const hasVerdict = !session.keys.embed?.startsWith("figure");
  return warningsOf(session.feed(view, signal), signal, () => (hasVerdict ? session.model.warnings : []));
}
