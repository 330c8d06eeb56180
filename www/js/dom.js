// Builds elements. Text only ever becomes text nodes, so nothing that a user wrote can turn into markup.

/**
 * An element. A property that starts with `on` is a listener, and one that is false or missing is left out.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number | boolean | null | undefined | ((event: any) => unknown)>} attributes
 * @param {Child[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (value !== false && value !== null && value !== undefined)
      element.setAttribute(name, value === true ? "" : `${value}`);
  }
  return fill(element, children);
}

/**
 * Replaces an element's children.
 * @template {Element} E
 * @param {E} element
 * @param {Child[]} children
 */
export function fill(element, ...children) {
  const flat = /** @type {unknown[]} */ (children).flat(9).filter((child) => child || child === 0);
  element.replaceChildren(...flat.map((child) => (child instanceof Node ? child : `${child}`)));
  return element;
}

let ids = 0;

export const newId = () => `w${++ids}`;

/**
 * @param {Child} label
 * @param {(event: MouseEvent) => unknown} onclick
 * @param {Parameters<typeof h>[1]} attributes
 */
export const button = (label, onclick, attributes = {}) =>
  h("button", { type: "button", onclick, ...attributes }, label);

/**
 * A control under its label.
 * @param {string} label
 * @param {HTMLElement} control
 */
export function field(label, control) {
  control.id ||= newId();
  return h("div", { class: "field" }, h("label", { for: control.id }, label), control);
}

/**
 * @param {[string, string][]} options values and their labels
 * @param {string} value
 * @param {(value: string) => unknown} choose
 */
export function select(options, value, choose) {
  const element = h(
    "select",
    { onchange: ({ target }) => choose(target.value) },
    options.map(([own, label]) => h("option", { value: own }, label)),
  );
  element.value = value;
  return element;
}

/**
 * @param {string} label
 * @param {boolean} checked
 * @param {(checked: boolean) => unknown} toggle
 */
export const checkbox = (label, checked, toggle) =>
  h(
    "label",
    { class: "check" },
    h("input", { type: "checkbox", checked, onchange: (event) => toggle(event.target.checked) }),
    label,
  );

/**
 * How to use a figure, in words for a mouse and for a finger. The styles show one of them.
 * @param {string} mouse
 * @param {string} finger
 */
export const hintFor = (mouse, finger) =>
  h("span", { class: "hint how" }, h("span", { class: "by-mouse" }, mouse), h("span", { class: "by-finger" }, finger));

/** @param {number | string | null} value */
export function readable(value) {
  if (typeof value !== "number") return value ?? "–";
  if (Number.isNaN(value)) return "–";
  return Number.isFinite(value)
    ? `${Number.isInteger(value) ? value : +value.toPrecision(4)}`
    : `${value < 0 ? "minus " : ""}infinity`;
}

/**
 * A table that scrolls by itself, thinned evenly if it is long.
 * @param {string} name
 * @param {{columns: string[], rows: Child[][]}} table
 * @param {number} most the rows that are shown, roughly
 */
export function table(name, { columns, rows }, most = 120) {
  const stride = Math.ceil(rows.length / most) || 1;
  const shown = rows.filter((_, i) => i % stride === 0 || i === rows.length - 1);
  /** @param {Child} cell */
  const content = (cell) => (typeof cell === "number" || cell === null ? readable(cell) : cell);
  return h(
    "div",
    { class: "table", tabindex: 0, role: "group", "aria-label": name },
    h(
      "table",
      {},
      stride > 1 && h("caption", {}, "An even sample of the rows. Export as CSV for all of them."),
      h(
        "thead",
        {},
        h(
          "tr",
          {},
          columns.map((column) => h("th", { scope: "col" }, column)),
        ),
      ),
      h(
        "tbody",
        {},
        shown.map((row) =>
          h(
            "tr",
            {},
            row.map((cell) => h("td", {}, content(cell))),
          ),
        ),
      ),
    ),
  );
}

/**
 * Gives a function that ends the lifetime it last began, and begins another within `parent`.
 * @param {AbortSignal} parent
 */
export function renewable(parent) {
  let current = new AbortController();
  parent.addEventListener("abort", () => current.abort());
  return () => {
    current.abort();
    current = new AbortController();
    return current.signal;
  };
}

/**
 * Reports whether an element is on or near the screen, whenever that changes.
 * @param {Element} element
 * @param {AbortSignal} signal
 * @param {(visible: boolean) => void} report
 */
export function watchVisibility(element, signal, report) {
  const observer = new IntersectionObserver(
    (entries) => signal.aborted || report(entries[entries.length - 1].isIntersecting),
    { rootMargin: "150px" },
  );
  observer.observe(element);
  signal.addEventListener("abort", () => observer.disconnect());
}

/**
 * Gives the arrow keys' steps to the right and up, five at a time with Shift.
 * @param {HTMLElement} element
 * @param {(right: number, up: number) => void} move
 */
export function onArrows(element, move) {
  /** @type {Record<string, [number, number]>} */
  const steps = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
  element.addEventListener("keydown", (event) => {
    const [step, size] = [steps[event.key], event.shiftKey ? 5 : 1];
    if (!step || event.altKey || event.metaKey || event.ctrlKey) return;
    event.preventDefault();
    move(step[0] * size, step[1] * size);
  });
}

/**
 * A number with commas between its thousands. `toLocaleString` would first load the browser's locale data, which
 * delays the first picture.
 * @param {number} value
 */
export const grouped = (value) =>
  `${+value.toFixed(3)}`.replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));

/** @param {number} share */
export const clamp = (share) => Math.min(1, Math.max(0, share));
