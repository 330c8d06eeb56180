// Undo and redo for a model's text. The browser's own forgets at a button's edit, and with the field at a change of tab.

/** Keys that come closer than this many milliseconds are undone together. */
const TYPING_GAP = 1000;
const MOST_STEPS = 300;
const MOST_HISTORIES = 20;

/**
 * @typedef {object} Step
 * @property {string} text
 * @property {string} [otherLink] if the step brought in another model: the scenario on the far side of that change
 */

export class History {
  /** Newest first. @type {History[]} */
  static #all = [];
  /** @type {Step[]} */
  #steps;
  #at = 0;
  #last = { kind: "", time: 0 };

  /**
   * The history that led to a text, or else a new one.
   * @param {string} text
   */
  static of(text) {
    const placeIn = (/** @type {History} */ history) =>
      history.present.text === text ? history.#at : history.#steps.findLastIndex((step) => step.text === text);
    const found = History.#all.find((history) => placeIn(history) >= 0) ?? new History(text);
    found.#at = placeIn(found);
    History.#all = [found, ...History.#all.filter((other) => other !== found)].slice(0, MOST_HISTORIES);
    return found;
  }

  /** @param {string} text */
  constructor(text) {
    this.#steps = [{ text }];
  }

  get present() {
    return this.#steps[this.#at];
  }

  /**
   * @param {string} text
   * @param {string} kind of input; a run of single letters typed, or of single letters deleted, is one step
   */
  record(text, kind = "") {
    if (text === this.present.text) return;
    const isKey = /^(insert(Composition)?Text|deleteContent)/.test(kind);
    const goesOn = isKey && kind === this.#last.kind && performance.now() - this.#last.time < TYPING_GAP;
    this.#steps = [...this.#steps.slice(0, goesOn ? this.#at : this.#at + 1), { text }].slice(-MOST_STEPS);
    this.#at = this.#steps.length - 1;
    this.#last = { kind, time: performance.now() };
  }

  /**
   * @param {string} text
   * @param {string} link the scenario that it replaces
   */
  recordNewModel(text, link) {
    if (text === this.present.text) return;
    this.record(text);
    this.present.otherLink = link;
  }

  /** @param {-1 | 1} way */
  canGo(way) {
    return this.#at + way in this.#steps;
  }

  /**
   * @param {-1 | 1} way back to undo, or on to redo
   * @param {string} link the present scenario
   * @returns {string | undefined} the scenario to return to, if the move crosses a change of model
   */
  go(way, link) {
    const crossed = this.#steps[Math.max(this.#at, this.#at + way)];
    const { otherLink } = crossed;
    if (otherLink) crossed.otherLink = link;
    this.#at += way;
    this.#last.kind = "";
    return otherLink;
  }
}

/**
 * The way that a key press asks to go: back, on, or neither.
 * @param {KeyboardEvent} event
 * @returns {-1 | 0 | 1}
 */
export function wayOf({ ctrlKey, metaKey, altKey, shiftKey, key, code }) {
  if (!(ctrlKey || metaKey) || altKey) return 0;
  // On a keyboard of another alphabet, the shortcut is at the Latin letter's place.
  const letter = (/^\p{ASCII}/u.test(key) ? key : code.replace("Key", "")).toLowerCase();
  if (letter === "z") return shiftKey ? 1 : -1;
  return letter === "y" && ctrlKey ? 1 : 0;
}
