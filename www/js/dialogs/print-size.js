// The size of an exported figure, as a journal asks for it.

import { checkbox, field, h } from "../dom.js";

/** Kept from one export to the next, so that a paper's figures match. @type {PrintSize} */
export const printSize = { width: 148, typeSize: 9, titled: true };

/** @type {["width" | "height" | "typeSize", string, number, number][]} */
const FIELDS = [
  ["width", "Width (mm)", 40, 500],
  ["height", "Plot height (mm)", 15, 500],
  ["typeSize", "Type (points)", 4, 36],
];

/** The controls, and a check that throws if one of them is not valid. */
export function printSizeFields() {
  const inputs = FIELDS.map(([key, , min, max]) => {
    const placeholder = key === "height" && "Automatic";
    return h("input", {
      type: "number",
      min,
      max,
      step: "any",
      required: !placeholder,
      placeholder,
      value: printSize[key],
    });
  });
  const read = () =>
    FIELDS.forEach(([key, label, min, max], i) => {
      if (!inputs[i].checkValidity()) throw new Error(`${label} must be a number from ${min} to ${max}.`);
      Object.assign(printSize, { [key]: inputs[i].value ? inputs[i].valueAsNumber : undefined });
    });
  const element = h(
    "details",
    {},
    h("summary", {}, "Size and title"),
    h(
      "div",
      { class: "fields sizes" },
      FIELDS.map(([, label], i) => field(label, inputs[i])),
    ),
    checkbox("With our title", printSize.titled, (on) => (printSize.titled = on)),
  );
  return { element, read };
}
