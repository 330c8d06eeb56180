// Where one table comes in, as a file or as pasted cells, and shows as it was read.

import { button, field, fill, grouped, h, select } from "../../dom.js";
import { warningList } from "./messages.js";
import { previewTable } from "./preview.js";
import { sourceOf } from "./stored.js";

/** Laying out more characters than this in a text box would stall the page. */
const MOST_SHOWN = 200_000;

export class Inlet {
  #area = h("textarea", { class: "code", rows: 3, wrap: "off", spellcheck: "false" });
  #picker = h("input", { type: "file" });
  #sheets = h("div", { class: "fields", hidden: true });
  #origin = h("p", { class: "hint" });
  #unkept = h("p", { class: "hint" });
  #reading = h("div", { class: "stack" });
  #remove;
  #give;
  /** @type {TableSource | null} */
  #source = null;

  /**
   * @param {{file: string, paste: string, sheet: string, remove: string}} labels
   * @param {(source: TableSource | null, isTyping?: boolean) => void} give
   * @param {Child} extra another way to a table
   */
  constructor(labels, give, extra) {
    this.labels = labels;
    this.#give = give;
    this.#remove = button(labels.remove, () => {
      give(null);
      this.#area.focus();
    });
    this.#picker.addEventListener("change", async () => {
      const file = this.#picker.files?.[0];
      if (file) give(await sourceOf(file));
    });
    // The same file may be chosen again after it is mended.
    this.#picker.addEventListener("click", () => (this.#picker.value = ""));
    this.#area.addEventListener("input", () =>
      give(this.#area.value.trim() ? { name: "Pasted", content: this.#area.value } : null, true),
    );
    this.#area.addEventListener("paste", (event) => {
      const content = event.clipboardData?.getData("text/plain") ?? "";
      if (content.length <= MOST_SHOWN) return;
      event.preventDefault();
      give({ name: "Pasted", content });
    });
    this.element = h(
      "div",
      { class: "stack" },
      field(labels.file, this.#picker),
      field(labels.paste, this.#area),
      h("p", { class: "row" }, extra, this.#remove),
      this.#sheets,
      this.#origin,
      this.#unkept,
      this.#reading,
    );
  }

  /**
   * Shows a source that is not read yet.
   * @param {TableSource | null} source
   * @param {boolean} isKept whether it will outlast a reload
   * @param {boolean} isTyping
   */
  hold(source, isKept, isTyping) {
    const content = source?.content;
    const isPasted = typeof content === "string";
    if (!isTyping) this.#area.value = isPasted && content.length <= MOST_SHOWN ? content : "";
    if (source?.name !== this.#picker.files?.[0]?.name) this.#picker.value = "";
    if (content !== this.#source?.content) fill(this.#sheets).hidden = true;
    this.#source = source;
    this.#remove.hidden = !source;
    fill(this.#unkept, !!source && !isKept && "This table cannot be stored here, so a reload will lose it.");
    if (!isTyping || !source) this.show(null, null, []);
  }

  /**
   * @param {string[]} sheets
   * @param {string} chosen
   */
  offerSheets(sheets, chosen) {
    const menu = this.#sheets.querySelector("select");
    if (menu) return void (menu.value = chosen);
    if (sheets.length < 2) return;
    const choose = (/** @type {string} */ sheet) => this.#source && this.#give({ ...this.#source, sheet });
    const options = sheets.map((sheet) => /** @type {[string, string]} */ ([sheet, sheet]));
    fill(this.#sheets, field(this.labels.sheet, select(options, chosen, choose))).hidden = false;
  }

  /**
   * @param {TableOutline | null} outline
   * @param {TablePreview | null} preview
   * @param {string[]} chosen the columns in use
   * @param {boolean} withWarnings false once they stand beside a verdict
   */
  show(outline, preview, chosen, withWarnings = false) {
    if (!outline || !preview || !this.#source) return void [this.#origin, this.#reading].map((part) => fill(part));
    const { name } = this.#source;
    const marked = preview.rows.some((row) => row.left_out);
    fill(
      this.#origin,
      `${name}: ${grouped(outline.rows)} rows and ${outline.columns.length} columns. `,
      preview.whole ? "This is how it was read." : "This is a part of it, as it was read.",
      marked && " Rows that are left out are struck through.",
    );
    fill(this.#reading, previewTable(name, preview, chosen), withWarnings && warningList(outline.warnings));
  }
}
