// Embed: the instructor chooses what shows and what is locked, and gets a plain iframe.

import { checkbox, field, fill, grouped, h, renewable, select } from "../dom.js";
import { changed } from "../engine.js";
import { listable } from "../explorer/members.js";
import { VIEWS } from "../views/index.js";
import { urlOf } from "../whereabouts.js";
import { copyable, dialog } from "./dialog.js";
import { pageButton, scormButton } from "./package.js";
import { addressChoices } from "./pointing.js";
import { preview } from "./preview.js";
import { lengthWarning } from "./share.js";

/** A small phone, then each side of the width at which the layout changes, then a wide page. */
const WIDTHS = [320, 400, 704, 705, 1100];
/** The full page is several screens long on a phone, so it is measured for a wide one and scrolls on the rest. */
const FULL_WIDTHS = [1100];
/** Room for a verdict that a slider makes two lines longer. */
const SPARE = 44;
/** The height until the first has been measured. */
const UNMEASURED = 900;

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
  const [holder, length] = [h("div", { class: "preview" }), h("div")];
  const measure = h("p", { class: "hint", role: "status" });
  const closed = new AbortController();
  const renew = renewable(closed.signal);
  let height = UNMEASURED;
  const link = () =>
    changed(scenario.link, {
      ...session.towards(view),
      embed: [mode, ...(mode === "sliders" ? sliders : [])].join(":"),
      lock: [...locks].join(),
    });

  const write = () => {
    const url = urlOf(link());
    const frame = h("iframe", { src: url, title: `windthrow: ${model.title}`, width: "100%", height, loading: "lazy" });
    // The browser escapes the title and the address as it writes the element out.
    code.show(frame.outerHTML);
    // Keys alone would frame the course page in itself.
    code.element.hidden = url === link();
    fill(length, lengthWarning(url));
  };
  const update = () => {
    sliderList.hidden = mode !== "sliders" || view === "survey";
    write();
    fill(measure, "Measuring its height…");
    preview(holder, link(), mode === "full" ? FULL_WIDTHS : WIDTHS, renew(), (needed, isFinal) => {
      height = Math.ceil(needed + SPARE);
      write();
      const fits =
        mode === "full" ? "fits a wide screen. On a narrow one it scrolls" : "fits a phone and a wide screen";
      const pixels = `${grouped(height)} pixels`;
      fill(
        measure,
        isFinal
          ? `A height of ${pixels} ${fits}.`
          : `It needs ${pixels} so far. Wait: its summary is still being computed.`,
      );
    });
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
        listable(model.parameters, chosen).map(({ key, label }) => checkbox(label, chosen.has(key), toggle(key))),
      ),
    );
  };
  const sliderList = list("Sliders to show", sliders);
  const modes = select(MODES, mode, (value) => {
    mode = value;
    update();
  });
  // A survey reads the sweep as its treatments, so it shares no link with another view.
  const isOffered = (/** @type {string} */ name) =>
    scenario.views.includes(name) && (name === "survey") === (scenario.keys.view === "survey");
  const views = select(
    VIEWS.filter(({ name }) => isOffered(name)).map(({ name, label }) => [name, label]),
    view,
    (value) => {
      view = value;
      update();
    },
  );
  const choices = [
    h("div", { class: "fields" }, field("How much shows", modes), field("In front", views)),
    sliderList,
    list("Parameters to lock", locks),
  ];
  const files = h(
    "p",
    { class: "row" },
    pageButton("Save it as one file", link),
    scormButton(model.title, link),
    h("span", { class: "hint" }, "If your course site removes frames, upload the package."),
  );
  const element = dialog(
    "Embed",
    choices,
    code.element,
    measure,
    length,
    addressChoices(write),
    files,
    h("h3", {}, "Preview"),
    holder,
  );
  element.classList.add("wide");
  element.addEventListener("close", () => closed.abort());
  update();
  return element;
}
