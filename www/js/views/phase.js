// The view `phase`: isoclines, equilibria and matrices.

import { figureGrid, figurePanel, reading } from "../explorer/structure.js";

/** @type {import("./index.js").View} */
export const phase = {
  name: "phase",
  label: "Structure",
  priority: 3,
  panels: (session, signal) => figurePanel(session, "phase", signal),
  tab: {
    name: "Structure",
    content: (session, signal) => [reading(session, "phase", signal), figureGrid(session, "phase", signal)],
  },
};
