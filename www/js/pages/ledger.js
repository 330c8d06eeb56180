// Each claim of a paper, beside what we compute.

import { weigh } from "../compute/computation.js";
import { button, fill, h, table } from "../dom.js";
import { library, messageOf } from "../engine.js";
import { glossed } from "../glossary.js";
import { paperPicker } from "./paper-picker.js";

/** The mark and the meaning of each status, by its name. @type {Record<string, [string, string]>} */
const STATUSES = {
  reproduced: ["✓", "Every check holds, and no value was tuned."],
  "reproduced with calibrated values": [
    "≈",
    "Every check holds, but with values [[calibrated]] to the paper's results. That is not evidence for the paper.",
  ],
  "does not hold": ["✗", "The paper's own model contradicts it, under the paper's own conditions."],
  misprint: ["✎", "A slip in the paper, or in our copy of it. The entry gives the correction."],
  "our reconstruction differs": ["≠", "We had to supply rules or values, so the fault may be ours."],
  "cannot be told": ["?", "Our result is evidence neither for it nor against it."],
};

/** @param {Ruling} ruling */
const nameOf = ({ status, difference }) => difference ?? status;

/** @param {string} name */
const tagOf = (name) =>
  h("span", { class: "tag", "data-ruling": name }, h("span", { "aria-hidden": "true" }, `${STATUSES[name][0]} `), name);

/**
 * Says what the short names of species mean, where findings list survivors.
 * @param {Finding[]} findings
 */
function namesIn(findings) {
  const named = findings.flatMap(({ link, expected, computed, example }) => {
    const words = `${expected} ${computed}`.split(/[\s,+]+/);
    /** @type {Scenario} */
    const { species } = wasm_bindgen.describe(link);
    const listed = words.every((word) => word === "none" || species.some(({ key }) => key === word));
    // In an example, a species that is known by a number cannot be told from a value.
    const shown = listed ? words : example.split(/[\s,+.()]+/).filter((word) => /^\D/.test(word));
    return species.filter(({ key }) => shown.includes(key)).map(({ key, label }) => `${key}: ${label}`);
  });
  return named.length > 0 && h("p", { class: "hint" }, [...new Set(named)].join(" · "));
}

/**
 * @param {string} name
 * @param {[string, string]} headings of the labels, and of what is expected
 * @param {Finding[]} findings
 */
function findingsTable(name, [what, expectation], findings) {
  const row = (/** @type {Finding} */ { label, expected, computed, holds, readable, example, link }) => [
    [h("a", { href: link }, label), example && h("small", {}, example)],
    expected,
    [computed, !holds && h("strong", {}, readable ? "fails" : "not judged")],
  ];
  return findings.length > 0 && table(name, { columns: [what, expectation, "Computed"], rows: findings.map(row) });
}

/**
 * @param {Claim} claim
 * @param {Ruling} ruling
 */
function grounds({ text }, { findings, reason, note, asides }) {
  const [premises, checks] = [true, false].map((kind) => findings.filter(({ premise }) => premise === kind));
  return [
    findingsTable(`Premises: ${text}`, ["Our premise", "Expected"], premises),
    findingsTable(text, ["The claim", "Claimed"], checks),
    reason && h("p", {}, h("strong", {}, "Why: "), reason),
    (note || asides.length > 0) &&
      h(
        "div",
        { class: "aside" },
        note && h("p", {}, h("strong", {}, "Note: "), note),
        findingsTable(`Asides: ${text}`, ["Not part of the claim", "Expected"], asides),
      ),
    namesIn([...findings, ...asides]),
  ];
}

/**
 * @param {Claim} claim
 * @param {AbortSignal} signal
 * @param {(name: string) => void} count is told the status
 */
function entry(claim, signal, count) {
  const waiting = (/** @type {string} */ words) => h("span", { class: "tag" }, words);
  const [status, body] = [h("span", {}, waiting("waiting")), h("div", { class: "evidence" })];
  const offer = () => {
    fill(status, waiting("not run"));
    const run = button("Run it (some minutes)", () => {
      judge();
      body.querySelector("button")?.focus();
    });
    fill(body, run);
    return run;
  };
  const judge = async () => {
    const [stopper, bar] = [new AbortController(), h("progress", { "aria-label": "Computing" })];
    signal.addEventListener("abort", () => stopper.abort(), { signal: stopper.signal });
    fill(status, waiting("computing"));
    fill(body, h("p", { class: "row" }, bar, claim.slow && button("Stop", () => stopper.abort(), { class: "link" })));
    try {
      const index = library().ledger.indexOf(claim);
      /** @type {Ruling} */
      const ruling = await weigh(
        claim.links,
        stopper.signal,
        (evidence) => evidence.judge(index),
        (share) => (bar.value = share),
      );
      fill(status, tagOf(nameOf(ruling)));
      fill(body, grounds(claim, ruling));
      count(nameOf(ruling));
    } catch (thrown) {
      if (signal.aborted) return;
      if (stopper.signal.aborted) return offer().focus();
      fill(status, waiting("not computed"));
      fill(body, h("p", { class: "problem", role: "alert" }, messageOf(thrown)));
    }
  };
  if (claim.slow) offer();
  const element = h(
    "li",
    { class: "panel claim" },
    h("h2", {}, claim.text),
    h("p", { class: "row" }, status, h("span", { class: "source" }, claim.source)),
    body,
  );
  return { element, judge: claim.slow ? undefined : judge };
}

/** What each status means, and how many of the paper's claims have it so far. */
function tally() {
  const counts = new Map(Object.keys(STATUSES).map((name) => [name, h("span", { class: "count" }, "0")]));
  const rows = [...counts].map(([name, count]) =>
    h("div", {}, h("dt", {}, count, " ", tagOf(name)), h("dd", {}, glossed(STATUSES[name][1]))),
  );
  const count = (/** @type {string} */ name) => {
    const shown = counts.get(name);
    if (shown) shown.textContent = `${Number(shown.textContent) + 1}`;
  };
  return { element: h("dl", { class: "panel tally" }, rows), count };
}

/**
 * @param {AbortSignal} signal
 * @param {string} id the paper
 * @param {() => void} settled
 */
export function ledgerPage(signal, id, settled) {
  const [paper, picker] = paperPicker("ledger", id);
  const totals = tally();
  const entries = library()
    .ledger.filter((claim) => claim.paper === paper.id)
    .map((claim) => entry(claim, signal, totals.count));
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
      "Each claim is recomputed on your device, and judged on the paper's own grid and conditions. What we find beyond those is noted apart, and has no part in the status. The claims are in our words.",
    ),
    picker,
    h("p", { class: "source" }, paper.citation),
    totals.element,
    h(
      "ul",
      { class: "stack" },
      entries.map(({ element }) => element),
    ),
  );
}
