// The number of species against disturbance, with a line at the slider's value.

import { fill, h } from "../../dom.js";
import { onDrag } from "../../gestures.js";
import { shareOf, valueAt } from "../../scale.js";
import { HUMP } from "./hump-values.js";

const TICKS = [0.03, 0.1, 0.3, 1, 3, 10, 30];
/** The step between the marks of the upright axis. */
const SPECIES_STEP = 2;

const percent = (/** @type {number} */ share) => `${100 * share}%`;

/** @type {(tag: string, attributes: Record<string, string>) => SVGElement} */
function shape(tag, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

/**
 * The height of the drawn line at a level of disturbance; undefined beyond its ends.
 * @param {number} disturbance
 */
function speciesAt(disturbance) {
  const after = HUMP.points.findIndex(([own]) => own >= disturbance);
  if (after <= 0) return disturbance === HUMP.points[0][0] ? HUMP.points[0][1] : undefined;
  const [[from, low], [to, high]] = HUMP.points.slice(after - 1);
  return low + (high - low) * shareOf({ from, to, log: true }, disturbance);
}

/**
 * The stored curve alone, with places for the slider's value.
 * @param {Scale} scale
 */
export function humpFigure(scale) {
  const [peakAt, peak] = HUMP.points.reduce((best, point) => (point[1] > best[1] ? point : best));
  const top = SPECIES_STEP * Math.ceil(peak / SPECIES_STEP);
  const line = HUMP.points
    .map(([disturbance, species]) => `${shareOf(scale, disturbance)},${1 - species / top}`)
    .join(" ");
  const curve = fill(
    shape("svg", { viewBox: "0 0 1 1", preserveAspectRatio: "none" }),
    shape("polygon", { points: `0,1 ${line} 1,1` }),
    shape("polyline", { points: line }),
  );
  /** @type {(name: string, text: Child, place: {left?: string, bottom?: string}) => HTMLElement} */
  const mark = (name, text, place) => {
    const element = h("span", { class: name }, text);
    Object.assign(element.style, place);
    return element;
  };
  const levels = Array.from({ length: top / SPECIES_STEP + 1 }, (_, k) => k * SPECIES_STEP);
  const [marker, reading] = [h("span", { class: "marker" }), h("strong")];
  const [first, last] = [HUMP.points[0], HUMP.points[HUMP.points.length - 1]];
  const description =
    `A hump. Where storms destroy ${first[0]}% of the forest a year, ${Math.round(first[1])} species lasts. At ` +
    `${peakAt}%, ${Math.round(peak)} do. At ${last[0]}%, ${Math.round(last[1])} does.`;
  const area = h(
    "div",
    { class: "area pickable", role: "img", "aria-label": description },
    levels.map((level) => mark("level", h("span", {}, level), { bottom: percent(level / top) })),
    curve,
    h("span", { class: "aside" }, "Little disturbance: only the best competitor survives"),
    h("span", { class: "aside right" }, "Much: only the pioneer survives"),
    TICKS.map((tick) => mark("tick", tick, { left: percent(shareOf(scale, tick)) })),
    marker,
    HUMP.points.map(([x, species]) =>
      mark("point", "", { left: percent(shareOf(scale, x)), bottom: percent(species / top) }),
    ),
  );
  const caption = h("figcaption", { "aria-live": "polite" }, "Species that last: ", reading);
  return { element: h("figure", { class: "hump" }, caption, area), area, marker, reading };
}

/**
 * @param {import("../../session.js").Session} session
 * @param {Parameter} disturbance
 * @param {AbortSignal} signal
 */
export function hump(session, { key, slider: [from, to], log }, signal) {
  const scale = { from, to, log };
  const { element, area, marker, reading } = humpFigure(scale);
  onDrag(area, ([x]) => session.change({ [key]: +valueAt(scale, x).toPrecision(2) }));
  session.watch(signal, () => {
    const disturbance = +session.keys[key];
    const species = speciesAt(disturbance);
    marker.hidden = species === undefined;
    reading.textContent = species === undefined ? "not on this curve" : `about ${Math.round(species)}`;
    if (species === undefined) return;
    marker.style.left = percent(shareOf(scale, disturbance));
  });
  return element;
}
