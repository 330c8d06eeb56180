// Share and Cite.

import { fill, grouped, h } from "../dom.js";
import { hasAddress, urlOf } from "../whereabouts.js";
import { copyable, dialog } from "./dialog.js";
import { pageButton } from "./package.js";
import { addressChoices } from "./pointing.js";

/** Some platforms cut links longer than this. */
export const SAFE_LINK = 2000;

/** @param {string} url */
export const lengthWarning = (url) =>
  url.length > SAFE_LINK &&
  h(
    "p",
    { class: "warning" },
    `This link has ${grouped(url.length)} characters, and some platforms cut those over 2,000.`,
  );

/**
 * A text that holds a link, kept up to date as the user says where links point.
 * @param {string} label
 * @param {string} link
 * @param {(url: string) => string} write
 */
export function linkText(label, link, write = (url) => url) {
  const [text, length] = [copyable(label, write(urlOf(link))), h("div", {}, lengthWarning(urlOf(link)))];
  const choices = addressChoices(() => {
    text.show(write(urlOf(link)));
    fill(length, lengthWarning(urlOf(link)));
  });
  return { copy: text.copy, content: [text.element, length, choices] };
}

/**
 * @param {string} link
 * @param {string} title
 * @param {string} [reason] why the dialog has opened, if the user did not ask for it
 */
export function shareDialog(link, title = "Share", reason) {
  const { content, copy } = linkText("This link holds the whole scenario, and always gives the same result", link);
  const file = h(
    "p",
    { class: "row" },
    pageButton("Save the page", () => link),
    h("span", { class: "hint" }, "One file that opens on this scenario"),
  );
  const element = dialog(title, reason && hasAddress && h("p", {}, reason), content, file);
  if (!reason) copy();
  return element;
}

/** @param {import("../session.js").Session} session */
export function citeDialog({ model, scenario }) {
  const paper = model.paper ? `${model.id === "custom" ? "Adapted from: " : ""}${model.paper.citation}\n\n` : "";
  const write = (/** @type {string} */ url) => `${paper}Computed with windthrow (${model.title}): ${url}`;
  return dialog("Cite", linkText("The paper, and the link to this result", scenario.link, write).content);
}
