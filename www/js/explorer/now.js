// "What happens": the live lattice, or else the time course with a moving picture of each moment.

import { fill, h, hintFor, readable, renewable } from "../dom.js";
import { Figure, figureOf } from "../figure.js";
import { progressOf } from "../progress.js";
import { liveLattice } from "./lattice.js";
import { Transport } from "./transport.js";

/** @typedef {import("../session.js").Session} Session */

/** Seconds that a whole run takes to play at normal speed. */
const DURATION = 10;

/**
 * @param {Session} session
 * @param {AbortSignal} signal
 * @param {string} pictures
 */
function playback(session, signal, pictures) {
  const feed = session.feed("run", signal);
  /** @type {number[]} */
  let times = [];
  let position = 0;
  const moment = () => Math.round(position * Math.max(0, times.length - 1));
  const source = {
    picture: (/** @type {wasm_bindgen.Style} */ style) => feed.job?.scene(moment(), pictures, style),
    link: () => feed.computation?.link ?? "",
  };
  const scene = new Figure(source, signal, { title: "The community at this moment", height: 230, bare: true });
  const course = figureOf(feed, "course", signal, {
    title: "Through time",
    height: session.scenario.views.includes("phase") ? 150 : 240,
    quiet: true,
  });
  const cursor = course.overlay.appendChild(h("div", { class: "cursor" }));

  const moveTo = (/** @type {number} */ share) => {
    const before = moment();
    position = Math.min(1, share);
    cursor.style.left = `${100 * position}%`;
    transport.clock.textContent = `Time ${readable(times[moment()] ?? 0)}`;
    if (moment() !== before) scene.redraw();
  };
  const transport = new Transport(scene.element, signal, {
    tick(seconds) {
      if (times.length) moveTo(position + seconds / DURATION);
      if (position === 1 && transport.playing) transport.setPlaying(false);
    },
    step: () => moveTo((moment() + 1) / Math.max(1, times.length - 1)),
    reset: () => moveTo(0),
    play: () => position === 1 && moveTo(0),
  });
  // At rest it shows how the run ends, so that a slider's effect is seen at once.
  if (!transport.playing) position = 1;
  const load = () => {
    if (feed.job) times = [...feed.job.times()];
    moveTo(position);
    scene.redraw();
  };
  feed.addEventListener("change", load, { signal });
  load();
  return h(
    "div",
    { class: "live" },
    scene.element,
    transport.element,
    progressOf(feed, "the run", signal),
    course.element,
  );
}

/**
 * @param {Session} session
 * @param {AbortSignal} signal
 * @param {string} [pictures] what a lesson draws each species as, with spaces between
 */
export function nowPanel(session, signal, pictures = "") {
  const [body, hint, renew] = [h("div"), h("span"), renewable(signal)];
  session.watch(signal, () => {
    const { hasLattice } = session.scenario;
    if (body.dataset.lattice === `${hasLattice}`) return;
    fill(body, hasLattice ? liveLattice(session, renew()) : playback(session, renew(), pictures)).dataset.lattice =
      `${hasLattice}`;
    fill(hint, hasLattice && !session.settable && hintFor("Drag on it to clear a gap", "Turn on Paint to clear gaps"));
  });
  return h(
    "section",
    { class: "panel", "data-view": "run" },
    h("div", { class: "row spread" }, h("h2", {}, "What happens"), hint),
    body,
  );
}
