// Shows how far a long computation has got, and lets it be stopped.

import { button, h } from "./dom.js";

/**
 * @param {import("./compute/feed.js").Feed} feed
 * @param {string} name
 * @param {AbortSignal} signal
 */
export function progressOf(feed, name, signal) {
  const bar = h("progress", { "aria-label": `Progress of ${name}` });
  const both = () => [feed.computation, feed.pinned?.computation];
  const toggle = () => {
    const action = element.dataset.state === "busy" ? "stop" : "resume";
    for (const one of both()) one?.[action]();
  };
  const stop = button("Stop", toggle, { class: "link" });
  const problem = h("span", { class: "problem", role: "alert" });
  const element = h("div", { class: "progress" }, bar, stop, problem);
  const show = () => {
    const computation = both().find((one) => one && one.state !== "done");
    element.dataset.state = computation?.state ?? "done";
    bar.value = computation?.progress || 0;
    stop.textContent = computation?.state === "stopped" ? "Go on" : "Stop";
    problem.textContent = computation?.error ?? "";
  };
  feed.addEventListener("change", show, { signal });
  show();
  return element;
}
