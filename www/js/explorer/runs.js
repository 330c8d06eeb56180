// The choice between a sweep that runs where the outcome is in doubt, and one that runs everything.

import { button, h } from "../dom.js";

/**
 * The link with which the page opens a model.
 * @param {{id: string, suitsAuto?: boolean}} model
 */
export const openingLink = ({ id, suitsAuto }) => `#model=${id}&view=sweep${suitsAuto ? "&replicates=auto" : ""}`;

/**
 * A button that turns from either to the other, for a sweep that repeats random runs.
 * @param {import("../session.js").Session} session
 * @param {AbortSignal} signal
 * @param {boolean} both whether to offer fewer runs too
 */
export function runsOffer(session, signal, both) {
  const isAuto = () => session.keys.replicates === "auto";
  const turn = button("", () => session.change({ replicates: isAuto() ? "" : "auto" }), { class: "link" });
  const element = h("p", { class: "offer" }, turn);
  session.watch(signal, () => {
    turn.textContent = isAuto() ? "Run everything (slower)" : "Run only where in doubt (quicker)";
    // Someone who has just asked for everything keeps the button, and so the focus.
    both ||= isAuto();
    element.hidden = !both || !session.scenario.sweepHasReplicates;
  });
  return element;
}
