// Puts categories of disturbance in order. None has a place until the user gives it one.

import { button, fill, h } from "../../dom.js";

/**
 * @param {Choices} choices
 * @param {() => void} changed
 */
export function orderList(choices, changed) {
  const [list, waiting] = [h("ol", { class: "order" }), h("p", { class: "row" })];
  const element = h("fieldset", {}, h("legend", {}, "Categories, from the least disturbed to the most"), list, waiting);
  /** Those that have a place so far, until all have. @type {string[]} */
  let placed = [];
  let shown = "";

  /** @type {(place: number, step: number) => void} */
  const move = (place, step) => {
    const order = choices.ordered ? choices.order : placed;
    if (!(place + step in order)) return;
    order.splice(place + step, 0, ...order.splice(place, 1));
    changed();
    list.children[place + step].querySelectorAll("button")[step < 0 ? 0 : 1].focus();
  };
  /** @type {(name: string, place: number, order: string[]) => HTMLElement} */
  const item = (name, place, order) =>
    h(
      "li",
      {},
      h("span", {}, name),
      [-1, 1].map((step) =>
        button(step < 0 ? "↑" : "↓", () => move(place, step), {
          "aria-label": `Move ${name} ${step < 0 ? "up" : "down"}`,
          "aria-disabled": !(place + step in order) && "true",
        }),
      ),
    );
  const append = (/** @type {string} */ name) => {
    placed.push(name);
    if (placed.length === choices.order.length) Object.assign(choices, { order: placed.splice(0), ordered: true });
    changed();
    (waiting.querySelector("button") ?? list.querySelector("button"))?.focus();
  };
  const refresh = () => {
    element.hidden = choices.scale !== "categories" || !choices.order.length;
    placed = placed.filter((name) => choices.order.includes(name));
    const state = JSON.stringify([choices.order, choices.ordered, placed]);
    if (shown === state) return;
    shown = state;
    const left = choices.ordered ? [] : choices.order.filter((name) => !placed.includes(name));
    left.sort(new Intl.Collator("en", { numeric: true }).compare);
    fill(list, (choices.ordered ? choices.order : placed).map(item));
    fill(
      waiting,
      left.length > 0 && (placed.length ? "Which comes next?" : "Which is the least disturbed?"),
      left.map((name) => button(name, () => append(name))),
    );
  };
  return { element, refresh };
}
