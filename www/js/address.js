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
/** What Back should restore of the present entry. A frame's entry is its host's. @type {EntryNotes} */
let notes = {};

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
      framed ? history.state : notes,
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

export const entryNotes = () => notes;

/** Takes up the notes of the entry that Back, Forward or a reload has come to. */
export const readEntryNotes = () => (notes = (!framed && history.state) || {});

/** The next entry is another page's. */
export const dropEntryNotes = () => (notes = {});

/** @param {EntryNotes} changes */
export function noteInEntry(changes) {
  notes = { ...notes, ...changes };
  // A write that waits will carry them, to an entry of its own.
  if (framed || waiting()?.push) return;
  try {
    history.replaceState(notes, "");
  } catch {
    // Back then opens the page at its top.
  }
}

/** Gives an entry that has no notes empty ones, so that coming back to it can be told from a new address. */
function markEntry() {
  if (framed || history.state !== null) return;
  dropEntryNotes();
  noteInEntry({});
}

/**
 * Calls `open` when Back, Forward or the user changes the address.
 * @param {() => void} open
 */
export function onAddress(open) {
  addEventListener("hashchange", () => {
    // The browser restores the scrolling of an entry that it has seen, and leaves that of a pasted address as it was.
    if (!framed && history.state === null) scrollTo(0, 0);
    markEntry();
    open();
  });
  markEntry();
  addEventListener("beforeunload", flush);
}
