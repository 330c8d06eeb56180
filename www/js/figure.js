// A figure on a canvas, with its description, its table of numbers and its exports.

import { paint, putImage } from "./canvas.js";
import { paintElsewhere } from "./compute/painter.js";
import { exportDialog } from "./dialogs/export.js";
import { button, fill, h, onArrows, table } from "./dom.js";
import { borrow, messageOf } from "./engine.js";
import { onDrag } from "./gestures.js";
import { darkness } from "./surroundings.js";

/**
 * @typedef {object} Source
 * @property {(style: wasm_bindgen.Style, titled: boolean) => wasm_bindgen.Picture | undefined} picture
 * @property {(view: FigureView) => ReturnType<typeof paintElsewhere>} [elsewhere] has a worker draw it, if one can
 * @property {() => string} link the link that remakes it
 * @property {() => boolean} [isPartial] whether it, or what is pinned beside it, is not wholly computed
 * @property {boolean} [isOwnData] whether it is of a user's table, which no link holds
 * @property {() => wasm_bindgen.Job | undefined} [job] its numbers, if the picture has none of its own
 */

/** The figures on the page. @type {Set<Figure>} */
const figures = new Set();

export const visibleFigures = () => [...figures].filter(({ element }) => element.offsetParent);

/** Milliseconds of drawing after which a frame starts no further figure. */
const FRAME_BUDGET = 6;

darkness.addEventListener("change", () => {
  for (const figure of figures) figure.redraw();
  // No frame comes between the news of printing and the print.
  if (darkness.printing) Figure.drawWaiting(Infinity);
});

/** Back ends take whole pixels, so even a plain screen is drawn at twice its size. */
const density = () => Math.max(2, Math.ceil(devicePixelRatio));

/** The page's type size that figures are laid out for, in pixels. */
const TYPE_SIZE = 15;
/** How much larger than that figures are drawn, so that their words match those of a lecture. */
const zoom = () =>
  document.documentElement.classList.contains("lecture")
    ? parseFloat(getComputedStyle(document.documentElement).fontSize) / TYPE_SIZE
    : 1;

/** Fires `drawn`. */
export class Figure extends EventTarget {
  /** @type {Frame | null} */
  frame = null;
  turn = [0, 0];
  #width = 0;
  #drawnWidth = 0;
  #tabled = 0;
  /** The drawing that a worker is making, and whether the figure has changed since that began. @type {object | undefined} */
  #awaited;
  #hasChanged = false;

