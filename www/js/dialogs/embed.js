// Embed: the instructor chooses what shows and what is locked, and gets a plain iframe.

import { urlOf } from "../address.js";
import { button, checkbox, field, fill, h, select } from "../dom.js";
import { changed, messageOf } from "../engine.js";
import { VIEWS } from "../views/index.js";
import { copyable, dialog } from "./dialog.js";
import { pageStartingAt } from "./export.js";
import { offerFile } from "./files.js";
import { caveats } from "./share.js";

/** @type {[string, string][]} */
const MODES = [
  ["sliders", "A figure, with chosen sliders"],
  ["figure", "A figure alone"],
  ["full", "The full page"],
];

/** @param {import("../session.js").Session} session */
export function embedDialog(session) {
  const { model, scenario } = session;
  let [mode, view] = ["sliders", scenario.keys.view === "sweep" ? "outcome" : scenario.keys.view];
  const [sliders, locks] = [new Set(scenario.axes.map(({ name }) => name)), new Set(session.locked)];
  const code = copyable("Paste this into your course page", "");
  const [preview, notes, problem] = [
    h("div", { class: "preview" }),
    h("div"),
    h("p", { class: "problem", role: "alert" }),
  ];
  const link = () =>
    changed(scenario.link, {
      ...session.towards(view),
      embed: [mode, ...(mode === "sliders" ? sliders : [])].join(":"),
      lock: [...locks].join(),
    });

  const update = () => {
    const height = mode === "full" ? 1000 : mode === "figure" ? 760 : 930;
    const frame = h("iframe", {
      src: urlOf(link()),
      title: `windthrow: ${model.title}`,
      width: "100%",
      height,
      loading: "lazy",
    });
    // The browser escapes the title and the address as it writes the element out.
    code.area.value = frame.outerHTML;
    code.area.rows = 4;
    sliderList.hidden = mode !== "sliders";
    fill(preview, frame);
    fill(notes, caveats(frame.src));
  };
  /** @type {(legend: string, chosen: Set<string>) => HTMLElement} */
  const list = (legend, chosen) => {
    const toggle = (/** @type {string} */ key) => (/** @type {boolean} */ on) => {
      chosen[on ? "add" : "delete"](key);
      update();
    };
    return h(
      "details",
      {},
      h("summary", {}, legend),
      h(
        "fieldset",
        { class: "checks" },
        h("legend", { class: "unseen" }, legend),
        model.parameters.map(({ key, label }) => checkbox(label, chosen.has(key), toggle(key))),
      ),
    );
  };
  const sliderList = list("Sliders to show", sliders);
  const modes = select(MODES, mode, (value) => {
    mode = value;
    update();
  });
  const views = select(
    VIEWS.filter(({ name }) => scenario.views.includes(name)).map(({ name, label }) => [name, label]),
    view,
    (value) => {
      view = value;
      update();
    },
  );
  const save = button("Save it as one file", () => {
    try {
      offerFile("windthrow.html", pageStartingAt(link()));
    } catch (thrown) {
      fill(problem, messageOf(thrown));
    }
  });
  update();
  const choices = [
    h("div", { class: "fields" }, field("How much shows", modes), field("In front", views)),
    sliderList,
    list("Parameters to lock", locks),
  ];
  dialog(
    "Embed",
    choices,
    code.element,
    notes,
    h("p", { class: "row" }, save, h("span", { class: "hint" }, "to upload to your course site")),
    problem,
    h("h3", {}, "Preview"),
    preview,
  ).classList.add("wide");
}
