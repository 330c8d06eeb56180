// `replicates=auto` against the full sweep.

import { timeLink, withSite } from "./browser.js";
import { timeCommand } from "./native.js";
import { atLeast, gain, mostlySame } from "./report.js";
import { cellOutcomes } from "./sweeps.js";

const CURVE = "model=roxburgh-between&view=sweep";
const MAP = "model=roxburgh-between&sweep=interval:1:40:32,extent:0:1:32";
const AUTO = "&replicates=auto";
const REPLICATES = 30;
const AGREEMENT = 0.95;

/** @typedef {{seconds: number, result: any}} Timed */

/** @param {any} result */
const survivorsByCell = (result) => cellOutcomes(result).map(({ survivors }) => survivors.join("+"));

/** @type {(work: string, adaptive: Timed, full: Timed, target: number) => Iterable<import("./report.js").Line>} */
function* lines(work, adaptive, full, target) {
  const line = gain(`${work}, against the full sweep`, adaptive.seconds, full.seconds, atLeast(target));
  yield mostlySame(line, survivorsByCell(adaptive.result), survivorsByCell(full.result), AGREEMENT);
  const runs = /** @type {number[]} */ (adaptive.result.runs);
  const made = runs.reduce((sum, count) => sum + count);
  yield gain("Its runs", made, REPLICATES * runs.length, undefined, (count) => count.toLocaleString("en"));
}

/** @type {import("./report.js").Rows} */
export const doubt = {
  async *"auto-curve"() {
    const inPage = (/** @type {string} */ link) =>
      withSite(async (page) => ({
        seconds: await timeLink(page, link),
        result: await page.evaluate(() => windthrow.result()),
      }));
    yield* lines(
      "The default curve of `roxburgh-between` in the explorer",
      await inPage(CURVE + AUTO),
      await inPage(CURVE),
      6,
    );
  },

  async *"auto-map"() {
    yield* lines("Its 32 × 32 map, native, on two threads", timeCommand(MAP + AUTO, 2), timeCommand(MAP, 2), 12);
  },
};
