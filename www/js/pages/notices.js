// The licences of the libraries that the single file holds. The build writes them into it.

import { h } from "../dom.js";

/**
 * @param {AbortSignal} _signal
 * @param {string} _detail
 * @param {() => void} settled
 */
export function noticesPage(_signal, _detail, settled) {
  const notices = document.querySelector("template#notices");
  requestAnimationFrame(settled);
  return h(
    "main",
    { class: "page narrow notices" },
    h("h1", {}, "Licences of the libraries"),
    h(
      "p",
      {},
      "This page holds the libraries below. Their notices travel with every copy of it. They do not cover windthrow's own code.",
    ),
    notices instanceof HTMLTemplateElement
      ? notices.content.cloneNode(true)
      : h("p", {}, "Only the release site has the notices. Build it with: cargo xtask dist"),
  );
}
