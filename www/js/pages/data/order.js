// Puts categories of disturbance in order.

import { button, fill, h } from "../../dom.js";

/**
 * @param {Choices} choices
 * @param {() => void} changed
 */
export function orderList(choices, changed) {
  const list = h("ol", { class: "order" });
  const accept = button("Use this order", () => {
    choices.ordered = true;
    list.querySelector("button")?.focus();
    changed();
  });
  accept.className = "primary";
  const element = h("fieldset", {}, h("legend", {}, "Categories, from the least disturbed to the most"), list, accept);
  let shown = "";

  /** @type {(place: number, step: number) => void} */
  const move = (place, step) => {
    const { order } = choices;
    if (!(place + step in order)) return;
    order.splice(place + step, 0, ...order.splice(place, 1));
    changed();
    list.children[place + step].querySelectorAll("button")[step < 0 ? 0 : 1].focus();
  };
  /** @type {(name: string, place: number) => HTMLElement} */
  const item = (name, place) =>
    h(
      "li",
      {},
      h("span", {}, name),
      [-1, 1].map((step) =>
        button(step < 0 ? "↑" : "↓", () => move(place, step), {
          "aria-label": `Move ${name} ${step < 0 ? "up" : "down"}`,
          "aria-disabled": !(place + step in choices.order) && "true",
        }),
      ),
    );
  const refresh = () => {
    element.hidden = choices.scale !== "categories" || !choices.order.length;
    accept.hidden = choices.ordered;
    if (shown === JSON.stringify(choices.order)) return;
    shown = JSON.stringify(choices.order);
    fill(list, choices.order.map(item));
  };
  return { element, refresh };
}
