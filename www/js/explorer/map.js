// "Where they coexist": the sweep, with a crosshair that is one state with the sliders, and transects.

import { button, clamp, fill, h, hintFor, onArrows, renewable } from "../dom.js";
import { figureOf } from "../figure.js";
import { onDrag } from "../gestures.js";
import { progressOf } from "../progress.js";
import { shareOf, valueAt, within } from "../scale.js";
import { NICHE, axisControls } from "./axes.js";
import { refusals } from "./controls.js";
import { runsOffer } from "./runs.js";
import { ownWarnings } from "./warnings.js";

/** @typedef {import("../session.js").Session} Session */

/** An arrow key moves a handle by this share of an axis. */
const STEP = 0.01;
/** The other figure that a link may name, on the axes of a curve and of a map. @type {Record<string, string>} */
const VARIANTS = { curve: "symbols", map: "region" };

/** Runs of fixed length show that species last, and not that they coexist. @param {Session} session */
function titleOf({ scenario, keys }) {
  if (!scenario.hasLattice) return "Where they coexist";
  return keys.show.endsWith("richness") ? "How many species last" : "Which species last";
}

/** @param {import("../compute/computation.js").Computation} stopped */
const partialWords = ({ progress }) =>
  `Stopped at ${Math.min(99, Math.floor(100 * (progress || 0)))}%, so this figure is partial. What was not computed copies its neighbours.`;

/**
 * The figure that suits a sweep.
 * @param {number} dimensions
 * @param {string} show
 */
function figureFor(dimensions, show) {
  if (dimensions > 2) return "tally";
  if (dimensions === 2) return show.includes(",") ? "surfaces" : "map";
  return show === NICHE.join() ? "niche" : "curve";
}

/**
 * Puts the crosshair and the ends of the transects on a figure, and moves them by pointer and by key.
 * @param {Session} session
 * @param {import("../figure.js").Figure} figure
 * @param {AbortSignal} signal
 * @param {{drawing: () => boolean, attempt: (action: () => void) => boolean}} tools
 */
function handles(session, figure, signal, { drawing, attempt }) {
  const axes = () => session.scenario.axes;
  const parameter = (/** @type {Axis} */ axis) => session.model.parameters.find(({ key }) => key === axis.name);
  const scale = (/** @type {number} */ k) => (k ? figure.frame?.y : figure.frame?.x) ?? axes()[k];
  const transects = () => session.keys.transect?.split(",").map((line) => line.split(":").map(Number)) ?? [];
  /** @type {(k: number, share: number) => number} */
  const valueOn = (k, share) =>
    within(axes()[k], parameter(axes()[k])?.whole ? Math.round(valueAt(scale(k), share)) : valueAt(scale(k), share));
  /** @type {(values: number[], steps: number[]) => number[]} */
  const stepped = (values, steps) =>
    values.map((value, k) => {
      const moved = steps[k] ? valueOn(k, clamp(shareOf(scale(k), within(axes()[k], value)) + steps[k] * STEP)) : value;
      return moved === value && steps[k] && parameter(axes()[k])?.whole
        ? within(axes()[k], value + Math.sign(steps[k]))
        : moved;
    });
  const present = () => axes().map(({ name }) => +session.keys[name]);
  const moveCrosshair = (/** @type {number[]} */ values) =>
    attempt(() => session.change(Object.fromEntries(axes().map(({ name }, k) => [name, values[k]]))));
  const setLines = (/** @type {number[][]} */ lines) => {
    const haveLength = lines.every(([x1, y1, x2, y2]) => x1 !== x2 || y1 !== y2);
    if (haveLength) attempt(() => session.change({ transect: lines.map((line) => line.join(":")).join() }));
  };
  /** @type {(end: number, values: number[]) => void} */
  const moveEnd = (end, values) => {
    const lines = transects();
    lines[end >> 1].splice(2 * (end % 2), 2, ...values);
    setLines(lines);
  };

  const crosshair = h("div", { class: "handle crosshair", tabindex: 0, role: "slider", "aria-label": "Crosshair" });
  const lines = [h("div", { class: "hair upright" }), h("div", { class: "hair level" })];
  /** @type {HTMLElement[]} */
  const ends = [];
  onArrows(crosshair, (right, up) => moveCrosshair(stepped(present(), axes().length > 1 ? [right, up] : [right + up])));
  let held = -1;
  /** Where a drag that draws a line began. @type {number[]} */
  let anchor = [];
  figure.overlay.addEventListener(
    "pointerdown",
    ({ target }) => (held = ends.indexOf(/** @type {HTMLElement} */ (target))),
  );
  onDrag(figure.overlay, ([x, y], phase) => {
    if (phase === "end") return;
    const values = [x, 1 - y].slice(0, axes().length).map((share, k) => valueOn(k, share));
    if (held < 0 && drawing() && ends.length) {
      // A new line begins only once it has a length, so a plain click leaves the old one.
      if (phase !== "move") return void (anchor = values);
      if (`${anchor}` === `${values}`) return;
      held = ends.length - 1;
      return setLines(
        transects()
          .slice(0, -1)
          .concat([[...anchor, ...values]]),
      );
    }
    if (held < 0) moveCrosshair(values);
    else moveEnd(held, values);
  });

  /** @type {(handle: HTMLElement, values: number[]) => void} */
  const place = (handle, values) => {
    const [x, y = 0] = values.map((value, k) => clamp(shareOf(scale(k), value) || 0));
    Object.assign(handle.style, { left: `${100 * x}%`, top: `${100 * (1 - y)}%` });
    const [{ from, to }] = axes();
    Object.assign(handle, {
      ariaValueNow: values[0],
      ariaValueMin: Math.min(from, to, values[0]),
      ariaValueMax: Math.max(from, to, values[0]),
    });
    handle.ariaValueText = axes()
      .map((axis, k) => `${parameter(axis)?.label} ${values[k]}`)
      .join(", ");
  };
  const update = () => {
    if (axes().length > 2 || axes().some((axis) => !parameter(axis))) return;
    place(crosshair, present());
    [lines[0].style.left, lines[1].style.top, lines[1].hidden] = [
      crosshair.style.left,
      crosshair.style.top,
      axes().length < 2,
    ];
    const points = transects().flatMap((line) => [line.slice(0, 2), line.slice(2)]);
    for (const end of ends.splice(points.length)) end.remove();
    for (let i = ends.length; i < points.length; i++) {
      const label = `${i % 2 ? "End" : "Start"} of transect ${"ABCDEFGH"[i >> 1]}`;
      ends.push(
        figure.overlay.appendChild(h("div", { class: "handle end", tabindex: 0, role: "slider", "aria-label": label })),
      );
      const end = () =>
        transects()
          .flat()
          .slice(2 * i, 2 * i + 2);
      onArrows(ends[i], (right, up) => moveEnd(i, stepped(end(), [right, up])));
    }
    points.forEach((point, i) => place(ends[i], point));
  };
  figure.overlay.classList.add("pickable");
  figure.overlay.append(...lines, crosshair);
  figure.addEventListener("drawn", update);
  session.watch(signal, update);
}

