// A list of goals or choices, each with how it came out.

import { h } from "../dom.js";

/** @param {Finding | undefined} finding */
function badge(finding) {
  if (!finding) return h("span", { "aria-hidden": "true" }, "–");
  const [sign, words] = !finding.readable ? ["?", "Cannot be told"] : finding.holds ? ["✓", "Met"] : ["✗", "Not met"];
  return h("span", { role: "img", "aria-label": words, title: words, "data-met": `${finding.holds}` }, sign);
}

/** How far a goal in numbers has got. @param {Finding} finding */
const reached = ({ readable, bounded, computed }) => (readable && bounded ? `Now ${computed}` : "");

/**
 * @param {Test[]} tests
 * @param {Finding[]} findings none for those that have not been checked
 * @param {(finding: Finding, position: number) => string} detail
 */
export const checklist = (tests, findings, detail = reached) =>
  h(
    "ul",
    { class: "goals" },
    tests.map(({ label }, i) => {
      const more = findings[i] && detail(findings[i], i);
      return h("li", {}, badge(findings[i]), h("span", {}, label, more && h("span", { class: "hint" }, ` ${more}`)));
    }),
  );
