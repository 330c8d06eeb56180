// The model's text. It recompiles as the user types. While it has a fault, or is a program whose translation has not been
// accepted, the last good model keeps running.

import { offerFile } from "../dialogs/files.js";
import { SAFE_LINK } from "../dialogs/share.js";
import { button, fill, grouped, h, newId } from "../dom.js";
import { changed, faultOf, hasExtras, library, linkExtras, messageOf, models } from "../engine.js";
import { figureOf } from "../figure.js";
import { mayLoseEdits } from "../host/edits.js";
import { urlOf } from "../whereabouts.js";
import { pastedCells } from "./cells.js";
import { draftOf, keepDraft, setHeldBack } from "./drafts.js";
import { History, wayOf } from "./history.js";
import { Listing, around } from "./listing.js";
import { statusOf, translationPanel } from "./translation.js";

/** @typedef {import("../session.js").Session} Session */

const PAUSE = 200;
/** Enough of a file for the compiler to name its limit. */
const MOST_BYTES = 140000;
/** Characters that are quoted on each side of a fault. */
const CONTEXT = 30;

/** @param {Model} model */
export function mathsOf({ mathml }) {
  const element = h("div", {
    class: "maths",
    tabindex: 0,
    role: "group",
    "aria-label": "The equations",
    hidden: !mathml.length,
  });
  // The compiler writes this markup from parsed names and numbers alone.
  element.innerHTML = mathml.map((equation) => `<p>${equation}</p>`).join("");
  return element;
}

/**
 * The line after any header of settings, such as `title:`, at which the model itself starts.
 * @param {string} text
 */
