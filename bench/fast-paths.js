// Each fast path against the same map without it.

import { timeNative } from "./native.js";
import { atLeast, gain, mostlySame } from "./report.js";
import { SHURIN_GRID, cellOutcomes } from "./sweeps.js";
import { sourceOf } from "./typed.js";

const SHURIN = `model=shurin-keystone&sweep=${["c1", "c2", "cp", "ep"].map((key) => `${key}:0.011:0.15:7`).join(",")}`;
/** Cells on a border may be unresolved one way and not the other. */
const AGREEMENT = 0.98;

/** @param {any} result */
const verdicts = (result) => cellOutcomes(result).map(({ survivors, kind }) => `${survivors.join("+")} ${kind}`);

/** @type {import("./report.js").Rows} */
export const fastPaths = {
  async *"fast-paths"() {
    const maps = [
      ["equilibria", "Shurin's cases", SHURIN],
      ["tables", "Shurin's 50,625 cases", SHURIN_GRID],
      [
        "pulsed-means",
        "A map of pulses in `wootton-1`",
        "model=wootton-1&sweep=pulse_interval:0.5:20:24,pulse_N1:0:0.95:24",
      ],
      ["lanes", "A map of `miller.model`", `${sourceOf("miller")}&sweep=F:0:1:32,I:0:0.9:32`],
      ...["joint-invasions", "matrices", "stored-years"].map((name) => [
        name,
        "A map of `ricker-many.model`",
        `${sourceOf("hard/ricker-many")}&sweep=m:0.1:0.9:8,q:0.45:0.85:8`,
      ]),
    ];
    for (const [name, work, link] of maps) {
      const [fast, plain] = [timeNative(link), timeNative(link, name)];
      const line = gain(`${work}, against the same without \`${name}\``, fast.seconds, plain.seconds, atLeast(2));
      yield mostlySame(line, verdicts(fast.result), verdicts(plain.result), AGREEMENT);
    }
  },
};
