// How time and memory grow with the work, on one thread.

import { timeLink, withSite } from "./browser.js";
import { timeCommand, timeNative } from "./native.js";
import { alone, atMost, cost, megabytes, number } from "./report.js";

const LATTICES = ["roxburgh-between", "roxburgh-within", "caswell-tolerance"];
/** Ten times the work may take a fifth more than ten times as long, for noise and for the caches that it outgrows. */
const IN_STEP = atMost(12);
/** No growth, with a tenth for noise. */
const FLAT = atMost(1.1);

/**
 * @param {string} work
 * @param {string[]} links the base, then ten times the work
 * @param {import("./report.js").Target} memory
 */
function tenfold(work, links, memory) {
  const [base, large] = links.map((link) => timeCommand(link));
  const lines = [
    cost(`${work}: time`, large.seconds, base.seconds, IN_STEP),
    cost(`${work}: peak memory`, large.bytes, base.bytes, memory, megabytes),
  ];
  return { lines, added: large.bytes - base.bytes };
}

/** @type {import("./report.js").Rows} */
export const scaling = {
  async *cells() {
    const bytes = (/** @type {number} */ count) => `${number(count)} bytes`;
    for (const model of LATTICES) {
      const links = [512, 1619].map((side) => `model=${model}&view=run&until=300&side=${side}`);
      const { lines, added } = tenfold(`\`${model}\`, side 1619 against 512`, links, IN_STEP);
      yield* lines;
      yield alone(`\`${model}\`: memory for each added cell`, added / (1619 ** 2 - 512 ** 2), bytes, atMost(32, bytes));
    }
  },

  async *years() {
    for (const model of LATTICES) {
      const links = [30_000, 300_000].map((until) => `model=${model}&view=run&side=64&until=${until}`);
      yield* tenfold(`\`${model}\`, 300,000 steps against 30,000`, links, FLAT).lines;
    }
  },

  async *sweep() {
    const links = [128, 405].map((count) => `model=wootton-8&sweep=m:0:2.5:${count},delta:0:2:${count}`);
    yield* tenfold("`wootton-8` map, 405 × 405 against 128 × 128", links, IN_STEP).lines;
  },

  async *repeats() {
    const [early, late, last] = await withSite(async (page) => {
      const sizes = [];
      for (let round = 1; round <= 100; round++) {
        await timeLink(page, `model=miller&sweep=F:0:1:128,I:0:1:128&Y1=${0.9 + round / 1000}`);
        // Once the engine has started, this only hands back its exports.
        sizes.push(await page.evaluate(() => wasm_bindgen.initSync().memory.buffer.byteLength));
      }
      return [sizes[1], sizes[19], sizes[99]];
    });
    yield cost("The page's WebAssembly memory after 20 sweeps against 2", late, early, FLAT, megabytes);
    yield cost("The same after 100 sweeps against 20", last, late, FLAT, megabytes);
  },

  async *dispersal() {
    for (const [model, keys, range, narrow, wide] of [
      // One species and no gaps, since the work follows the number of plants and the range would change that.
      ["roxburgh-between", "side=128&until=5000&S2_0=0&interval=0", "dispersal1", 2, 20],
      ["caswell-tolerance", "side=512&until=100", "radius", 1, 10],
      ["caswell-tolerance", "side=512&until=100", "radius", 10, 100],
    ]) {
      const [near, far] = [narrow, wide].map((cells) =>
        timeNative(`model=${model}&view=run&${keys}&${range}=${cells}`),
      );
      yield cost(`\`${model}\`, \`${range}\` ${wide} against ${narrow}: time`, far.seconds, near.seconds, FLAT);
    }
  },
};
