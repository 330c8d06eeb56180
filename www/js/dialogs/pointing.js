// Says where the links of a dialog point, and lets the user give a better address.

import { checkbox, field, fill, h } from "../dom.js";
import { messageOf } from "../engine.js";
import { savedWith } from "../surroundings.js";
import { chosen, hasAddress, hostQuery, looksTemporary, ownUrlOf, setLastingAddress, urlOf } from "../whereabouts.js";

/** What is wrong with the address that links get, if anything. */
function doubt() {
  if (chosen.lasting)
    return (
      looksTemporary(chosen.lasting) &&
      "The address that you gave looks temporary too. It may hold your own key, and soon expire."
    );
  if (!hasAddress)
    return "This page has no address of its own, so a link from here is only its keys. They work after the address of any copy of windthrow, and in the windthrow command.";
  if (chosen.keepsQuery && looksTemporary(urlOf("")))
    return "Links now hold the part after “?”. It looks temporary, and may let others in as you.";
  if (looksTemporary(ownUrlOf("")) || savedWith("scorm"))
    return "This page's address looks temporary, or made for you alone, so links to it may not open for others. Give its lasting address below, or hand out the page as a file.";
  return false;
}

const isLocal = () => /^file:|^https?:\/\/(localhost|127\.|\[::1\])/.test(urlOf(""));

/** @param {() => void} changed called when `urlOf` has a new answer */
export function addressChoices(changed) {
  const [note, problem] = [h("p", { role: "status" }), h("p", { class: "problem", role: "alert" })];
  const keep = checkbox(
    "Keep the part after “?”, which the site added. It may be private.",
    chosen.keepsQuery,
    (on) => {
      chosen.keepsQuery = on;
      show();
      changed();
    },
  );
  const show = () => {
    const local =
      isLocal() &&
      "This address works only on this device. For others, put the page on a site, and give its address below.";
    note.className = doubt() ? "warning" : "hint";
    fill(note, doubt() || local);
    keep.hidden = !hostQuery() || !!chosen.lasting;
  };
  const input = h("input", {
    type: "text",
    inputmode: "url",
    autocapitalize: "off",
    spellcheck: "false",
    value: chosen.lasting,
  });
  /** @param {boolean} finished whether the user has left the field, so that a fault is no longer just half an address */
  const read = (finished) => {
    try {
      setLastingAddress(input.value);
      fill(problem);
    } catch (thrown) {
      setLastingAddress("");
      if (finished) fill(problem, messageOf(thrown));
    }
    input.ariaInvalid = `${!!problem.firstChild}`;
    show();
    changed();
  };
  input.addEventListener("input", () => read(false));
  input.addEventListener("change", () => read(true));
  show();
  return h(
    "div",
    { class: "pointing" },
    note,
    h(
      "details",
      { open: !!doubt() },
      h("summary", {}, "Where links point"),
      field("The lasting address of this page", input),
      h("p", { class: "hint" }, "Links and saved files will use it. A saved copy of the page remembers it."),
      problem,
      keep,
    ),
  );
}
