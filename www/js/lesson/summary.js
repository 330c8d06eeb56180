// A student's answer in words, for the hand-in and for the class's table.

import { withChanges } from "./plan.js";

/** @param {Scenario} scenario */
function designOf({ axes, keys }) {
  const treatments = axes.map(({ name, from, to, count }) =>
    count === 1 ? `${name} ${from}` : `${count} levels of ${name}, from ${from} to ${to}`,
  );
  const byHand = keys["quadrat-at"]?.split(",").filter(Boolean).length ?? 0;
  return [
    ...treatments,
    `sites per treatment: ${keys.replicates}`,
    `quadrats per site: up to ${keys["quadrat-count"]}, of side ${keys["quadrat-side"]}`,
    `placed by hand: ${byHand}`,
    `time: ${keys.until}`,
  ].join("; ");
}

/**
 * Empty if the student has given none.
 * @param {Step} step
 * @param {Answer} answer
 */
export function wordsOf({ kind, choices, links }, { choice = -1, number, text = "", values, tries }) {
  if (kind === "choice") return choices[choice]?.label ?? "";
  if (kind === "number") return `${number ?? ""}`;
  if (kind === "notebook") return values ? designOf(wasm_bindgen.describe(withChanges(links[0], values))) : "";
  if (kind !== "challenge") return text.trim();
  if (!tries || !values) return "";
  /** @type {Model} */
  const { parameters } = wasm_bindgen.model(links[0]);
  const set = parameters.filter(({ key }) => key in values).map(({ key, label }) => `${label}: ${values[key]}`);
  return set.join("; ") || "Nothing";
}

/** How much help an answer had. @param {Answer} answer */
export const howOf = ({ tries, wasShown }) =>
  [tries && (tries === 1 ? "1 check" : `${tries} checks`), wasShown && "with an answer shown"]
    .filter(Boolean)
    .join(", ");
