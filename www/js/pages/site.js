// What every page shares.

import { h } from "../dom.js";
import { library } from "../engine.js";

export function siteHeader() {
  const pages = [
    ["#page=home:lessons", "Lessons"],
    ["#page=home:models", "Models"],
    ["#page=gallery", "Figures"],
    ["#page=ledger", "Claims"],
    ["#page=data", "Your data"],
    ["#page=glossary", "Glossary"],
  ];
  return h(
    "header",
    { class: "site" },
    h("a", { class: "brand", href: "#page=home" }, "windthrow"),
    h(
      "nav",
      { "aria-label": "Site" },
      pages.map(([href, name]) => h("a", { href }, name)),
    ),
  );
}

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
