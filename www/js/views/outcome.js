// The view `outcome`: who is left in the long run.

import { table } from "../dom.js";
import { mapPanel } from "../explorer/map.js";
import { nowPanel } from "../explorer/now.js";
import { reading } from "../explorer/structure.js";

/** The outcome as a table. @type {import("./index.js").Content} */
export function numbers(session, signal) {
  const feed = session.feed("outcome", signal);
  /** @type {Record<string, string>} */
  const kinds = {
    survives: "Persists (1 is yes)",
    persistence: "Share of runs in which it lasts",
    state: "Long-run value",
    output: "Output",
    invasion_rate: "Growth when rare",
    invasion_error: "Standard error of that growth",
    least: "Least in a cycle",
    greatest: "Greatest in a cycle",
    held_by_recovery: "Grows back when rare (1 is yes)",
    held_by_immigration: "Kept by newcomers (1 is yes)",
    held_by_numbers: "Lasts only while common (1 is yes)",
    held_by_time: "There for now, but lost in the end (1 is yes)",
    held_by_neutral: "Neither gains nor loses when rare (1 is yes)",
    in_doubt: "Its fate cannot be told (1 is yes)",
    stability: "Stability (below 0 is stable)",
  };
  const labelled = (/** @type {string[]} */ [kind, key, value]) => {
    const { species, outputs } = session.scenario;
    const found = (
      kind === "output"
        ? outputs
        : [...species, ...species.map(({ variable, label }) => ({ key: variable, label })), ...outputs]
    ).find((one) => one.key === key);
    return [kinds[kind], key, found?.label ?? "", value];
  };
  return reading(session, "outcome", signal, () =>
    table("The outcome in numbers", {
      columns: ["Quantity", "Of", "Meaning", "Value"],
      rows: feed.job?.table(1000).rows.map(labelled),
    }),
  );
}

/** @type {import("./index.js").View} */
export const outcome = {
  name: "outcome",
  label: "What happens, and where they coexist",
  priority: 4,
  awaited: (front) => front === "sweep",
  panels: (session, signal) => [nowPanel(session, signal), mapPanel(session, signal, false)],
};
