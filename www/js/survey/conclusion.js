// What a survey found, and on request the truth and how often its design would find it.

import { button, fill, h } from "../dom.js";
import { refusals } from "../explorer/controls.js";
import { warningsOf } from "../explorer/warnings.js";
import { watchSurvey } from "./result.js";

/** Enough to tell a share to about 5%, which is all that the verdict gives. */
const REPEATS = 200;

/**
 * @param {import("../session.js").Session} session
 * @param {AbortSignal} signal
 * @param {boolean} offersTruth
 */
export function conclusion(session, signal, offersTruth) {
  const feed = session.feed("survey", signal);
  const [text, [problem, attempt]] = [h("p", { role: "status" }), refusals()];
  watchSurvey(feed, signal, (survey) => {
    text.classList.toggle("stale", !survey);
    if (survey || !text.firstChild) fill(text, survey?.verdict ?? "The sites are growing…");
  });
  const isShown = () => session.keys.figure === "truth";
  const toggle = () => {
    // Repeated surveys test the shape along one gradient.
    const repeats = session.scenario.axes.length === 1 ? REPEATS : "";
    attempt(() => session.change({ figure: isShown() ? "" : "truth", "survey-repeats": isShown() ? "" : repeats }));
  };
  const truth = button("", toggle);
  session.watch(signal, () => fill(truth, isShown() ? "Hide the truth" : "Show the truth"));
  const about = h("span", { class: "hint" }, "Counts whole sites, and tries this design many times.");
  return h(
    "div",
    { class: "verdict" },
    text,
    offersTruth && h("p", { class: "row" }, truth, about),
    problem,
    warningsOf(feed, signal),
  );
}