function lineAfterHeader(text) {
  const lines = text.split("\n");
  const isSetting = (/** @type {string} */ line) => /^\s*(?!states|competition|environment)[a-z]+\s*:(?!=)/.test(line);
  const first = lines.findIndex((line) => !isSetting(line) && !/^\s*(#|$)/.test(line));
  const lastSetting = lines.slice(0, Math.max(0, first)).findLastIndex(isSetting);
  return lastSetting < 0 ? 1 : 1 + lines.findIndex((line, i) => i > lastSetting && line.trim());
}

/**
 * A fault in words, with its place quoted and the ways to mend it.
 * @param {unknown} thrown
 * @param {Listing} listing
 * @param {(text: string) => void} replace
 * @param {string} working the last text that ran
 */
function explanation(thrown, listing, replace, working) {
  const { place, undefined: name } = faultOf(thrown);
  const [before, word, after] = place ? around(listing.text.split("\n")[place.line - 1] ?? "", place.column) : [];
  return [
    h("p", {}, messageOf(thrown)),
    place && h("p", { class: "code" }, before.slice(-CONTEXT), h("mark", {}, word || " "), after.slice(0, CONTEXT)),
    h(
      "p",
      { class: "row" },
      place && button("Go there", () => listing.select(place)),
      name && button(`Add ${name} = 1`, () => replace(`${listing.text.trimEnd()}\n${name} = 1\n`)),
      button("Restore the last text that ran", () => replace(working)),
    ),
  ];
}

/**
 * @param {Session} session
 * @param {AbortSignal} signal
 */
function linkLength(session, signal) {
  const element = h("p");
  const advice =
    "Some platforms cut links over 2,000. Remove comments, labels or presets, or share the model as a file.";
  session.watch(signal, () => {
    const count = urlOf(session.scenario.link).length;
    element.className = count > SAFE_LINK ? "warning" : "hint";
    fill(
      element,
      session.keys.source &&
        `The link holds your model, and is ${grouped(count)} characters long. ${count > SAFE_LINK ? advice : ""}`,
    );
  });
  return element;
}

/** @param {(text: string) => void} start */
function templateButtons(start) {
  const { template, templates = [] } = library();
  if (templates.length < 2)
    return h(
      "div",
      { class: "row" },
      button("Start from a template", () => start(template)),
    );
  const label = h("span", { class: "hint", id: newId() }, "Start from a template");
  return h(
    "div",
    { class: "row", role: "group", "aria-labelledby": label.id },
    label,
    templates.map(({ name, text }) => button(name, () => start(text))),
  );
}

/**
 * The way back to the built-in model that a text was edited from, which its title tells.
 * @param {Session} session
 * @param {(text: string, link: string) => void} start
 */
function builtInButton({ model, keys }, start) {
  const original = model.id === "custom" && models().find(({ title }) => title === model.title);
  if (!original) return null;
  return button("Restore the built-in model", () => {
    const link = changed(`model=${original.id}`, { embed: keys.embed ?? "" });
    start(wasm_bindgen.model(link).text ?? "", link);
  });
}

/**
 * Takes over the keys and the menu items for undo and redo, except in another field.
 * @param {HTMLTextAreaElement} area
 * @param {AbortSignal} signal
 * @param {(way: -1 | 1) => void} go
 */
function onUndo(area, signal, go) {
  const byKey = (/** @type {KeyboardEvent} */ event) => {
    const way = wayOf(event);
    const target = /** @type {Element} */ (event.target);
    if (!way || (target !== area && target.closest("input[type=text], textarea, dialog"))) return;
    event.preventDefault();
    go(way);
  };
  document.addEventListener("keydown", byKey, { signal });
  area.addEventListener("beforeinput", (event) => {
    if (!event.inputType.startsWith("history")) return;
    event.preventDefault();
    go(event.inputType === "historyUndo" ? -1 : 1);
  });
}

/**
 * @param {Session} session
 * @param {AbortSignal} signal
 */
export function editor(session, signal) {
  const problem = h("div", { class: "problem", role: "alert", id: newId() });
  const [maths, edits] = [h("div"), h("div", { class: "row" })];
  const doubts = h("ul", { class: "warnings", "aria-label": "Warnings about the text" });
  const [translated, status] = [h("div", { class: "translation" }), h("p", { class: "hint", role: "status" })];
  const listing = new Listing();
  const { area } = listing;
  area.setAttribute("aria-describedby", problem.id);
  listing.text = draftOf(session) || (session.model.text ?? "");
  const history = History.of(listing.text);
  let timer = 0;

  /**
   * @param {unknown} [thrown]
   * @param {Translation} [translation]
   */
  const showState = (thrown, translation) => {
    const working = session.model.text ?? "";
    fill(problem, !!thrown && explanation(thrown, listing, replace, working));
    listing.mark(thrown ? faultOf(thrown).place : null);
    listing.markFates(translation?.fates ?? []);
    area.ariaInvalid = `${!!thrown || !!translation?.problems.length}`;
    const goTo = (/** @type {number} */ line) => listing.select({ line, column: 1 });
    fill(translated, translation && translationPanel(translation, { run: () => start(translation.text), goTo }));
    element.classList.toggle("translating", !!translation);
    setHeldBack(session, translation ? statusOf(translation) : thrown ? "The model's text has a mistake." : "");
  };
  /** @param {boolean} afresh whether the text's own values hold, and not the sliders' */
  const linkOfText = (afresh) => {
    if (listing.text === session.model.text) return session.scenario.link;
    if (!afresh) return wasm_bindgen.rewrite(session.scenario.link, listing.text);
    return changed(wasm_bindgen.rewrite("", listing.text), { embed: session.keys.embed ?? "" });
  };
  const lacksImporter = () => !hasExtras() && wasm_bindgen.looksForeign(listing.text);
  const compile = (afresh = false) => {
    clearTimeout(timer);
    if (lacksImporter()) return void linkExtras().then(() => signal.aborted || compile(afresh), showState);
    try {
      const translation = listing.text === session.model.text ? undefined : wasm_bindgen.translate(listing.text);
      const link = translation ? session.scenario.link : linkOfText(afresh);
      keepDraft(session, translation ? listing.text : "");
      session.set(link, "source");
      showState(undefined, translation);
    } catch (thrown) {
      keepDraft(session, listing.text);
      showState(thrown);
    }
  };

  const [undo, redo] = [button("Undo", () => go(-1)), button("Redo", () => go(1))];
  const showHistory = () => {
    undo.ariaDisabled = `${!history.canGo(-1)}`;
    redo.ariaDisabled = `${!history.canGo(1)}`;
  };
  /** @param {-1 | 1} way */
  const go = (way) => {
    if (!history.canGo(way)) return;
    const link = history.go(way, session.scenario.link);
    listing.change(history.present.text);
    keepDraft(session, "");
    if (link) session.set(link, "source");
    compile();
    showHistory();
  };
  /** @param {string} text */
  const replace = (text) => {
    listing.change(text);
    history.record(listing.text);
    compile();
    showHistory();
    area.focus({ preventScroll: true });
  };
  /**
   * Another model altogether, so undo must bring back the sliders and the sweep as well.
   * @param {string} text
   * @param {string} [link] its scenario, if it is built in
   */
  const start = (text, link) => {
    listing.text = text;
    history.recordNewModel(listing.text, session.scenario.link);
    keepDraft(session, "");
    if (link) session.set(link, "source");
    compile(true);
    showHistory();
    area.focus({ preventScroll: true });
    listing.openAt(lineAfterHeader(text));
  };
  onUndo(area, signal, go);
  area.addEventListener("input", (event) => {
    history.record(listing.text, /** @type {InputEvent} */ (event).inputType);
    showHistory();
    keepDraft(session, listing.text);
    if (/** @type {InputEvent} */ (event).inputType !== "insertFromPaste") fill(status);
    clearTimeout(timer);
    timer = setTimeout(compile, PAUSE);
  });
  area.addEventListener("paste", (event) => {
    const cells = event.clipboardData && pastedCells(event.clipboardData, area);
    fill(status, cells?.note);
    if (!cells?.text) return;
    event.preventDefault();
    replace(listing.text.slice(0, area.selectionStart) + cells.text + listing.text.slice(area.selectionEnd));
  });

  const picker = h("input", { type: "file", hidden: true });
  picker.addEventListener("change", async () => {
    try {
      const [file] = picker.files ?? [];
      if (file) start(wasm_bindgen.decode(new Uint8Array(await file.slice(0, MOST_BYTES).arrayBuffer())));
    } catch (thrown) {
      fill(problem, h("p", {}, messageOf(thrown)));
    }
    picker.value = "";
  });

  let shown = "";
  session.watch(signal, () => {
    if (session.model.text === shown) return;
    shown = session.model.text ?? "";
    fill(maths, mathsOf(session.model));
    fill(
      doubts,
      session.model.warnings.map((warning) => h("li", {}, warning)),
    );
    fill(
      edits,
      wasm_bindgen.edits(shown).map((/** @type {string[]} */ [label, text]) => button(label, () => replace(text))),
      builtInButton(session, start),
    );
  });
  showHistory();
  if (listing.text !== session.model.text) timer = setTimeout(compile);
  signal.addEventListener("abort", () => clearTimeout(timer));
  // By then the caller has put it on the page.
  queueMicrotask(() => listing.openAt(lineAfterHeader(listing.text)));

  const help =
    "Write dN/dt = … for a rate, and r = 0.5 for a value, which gets a slider. N(0) = 1 sets a start, and # begins a comment. You can paste R, Python or XPPAUT, or cells from a spreadsheet.";
  const label = h("label", { for: area.id, class: "hint" }, "The model. Edit it, and everything follows.");
  const save = async () => {
    if (lacksImporter()) await linkExtras().catch(showState);
    compile();
    try {
      offerFile(
        "windthrow.model",
        session.heldBack ? listing.text : wasm_bindgen.textWithValues(session.scenario.link),
      );
    } catch (thrown) {
      fill(status, `${messageOf(thrown)} The file holds the text without the sliders' values.`);
      offerFile("windthrow.model", listing.text);
    }
  };
  const files = [button("Open a file", () => picker.click()), button("Save as a file", save)];
  const element = h(
    "div",
    { class: "editor" },
    h(
      "div",
      {},
      h("div", { class: "row spread" }, label, h("div", { class: "row steps" }, undo, redo)),
      h("div", { class: "sides" }, listing.element, translated),
      status,
      problem,
      h("div", { class: "of-own-text" }, doubts, h("p", { class: "hint" }, help), edits),
      templateButtons(start),
      h("div", { class: "row" }, files, picker),
      mayLoseEdits() &&
        h(
          "p",
          { class: "hint" },
          "Here, reloading the course page loses your edits. To keep them, use Share or save the file.",
        ),
      linkLength(session, signal),
    ),
    h(
      "div",
      { class: "of-own-text" },
      maths,
      figureOf(session.feed("run", signal), "course", signal, { title: "Its course through time" }).element,
    ),
  );
  return element;
}
