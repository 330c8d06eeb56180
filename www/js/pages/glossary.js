// Every term of the glossary, in alphabetical order.

import { h } from "../dom.js";
import { library } from "../engine.js";

/**
 * @param {AbortSignal} _signal
 * @param {string} _detail
 * @param {() => void} settled
 */
export function glossaryPage(_signal, _detail, settled) {
  const terms = [...library().glossary].sort(([a], [b]) => a.localeCompare(b, "en"));
  const entry = (/** @type {[string, string]} */ [term, meaning]) =>
    h("div", {}, h("dt", {}, term[0].toUpperCase() + term.slice(1)), h("dd", {}, meaning));
  queueMicrotask(settled);
  return h(
    "main",
    { class: "page" },
    h("h1", {}, "Glossary"),
    h("p", {}, "The terms that the lessons use. In a lesson, press an underlined term to see its meaning."),
    h("dl", { class: "columns glossary" }, terms.map(entry)),
  );
}
