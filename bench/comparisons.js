// Ours and a peer on the same work.

import { timeBrowserPeer, timeLink, timeWasm, withSite } from "./browser.js";
import { timeCommand, timeNative, timePeer } from "./native.js";
import { millerError, millerRates, spreadOverSeeds } from "./references.js";
import { agreeing, alike, atLeast, atMost, cost, gain, identical, small } from "./report.js";
import { SHURIN_GRID } from "./sweeps.js";

const YEARS = 10_000;
const BETWEEN = `model=roxburgh-between&view=run&until=${YEARS}&burn-in=300`;
const WITHIN = `model=roxburgh-within&view=run&until=${YEARS}&burn-in=800`;
const LONG_SWEEP = "model=roxburgh-between&sweep=interval:1:40:40&replicates=8";
/** It shares no factor with the grid's 15, so the sample meets every value of every axis. */
const STRIDE = 101;

/** @param {any} result */
const cover = ({ mean }) => [mean.S1, mean.S2];

/** @type {(name: string, link: string) => AsyncIterable<import("./report.js").Line>} */
async function* lattice(name, link) {
  const [ours, peer, wasm] = [timeNative(link), timePeer(name, YEARS), await timeWasm(link)];
  const line = gain(`\`roxburgh-${name}\`, native, against numba`, ours.seconds, peer.seconds, atLeast(10));
  yield alike(line, spreadOverSeeds(link, cover), cover(ours.result), peer.answer);
  const slowing = cost("The same in Chromium, as a multiple of native", wasm.seconds, ours.seconds, atMost(1.5));
  yield identical(slowing, wasm.result, ours.result);
}

/** @type {import("./report.js").Rows} */
export const comparisons = {
  async *cacatoo() {
    const [ours, spread] = [await timeWasm(BETWEEN), spreadOverSeeds(BETWEEN, cover)];
    // A cell's rule reads no other cell, so either of Cacatoo's updates is right, and it gets the faster.
    const trial = async (/** @type {string} */ update) => (await timeBrowserPeer("cacatoo", 400, update)).seconds;
    const faster = (await trial("synchronous")) < (await trial("asynchronous")) ? "synchronous" : "asynchronous";
    const peer = await timeBrowserPeer("cacatoo", YEARS, faster);
    const work = `\`roxburgh-between\` in Chromium, against Cacatoo's \`${faster}\``;
    yield alike(gain(work, ours.seconds, peer.seconds), spread, cover(ours.result), peer.answer);
    const bare = await timeBrowserPeer("cacatoo", YEARS, "loop");
    yield alike(
      gain("The same, against a bare loop over Cacatoo's grid", ours.seconds, bare.seconds),
      spread,
      bare.answer,
    );
  },

  between: () => lattice("between", BETWEEN),

  within: () => lattice("within", WITHIN),

  async *tolerance() {
    const link = "model=caswell-tolerance&side=512&view=run&until=200";
    const shares = (/** @type {any} */ { final }) => [final.f1, final.f2];
    const [ours, peer] = [timeNative(link), timePeer("tolerance", 200)];
    const line = gain("`caswell-tolerance`, side 512, native, against numba", ours.seconds, peer.seconds, atLeast(5));
    yield alike(line, spreadOverSeeds(link, shares), shares(ours.result), peer.answer);
  },

  async *miller() {
    const [ours, peer] = [timeNative("model=miller&sweep=F:0:1:256,I:0:0.9:256"), timePeer("miller", 256, YEARS)];
    const [rates, exact] = [ours.result.outputs.invasion2, millerRates(ours.result.axes)];
    const error = (/** @type {number[]} */ found) => millerError(found, exact);
    const line = gain("`miller` map, 256 × 256, native, against numba", ours.seconds, peer.seconds, atLeast(50));
    // The peer's noisiest cells have a standard error of about 0.001, and there are 65,536 cells.
    yield agreeing(line, rates, peer.answer, 0.008);
    const errors = gain("Its root mean square error", error(rates), error(peer.answer), atLeast(1), small);
    yield agreeing(errors, rates, exact, 1e-8);
  },

  async *shurin() {
    const [ours, peer] = [timeNative(SHURIN_GRID), timePeer("shurin", STRIDE)];
    const all = /** @type {number[]} */ (ours.result.outputs.D);
    const seconds = (peer.seconds * all.length) / peer.answer.length;
    const work = `Shurin's 50,625 cases, native, against LSODA (scaled from ${peer.answer.length})`;
    // A case on a threshold nears equilibrium only as 1/t, and the peer stops at t = 1e7.
    yield agreeing(
      gain(work, ours.seconds, seconds),
      all.filter((_, i) => i % STRIDE === 0),
      peer.answer,
      1e-4,
    );
  },

  async *wootton() {
    const link = "model=wootton-8&view=run&until=100";
    // Every solver keeps a step's error under 1e-10, and there are some hundreds of steps.
    const tolerance = 1e-7;
    const [ours, scipy] = [timeNative(link), timePeer("wootton")];
    const native = gain("`wootton-8` time course, native, against SciPy", ours.seconds, scipy.seconds);
    yield agreeing(native, ours.result.series.P, scipy.answer, tolerance);
    const [wasm, dopri] = [await timeWasm(link), await timeBrowserPeer("dopri")];
    const inPage = gain("The same in Chromium, against dopri", wasm.seconds, dopri.seconds);
    yield agreeing(inPage, wasm.result.series.P, dopri.answer, tolerance);
  },

  async *threads() {
    const [two, one] = [timeCommand(LONG_SWEEP, 2), timeCommand(LONG_SWEEP, 1)];
    const line = gain("A lattice sweep, two threads against one", two.seconds, one.seconds, atLeast(1.8));
    yield identical(line, two.result, one.result);
  },

  async *workers() {
    /** @param {import("./browser.js").Page} page */
    const sweep = async (page) => {
      // Workers start once in a visit, so that is not timed.
      await timeLink(page, `${LONG_SWEEP}&embed=figure&until=100`);
      return {
        // The figure alone, since the explorer's live lattice has a thread of its own.
        seconds: await timeLink(page, `${LONG_SWEEP}&embed=figure`),
        result: await page.evaluate(() => windthrow.result()),
      };
    };
    const [two, one] = [await withSite(sweep, 2), await withSite(sweep, 1)];
    const line = gain("A lattice sweep in the page, two workers against one", two.seconds, one.seconds, atLeast(1.8));
    yield identical(line, two.result, one.result);
  },
};
