// The view `sweep`: a curve or a map.

import { mapPanel } from "../explorer/map.js";
import { nowPanel } from "../explorer/now.js";

/** @type {import("./index.js").View} */
export const sweep = {
  name: "sweep",
  label: "Where they coexist",
  priority: 2,
  panels: (session, signal, both) => [both && nowPanel(session, signal), mapPanel(session, signal, false)],
};
