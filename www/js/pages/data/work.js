// The user's tables and choices. They outlast the page, and pasted ones outlast a reload wherever storage allows.

import { storage } from "../../surroundings.js";

const [PASTED, CHOSEN] = ["data:tables", "data:choices"];

/** @returns {Choices} */
export const noChoices = () => ({
  layout: "column",
  x: "",
  y: "",
  index: "richness",
  first: "",
  last: "",
  species: "",
  abundance: "",
  plot: "",
  within: "",
  group: "",
  scale: "numbers",
  order: [],
  ordered: false,
  missing: "",
  stepwise: [],
});

/** @param {string} key */
function stored(key) {
  try {
    return JSON.parse(storage.get(key) ?? "");
  } catch {
    return null;
  }
}

/** @type {{sources: (TableSource | null)[], choices: Choices} | undefined} */
let current;

/** The sources are the main table and that of plots. */
export function work() {
  if (!current) {
    const pasted = stored(PASTED);
    const sources = [0, 1].map((which) => (typeof pasted?.[which]?.content === "string" ? pasted[which] : null));
    current = { sources, choices: { ...noChoices(), ...(sources[0] && stored(CHOSEN)) } };
  }
  return current;
}

/** Says whether the pasted tables will be there after a reload. */
export function keepSources() {
  const text = JSON.stringify(work().sources.map((source) => (typeof source?.content === "string" ? source : null)));
  // If the new text does not fit, an older table must not come back in its place.
  storage.set(PASTED, "");
  storage.set(PASTED, text);
  return storage.get(PASTED) === text;
}

export const keepChoices = () => storage.set(CHOSEN, JSON.stringify(work().choices));

/** @param {Choices} choices */
export const missingCodes = ({ missing }) =>
  missing
    .split(",")
    .map((code) => code.trim())
    .filter(Boolean);

/**
 * What the user has yet to choose, in words.
 * @param {Choices} choices
 * @param {boolean} joins whether there is a table of plots
 */
export function unchosen({ layout, x, y, first, last, species, plot }, joins) {
  return [
    layout === "column" && !y && "the diversity column",
    layout === "wide" && !(first && last) && "the first and last species columns",
    layout === "long" && !species && "the species column",
    (layout === "long" || joins) && !plot && "the plot column",
    !x && "the disturbance column",
  ].filter((words) => typeof words === "string");
}

/**
 * @param {Choices} choices
 * @param {boolean} joins
 * @returns {FieldQuestion}
 */
export function questionOf(choices, joins) {
  const { layout, x, scale, stepwise } = choices;
  const isLong = layout === "long";
  return {
    x,
    y: layout === "column" ? choices.y : choices.index,
    stepwise,
    group: choices.group || undefined,
    missing: missingCodes(choices),
    order: scale === "categories" ? choices.order : [],
    log: scale === "log",
    species: { column: [], wide: [`${choices.first}:${choices.last}`], long: [choices.species] }[layout],
    abundance: (isLong && choices.abundance) || undefined,
    plot: isLong || joins ? [choices.within, choices.plot].filter(Boolean) : [],
  };
}
