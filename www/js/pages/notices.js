// The licences of the libraries that the single file holds. The build packs them into it.

import { h } from "../dom.js";
import { messageOf } from "../engine.js";

async function sections() {
  const bytes = await window.windthrowPacked?.unpacked("notices");
  if (!bytes) throw new Error("Only the release site has the notices. Build it with: cargo xtask dist");
  /** @type {{owners: string, text: string}[]} */
  const notices = JSON.parse(new TextDecoder().decode(bytes));
  return notices.map(({ owners, text }) => h("section", {}, h("h2", {}, owners), h("pre", {}, text)));
}

/**
 * @param {AbortSignal} _signal
 * @param {string} _detail
 * @param {() => void} settled
 */
export function noticesPage(_signal, _detail, settled) {
  const page = h(
    "main",
    { class: "page narrow notices" },
    h("h1", {}, "Licences of the libraries"),
    h(
      "p",
      {},
      "This page holds the libraries below. Their notices travel with every copy of it. They do not cover windthrow's own code.",
    ),
  );
  sections()
    .catch((thrown) => [h("p", { class: "problem", role: "alert" }, messageOf(thrown))])
    .then((parts) => page.append(...parts))
    .then(settled);
  return page;
}
