// A table as it was read, with the rows that were left out marked.

import { h } from "../../dom.js";

/**
 * @param {string} name
 * @param {TablePreview} preview
 * @param {string[]} chosen the columns in use
 */
export function previewTable(name, { columns, rows }, chosen) {
  const hasMarks = rows.some((row) => row.left_out);
  const classOf = (/** @type {number} */ i) => chosen.includes(columns[i]) && "chosen";
  /** @param {TablePreview["rows"][number]} row */
  const shown = ({ line, cells, left_out }) =>
    h(
      "tr",
      { class: left_out && "left-out" },
      h("th", { scope: "row" }, line),
      hasMarks && h("td", { class: "why" }, left_out),
      cells.map((cell, i) => h("td", { class: classOf(i) }, cell)),
    );
  return h(
    "div",
    { class: "table as-read", tabindex: 0, role: "group", "aria-label": `${name}, as it was read` },
    h(
      "table",
      {},
      h(
        "thead",
        {},
        h(
          "tr",
          {},
          h("th", { scope: "col" }, "Line"),
          hasMarks && h("th", { scope: "col", class: "why" }, "Left out as"),
          columns.map((column, i) => h("th", { scope: "col", class: classOf(i) }, column)),
        ),
      ),
      h("tbody", {}, rows.map(shown)),
    ),
  );
}
