// Assign: a lesson as a link, a file or a package for a course site.

import { h } from "../dom.js";
import { library } from "../engine.js";
import { draft } from "../lesson/draft.js";
import { dialog } from "./dialog.js";
import { pageButton, scormButton } from "./package.js";
import { linkText } from "./share.js";

/** @type {(title: string, hint: string, content: Child) => HTMLElement} */
const section = (title, hint, content) =>
  h("section", {}, h("h3", {}, title), h("p", { class: "hint" }, hint), h("div", { class: "row" }, content));

/**
 * @param {{id: string, title: string}} lesson
 * @param {boolean} offersEditing
 */
export function assignDialog({ id, title }, offersEditing = true) {
  const link = `#lesson=${id}`;
  const about =
    "Each opens on the lesson's first step. The package tells a course site such as Moodle how much a student has done, and when they have finished. A wrong prediction costs nothing.";
  const edit = () => {
    draft.replace(wasm_bindgen.lessonText(id));
    element.close();
  };
  const element = dialog(
    "Assign this lesson",
    linkText("A link to its first step", link).content,
    section("As a file", about, [pageButton("Save the page", () => link), scormButton(title, () => link)]),
    library().lessons.some((one) => one.id === id) &&
      h("p", {}, h("a", { href: `#page=teach:${id}`, onclick: () => element.close() }, "The teacher's notes")),
    offersEditing &&
      section(
        "In your own words",
        "Change its text, or add steps from scenarios of your own.",
        h("a", { class: "button", href: "#page=write", onclick: edit }, "Edit a copy"),
      ),
  );
}
