// The live lattice. A worker steps it and makes its pixels; the page only puts them on the canvas.

import { ask } from "../compute/thread.js";
import { button, checkbox, clamp, fill, h, onArrows } from "../dom.js";
import { changed, messageOf } from "../engine.js";
import { Figure } from "../figure.js";
import { onDrag } from "../gestures.js";
import { darkness } from "../surroundings.js";
import { Transport } from "./transport.js";

/** Steps a second at normal speed, and the brush's radius as a share of the side. */
const PACE = 15;
const BRUSH = 0.07;
/** What the clock counts, by the unit of time. */
const CLOCKS = new Map(Object.entries({ years: "Year", steps: "Step" }));
/** The time course is redrawn this many milliseconds apart, at most. */
const COURSE_GAP = 120;
/** Keys that change nothing in the lattice. */
const ASIDE = [
  "view",
  "sweep",
  "show",
  "transect",
  "family",
  "compare",
  "figure",
  "replicates",
  "until",
  "burn-in",
  "preset",
  "lesson",
];

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Uint8Array} pixels a square of RGBA
 */
function putPixels(canvas, pixels) {
  const side = Math.sqrt(pixels.length / 4);
  if (canvas.width !== side || canvas.height !== side) canvas.width = canvas.height = side;
  canvas
    .getContext("2d")
    ?.putImageData(new ImageData(new Uint8ClampedArray(/** @type {ArrayBuffer} */ (pixels.buffer)), side), 0, 0);
  return canvas;
}

/**
 * Lets a pointer or the keys paint on `surface`. A finger scrolls instead, until painting is turned on.
 * @param {HTMLElement} surface
 * @param {(x: number, y: number) => void} dab
 * @param {(painting: boolean) => void} stroke
 * @returns the button that turns it on
 */
function brushOn(surface, dab, stroke) {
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

/**
 * @param {import("../session.js").Session} session
 * @param {AbortSignal} signal
 * @param {boolean} withCourse
 */
export function liveLattice(session, signal, withCourse = true) {
  const canvas = h("canvas", { role: "img", "aria-label": "The lattice", width: 64, height: 64 });
  const surface = h("div", {
    class: "surface",
    tabindex: 0,
    role: "application",
    "aria-label": "Paint a disturbance: the arrow keys move the brush, and Enter clears the ground under it",
  });
  const [legend, problem] = [h("ul", { class: "legend" }), h("p", { class: "problem", role: "alert" })];
  const board = h("div", { class: "board" }, canvas, surface);
  /** What the worker's lattice was made from, and the events painted on it since. */
  let [made, events] = ["", session.keys.events ?? ""];
  let [restart, dirty, busy, painting, seeds, owed, time, coursed, legendFor, failures] = [
    true,
    true,
    false,
    false,
    false,
    0,
    0,
    0,
    "",
    0,
  ];
  /** Why the rules stopped the run, if they have. */
  let halt = "";
  /** @type {number[][]} */
  let dabs = [];
  /** @type {Float64Array[]} */
  let rows = [];

  const refresh = (again = false) => {
    [restart, dirty] = [restart || again, true];
    transport.wake();
  };
  const savePainting = () => {
    try {
      if (!painting && events !== (session.keys.events ?? "")) session.change({ events });
    } catch (thrown) {
      fill(problem, messageOf(thrown));
    }
  };
  const layer = checkbox("Show the seed bank", false, (on) => {
    seeds = on;
    refresh();
  });
  const erase = button("Remove painting", () => session.change({ events: "" }), { class: "link" });
  layer.hidden = true;

  /** @type {(frame: any, dark: boolean) => void} */
  const show = (frame, dark) => {
    putPixels(canvas, frame.pixels);
    for (const drawn of [board, legend]) drawn.classList.toggle("drawn-dark", dark);
    ({ time, rows } = frame);
    transport.clock.textContent = `${CLOCKS.get(session.model.time_unit) ?? "Time"} ${time}`;
    if ((frame.halt ?? "") !== halt) fill(problem, (halt = frame.halt ?? ""));
    if (halt && transport.playing) transport.setPlaying(false);
    layer.hidden = !frame.hasSeeds;
    if (legendFor !== `${dark} ${seeds} ${made}`) {
      const entry = (/** @type {[Uint8Array, string]} */ [pixels, name]) =>
        h("li", {}, putPixels(h("canvas", { "aria-hidden": "true" }), pixels), name);
      legendFor = `${dark} ${seeds} ${made}`;
      fill(legend, frame.legend.map(entry));
    }
    if (!transport.playing || performance.now() - coursed > COURSE_GAP) {
      coursed = performance.now();
      course?.redraw();
    }
  };

  /** @param {number} seconds */
  const tick = async (seconds) => {
    owed = Math.min(owed + seconds * PACE, 200);
    if (busy || (!dirty && owed < 1)) return;
    const request = {
      link: restart && session.scenario.link,
      dabs,
      steps: restart ? 0 : Math.floor(owed),
      dark: darkness.matches,
      seeds,
    };
    [busy, restart, dirty, owed, dabs] = [true, false, false, owed % 1, []];
    try {
      const frame = await ask("frame", request);
      if (signal.aborted) return;
      events = [events, ...request.dabs.map((dab) => [frame.painted, ...dab].join(":"))].filter(Boolean).join();
      if (!restart) show(frame, request.dark);
      failures = 0;
      savePainting();
    } catch (thrown) {
      restart = dirty = ++failures < 3;
      if (!restart) transport.setPlaying(false);
      fill(problem, !restart && messageOf(thrown));
    }
    busy = false;
    if (dirty || owed >= 1) transport.wake();
  };
  const step = () => {
    owed = Math.floor(owed) + 1;
    refresh();
  };
  const transport = new Transport(board, signal, { tick, step, reset: () => refresh(true) });

  const source = {
    picture: (/** @type {wasm_bindgen.Style} */ style) =>
      rows.length && !restart ? wasm_bindgen.recentCourse(session.scenario.link, rows[0], rows[1], style) : undefined,
    link: () => changed(session.scenario.link, { view: "run", replicates: 1, until: time, "burn-in": "" }),
  };
  const course = withCourse
    ? new Figure(source, signal, { title: "Cover through time", height: 96, quiet: true, tools: [layer, erase] })
    : undefined;
  course?.addEventListener("drawn", () =>
    canvas.setAttribute("aria-label", `The lattice. ${course.canvas.getAttribute("aria-label")}`),
  );

  const dab = (/** @type {number} */ x, /** @type {number} */ y) => {
    dabs.push([x, y, BRUSH]);
    refresh();
  };
  const paintMode = brushOn(surface, dab, (now) => {
    painting = now;
    if (!busy && !dabs.length) savePainting();
  });
  transport.clock.before(paintMode);
  darkness.addEventListener("change", () => refresh(), { signal });
  session.watch(signal, () => {
    const { events: linked = "", ...keys } = session.keys;
    const wanted = JSON.stringify(Object.entries(keys).filter(([key]) => !ASIDE.includes(key)));
    // The link lists events in order of time, which the order of painting need not be.
    const same = linked.split(",").sort().join() === events.split(",").sort().join();
    if (wanted !== made || !same) refresh(true);
    [made, events, erase.hidden] = [wanted, linked, !linked];
  });
  return h("div", { class: "live" }, board, problem, legend, transport.element, course?.element);
}
