// Shows an embed as its readers will see it, and measures the height that it needs.

import { fill, h } from "../dom.js";
import { ownUrlOf } from "../whereabouts.js";
import { canSaveItself, pageStartingAt } from "./package.js";

/** Milliseconds that a slow result gets before the frame is measured without it. */
const PATIENCE = 6000;
/** The same for the frame's answer at a new width. */
const ANSWER_TIME = 3000;
/** So tall that no scroll bar takes up any of the width. */
const TALL = 5000;

/** @typedef {{height: number, width: number, ready: boolean}} Size */

/**
 * Puts a frame of `link` in `holder`. While it tries each width it is unseen, but on the screen, or it would sleep.
 * @param {HTMLElement} holder
 * @param {string} link
 * @param {number[]} widths
 * @param {AbortSignal} signal
 * @param {(height: number) => void} report gets the greatest height, and again if a late result adds to it
 */
export async function preview(holder, link, widths, signal, report) {
  // A copy of the page needs no address, which may be missing, expired or not yet in use.
  const content = canSaveItself ? { srcdoc: pageStartingAt(link) } : { src: ownUrlOf(link) };
  const frame = h("iframe", { ...content, title: "Preview", class: "measured", width: widths[0], height: TALL });
  /** @type {Size} */
  let size = { height: 0, width: 0, ready: false };
  let heard = () => {};
  const listen = (/** @type {MessageEvent} */ { source, data }) => {
    if (source !== frame.contentWindow || data?.windthrow !== "height") return;
    size = data;
    heard();
  };
  /** @type {(holds: () => boolean, limit: number) => Promise<void>} */
  const until = (holds, limit) =>
    new Promise((resolve) => {
      heard = () => void (holds() && resolve());
      heard();
      setTimeout(resolve, limit);
    });
  addEventListener("message", listen, { signal });
  frame.inert = true;
  fill(holder, frame);

  await until(() => size.ready, PATIENCE);
  let greatest = 0;
  for (const width of widths) {
    if (signal.aborted) return;
    frame.width = `${width}`;
    await until(() => size.width === width, ANSWER_TIME);
    greatest = Math.max(greatest, size.height);
  }
  if (signal.aborted) return;
  Object.assign(frame, { className: "", inert: false, width: "100%" });
  heard = () => {
    frame.height = `${size.height}`;
    if (size.height > greatest && size.width >= widths[0]) report((greatest = size.height));
  };
  frame.height = `${greatest}`;
  if (greatest) report(greatest);
}
