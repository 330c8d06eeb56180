// Present: choose the sliders of a scenario that is to fill a projector.

import { checkbox, h } from "../dom.js";
import { changed } from "../engine.js";
import { listable } from "../explorer/members.js";
import { LECTURE } from "../lecture.js";
import { dialog } from "./dialog.js";

/** @param {import("../session.js").Session} session */
export function presentDialog({ model, scenario }) {
  const chosen = new Set(scenario.axes.map(({ name }) => name));
  const link = () =>
    changed(scenario.link, { [LECTURE]: "on", embed: chosen.size ? `sliders:${[...chosen].join(":")}` : "figure" });
  const start = h("a", { class: "button primary", href: link(), onclick: () => element.close() }, "Start presenting");
  const box = (/** @type {Parameter} */ { key, label }) =>
    checkbox(label, chosen.has(key), (on) => {
      chosen[on ? "add" : "delete"](key);
      start.href = link();
    });
  const offered = listable(model.parameters, chosen).filter(
    ({ key, group }) => chosen.has(key) || !["Start", "Pulses"].includes(group),
  );
  const element = dialog(
    "Present",
    h(
      "p",
      {},
      "The model fills the screen, and its answer stays hidden until you reveal it. Page Down on a clicker moves on. The page's address then opens it in the same way, so you can put that on a slide.",
    ),
    h("fieldset", { class: "checks" }, h("legend", {}, "Sliders to show"), offered.map(box)),
    h("p", { class: "row" }, start),
  );
  return element;
}
