// The outcome in words.

import { button, fill, h } from "../dom.js";
import { progressOf } from "../progress.js";
import { warningsOf } from "./warnings.js";

/** A screen reader hears the verdict once it has stayed the same for this long. */
const SETTLED = 700;

/** A verdict's first sentence, and the rest. @param {string} verdict */
export function sentencesOf(verdict) {
  const [, first = verdict, rest = ""] = verdict.match(/^(.*?\.)( .*)?$/) ?? [];
  return [first, rest];
}

/**
 * @param {import("../session.js").Session} session
 * @param {AbortSignal} signal
 */
export function verdict(session, signal) {
  const feed = session.feed("outcome", signal);
  const [text, spoken] = [h("p", { "aria-hidden": "true" }), h("p", { class: "unseen", role: "status" })];
  let [timer, isWanted] = [0, false];
  const unfold = () => {
    isWanted = !isWanted;
    show();
  };
  const more = button("Why?", unfold, { class: "link" });
  const show = () => {
    const { verdict: computed = "", state = "busy" } = feed.computation ?? {};
    const verdict = session.heldBack ? `${session.heldBack} The figures are of the last model that ran.` : computed;
    element.classList.toggle("held", !!session.heldBack);
    const [first, rest] = sentencesOf(verdict);
    const isBrief = session.isBrief && !isWanted && !session.heldBack;
    text.classList.toggle("stale", !verdict);
    if (verdict || !text.firstChild) fill(text, h("strong", {}, first || "Working it out…"), !isBrief && rest);
    Object.assign(more, { hidden: !session.isBrief || !verdict, ariaExpanded: `${isWanted}` });
    clearTimeout(timer);
    if (state === "done" && spoken.textContent !== verdict)
      timer = setTimeout(() => (spoken.textContent = verdict), SETTLED);
  };
  const element = h(
    "div",
    { class: "verdict" },
    text,
    more,
    spoken,
    warningsOf(feed, signal),
    progressOf(feed, "the verdict", signal),
  );
  feed.addEventListener("change", show, { signal });
  session.addEventListener("draft", () => fill(text) && show(), { signal });
  session.addEventListener("model", () => fill(text) && show(), { signal });
  signal.addEventListener("abort", () => clearTimeout(timer));
  show();
  return element;
}
