// What answers are judged against, where neither side can simply be trusted.

import { windthrow } from "./native.js";

const SEEDS = 20;

/**
 * The mean answer of other seeds, and how far from it one run of the same rules can fairly be.
 * Five sample deviations is passed by chance about once in 10,000 times (Student's t, 19 degrees of freedom).
 * @param {string} link
 * @param {(result: any) => number[]} answerOf
 */
export function spreadOverSeeds(link, answerOf) {
  const runs = Array.from({ length: SEEDS }, (_, i) => answerOf(windthrow("run", `${link}&seed=${i + 2}`)));
  const mean = runs[0].map((_, k) => runs.reduce((sum, run) => sum + run[k], 0) / SEEDS);
  const variances = mean.map((centre, k) => runs.reduce((sum, run) => sum + (run[k] - centre) ** 2, 0) / (SEEDS - 1));
  return { mean, tolerance: 5 * Math.sqrt(Math.max(...variances) * (1 + 1 / SEEDS)) };
}

/** Years of history that are enumerated. Older ones weigh 0.16^8 and enter by their mean, an error under 1e-10. */
const DEPTH = 8;

/**
 * Species 2's invasion rate in `miller`, summed over the resident's histories. It shares no method with either side.
 * @param {number} frequency
 * @param {number} intensity
 */
function millerRate(frequency, intensity) {
  /** @type {(bank: number, years: number) => number} */
  const expected = (bank, years) => {
    const after = (/** @type {number} */ spared) =>
      years ? expected(0.16 * bank + 0.9 * spared, years - 1) : Math.log(0.36 + (0.44 * spared) / (0.66 * bank));
    return frequency * after(1 - intensity) + (1 - frequency) * after(1);
  };
  return expected((0.9 * (1 - frequency * intensity)) / 0.84, DEPTH);
}

/** Those rates over a map's axes. @param {{values: number[]}[]} axes */
export const millerRates = ([frequencies, intensities]) =>
  intensities.values.flatMap((I) => frequencies.values.map((F) => millerRate(F, I)));

/** The root mean square error. @type {(found: number[], exact: number[]) => number} */
export const millerError = (found, exact) =>
  Math.sqrt(found.reduce((sum, rate, i) => sum + (rate - exact[i]) ** 2, 0) / exact.length);
