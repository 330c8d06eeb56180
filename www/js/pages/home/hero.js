// The hypothesis itself: a forest of many species, one slider, and the hump along which it moves.

import { h } from "../../dom.js";
import { control } from "../../explorer/controls.js";
import { liveLattice } from "../../explorer/lattice.js";
import { openingLink } from "../../explorer/runs.js";
import { glossed } from "../../glossary.js";
import { Session } from "../../session.js";
import { HUMP } from "./hump-values.js";
import { hump } from "./hump.js";

/** Years a second: slow enough to watch a gap close. */
const PACE = 5;
/** The default forest loses no species, so it needs only enough years to have grown a canopy. */
const FIRST_AGE = 60;

/**
 * @param {string} firstLesson its link
 * @param {AbortSignal} signal
 */
export function hero(firstLesson, signal) {
  const session = new Session(`#${HUMP.forest}&view=run&until=0`, signal);
  const disturbance = /** @type {Parameter} */ (session.model.parameters.find(({ key }) => key === "disturbance"));
  const { length: founders } = session.scenario.species;
  const count = h("strong", {}, founders);
  // A changed forest is first shown at the age at which the hump counts its species, so the slider's effect is seen at once.
  const headStart = () => (+session.keys.disturbance === disturbance.default ? FIRST_AGE : HUMP.years);
  const forest = liveLattice(session, signal, false, {
    pace: PACE,
    headStart,
    report: (alive) => (count.textContent = `${alive}`),
  });
  forest.querySelector(".key")?.before(h("p", { class: "census" }, count, ` of ${founders} species here`));
  return h(
    "div",
    { class: "hero" },
    h("h1", {}, "Can a storm make room for more species?"),
    h("div", { class: "panel forest" }, forest),
    h("div", { class: "panel gradient" }, hump(session, disturbance, signal), control(session, disturbance, signal)),
    h(
      "div",
      { class: "pitch" },
      h(
        "p",
        {},
        glossed(
          "The [[intermediate disturbance hypothesis]] (Grime 1973; Connell 1978) says that the most species live together where disturbance is neither rare nor frequent. Here [[pioneer]] trees reach the gaps that storms open, and [[climax]] trees slowly replace them. Move the slider to test it.",
        ),
      ),
      h(
        "p",
        { class: "row" },
        h("a", { class: "button primary", href: firstLesson }, "Start the first lesson"),
        h("a", { class: "button", href: openingLink({ id: session.model.id }) }, "Explore this model"),
      ),
    ),
    h(
      "p",
      { class: "hint method" },
      `Each dot is the mean of ${HUMP.runs} simulated forests after ${HUMP.years.toLocaleString("en")} years. `,
      "We chose the model's values to give a hump. Most field studies do not find one.",
    ),
  );
}
