// The page of a field survey, and the way to it from the explorer.

import { embedDialog } from "../dialogs/embed.js";
import { citeDialog, shareDialog } from "../dialogs/share.js";
import { button, h } from "../dom.js";
import { changed } from "../engine.js";
import { openLink } from "../explorer/embedded.js";
import { conclusion } from "./conclusion.js";
import { surveyPanels } from "./panels.js";

/** A first design, which grows in a few seconds. */
const FIRST = { treatments: 5, replicates: 3, mostYears: 500 };
const SURVEY_KEYS = ["quadrat-side", "quadrat-count", "quadrat-at", "quadrat-fill", "survey-index", "survey-repeats"];

const cleared = (/** @type {string[]} */ keys) => Object.fromEntries(keys.map((key) => [key, ""]));

/**
 * The changes that make a survey of a lattice, along the first axis of its sweep.
 * @param {Scenario} scenario
 * @returns {Changes}
 */
export function firstDesign({ axes: [{ name, from, to, log }], keys }) {
  return {
    ...cleared(["family", "compare", "transect", "figure", "show", "pin-at", "burn-in"]),
    view: "survey",
    sweep: [name, from, to, FIRST.treatments, ...(log ? ["log"] : [])].join(":"),
    replicates: FIRST.replicates,
    until: Math.min(FIRST.mostYears, +keys.until),
  };
}

/**
 * @param {import("../session.js").Session} session
 * @param {AbortSignal} signal
 */
export function surveyPage(session, signal) {
  const { embed = "full" } = session.keys;
  const [isFull, canChange] = [embed.startsWith("full"), !embed.startsWith("figure")];
  const explore = h("a", { class: "button" }, "Explore this model");
  const design = [...SURVEY_KEYS, "view", "sweep", "replicates", "until", "figure"];
  session.watch(signal, () => (explore.href = changed(session.scenario.link, cleared(design))));
  const actions = [
    button("Share", () => shareDialog(session.scenario.link), { class: "primary" }),
    button("Embed", () => embedDialog(session)),
    button("Cite", () => citeDialog(session)),
    explore,
  ];
  const about =
    "Choose treatments and grow a few sites of each. Count what lives in some quadrats, and see what your data show.";
  return h(
    "main",
    { class: isFull ? "survey-page" : "embedded" },
    h(
      "div",
      { class: "row spread" },
      h("h1", {}, `Field survey: ${session.model.title}`),
      isFull ? h("div", { class: "row actions" }, actions) : openLink(session, signal),
    ),
    isFull && h("p", {}, about),
    surveyPanels(session, signal, canChange, canChange && conclusion(session, signal, true)),
  );
}
