// Where the page finds itself: in a frame or not, seen or not, light or dark.

export const framed = window.parent !== window;

/** A sandboxed frame drops downloads without a word, so this is the only way to know. */
export const sandboxed = framed && window.origin === "null";

const darkScheme = matchMedia("(prefers-color-scheme: dark)");

/** Whether to draw dark. Paper is always light. Fires `change`. */
export const darkness = Object.assign(new EventTarget(), { matches: darkScheme.matches, printing: false });

/** @param {boolean} printing */
function relight(printing) {
  Object.assign(darkness, { matches: darkScheme.matches && !printing, printing });
  darkness.dispatchEvent(new Event("change"));
}

darkScheme.addEventListener("change", () => relight(darkness.printing));
addEventListener("beforeprint", () => relight(true));
addEventListener("afterprint", () => relight(false));

export const prefersStillness = () => matchMedia("(prefers-reduced-motion: reduce)").matches;

/** Fires `change`. Only a frame ever sleeps: a tab of its own goes on with a long sweep in the background. */
export const wakefulness = Object.assign(new EventTarget(), { awake: !framed });

if (framed) {
  let onScreen = false;
  const update = () => {
    wakefulness.awake = onScreen && !document.hidden && innerWidth * innerHeight > 0;
    wakefulness.dispatchEvent(new Event("change"));
  };
  new IntersectionObserver((entries) => {
    onScreen = entries[entries.length - 1].isIntersecting;
    update();
  }).observe(document.documentElement);
  document.addEventListener("visibilitychange", update);
  addEventListener("resize", update);
}

/** The page before anything was drawn in it, without the packed parts, which may still be arriving. */
export const pristine = /** @type {HTMLElement} */ (document.documentElement.cloneNode(true));
for (const part of pristine.querySelectorAll("#opening, #packed")) part.remove();

/**
 * What was written into this copy of the page when it was saved.
 * @param {"start" | "address" | "scorm"} name
 */
export const savedWith = (name) =>
  document.querySelector(`meta[name=windthrow-${name}]`)?.getAttribute("content") ?? "";

/**
 * Where storage throws, as it does in a sandbox or when it is full, nothing is kept.
 * @param {"sessionStorage" | "localStorage"} kind
 */
const store = (kind) => ({
  /** @param {string} key */
  get(key) {
    try {
      return window[kind].getItem(`windthrow:${key}`);
    } catch {
      return null;
    }
  },
  /**
   * @param {string} key
   * @param {string} value
   * @returns {boolean} whether it was kept
   */
  set(key, value) {
    try {
      window[kind].setItem(`windthrow:${key}`, value);
      return true;
    } catch {
      return false;
    }
  },
  /** @param {string} key */
  remove(key) {
    if (this.get(key) !== null) window[kind].removeItem(`windthrow:${key}`);
  },
  /** @param {string} start */
  keysFrom(start) {
    try {
      const own = Object.keys(window[kind]).filter((key) => key.startsWith(`windthrow:${start}`));
      return own.map((key) => key.slice("windthrow:".length));
    } catch {
      return [];
    }
  },
});

/** Lasts as long as the browser's tab. */
export const storage = store("sessionStorage");

/** Lasts from one visit to the next. */
export const preferences = store("localStorage");
