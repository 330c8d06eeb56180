// Share and Cite.

import { urlOf } from "../address.js";
import { h } from "../dom.js";
import { copyable, dialog } from "./dialog.js";

/** @param {string} url */
export const caveats = (url) => [
  url.length > 2000 &&
    h(
      "p",
      { class: "warning" },
      `This link has ${url.length.toLocaleString("en")} characters, and some platforms cut those over 2,000.`,
    ),
  /^file:|^https?:\/\/(localhost|127\.)/.test(url) &&
    h(
      "p",
      { class: "hint" },
      "This address works only on this device. To give it to others, save the page from Export, and upload that file to your course site.",
    ),
];

/** @param {string} link */
export function shareDialog(link) {
  const { element, copy } = copyable(
    "This link holds the whole scenario, and always gives the same result",
    urlOf(link),
  );
  dialog("Share", element, caveats(urlOf(link)));
  copy();
}

/** @param {import("../session.js").Session} session */
export function citeDialog({ model, scenario }) {
  const paper = model.paper ? `${model.id === "custom" ? "Adapted from: " : ""}${model.paper.citation}\n\n` : "";
  dialog(
    "Cite",
    copyable(
      "The paper, and the link to this result",
      `${paper}Computed with windthrow (${model.title}): ${urlOf(scenario.link)}`,
    ).element,
  );
}
