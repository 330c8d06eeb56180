// Starts the WebAssembly module, from inside the page or, under `trunk serve`, from beside it.

import { pause } from "./pause.js";

/** What a worker needs to start the same module. It has the extras once the page has linked them. */
export const kit = {
  bindings: "",
  module: /** @type {WebAssembly.Module | null} */ (null),
  extras: /** @type {WebAssembly.Module | null} */ (null),
};

const packed = window.windthrowPacked;

/** Settles once the whole file has arrived, and its scripts have run. @type {Promise<unknown>} */
export const arrived =
  document.readyState === "complete"
    ? Promise.resolve()
    : new Promise((resolve) => addEventListener("load", resolve, { once: true }));

async function fetchBindings() {
  const script = Object.assign(document.createElement("script"), { src: "windthrow-web.js" });
  await new Promise((resolve, reject) =>
    document.head.append(Object.assign(script, { onload: resolve, onerror: reject })),
  );
  return (await fetch(script.src)).text();
}

/** The engine's exports, from which the extras import. @type {WebAssembly.ModuleImports} */
let engine;

/** @param {() => void} meanwhile is called once workers can be started */
export async function startEngine(meanwhile) {
  kit.bindings = document.getElementById("bindings")?.textContent ?? (await fetchBindings());
  meanwhile();
  const bytes = await (packed?.engine ?? (await fetch("windthrow-web_bg.wasm")).arrayBuffer());
  delete packed?.engine;
  kit.module = await WebAssembly.compile(bytes);
  if (typeof wasm_bindgen === "undefined") await arrived;
  engine = /** @type {any} */ (await wasm_bindgen({ module_or_path: kit.module }));
}

/** Whether the importers and field data can be called. In the release they are a module of their own, the extras. */
export const hasExtras = () => !packed || !!kit.extras;

/** @type {Promise<void> | undefined} */
let linking;

/** Unpacks the extras and links them to the engine, once. */
export function linkExtras() {
  const link = async () => {
    if (!packed) return;
    const { module } = await WebAssembly.instantiate(await packed.unpacked("extras"), { engine });
    kit.extras = module;
  };
  return (linking ??= link());
}

/**
 * A browser compiles each of the module's functions at its first call, which would make the first opening one long
 * task. This makes those calls beforehand, with breaks between them.
 * @param {string} link
 */
export async function rehearse(link) {
  const { describe, model } = wasm_bindgen;
  for (const step of [describe, model]) {
    try {
      step(link);
    } catch {
      // Opening the link will say what is wrong with it.
    }
    await pause();
  }
}

/**
 * What was thrown, as a refusal. The module throws plain objects.
 * @param {unknown} thrown
 * @returns {Fault}
 */
export const faultOf = (thrown) =>
  thrown && typeof thrown === "object" && "message" in thrown
    ? /** @type {Fault} */ (thrown)
    : { message: `${thrown}` };

/** @param {unknown} thrown */
export function messageOf(thrown) {
  const { place, message } = faultOf(thrown);
  return place ? `Line ${place.line}, column ${place.column}: ${message}` : message;
}

/**
 * @param {string} link
 * @param {Changes} changes
 */
export const changed = (link, changes) => wasm_bindgen.change(link, Object.entries(changes).flat().map(String));

/**
 * Uses an object that lives in the module's memory, and frees it.
 * @template {{free(): void}} T
 * @template R
 * @param {T} object
 * @param {(object: T) => R} use
 */
export function borrow(object, use) {
  try {
    return use(object);
  } finally {
    object.free();
  }
}

/** Reads each part at its first use. */
const shelves = new Proxy(/** @type {Record<string, unknown>} */ ({}), {
  get: (known, name) => (known[String(name)] ??= wasm_bindgen.shelf(String(name))),
});

export const library = () => /** @type {Library} */ (/** @type {unknown} */ (shelves));

/** @returns {{id: string, title: string, about: string, paper: string, suitsAuto: boolean}[]} */
export const models = () =>
  wasm_bindgen
    .models()
    .map((/** @type {unknown[]} */ [id, title, about, paper, suitsAuto]) => ({ id, title, about, paper, suitsAuto }));
