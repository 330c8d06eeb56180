// Keeps a model that was edited in a frame. When its host reloads, a frame starts again from its `src`.

import { framed, storage } from "../surroundings.js";

/** The link that the frame was given. */
let given = "";

const sourceOf = (/** @type {string} */ link) => link.match(/[#&?]source=([\w-]+)/)?.[1];

/**
 * Notes the link that the frame was given, and says what was last made of it in this tab, if its model was edited.
 * @param {string} link
 */
export function editsOf(link) {
  if (!framed) return undefined;
  // After Back, the frame's address is already the edited one.
  given = history.state?.given ?? link;
  try {
    history.replaceState({ given }, "");
  } catch {
    // Then Back gives the edited address, and only a later reload of the host misses what follows.
  }
  const edited = storage.get(`edited:${given}`);
  return edited ? { given, edited } : undefined;
}

/** @param {string} link the scenario as the user has just changed it */
export function keepEdits(link) {
  if (!given) return;
  const isEdited = sourceOf(link) && sourceOf(link) !== sourceOf(given);
  storage.set(`edited:${given}`, isEdited ? link : "");
}

/** A sandbox denies a frame storage, and so does a browser that blocks third-party cookies. */
export const mayLoseEdits = () => framed && !storage.set("trial", "");

export const forgetEdits = () => keepEdits("");

/** A host that loads links by itself decides what shows. */
export const stopKeepingEdits = () => void (given = "");
