// The view `invasions`: the graph of communities, and who can invade the one that is chosen.

import { button, field, fill, h, select } from "../dom.js";
import { refusals } from "../explorer/controls.js";
import { figurePanel, reading } from "../explorer/structure.js";
import { ownWarnings } from "../explorer/warnings.js";
import { figureOf } from "../figure.js";
import { glossed } from "../glossary.js";
import { progressOf } from "../progress.js";

/** @typedef {{species: string[], description: string, start: Record<string, number>}} Community */
/** @typedef {{communities: Community[], edges: [number, number][], ends: number[]}} Graph */

/** More successors than this are not offered as buttons. The list of communities has them all. */
const MOST_SUCCESSORS = 12;

/**
 * Where each community is drawn, as shares of the figure's frame: rows by size, evenly spaced from the bottom.
 * @param {Community[]} communities
 */
function placesOf(communities) {
  const sizes = communities.map(({ species }) => species.length);
  const rows = [...new Set(sizes)];
  return sizes.map((size, k) => {
    const [first, last] = [sizes.indexOf(size), sizes.lastIndexOf(size)];
    return [(k - first + 0.5) / (last - first + 1), 1 - (rows.indexOf(size) + 0.5) / rows.length];
  });
}

/** @type {import("./index.js").Content} */
function explore(session, signal) {
  const feed = session.feed("invasions", signal);
  const [drawing, rates] = [
    [
      "graph",
      "Invasion graph",
      "Each box is a set of species that can live together. Choose one to see who can invade it.",
    ],
    ["rates", "Invasion rates in each community", "Each row is a community, and each column a species."],
  ].map(([id, title, caption]) => figureOf(feed, id, signal, { title, caption }));
  const pointer = h("span", { class: "chosen-community", hidden: true });
  const details = h("div", { class: "community", "aria-live": "polite" });
  const picker = select([], "", (position) => choose(Number(position)));
  const [problem, attempt] = refusals();
  /** @type {Graph} */
  let graph = { communities: [], edges: [], ends: [] };
  let chosen = 0;

  const nameOf = (/** @type {number} */ k) => {
    const label = (/** @type {string} */ key) => session.scenario.species.find((one) => one.key === key)?.label ?? key;
    return graph.communities[k].species.map(label).join(" + ") || "No species";
  };

  /** @param {number} k */
  function choose(k) {
    chosen = k;
    const community = graph.communities[k];
    pointer.hidden = !community;
    if (!community) return void fill(details);
    const [x, y] = placesOf(graph.communities)[k];
    Object.assign(pointer.style, { left: `${100 * x}%`, top: `${100 * y}%` });
    picker.value = `${k}`;
    const successors = graph.edges.filter(([from]) => from === k).map(([, to]) => to);
    const goTo = (/** @type {number} */ next) => {
      choose(next);
      picker.focus({ preventScroll: true });
    };
    const keys = Object.keys(community.start);
    const canRun = keys.length > 0 && !keys.some((key) => session.locked.includes(key));
    const run = () =>
      attempt(() => session.change({ ...community.start, ...session.towards("run"), figure: "" })) && scrollTo(0, 0);
    fill(details, [
      h("p", {}, community.description, graph.ends.includes(k) && " It is an end."),
      successors.length > 0 &&
        h(
          "p",
          { class: "row" },
          "It can become:",
          successors.slice(0, MOST_SUCCESSORS).map((next) => button(nameOf(next), () => goTo(next), { class: "link" })),
          successors.length > MOST_SUCCESSORS && `and ${successors.length - MOST_SUCCESSORS} more`,
        ),
      canRun &&
        h(
          "p",
          { class: "row" },
          button("Run from here", run),
          h("span", { class: "hint" }, "Any absent species starts rare."),
        ),
    ]);
  }

  const update = () => {
    if (feed.computation?.state !== "done" || !feed.job) return;
    const before = graph.communities[chosen]?.species.join();
    graph = JSON.parse(feed.job.json());
    fill(
      picker,
      graph.communities.map((_, k) => h("option", { value: `${k}` }, nameOf(k))),
    );
    const same = graph.communities.findIndex(({ species }) => species.join() === before);
    choose(same >= 0 ? same : (graph.ends[0] ?? 0));
  };
  feed.addEventListener("change", update, { signal });
  update();

  drawing.overlay.classList.add("pickable");
  drawing.overlay.append(pointer);
  drawing.overlay.addEventListener("click", ({ clientX, clientY }) => {
    const { left, top, width, height } = drawing.overlay.getBoundingClientRect();
    const distances = placesOf(graph.communities).map(([x, y]) =>
      Math.hypot(left + x * width - clientX, top + y * height - clientY),
    );
    if (distances.length) choose(distances.indexOf(Math.min(...distances)));
  });

  return [
    h(
      "p",
      {},
      glossed("The [[invasion graph]] shows which sets of species can live together, and which can replace which."),
    ),
    reading(session, "invasions", signal),
    progressOf(feed, "the graph", signal),
    ownWarnings(session, "invasions", signal),
    h(
      "div",
      { class: "columns" },
      h("div", {}, drawing.element, h("div", { class: "fields" }, field("Community", picker)), details, problem),
      rates.element,
    ),
  ];
}

/** @type {import("./index.js").View} */
export const invasions = {
  name: "invasions",
  label: "Invasion graph",
  priority: 0,
  panels: (session, signal) =>
    session.keys.figure
      ? figurePanel(session, "invasions", signal)
      : h("section", { class: "panel" }, explore(session, signal)),
  tab: { name: "Invasions", content: explore },
};
