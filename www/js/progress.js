// Shows how far a long computation has got, and lets it be stopped.

import { button, h } from "./dom.js";

/**
 * @param {import("./compute/feed.js").Feed} feed
 * @param {string} name
 * @param {AbortSignal} signal
 */
export function progressOf(feed, name, signal) {
  const bar = h("progress", { "aria-label": `Progress of ${name}` });
  const stop = button("Stop", () => feed.computation?.[feed.computation.state === "busy" ? "stop" : "resume"](), {
    class: "link",
  });
  const problem = h("span", { class: "problem", role: "alert" });
  const element = h("div", { class: "progress" }, bar, stop, problem);
  const show = () => {
    const { computation } = feed;
    element.dataset.state = computation?.state ?? "done";
    bar.value = computation?.progress || 0;
    stop.textContent = computation?.state === "stopped" ? "Go on" : "Stop";
    problem.textContent = computation?.error ?? "";
  };
  feed.addEventListener("change", show, { signal });
  show();
  return element;
}
