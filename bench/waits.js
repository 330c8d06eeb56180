// The typed models that users wait longest for: many species in random years, and curves under cycles or pulses.

import { timeNative, timePeer } from "./native.js";
import { alone, atLeast, atMost, cost, duration, gain, mostlySame, number } from "./report.js";
import { cellOutcomes } from "./sweeps.js";
import { sourceOf } from "./typed.js";

const YEARS = 50_000;
const CURVE_POINTS = 21;
/** The least share of species whose fate must match the peer's. A species in doubt counts as a mismatch. */
const AGREEMENT = 0.9;

/** @param {boolean | number} persists */
const fate = (persists) => (persists ? "persists" : "lost");

/** The fate of each species in each outcome. @type {(outcomes: import("./sweeps.js").Outcome[], species: string[]) => string[]} */
const fates = (outcomes, species) =>
  outcomes.flatMap(({ survivors, in_doubt }) =>
    species.map((name) => (in_doubt.includes(name) ? "in doubt" : fate(survivors.includes(name)))),
  );

/** @param {number} count */
const numbered = (count) => Array.from({ length: count }, (_, i) => `N${i + 1}`);

/** @type {import("./report.js").Unit} */
const percent = (share) => `${number(100 * share)}%`;

/**
 * A comparison whose target is our own time in seconds, and not the ratio.
 * @type {(work: string, ours: number, peer: number, limit: number) => import("./report.js").Line}
 */
const timeLimited = (work, ours, peer, limit) => ({
  ...gain(work, ours, peer),
  ...alone(work, ours, duration, atMost(limit, duration)),
});

/** @type {import("./report.js").Rows} */
export const waits = {
  async *"many-species"() {
    const model = sourceOf("hard/ricker-many");
    const [map, peer] = [timeNative(`${model}&sweep=m:0.1:0.9:8,q:0.45:0.85:8`), timePeer("ricker-map", 8, YEARS)];
    const line = gain("`ricker-many.model`, 8 × 8, native, against numba", map.seconds, peer.seconds, atLeast(1));
    yield mostlySame(line, fates(cellOutcomes(map.result), numbered(16)), peer.answer.map(fate), AGREEMENT, "fates");
    for (const [count, limit] of [
      [16, 1],
      [32, 10],
    ]) {
      const [ours, run] = [timeNative(`${model}&n=${count}`), timePeer("ricker", count, YEARS)];
      const single = timeLimited(
        `Its single outcome with ${count} species, against one run`,
        ours.seconds,
        run.seconds,
        limit,
      );
      yield mostlySame(single, fates([ours.result], numbered(count)), run.answer.map(fate), AGREEMENT, "fates");
    }
  },

  async *thresholds() {
    const model = `${sourceOf("hard/three-consumers")}&q=0.6`;
    const curve = timeNative(`${model}&sweep=m:0.08:0.43:4`);
    const points = [0, 1, 2, 3].map((i) => timeNative(`${model}&m=${0.08 + (0.35 * i) / 3}`));
    const seconds = points.reduce((sum, point) => sum + point.seconds, 0);
    const line = cost(
      "A curve of `three-consumers.model`, against its four outcomes",
      curve.seconds,
      seconds,
      atMost(5),
    );
    const singles = points.map(({ result }) => result);
    yield mostlySame(line, fates(cellOutcomes(curve.result), numbered(5)), fates(singles, numbered(5)), 1, "fates");
  },

  async *"forced-curves"() {
    for (const [name, axis, species] of /** @type {[string, string, string[]][]} */ ([
      ["diatoms", "amp:0:10", ["F", "C"]],
      ["serial-transfer", "pulse_add_R:1:30", ["N1", "N2"]],
    ])) {
      const ours = timeNative(`${sourceOf(`literature/${name}`)}&sweep=${axis}:${CURVE_POINTS}`);
      const peer = timePeer(name, CURVE_POINTS);
      const line = timeLimited(`A curve of \`${name}.model\`, native, against LSODA`, ours.seconds, peer.seconds, 2);
      yield mostlySame(line, fates(cellOutcomes(ours.result), species), peer.answer.map(fate), AGREEMENT, "fates");
    }
  },

  async *unresolved() {
    for (const timing of ["regular", "random"]) {
      const axes = "sweep=pulse_add_R:1:30:6,mu2:0.4:0.9:6";
      const { result, seconds } = timeNative(
        `${sourceOf("literature/serial-transfer")}&pulse_timing=${timing}&${axes}`,
      );
      const share = cellOutcomes(result).filter(({ kind }) => kind === "unresolved").length / result.cells.length;
      yield alone(
        `Unresolved cells of \`serial-transfer.model\`, ${timing} pulses`,
        share,
        percent,
        atMost(0.1, percent),
      );
      const peer = timePeer("transfer-map", 6, timing);
      const line = gain(`That 6 × 6 map, native, against LSODA`, seconds, peer.seconds);
      yield mostlySame(line, fates(cellOutcomes(result), ["N1", "N2"]), peer.answer.map(fate), AGREEMENT, "fates");
    }
  },
};
