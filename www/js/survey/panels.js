// The parts of a survey, in the order in which it is done.

import { h } from "../dom.js";
import { progressOf } from "../progress.js";
import { designPanel } from "./design.js";
import { notebookPanel } from "./notebook.js";
import { SitePanel } from "./site.js";

/**
 * @param {import("../session.js").Session} session
 * @param {AbortSignal} signal
 * @param {boolean} canChange whether the design and the quadrats are the user's to set
 * @param {Child} conclusion what stands under the graph
 */
export function surveyPanels(session, signal, canChange, conclusion) {
  const [site, notebook] = [
    new SitePanel(session, signal, canChange).element,
    notebookPanel(session, signal, canChange),
  ];
  notebook.querySelector(".plot")?.after(h("div", {}, conclusion));
  return h(
    "div",
    { class: "survey" },
    canChange && designPanel(session, signal),
    progressOf(session.feed("survey", signal), "the sites", signal),
    // Once the data are in, their graph matters more than the sites.
    canChange ? [site, notebook] : [notebook, site],
  );
}
