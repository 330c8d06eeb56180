// The hypothesis itself: a forest of many species, one slider, and the hump along which it moves.

import { h } from "../../dom.js";
import { changed } from "../../engine.js";
import { control } from "../../explorer/controls.js";
import { liveLattice } from "../../explorer/lattice.js";
import { openingLink } from "../../explorer/runs.js";
import { Session } from "../../session.js";
import { HUMP } from "./hump-values.js";
import { hump } from "./hump.js";

/** Years a second: slow enough to watch a gap close. */
const PACE = 5;

/**
 * @param {string} firstLesson its link
 * @param {AbortSignal} signal
 */
export function hero(firstLesson, signal) {
  const session = new Session(`#${HUMP.forest}&view=run&until=0`, signal);
  const interval = /** @type {Parameter} */ (session.model.parameters.find(({ key }) => key === "interval"));
  const { length: founders } = session.scenario.species;
  const count = h("strong", {}, founders);
  // Each forest is first shown at the age at which the hump counts its species, so that the slider's effect is seen at once.
  const forest = liveLattice(session, signal, false, {
    pace: PACE,
    headStart: HUMP.years,
    ends: ["Strong", "Quick"],
    report: (alive) => (count.textContent = `${alive}`),
  });
  forest.append(h("p", { class: "census" }, count, ` of ${founders} species here`));
  // A larger forest would hold more species than the hump shows.
  const explore = changed(openingLink({ id: "forest", suitsAuto: true }), { side: session.keys.side });
  return h(
    "div",
    { class: "hero" },
    h("h1", {}, "Can a storm make room for more species?"),
    h("div", { class: "panel forest" }, forest),
    h("div", { class: "panel gradient" }, hump(session, interval, signal), control(session, interval, signal)),
    h(
      "div",
      { class: "pitch" },
      h(
        "p",
        {},
        "Strong trees push out weak ones, but weak ones are quicker to seed the gaps that storms open. ",
        "Move the slider: most species live together when storms are neither too frequent nor too rare.",
      ),
      h(
        "p",
        { class: "row" },
        h("a", { class: "button primary", href: firstLesson }, "Start the first lesson"),
        h("a", { class: "button", href: explore }, "Explore this model"),
      ),
    ),
    h(
      "p",
      { class: "hint method" },
      `The curve is the mean of ${HUMP.runs} simulated forests after ${HUMP.years} years. `,
      "We chose the model's values to show a hump, which most field studies do not find.",
    ),
  );
}
