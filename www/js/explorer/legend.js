// What the live lattice's cells mean, which species are gone, and what lies in the soil.

import { putPixels } from "../canvas.js";
import { fill, h } from "../dom.js";

/** @typedef {[pixels: Uint8Array, name: string]} Entry */

/** A longer run of numbered names becomes one row of pictures, with its two ends named. */
const MOST_NAMED = 6;

const picture = (/** @type {Uint8Array} */ pixels) => putPixels(h("canvas", { "aria-hidden": "true" }), pixels);
const stemOf = (/** @type {Entry} */ [, name]) => name.replace(/\d+$/, "#");

/**
 * Gathers neighbours whose names differ only in a last number, as those of an index do.
 * @param {Entry[]} entries
 */
function series(entries) {
  /** @type {Entry[][]} */
  const runs = [];
  entries.forEach((entry, i) => {
    if (i && stemOf(entry) === stemOf(entries[i - 1])) runs[runs.length - 1].push(entry);
    else runs.push([entry]);
  });
  return runs.flatMap((run) => (run.length > MOST_NAMED ? [run] : run.map((entry) => [entry])));
}

export class LatticeLegend {
  #list = h("ul", { class: "legend" });
  #soil = h("div", { class: "soil", hidden: true });
  element = h("div", { class: "key" }, this.#list, this.#soil);
  /** By name. @type {Map<string, HTMLElement>} */
  #pictures = new Map();
  /** @type {{canvas: HTMLCanvasElement, count: HTMLElement}[]} */
  #scoops = [];

  /**
   * @param {{legend?: Entry[], alive: Uint32Array, seeds: [Uint8Array, number][]}} frame
   * @param {{label: string}[]} species
   */
  show({ legend, alive, seeds }, species) {
    if (legend) this.#build(legend, species, seeds.length);
    species.forEach(({ label }, s) => this.#pictures.get(label)?.classList.toggle("gone", !alive.includes(s)));
    seeds.forEach(([pixels, mean], s) => {
      putPixels(this.#scoops[s].canvas, pixels);
      this.#scoops[s].count.textContent = `${mean >= 10 ? Math.round(mean) : +mean.toPrecision(2)}`;
    });
  }

  /**
   * @param {Entry[]} entries
   * @param {{label: string}[]} species
   * @param {number} withSeeds how many of them have seeds in the soil
   */
  #build(entries, species, withSeeds) {
    const banked = species.slice(0, withSeeds);
    this.#pictures.clear();
    const pictured = (/** @type {Entry} */ [pixels, name]) => {
      const canvas = Object.assign(picture(pixels), { title: name });
      this.#pictures.set(name, canvas);
      return canvas;
    };
    const item = (/** @type {Entry[]} */ run) => {
      if (run.length === 1)
        return h(
          "li",
          { class: !species.some(({ label }) => label === run[0][1]) && "ground" },
          pictured(run[0]),
          run[0][1],
        );
      const [first, last] = [run[0][1], run[run.length - 1][1]];
      return h("li", { class: "series" }, h("span", {}, first), h("div", {}, run.map(pictured)), h("span", {}, last));
    };
    fill(this.#list, series(entries).map(item));
    this.#scoops = banked.map(() => ({ canvas: h("canvas", { "aria-hidden": "true" }), count: h("strong") }));
    const scoops = this.#scoops.map(({ canvas, count }, s) =>
      h("p", {}, canvas, h("span", {}, banked[s].label, h("br"), count, " seeds a cell")),
    );
    fill(this.#soil, h("p", {}, "In the soil"), scoops).hidden = !banked.length;
  }
}
