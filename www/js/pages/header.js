// The links at the top of every page.

import { h } from "../dom.js";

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
