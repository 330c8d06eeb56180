// The tabs under the figures: why, structure, equations, numbers and paper.

import { button, field, fill, h, newId, onArrows, renewable, select, table, watchVisibility } from "../dom.js";
import { figureOf } from "../figure.js";
import { glossed } from "../glossary.js";
import { Feed } from "../session.js";
import { axisOver, sweepLink } from "./axes.js";
import { symbolOf } from "./controls.js";
import { editor, mathsOf } from "./editor.js";
import { figureGrid, reading } from "./structure.js";

/** @typedef {import("../session.js").Session} Session */
/** @typedef {(session: Session, signal: AbortSignal) => Child} Tab */

/** Miller's two parts of each invasion rate along any parameter, and the rates as surfaces. @type {Tab} */
function ratesAlong(session, signal) {
  const { parameters } = session.model;
  let along = parameters[0];
  const curve = (/** @type {number} */ s) => () =>
    sweepLink(session, [axisOver(along, true, 1)], `invasion${s},r_prime${s},delta_n${s}`);
  const surfaces = () =>
    sweepLink(
      session,
      parameters.slice(0, 2).map((one, k) => ({ ...axisOver(one, true, 2), to: k ? 0.75 : 1, count: 65 })),
      "invasion1,invasion2",
    );
  const views = [
    { link: curve(1), title: "The stronger competitor's rate, as r′ + ΔN" },
    { link: curve(2), title: "The weaker competitor's rate, as r′ + ΔN" },
    {
      link: surfaces,
      title: "Both rates, as surfaces",
      turns: true,
      caption: "Drag to turn them. The species coexist where both are above 0.",
    },
  ].map((view) => ({ ...view, feed: new Feed(signal) }));
  const follow = () => session.model.id === "miller" && views.forEach(({ feed, link }) => feed.follow(link()));
  const picker = select(
    parameters.map(({ key, label }) => [key, label]),
    along.key,
    (key) => {
      along = parameters.find((one) => one.key === key) ?? along;
      follow();
    },
  );
  session.watch(signal, follow);
  return [
    h("div", { class: "fields" }, field("Follow the rates along", picker)),
    h(
      "div",
      { class: "columns" },
      views.map((view) => figureOf(view.feed, view.turns ? "surfaces" : "curve", signal, view).element),
    ),
  ];
}

/** @type {Tab} */
function why(session, signal) {
  if (!session.scenario.views.includes("mechanisms")) return figureGrid(session, "outcome", signal);
  const explain = (/** @type {{explanations: Record<string, string>, method: string}} */ { explanations, method }) => [
    h(
      "ul",
      {},
      Object.values(explanations).map((text) => h("li", {}, text)),
    ),
    h("p", { class: "hint" }, method),
  ];
  return [
    h(
      "p",
      {},
      glossed(
        "A species persists for good if it can grow back whenever it becomes rare. Its [[invasion rate]] tells whether it can.",
      ),
    ),
    reading(session, "mechanisms", signal, explain),
    figureGrid(session, "mechanisms", signal),
    session.model.id === "miller" && ratesAlong(session, signal),
  ];
}

/** @type {Tab} */
const structure = (session, signal) => [reading(session, "phase", signal), figureGrid(session, "phase", signal)];

/** @type {Tab} */
function equations(session, signal) {
  const { model } = session;
  if (model.text !== null && !session.locked.length) return editor(session, signal);
  const symbols = model.parameters
    .filter(({ group }) => group !== "Start" && group !== "Pulses")
    .map((one) => [symbolOf(one), one.label, one.meaning]);
  const species = session.scenario.species
    .slice(0, 6)
    .map(({ variable, label }) => [h("var", {}, variable), label, "Its abundance"]);
  return [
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

/** @type {Tab} */
function numbers(session, signal) {
  const feed = session.feed("outcome", signal);
  /** @type {Record<string, string>} */
  const kinds = {
    survives: "Persists (1 is yes)",
    persistence: "Share of runs in which it lasts",
    state: "Long-run value",
    output: "Output",
    invasion_rate: "Growth when rare",
    stability: "Stability (below 0 is stable)",
  };
  const labelled = (/** @type {string[]} */ [kind, key, value]) => {
    const { species, outputs } = session.scenario;
    const found = (
      kind === "output"
        ? outputs
        : [...species, ...species.map(({ variable, label }) => ({ key: variable, label })), ...outputs]
    ).find((one) => one.key === key);
    return [kinds[kind], key, found?.label ?? "", value];
  };
  return reading(session, "outcome", signal, () =>
    table("The outcome in numbers", {
      columns: ["Quantity", "Of", "Meaning", "Value"],
      rows: feed.job?.table(1000).rows.map(labelled),
    }),
  );
}

/** @type {Tab} */
function paper({ model }) {
  const from = (/** @type {string} */ origin) =>
    model.parameters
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
      : h("p", {}, "This model is its author's own."),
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

/** Each tab's name, its content, and the view that it puts in the link. @type {[string, Tab, string?][]} */
const TABS = [
  ["Why", why, "mechanisms"],
  ["Structure", structure, "phase"],
  ["Equations", equations],
  ["Numbers", numbers],
  ["Paper", paper],
];

/**
 * @param {Session} session
 * @param {AbortSignal} signal
 */
export function tabs(session, signal) {
  const panel = h("div", { role: "tabpanel", id: newId(), tabindex: 0 });
  const renew = renewable(signal);
  const fresh = session.model.id === "custom" && session.model.text !== null && session.keys.view === "phase";
  let [current, seen] = [fresh ? 2 : session.keys.view === "phase" ? 1 : 0, false];
  const build = () => {
    buttons[1].hidden = !session.scenario.views.includes("phase");
    if (buttons[current].hidden) current = 0;
    buttons.forEach((tab, i) =>
      Object.assign(tab, { ariaSelected: `${i === current}`, tabIndex: i === current ? 0 : -1 }),
    );
    panel.setAttribute("aria-labelledby", buttons[current].id);
    if (seen) fill(panel, TABS[current][1](session, renew()));
  };
  const choose = (/** @type {number} */ i) => {
    const [view = "", { views, keys }] = [TABS[i][2], session.scenario];
    if (views.includes(view)) session.change({ ...session.towards(view), figure: "" });
    else if (keys.view === "phase" || keys.view === "mechanisms")
      session.change({ ...session.towards("sweep"), figure: "" });
    [current, seen] = [i, true];
    build();
  };
  const buttons = TABS.map(([name], i) =>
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
