// The same work as a skilled user of Cacatoo and dopri would write it. This is bundled into a blank page.

import Simulation from "cacatoo";
import { integrate } from "dopri";

const SIDE = 64;

/** A Poisson draw by products of uniforms, in parts so that `exp` cannot underflow. @type {(mean: number, random: () => number) => number} */
function poisson(mean, random) {
  let count = 0;
  for (let left = mean; left > 0; left -= 500) {
    const floor = Math.exp(-Math.min(left, 500));
    for (let product = random(); product > floor; product *= random()) count++;
  }
  return count;
}

/**
 * `roxburgh-between`: mean cover after year 300. Seeds are scattered from parents, which is far cheaper than
 * counting each cell's neighbours.
 * @param {number} years
 * @param {"synchronous" | "asynchronous" | "loop"} update one of Cacatoo's two, or a bare loop over its grid
 */
export function cacatoo(years, update) {
  const simulation = new Simulation({ ncol: SIDE, nrow: SIDE, seed: 1, wrap: [true, true] });
  simulation.makeGridmodel("forest");
  const { forest, rng } = simulation;
  const below = (/** @type {number} */ count) => Math.floor(rng.random() * count);
  const wrap = (/** @type {number} */ at) => (at + SIDE) % SIDE;
  const square = (/** @type {number} */ offset) => Math.min(offset, SIDE - offset) ** 2;
  const distances = Int32Array.from({ length: SIDE * SIDE }, (_, i) => square(i % SIDE) + square(Math.floor(i / SIDE)));
  const reach = distances.toSorted()[Math.ceil(0.17 * SIDE * SIDE) - 1];
  const [seeds, parents, mature, cover] = [
    new Uint8Array(SIDE * SIDE),
    new Int32Array(SIDE * SIDE),
    [0, 0, 0],
    [0, 0, 0],
  ];
  let [year, struck, centreX, centreY] = [0, false, 0, 0];

  for (const cell of forest.grid.flat()) {
    const draw = rng.random();
    Object.assign(cell, { species: draw < 0.05 ? 1 : draw < 0.1 ? 2 : 0, age: 0 });
  }
  forest.nextState = function (/** @type {number} */ x, /** @type {number} */ y) {
    const cell = this.grid[x][y];
    const landed = seeds[x * SIDE + y];
    if (cell.species && ++cell.age >= 20) cell.species = 0;
    if (landed & 1 ? cell.species !== 1 : landed && !cell.species) {
      cell.species = landed & 1 ? 1 : 2;
      cell.age = 0;
    }
    if (struck && distances[wrap(x - centreX) * SIDE + wrap(y - centreY)] <= reach) cell.species = 0;
    if (cell.species && cell.age >= 10) {
      if (cell.species === 1) parents[mature[1]] = x * SIDE + y;
      mature[cell.species]++;
    }
    if (year > 300) cover[cell.species]++;
  };
  forest.loop = function () {
    for (let x = 0; x < SIDE; x++) for (let y = 0; y < SIDE; y++) this.nextState(x, y);
  };
  while (++year <= years) {
    seeds.fill(0);
    for (let left = poisson(0.28 * mature[1], rng.random); left > 0; left--) {
      const parent = parents[below(mature[1])];
      seeds[wrap(Math.floor(parent / SIDE) + below(5) - 2) * SIDE + wrap(parent + below(5) - 2)] |= 1;
    }
    for (let left = poisson(0.28 * mature[2], rng.random); left > 0; left--) seeds[below(SIDE * SIDE)] |= 2;
    [struck, centreX, centreY] = [year % 15 === 0, below(SIDE), below(SIDE)];
    mature.fill(0);
    forest[update]();
  }
  return cover.slice(1).map((sum) => sum / ((years - 300) * SIDE * SIDE));
}

/** @type {(time: number, state: number[], rates: number[]) => void} */
function web(_, state, rates) {
  const [r, n1, n2, p] = [state[0], state[1], state[2], state[3]];
  rates[0] = r * (0.875 - r - n1 - n2);
  rates[1] = n1 * (r - 0.35 - 0.5 * p);
  rates[2] = n2 * (r - 0.2625 - p);
  rates[3] = p * (0.5 * n1 + n2 - 0.3125);
}

const TIMES = Array.from({ length: 501 }, (_, i) => i / 5);

/** `wootton-8`: the predator's course, at our own tolerance. */
export const dopri = () =>
  integrate(web, [0.5, 0.1, 0.1, 0.1], 0, 100, { rtol: 1e-10, atol: 1e-11 })(TIMES).map((state) => state[3]);
