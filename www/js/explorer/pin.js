// Pinning a scenario, so that the next one can be compared with it. The link holds both.

import { button, fill, h } from "../dom.js";
import { changed } from "../engine.js";
import { refusals } from "./controls.js";

/** @typedef {import("../session.js").Session} Session */

export const PIN = "pin-at";

/** A pin takes from the link whatever it does not give, so one value is enough to pin them all. */
const pinOf = (/** @type {Session} */ { keys }) => ({ [PIN]: `seed:${keys.seed}` });

/**
 * Makes the pinned scenario the present one, and pins that.
 * @param {Session} session
 */
function swap(session) {
  const { link, keys, pin } = session.scenario;
  const present = wasm_bindgen.describe(changed(link, pinOf(session))).keys[PIN];
  let pinned = pin?.[0] ?? link;
  try {
    pinned = wasm_bindgen.pinned(link) ?? pinned;
  } catch {
    // It cannot be put on these axes, so it opens on its own.
  }
  session.set(changed(pinned, { [PIN]: present, embed: keys.embed ?? "" }), "swap");
}

/**
 * The button that pins the present scenario, and the place for a refusal.
 * @param {Session} session
 */
export function pinButton(session) {
  const [problem, attempt] = refusals();
  const title = "Keep this scenario on the figures, to compare the next one with it";
  return [button("Pin", () => attempt(() => session.change(pinOf(session))), { class: "pin-it", title }), problem];
}

/**
 * What is pinned, and how it ends.
 * @param {Session} session
 * @param {AbortSignal} signal
 */
export function pinBar(session, signal) {
  const feed = session.feed("outcome", signal);
  const [problem, attempt] = refusals();
  const [words, isWhole] = [h("p", { role: "status" }), (session.keys.embed ?? "full").startsWith("full")];
  const unpin = () => {
    session.change({ [PIN]: "" });
    document.querySelector("button.pin-it")?.closest("button")?.focus({ preventScroll: true });
  };
  // A swap could change what is locked.
  const swapper = button("Swap", () => attempt(() => swap(session)), { class: "link" });
  const actions = isWhole &&
    !session.isInLesson && [!session.locked.length && swapper, button("Unpin", unpin, { class: "link" })];
  const element = h("div", { class: "pinned" }, words, actions, problem);
  const show = () => {
    const [, difference] = session.scenario.pin ?? [];
    const { state, verdict = "" } = feed.pinned?.computation ?? {};
    const ending = state === "done" ? verdict.replace(/(?<=\.) .*/, "") : "";
    const [lead, rest] = difference
      ? [`Pinned: ${difference}.`, ending]
      : ["Pinned.", "Now change something, and the figures show both."];
    element.hidden = difference === undefined;
    swapper.hidden = !difference;
    if (words.textContent !== `${lead} ${rest}`) fill(words, h("strong", {}, lead), " ", rest);
  };
  feed.addEventListener("change", show, { signal });
  session.watch(signal, show);
  return element;
}
