// The choice of columns. None is chosen for the user: a verdict on a guess would look like any other.

import { checkbox, field, h, select } from "../../dom.js";
import { orderList } from "./order.js";
import { rowChooser } from "./rows.js";
import { BY_ORDER } from "./work.js";

/** A table of species may have thousands of columns, and its habitat columns come at one end. */
const MOST_HABITATS = 120;

const COLUMN_KEYS = /** @type {const} */ ([
  "x",
  "y",
  "first",
  "last",
  "species",
  "abundance",
  "plot",
  "within",
  "group",
  "groupWith",
  "genus",
]);

/** @type {Record<"index" | "scale" | "decimal", [string, string][]>} */
const MENUS = {
  index: [
    ["richness", "Richness (number of species)"],
    ["shannon", "Shannon index"],
    ["simpson", "Simpson index"],
  ],
  scale: [
    ["numbers", "Numbers"],
    ["log", "Numbers on a log scale"],
    ["categories", "Ordered categories"],
  ],
  decimal: [
    ["", "As the table shows"],
    ["point", "A point: 1.5"],
    ["comma", "A comma: 1,5"],
  ],
};

/** @param {TableOutline["columns"]} columns */
const namesOf = (columns) => [...new Set(columns.map(({ name }) => name))];

/**
 * Forgets the choices of columns that these tables lack.
 * @param {Choices} choices
 * @param {TableOutline[]} outlines the main table first
 * @param {string[]} rowNames what the rows are called, where the plots are in columns
 * @param {(column: string) => Promise<string[]>} valuesOf
 * @param {() => void} changed
 */
