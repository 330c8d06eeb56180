// Builds the first explorer in several tasks. Its code is compiled as it runs, and in one task would hold up the page.

import { pause } from "../pause.js";

/** @typedef {import("../session.js").Session} Session */

let hasRunBefore = false;

/**
 * @param {Session} session
 * @param {(() => unknown)[]} stages
 */
async function oneByOne(session, stages) {
  session.isBeingBuilt = true;
  for (const stage of stages) {
    await pause();
    if (session.signal.aborted) return;
    stage();
  }
  session.isBeingBuilt = false;
  session.dispatchEvent(new Event("progress"));
}

/**
 * Takes the stages one by one the first time, and gives a promise of the last. After that they are quick, and it takes
 * them at once.
 * @param {Session} session
 * @param {(() => unknown)[]} stages
 */
export function buildInStages(session, stages) {
  if (hasRunBefore) return void stages.forEach((stage) => stage());
  hasRunBefore = true;
  return oneByOne(session, stages);
}
