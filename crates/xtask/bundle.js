// Folds the styles, the scripts and the compressed WebAssembly into dist/index.html.
//
// A sandboxed frame and a page on file:// can fetch nothing, not even from their own folder, so all of it is inline.

import { build, transform } from "esbuild";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { noticesHtml } from "./notices.js";

/** The oldest browsers, as docs/teaching.md gives them. */
const target = ["chrome109", "edge109", "firefox121", "safari16.4"];

/** The letters of the module that are unpacked between two breaks. */
const PORTION = 1 << 16;

/**
 * @param {string} entry
 * @param {"esm" | "iife"} format
 */
async function bundled(entry, format = "esm") {
  const options = { bundle: true, minify: true, format, target, write: false, metafile: true };
  const { outputFiles, metafile } = await build({ entryPoints: [entry], ...options });
  return { code: outputFiles[0].text.trim(), inputs: Object.keys(metafile.inputs) };
}

// A server's `charset` overrides the page's own, and every one that a course site sends agrees on ASCII.
// esbuild escapes all but regular expressions.
const asciiScript = (code) =>
  code.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
const asciiHtml = (html) => html.replace(/\P{ASCII}/gu, (letter) => `&#${letter.codePointAt(0)};`);

const bindings = `${readFileSync("target/bindings/engine.js", "utf8")}\nglobalThis.wasm_bindgen = wasm_bindgen;`;
// This alphabet needs no escapes in a `data:` address, which Chromium limits to 2 MiB.
const engine = readFileSync("target/bindings/engine.wasm.xz", "base64url").match(new RegExp(`.{1,${PORTION}}`, "g"));
const [styles, script, opening, unpacker] = await Promise.all([
  bundled("www/styles/main.css"),
  bundled("www/js/main.js"),
  bundled("www/js/opening.js", "iife"),
  bundled("www/js/unpack.js", "iife"),
]);
const parts = {
  styles: `<style>${styles.code}</style>`,
  notices: `<template id="notices">\n${noticesHtml([...script.inputs, ...unpacker.inputs])}\n</template>`,
  scripts: [
    `<script>${asciiScript(opening.code)}</script>`,
    `<script>${asciiScript(unpacker.code)}</script>`,
    ...engine.map((portion) => `<script type="application/x-xz" class="engine">${portion}</script>`),
    `<script type="module" id="bindings">${asciiScript((await transform(bindings, { minify: true, target })).code)}</script>`,
    `<script type="module">${asciiScript(script.code)}</script>`,
  ].join("\n"),
};
const outline = readFileSync("www/index.html", "utf8");
const page = asciiHtml(outline.replace(/<!-- (\w+) -->[^]*?<!-- end -->/g, (_, name) => parts[name]));
mkdirSync("dist", { recursive: true });
writeFileSync("dist/index.html", page);
console.log(
  `dist/index.html: ${Math.round(Buffer.byteLength(page) / 1000)} kB, ${Math.round(gzipSync(page, { level: 9 }).length / 1000)} kB compressed`,
);
