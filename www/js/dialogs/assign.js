// Assign: a lesson as a link, a file or a package for a course site.

import { field, fill, h, select } from "../dom.js";
import { library } from "../engine.js";
import { draft } from "../lesson/draft.js";
import { addressOf } from "../lesson/plan.js";
import { dialog } from "./dialog.js";
import { pageButton, scormButton } from "./package.js";
import { linkText } from "./share.js";

/** Each mode's value, its name and what it does. */
const MODES = [
  ["assigned", "For a grade", "Students see only the lesson. Assign, Edit a copy and the explorer are hidden."],
  [
    "personal",
    "For a grade, each with their own scenarios",
    "Students see only the lesson, and begin by typing a name or ID. It sets their seed, and any values that the lesson varies.",
  ],
  ["", "For practice", "Students can also open the explorer, the teacher's notes and the lesson's text."],
];
const NO_SECRETS =
  "This page has no server, so it cannot keep a secret. A determined student can find the answers, or forge a file. Give most of the weight to what they write.";
const FILES =
  "The package tells a course site such as Moodle how much a student has done, and when they have finished. A wrong prediction costs nothing there.";

/** @type {(title: string, hint: string, content: Child) => HTMLElement} */
const section = (title, hint, content) =>
  h("section", {}, h("h3", {}, title), h("p", { class: "hint" }, hint), h("div", { class: "row" }, content));

/**
 * @param {{id: string, title: string}} lesson
 * @param {boolean} offersEditing
 */
export function assignDialog({ id, title }, offersEditing = true) {
  const link = () => addressOf({ id, mode: mode.value });
  const [about, shown] = [h("p", { class: "hint" }), h("div", { class: "stack" })];
  const show = () => {
    fill(about, MODES[mode.selectedIndex][2], mode.value && ` ${NO_SECRETS}`);
    fill(shown, linkText("A link for your students", link()).content);
  };
  const mode = select(
    MODES.map(([value, name]) => [value, name]),
    MODES[0][0],
    show,
  );
  const close = () => element.close();
  const edit = () => {
    draft.begin(wasm_bindgen.lessonText(id));
    close();
  };
  show();
  const element = dialog(
    "Assign this lesson",
    h("div", {}, field("Purpose", mode), about),
    shown,
    section("As a file", FILES, [pageButton("Save the page", link), scormButton(title, link)]),
    section("Afterwards", "Each student saves a hand-in. You can mark a whole class's files at once.", [
      h("a", { href: "#page=class", onclick: close }, "Grade a class"),
      library().lessons.some((one) => one.id === id) &&
        h("a", { href: `#page=teach:${id}`, onclick: close }, "The teacher's notes"),
    ]),
    offersEditing &&
      section(
        "In your own words",
        "Change its text, or add steps from scenarios of your own.",
        h("a", { class: "button", href: "#page=write", onclick: edit }, "Edit a copy"),
      ),
  );
}
