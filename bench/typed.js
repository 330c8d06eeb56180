// Models typed as a user would type them, against code written by hand for the same model.

import { timeBrowserPeer, timeLink, timeWasm, withSite } from "./browser.js";
import { timeNative, timePeer, windthrow } from "./native.js";
import { millerError, millerRates, spreadOverSeeds } from "./references.js";
import { agreeing, alike, alone, atLeast, atMost, duration, gain, small } from "./report.js";

const YEARS = 10_000;
/** The peer follows every 61st cell, which meets every value of both axes. */
const STRIDE = 61;

/** The key that holds an example's text. @param {string} name */
export function sourceOf(name) {
  const { link } = windthrow("run", "view=run&until=1", "--model-file", `tests/reference/examples/${name}.model`);
  return `model=custom&${link.match(/source=[^&]+/)[0]}`;
}

/** @type {import("./report.js").Rows} */
export const typed = {
  async *"typed-miller"() {
    const ours = timeNative(`${sourceOf("miller")}&sweep=F:0:1:128,I:0:0.9:128`);
    const [peer, rates] = [timePeer("miller", 128, YEARS), ours.result.outputs.invasion_X2];
    const line = gain("`miller.model`, 128 × 128, native, against numba", ours.seconds, peer.seconds, atLeast(5));
    yield agreeing(line, rates, peer.answer, 0.008);
    const exact = millerRates(ours.result.axes);
    const [own, peers] = [rates, peer.answer].map((found) => millerError(found, exact));
    yield agreeing(gain("Its root mean square error", own, peers, atLeast(1), small), rates, exact, 0.008);
  },

  async *"typed-gaps"() {
    const link = `${sourceOf("gaps")}&view=run&until=${YEARS}&burn-in=300`;
    const cover = (/** @type {any} */ { mean }) => [mean.S1, mean.S2];
    const [ours, peer, spread] = [timeNative(link), timePeer("between", YEARS), spreadOverSeeds(link, cover)];
    const native = gain(
      "`gaps.model`, a step, native, against numba",
      ours.seconds / YEARS,
      peer.seconds / YEARS,
      atLeast(1),
    );
    yield alike(native, spread, cover(ours.result), peer.answer);
    const [wasm, cacatoo] = [await timeWasm(link), await timeBrowserPeer("cacatoo", YEARS, "synchronous")];
    const inPage = gain(
      "The same in Chromium, against Cacatoo",
      wasm.seconds / YEARS,
      cacatoo.seconds / YEARS,
      atLeast(5),
    );
    yield alike(inPage, spread, cover(wasm.result), cacatoo.answer);
  },

  async *"typed-cycles"() {
    const link = `${sourceOf("published/rosenzweig-macarthur")}&sweep=K:0.2:10:64,d:0.05:0.6:64`;
    const [ours, peer] = [timeNative(link), timePeer("cycles", STRIDE)];
    const all = /** @type {number[]} */ (ours.result.outputs.N);
    const work = `\`rosenzweig-macarthur.model\`, 64 × 64, native, against LSODA (scaled from ${peer.answer.length})`;
    const line = gain(work, ours.seconds, (peer.seconds * all.length) / peer.answer.length);
    // The peer's mean is not over whole cycles.
    yield agreeing(
      line,
      all.filter((_, i) => i % STRIDE === 0),
      peer.answer,
      0.1,
    );
    yield alone("The same in the page", await withSite((page) => timeLink(page, link)), duration);
  },

  async *pulses() {
    const link = "model=wootton-1&sweep=pulse_interval:0.5:20:64,pulse_N1:0:0.95:64";
    const [ours, peer] = [timeNative(link), timePeer("pulses", STRIDE)];
    const all = /** @type {number[]} */ (ours.result.outputs.N1);
    const work = `A 64 × 64 map of pulses in \`wootton-1\`, native, against DOP853 (scaled from ${peer.answer.length})`;
    const line = gain(work, ours.seconds, (peer.seconds * all.length) / peer.answer.length);
    // The peer stops at t = 2,000, when a species close to its threshold has not settled.
    yield agreeing(
      line,
      all.filter((_, i) => i % STRIDE === 0),
      peer.answer,
      2e-3,
    );
    yield alone(
      "The same in the page",
      await withSite((page) => timeLink(page, link)),
      duration,
      atMost(3.2, duration),
    );
    const followed = await withSite((page) => timeLink(page, `${link}&a12=0.9&a21=1.5`));
    yield alone(
      "The same where each crowds the other more than itself, so that cycles are followed",
      followed,
      duration,
    );
  },
};
