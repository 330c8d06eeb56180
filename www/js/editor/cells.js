// Cells pasted from a spreadsheet become a matrix or lists.

import { messageOf } from "../engine.js";

/** @typedef {{text?: string, note: string}} Pasted what to paste instead, if anything, and what to tell the user */

/** @param {string} cell */
const isNumeric = (cell) => /^[-−–+]?[\d.,\s]*\d[\d.,\s]*(e[-−+]?\d+)?$/i.test(cell);

/**
 * The cells, if the text is a table that is mostly of numbers.
 * @param {DataTransfer} clipboard
 */
function gridOf(clipboard) {
  const text = clipboard.getData("text/plain").replace(/[\r\n]+$/, "");
  // With no tabs, a comma could part cells or be a decimal mark. Only a spreadsheet's markup tells.
  if (text.includes(",") && !text.includes("\t") && !clipboard.getData("text/html").includes("<table")) return null;
  const rows = text.split(/\r\n?|\n/).map((row) => row.split("\t").map((cell) => cell.trim()));
  const cells = rows.flat();
  const numbers = cells.filter(isNumeric).length;
  return numbers > 1 && 3 * numbers > cells.length && !/[=~]/.test(text) ? rows : null;
}

/**
 * A name for the model's text, made from a heading, that the text does not have yet.
 * @param {string} heading
 * @param {string} text
 */
function freeName(heading, text) {
  const words = new Set(["t", ...(text.match(/[\p{L}\p{N}_]+/gu) ?? [])]);
  const stem = heading.match(/\p{L}[\p{L}\p{N}]*/gu)?.join("_") ?? "values";
  const isDefined = (/** @type {string} */ name) =>
    name === "t" || new RegExp(`^\\s*${name}\\s*(=|<-)`, "mu").test(text);
  let name = stem;
  // A name that is used and not yet defined is probably what the cells are for.
  for (let n = 2; name === stem ? isDefined(name) : words.has(name); n++) name = `${stem}_v${n}`;
  return name;
}

/**
 * @param {string[][]} rows
 * @param {string} before the line's text before the caret
 * @param {string} text the whole of the model's
 * @returns {Pasted}
 */
function written(rows, before, text) {
  const hasHeadings = rows[0].slice(rows[0].length > 1 ? 1 : 0).every((cell) => !isNumeric(cell));
  const body = rows.slice(+hasHeadings);
  const hasLabels = body[0].length > 1 && body.every(([cell]) => cell && !isNumeric(cell));
  const width = Math.max(...rows.map(({ length }) => length)) - +hasLabels;
  const numbers = body.map((row, i) =>
    Array.from({ length: width }, (_, j) => {
      const [cell = "", place] = [row[j + +hasLabels], `row ${i + 1 + +hasHeadings}, column ${j + 1 + +hasLabels}`];
      try {
        return wasm_bindgen.typedNumber(cell);
      } catch (thrown) {
        throw { message: cell ? `In ${place}: ${messageOf(thrown)}` : `The cell in ${place} is empty.` };
      }
    }),
  );
  const list = (/** @type {number[]} */ values) => `c(${values.join(", ")})`;
  const all = numbers.flat();
  const isList = width === 1 || numbers.length === 1;
  if (isList && /[(,]\s*$/.test(before)) return { text: all.join(", "), note: `${all.length} numbers were pasted.` };
  const isNamed = before.trim() !== "";
  if (hasHeadings && !hasLabels && !isNamed) {
    const lines = rows[0].reduce(
      (lines, heading, j) =>
        `${lines}${freeName(heading, text + "\n" + lines)} = ${list(numbers.map((row) => row[j]))}\n`,
      "",
    );
    return { text: lines, note: `Each column became a list of ${numbers.length} values.` };
  }
  const name = isNamed ? "" : `${freeName(isList ? "values" : "a", text)} = `;
  const left = hasHeadings || hasLabels ? " Its labels were left out." : "";
  if (isList) return { text: name + list(all), note: `The cells became a list of ${all.length} values.${left}` };
  const matrix = `rbind(\n${numbers.map((row) => `  ${list(row)}`).join(",\n")}\n)`;
  return {
    text: name + matrix,
    note: `The cells became a matrix of ${numbers.length} rows and ${width} columns.${left}`,
  };
}

/**
 * @param {DataTransfer} clipboard
 * @param {HTMLTextAreaElement} area
 * @returns {Pasted | null} null if it is not cells
 */
export function pastedCells(clipboard, { value, selectionStart, selectionEnd }) {
  const rows = gridOf(clipboard);
  if (!rows) return null;
  const head = value.slice(0, selectionStart);
  try {
    return written(rows, head.slice(head.lastIndexOf("\n") + 1), head + value.slice(selectionEnd));
  } catch (thrown) {
    return { note: `The cells were pasted as they are. ${messageOf(thrown)}` };
  }
}
