// Lecture mode: a page that fills a projector, and that a clicker can drive.

import { button, h } from "./dom.js";

/** The link key, and the changes that turn it on and off. */
export const LECTURE = "lecture-mode";

/** @param {import("./session.js").Session} session */
export const isLecture = (session) => session.keys[LECTURE] === "on";

/** What each key presses: the first button or link in view that has this attribute. A clicker sends the Page keys. */
const KEYS = new Map([
  ["PageDown", "data-forward"],
  ["ArrowRight", "data-forward"],
  ["PageUp", "data-back"],
  ["ArrowLeft", "data-back"],
  ["Escape", "data-leave"],
]);

/** Pressing it is the lecture's next move. */
export const FORWARD = { "data-forward": "" };

/** @param {KeyboardEvent} event */
function press(event) {
  const attribute = KEYS.get(event.key);
  const target = event.target instanceof Element ? event.target : document.body;
  const isOwnKey = event.key.startsWith("Arrow") && target.matches("input, select, [role=slider], [role=application]");
  if (!attribute || isOwnKey || target.closest("dialog, textarea") || event.altKey || event.ctrlKey || event.metaKey)
    return;
  // A slider that has the focus would otherwise jump, and the page would scroll.
  event.preventDefault();
  const candidates = /** @type {HTMLElement[]} */ ([...document.querySelectorAll(`[${attribute}]`)]);
  candidates.find((element) => element.offsetParent)?.click();
}

/**
 * Enlarges the page and listens to the keys until `signal` ends. Gives the buttons that every such page has.
 * @param {() => string} leaving the link of the same page outside lecture mode
 * @param {AbortSignal} signal
 */
export function lectureTools(leaving, signal) {
  const root = document.documentElement;
  root.classList.add("lecture");
  signal.addEventListener("abort", () => root.classList.remove("lecture"));
  addEventListener("keydown", press, { signal, capture: true });
  const fill = () => (document.fullscreenElement ? document.exitFullscreen() : root.requestFullscreen());
  /** @type {HTMLAnchorElement} */
  const leave = h("a", { href: leaving(), "data-leave": "", onclick: () => (leave.href = leaving()) }, "Leave");
  return h(
    "div",
    { class: "row lecture-tools" },
    h("span", { class: "hint" }, "Page Down: next. Page Up: back."),
    document.fullscreenEnabled && button("Full screen", fill, { class: "link" }),
    leave,
  );
}