/**
 * @param {Session} session
 * @param {AbortSignal} signal
 * @param {boolean} adjustable whether the axes can be chosen
 */
export function mapPanel(session, signal, adjustable) {
  const feed = session.feed("sweep", signal);
  const [problem, attempt] = refusals();
  const [body, summary, renew] = [h("div"), h("p", { class: "summary" }), renewable(signal)];
  const heading = h("h2");
  const drawing = () => draw.ariaPressed === "true";
  const draw = button(
    "Draw a transect",
    () => {
      draw.ariaPressed = `${!drawing()}`;
      const [x, y] = session.scenario.axes;
      const level = within(y, +session.keys[y.name]);
      if (drawing() && !session.keys.transect)
        attempt(() => session.change({ transect: [valueAt(x, 0.05), level, valueAt(x, 0.95), level].join(":") }));
    },
    { class: "link", "aria-pressed": "false" },
  );
  const erase = button(
    "Remove transect",
    () => {
      draw.ariaPressed = "false";
      session.change({ transect: "" });
      draw.focus({ preventScroll: true });
    },
    { class: "link" },
  );
  const plain = button("", () => session.change({ figure: "" }), { class: "link", hidden: true });
  /** @param {string} id */
  const variantOf = (id) => {
    const { figure } = session.keys;
    const isThere = () => feed.job?.figures().some((/** @type {FigureInfo} */ one) => one.id === figure);
    return figure && figure === VARIANTS[id] && isThere() ? figure : id;
  };
  const [pinProblem, along, renewAlong] = [h("p", { class: "hint warning" }), h("div"), renewable(signal)];

  session.watch(signal, () => {
    const { axes } = session.scenario;
    const id = figureFor(axes.length, session.keys.show);
    heading.textContent = titleOf(session);
    if (body.dataset.figure !== id || body.dataset.title !== heading.textContent) {
      body.dataset.title = heading.textContent;
      const own = renew();
      const figure = figureOf(feed, () => variantOf(id), own, {
        title: heading.textContent ?? "",
        quiet: true,
        turns: id === "surfaces",
        tools: [plain, id === "map" && [draw, erase]],
      });
      if (id === "curve" || id === "map") handles(session, figure, own, { drawing, attempt });
      plain.textContent = `Show the plain ${id}`;
      figure.addEventListener("drawn", () => (plain.hidden = variantOf(id) === id));
      fill(body, figure.element).dataset.figure = id;
    }
    erase.hidden = !session.keys.transect;
    if (erase.hidden === !along.firstChild) return;
    const own = renewAlong();
    fill(along, !erase.hidden && figureOf(feed, "transects", own, { title: "Species along the transect" }).element);
  });
  const summarise = () => {
    pinProblem.textContent = feed.pinProblem;
    const stopped = [feed.computation, feed.pinned?.computation].find((one) => one?.state === "stopped");
    summary.classList.toggle("stale", feed.computation?.state !== "done" && !stopped);
    if (stopped) fill(summary, h("strong", { class: "warning" }, partialWords(stopped)));
    else if (feed.computation?.state === "done") fill(summary, feed.computation.verdict);
    else if (summary.firstElementChild) fill(summary);
  };
  feed.addEventListener("change", summarise, { signal });
  summarise();
  const choices = () => [runsOffer(session, signal, adjustable), adjustable && axisControls(session, signal)];
  return h(
    "section",
    { class: "panel", "data-view": "sweep" },
    h("div", { class: "row spread" }, heading, hintFor("Click or drag to try a point", "Tap to try a point")),
    progressOf(feed, "the sweep", signal),
    body,
    problem,
    pinProblem,
    summary,
    ownWarnings(session, "sweep", signal),
    along,
    session.isBrief ? adjustable && h("details", {}, h("summary", {}, "Change the axes"), choices()) : choices(),
  );
}
