// The lessons that an instructor is writing. Each has a key of its own in the browser, so none overwrites another.

import { preferences, storage } from "../surroundings.js";

/** @typedef {{key: string, text: string, at: number}} Draft */

const PREFIX = "lesson-draft:";
/** What this tab has open, which may be an example that is not worth keeping. */
const TAB_KEY = "lesson-draft-open";
/** Earlier releases kept one draft, and the one before it. */
const OLD_KEYS = ["lesson-draft-replaced", "lesson-draft"];

/** Drafts that the browser could not keep. @type {Map<string, Draft>} */
const unkept = new Map();

const freshKey = () => PREFIX + crypto.getRandomValues(new Uint32Array(2)).join("-");

/**
 * @param {string | null} json
 * @returns {Draft | undefined}
 */
function parsed(json) {
  try {
    const kept = JSON.parse(json ?? "");
    return typeof kept.text === "string" ? kept : undefined;
  } catch {
    return undefined;
  }
}

/** Says whether it will outlast the page. @param {Draft} one */
function store(one) {
  const isKept = preferences.set(one.key, JSON.stringify(one));
  if (isKept) unkept.delete(one.key);
  else unkept.set(one.key, one);
  return isKept;
}

/** Newest first. */
function allDrafts() {
  const kept = preferences.keysFrom(PREFIX).flatMap((key) => (!unkept.has(key) && parsed(preferences.get(key))) || []);
  return [...unkept.values(), ...kept].sort((a, b) => b.at - a.at);
}

function migrate() {
  OLD_KEYS.forEach((key, i) => {
    const text = preferences.get(key);
    if (!text || store({ key: freshKey(), text, at: Date.now() + i })) preferences.remove(key);
  });
}

/** @type {Draft | undefined} */
let present;

function current() {
  if (!present) migrate();
  return (present ??= parsed(storage.get(TAB_KEY)) ?? allDrafts()[0] ?? { key: freshKey(), text: "", at: 0 });
}

export const draft = {
  /** Its id when it was last tried as a student would. */
  tried: "",

  get text() {
    return current().text;
  },

  /** Every draft but the open one, newest first. */
  get others() {
    const { text } = current();
    return allDrafts().filter((one) => one.text !== text);
  },

  /**
   * @param {string} text
   * @returns {boolean} whether it will outlast the page
   */
  keep(text) {
    const before = current();
    // If another tab has changed this draft, both versions are kept.
    const isShared = (parsed(preferences.get(before.key)) ?? before).at !== before.at && !unkept.has(before.key);
    this.open({ key: isShared ? freshKey() : before.key, text, at: Math.max(Date.now(), before.at + 1) });
    return store(current());
  },

  /** @param {Draft} one */
  open(one) {
    current();
    storage.set(TAB_KEY, JSON.stringify((present = one)));
  },

  /** Opens a text as a new draft, which is kept once it is changed. @param {string} text */
  begin(text) {
    this.open({ key: freshKey(), text, at: 0 });
  },

  /** @param {Draft} one */
  remove({ key }) {
    unkept.delete(key);
    preferences.remove(key);
  },
};
