// The model beside a lesson's text: still before a prediction, then watched to its end, then the student's to play with.

import { button, fill, h } from "../dom.js";
import { control } from "../explorer/controls.js";
import { nowPanel } from "../explorer/now.js";
import { Transport } from "../explorer/transport.js";
import { sentencesOf } from "../explorer/verdict.js";
import { warningsOf } from "../explorer/warnings.js";
import { figureOf } from "../figure.js";
import { FORWARD } from "../lecture.js";
import { progressOf } from "../progress.js";
import { prefersStillness } from "../surroundings.js";
import { viewNamed } from "../views/index.js";
import { watchFindings } from "./marking.js";

/**
 * @typedef {import("../session.js").Session} Session
 * @typedef {Scene | import("./survey-scene.js").SurveyScene} AnyScene
 */

/** Seconds: between looks at the clock, to uncover a figure, and for which a lattice keeps each speed. */
const GLANCE = 0.04;
const UNCOVERING = 4;
const EACH_SPEED = 1.1;
/** Seconds after which the answer comes anyway: in all, after Skip, and once a run that is out of sight stands still. */
const PATIENCE = { watching: 25, skipping: 4, stalled: 2 };
/** The transport's top speed, in doublings. */
const FASTEST = 6;

const seconds = () => performance.now() / 1000;
const glance = () => new Promise((resolve) => setTimeout(resolve, 1000 * GLANCE));

/**
 * The verdict on what the step asked, and on nothing that a later step may ask.
 * @param {Session} session
 * @param {AbortSignal} signal
 */
function verdictOf(session, signal) {
  const feed = session.feed(session.keys.view === "run" ? "run" : "outcome", signal);
  const text = h("p", { role: "status" });
  const show = () => {
    const verdict = feed.computation?.state === "done" && feed.computation.verdict;
    const [first, rest] = sentencesOf(verdict || "");
    text.classList.toggle("stale", !verdict && !!text.firstChild);
    if (verdict && verdict !== text.textContent) fill(text, h("strong", {}, first), rest);
  };
  feed.addEventListener("change", show, { signal });
  show();
  return h("div", { class: "verdict" }, text, warningsOf(feed, signal), progressOf(feed, "the verdict", signal));
}

/**
 * The numbers that a step names, as they are in the scenario on the page.
 * @param {Session} session
 * @param {Test[]} readouts
 * @param {AbortSignal} signal
 */
function readoutsOf(session, readouts, signal) {
  const list = h("p", { class: "row readouts", role: "status" });
  watchFindings(session, readouts, signal, (findings, problem) => {
    const value = (/** @type {Finding} */ { readable, computed }) => (readable ? computed : "cannot be told");
    const one = (/** @type {Finding} */ finding, /** @type {number} */ i) =>
      h("span", {}, `${readouts[i].label}: `, h("b", {}, value(finding)));
    list.classList.toggle("stale", !findings);
    if (findings || problem) fill(list, problem || findings?.map(one));
  });
  return list;
}

