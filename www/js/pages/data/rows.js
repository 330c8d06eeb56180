// Chooses rows by their values in some columns.

import { checkbox, field, fill, h, select } from "../../dom.js";

export const MOST_VALUES = 100;

/**
 * @param {Choices} choices
 * @param {string[]} columns
 * @param {(column: string) => Promise<string[]>} valuesOf one more than the most, if there are so many
 * @param {() => void} changed
 */
export function rowChooser(choices, columns, valuesOf, changed) {
  choices.where = choices.where.filter(({ column }) => columns.includes(column));
  const lists = h("div", { class: "stack" });
  const add = async (/** @type {Choices["where"][number]} */ condition) => {
    const list = lists.appendChild(h("fieldset", { class: "checks" }));
    const all = await valuesOf(condition.column).catch(() => []);
    const box = (/** @type {string} */ value) =>
      checkbox(value, condition.values.includes(value), (on) => {
        condition.values = [...condition.values.filter((other) => other !== value), ...(on ? [value] : [])];
        changed();
      });
    // A value that this table lacks stays in sight, so that it can be unticked.
    const shown = new Set([...all.slice(0, MOST_VALUES), ...condition.values]);
    const more = all.length > MOST_VALUES ? ` Only its first ${MOST_VALUES} values are offered.` : "";
    const legend = `Rows to use, by ${condition.column}. With none ticked, all are used.${more}`;
    fill(list, h("legend", { class: "hint" }, legend), [...shown].map(box));
  };
  const options = columns.map((name) => /** @type {[string, string]} */ ([name, name]));
  const menu = select([["", "Choose a column…"], ...options], "", (column) => {
    menu.value = "";
    if (!column || choices.where.some((own) => own.column === column)) return;
    const condition = { column, values: [] };
    choices.where.push(condition);
    add(condition);
  });
  choices.where.forEach(add);
  return { menu: field("Use only some rows", menu), lists };
}
