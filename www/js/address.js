// Keeps the scenario in the address, without flooding the history.

import { framed } from "./surroundings.js";
import { hasAddress, ownUrlOf } from "./whereabouts.js";

/** Some browsers throw after 100 writes in 30 seconds. */
const WRITE_GAP = 400;
/** Changes to one control that come closer than this are one entry in the history. */
const GESTURE_GAP = 1500;

/** @type {{link: string, push: boolean, from: string} | null} */
let pending = null;
let timer = 0;
let gesture = { name: "", at: 0 };

/** Back and Forward change the address before they announce it, so a write holds only for the entry that it left. */
const waiting = () => (pending?.from === location.href ? pending : null);

function flush() {
  const write = waiting();
  pending = null;
  timer = 0;
  // A needless write could cut short a Back or Forward that is under way.
  if (!write || !hasAddress || ownUrlOf(write.link) === location.href) return;
  try {
    // A frame's entries would land in its host's history.
    history[write.push && !framed ? "pushState" : "replaceState"](
      framed ? history.state : null,
      "",
      ownUrlOf(write.link),
    );
  } catch {
    // Some sandboxes forbid it. Share still gives the link.
  }
  timer = setTimeout(flush, WRITE_GAP);
}

/**
 * @param {string} link
 * @param {string} name what changed it; empty to rewrite the present entry, as when a link is tidied
 */
export function remember(link, name) {
  const fresh = name !== "" && (name !== gesture.name || performance.now() - gesture.at > GESTURE_GAP);
  gesture = { name, at: performance.now() };
  pending = { link, push: fresh || !!waiting()?.push, from: location.href };
  if (!timer) flush();
}

/**
 * Calls `open` when Back, Forward or the user changes the address.
 * @param {() => void} open
 */
export function onAddress(open) {
  addEventListener("hashchange", open);
  addEventListener("beforeunload", flush);
}
