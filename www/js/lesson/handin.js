// The one page that a student hands in. It prints, and saves as a file that needs nothing else.

import { offerFile } from "../dialogs/files.js";
import { button, field, fill, h } from "../dom.js";
import { library, messageOf } from "../engine.js";
import { attempt } from "../host/scorm.js";
import { urlOf } from "../whereabouts.js";
import { partsOf } from "./format.js";
import { forStudent, isMet, judged, markChallenge, markStep } from "./marking.js";
import { keeping, linkTo, tools, trail, wordsBox } from "./parts.js";
import { MOST_NAME, Work } from "./work.js";

/**
 * @typedef {import("./format.js").OpenLesson} OpenLesson
 * @typedef {import("./format.js").Step} Step
 * @typedef {import("./marking.js").Marking} Marking
 */

/** Longer keys than this are no use on paper, and stay behind their link. */
const PRINTED_KEYS = 220;

/** @type {(name: string, content: Child) => HTMLElement} */
const fact = (name, content) => h("p", {}, h("b", {}, `${name}: `), content);

/**
 * @param {Marking} marking
 * @param {Child} facts
 */
function entry({ link, verdict, figure }, facts) {
  const keys = link.length <= PRINTED_KEYS && h("span", { class: "keys" }, " ", link);
  return [
    h(
      "div",
      {},
      facts,
      h("p", { class: "said" }, verdict),
      h("p", {}, h("a", { href: urlOf(link) }, "Open this scenario"), keys),
    ),
    h("img", { src: `data:image/svg+xml,${encodeURIComponent(figure.svg)}`, alt: figure.description }),
  ];
}

/**
 * @param {Step} step
 * @param {number} chosen
 * @param {AbortSignal} signal
 */
async function ofQuestion(step, chosen, signal) {
  const marking = await markStep(forStudent(step), signal);
  const { answer, isRight } = judged(step, marking, chosen);
  const sign = isRight === undefined ? "" : isRight ? " ✓" : " ✗";
  return entry(marking, [
    fact("I predicted", step.choices[chosen].label + sign),
    fact("What happened", answer || "The model cannot tell."),
  ]);
}

/**
 * @param {Step} challenge
 * @param {Work} work
 * @param {AbortSignal} signal
 */
async function ofChallenge(challenge, { values, tries, wasShown }, signal) {
  const marking = await markChallenge(forStudent(challenge), values, signal);
  /** @type {Model} */
  const { parameters } = wasm_bindgen.model(marking.link);
  const set = parameters.filter(({ key }) => key in values).map(({ key, label }) => `${label}: ${values[key]}`);
  const how = `${tries === 1 ? "1 check" : `${tries} checks`}${wasShown ? ", with an answer shown" : ""}`;
  return entry(marking, [
    fact("I set", set.join("; ")),
    fact("What happened", isMet(marking) ? `Met, in ${how} ✓` : `Not met, after ${how} ✗`),
  ]);
}

/**
 * A step's part of the sheet. One that is not done shows no answer.
 * @param {OpenLesson} lesson
 * @param {number} position
 * @param {AbortSignal} signal
 */
function part(lesson, position, signal) {
  const [step, work] = [partsOf(lesson)[position], Work.of(lesson)];
  const [isChallenge, chosen] = [step === lesson.challenge, work.predictions[position]];
  const body = h("div", { class: "entry" }, h("p", {}, "Running the model…"));
  const content = isChallenge
    ? work.tries > 0 && ofChallenge(step, work, signal)
    : chosen !== undefined && ofQuestion(step, chosen, signal);
  const ready = Promise.resolve(content).then(
    (made) => fill(body, made || h("p", {}, "Not done.")),
    (thrown) => fill(body, h("p", {}, messageOf(thrown))),
  );
  const heading = h(
    "h3",
    {},
    `${isChallenge ? "Challenge:" : `${position + 1}.`} ${step.title.replace(/[^.?!:]$/u, "$&.")} `,
    h("span", {}, step.question),
  );
  return { element: h("section", {}, heading, body), ready };
}

/**
 * The page's own rules for the sheet, to go with it into a file.
 * @param {CSSStyleSheet | null} styles
 * @returns {string[]}
 */
const rulesOf = (styles) =>
  [...(styles?.cssRules ?? [])].flatMap((rule) => {
    if (rule instanceof CSSImportRule) return rulesOf(rule.styleSheet);
    return rule.cssText.includes(".handin") ? [rule.cssText] : [];
  });

/**
 * It is ASCII, so no server's `charset` can garble it.
 * @param {HTMLElement} sheet
 * @param {string} title
 */
