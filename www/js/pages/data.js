// The user's own table: is diversity peaked along their gradient of disturbance?

import { offerFile } from "../dialogs/files.js";
import { button, fill, h, renewable } from "../dom.js";
import { faultOf, messageOf } from "../engine.js";
import { columnForm } from "./data/form.js";
import { Inlet } from "./data/inlet.js";
import { layoutPicker } from "./data/layouts.js";
import { withoutOptions } from "./data/messages.js";
import { queryButtons, speciesList } from "./data/queries.js";
import { Reader } from "./data/reader.js";
import { resultsOf } from "./data/results.js";
import { MOST_VALUES } from "./data/rows.js";
import { sourceOf } from "./data/stored.js";
import { keepChoices, keepSources, noChoices, questionOf, unchosen, work } from "./data/work.js";

/** Milliseconds after the last key before typed text is read. */
const TYPING_PAUSE = 300;
const EXAMPLE = "Simulated by the model caswell-tolerance, not field data";
/** Where the plots are in columns, so many rows are offered as the disturbance, from each end. */
const MOST_ROW_NAMES = 60;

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
  #results = h("div", { class: "stack findings", tabindex: -1 });
  #layouts = h("div");
  #fields = h("div");
  #species = speciesList(this.#work.choices, () => this.#update());
  #columns = h(
    "section",
    { class: "panel stack", hidden: true },
    h("h2", {}, "Its layout"),
    this.#layouts,
    this.#fields,
    this.#species.element,
  );
  #lost = h("p", { class: "warning", role: "status" });
  #back = button("", () => this.#goBack(), { hidden: true });
  #sameBook = button("Use another sheet of the same workbook", () => this.#takeOtherSheet(), { hidden: true });
  #inlets = [[button("Try a simulated example", () => this.#tryExample()), this.#back], this.#sameBook].map(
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
  /** Whether the main table could not be read. */
  #isFaulty = false;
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
      h(
        "section",
        { class: "panel stack" },
        h("h2", {}, "Your table"),
        this.#lost,
        this.#inlets[0].element,
        this.#second,
      ),
      this.#columns,
      this.#prompt,
      this.#problem,
      this.#spoken,
      this.#results,
    ];
    this.#showSources();
    this.#showLayouts();
    if (this.#work.sources[0]) this.#update();
  }

  /** @param {number} [typedIn] the inlet whose text is being typed */
  #showSources(typedIn) {
    const { sources, lost, earlier } = this.#work;
    // What was lost is still named after another reload, until some table takes its place.
    const isKept = lost.length > 0 || keepSources();
    this.#inlets.forEach((inlet, which) => inlet.hold(sources[which], isKept, which === typedIn));
    this.#second.hidden = !sources.some(Boolean);
    this.#second.open ||= !!sources[1];
    fill(
      this.#lost,
      lost.map((name) => `“${name}” was too large to keep through a reload. Give it again: your choices are kept. `),
    );
    const name = earlier?.sources[0]?.name;
    fill(this.#back, name === "Pasted" ? "Bring back the pasted table" : `Bring back ${name}`).hidden = !name;
  }

  #showLayouts() {
    fill(
      this.#layouts,
      layoutPicker(this.#work.choices, () => this.#update()),
    );
  }

  /** Keeps the present work to go back to, unless it is an example or could not be read. */
  #setAside() {
    const { sources, choices } = this.#work;
    const isWorthKeeping =
      sources[0] && sources[0].name !== EXAMPLE && (!this.#isFaulty || sources[0].name === "Pasted");
    if (isWorthKeeping) this.#work.earlier = { sources: [...sources], choices: structuredClone(choices) };
  }

  /**
   * Puts other tables and choices in place of all the present ones.
   * @param {(TableSource | null)[]} sources
   * @param {Choices} choices
   */
  #replace(sources, choices) {
    this.#setAside();
    Object.assign(this.#work, { sources, lost: [] });
    Object.assign(this.#work.choices, choices);
    this.#form = undefined;
    this.#showSources();
    this.#showLayouts();
    this.#update();
  }

  #goBack() {
    const { earlier } = this.#work;
    this.#work.earlier = null;
    if (earlier) this.#replace(earlier.sources, earlier.choices);
    this.#second.querySelector("summary")?.focus();
  }

  /**
   * @param {number} which
   * @param {TableSource | null} source
   */
  give(which, source, isTyping = false) {
    const { sources } = this.#work;
    const [main, plots] = sources;
    const isOther =
      which === 0 && source?.content !== main?.content && !(isTyping && typeof main?.content === "string");
    if (isOther && source) this.#setAside();
    // Clearing a table leaves nothing of it in storage.
    if (isOther && !source) Object.assign(this.#work, { earlier: null });
    if (isOther && !source) Object.assign(this.#work.choices, { exclude: [], keep: [], where: [] });
    // The sheets that were chosen in a workbook are sought in the one that takes its place.
    const isFile = source?.content instanceof Blob;
    if (isOther && plots && plots.content === main?.content)
      sources[1] = source && isFile ? { ...source, sheet: plots.sheet } : null;
    sources[which] = source && isOther && isFile ? { ...source, sheet: main?.sheet } : source;
    this.#work.lost = [];
    this.#showSources(isTyping ? which : undefined);
    this.#isStale = true;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#update(), isTyping ? TYPING_PAUSE : 0);
  }

  async #tryExample() {
    try {
      const content = await this.#reader.ask("example", {});
      this.#replace([{ name: EXAMPLE, content }, null], { ...noChoices(), x: "disturbance", y: "species_per_patch" });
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
    const readings = [await this.#reader.read(0, sources[0], choices), await this.#reader.read(1, sources[1], choices)];
    if (this.#isStale) return [];
    const lacking = readings.findIndex(({ source, sheets }) => source?.sheet && !sheets.includes(source.sheet));
    if (lacking >= 0) {
      sources[lacking] = lacking === 0 && sources[0] ? { ...sources[0], sheet: undefined } : null;
      this.#showSources();
      this.#isStale = true;
      return [];
    }
    this.#isFaulty = !!readings[0].fault;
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
    await this.#offerColumns(outlines);
    return outlines;
  }

  /** @param {TableOutline[]} outlines */
  async #offerColumns(outlines) {
    const { choices } = this.#work;
    const valuesOf = (/** @type {string} */ column, most = MOST_VALUES + 1) =>
      this.#reader.ask("values", { column, most });
    const isNamed = choices.layout === "across" && outlines.length < 2 && choices.species;
    /** @type {string[]} */
    const all = isNamed ? await valuesOf(choices.species, 1e5) : [];
    const rowNames = all.filter((_, i) => i < MOST_ROW_NAMES || i >= all.length - MOST_ROW_NAMES);
    const columns = JSON.stringify([
      choices.layout,
      rowNames,
      outlines.map((own) => [own.columns, own.hidden_rows > 0 || choices.hiddenRows]),
    ]);
    if (this.#isStale || columns === this.#form?.columns) return;
    const focused = document.activeElement?.getAttribute("data-choice");
    const { element, refresh } = columnForm(choices, outlines, rowNames, valuesOf, () => this.#update());
    fill(this.#fields, element);
    /** @type {HTMLElement | null} */ (element.querySelector(`[data-choice=${focused}]`))?.focus();
    this.#form = { refresh, columns };
  }

  /** Offers the categories of disturbance to be put in order, unless those are the ones on offer. */
  async #offerCategories() {
    const { choices } = this.#work;
    /** @type {string[]} */
    const found = await this.#reader.ask("categories", questionOf(choices, !!this.#work.sources[1]));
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
    const askOrder = "Put the categories in order, from the least disturbed.";
    if (choices.scale === "categories") {
      if (!(await this.#offerCategories())) throw new Error("The disturbance has too many values to be categories.");
      if (!choices.ordered) return askOrder;
    }
    try {
      return await this.#reader.ask("fit", questionOf(choices, joins));
    } catch (thrown) {
      if (faultOf(thrown).key !== "order" || !(await this.#offerCategories())) throw thrown;
      return askOrder;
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
      this.#species.show(null);
      throw thrown;
    });
    await this.#preview(outlines, typeof answer !== "string");
    if (this.#isStale) return null;
    if (typeof answer === "string") this.#species.show(null);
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
    this.#species.show(fit);
    return resultsOf(fit, answer, signal, saveScript, queryButtons(fit, choices, this.#answer));
  }

  /** @param {Partial<Choices>} changes */
  #answer = (changes) => {
    Object.assign(this.#work.choices, changes);
    this.#form?.refresh();
    // The button goes with the verdict that it stood in.
    this.#results.focus({ preventScroll: true });
    this.#update();
  };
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
    if (event.type === "drop" && file) sourceOf(file).then((source) => page.give(0, source));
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
