// A storm on the live lattice: a gust passes, and the crowns that it felled blow away.

import { putPixels } from "../canvas.js";
import { h } from "../dom.js";
import { prefersStillness } from "../surroundings.js";

/** Milliseconds that a storm takes. No other starts meanwhile, so there are never three flashes in a second. */
const DURATION = 650;
/** The side of its layers, in pixels. They move and fade, so they need not be sharp. */
const SIDE = 384;
const STREAKS = 70;
/** Successive multiples of these spread points evenly over a square, with no random numbers. */
const SPREAD = [0.7548777, 0.5698403];

/** @param {CanvasRenderingContext2D} context */
function drawGust(context) {
  Object.assign(context, { fillStyle: "#33445588", strokeStyle: "#fff", lineWidth: 2.2, lineCap: "round" });
  context.fillRect(0, 0, SIDE, SIDE);
  context.beginPath();
  for (let i = 0; i < STREAKS; i++) {
    const [x, y] = SPREAD.map((step) => ((i * step) % 1) * SIDE);
    const length = 16 + 7 * (i % 4);
    context.moveTo(x - length, y + 0.35 * length);
    context.quadraticCurveTo(x, y + 0.2 * length, x + length, y - 0.45 * length);
  }
  context.stroke();
}

/** @param {HTMLCanvasElement} lattice */
export function stormsOver(lattice) {
  const [crowns, gust, mask] = [SIDE, SIDE, 1].map((side) => h("canvas", { width: side, height: side }));
  let last = -Infinity;

  /** @type {(layer: HTMLCanvasElement, draw: (context: CanvasRenderingContext2D) => void) => void} */
  const drawWhereFelled = (layer, draw) => {
    const context = /** @type {CanvasRenderingContext2D} */ (layer.getContext("2d"));
    context.clearRect(0, 0, SIDE, SIDE);
    context.globalCompositeOperation = "source-over";
    draw(context);
    context.globalCompositeOperation = "destination-in";
    context.drawImage(mask, 0, 0, SIDE, SIDE);
  };
  /**
   * Call it while the lattice still shows the time before.
   * @param {Uint8Array} felled a pixel for each cell, opaque where a plant fell
   */
  const strike = (felled) => {
    if (prefersStillness() || performance.now() - last < DURATION) return;
    last = performance.now();
    putPixels(mask, felled);
    drawWhereFelled(crowns, (context) => context.drawImage(lattice, 0, 0, SIDE, SIDE));
    drawWhereFelled(gust, drawGust);
    crowns.animate({ opacity: [1, 0], translate: ["0 0", "5% -2%"] }, { duration: 0.55 * DURATION, easing: "ease-in" });
    gust.animate({ opacity: [0, 0.9, 0.5, 0], translate: ["-5% 2%", "8% -3%"] }, DURATION);
  };
  return { element: h("div", { class: "storm", "aria-hidden": "true" }, crowns, gust), strike };
}
