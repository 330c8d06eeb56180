// The finished survey that every panel of it shows.

/** @type {[string, string][]} */
export const INDICES = [
  ["richness", "Species richness"],
  ["shannon", "Shannon index"],
  ["simpson", "Simpson index"],
  ["evenness", "Evenness"],
];

/**
 * Calls `show` with the survey whenever it has changed, and with nothing while its sites are growing.
 * @param {import("../compute/feed.js").Feed} feed
 * @param {AbortSignal} signal
 * @param {(survey: Survey | undefined) => void} show
 */
export function watchSurvey(feed, signal, show) {
  /** @type {string | undefined} */
  let shown;
  const update = () => {
    const json = feed.computation?.state === "done" ? (feed.job?.shownJson() ?? "") : "";
    if (json === shown) return;
    shown = json;
    show(json ? JSON.parse(json) : undefined);
  };
  feed.addEventListener("change", update, { signal });
  update();
}
