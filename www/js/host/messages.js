// What a frame and its host say to each other.

import { messageOf } from "../engine.js";
import { Figure } from "../figure.js";

/** Lets the parent, and no one else, load a link and get its result. */
export function answerHost() {
  addEventListener("message", ({ source, origin, data }) => {
    if (source !== parent || data?.windthrow !== "load") return;
    const answer = (/** @type {object} */ message) =>
      parent.postMessage({ ...message, id: data.id }, origin === "null" ? "*" : origin);
    window.windthrow.load(data.link).then(
      (result) => answer({ windthrow: "result", result }),
      (thrown) => answer({ windthrow: "error", message: messageOf(thrown) }),
    );
  });
}

/** Tells the parent the height of the content whenever it changes, and once more when the first result is in. */
export function postHeights() {
  const root = document.documentElement;
  let [told, ready, complete, waiting] = ["", false, false, false];
  const post = () => {
    // A figure that is yet to be drawn is yet to take its height.
    if (Figure.areResizing) return void requestAnimationFrame(post);
    waiting = false;
    ready ||= root.dataset.state !== "busy";
    // A slow sweep adds its summary and its warnings long after the page is ready.
    complete = ready && !document.querySelector(".progress[data-state=busy]");
    const size = { height: Math.ceil(root.getBoundingClientRect().height), width: innerWidth, ready, complete };
    if (!size.width || JSON.stringify(size) === told) return;
    told = JSON.stringify(size);
    // `subject` is the name under which course sites with LTI listen for it. A size is no secret.
    parent.postMessage({ windthrow: "height", subject: "lti.frameResize", ...size }, "*");
  };
  const postSoon = () => {
    // Figures learn their width after the layout of the next frame, so it takes two.
    if (!waiting) requestAnimationFrame(() => requestAnimationFrame(post));
    waiting = true;
  };
  new ResizeObserver(postSoon).observe(root);
  new MutationObserver(() => complete || postSoon()).observe(root, { attributeFilter: ["data-state"], subtree: true });
}
