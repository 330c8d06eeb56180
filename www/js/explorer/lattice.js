// The live lattice. A worker steps it and makes its pixels; the page only puts them on the canvas.

import { putPixels } from "../canvas.js";
import { ask } from "../compute/thread.js";
import { button, checkbox, fill, grouped, h } from "../dom.js";
import { changed, messageOf } from "../engine.js";
import { Figure } from "../figure.js";
import { darkness } from "../surroundings.js";
import { BRUSH, brushOn } from "./brush.js";
import { CENTRAL_GAP, FollowedGap } from "./gap.js";
import { LatticeLegend } from "./legend.js";
import { stormsOver } from "./storm.js";
import { Transport } from "./transport.js";

/** Steps a second at normal speed. */
const PACE = 15;
/** The most milliseconds spent on getting to a later start. */
const HEAD_START_TIME = 5000;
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
  "lecture-mode",
];

/** When the link's painted gaps come, in words. @param {import("../session.js").Session} session */
function paintedGaps({ keys, model }) {
  const times = keys.events?.split(",").map((event) => parseFloat(event)) ?? [];
  if (!times.length) return "";
  const [first, last] = [Math.min(...times), Math.max(...times)];
  const [from, to, until] = [first, last, +keys.until].map(grouped);
  const when = first === last ? `A gap is cleared after ${from}` : `Gaps are cleared after ${from} to ${to}`;
  const late = last > +keys.until ? ` The results are of runs that end after ${until}.` : "";
  return `${when} ${model.time_unit}.${late}`;
}

/**
 * @param {import("../session.js").Session} session
 * @param {AbortSignal} signal
 * @param {boolean} withCourse
 * @param {{pace?: number, headStart?: () => number, report?: (alive: number) => void, isEager?: boolean}} options
 *   `headStart` gives the time at which each new scenario is first shown, and `report` hears how many species are left.
 *   `isEager` asks for the first picture at once, so that it is made while the page is laid out.
 */
export function liveLattice(session, signal, withCourse = true, options = {}) {
  const { pace = PACE, headStart = () => 0, report, isEager } = options;
  const canvas = h("canvas", { role: "img", "aria-label": "The lattice", width: 64, height: 64 });
  const surface = h("div", {
    class: "surface",
    tabindex: 0,
    role: "application",
    "aria-label": "Paint a disturbance: the arrow keys move the brush, and Enter clears the ground under it",
  });
  const [legend, problem] = [new LatticeLegend(), h("p", { class: "problem", role: "alert" })];
  const storms = stormsOver(canvas);
  const gap = new FollowedGap(session, signal);
  const board = h(
    "div",
    { class: "board" },
    h("div", { class: "landscape" }, canvas, storms.element, gap.outline, surface),
  );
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
  /** The time at which the next restart is first shown. */
  let firstShown = 0;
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
    if (frame.felled) storms.strike(frame.felled);
    putPixels(canvas, frame.pixels);
    for (const drawn of [board, legend.element]) drawn.classList.toggle("drawn-dark", dark);
    ({ time, rows } = frame);
    transport.clock.textContent = `${CLOCKS.get(session.model.time_unit) ?? "Time"} ${time}`;
    if ((frame.halt ?? "") !== halt) fill(problem, (halt = frame.halt ?? ""));
    if (halt && transport.playing) transport.setPlaying(false);
    layer.hidden = !frame.seeds.length;
    legend.show(frame, session.scenario.species);
    gap.show(frame.gap, time, events);
    report?.(frame.alive.length);
    if (!transport.playing || performance.now() - coursed > COURSE_GAP) {
      coursed = performance.now();
      course?.redraw();
    }
  };

  /** @param {number} seconds */
  const tick = async (seconds) => {
    owed = Math.min(owed + seconds * pace, 200);
    if (busy || (!dirty && owed < 1)) return;
    const look = `${darkness.matches} ${seeds} ${made}`;
    const request = {
      link: restart && session.scenario.link,
      dabs,
      steps: restart ? firstShown : Math.floor(owed),
      patience: restart ? HEAD_START_TIME : undefined,
      withLegend: look !== legendFor,
      dark: darkness.matches,
      seeds,
    };
    [busy, restart, dirty, owed, dabs] = [true, false, false, owed % 1, []];
    try {
      const frame = await ask("frame", request);
      if (signal.aborted) return;
      events = [events, ...request.dabs.map((dab) => [frame.painted, ...dab].join(":"))].filter(Boolean).join();
      if (!restart) {
        // A fresh start has no earlier picture for a storm to blow away.
        show(request.link ? { ...frame, felled: undefined } : frame, request.dark);
        legendFor = look;
      }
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
  /** @param {number} at */
  const startAgain = (at) => {
    firstShown = at;
    refresh(true);
  };
  const transport = new Transport(board, signal, { tick, step, reset: () => startAgain(0) });

  const source = {
    picture: (/** @type {wasm_bindgen.Style} */ style) =>
      rows.length && !restart
        ? wasm_bindgen.recentCourse(session.scenario.link, rows[0], rows[1], rows[2], style)
        : undefined,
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
  const clearGap = () => {
    dabs.push(CENTRAL_GAP);
    refresh();
  };
  const canPaint = !session.settable;
  if (canPaint) transport.clock.before(button("Clear a gap", clearGap, { class: "clear-gap" }), paintMode);
  else surface.remove();
  darkness.addEventListener("change", () => refresh(), { signal });
  session.watch(signal, () => {
    const { events: linked = "", ...keys } = session.keys;
    const wanted = JSON.stringify(Object.entries(keys).filter(([key]) => !ASIDE.includes(key)));
    // The link lists events in order of time, which the order of painting need not be.
    const same = linked.split(",").sort().join() === events.split(",").sort().join();
    if (wanted !== made || !same) {
      // The old rows may have other columns.
      rows = [];
      startAgain(headStart());
    }
    [made, events, erase.hidden] = [wanted, linked, !linked || !canPaint];
  });
  if (isEager) tick(0);
  const painted = h("p", { class: "hint" });
  session.watch(signal, () => fill(painted, paintedGaps(session)));
  const isFolded = course && session.isBrief && !session.isInLesson;
  const cover = isFolded ? h("details", {}, h("summary", {}, "Cover through time"), course.element) : course?.element;
  return h("div", { class: "live" }, board, problem, legend.element, transport.element, painted, gap.element, cover);
}