export class Scene {
  #signal;
  #step;
  #panels = h("div", { class: "panels" });
  #caption = h("div", { class: "row spread caption" });
  element = h("div", { class: "scene" }, this.#caption, this.#panels);
  /** The verdict and the sliders, once it is the student's. */
  controls = h("div", { class: "stage" });
  #isHurried = false;

  /**
   * @param {Session} session
   * @param {AbortSignal} signal
   * @param {Step} step
   */
  constructor(session, signal, step) {
    this.#step = step;
    this.session = session;
    this.#signal = signal;
    fill(this.#panels, nowPanel(session, signal, step.pictures));
    this.element.toggleAttribute("data-of-gap", !!session.keys.events);
  }

  get #transport() {
    return Transport.within(this.#panels);
  }

  /** Whether the answer is read from the run, and not from a figure beside it. */
  get #isOfRun() {
    return ["run", "outcome"].includes(this.session.keys.view);
  }

  #addFigures() {
    if (this.#isOfRun || this.#panels.children.length > 1) return;
    const panels = viewNamed(this.session.keys.view).panels(this.session, this.#signal, false);
    this.#panels.append(h("div", { class: "answer" }, panels));
  }

  /** A live lattice keeps only its recent years, and a species may have been lost long before those. */
  #showWholeRun() {
    const recent = this.#panels.querySelector(".live > .plot");
    if (!this.#isOfRun || !this.session.scenario.hasLattice || !recent) return;
    const feed = this.session.feed("run", this.#signal);
    recent.before(figureOf(feed, "course", this.#signal, { title: "The whole run", height: 96 }).element);
  }

  hold() {
    this.element.dataset.phase = "still";
    const { hasLattice, link } = this.session.scenario;
    const key =
      !hasLattice &&
      !this.#step.pictures &&
      wasm_bindgen.hasCircles(link) &&
      " The larger a circle, the more there is of it.";
    fill(this.#caption, h("span", {}, "This is the start. It is paused until you have made your prediction.", key));
    this.#transport?.setPlaying(false);
    this.#transport?.reset();
  }

  /** Settles once the outcome has been seen to arrive. */
  async watch() {
    const bar = h("progress", { "aria-label": "How much has been shown", value: 0 });
    const skip = button("Skip to the end", () => (this.#isHurried = true), FORWARD);
    const show = (/** @type {number} */ share) => this.element.style.setProperty("--seen", `${(bar.value = share)}`);
    this.#isHurried = prefersStillness();
    this.element.dataset.phase = prefersStillness() ? "unseen" : "watching";
    fill(this.#caption, bar, skip);
    show(0);
    this.#addFigures();
    skip.focus({ preventScroll: true });
    this.element.scrollIntoView({ block: "nearest" });
    await (this.#isOfRun ? this.#playOut(show) : this.#uncover(show));
    skip.hidden = true;
  }

  /** @param {(share: number) => void} show */
  async #playOut(show) {
    const [transport, until, began] = [this.#transport, +this.session.keys.until, seconds()];
    if (!transport) return;
    let [deadline, moved, time] = [began + PATIENCE.watching, began, 0];
    transport.setPlaying(true);
    while (transport.playing && time < until && seconds() < deadline && seconds() < moved + PATIENCE.stalled) {
      // A lattice starts slowly enough to follow, and then has centuries to get through.
      const speed = this.session.scenario.hasLattice ? Math.floor((seconds() - began) / EACH_SPEED) - 1 : 0;
      transport.setSpeed(this.#isHurried ? FASTEST : Math.max(0, Math.min(FASTEST, speed)));
      if (this.#isHurried) deadline = Math.min(deadline, seconds() + PATIENCE.skipping);
      await glance();
      this.#signal.throwIfAborted();
      if (transport.time !== time) [time, moved] = [transport.time, seconds()];
      show(Math.min(1, time / (until || 1)));
    }
    transport.setPlaying(false);
    transport.setSpeed(0);
  }

  /** @param {(share: number) => void} show */
  async #uncover(show) {
    if (!prefersStillness()) this.#transport?.setPlaying(true);
    await this.session.front.finished().catch(() => {});
    for (let seen = 0; seen < 1 && !this.#isHurried; seen += GLANCE / UNCOVERING) {
      show(seen);
      await glance();
      this.#signal.throwIfAborted();
    }
  }

  release() {
    const [session, signal] = [this.session, this.#signal];
    this.element.dataset.phase = "free";
    fill(this.#caption);
    this.#addFigures();
    this.#showWholeRun();
    const { settable, readouts } = this.#step;
    const sliders = session.model.parameters.filter(({ key }) => settable.includes(key));
    const controls = sliders.map((parameter) => control(session, parameter, signal));
    fill(
      this.controls,
      verdictOf(session, signal),
      readouts.length > 0 && readoutsOf(session, readouts, signal),
      h("div", { class: "sliders" }, controls),
    );
    this.showVerdict(false);
    // A run that was watched to its end has stopped, and a slider starts it afresh.
    session.addEventListener("change", () => this.#replay(), { signal });
  }

  /** @param {boolean} isShown */
  showVerdict(isShown) {
    this.element.toggleAttribute("data-untold", !isShown);
    this.controls.querySelector(".verdict")?.toggleAttribute("hidden", !isShown);
  }

  #replay() {
    if (this.session.scenario.hasLattice && !prefersStillness()) this.#transport?.setPlaying(true);
  }
}
