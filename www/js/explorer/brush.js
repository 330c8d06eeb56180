// Painting disturbances on the live lattice.

import { button, clamp, h, onArrows } from "../dom.js";
import { onDrag } from "../gestures.js";

/** The brush's radius, as a share of the side. */
export const BRUSH = 0.07;

/**
 * Lets a pointer or the keys paint on `surface`. A finger scrolls instead, until painting is turned on.
 * @param {HTMLElement} surface
 * @param {(x: number, y: number) => void} dab
 * @param {(painting: boolean) => void} stroke
 * @returns the button that turns it on
 */
export function brushOn(surface, dab, stroke) {
  const brush = h("div", { class: "brush" });
  let [at, last] = [
    [0.5, 0.5],
    [NaN, NaN],
  ];
  const moveTo = (/** @type {number[]} */ point) => {
    at = point.map((share) => +clamp(share).toFixed(3));
    Object.assign(brush.style, { left: `${100 * at[0]}%`, top: `${100 * at[1]}%`, width: `${200 * BRUSH}%` });
  };
  const mode = button("Paint", () => (mode.ariaPressed = `${surface.classList.toggle("painting")}`), {
    class: "paint",
    "aria-pressed": "false",
  });
  /** @type {Parameters<typeof onDrag>[1]} */
  const follow = (point, phase) => {
    stroke(phase !== "end");
    moveTo(point);
    if (phase === "end" || (phase === "move" && Math.hypot(at[0] - last[0], at[1] - last[1]) < BRUSH / 2)) return;
    dab(at[0], at[1]);
    last = at;
  };
  onDrag(surface, follow, ({ pointerType }) => pointerType !== "touch" || mode.ariaPressed === "true");
  onArrows(surface, (right, up) => moveTo([at[0] + right * 0.05, at[1] - up * 0.05]));
  surface.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    dab(at[0], at[1]);
  });
  moveTo(at);
  surface.append(brush);
  return mode;
}
