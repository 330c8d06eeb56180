// The front door: the hypothesis at work, and then the models and lessons as cards.

import { h, watchVisibility } from "../dom.js";
import { borrow, changed, library, models } from "../engine.js";
import { openingLink } from "../explorer/runs.js";
import { paint } from "../canvas.js";
import { Feed } from "../compute/feed.js";
import { darkness } from "../surroundings.js";
import { hero } from "./home/hero.js";

/** One model for each way in: many species, a race for gaps, how often against how hard, and a food web. */
const LEADING = ["gap-succession", "roxburgh-between", "miller", "wootton-3"];
const FIRST_LESSON = "#lesson=gaps";
/** On a first visit the rest of the page waits for the forest's picture, but for no more milliseconds than this. */
const FOREST_FIRST = 1000;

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
 * The lessons and the models.
 * @param {AbortSignal} signal
 * @returns {Record<string, HTMLElement>}
 */
function sectionsOf(signal) {
  const { papers, template } = library();
  const lessons = library().lessons.filter(({ is_listed }) => is_listed);
  const all = models();
  const lessonCards = lessons.map(({ id, title, aim, minutes, steps }, i) =>
    card(
      {
        href: `#lesson=${id}`,
        title: `${i + 1}. ${title}`,
        text: `${aim} ${minutes} minutes.`,
        picture: (steps.at(-2) ?? steps[0]).links[0],
      },
      signal,
    ),
  );
  const writing = h(
    "li",
    {},
    h(
      "a",
      { class: "card blank", href: "#page=write" },
      h("strong", {}, "Write your own lesson"),
      h("span", {}, "For instructors. Set up scenarios and ask about them, and the model checks each answer."),
    ),
  );
  /** @param {typeof all} some */
  const cardsOf = (some) =>
    h(
      "ul",
      { class: "cards" },
      some.map((one) =>
        card({ href: openingLink(one), title: one.title, text: one.about, picture: `model=${one.id}` }, signal),
      ),
    );
  /** @type {(question: string, paper?: Paper) => HTMLElement} */
  const shelf = (question, paper) => {
    const own = all.filter((one) => (one.paper ?? undefined) === paper?.id);
    const source = `${paper?.short ?? "Other papers"} · ${own.length} ${own.length > 1 ? "models" : "model"}`;
    const links =
      paper &&
      h(
        "p",
        { class: "row" },
        h("a", { href: `#page=gallery:${paper.id}` }, "The paper's figures"),
        h("a", { href: `#page=ledger:${paper.id}` }, "Its claims, recomputed"),
      );
    const summary = h("summary", {}, question, " ", h("span", { class: "source" }, source));
    return h("details", { class: "shelf" }, summary, links, cardsOf(own));
  };
  const own = h("a", { href: wasm_bindgen.rewrite("", template) }, "write your own model");
  return {
    lessons: h(
      "section",
      {},
      h("h2", {}, "Lessons"),
      h(
        "p",
        {},
        "Make a prediction, run the model, and see whether you were right. You need no equations. Each lesson has ",
        h("a", { href: "#page=teach" }, "teacher's notes"),
        ", and instructors can ",
        h("a", { href: "#page=class" }, "grade a class"),
        ".",
      ),
      h("ul", { class: "cards" }, lessonCards, writing),
    ),
    models: h(
      "section",
      {},
      h("h2", {}, "Models to start with"),
      h("p", {}, "Move any slider, sweep any parameter, and share the link. You can also ", own, "."),
      cardsOf(LEADING.flatMap((id) => all.filter((one) => one.id === id))),
      h("h3", {}, `All ${all.length} models, by question`),
      papers.map((paper) => shelf(paper.question, paper)),
      shelf("Classic models from other papers"),
    ),
  };
}

/**
 * @param {AbortSignal} signal
 * @param {string} section the one to scroll to
 * @param {() => void} settled
 */
export function homePage(signal, section, settled) {
  const page = h("main", { class: "page home" });
  let isWhole = false;
  const addRest = () => {
    if (isWhole || signal.aborted) return;
    isWhole = true;
    const sections = sectionsOf(signal);
    const notices = h("a", { href: "#page=notices" }, "Licences of the libraries in this page");
    page.append(...Object.values(sections), h("p", { class: "hint colophon" }, notices));
    requestAnimationFrame(() => {
      if (Object.hasOwn(sections, section)) scrollTo(0, sections[section].offsetTop);
      settled();
    });
  };
  const afterPaint = () => isWhole || requestAnimationFrame(() => setTimeout(addRest));
  page.append(hero(FIRST_LESSON, signal, afterPaint));
  // Only a first visit has the opening. Later, Back needs the whole page at once to find its place.
  if (document.getElementById("opening")) setTimeout(addRest, FOREST_FIRST);
  else addRest();
  return page;
}
