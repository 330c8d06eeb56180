// Drags, by mouse or by finger. A finger that moves up or down is scrolling, and must change nothing.

import { clamp } from "./dom.js";

/** Pixels that a finger may wander before it means more than a tap. */
const SLOP = 10;

/** @type {(from: PointerEvent, to: PointerEvent) => boolean} */
const isSideways = (from, to) =>
  Math.abs(to.clientX - from.clientX) > Math.max(SLOP, Math.abs(to.clientY - from.clientY));

/** @type {(from: PointerEvent, to: PointerEvent) => boolean} */
const isTap = (from, to) => Math.hypot(to.clientX - from.clientX, to.clientY - from.clientY) <= SLOP;

/**
 * Follows a pointer from its press on `element` to its release, as shares of the element's width and height.
 * Where the element lets a finger scroll, the drag starts only once it proves to be a tap or a move sideways.
 * @param {HTMLElement} element
 * @param {(point: [number, number], phase: "start" | "move" | "end") => void} follow
 * @param {(press: PointerEvent) => boolean} accepts
 */
export function onDrag(element, follow, accepts = () => true) {
  /** @type {PointerEvent | undefined} */
  let press;
  let started = false;
  /** @type {[number, number]} */
  let point = [0, 0];
  /** @param {PointerEvent} event */
  const locate = ({ clientX, clientY }) => {
    const box = element.getBoundingClientRect();
    return (point = [clamp((clientX - box.left) / box.width), clamp((clientY - box.top) / box.height)]);
  };
  /** @param {PointerEvent} event */
  const start = (event) => {
    started = true;
    follow(locate(event), "start");
  };
  element.addEventListener("pointerdown", (event) => {
    if (event.button !== 0 || !event.isPrimary || !accepts(event)) return;
    press = event;
    element.setPointerCapture(event.pointerId);
    if (event.pointerType === "mouse" || getComputedStyle(element).touchAction === "none") start(event);
  });
  element.addEventListener("pointermove", (event) => {
    if (event.pointerId !== press?.pointerId) return;
    if (!started && isSideways(press, event)) start(press);
    if (started) follow(locate(event), "move");
  });
  /** @param {PointerEvent} event */
  const end = (event) => {
    if (event.pointerId !== press?.pointerId) return;
    if (!started && event.type === "pointerup" && isTap(press, event)) start(press);
    if (started) follow(point, "end");
    [press, started] = [undefined, false];
  };
  element.addEventListener("pointerup", end);
  element.addEventListener("pointercancel", end);
}

/** A browser moves a slider as soon as a finger lands on it. This holds the move back until it proves to be meant. */
export function guardSliders() {
  /**
   * The touch that is in doubt, the slider's value before it, and the value under the finger.
   * @type {{press: PointerEvent, slider: HTMLInputElement, before: string, wanted: string} | undefined}
   */
  let doubt;
  const allow = () => {
    if (!doubt) return;
    const { slider, before, wanted } = doubt;
    doubt = undefined;
    if (wanted !== before) Object.assign(slider, { value: wanted }).dispatchEvent(new Event("input"));
  };
  const capture = { capture: true, passive: true };
  addEventListener(
    "pointerdown",
    (press) => {
      const slider = press.target;
      const isTouched = press.pointerType !== "mouse" && slider instanceof HTMLInputElement && slider.type === "range";
      doubt = isTouched ? { press, slider, before: slider.value, wanted: slider.value } : undefined;
    },
    capture,
  );
  addEventListener(
    "input",
    (event) => {
      if (event.target !== doubt?.slider) return;
      event.stopPropagation();
      doubt.wanted = doubt.slider.value;
      doubt.slider.value = doubt.before;
    },
    capture,
  );
  addEventListener("pointermove", (event) => doubt && isSideways(doubt.press, event) && allow(), capture);
  addEventListener("pointerup", (event) => doubt && isTap(doubt.press, event) && allow(), capture);
  // Scrolling cancels the pointer, but the slider goes on hearing the touch until it ends.
  for (const type of ["touchend", "touchcancel", "keydown"]) addEventListener(type, () => (doubt = undefined), capture);
}
