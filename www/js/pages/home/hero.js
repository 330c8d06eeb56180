// The hypothesis itself: a forest of many species, one slider, and the hump along which it moves.

import { h } from "../../dom.js";
import { control } from "../../explorer/controls.js";
import { liveLattice } from "../../explorer/lattice.js";
import { openingLink } from "../../explorer/runs.js";
import { glossed } from "../../glossary.js";
import { Session } from "../../session.js";
import { framed } from "../../surroundings.js";
import { HUMP } from "./hump-values.js";
import { hump } from "./hump.js";
import { PITCH, heroLayout } from "./layout.js";

/** Years a second: slow enough to watch a gap close. */
const PACE = 5;
/** The default forest loses no species, so it needs only enough years to have grown a canopy. */
const FIRST_AGE = 60;

/**
 * @param {string} firstLesson its link
 * @param {AbortSignal} signal
 * @param {() => void} shown is called with each picture of the forest
 */
export function hero(firstLesson, signal, shown) {
  const session = new Session(`#${HUMP.forest}&view=run&until=0`, signal, false);
  const disturbance = /** @type {Parameter} */ (session.model.parameters.find(({ key }) => key === "disturbance"));
  const { length: founders } = session.scenario.species;
  const count = h("strong", {}, founders);
  // A changed forest is first shown at the age at which the hump counts its species, so the slider's effect is seen at once.
  const headStart = () => (+session.keys.disturbance === disturbance.default ? FIRST_AGE : HUMP.years);
  const forest = liveLattice(session, signal, false, {
    pace: PACE,
    headStart,
    isEager: !framed,
    report(alive) {
      count.textContent = `${alive}`;
      shown();
    },
  });
  forest.querySelector(".key")?.before(h("p", { class: "census" }, count, ` of ${founders} species here`));
  return heroLayout({
    forest,
    gradient: [hump(session, disturbance, signal), control(session, disturbance, signal)],
    pitch: glossed(PITCH),
    actions: [
      h("a", { class: "button primary", href: firstLesson }, "Start the first lesson"),
      h("a", { class: "button", href: openingLink({ id: session.model.id }) }, "Explore this model"),
    ],
  });
}
