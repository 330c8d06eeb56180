// The user's tables and choices. They outlast the page, and a reload wherever storage allows.

import { storage } from "../../surroundings.js";
import { packed, unpacked } from "./stored.js";

const [TABLES, CHOSEN, EARLIER] = ["data:tables", "data:choices", "data:earlier"];
/** Stands for a plot's column where two tables are joined by the order of their rows. No column has such a name. */
export const BY_ORDER = "\n";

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
  genus: "",
  groupWith: "",
  where: [],
  exclude: [],
  keep: [],
  mergeLayers: false,
  decimal: "",
  hiddenRows: false,
});

/** @param {string} key */
function stored(key) {
  try {
    return JSON.parse(storage.get(key) ?? "");
  } catch {
    return null;
  }
}

/**
 * @typedef {object} Work
 * @property {(TableSource | null)[]} sources the main table and that of plots
 * @property {Choices} choices
 * @property {string[]} lost the names of tables that a reload could not keep
 * @property {{sources: (TableSource | null)[], choices: Choices} | null} earlier the work that another table replaced
 */

/** @type {Work | undefined} */
let current;

export function work() {
  if (!current) {
    const [{ sources, lost }, earlier] = [unpacked(stored(TABLES)), stored(EARLIER)];
    current = {
      sources,
      lost,
      choices: { ...noChoices(), ...((sources[0] || lost.length) && stored(CHOSEN)) },
      earlier: earlier && {
        sources: unpacked(earlier.tables).sources,
        choices: { ...noChoices(), ...earlier.choices },
      },
    };
  }
  return current;
}

/** Says whether the tables will be there after a reload. */
export function keepSources() {
  const { sources, earlier } = work();
  storage.set(EARLIER, "");
  // If the new tables do not fit, older ones must not come back in their place.
  storage.set(TABLES, JSON.stringify(sources.map((source) => source && { name: source.name })));
  const tables = packed(sources);
  const isKept =
    storage.set(TABLES, JSON.stringify(tables)) &&
    tables.every((table) => !table || table.content || table.base64 || table.sameFile);
  if (earlier) storage.set(EARLIER, JSON.stringify({ tables: packed(earlier.sources), choices: earlier.choices }));
  return isKept;
}

export const keepChoices = () => storage.set(CHOSEN, JSON.stringify(work().choices));

/** @param {Choices} choices */
const missingCodes = ({ missing }) =>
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
    (layout === "long" || layout === "across") && !species && "the species column",
    (layout === "long" || (joins && layout !== "across")) && !plot && "the plot column",
    !x && (layout === "across" && !joins ? "the row of disturbance" : "the disturbance column"),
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
  const names = [choices.genus, choices.species].filter(Boolean);
  const byOrder = joins && !isLong && layout !== "across" && choices.plot === BY_ORDER;
  const plot = [choices.within, choices.plot].filter(Boolean);
  return {
    x,
    y: layout === "column" ? choices.y : choices.index,
    stepwise,
    group: (choices.group && [choices.group, choices.groupWith].filter(Boolean).join()) || undefined,
    missing: missingCodes(choices),
    order: scale === "categories" ? choices.order : [],
    log: scale === "log",
    species: { column: [], wide: [`${choices.first}:${choices.last}`], long: names, across: names }[layout],
    abundance: (isLong && choices.abundance) || undefined,
    plot: layout === "across" ? (joins ? ["plot"] : []) : isLong || (joins && !byOrder) ? plot : [],
    conditions: choices.where.flatMap(({ column, values }) => values.map((value) => `${column}=${value}`)),
    across: layout === "across",
    byOrder,
    exclude: choices.exclude,
    keep: choices.keep,
    mergeLayers: choices.mergeLayers,
  };
}
