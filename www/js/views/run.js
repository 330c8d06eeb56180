// The view `run`: the course of time.

import { nowPanel } from "../explorer/now.js";

/** @type {import("./index.js").View} */
export const run = {
  name: "run",
  label: "What happens",
  priority: 5,
  oneRun: true,
  awaited: () => true,
  panels: (session, signal) => nowPanel(session, signal),
};
