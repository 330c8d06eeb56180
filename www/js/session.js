// The open scenario: the one state that every control and figure reads and writes.

import { Feed } from "./compute/feed.js";
import { changed } from "./engine.js";
import { viewNamed } from "./views/index.js";

/** @typedef {import("./compute/computation.js").Computation} Computation */

/**
 * Reads a link, and refuses a sweep that is too large for a page.
 * @param {string} link
 * @returns {Scenario}
 */
function read(link) {
  const scenario = wasm_bindgen.describe(link);
  if (scenario.fitsPage) return scenario;
  const message = "The sweep is over the page's limit of 4,194,304 cells. The command line can run it:";
  throw { message: `${message} windthrow run '${scenario.link}'`, key: "sweep" };
}

/** Fires `model` when the model has changed, then `change`, and `progress` as its results come in. */
export class Session extends EventTarget {
  /** What caused the last change. */
  cause = "";
  isInLesson = false;
  /** Whether parts of its screen are still to be built. */
  isBeingBuilt = false;
  /** Why the editor's text is not the model that runs, if it is not. */
  heldBack = "";
  /** The only keys that may change, where a lesson marks the scenario. @type {string[] | undefined} */
  settable;
  /** @type {Map<string, {feed: Feed, users: number}>} */
  #feeds = new Map();
  #computes;

  /**
   * @param {string} link
   * @param {AbortSignal} signal
   * @param {boolean} computes false where only the live lattice is shown, which needs no result
   */
  constructor(link, signal, computes = true) {
    super();
    this.#computes = computes;
    this.signal = signal;
    this.scenario = read(link);
    /** @type {Model} */
    this.model = wasm_bindgen.model(link);
    this.#update();
  }

  get keys() {
    return this.scenario.keys;
  }

  /** Whether it opens on the picture, the curve and one sentence, with the rest a step away. */
  get isBrief() {
    return this.keys.show === "mean_richness";
  }

  get locked() {
    return this.keys.lock?.split(",") ?? [];
  }

  /** The computation of the link's own view. */
  get front() {
    return /** @type {Computation} */ (this.#entry(this.keys.view).feed.computation);
  }

  /** The computations that the page waits for before it calls itself done: all but a slow sweep in the background. */
  get awaited() {
    const front = this.keys.view;
    const wanted = [...this.#feeds].filter(
      ([view]) => view === front || this.scenario.isExact || viewNamed(view).awaited?.(front),
    );
    return wanted.flatMap(([, { feed }]) => [feed.computation ?? [], feed.pinned?.computation ?? []].flat());
  }

  /**
   * @param {string} link
   * @param {string} cause
   */
  set(link, cause) {
    const [old, scenario] = [this.keys, read(link)];
    if (scenario.link === this.scenario.link) return;
    // More species can bring parameters of their own.
    const resized = `${this.scenario.parameters}` !== `${scenario.parameters}`;
    const newModel = resized || old.model !== scenario.keys.model || old.source !== scenario.keys.source;
    if (newModel) this.model = wasm_bindgen.model(link);
    if (old.model !== scenario.keys.model || old.source !== scenario.keys.source) this.heldBack = "";
    this.scenario = scenario;
    this.cause = cause;
    this.#update();
    if (newModel) this.dispatchEvent(new Event("model"));
    this.dispatchEvent(new Event("change"));
  }

  /**
   * Changes some keys, but no locked one. Throws if the result is not valid.
   * @param {Changes} changes
   */
  change(changes) {
    const isFree = (/** @type {string} */ key) => !this.locked.includes(key) && (this.settable?.includes(key) ?? true);
    const free = Object.entries(changes).filter(([key]) => isFree(key));
    this.set(changed(this.scenario.link, Object.fromEntries(free)), Object.keys(changes).join());
  }

  /**
   * The changes that turn the scenario to another view.
   * @param {string} view
   * @returns {Changes}
   */
  towards(view) {
    const single = (/** @type {string} */ name) => viewNamed(name).oneRun;
    if (view === this.keys.view) return {};
    // The views of one run take `auto` to mean one.
    if (this.keys.replicates === "auto") return { view };
    return single(view)
      ? { view, replicates: 1 }
      : single(this.keys.view) && this.keys.replicates === "1"
        ? { view, replicates: "" }
        : { view };
  }

  /**
   * The results of a view, which are kept up to date until `signal` ends.
   * @param {string} view
   * @param {AbortSignal} signal
   */
  feed(view, signal) {
    const entry = this.#entry(view);
    entry.users++;
    signal.addEventListener("abort", () => {
      entry.users--;
      // Whatever replaces its user may want it too.
      queueMicrotask(() => this.signal.aborted || this.#update());
    });
    this.#update();
    return entry.feed;
  }

  /** @param {string} view */
  #entry(view) {
    let entry = this.#feeds.get(view);
    if (!entry) {
      this.#feeds.set(view, (entry = { feed: new Feed(this.signal, viewNamed(view).priority), users: 0 }));
      entry.feed.addEventListener("change", () => this.dispatchEvent(new Event("progress")));
    }
    return entry;
  }

  #update() {
    if (!this.#computes) return;
    this.#entry(this.keys.view);
    for (const [view, { feed, users }] of this.#feeds) {
      const wanted = view === this.keys.view || (users > 0 && this.scenario.views.includes(view));
      const link = wanted ? changed(this.scenario.link, this.towards(view)) : undefined;
      feed.follow(link);
      feed.followPin(this.scenario.pin ? link : undefined);
    }
  }

  /**
   * Calls `react` now, and after every change.
   * @param {AbortSignal} signal
   * @param {() => void} react
   */
  watch(signal, react) {
    this.addEventListener("change", react, { signal });
    react();
  }
}
