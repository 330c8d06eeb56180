// A text field that wraps long lines, numbers them and marks a place.
//
// The field is a plain textarea, so that screen readers and phones treat it as any other. Behind it lies an unseen copy
// of the text that wraps alike, and that carries the numbers and the mark.

import { fill, h, newId } from "../dom.js";

/** Lines past this many share one number, so that a huge paste cannot hold up the page. */
const MOST_LINES = 5000;

/** @typedef {{line: number, column: number}} Place counted from 1, in whole characters */

/**
 * A line's text before a place, the name or the one character at it, and the rest.
 * @param {string} line
 * @param {number} column
 */
export function around(line, column) {
  const letters = [...line];
  const rest = letters.slice(column - 1).join("");
  const [word] = rest.match(/^[\p{L}\p{N}_]+|^[^]?/u) ?? [""];
  return [letters.slice(0, column - 1).join(""), word, rest.slice(word.length)];
}

export class Listing {
  area = h("textarea", {
    id: newId(),
    spellcheck: "false",
    autocapitalize: "off",
    autocorrect: "off",
    autocomplete: "off",
  });
  #copy = h("div", { class: "lines", "aria-hidden": "true" });
  #page = h("div", { class: "leaf" }, this.#copy, this.area);
  element = h("div", { class: "listing code" }, this.#page);

  constructor() {
    this.area.addEventListener("input", () => this.#mirror());
    this.area.addEventListener("paste", () => {
      const line = this.text.slice(0, this.area.selectionStart).split("\n").length;
      // The browser follows the caret to the end of what was pasted.
      requestAnimationFrame(() => this.#row(line)?.scrollIntoView({ block: "nearest" }));
    });
    // The field grows only after a key has been handled, so it may have scrolled inside itself.
    this.area.addEventListener("scroll", () => this.area.scrollTo(0, 0));
  }

  get text() {
    return this.area.value;
  }

  set text(text) {
    this.area.value = text;
    this.#mirror();
  }

  #mirror() {
    const lines = this.text.split("\n");
    if (lines.length > MOST_LINES) lines.push(lines.splice(MOST_LINES).join("\n"));
    const rows = [...this.#copy.children];
    for (const row of rows.slice(lines.length)) row.remove();
    lines.forEach((line, i) => {
      const row = rows[i] ?? this.#copy.appendChild(h("div"));
      if (row.textContent !== line) row.textContent = line;
    });
  }

  /** @param {Place | null | undefined} place none to mark nothing */
  mark(place) {
    for (const row of this.#copy.querySelectorAll(".faulty")) fill(row, row.textContent).className = "";
    const row = place && this.#copy.children[place.line - 1];
    if (!place || !row) return;
    const [before, word, after] = around(row.textContent ?? "", place.column);
    fill(row, before, h("mark", {}, word), after).className = "faulty";
  }

  /** What became of each line of a program; none for a text of our own. @param {Translation["fates"]} fates */
  markFates(fates) {
    [...this.#copy.children].forEach((row, i) => row.setAttribute("data-fate", fates[i]?.fate ?? ""));
  }

  /**
   * Selects what is at a place, and brings it into sight.
   * @param {Place} place
   */
  select({ line, column }) {
    const [before, word] = around(this.text.split("\n")[line - 1] ?? "", column);
    const start = this.#startOf(line) + before.length;
    this.area.focus({ preventScroll: true });
    this.area.setSelectionRange(start, start + word.length);
    this.#copy.children[line - 1]?.scrollIntoView({ block: "nearest" });
  }

  /**
   * Replaces the text, shows where the difference starts, and puts the caret at its end.
   * @param {string} text
   */
  change(text) {
    const old = this.text;
    let [head, tail] = [0, 0];
    while (head < text.length && text[head] === old[head]) head++;
    while (head + tail < Math.min(text.length, old.length) && text.at(-1 - tail) === old.at(-1 - tail)) tail++;
    this.text = text;
    this.area.setSelectionRange(text.length - tail, text.length - tail);
    const row = this.#row(text.slice(0, head).split("\n").length);
    const top = (row?.offsetTop ?? 0) - this.element.scrollTop;
    if (top < 0 || top + (row?.offsetHeight ?? 0) > this.element.clientHeight)
      this.element.scrollTop += top - this.element.clientHeight / 3;
  }

  /**
   * Scrolls a line to the top, with the caret at its start. The field must be on the page.
   * @param {number} line
   */
  openAt(line) {
    const top = line > 1 ? (this.#row(line)?.offsetTop ?? 0) : 0;
    this.#page.style.minHeight = `calc(100% + ${top}px)`;
    this.area.setSelectionRange(this.#startOf(line), this.#startOf(line));
    this.element.scrollTop = top;
  }

  /** @param {number} line */
  #row(line) {
    return /** @type {HTMLElement | undefined} */ (this.#copy.children[line - 1]);
  }

  /** @param {number} line */
  #startOf(line) {
    return this.text.split("\n", line - 1).reduce((sum, { length }) => sum + length + 1, 0);
  }
}
