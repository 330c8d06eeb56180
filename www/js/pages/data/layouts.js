// What the table looks like: a choice among small pictures.

import { h, newId } from "../../dom.js";

/** Each layout's name, and a few cells of such a table. @type {[Choices["layout"], string, string][]} */
const LAYOUTS = [
  ["column", "Diversity for each plot", "plot fires species|A 0 4|B 3 11|C 9 5"],
  ["wide", "A column for each species", "plot ash elm oak|A 2 0 7|B 5 1 3|C 9 0 0"],
  ["long", "A list of species in plots", "plot species count|A ash 2|A oak 7|B ash 5"],
  ["across", "A column for each plot", "species A B C|ash 2 5 9|elm 0 1 0|oak 7 3 0"],
];

/** @param {string} cells */
const picture = (cells) =>
  h(
    "span",
    { class: "cells", "aria-hidden": "true" },
    cells.split("|").map((row) =>
      h(
        "span",
        {},
        row.split(" ").map((cell) => h("span", {}, cell)),
      ),
    ),
  );

/**
 * @param {Choices} choices
 * @param {() => void} changed
 */
export function layoutPicker(choices, changed) {
  const name = newId();
  const option = (/** @type {typeof LAYOUTS[number]} */ [layout, label, cells]) => {
    const onchange = () => {
      choices.layout = layout;
      changed();
    };
    const input = h("input", { type: "radio", name, checked: choices.layout === layout, onchange });
    return h("label", {}, picture(cells), h("span", { class: "check" }, input, label));
  };
  return h(
    "fieldset",
    {},
    h("legend", {}, "What does your table look like?"),
    h("div", { class: "layouts" }, LAYOUTS.map(option)),
  );
}
