// Terms that explain themselves in place.

import { button, h, newId } from "./dom.js";
import { library } from "./engine.js";

/**
 * Prose in which `[[term]]` and `[[words|term]]` become buttons that open the term's meaning.
 * @param {string} text
 * @param {[string, string][]} more terms beside those of our glossary
 */
export function glossed(text, more = []) {
  return text.split(/\[\[(.*?)\]\]/).map((piece, i) => {
    if (i % 2 === 0) return piece;
    const [words, term = words] = piece.split("|");
    const meaning = h(
      "span",
      { class: "meaning", id: newId(), hidden: true },
      [...more, ...library().glossary].find(([own]) => own === term)?.[1],
    );
    const opener = button(words, () => (opener.ariaExpanded = `${!(meaning.hidden = !meaning.hidden)}`), {
      class: "term",
      "aria-expanded": "false",
      "aria-controls": meaning.id,
    });
    return [opener, meaning];
  });
}
