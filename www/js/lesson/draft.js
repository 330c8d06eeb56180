// The lesson that an instructor is writing. It lasts from one visit to the next, where the browser allows.

import { preferences } from "../surroundings.js";

const [KEY, REPLACED_KEY] = ["lesson-draft", "lesson-draft-replaced"];

export const draft = {
  text: preferences.get(KEY) ?? "",
  /** The text before it was last replaced as a whole. */
  replaced: preferences.get(REPLACED_KEY) ?? "",
  /** Its id when it was last tried as a student would. */
  tried: "",

  /**
   * @param {string} text
   * @returns {boolean} whether it will outlast the page
   */
  keep(text) {
    this.text = text;
    return preferences.set(KEY, text);
  },

  /** @param {string} text */
  replace(text) {
    if (text === this.text) return;
    preferences.set(REPLACED_KEY, (this.replaced = this.text));
    this.keep(text);
  },
};
