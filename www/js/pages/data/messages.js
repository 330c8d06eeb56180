// The engine's messages, for a reader who has controls in place of the command's options.

import { h } from "../../dom.js";

/** @param {string} message */
export const withoutOptions = (message) => message.replace(/ \(--(?:'[^']*'|[^)'])*\)/g, "");

/** @param {string[]} warnings */
export const warningList = (warnings) =>
  warnings.length > 0 &&
  h(
    "ul",
    { class: "warnings", "aria-label": "Warnings" },
    warnings.map((warning) => h("li", {}, withoutOptions(warning))),
  );
