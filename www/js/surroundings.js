// Where the page finds itself: in a frame or not, seen or not, light or dark.

export const framed = window.parent !== window;

/** A sandboxed frame drops downloads without a word, so this is the only way to know. */
export const sandboxed = framed && window.origin === "null";

export const darkness = matchMedia("(prefers-color-scheme: dark)");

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

/** The page as it arrived, before anything was drawn in it. */
export const pristine = /** @type {HTMLElement} */ (document.documentElement.cloneNode(true));

/** Where storage throws, nothing is kept. */
export const storage = {
  /** @param {string} key */
  get(key) {
    try {
      return sessionStorage.getItem(`windthrow:${key}`);
    } catch {
      return null;
    }
  },
  /**
   * @param {string} key
   * @param {string} value
   */
  set(key, value) {
    try {
      sessionStorage.setItem(`windthrow:${key}`, value);
    } catch {
      // The text is still in the editor.
    }
  },
};
