// The user's own table: is diversity peaked along their gradient of disturbance?

import { offerFile } from "../dialogs/files.js";
import { button, fill, h, renewable } from "../dom.js";
import { faultOf, messageOf } from "../engine.js";
import { columnForm } from "./data/form.js";
import { Inlet } from "./data/inlet.js";
import { withoutOptions } from "./data/messages.js";
import { Reader } from "./data/reader.js";
import { resultsOf } from "./data/results.js";
import { keepChoices, keepSources, missingCodes, noChoices, questionOf, unchosen, work } from "./data/work.js";

/** Milliseconds after the last key before typed text is read. */
const TYPING_PAUSE = 300;

const LABELS = [
  {
    file: "Drop a CSV or Excel file on this page, or choose one",
    paste: "Or paste cells from a spreadsheet",
    sheet: "Sheet",
    remove: "Clear the table",
  },
  {
    file: "Choose a file with a row for each plot",
    paste: "Or paste the plots' cells",
    sheet: "Sheet of plots",
    remove: "Clear the plots",
  },
];

class DataPage {
  #work = work();
  #problem = h("p", { class: "problem", role: "alert" });
  #prompt = h("p", { class: "prompt" });
  #spoken = h("p", { class: "unseen", role: "status" });
  #results = h("div", { class: "stack" });
  #columns = h("section", { class: "panel stack", hidden: true });
  #sameBook = button("Use another sheet of the same workbook", () => this.#takeOtherSheet(), { hidden: true });
  #inlets = [button("Try a simulated example", () => this.#tryExample()), this.#sameBook].map(
    (extra, which) => new Inlet(LABELS[which], (source, isTyping) => this.give(which, source, isTyping), extra),
  );
  #second = h(
    "details",
    { open: !!this.#work.sources[1] },
    h("summary", {}, "Is the disturbance in a second table?"),
    this.#inlets[1].element,
  );
  /** @type {{refresh: () => void, columns: string} | undefined} */
  #form;
  /** The main workbook's sheets that are not being read. @type {string[]} */
  #otherSheets = [];
  #isStale = false;
  #isBusy = false;
  #timer = 0;
  #reader;
  #renew;

  /** @param {AbortSignal} signal */
  constructor(signal) {
    this.#reader = new Reader(signal);
    this.#renew = renewable(signal);
    this.parts = [
      h("section", { class: "panel stack" }, h("h2", {}, "Your table"), this.#inlets[0].element, this.#second),
      this.#columns,
      this.#prompt,
      this.#problem,
      this.#spoken,
      this.#results,
    ];
    const isKept = keepSources();
    this.#inlets.forEach((inlet, which) => inlet.hold(this.#work.sources[which], isKept, false));
    this.#second.hidden = !this.#work.sources[0];
    if (this.#work.sources[0]) this.#update();
  }

  /**
   * @param {number} which
   * @param {TableSource | null} source
   */
  give(which, source, isTyping = false) {
    this.#work.sources[which] = source;
    this.#inlets[which].hold(source, keepSources(), isTyping);
    this.#second.hidden = !this.#work.sources.some(Boolean);
    this.#isStale = true;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#update(), isTyping ? TYPING_PAUSE : 0);
  }

  async #tryExample() {
    try {
      const content = await this.#reader.ask("example", {});
      Object.assign(this.#work.choices, noChoices(), { x: "disturbance", y: "species_per_patch" });
      this.#form = undefined;
      this.give(1, null);
      this.give(0, { name: "Simulated by the model caswell-tolerance, not field data", content });
    } catch (thrown) {
      this.#complain(thrown);
    }
  }

  #takeOtherSheet() {
    const [main] = this.#work.sources;
    if (main) this.give(1, { ...main, sheet: this.#otherSheets[0] });
  }

  /** @param {unknown} thrown */
  #complain = (thrown) => void fill(this.#problem, withoutOptions(messageOf(thrown)));

  /** Changes that come while the worker is busy wait for it, and then count as one. */
  async #update() {
    this.#isStale = true;
    keepChoices();
    for (const part of [this.#problem, this.#prompt, this.#spoken]) fill(part);
    fill(this.#results, h("progress", { "aria-label": "Working" }));
    if (this.#isBusy) return;
    this.#isBusy = true;
    while (this.#isStale) {
      this.#isStale = false;
      const signal = this.#renew();
      const results = await this.#analyse(signal).catch((thrown) => void (this.#isStale || this.#complain(thrown)));
      if (!this.#isStale) fill(this.#results, results);
    }
    this.#isBusy = false;
  }

  /** Reads both tables, and offers their columns. */
  async #read() {
    const { sources, choices } = this.#work;
    const readings = [await this.#reader.read(0, sources[0]), await this.#reader.read(1, sources[1])];
    if (this.#isStale) return [];
    readings.forEach(({ source, sheets, outline, fault }, which) => {
      this.#inlets[which].offerSheets(sheets, outline?.sheet ?? source?.sheet ?? "");
      if (fault) this.#inlets[which].show(null, null, []);
    });
    this.#otherSheets = readings[0].sheets.filter((sheet) => sheet !== readings[0].outline?.sheet);
    this.#sameBook.hidden = !this.#otherSheets.length;
    const faulty = readings.find(({ fault }) => fault);
    this.#columns.hidden = !!faulty || !readings[0].outline;
    if (faulty) throw new Error(`${faulty === readings[1] ? "Table of plots: " : ""}${messageOf(faulty.fault)}`);
    if (!readings[0].outline) return [];
    const outlines = readings.flatMap(({ outline }) => outline ?? []);
    const columns = JSON.stringify(outlines.map((outline) => outline.columns));
    if (columns !== this.#form?.columns) {
      const { element, refresh } = columnForm(choices, outlines, () => this.#update());
      fill(this.#columns, h("h2", {}, "Its columns"), element);
      this.#form = { refresh, columns };
    }
    return outlines;
  }

  /** Offers the categories of disturbance to be put in order, unless those are the ones on offer. */
  async #offerCategories() {
    const { choices } = this.#work;
    /** @type {string[]} */
    const found = await this.#reader.ask("categories", { column: choices.x, missing: missingCodes(choices) });
    if (this.#isStale) return true;
    const isKnown = found.length === choices.order.length && found.every((name) => choices.order.includes(name));
    if (!isKnown) Object.assign(choices, { order: found, ordered: false });
    if (found.length) choices.scale = "categories";
    this.#form?.refresh();
    return found.length > 0;
  }

  /**
   * The fit's bytes, or else what the user must do first.
   * @param {boolean} joins
   * @returns {Promise<Uint8Array | string>}
   */
  async #fit(joins) {
    const { choices } = this.#work;
    const wanted = unchosen(choices, joins);
    if (wanted.length) return `Choose ${new Intl.ListFormat("en-GB").format(wanted)}.`;
    const askOrder = "Put the categories in order, then press “Use this order”.";
    if (choices.scale === "categories") {
      if (!(await this.#offerCategories())) throw new Error("The disturbance has too many values to be categories.");
      if (!choices.ordered) return askOrder;
    }
    try {
      return await this.#reader.ask("fit", questionOf(choices, joins));
    } catch (thrown) {
      if (faultOf(thrown).key !== "order" || !(await this.#offerCategories())) throw thrown;
      return `${withoutOptions(messageOf(thrown))} Then press “Use this order”.`;
    }
  }

  /**
   * @param {TableOutline[]} outlines
   * @param {boolean} fitted
   */
  async #preview(outlines, fitted) {
    const { x, y, group, abundance, species, plot, stepwise } = questionOf(this.#work.choices, outlines.length > 1);
    const wanted = [x, y, group ?? "", abundance ?? "", ...species, ...plot, ...stepwise];
    for (const [which, outline] of outlines.entries()) {
      const preview = await this.#reader.ask("preview", { which, fitted, wanted });
      if (!this.#isStale) this.#inlets[which].show(outline, preview, wanted, !fitted);
    }
  }

  /** @param {AbortSignal} signal */
  async #analyse(signal) {
    const { choices } = this.#work;
    const outlines = await this.#read();
    if (!outlines.length) return null;
    const joins = outlines.length > 1;
    const answer = await this.#fit(joins).catch(async (thrown) => {
      await this.#preview(outlines, false);
      throw thrown;
    });
    await this.#preview(outlines, typeof answer !== "string");
    if (this.#isStale) return null;
    if (typeof answer === "string") return void [this.#prompt, this.#spoken].map((part) => fill(part, answer));
    /** @type {Fit} */
    const fit = wasm_bindgen.fitNumbers(answer);
    // Words such as low, medium and high give their own order.
    if (fit.order.length && choices.scale !== "categories") {
      Object.assign(choices, { scale: "categories", order: [...fit.order], ordered: true });
      this.#form?.refresh();
    }
    fill(this.#spoken, fit.verdict);
    const question = questionOf(choices, joins);
    const saveScript = () =>
      this.#reader.ask("script", question).then((text) => offerFile("windthrow-fit.R", text), this.#complain);
    return resultsOf(fit, answer, signal, saveScript);
  }
}

/**
 * @param {AbortSignal} signal
 * @param {string} _detail
 * @param {() => void} settled
 */
export function dataPage(signal, _detail, settled) {
  const page = new DataPage(signal);
  const drop = (/** @type {DragEvent} */ event) => {
    const file = event.dataTransfer?.files[0];
    if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
    if (event.type === "drop" && file) page.give(0, { name: file.name, content: file });
  };
  for (const type of /** @type {const} */ (["dragover", "drop"])) document.addEventListener(type, drop, { signal });
  requestAnimationFrame(settled);
  return h(
    "main",
    { class: "page narrow data" },
    h("h1", {}, "Test your own field data"),
    h(
      "p",
      {},
      "Is diversity really peaked along your gradient? A curve that bends or levels off is not enough: it must clearly rise, and then clearly fall. Your table never leaves this browser.",
    ),
    page.parts,
  );
}
