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

/** @typedef {{height: number, width: number, ready: boolean, complete: boolean}} Size */

/**
 * Puts a frame of `link` in `holder`. While it tries each width it is unseen, but on the screen, or it would sleep.
 * @param {HTMLElement} holder
 * @param {string} link
 * @param {number[]} widths
 * @param {AbortSignal} signal
 * @param {(height: number, isFinal: boolean) => void} report gets the greatest height, and again once a slow result is in
 */
export async function preview(holder, link, widths, signal, report) {
  // A copy of the page needs no address, which may be missing, expired or not yet in use.
  const content = canSaveItself ? { srcdoc: await pageStartingAt(link) } : { src: ownUrlOf(link) };
  const frame = h("iframe", { ...content, title: "Preview", class: "measured", width: widths[0], height: TALL });
  /** @type {Size} */
  let size = { height: 0, width: 0, ready: false, complete: false };
  let heard = () => {};
  const listen = (/** @type {MessageEvent} */ { source, data }) => {
    if (source !== frame.contentWindow || data?.windthrow !== "height") return;
    size = data;
    heard();
  };
  /** @type {(holds: () => boolean, limit?: number) => Promise<void>} */
  const until = (holds, limit) =>
    new Promise((resolve) => {
      heard = () => void (holds() && resolve());
      heard();
      if (limit) setTimeout(resolve, limit);
    });
  addEventListener("message", listen, { signal });
  fill(holder, frame);

  let greatest = 0;
  const measure = async () => {
    const isFinal = size.complete;
    Object.assign(frame, { className: "measured", inert: true, height: `${TALL}` });
    for (const width of widths) {
      if (signal.aborted) return true;
      frame.width = `${width}`;
      await until(() => size.width === width, ANSWER_TIME);
      greatest = Math.max(greatest, size.height);
    }
    if (signal.aborted) return true;
    Object.assign(frame, { className: "", inert: false, width: "100%", height: `${greatest}` });
    if (greatest) report(greatest, isFinal);
    return isFinal;
  };
  frame.inert = true;
  await until(() => size.complete, PATIENCE);
  if (!(await measure())) {
    // A frame that is out of sight sleeps, and would never finish.
    Object.assign(frame, { className: "measured", inert: true });
    await until(() => size.complete);
    await measure();
  }
  heard = () => {
    frame.height = `${size.height}`;
    if (size.height > greatest && size.width >= widths[0]) report((greatest = size.height), true);
  };
}
