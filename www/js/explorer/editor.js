// The model's text. It recompiles as the user types; while it has a fault, the last good model keeps running.

import { urlOf } from "../address.js";
import { offerFile } from "../dialogs/files.js";
import { button, field, fill, h, newId } from "../dom.js";
import { faultOf, library, messageOf } from "../engine.js";
import { figureOf } from "../figure.js";
import { storage } from "../surroundings.js";

const PAUSE = 200;
/** Some platforms cut links longer than this. */
const SAFE_LINK = 2000;

/** Text that does not compile yet, by the model that it was begun from. @type {Map<string, string>} */
const drafts = new Map();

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
 * @param {import("../session.js").Session} session
 * @param {AbortSignal} signal
 */
export function editor(session, signal) {
  const draftKey = () => `draft:${session.keys.source ?? session.keys.model}`;
  const problem = h("div", { class: "problem", role: "alert", id: newId() });
  const area = h("textarea", {
    class: "code",
    rows: 22,
    wrap: "off",
    spellcheck: "false",
    autocapitalize: "off",
    "aria-describedby": problem.id,
  });
  const [maths, edits, length] = [h("div"), h("span", { class: "row" }), h("p", { class: "hint" })];
  const doubts = h("ul", { class: "warnings", "aria-label": "Warnings about the text" });
  area.value = (drafts.get(draftKey()) ?? storage.get(draftKey())) || (session.model.text ?? "");

  /** @param {string} text */
  const keepDraft = (text) => {
    drafts.set(draftKey(), text);
    storage.set(draftKey(), text);
  };
  /** @param {unknown} thrown */
  const explain = (thrown) => {
    const { place, undefined: name } = faultOf(thrown);
    const lines = area.value.split("\n");
    const line = [...(lines[(place?.line ?? 1) - 1] ?? "")];
    const column = (place?.column ?? 1) - 1;
    const goThere = () => {
      const at = lines
        .slice(0, (place?.line ?? 1) - 1)
        .reduce((sum, { length }) => sum + length + 1, line.slice(0, column).join("").length);
      area.focus();
      area.setSelectionRange(at, at + 1);
    };
    fill(
      problem,
      h("p", {}, messageOf(thrown)),
      place &&
        h(
          "p",
          { class: "code" },
          line.slice(Math.max(0, column - 30), column).join(""),
          h("mark", {}, line[column] ?? " "),
          line.slice(column + 1, column + 30).join(""),
        ),
      h(
        "p",
        { class: "row" },
        place && button("Go there", goThere),
        name && button(`Add ${name} = 1`, () => replace(`${area.value.trimEnd()}\n${name} = 1\n`)),
      ),
    );
  };
  const compile = (afresh = false) => {
    try {
      const link =
        area.value === session.model.text
          ? session.scenario.link
          : wasm_bindgen.rewrite(afresh ? "" : session.scenario.link, area.value);
      keepDraft("");
      session.set(link, "source");
      fill(problem);
    } catch (thrown) {
      keepDraft(area.value);
      explain(thrown);
    }
    area.ariaInvalid = `${!!problem.firstChild}`;
  };
  /** @type {string[]} */
  const earlier = [];
  /** @type {(text: string, afresh?: boolean) => void} */
  const replace = (text, afresh) => {
    earlier.push(area.value);
    undo.hidden = false;
    area.value = text;
    compile(afresh);
    area.focus({ preventScroll: true });
  };
  const undo = button(
    "Undo that",
    () => {
      area.value = earlier.pop() ?? area.value;
      undo.hidden = !earlier.length;
      compile();
    },
    { hidden: true },
  );

  let timer = 0;
  area.addEventListener("input", () => {
    keepDraft(area.value);
    clearTimeout(timer);
    timer = setTimeout(compile, PAUSE);
  });
  signal.addEventListener("abort", () => clearTimeout(timer));
  const picker = h("input", { type: "file", hidden: true });
  picker.addEventListener("change", async () => {
    try {
      const [file] = picker.files ?? [];
      // Enough is read for the compiler to name its limit.
      if (file) replace(wasm_bindgen.decode(new Uint8Array(await file.slice(0, 140000).arrayBuffer())), true);
    } catch (thrown) {
      explain(thrown);
    }
    picker.value = "";
  });

  let shown = "";
  session.watch(signal, () => {
    const count = urlOf(session.scenario.link).length;
    length.className = count > SAFE_LINK ? "warning" : "hint";
    const warning =
      "Some platforms cut links over 2,000. Remove comments, labels or presets, or share the model as a file.";
    fill(
      length,
      session.keys.source &&
        `The link holds your model, and is ${count.toLocaleString("en")} characters long. ${count > SAFE_LINK ? warning : ""}`,
    );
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
    );
  });
  if (area.value !== session.model.text) timer = setTimeout(compile);
  const files = [
    button("Start from a template", () => replace(library().template, true)),
    button("Open a file", () => picker.click()),
    button("Save as a file", () => offerFile("windthrow.model", area.value)),
  ];
  const help =
    "Write dN/dt = … for a rate, and r = 0.5 for a value, which gets a slider. N(0) = 1 sets a start, and # begins a comment.";
  return h(
    "div",
    { class: "editor" },
    h(
      "div",
      {},
      field("The model. Edit it, and everything follows.", area),
      problem,
      doubts,
      h("p", { class: "hint" }, help),
      h("div", { class: "row" }, edits, undo, files, picker),
      length,
    ),
    h(
      "div",
      {},
      maths,
      figureOf(session.feed("run", signal), "course", signal, { title: "Its course through time" }).element,
    ),
  );
}
