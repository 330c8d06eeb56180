// The view `mechanisms`: whether each species can recover when rare, and what lets it.

import { Feed } from "../compute/feed.js";
import { field, h, select } from "../dom.js";
import { axisOver, sweepLink } from "../explorer/axes.js";
import { figureGrid, figurePanel, reading } from "../explorer/structure.js";
import { figureOf } from "../figure.js";
import { glossed } from "../glossary.js";

/** @typedef {import("./index.js").Content} Content */

/** The words on more species than this are folded away. */
const MOST_LISTED = 6;

/** Miller's two parts of each invasion rate along any parameter, and the rates as surfaces. @type {Content} */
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
  const [one, other, both] = views.map(
    (view) => figureOf(view.feed, view.turns ? "surfaces" : "curve", signal, view).element,
  );
  return [
    h("div", { class: "fields" }, field("Follow the rates along", picker)),
    h("div", { class: "columns" }, one, other),
    h("div", { class: "columns" }, both),
  ];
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
    ),
    figureGrid(session, "mechanisms", signal),
  );
  return [flow, session.model.id === "miller" && ratesAlong(session, signal)];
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
