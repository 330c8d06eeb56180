// The number of species against the years between storms, with a marker at the slider's value.

import { fill, h } from "../../dom.js";
import { onDrag } from "../../gestures.js";
import { shareOf, valueAt } from "../../scale.js";
import { HUMP } from "./hump-values.js";

const YEAR_TICKS = [1, 3, 10, 30, 100, 300];
/** The step between the marks of the upright axis. */
const SPECIES_STEP = 4;

const percent = (/** @type {number} */ share) => `${100 * share}%`;

/** @type {(tag: string, attributes: Record<string, string>) => SVGElement} */
function shape(tag, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

/**
 * The height of the drawn line at an interval; undefined beyond its ends.
 * @param {number} interval
 */
function speciesAt(interval) {
  const after = HUMP.points.findIndex(([own]) => own >= interval);
  if (after <= 0) return interval === HUMP.points[0][0] ? HUMP.points[0][1] : undefined;
  const [[from, low], [to, high]] = HUMP.points.slice(after - 1);
  return low + (high - low) * shareOf({ from, to, log: true }, interval);
}

/**
 * @param {import("../../session.js").Session} session
 * @param {Parameter} interval
 * @param {AbortSignal} signal
 */
export function hump(session, { key, slider: [from, to], log }, signal) {
  const years = { from, to, log };
  const [peakAt, peak] = HUMP.points.reduce((best, point) => (point[1] > best[1] ? point : best));
  const top = SPECIES_STEP * Math.ceil(peak / SPECIES_STEP);
  const line = HUMP.points.map(([interval, species]) => `${shareOf(years, interval)},${1 - species / top}`).join(" ");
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
    `A hump. With a storm every year, ${Math.round(first[1])} species lasts. With one every ${peakAt} years, about ` +
    `${Math.round(peak)} do. With one every ${last[0]} years, ${Math.round(last[1])} does.`;
  const area = h(
    "div",
    { class: "area pickable", role: "img", "aria-label": description },
    levels.map((level) => mark("level", h("span", {}, level), { bottom: percent(level / top) })),
    curve,
    h("span", { class: "aside" }, "Many storms:", h("br"), "the quick win"),
    h("span", { class: "aside rare" }, "Few storms:", h("br"), "the strong win"),
    YEAR_TICKS.map((tick) => mark("tick", tick, { left: percent(shareOf(years, tick)) })),
    marker,
  );
  onDrag(area, ([x]) => session.change({ [key]: Math.round(valueAt(years, x)) }));
  session.watch(signal, () => {
    const interval = +session.keys[key];
    const species = speciesAt(interval);
    marker.hidden = species === undefined;
    reading.textContent = species === undefined ? "not on this curve" : `about ${Math.round(species)}`;
    if (species === undefined) return;
    Object.assign(marker.style, { left: percent(shareOf(years, interval)), height: percent(species / top) });
  });
  return h(
    "figure",
    { class: "hump" },
    h("figcaption", { "aria-live": "polite" }, "Species that last: ", reading),
    area,
  );
}
