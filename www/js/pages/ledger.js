// Each claim of a paper, beside what we compute.

import { weigh } from "../compute/computation.js";
import { button, fill, h, table } from "../dom.js";
import { library, messageOf } from "../engine.js";
import { glossed } from "../glossary.js";
import { paperPicker } from "./site.js";

/**
 * Says what the short names of species mean, where findings list survivors.
 * @param {Finding[]} findings
 */
function namesIn(findings) {
  const named = findings.flatMap(({ link, expected, computed }) => {
    const words = `${expected} ${computed}`.split(/[\s,+]+/);
    /** @type {Scenario} */
    const { species } = wasm_bindgen.describe(link);
    const listed = words.every((word) => word === "none" || species.some(({ key }) => key === word));
    return listed ? species.filter(({ key }) => words.includes(key)).map(({ key, label }) => `${key}: ${label}`) : [];
  });
  return named.length > 0 && h("p", { class: "hint" }, [...new Set(named)].join(" · "));
}

/**
 * @param {Claim} claim
 * @param {AbortSignal} signal
 */
function entry(claim, signal) {
  const [status, body] = [h("span", { class: "tag" }, claim.slow ? "not run" : "waiting"), h("div")];
  const judge = async () => {
    fill(status, "computing");
    fill(body, h("progress", { "aria-label": "Computing" }));
    try {
      /** @type {{status: string, reason: string, findings: Finding[]}} */
      const ruling = await weigh(claim.links, signal, (evidence) => evidence.judge(library().ledger.indexOf(claim)));
      const mark = ruling.status === "differs" ? "✗" : ruling.status === "reproduced" ? "✓" : "≈";
      fill(status, `${mark} ${ruling.status}`).dataset.status = ruling.status;
      const row = (/** @type {Finding} */ { label, expected, computed, link }) => [
        label,
        expected,
        computed,
        h("a", { href: link, "aria-label": `See ${label}` }, "See"),
      ];
      fill(
        body,
        table(claim.text, { columns: ["What", "Claimed", "Computed", "Link"], rows: ruling.findings.map(row) }),
        namesIn(ruling.findings),
        ruling.reason && h("p", {}, ruling.reason),
      );
    } catch (thrown) {
      fill(body, h("p", { class: "problem", role: "alert" }, messageOf(thrown)));
    }
  };
  if (claim.slow) fill(body, button("Run it (some minutes)", judge));
  const element = h(
    "li",
    { class: "panel claim" },
    h("h2", {}, claim.text),
    h("p", { class: "row" }, status, h("span", { class: "source" }, claim.source)),
    body,
  );
  return { element, judge: claim.slow ? undefined : judge };
}

/**
 * @param {AbortSignal} signal
 * @param {string} id the paper
 * @param {() => void} settled
 */
export function ledgerPage(signal, id, settled) {
  const [paper, picker] = paperPicker("ledger", id);
  const entries = library()
    .ledger.filter((claim) => claim.paper === paper.id)
    .map((claim) => entry(claim, signal));
  entries
    .reduce((earlier, { judge }) => earlier.then(() => (signal.aborted ? undefined : judge?.())), Promise.resolve())
    .then(settled);
  return h(
    "main",
    { class: "page narrow" },
    h("h1", {}, "The ledger of claims"),
    h(
      "p",
      {},
      glossed(
        "Each claim is recomputed on your device, and its status follows from the numbers. Where a paper does not give its values, ours are [[calibrated]] to its results. A match with calibrated values is not evidence for the paper.",
      ),
    ),
    picker,
    h("p", { class: "source" }, paper.citation),
    h(
      "ul",
      { class: "stack" },
      entries.map(({ element }) => element),
    ),
  );
}
