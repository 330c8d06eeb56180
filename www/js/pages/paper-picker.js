// The choice among the papers.

import { h } from "../dom.js";
import { library } from "../engine.js";

/**
 * The paper that a page is about, and links to the same page for the others.
 * @param {string} page
 * @param {string} id
 * @returns {[Paper, HTMLElement]}
 */
export function paperPicker(page, id) {
  const { papers } = library();
  const paper = papers.find((one) => one.id === id) ?? papers[0];
  const links = papers.map((one) =>
    h("a", { href: `#page=${page}:${one.id}`, "aria-current": one === paper && "page" }, one.short),
  );
  return [paper, h("nav", { class: "pills", "aria-label": "Papers" }, links)];
}
