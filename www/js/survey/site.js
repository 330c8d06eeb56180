// One site of a survey, on which quadrats are placed by pointer or by key, and what the chosen quadrat holds.

import { putPixels } from "../canvas.js";
import { button, checkbox, field, fill, h, hintFor, onArrows, readable, select } from "../dom.js";
import { messageOf } from "../engine.js";
import { LatticeLegend } from "../explorer/legend.js";
import { onDrag } from "../gestures.js";
import { darkness } from "../surroundings.js";
import { INDICES, watchSurvey } from "./result.js";

/** @typedef {[number, number]} Corner the column and row of a quadrat's top left cell, from 0 */

const CLOSE_UP = 192;
const KEYS = "The arrow keys move the frame, Enter places a quadrat or shows one, and Delete removes it";

const placeOf = (/** @type {Corner} */ [column, row]) => `column ${column + 1}, row ${row + 1}`;

export class SitePanel {
  #session;
  #feed;
  #canPlace;
  /** @type {Survey | undefined} */
  #survey;
  #position = 0;
  /** The frame that the keys and a drag move. @type {Corner} */
  #frame = [0, 0];
  /** The corner of the quadrat that is shown close up. @type {Corner | undefined} */
  #chosen;
  #drawn = "";
  #canvas = h("canvas", { role: "img", "aria-label": "The site is growing", width: 64, height: 64 });
  #outlines = h("div", { class: "quadrats" });
  #frameOutline = h("div", { class: "quadrat frame" });
  #legend = new LatticeLegend();
  #picker = select([], "", (position) => this.#visit(+position));
  #closeUp = h("div", { class: "close-up" });
  #status = h("p", { role: "status", class: "hint" });
  #surface = h(
    "div",
    { class: "placer", tabindex: 0, role: "application", "aria-label": `Place a quadrat. ${KEYS}` },
    this.#frameOutline,
  );

  /**
   * @param {import("../session.js").Session} session
   * @param {AbortSignal} signal
   * @param {boolean} canPlace
   */
  constructor(session, signal, canPlace) {
    this.#session = session;
    this.#canPlace = canPlace;
    this.#feed = session.feed("survey", signal);
    const turn = (/** @type {string} */ sign, /** @type {string} */ label, /** @type {number} */ way) =>
      button(sign, () => this.#visit(this.#position + way), { "aria-label": label });
    const filler = checkbox("Place the rest at random, in every site", false, (isOn) =>
      this.#change({ "quadrat-fill": isOn ? "on" : "off" }),
    );
    const box = /** @type {HTMLInputElement} */ (filler.firstChild);
    session.watch(signal, () => (box.checked = session.keys["quadrat-fill"] === "on"));
    this.element = h(
      "section",
      { class: "panel site-panel" },
      h("h2", {}, "In the field"),
      h(
        "div",
        { class: "fields" },
        field("Site", this.#picker),
        turn("‹", "Site before", -1),
        turn("›", "Next site", 1),
      ),
      h("div", { class: "board" }, this.#canvas, this.#outlines, this.#surface),
      this.#legend.element,
      canPlace && [h("p", {}, hintFor("Click to place a quadrat.", "Tap to place a quadrat.")), filler],
      this.#status,
      this.#closeUp,
    );
    this.#listen();
    watchSurvey(this.#feed, signal, (survey) => {
      this.#survey = survey;
      this.#show();
    });
    darkness.addEventListener("change", () => this.#show(), { signal });
  }

  get #site() {
    return this.#survey?.sites[this.#position];
  }

  get #side() {
    return +this.#session.keys["quadrat-side"];
  }

  #listen() {
    onDrag(this.#surface, (point, phase) => {
      const [column, row] = point.map((share) => share * (this.#site?.side ?? 0));
      this.#moveFrame([Math.round(column - this.#side / 2), Math.round(row - this.#side / 2)]);
      this.#surface.classList.toggle("dragged", phase !== "end");
      if (phase === "end") this.#press([column, row]);
    });
    onArrows(this.#surface, (right, up) => {
      this.#moveFrame([this.#frame[0] + right, this.#frame[1] - up]);
      fill(this.#status, `The frame is at ${placeOf(this.#frame)}.`);
    });
    this.#surface.addEventListener("keydown", (event) => {
      const middle = /** @type {Corner} */ (this.#frame.map((at) => at + this.#side / 2));
      if (["Enter", " "].includes(event.key)) this.#press(middle);
      else if (["Delete", "Backspace"].includes(event.key)) this.#remove(this.#quadratAt(middle));
      else return;
      event.preventDefault();
    });
  }

  /** @param {Corner} corner */
  #moveFrame(corner) {
    const last = (this.#site?.side ?? this.#side) - this.#side;
    this.#frame = /** @type {Corner} */ (corner.map((at) => Math.max(0, Math.min(last, at))));
    this.#lay(this.#frameOutline, this.#frame);
  }

  /**
   * @param {HTMLElement} outline
   * @param {Corner} corner
   */
  #lay(outline, [column, row]) {
    const share = (/** @type {number} */ cells) => `${(100 * cells) / (this.#site?.side ?? Infinity)}%`;
    Object.assign(outline.style, { left: share(column), top: share(row), width: share(this.#side) });
    return outline;
  }

  /** @param {Corner} point in cells */
  #quadratAt(point) {
    const covers = (/** @type {Corner} */ corner) =>
      corner.every((at, i) => at <= point[i] && point[i] < at + this.#side);
    return this.#site?.quadrats.find(({ corner }) => covers(corner));
  }

  /** Shows the quadrat under a point, or else places one at the frame. @param {Corner} point */
  #press(point) {
    const [site, found] = [this.#site, this.#quadratAt(point)];
    if (!site) return;
    if (found || !this.#canPlace) return this.#choose(found?.corner);
    const own = site.quadrats.filter(({ by_hand }) => by_hand);
    const overlaps = own.some(({ corner }) => corner.every((at, i) => Math.abs(at - this.#frame[i]) < this.#side));
    if (overlaps) return this.#refuse("That would overlap another quadrat. Place it further away.");
    if (own.length >= +this.#session.keys["quadrat-count"])
      return this.#refuse("This site has all its quadrats. Go to the next site, remove one, or change the design.");
    if (this.#change({ "quadrat-at": [...this.#placed, this.#entry(this.#frame)].join() })) this.#choose(this.#frame);
  }

  get #placed() {
    return this.#session.keys["quadrat-at"]?.split(",").filter(Boolean) ?? [];
  }

  /** A quadrat of this site, as a link gives it. @param {Corner} corner */
  #entry(corner) {
    return [this.#site?.name, ...corner].join(":");
  }

  /** @param {Quadrat | undefined} quadrat */
  #remove(quadrat) {
    if (!quadrat?.by_hand || !this.#canPlace) return this.#refuse("Only a quadrat that you placed can be removed.");
    const others = this.#placed.filter((entry) => entry !== this.#entry(quadrat.corner));
    if (this.#change({ "quadrat-at": others.join() })) fill(this.#status, "The quadrat is removed.");
    this.#surface.focus({ preventScroll: true });
  }

  /** @param {string} why */
  #refuse(why) {
    fill(this.#status, h("span", { class: "warning" }, why));
  }

  /** Says whether the change was allowed. @param {Changes} changes */
  #change(changes) {
    try {
      this.#session.change(changes);
      fill(this.#status);
      return true;
    } catch (thrown) {
      this.#refuse(messageOf(thrown));
      return false;
    }
  }

  /** @param {Corner | undefined} corner */
  #choose(corner) {
    this.#chosen = corner;
    this.#show();
    const quadrat = corner && this.#quadratAt(corner);
    fill(this.#status, quadrat && `The quadrat at ${placeOf(corner)} holds ${quadrat.richness} species.`);
  }

  /** @param {number} position */
  #visit(position) {
    const count = this.#survey?.sites.length ?? 1;
    this.#position = (position + count) % count;
    this.#choose(undefined);
    fill(this.#status, `Site ${this.#picker.selectedOptions[0]?.textContent ?? "is growing"}.`);
  }

  /** @param {Site} site */
  #nameOf({ name, treatment, quadrats }) {
    const values = Object.entries(this.#survey?.treatments[treatment].values ?? {});
    const treated = values.map(([key, value]) => `${key} ${+value.toPrecision(3)}`).join(", ");
    return `${name}: ${treated} (${quadrats.length} of ${this.#session.keys["quadrat-count"]} quadrats)`;
  }

  #show() {
    const sites = this.#survey?.sites ?? [];
    if (sites.length) this.#position = Math.min(this.#position, sites.length - 1);
    const site = this.#site;
    this.element.classList.toggle("stale", !site);
    if (!site) return;
    fill(
      this.#picker,
      sites.map((one, i) => h("option", { value: i }, this.#nameOf(one))),
    ).value = `${this.#position}`;
    this.#draw(site);
    const chosen = site.quadrats.find(({ corner }) => `${corner}` === `${this.#chosen}`) ?? site.quadrats.at(-1);
    const outline = (/** @type {Quadrat} */ one, /** @type {number} */ i) =>
      this.#lay(h("div", { class: `quadrat${one === chosen ? " chosen" : ""}` }, h("b", {}, i + 1)), one.corner);
    fill(this.#outlines, site.quadrats.map(outline)).ariaHidden = "true";
    this.#moveFrame(this.#frame);
    fill(this.#closeUp, chosen && this.#contentsOf(site, chosen));
  }

  /** @param {Site} site */
  #draw(site) {
    this.#canvas.setAttribute("aria-label", `Site ${this.#nameOf(site)}, ${site.side} cells a side`);
    const wanted = `${[this.#feed.computation?.id, this.#position, darkness.matches]}`;
    if (wanted === this.#drawn) return;
    this.#drawn = wanted;
    const [pixels, legend] = this.#feed.job?.site(this.#position, darkness.matches) ?? [];
    putPixels(this.#canvas, pixels);
    // Which species the whole site has is for the survey to find out.
    const { species } = this.#session.scenario;
    this.#legend.show({ legend, alive: Uint32Array.from(species.keys()), seeds: [] }, species);
  }

  /**
   * @param {Site} site
   * @param {Quadrat} quadrat
   */
  #contentsOf(site, quadrat) {
    const picture = h("canvas", { width: CLOSE_UP, height: CLOSE_UP, "aria-hidden": "true" });
    const [left, top, side] = [...quadrat.corner, this.#side].map((cells) => (cells * this.#canvas.width) / site.side);
    picture.getContext("2d")?.drawImage(this.#canvas, left, top, side, side, 0, 0, CLOSE_UP, CLOSE_UP);
    const present = this.#session.scenario.species.filter(({ key }) => quadrat.counts[key] > 0);
    const counts = present.map(({ key, label }) => `${label} ${quadrat.counts[key]}`).join(", ");
    const indices = INDICES.map(
      ([key, label]) => `${label} ${readable(Reflect.get(quadrat, key) ?? "not defined")}`,
    ).join(". ");
    return [
      picture,
      h(
        "div",
        {},
        h("h3", {}, `Quadrat ${site.quadrats.indexOf(quadrat) + 1}, ${quadrat.by_hand ? "by hand" : "at random"}`),
        h("p", {}, counts || "Nothing lives here."),
        h("p", { class: "hint" }, `${indices}.`),
        quadrat.by_hand && this.#canPlace && button("Remove it", () => this.#remove(quadrat), { class: "link" }),
      ),
    ];
  }
}
