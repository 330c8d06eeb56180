// The choice of columns. None is chosen for the user: a verdict on a guess would look like any other.

import { checkbox, field, h, select } from "../../dom.js";
import { orderList } from "./order.js";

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
]);

/** @type {Record<"layout" | "index" | "scale", [string, string][]>} */
const MENUS = {
  layout: [
    ["column", "A column of diversity"],
    ["wide", "A column for each species"],
    ["long", "A row for each species in each plot"],
  ],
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
};

/** @param {TableOutline["columns"]} columns */
const namesOf = (columns) => [...new Set(columns.map(({ name }) => name))];

/**
 * Forgets the choices of columns that these tables lack.
 * @param {Choices} choices
 * @param {TableOutline[]} outlines the main table first
 * @param {() => void} changed
 */
export function columnForm(choices, outlines, changed) {
  const columns = outlines.flatMap((outline) => outline.columns);
  const [all, main] = [namesOf(columns), namesOf(outlines[0].columns)];
  const numeric = namesOf(columns.filter((column) => column.numeric));
  const habitats = numeric.filter((_, i) => i < MOST_HABITATS / 2 || i >= numeric.length - MOST_HABITATS / 2);
  /** @type {Record<typeof COLUMN_KEYS[number], string[]>} */
  const offered = {
    x: all,
    y: numeric,
    group: all,
    first: main,
    last: main,
    species: main,
    abundance: main,
    plot: main,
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
      [["", blank], ...offered[key].map((name) => /** @type {[string, string]} */ ([name, name]))],
      applies,
    );
  const is = (/** @type {Choices["layout"]} */ layout) => () => choices.layout === layout;
  const needsPlot = () => choices.layout === "long" || outlines.length > 1;

  const order = orderList(choices, change);
  refreshers.push(order.refresh);
  const missing = h("input", { type: "text", value: choices.missing, placeholder: "For example: -1, lost" });
  missing.addEventListener("change", () => {
    choices.missing = missing.value;
    change();
  });
  const habitat = (/** @type {string} */ name) => {
    const box = checkbox(name, choices.stepwise.includes(name), (on) => {
      choices.stepwise = [...choices.stepwise.filter((other) => other !== name), ...(on ? [name] : [])];
      change();
    });
    const isTaken = () => name === choices.x || (choices.layout === "column" && name === choices.y);
    refreshers.push(() => (box.hidden = isTaken() && !choices.stepwise.includes(name)));
    return box;
  };
  const element = h(
    "div",
    { class: "stack" },
    h(
      "div",
      { class: "fields" },
      menu("layout", "The table has", MENUS.layout),
      column("y", "Diversity column", "Choose…", is("column")),
      menu("index", "Diversity to compute", MENUS.index, () => choices.layout !== "column"),
      column("first", "First species column", "Choose…", is("wide")),
      column("last", "Last species column", "Choose…", is("wide")),
      column("species", "Species column", "Choose…", is("long")),
      column("abundance", "Abundance column", "None: each row is one individual", is("long")),
      column("plot", "Plot column", "Choose…", needsPlot),
      column("within", "Plot names start again in each", "No: each plot has its own name", needsPlot),
      column("x", "Disturbance column", "Choose…"),
      menu("scale", "Read disturbance as", MENUS.scale),
    ),
    order.element,
    h(
      "div",
      { class: "fields" },
      column("group", "Site or block that plots share", "None: plots are independent"),
      field("Other codes for a missing value", missing),
    ),
    h(
      "details",
      { open: choices.stepwise.length > 0 },
      h("summary", {}, "Allow for habitat first"),
      h(
        "fieldset",
        { class: "checks" },
        h("legend", { class: "hint" }, "Columns to select among, as in Shurin & Allen's Table 1"),
        habitats.map(habitat),
      ),
    ),
  );
  refresh();
  return { element, refresh };
}
