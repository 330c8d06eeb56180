// The top of the front page. It needs no engine, so it can be shown while that is on its way.

import { grouped, h } from "../../dom.js";
import { HUMP } from "./hump-values.js";

/** Words in double brackets are terms of the glossary. */
export const PITCH =
  "The [[intermediate disturbance hypothesis]] (Grime 1973; Connell 1978) says that the most species live together where disturbance is neither rare nor frequent. Here [[pioneer]] trees reach the gaps that storms open, and [[climax]] trees slowly replace them. Move the slider to test it.";

/** @param {{forest: Child, gradient: Child, pitch: Child, actions: Child}} parts */
export const heroLayout = ({ forest, gradient, pitch, actions }) =>
  h(
    "div",
    { class: "hero" },
    h("h1", {}, "Can a storm make room for more species?"),
    h("div", { class: "panel forest" }, forest),
    h("div", { class: "panel gradient" }, gradient),
    h("div", { class: "pitch" }, h("p", {}, pitch), h("p", { class: "row" }, actions)),
    h(
      "p",
      { class: "hint method" },
      `Each dot is the mean of ${HUMP.runs} simulated forests after ${grouped(HUMP.years)} years. `,
      "We chose the model's values to give a hump. Most field studies do not find one.",
    ),
  );
