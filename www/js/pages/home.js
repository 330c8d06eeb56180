// The front door: a running lattice, one sentence, and the lessons and models as cards.

import { h, watchVisibility } from "../dom.js";
import { borrow, changed, library, models } from "../engine.js";
import { control } from "../explorer/controls.js";
import { liveLattice } from "../explorer/lattice.js";
import { openingLink } from "../explorer/runs.js";
import { paint } from "../canvas.js";
import { Feed } from "../compute/feed.js";
import { Session } from "../session.js";
import { darkness } from "../surroundings.js";

/**
 * A short run of a scenario.
 * @param {string} link
 */
function glimpse(link) {
  /** @type {Scenario} */
  const { hasLattice, keys } = wasm_bindgen.describe(link);
  const spatial = "side" in keys && !hasLattice && { side: 48 };
  return changed(link, {
    view: "run",
    replicates: 1,
    until: "side" in keys ? 214 : Math.min(400, Math.round(Number(keys.until) ** 0.8)),
    ...spatial,
  });
}

/**
 * A link with a small picture of what it leads to, which is computed when it comes into view.
 * @param {{href: string, title: string, text: string, picture: string}} card
 * @param {AbortSignal} signal
 */
function card({ href, title, text, picture }, signal) {
  const [canvas, feed] = [h("canvas", { width: 260, height: 120, "aria-hidden": "true" }), new Feed(signal)];
  const draw = () => {
    const { job } = feed;
    if (job)
      borrow(new wasm_bindgen.Style(260, 120, darkness.matches, 0, 0), (style) =>
        borrow(job.thumbnail(style), (own) => paint(own, canvas, 2)),
      );
  };
  feed.addEventListener("change", draw);
  darkness.addEventListener("change", draw, { signal });
  watchVisibility(canvas, signal, (visible) => visible && !feed.computation && feed.follow(glimpse(picture)));
  return h("li", {}, h("a", { class: "card", href }, canvas, h("strong", {}, title), h("span", {}, text)));
}

/**
 * @param {AbortSignal} signal
 * @param {string} section the one to scroll to
 * @param {() => void} settled
 */
export function homePage(signal, section, settled) {
  const { papers, lessons, template } = library();
  const demo = new Session("#model=roxburgh-between&view=run&until=0&S1_0=0.02&S2_0=0.3", signal);
  const all = models();
  const lessonCards = lessons.map(({ id, title, aim, minutes, steps }, i) =>
    card(
      {
        href: `#lesson=${id}`,
        title: `${i + 1}. ${title}`,
        text: `${aim} ${minutes} minutes.`,
        picture: steps[steps.length - 2].links[0],
      },
      signal,
    ),
  );
  /** @param {string | undefined} id a paper's, or none for the models of other papers */
  const cardsOf = (id) =>
    h(
      "ul",
      { class: "cards" },
      all
        .filter(({ paper }) => (paper ?? undefined) === id)
        .map((one) =>
          card({ href: openingLink(one), title: one.title, text: one.about, picture: `model=${one.id}` }, signal),
        ),
    );
  const shelves = papers.map((paper) => [
    h(
      "div",
      { class: "shelf" },
      h("h3", {}, paper.question),
      h(
        "p",
        { class: "row" },
        h("span", { class: "source" }, paper.short),
        h("a", { href: `#page=gallery:${paper.id}` }, "Its figures"),
        h("a", { href: `#page=ledger:${paper.id}` }, "Its claims"),
      ),
    ),
    cardsOf(paper.id),
  ]);
  const own = h("a", { href: wasm_bindgen.rewrite("", template) }, "write your own model");
  /** @type {Record<string, HTMLElement>} */
  const sections = {
    lessons: h(
      "section",
      {},
      h("h2", {}, "Short lessons"),
      h("p", {}, "Predict, run, and see whether you were right. No equations are needed."),
      h("ul", { class: "cards three" }, lessonCards),
    ),
    models: h(
      "section",
      {},
      h("h2", {}, "The models of five papers"),
      h("p", {}, "Move any slider, sweep any parameter, and share the link. You can also ", own, "."),
      shelves,
      h("div", { class: "shelf" }, h("h3", {}, "What do the models that these papers argue with say?")),
      cardsOf(undefined),
    ),
  };
  requestAnimationFrame(() => {
    if (Object.hasOwn(sections, section)) scrollTo(0, sections[section].offsetTop);
    settled();
  });
  const pitch = h(
    "div",
    { class: "pitch" },
    h("h1", {}, "Can a storm make room for more species?"),
    h(
      "p",
      {},
      "Watch disturbance decide who lives together. Here a strong competitor creeps across a forest, while a weak one races to the gaps that storms open.",
    ),
    h(
      "p",
      { class: "row" },
      h("a", { class: "button primary", href: `#lesson=${lessons[0].id}` }, "Start the first lesson"),
      h(
        "a",
        { class: "button", href: openingLink({ id: "roxburgh-between", suitsAuto: true }) },
        "Explore this forest",
      ),
    ),
  );
  const forest = h(
    "div",
    { class: "panel" },
    liveLattice(demo, signal, false),
    control(demo, demo.model.parameters[0], signal),
  );
  const notices = h(
    "p",
    { class: "hint colophon" },
    h("a", { href: "#page=notices" }, "Licences of the libraries in this page"),
  );
  return h(
    "main",
    { class: "page home" },
    h("div", { class: "hero" }, pitch, forest),
    Object.values(sections),
    notices,
  );
}
