// What only the table's owner can settle: a button for each query, and the species to tick.

import { button, checkbox, fill, grouped, h } from "../../dom.js";

/** More tick boxes than this would stall the page. The doubtful names come first. */
const MOST_LISTED = 600;

/** @param {string[]} names */
const named = (names) => (names.length > 3 ? `these ${names.length}` : new Intl.ListFormat("en-GB").format(names));

/**
 * Each answer's label, and the choices that it changes.
 * @param {Query} query
 * @param {Choices} choices
 * @returns {[string, Partial<Choices>][]}
 */
function answers({ kind, about }, { missing, exclude, keep }) {
  const kept = { keep: [...keep, ...about] };
  switch (kind) {
    case "group":
      return [[`Group by ${named(about)}`, { group: about[0], groupWith: about[1] ?? "" }]];
    case "code":
      return [[`Take ${about} as no value`, { missing: [missing, about].filter(Boolean).join(", ") }]];
    case "not-species":
      return [
        [`Leave out ${named(about)}`, { exclude: [...exclude, ...about] }],
        [about.length > 1 ? "They are species" : "It is a species", kept],
      ];
    case "layers":
      return [
        ["Count each species once", { mergeLayers: true }],
        ["They are different species", kept],
      ];
    default:
      return [[`Count ${about} as a species`, kept]];
  }
}

/**
 * @param {Fit} fit
 * @param {Choices} choices
 * @param {(changes: Partial<Choices>) => void} choose
 */
export const queryButtons = ({ queries }, choices, choose) =>
  queries.length > 0 &&
  h(
    "p",
    { class: "row" },
    queries.flatMap((query) => answers(query, choices)).map(([label, changes]) => button(label, () => choose(changes))),
  );

/**
 * The species that were counted, and those that were unticked. It stays on the page, so that it keeps the focus.
 * @param {Choices} choices
 * @param {() => void} changed
 */
export function speciesList(choices, changed) {
  const [summary, list] = [h("summary"), h("fieldset", { class: "checks counted" })];
  const element = h("details", { hidden: true }, summary, list);
  let shown = "";
  const box = (/** @type {string} */ name) =>
    checkbox(name, !choices.exclude.includes(name), (on) => {
      choices.exclude = [...choices.exclude.filter((other) => other !== name), ...(on ? [] : [name])];
      changed();
    });
  /** @param {Fit | null} fit none if there is no verdict, which unticking may have caused */
  const show = (fit) => {
    const counted = fit?.counted ?? [];
    const doubtful = fit?.queries.filter(({ kind }) => kind === "not-species").flatMap(({ about }) => about) ?? [];
    const all = [...new Set([...doubtful, ...choices.exclude, ...counted])];
    element.hidden = choices.layout === "column" || !(all.length || choices.keep.length || choices.mergeLayers);
    fill(summary, fit ? `${grouped(counted.length)} species were counted` : "Species that are left out");
    const names = all.slice(0, MOST_LISTED).sort(new Intl.Collator("en", { numeric: true }).compare);
    const key = JSON.stringify([names, choices.keep, choices.mergeLayers]);
    if (key === shown) {
      return list
        .querySelectorAll("input")
        .forEach((input, i) => (input.checked = !choices.exclude.includes(names[i])));
    }
    shown = key;
    const reset = () => {
      Object.assign(choices, { keep: [], mergeLayers: false });
      changed();
    };
    const part = all.length > names.length ? ` Only ${MOST_LISTED} are listed.` : "";
    fill(
      list,
      h("legend", { class: "hint" }, `Untick any that is no species.${part}`),
      names.map(box),
      (choices.keep.length > 0 || choices.mergeLayers) && h("p", {}, button("Ask again about doubtful names", reset)),
    );
  };
  return { element, show };
}
