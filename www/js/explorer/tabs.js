// The tabs under the figures: why, structure, equations, numbers and paper.

import { entryNotes, noteInEntry } from "../address.js";
import { button, fill, h, newId, onArrows, renewable, table, watchVisibility } from "../dom.js";
import { draftOf } from "../editor/drafts.js";
import { editor, mathsOf } from "../editor/editor.js";
import { glossed } from "../glossary.js";
import { VIEWS, viewNamed } from "../views/index.js";
import { numbers } from "../views/outcome.js";
import { symbolOf } from "./controls.js";
import { listable } from "./members.js";

/** @typedef {import("../session.js").Session} Session */
/** @typedef {import("../views/index.js").Content} Content */

/** @type {Content} */
function equations(session, signal) {
  const { model } = session;
  if (model.text !== null && !session.locked.length) return editor(session, signal);
  const symbols = listable(model.parameters, new Set())
    .filter(({ group }) => group !== "Start" && group !== "Pulses")
    .map((one) => [symbolOf(one), one.label, one.meaning]);
  const species = session.scenario.species
    .slice(0, 6)
    .map(({ variable, label }) => [h("var", {}, variable), label, "Its abundance"]);
  return [
    model.text === null &&
      h(
        "p",
        { class: "hint" },
        "This model has no text to edit: each patch keeps a bank of seeds by age, and rules for patches give it only one state.",
      ),
    mathsOf(model),
    model.rules.length > 0 &&
      h(
        "ol",
        {},
        model.rules.map((rule) => h("li", {}, rule)),
      ),
    table("Symbols", { columns: ["Symbol", "Name", "Meaning"], rows: [...species, ...symbols] }),
  ];
}

/** @type {Content} */
function paper({ model }) {
  const from = (/** @type {string} */ origin) =>
    listable(model.parameters, new Set())
      .filter((one) => one.origin === origin && one.group !== "Pulses")
      .map(({ key }) => key)
      .join(", ");
  const origins = [
    ["From the paper", "paper"],
    ["[[Calibrated|calibrated]]", "calibrated"],
    ["Chosen", "chosen"],
  ].filter(([, origin]) => from(origin));
  return [
    model.paper
      ? h("p", {}, model.id === "custom" && "Edited from: ", model.paper.citation, ` ${model.cite}.`)
      : h("p", {}, model.cite ? `${model.cite}.` : "This model is its author's own."),
    model.notes.map((note) => h("p", {}, note)),
    h(
      "dl",
      {},
      origins.map(([name, origin]) => [h("dt", {}, glossed(name)), h("dd", {}, from(origin))]),
    ),
    model.paper &&
      h(
        "p",
        { class: "row" },
        h("a", { href: `#page=gallery:${model.paper.id}` }, "This paper's figures"),
        h("a", { href: `#page=ledger:${model.paper.id}` }, "Its claims, recomputed"),
      ),
  ];
}

/** A tab that has a view puts it in the link. @type {{name: string, content: Content, view?: string, always?: boolean}[]} */
const TABS = [
  ...VIEWS.flatMap(({ name, tab }) => (tab ? [{ ...tab, view: name }] : [])),
  { name: "Equations", content: equations },
  { name: "Numbers", content: numbers },
  { name: "Paper", content: paper },
];

/**
 * @param {Session} session
 * @param {AbortSignal} signal
 */
export function tabs(session, signal) {
  const panel = h("div", { role: "tabpanel", id: newId(), tabindex: 0 });
  const renew = renewable(signal);
  // A draft must not lie unseen behind another tab, while the verdict is of the model before it.
  const hasDraft = !!draftOf(session) && !session.locked.length;
  const fresh = hasDraft || (session.model.id === "custom" && session.keys.view === "phase");
  const first = TABS.findIndex(({ content, view }) => (fresh ? content === equations : view === session.keys.view));
  const noted = TABS.findIndex(({ name }) => name === entryNotes().tab);
  let [current, seen] = [Math.max(0, hasDraft || noted < 0 ? first : noted), hasDraft];
  const build = () => {
    TABS.forEach(
      ({ view, always }, i) => (buttons[i].hidden = !!view && !always && !session.scenario.views.includes(view)),
    );
    if (buttons[current].hidden) current = 0;
    buttons.forEach((tab, i) =>
      Object.assign(tab, { ariaSelected: `${i === current}`, tabIndex: i === current ? 0 : -1 }),
    );
    panel.setAttribute("aria-labelledby", buttons[current].id);
    if (seen) fill(panel, TABS[current].content(session, renew()));
  };
  const choose = (/** @type {number} */ i) => {
    const [view = "", { views, keys }] = [TABS[i].view, session.scenario];
    if (views.includes(view)) session.change({ ...session.towards(view), figure: "" });
    else if (viewNamed(keys.view).tab) session.change({ ...session.towards("sweep"), figure: "" });
    [current, seen] = [i, true];
    noteInEntry({ tab: TABS[i].name });
    build();
  };
  const buttons = TABS.map(({ name }, i) =>
    button(name, () => choose(i), { role: "tab", id: newId(), "aria-controls": panel.id }),
  );
  const list = h("div", { role: "tablist", "aria-label": "More about this scenario" }, buttons);
  onArrows(list, (right) => {
    const shown = buttons.filter(({ hidden }) => !hidden);
    const next = shown[(shown.indexOf(buttons[current]) + Math.sign(right) + shown.length) % shown.length];
    next.focus({ preventScroll: true });
    next.click();
  });
  // The editor follows the model by itself, and must keep its caret.
  session.addEventListener("model", () => session.cause === "source" || build(), { signal });
  watchVisibility(panel, signal, (visible) => {
    if (seen || !visible) return;
    seen = true;
    build();
  });
  build();
  return h("section", { class: "panel tabs" }, h("h2", { class: "unseen" }, "More about this scenario"), list, panel);
}
