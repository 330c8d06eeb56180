// The views that a link can ask for. Each is one file here, and the rest of the page reads this list.

import { invasions } from "./invasions.js";
import { mechanisms } from "./mechanisms.js";
import { outcome } from "./outcome.js";
import { phase } from "./phase.js";
import { run } from "./run.js";
import { survey } from "./survey.js";
import { sweep } from "./sweep.js";

/** @typedef {import("../session.js").Session} Session */
/** @typedef {(session: Session, signal: AbortSignal) => Child} Content */

/**
 * @typedef {object} View
 * @property {string} name its word in a link
 * @property {string} label what the Embed dialog calls it
 * @property {number} priority higher ones are computed first, as the cheap and telling results should be
 * @property {(session: Session, signal: AbortSignal, both: boolean) => Child} panels what an embed or a lesson shows;
 *   `both` asks for the running model too
 * @property {boolean} [oneRun] whether it makes one run unless the link asks for more
 * @property {(front: string) => boolean} [awaited] whether the page waits for it behind another view, however slow it is
 * @property {{name: string, content: Content, always?: boolean}} [tab] the explorer's tab for it; one that is not
 *   `always` there is hidden for a model that lacks the view
 */

/** In the order of the Embed dialog and of the tabs. */
export const VIEWS = [outcome, run, sweep, mechanisms, invasions, phase, survey];

/** @param {string} name */
export const viewNamed = (name) => /** @type {View} */ (VIEWS.find((view) => view.name === name));
