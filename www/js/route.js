// Tells our part of an address from its host's, and what that part asks for.

/** Mail and chat encode the marks between keys, so those count too. */
const keyPattern = (/** @type {string} */ keys) => new RegExp(`(^|[?#&;<\\s]|%23|%26|%3F)(${keys})(=|%3D)`, "i");
const SCENARIO = keyPattern("model|source|lesson");
const MODEL = keyPattern("model");
const PAGE = /(?:^|[#?&])page=(\w+)(?::(\w+))?/;

/** @param {string} link */
export function opens(link) {
  try {
    return !!(wasm_bindgen.lessonAddress(link) ?? wasm_bindgen.describe(link));
  } catch {
    return false;
  }
}

/**
 * The part of an address that is meant for windthrow, or nothing. A fragment that names a scenario or a page wins.
 * Hosts use `source` and `lesson` too, so a query is ours only if it names a model or opens as it is.
 * @param {string} address
 */
export function ourPart(address) {
  const fragment = address.match(/#[^]+/)?.[0] ?? "";
  if (SCENARIO.test(fragment) || PAGE.test(fragment)) return fragment;
  return MODEL.test(address) || (SCENARIO.test(address) && opens(address)) ? address : fragment;
}

/**
 * The page that a link asks for, unless it is a scenario's.
 * @param {string} link
 */
export function pageOf(link) {
  const [, name, detail = ""] = (!SCENARIO.test(link) && link.match(PAGE)) || [];
  return name ? { name, detail } : undefined;
}

/**
 * Whether an address surely leads to the top of the front page. It needs no engine to tell.
 * @param {string} address
 */
export function isFrontPage(address) {
  const fragment = address.match(/#[^]+/)?.[0] ?? "#page=home";
  return fragment === "#page=home" && !SCENARIO.test(address);
}
