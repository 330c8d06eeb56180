// The view `survey`: quadrats counted in replicate sites.

import { surveyPanels } from "../survey/panels.js";

/** @type {import("./index.js").View} */
export const survey = {
  name: "survey",
  label: "A field survey",
  priority: 2,
  panels: (session, signal) => surveyPanels(session, signal, false, null),
};
