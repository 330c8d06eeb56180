// Text that does not run yet, kept by the model that it was begun from.

import { h } from "../dom.js";
import { storage } from "../surroundings.js";

/** @typedef {import("../session.js").Session} Session */

/** For a page that is denied storage. @type {Map<string, string>} */
const drafts = new Map();

/** @param {Session} session */
const keyOf = ({ keys }) => `draft:${keys.source ?? keys.model}`;

/** Empty if there is none. @param {Session} session */
export const draftOf = (session) => drafts.get(keyOf(session)) ?? storage.get(keyOf(session)) ?? "";

/**
 * @param {Session} session
 * @param {string} text
 */
export function keepDraft(session, text) {
  drafts.set(keyOf(session), text);
  storage.set(keyOf(session), text);
}

/**
 * Says why the editor's text is not the model that runs, or with no reason that it is. The session fires `draft`.
 * @param {Session} session
 * @param {string} reason
 */
export function setHeldBack(session, reason) {
  if (session.heldBack === reason) return;
  session.heldBack = reason;
  session.dispatchEvent(new Event("draft"));
}

/**
 * Puts a warning at the top of a dialog that gives out the running model, if the editor holds another text.
 * @param {Session} session
 * @param {HTMLDialogElement} dialog
 */
export function warnOfDraft(session, dialog) {
  if (!session.heldBack) return;
  const warning = `${session.heldBack} What you get here is the last model that ran, without your latest edits.`;
  dialog.querySelector(".stack")?.prepend(h("p", { class: "warning", role: "alert" }, warning));
}
