// Keeps a panel in its place on the screen while results come in above it.

import { noteInEntry } from "./address.js";

const panels = () => [...document.querySelectorAll("main.page .panel")];

/** Notes where the reader is, as they follow a link. @param {Element} link */
export function notePlace(link) {
  const panel = link.closest("main.page .panel");
  if (panel) noteInEntry({ place: { panel: panels().indexOf(panel), top: panel.getBoundingClientRect().top } });
}

/**
 * Scrolls now, and whenever the page changes its height, until the reader takes over.
 * @param {() => void} scroll
 * @param {AbortSignal} signal
 */
function hold(scroll, signal) {
  const observer = new ResizeObserver(scroll);
  observer.observe(document.body);
  for (const type of ["wheel", "pointerdown", "keydown"])
    addEventListener(type, () => observer.disconnect(), { signal, passive: true });
  signal.addEventListener("abort", () => observer.disconnect());
}

/**
 * @param {EntryNotes} notes
 * @param {AbortSignal} signal
 */
export function restorePlace({ place }, signal) {
  const panel = place && panels()[place.panel];
  if (place && panel) hold(() => scrollBy(0, panel.getBoundingClientRect().top - place.top), signal);
}

/**
 * Brings into sight the figure that a link was followed for.
 * @param {string} view
 * @param {AbortSignal} signal
 */
export function showFigure(view, signal) {
  const panel = () => document.querySelector(".named:not([hidden])") ?? document.querySelector(`[data-view=${view}]`);
  const figure = () => panel()?.querySelector(".plot, .board") ?? panel();
  hold(() => figure()?.scrollIntoView({ block: "nearest" }), signal);
}