  /**
   * @param {Source} source
   * @param {AbortSignal} signal
   * @param {{title: string, caption?: string, height?: number, turns?: boolean, bare?: boolean, quiet?: boolean, tools?: Child}} options
   *   `bare` leaves out everything but the picture, and `quiet` leaves out the title
   */
  constructor(source, signal, options) {
    super();
    this.source = source;
    this.options = options;
    this.canvas = h("canvas", {
      role: "img",
      "aria-label": `${options.title}. Not drawn yet.`,
      width: 300,
      height: options.height ?? 190,
    });
    /** Lies exactly over the plotting area. */
    this.overlay = h("div", { class: "overlay", hidden: true });
    this.sheet = h("div", { class: "sheet" }, this.canvas, this.overlay);
    this.numbers = h("div", { hidden: true });
    this.problem = h("p", { class: "problem", role: "alert", hidden: true });
    const toggle = button(
      "Numbers",
      () => {
        toggle.ariaExpanded = `${!(this.numbers.hidden = !this.numbers.hidden)}`;
        this.#tabulate();
      },
      { class: "link", "aria-expanded": "false", "aria-label": `Numbers: ${options.title}` },
    );
    const save = button("Export", () => exportDialog([this]), {
      class: "link",
      "aria-label": `Export: ${options.title}`,
    });
    this.element = h(
      "figure",
      { class: "plot" },
      !options.bare && !options.quiet && h("figcaption", {}, options.title),
      this.problem,
      this.sheet,
      options.caption && h("p", { class: "hint" }, options.caption),
      !options.bare && [h("div", { class: "tools" }, options.tools, toggle, save), this.numbers],
    );
    if (options.turns) this.#allowTurning();
    const observer = new ResizeObserver(([{ contentRect }]) => {
      if (Math.floor(contentRect.width) === this.#width) return;
      this.#width = Math.floor(contentRect.width);
      this.redraw();
    });
    observer.observe(this.sheet);
    figures.add(this);
    signal.addEventListener("abort", () => {
      observer.disconnect();
      clearTimeout(this.#tabled);
      figures.delete(this);
    });
  }

  #allowTurning() {
    const handle = h("div", {
      class: "turner",
      tabindex: 0,
      role: "application",
      "aria-label": `${this.options.title}: the arrow keys turn it`,
    });
    /** @type {(across: number, up: number) => void} */
    const turn = (across, up) => {
      this.turn = [this.turn[0] - across, Math.min(1, Math.max(-0.38, this.turn[1] - up))];
      this.redraw();
    };
    let last = [0, 0];
    onDrag(handle, (point, phase) => {
      if (phase === "move") turn(4 * (point[0] - last[0]), 3 * (last[1] - point[1]));
      last = point;
    });
    onArrows(handle, (right, up) => turn(right / 8, up / 10));
    const nudge = (/** @type {number} */ way) =>
      button(way < 0 ? "↶" : "↷", () => turn(way / 3, 0), { "aria-label": `Turn ${way < 0 ? "left" : "right"}` });
    this.sheet.append(handle, h("div", { class: "nudges" }, nudge(-1), nudge(1)));
  }

  /** @returns {FigureView} */
  get #view() {
    return {
      width: Math.floor(this.#width / zoom()),
      height: this.options.height,
      dark: darkness.matches,
      turn: this.turn,
      scale: Math.max(density(), Math.ceil(zoom() * devicePixelRatio)),
    };
  }

  /**
   * Uses the picture, if there is one yet.
   * @template R
   * @param {(picture: wasm_bindgen.Picture) => R} use
   * @param {PrintSize} [print] given if it is for a file
   */
  withPicture(use, print) {
    const { width, height, dark } = this.#view;
    const [turn, tilt] = this.turn;
    const style = print
      ? wasm_bindgen.Style.print(print.width, print.height, print.typeSize, turn, tilt)
      : new wasm_bindgen.Style(width, height, dark, turn, tilt);
    const picture = borrow(style, () => this.source.picture(style, !!print?.titled));
    if (print) picture?.setPrint(print.width, print.typeSize);
    return picture && borrow(picture, use);
  }

  redraw() {
    Figure.#waiting.add(this);
    Figure.#frame ||= requestAnimationFrame(() => Figure.drawWaiting(FRAME_BUDGET));
  }

  /** @type {Set<Figure>} */
  static #waiting = new Set();
  static #frame = 0;

  /** Whether any figure is about to be drawn at a new size. One that only plays is not. */
  static get areResizing() {
    const isDue = (/** @type {Figure} */ figure) => Figure.#waiting.has(figure) || figure.#awaited;
    return [...figures].some((figure) => isDue(figure) && figure.#drawnWidth !== figure.#width);
  }

  /**
   * When many figures change at once they take turns over several frames, so that input is never kept waiting.
   * @param {number} budget milliseconds
   */
  static drawWaiting(budget) {
    cancelAnimationFrame(Figure.#frame);
    const deadline = performance.now() + budget;
    for (const figure of [...Figure.#waiting]) {
      if (performance.now() > deadline) break;
      Figure.#waiting.delete(figure);
      if (figure.#width > 0 && figures.has(figure)) figure.#draw();
    }
    Figure.#frame = Figure.#waiting.size && requestAnimationFrame(() => Figure.drawWaiting(FRAME_BUDGET));
  }

  #draw() {
    // No worker can answer before the page is printed.
    if (darkness.printing) return this.#drawHere();
    this.#hasChanged = !!this.#awaited;
    if (this.#awaited) return;
    const [width, drawing] = [this.#width, this.source.elsewhere?.(this.#view)];
    if (!drawing) return this.#drawHere();
    this.#await(drawing);
    drawing.then((drawn) => {
      if (this.#awaited === drawing && figures.has(this)) {
        this.#await(undefined);
        if (drawn) {
          putImage(this.canvas, drawn.image);
          this.#show(drawn.layout, width);
        } else this.#drawHere();
        if (this.#hasChanged) this.#draw();
      }
      drawn?.image.close();
    });
  }

  /** @param {object | undefined} drawing */
  #await(drawing) {
    this.#awaited = drawing;
    this.element.classList.toggle("drawing", !!drawing);
  }

  #drawHere() {
    this.#await(undefined);
    try {
      this.#show(
        this.withPicture((picture) => paint(picture, this.canvas, this.#view.scale)),
        this.#width,
      );
    } catch (thrown) {
      this.element.classList.add("stale");
      fill(this.problem, messageOf(thrown)).hidden = false;
    }
  }

  /**
   * Brings all else into line with what the canvas now holds.
   * @param {Layout | undefined} layout none if there was nothing to draw
   * @param {number} drawnWidth
   */
  #show(layout, drawnWidth) {
    this.element.classList.toggle("stale", !layout);
    this.problem.hidden = true;
    if (!layout) return;
    this.#drawnWidth = drawnWidth;
    const [width, height, frame, description] = layout;
    this.canvas.setAttribute(
      "aria-label",
      description.startsWith(this.options.title) ? description : `${this.options.title}. ${description}`,
    );
    this.overlay.hidden = !(this.frame = frame);
    if (frame) {
      const insets = [frame.top / height, 1 - frame.right / width, 1 - frame.bottom / height, frame.left / width];
      this.overlay.style.inset = insets.map((share) => `${100 * share}%`).join(" ");
    }
    if (!this.numbers.hidden) this.#tabled ||= setTimeout(() => this.#tabulate(), 500);
    this.dispatchEvent(new Event("drawn"));
  }

  #tabulate() {
    this.#tabled = 0;
    // Rebuilding it would throw a reader out of it.
    if (this.numbers.hidden || this.numbers.contains(document.activeElement)) return;
    const found = this.withPicture((picture) => picture.table()) ?? this.source.job?.()?.table(1000);
    fill(this.numbers, found ? table(`Numbers of ${this.options.title}`, found) : "There are no numbers yet.");
  }
}

/**
 * One figure of a feed's result, redrawn as that builds up.
 * @param {import("./compute/feed.js").Feed} feed
 * @param {string | (() => string | undefined) | undefined} id none for the link's own figure
 * @param {AbortSignal} signal
 * @param {Figure["options"]} options
 */
export function figureOf(feed, id, signal, options) {
  const named = () => (typeof id === "function" ? id() : id);
  const has = () => !named() || feed.job?.figures().some((/** @type {FigureInfo} */ figure) => figure.id === named());
  /** @type {Source} */
  const source = {
    picture(style, titled) {
      const [job, pinned] = [has() ? feed.job : undefined, feed.pinned?.job];
      return pinned ? job?.pictureBeside(pinned, named(), style, titled) : job?.picture(named(), style, titled);
    },
    elsewhere(view) {
      if (!feed.job || !has()) return undefined;
      const { computation } = feed;
      const copies = [computation?.copy, ...(feed.pinned?.job ? [feed.pinned.computation?.copy] : [])];
      // A drawing of a scenario that has since changed is dropped.
      return paintElsewhere(copies, named(), view)?.then((drawn) =>
        feed.computation === computation ? drawn : void drawn?.image.close(),
      );
    },
    link: () =>
      named()
        ? wasm_bindgen.change(feed.computation?.link ?? "", ["figure", `${named()}`])
        : (feed.computation?.link ?? ""),
    job: () => feed.job,
    isPartial: () => !feed.isDone,
  };
  const figure = new Figure(source, signal, options);
  feed.addEventListener("change", () => figure.redraw(), { signal });
  return figure;
}
