// Folds the styles, the scripts and the compressed WebAssembly into dist/index.html.
//
// A sandboxed frame and a page on file:// can fetch nothing, not even from their own folder, so all of it is inline.
// With the argument `notices`, it only writes the libraries' notices, for `cargo xtask dist` to pack.

import { build, transform } from "esbuild";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { notices } from "./notices.js";

/** The oldest browsers, as docs/teaching.md gives them. */
const target = ["chrome109", "edge109", "firefox121", "safari16.4"];

/** The letters of a packed part that are unpacked between two breaks. */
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

/**
 * One of the packed parts, in portions. Their alphabet needs no escapes in a `data:` address, which Chromium limits to 2 MiB.
 * @param {string} file
 */
function portionsOf(file) {
  const letters = readFileSync(`target/bindings/${file}.xz`, "base64url");
  const element = (portion) => `<script type="application/x-xz" class="${file.split(".")[0]}">${portion}</script>`;
  return letters.match(new RegExp(`.{1,${PORTION}}`, "g")).map(element);
}

const [styles, script, opening, unpacker] = await Promise.all([
  bundled("www/styles/main.css"),
  bundled("www/js/main.js"),
  bundled("www/js/opening.js", "iife"),
  bundled("www/js/unpack.js", "iife"),
]);

async function writePage() {
  const bindings = `${readFileSync("target/bindings/engine.js", "utf8")}\nglobalThis.wasm_bindgen = wasm_bindgen;`;
  const parts = {
    styles: `<style>${styles.code}</style>`,
    // The modules are `async`, so that they run while the packed parts are still arriving.
    scripts: [
      `<script>${asciiScript(opening.code)}</script>`,
      `<script>${asciiScript(unpacker.code)}</script>`,
      `<script type="module" async id="bindings">${asciiScript((await transform(bindings, { minify: true, target })).code)}</script>`,
      `<script type="module" async>${asciiScript(script.code)}</script>`,
      '<div id="packed" hidden>',
      ...["engine.wasm", "extras.wasm", "notices.json"].flatMap(portionsOf),
      "<hr></div>",
    ].join("\n"),
  };
  const outline = readFileSync("www/index.html", "utf8");
  const page = asciiHtml(outline.replace(/<!-- (\w+) -->[^]*?<!-- end -->/g, (_, name) => parts[name]));
  mkdirSync("dist", { recursive: true });
  writeFileSync("dist/index.html", page);
  const [plain, compressed] = [Buffer.byteLength(page), gzipSync(page, { level: 9 }).length];
  console.log(`dist/index.html: ${Math.round(plain / 1000)} kB, ${Math.round(compressed / 1000)} kB compressed`);
}

if (process.argv[2] === "notices")
  writeFileSync("target/bindings/notices.json", JSON.stringify(notices([...script.inputs, ...unpacker.inputs])));
else await writePage();
