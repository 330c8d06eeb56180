// A scenario in lecture mode: it waits at its start, then runs, and shows its answer only when the lecturer asks.

import { button, fill, h } from "../dom.js";
import { changed } from "../engine.js";
import { FORWARD, LECTURE, lectureTools } from "../lecture.js";
import { viewNamed } from "../views/index.js";
import { control } from "./controls.js";
import { nowPanel } from "./now.js";
import { Transport } from "./transport.js";
import { verdict } from "./verdict.js";

const [WAITING, RUNNING, REVEALED] = [0, 1, 2];
/** What the button says at each stage. */
const NEXT = ["Run it", "Reveal the answer", "Hide the answer"];

/** The parameters that the link offers sliders for. @param {Scenario} scenario */
function slidersOf({ keys, axes }) {
  const [mode, ...named] = keys.embed?.split(":") ?? [];
  return mode === "figure" ? [] : named.length ? named : axes.map(({ name }) => name);
}

/**
 * @param {import("../session.js").Session} session
 * @param {AbortSignal} signal
 */
export function presentation(session, signal) {
  const { view } = session.keys;
  const [picture, sliders] = [nowPanel(session, signal), slidersOf(session.scenario)];
  const figures = view !== "run" && viewNamed(view === "outcome" ? "sweep" : view).panels(session, signal, false);
  const answer = h("div", { class: "answer" }, verdict(session, signal), figures);
  let stage = WAITING;
  /** @param {number} next */
  const moveTo = (next) => {
    const transport = Transport.within(picture);
    if (next === WAITING) transport?.reset();
    if (next === WAITING || stage === WAITING) transport?.setPlaying(next !== WAITING);
    stage = next;
    fill(forward, NEXT[stage]);
    main.dataset.stage = `${stage}`;
    answer.hidden = stage !== REVEALED;
    back.hidden = stage === WAITING;
  };
  const forward = button("", () => moveTo(stage === REVEALED ? RUNNING : stage + 1), { class: "primary", ...FORWARD });
  const back = button("Back", () => moveTo(stage - 1), { "data-back": "" });
  const chosen = session.model.parameters.filter(({ key }) => sliders.includes(key));
  const leaving = () => changed(session.scenario.link, { [LECTURE]: "", embed: "" });
  const main = h(
    "main",
    { class: "presentation" },
    h("div", { class: "row spread" }, h("h1", {}, session.model.title), lectureTools(leaving, signal)),
    picture,
    h(
      "div",
      { class: "side" },
      h(
        "div",
        { class: "sliders" },
        chosen.map((parameter) => control(session, parameter, signal)),
      ),
      h("p", { class: "row" }, forward, back),
      answer,
    ),
  );
  // New values are a new question. Pointing on the curve, or painting, is not.
  main.addEventListener("input", ({ target }) => {
    if (stage === REVEALED && target instanceof Element && target.closest(".sliders")) moveTo(RUNNING);
  });
  moveTo(WAITING);
  return main;
}
