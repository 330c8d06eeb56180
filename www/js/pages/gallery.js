// The papers' figures, each computed from a link when it comes into view.

import { h, watchVisibility } from "../dom.js";
import { library } from "../engine.js";
import { figureOf } from "../figure.js";
import { progressOf } from "../progress.js";
import { Feed } from "../compute/feed.js";
import { paperPicker } from "./paper-picker.js";

/**
 * @param {{title: string, link: string}} panel
 * @param {string} name
 * @param {AbortSignal} signal
 */
function livePanel({ title, link }, name, signal) {
  const feed = new Feed(signal);
  const open = h("a", { href: `#${link}`, "aria-label": `Open ${name}, ${title}` }, "Open");
  const turns = link.includes("figure=isoplanes") || link.includes("show=invasion1,invasion2");
  const { element } = figureOf(feed, undefined, signal, { title, turns, tools: open });
  watchVisibility(element, signal, (visible) => {
    if (!visible) feed.computation?.stop();
    else if (feed.computation) feed.computation.resume();
    else feed.follow(wasm_bindgen.describe(link).link);
  });
  return h("div", { class: "panel" }, progressOf(feed, title, signal), element);
}

/**
 * @param {AbortSignal} signal
 * @param {string} id the paper
 * @param {() => void} settled
 */
export function galleryPage(signal, id, settled) {
  const [paper, picker] = paperPicker("gallery", id);
  const exhibits = library().gallery.filter((exhibit) => exhibit.paper === paper.id);
  requestAnimationFrame(settled);
  return h(
    "main",
    { class: "page" },
    h("h1", {}, "The papers' figures, live"),
    h(
      "p",
      {},
      "Nothing here is a stored picture. Each figure is computed on your device from a link, and opens in the explorer.",
    ),
    picker,
    h("p", { class: "source" }, paper.citation),
    exhibits.map(({ title, caption, panels }) =>
      h(
        "section",
        { class: "exhibit" },
        h("h2", {}, title),
        h("p", {}, caption),
        h(
          "div",
          { class: `grid of-${panels.length}` },
          panels.map((panel) => livePanel(panel, title, signal)),
        ),
      ),
    ),
  );
}