export function columnForm(choices, outlines, rowNames, valuesOf, changed) {
  const [joins, isAcross] = [outlines.length > 1, choices.layout === "across"];
  // Where the plots are in columns, what is known of each is in a row, or in the second table.
  const ofPlots = outlines.slice(+isAcross).flatMap((outline) => outline.columns);
  const [all, main] = [[...new Set([...namesOf(ofPlots), ...rowNames])], namesOf(outlines[0].columns)];
  const habitats = all.filter((_, i) => i < MOST_HABITATS / 2 || i >= all.length - MOST_HABITATS / 2);
  /** @type {Record<typeof COLUMN_KEYS[number], string[]>} */
  const offered = {
    x: all,
    y: namesOf(ofPlots.filter((column) => column.numeric)),
    group: all,
    groupWith: all,
    first: main,
    last: main,
    species: main,
    genus: main,
    abundance: main,
    plot: joins && choices.layout !== "long" ? [...main, BY_ORDER] : main,
    within: main,
  };
  const forgetScale = () => Object.assign(choices, { scale: "numbers", order: [], ordered: false });
  for (const key of COLUMN_KEYS) if (!offered[key].includes(choices[key])) choices[key] = "";
  if (!choices.x) forgetScale();
  choices.stepwise = choices.stepwise.filter((name) => habitats.includes(name));

  /** What brings each control up to date with the choices. @type {(() => void)[]} */
  const refreshers = [];
  const refresh = () => refreshers.forEach((refresher) => refresher());
  const change = () => {
    refresh();
    changed();
  };
  /**
   * @param {typeof COLUMN_KEYS[number] | keyof MENUS} key
   * @param {string} label
   * @param {[string, string][]} options
   * @param {() => boolean} applies
   */
  const menu = (key, label, options, applies = () => true) => {
    const control = select(options, choices[key], (value) => {
      Object.assign(choices, { [key]: value });
      if (key === "x") forgetScale();
      change();
    });
    control.dataset.choice = key;
    const element = field(label, control);
    refreshers.push(() => {
      control.value = choices[key];
      element.hidden = !applies();
    });
    return element;
  };
  /** @type {(key: typeof COLUMN_KEYS[number], label: string, blank: string, applies?: () => boolean) => HTMLElement} */
  const column = (key, label, blank, applies) =>
    menu(
      key,
      label,
      [
        ["", blank],
        ...offered[key].map(
          (name) =>
            /** @type {[string, string]} */ ([name, name === BY_ORDER ? "None: the rows are in the same order" : name]),
        ),
      ],
      applies,
    );
  const is = (/** @type {Choices["layout"]} */ layout) => () => choices.layout === layout;
  const listsNames = () => choices.layout === "long" || isAcross;
  const needsPlot = () => choices.layout === "long" || (joins && !isAcross);

  const order = orderList(choices, change);
  refreshers.push(order.refresh);
  const missing = h("input", { type: "text", value: choices.missing, placeholder: "For example: -1, lost" });
  missing.addEventListener("change", () => {
    choices.missing = missing.value;
    change();
  });
  refreshers.push(() => (missing.value = choices.missing));
  const rows = rowChooser(choices, [...new Set([...main, ...all])], valuesOf, changed);
  const hiddenRows = checkbox("Read the workbook's hidden rows too", choices.hiddenRows, (on) => {
    choices.hiddenRows = on;
    changed();
  });
  hiddenRows.hidden = !choices.hiddenRows && !outlines.some((outline) => outline.hidden_rows);
  const habitat = (/** @type {string} */ name) => {
    const box = checkbox(name, choices.stepwise.includes(name), (on) => {
      choices.stepwise = [...choices.stepwise.filter((other) => other !== name), ...(on ? [name] : [])];
      change();
    });
    const isTaken = () => name === choices.x || (choices.layout === "column" && name === choices.y);
    refreshers.push(() => (box.hidden = isTaken() && !choices.stepwise.includes(name)));
    return box;
  };
  const more = h(
    "details",
    {},
    h("summary", {}, "Sites, rows and codes"),
    h(
      "div",
      { class: "stack" },
      h(
        "div",
        { class: "fields" },
        column("group", "Site or block that plots share", "None: plots are independent"),
        column("groupWith", "A second column that names it", "None", () => !!choices.group),
        column("within", "Plot names start again in each", "No: each plot has its own name", needsPlot),
        column("genus", "Genus column", "None: the names are whole", listsNames),
        field("Other codes for a missing value", missing),
        menu("decimal", "Decimal mark", MENUS.decimal),
        rows.menu,
      ),
      rows.lists,
      hiddenRows,
    ),
  );
  // A choice that is in force must not lie out of sight.
  const inForce = () => `${[choices.group, choices.within, choices.genus, choices.missing, choices.decimal]}`;
  let opened = ",,,,";
  refreshers.push(() => {
    more.open ||= inForce() !== opened;
    opened = inForce();
  });
  more.open = choices.hiddenRows || choices.where.length > 0;
  const element = h(
    "div",
    { class: "stack" },
    h(
      "div",
      { class: "fields" },
      column("y", "Diversity column", "Choose…", is("column")),
      column("first", "First species column", "Choose…", is("wide")),
      column("last", "Last species column", "Choose…", is("wide")),
      column("species", "Species column", "Choose…", listsNames),
      column("plot", "Plot column", "Choose…", needsPlot),
      column("abundance", "Abundance column", "None: each row is one individual", is("long")),
      menu("index", "Diversity to compute", MENUS.index, () => choices.layout !== "column"),
      column("x", isAcross && !joins ? "Disturbance row" : "Disturbance column", "Choose…", () => all.length > 0),
      menu("scale", "Read disturbance as", MENUS.scale, () => !!choices.x),
    ),
    order.element,
    more,
    h(
      "details",
      { open: choices.stepwise.length > 0 },
      h("summary", {}, "Allow for habitat or another treatment"),
      h(
        "fieldset",
        { class: "checks" },
        h(
          "legend",
          { class: "hint" },
          "Columns of numbers or categories to select among, as in Shurin & Allen's Table 1",
        ),
        habitats.map(habitat),
      ),
    ),
  );
  refresh();
  return { element, refresh };
}
