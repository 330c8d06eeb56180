// A modal dialog, and text that is offered for copying.

import { button, field, h, newId } from "../dom.js";

/**
 * @param {string} title
 * @param {Child[]} content
 */
export function dialog(title, ...content) {
  const id = newId();
  const element = h("dialog", { "aria-labelledby": id, onclose: ({ target }) => target.remove() });
  element.append(
    h(
      "div",
      { class: "row spread" },
      h("h2", { id }, title),
      button("Close", () => element.close()),
    ),
    h("div", { class: "stack" }, content),
  );
  document.body.append(element);
  element.showModal();
  return element;
}

/**
 * Text with a Copy button. Where the clipboard is blocked, the text is selected instead.
 * @param {string} label
 * @param {string} text
 */
export function copyable(label, text) {
  const area = h("textarea", { class: "code", readonly: true, rows: Math.min(8, 2 + Math.floor(text.length / 70)) });
  const status = h("span", { role: "status" });
  const copy = async () => {
    try {
      await navigator.clipboard.writeText(area.value);
      status.textContent = "Copied.";
    } catch {
      area.focus({ preventScroll: true });
      area.select();
      status.textContent =
        "This page may not use the clipboard. The text is selected: copy it with your keyboard or menu.";
    }
  };
  area.value = text;
  return {
    area,
    copy,
    element: h(
      "div",
      {},
      field(label, area),
      h("p", { class: "row" }, button("Copy", copy, { class: "primary" }), status),
    ),
  };
}
