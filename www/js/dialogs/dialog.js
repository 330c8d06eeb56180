// A modal dialog, and text that is offered for copying.

import { button, field, h, newId } from "../dom.js";
import { framed } from "../surroundings.js";

/** A strip of a frame that is lower than this cannot hold a dialog. */
const LEAST_HEIGHT = 240;
const MARGIN = 12;

/** The top of what was last pressed, which the user could therefore see. */
let pressedAt = 0;
addEventListener(
  "click",
  ({ target }) => target instanceof Element && (pressedAt = target.getBoundingClientRect().top),
  { capture: true },
);

/**
 * A frame may be taller than its host's window, and then its middle is out of sight.
 * @param {HTMLDialogElement} element
 */
function keepInSight(element) {
  /** @type {(from: number, to: number) => void} */
  const centreBetween = (from, to) => {
    const height = Math.min(innerHeight, Math.max(LEAST_HEIGHT, to - from));
    const top = Math.max(0, Math.min(from, innerHeight - height));
    Object.assign(element.style, {
      top: `${top}px`,
      bottom: `calc(100% - ${top + height}px)`,
      maxHeight: `${height - 2 * MARGIN}px`,
    });
  };
  // Opening it scrolls the host to it, so it starts at a place that is known to be seen.
  centreBetween(pressedAt - LEAST_HEIGHT / 4, pressedAt);
  // Only an observer can tell a frame of another origin which part of it is on the screen.
  const probe = document.body.appendChild(h("div", { class: "probe" }));
  const observer = new IntersectionObserver(([{ isIntersecting, intersectionRect: seen }]) => {
    if (isIntersecting) centreBetween(seen.top, seen.bottom);
    else centreBetween(0, innerHeight);
    observer.disconnect();
    probe.remove();
  });
  observer.observe(probe);
}

/**
 * @param {string} title
 * @param {Child[]} content
 */
export function dialog(title, ...content) {
  const id = newId();
  const element = h("dialog", { "aria-labelledby": id, onclose: ({ target }) => target.remove() });
  element.append(
    h(
      "div",
      { class: "row spread" },
      h("h2", { id }, title),
      button("Close", () => element.close()),
    ),
    h("div", { class: "stack" }, content),
  );
  document.body.append(element);
  if (framed) keepInSight(element);
  element.showModal();
  return element;
}

/**
 * Text with a Copy button. Where the clipboard is blocked, the text is selected instead.
 * @param {string} label
 * @param {string} text
 */
export function copyable(label, text) {
  const rowsFor = (/** @type {string} */ { length }) => Math.min(6, 2 + Math.floor(length / 70));
  const area = h("textarea", { class: "code", readonly: true, rows: rowsFor(text) });
  const status = h("span", { role: "status" });
  const copy = async () => {
    try {
      await navigator.clipboard.writeText(area.value);
      status.textContent = "Copied.";
    } catch {
      area.focus({ preventScroll: true });
      area.select();
      status.textContent =
        "This page may not use the clipboard. The text is selected: copy it with your keyboard or menu.";
    }
  };
  area.value = text;
  return {
    copy,
    /** @param {string} newText */
    show(newText) {
      if (newText === area.value) return;
      Object.assign(area, { value: newText, rows: rowsFor(newText) });
      status.textContent = "";
    },
    element: h(
      "div",
      {},
      field(label, area),
      h("p", { class: "row" }, button("Copy", copy, { class: "primary" }), status),
    ),
  };
}
