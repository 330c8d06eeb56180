// Unpacks the parts that the release carries as xz in base64. It is a script of its own, ahead of their portions, so
// that each is unpacked while the next is on its way. It runs a copy of itself as a worker, where the host allows one.

import { XzReadableStream } from "xz-decompress";
import { pause } from "./pause.js";

/** A worker that has not started in this many milliseconds is taken never to. */
const START_TIME = 2000;

/** @param {string} base64 in the alphabet for URLs */
function bytesOf(base64) {
  const text = atob(base64.replaceAll("-", "+").replaceAll("_", "/"));
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** Settles when more of the page has been read, or all of it. @returns {Promise<void>} */
const growth = () =>
  new Promise((resolve) => {
    const observer = new MutationObserver(() => resolve(observer.disconnect()));
    observer.observe(document.getElementById("packed") ?? document.body, { childList: true });
    document.addEventListener("readystatechange", () => resolve(observer.disconnect()), { once: true });
  });

/**
 * A portion is whole once an element follows it, and one follows even the last.
 * @param {PackedPart} part
 * @param {number} position
 */
async function portionAt(part, position) {
  for (;;) {
    const portion = document.querySelectorAll(`#packed > .${part}`)[position];
    if (portion ? portion.nextElementSibling : position > 0) return portion?.textContent;
    if (document.readyState !== "loading") throw new Error(`The ${part} is missing.`);
    await growth();
  }
}

/** @param {(position: number) => Promise<string | undefined>} fetchPortion gives nothing after the last */
function unpack(fetchPortion) {
  let read = 0;
  /** @param {ReadableStreamDefaultController} controller */
  const pull = async (controller) => {
    const portion = await fetchPortion(read++);
    if (portion) controller.enqueue(bytesOf(portion));
    else controller.close();
  };
  return new Response(new XzReadableStream(new ReadableStream({ pull }, { highWaterMark: 0 }))).arrayBuffer();
}

/** @param {PackedPart} part */
const inPage = (part) => unpack((position) => pause().then(() => portionAt(part, position)));

/**
 * @param {PackedPart} part
 * @param {string} script this one's own text
 * @returns {Promise<ArrayBuffer>}
 */
function inWorker(part, script) {
  /** @type {Worker | undefined} */
  let worker;
  const source = new Blob([script], { type: "text/javascript" });
  const unpacked = new Promise((resolve, reject) => {
    const timer = setTimeout(reject, START_TIME);
    const own = (worker = new Worker(URL.createObjectURL(source)));
    own.onerror = (event) => reject(event.preventDefault());
    own.onmessage = async ({ data }) => {
      if (data !== "ready") return data ? resolve(data) : reject();
      clearTimeout(timer);
      for (let [position, isOver] = [0, false]; !isOver; position++) {
        const portion = await portionAt(part, position).catch(reject);
        own.postMessage(portion);
        isOver = !portion;
      }
    };
  });
  return unpacked.finally(() => worker?.terminate());
}

function serve() {
  const portions = new ReadableStream({
    start: (controller) => (onmessage = ({ data }) => controller.enqueue(data)),
  }).getReader();
  unpack(async () => (await portions.read()).value).then(
    (bytes) => postMessage(bytes, { transfer: [bytes] }),
    () => postMessage(undefined),
  );
  postMessage("ready");
}

/**
 * A stream hides the cause of its failure, so the likeliest is looked for.
 * @param {unknown} thrown
 * @returns {never}
 */
function explain(thrown) {
  const isCutShort = document.readyState !== "loading" && !document.querySelector("#packed > hr");
  throw isCutShort ? new DOMException("The page did not arrive whole. Load it again.", "NetworkError") : thrown;
}

if (globalThis.document) {
  const script = document.currentScript?.textContent ?? "";
  const unpacked = (/** @type {PackedPart} */ part) =>
    inWorker(part, script)
      .catch(() => inPage(part))
      .catch(explain);
  const engine = unpacked("engine");
  // The page says what went wrong when it asks for the engine.
  engine.catch(() => {});
  window.windthrowPacked = { engine, unpacked };
} else serve();
