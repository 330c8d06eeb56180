// Assign: a lesson as a link, a file or a package for a course site.

import { h } from "../dom.js";
import { dialog } from "./dialog.js";
import { pageButton, scormButton } from "./package.js";
import { linkText } from "./share.js";

/** @param {Lesson} lesson */
export function assignDialog({ id, title }) {
  const link = `#lesson=${id}`;
  const about =
    "Each opens on the lesson's first step. The package tells a course site such as Moodle how many steps a student has done. A wrong prediction costs nothing.";
  dialog(
    "Assign this lesson",
    linkText("A link to its first step", link).content,
    h(
      "section",
      {},
      h("h3", {}, "As a file"),
      h("p", { class: "hint" }, about),
      h(
        "div",
        { class: "row" },
        pageButton("Save the page", () => link),
        scormButton(title, () => link),
      ),
    ),
  );
}
