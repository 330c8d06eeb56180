// The view `mechanisms`: whether each species can recover when rare, and what lets it.

import { Feed } from "../compute/feed.js";
import { checkbox, field, fill, h, renewable, select } from "../dom.js";
import { NICHE, axisOver, labelled, sweepLink } from "../explorer/axes.js";
import { refusals } from "../explorer/controls.js";
import { figureGrid, figurePanel, reading } from "../explorer/structure.js";
import { figureOf } from "../figure.js";
import { glossed } from "../glossary.js";
import { progressOf } from "../progress.js";

/** @typedef {import("./index.js").Content} Content */

/** The words on more species than this are folded away. */
const MOST_LISTED = 6;
/** The points at which rates are followed along a parameter: where they are exact, and where they come from runs. */
const POINTS = { exact: 41, random: 13 };

/** Miller's two parts of each invasion rate along any parameter, and the rates as surfaces. @type {Content} */
function millersRates(session, signal) {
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
  const picker = select(labelled(parameters), along.key, (key) => {
    along = parameters.find((one) => one.key === key) ?? along;
    follow();
  });
  session.watch(signal, follow);
  const [one, other, both] = views.map(
    (view) => figureOf(view.feed, view.turns ? "surfaces" : "curve", signal, view).element,
  );
  return [
    h("div", { class: "fields" }, field("Follow the rates along", picker)),
    h("div", { class: "columns" }, one, other),
    h("div", { class: "columns" }, both),
  ];
}

/** The invasion rates along a parameter, and the path of two competitors' niche. Nothing is computed until one is chosen. @type {Content} */
function ratesAlong(session, signal) {
  const [feed, figures, renew] = [new Feed(signal), h("div", { class: "columns" }), renewable(signal)];
  const [problem, attempt] = refusals();
  const free = session.model.parameters.filter(({ key, choices }) => !choices.length && !session.locked.includes(key));
  const offered = () => [...session.scenario.outputs, ...session.scenario.mechanismOutputs].map(({ key }) => key);
  const hasNiche = () => NICHE.every((key) => offered().includes(key));
  const follow = () => {
    const along = free.find(({ key }) => key === picker.value);
    if (!along) return feed.follow(undefined);
    const axis = axisOver(along, true, 1);
    const count = Math.min(axis.count, session.scenario.isRandom ? POINTS.random : POINTS.exact);
    const rates = session.scenario.species.map(({ key }) => `invasion_${key}`);
    const show = [...rates, ...(hasNiche() ? NICHE : [])].join();
    if (!attempt(() => feed.follow(sweepLink(session, [{ ...axis, count }], show)))) feed.follow(undefined);
  };
  const picker = select([["", "Choose a parameter"], ...labelled(free)], "", (key) => {
    const own = renew();
    const niche = {
      title: "The path through niche and fitness differences",
      caption: "A path that runs left stabilises coexistence. One that runs towards a ratio of 1 only equalises.",
    };
    follow();
    fill(
      figures,
      key && figureOf(feed, "curve", own, { title: "Growth when rare" }).element,
      key && hasNiche() && figureOf(feed, "niche", own, niche).element,
    );
  });
  session.watch(signal, follow);
  return [
    h("div", { class: "fields" }, field("Follow the rates along", picker)),
    problem,
    progressOf(feed, "the rates along the parameter", signal),
    figures,
  ];
}

/** Lets the reader say which of the text's names the partition holds still, and writes that into the text. @type {Content} */
function roleChoices(session) {
  const { text } = session.model;
  if (!text || session.scenario.hasLattice || session.locked.length) return [];
  /** @type {{key: string, candidates: string[], chosen: string[]}[]} */
  const roles = wasm_bindgen.roles(text);
  if (!roles.some(({ key }) => key === "environment") && !roles.some(({ chosen }) => chosen.length)) return [];
  const [problem, attempt] = refusals();
  const group = (/** @type {typeof roles[0]} */ { key, candidates, chosen }) => {
    const ticked = new Set(chosen);
    const box = (/** @type {string} */ name) => {
      const label = checkbox(name, ticked.has(name), (on) => {
        const names = candidates.filter((other) => (other === name ? on : ticked.has(other)));
        const edited = wasm_bindgen.withRole(session.model.text ?? text, key, names);
        if (attempt(() => session.set(wasm_bindgen.rewrite(session.scenario.link, edited), "source")))
          ticked[on ? "add" : "delete"](name);
        /** @type {HTMLInputElement} */ (label.control).checked = ticked.has(name);
      });
      return label;
    };
    return h("fieldset", { class: "checks" }, h("legend", {}, `Hold still as ${key}`), candidates.map(box));
  };
  return h(
    "details",
    { open: roles.some(({ chosen }) => chosen.length) },
    h("summary", {}, "Choose the environment and the competition"),
    h(
      "p",
      { class: "hint" },
      "Each choice is written into the model's text. Where nothing is ticked, the default holds.",
    ),
    roles.map(group),
    problem,
  );
}

/** @type {Content} */
function why(session, signal) {
  if (!session.scenario.views.includes("mechanisms")) return figureGrid(session, "outcome", signal);
  const explain = (
    /** @type {{explanations: Record<string, string>, method: string, niche_note: string}} */ {
      explanations,
      method,
      niche_note,
    },
  ) => {
    const items = Object.values(explanations).map((text) => h("li", {}, text));
    const list = h("ul", {}, items);
    const folded =
      items.length > MOST_LISTED &&
      h("details", {}, h("summary", {}, `Each of the ${items.length} species, in words`), list);
    return [folded || list, h("p", { class: "hint" }, `${method} ${niche_note}`)];
  };
  // The words flow in the figures' columns, so that a short figure leaves no hole beside a tall one.
  const flow = h(
    "div",
    { class: "columns flow" },
    h(
      "div",
      {},
      h(
        "p",
        {},
        glossed(
          "A species persists for good if it can grow back whenever it becomes rare. Its [[invasion rate]] tells whether it can.",
        ),
      ),
      reading(session, "mechanisms", signal, explain),
      roleChoices(session, signal),
    ),
    figureGrid(session, "mechanisms", signal),
  );
  return [flow, (session.model.id === "miller" ? millersRates : ratesAlong)(session, signal)];
}

/** @type {import("./index.js").View} */
export const mechanisms = {
  name: "mechanisms",
  label: "Why",
  priority: 1,
  oneRun: true,
  panels: (session, signal) => figurePanel(session, "mechanisms", signal),
  tab: { name: "Why", content: why, always: true },
};
