// What only a small embed has: a way out to the whole page, and one panel at a time on a phone.

import { shareDialog } from "../dialogs/share.js";
import { button, h } from "../dom.js";
import { changed } from "../engine.js";
import { chosen, hasAddress, ownUrlOf, urlOf } from "../whereabouts.js";

/**
 * @param {import("../session.js").Session} session
 * @param {AbortSignal} signal
 */
export function openLink(session, signal) {
  const TITLE = "Open in windthrow";
  const link = () => changed(session.scenario.link, { embed: "" });
  /** @param {MouseEvent} event */
  const follow = (event) => {
    event.preventDefault();
    // A link that a sandbox blocks fails without a word, but `open` says so. The reader's own tab may need the host's query.
    const url = chosen.lasting ? urlOf(link()) : hasAddress && ownUrlOf(link());
    const tab = url && open(url);
    if (!tab) return shareDialog(link(), TITLE, "This site does not let the page open a tab. Copy the link into one.");
    try {
      tab.opener = null;
    } catch {
      // A sandbox has cut the tie already.
    }
  };
  const element = h("a", { target: "_blank", rel: "noopener", onclick: follow }, TITLE);
  session.watch(signal, () => (element.href = urlOf(link())));
  return element;
}

/**
 * Where a stage has several panels, adds buttons that choose which one a narrow frame shows.
 * @param {HTMLElement} stage
 */
export function panelSwitch(stage) {
  const panels = [...stage.querySelectorAll(".panels > .panel")];
  if (panels.length < 2) return;
  /** @param {number} front */
  const choose = (front) =>
    panels.forEach((panel, i) => {
      panel.classList.toggle("behind", i !== front);
      buttons[i].ariaPressed = `${i === front}`;
    });
  const buttons = panels.map((panel, i) => button(panel.querySelector("h2")?.textContent, () => choose(i)));
  choose(0);
  panels[0].parentElement?.before(h("div", { class: "switch", role: "group", "aria-label": "Figure" }, buttons));
}