function fileOf(sheet, title) {
  const head = h(
    "head",
    {},
    h("meta", { charset: "utf-8" }),
    h("meta", { name: "viewport", content: "width=device-width, initial-scale=1" }),
    h("title", {}, title),
    h("style", {}, [...document.styleSheets].flatMap(rulesOf).join("\n")),
  );
  const { outerHTML } = h("html", { lang: "en" }, head, h("body", {}, h("main", {}, sheet.cloneNode(true))));
  return `<!doctype html>\n${outerHTML.replace(/\P{ASCII}/gu, (letter) => `&#${letter.codePointAt(0)};`)}`;
}

/** Where to go from here. @param {OpenLesson} lesson */
function afterwards({ id, next, reading }) {
  const lessons = library().lessons.filter(({ is_listed }) => is_listed);
  const following = lessons[lessons.findIndex((lesson) => lesson.id === id) + 1 || Infinity];
  const [label, href] =
    next ??
    (following
      ? [`Next lesson: ${following.title}`, `#lesson=${following.id}`]
      : ["Explore the models", "#page=home:models"]);
  const works = reading.map((work) => h("li", {}, work));
  return [
    h("p", { class: "row" }, h("a", { class: "button", href }, label)),
    works.length > 0 && h("details", {}, h("summary", {}, "Further reading"), h("ul", { class: "hint" }, works)),
  ];
}

/**
 * @param {OpenLesson} lesson
 * @param {AbortSignal} signal
 */
export function handInPage(lesson, signal) {
  const [work, steps] = [Work.of(lesson), partsOf(lesson)];
  const parts = steps.map((_, i) => part(lesson, i, signal));
  const [author, words, left] = [h("p"), h("p", { class: "own" }), h("p", { role: "status" })];
  const sheet = h(
    "article",
    { class: "handin", "aria-label": "Your page" },
    h("h2", {}, lesson.title),
    author,
    parts.map(({ element }) => element),
    h("section", {}, h("h3", {}, lesson.reflect), words),
  );
  // On paper, the keys of each scenario go after this.
  const site = urlOf("").startsWith("http") ? urlOf("") : "";
  const show = () => {
    const date = new Date().toLocaleDateString("en-GB", { dateStyle: "long" });
    fill(author, [work.name.trim(), date, `windthrow ${site}`.trim()].filter(Boolean).join(" · "));
    fill(words, work.words.trim() || "Not written.");
    const name = (/** @type {number} */ i) => (steps[i] === lesson.challenge ? "the challenge" : `step ${i + 1}`);
    const link = (/** @type {number} */ i) =>
      steps[i] ? h("a", { href: linkTo(lesson, i) }, name(i)) : "your explanation";
    const undone = work.done.flatMap((isDone, i) => (isDone ? [] : [link(i)]));
    const summary = undone.length
      ? ["Still to do: ", undone.map((one, i) => [i > 0 && ", ", one]), "."]
      : "✓ The lesson is complete.";
    if (left.dataset.undone !== `${undone.length}`) fill(left, summary).dataset.undone = `${undone.length}`;
  };
  const note = h("p", { class: "hint", role: "status" });
  const whenReady = (/** @type {() => void} */ action) => async () => {
    fill(note, "Finishing the figures…");
    await Promise.all(parts.map(({ ready }) => ready));
    await Promise.allSettled([...sheet.querySelectorAll("img")].map((image) => image.decode()));
    fill(note);
    if (!signal.aborted) action();
  };
  const save = whenReady(() => offerFile("windthrow-hand-in.html", fileOf(sheet, lesson.title)));
  const name = keeping(h("input", { type: "text", maxlength: MOST_NAME, autocomplete: "name" }), work, "name");
  const kept = attempt?.holds(lesson.id)
    ? "Your course site keeps this work and your progress. Nothing is sent anywhere else."
    : "Nothing is sent anywhere. Your work lasts until you close this tab, so print it or save it.";
  const card = h(
    "section",
    { class: "panel step", oninput: show },
    trail(lesson, steps.length),
    h("h1", {}, "Hand it in"),
    wordsBox(lesson),
    field("Your name", name),
    left,
    h(
      "p",
      { class: "row" },
      button("Save as a file", save, { class: "primary" }),
      button(
        "Print",
        whenReady(() => print()),
      ),
    ),
    note,
    h("p", { class: "hint" }, kept),
    afterwards(lesson),
    tools(lesson),
  );
  show();
  return h("main", { class: "lesson ending" }, card, sheet);
}
