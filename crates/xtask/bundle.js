// Folds the styles, the scripts and the compressed WebAssembly into dist/index.html.
//
// A sandboxed frame and a page on file:// can fetch nothing, not even from their own folder, so all of it is inline.

import zopfli from "@gfx/zopfli";
import { build, transform } from "esbuild";
import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";

/** @param {string} entry */
async function bundled(entry) {
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    format: "esm",
    charset: "utf8",
    write: false,
  });
  return outputFiles[0].text.trim();
}

const bindings = `${readFileSync("target/bindings/engine.js", "utf8")}\nglobalThis.wasm_bindgen = wasm_bindgen;`;
// Zopfli's gzip is a twentieth smaller than zlib's, and slow, so it is kept until the module changes.
const [module, packed] = ["target/bindings/engine.wasm", "target/bindings/engine.wasm.gz"];
if (!existsSync(packed) || statSync(packed).mtimeMs < statSync(module).mtimeMs) {
  writeFileSync(packed, await zopfli.gzipAsync(readFileSync(module), { numiterations: 3 }));
}
const engine = readFileSync(packed);
const parts = {
  styles: `<style>${await bundled("www/styles/main.css")}</style>`,
  scripts: [
    `<script type="application/gzip" id="engine">${engine.toString("base64")}</script>`,
    `<script type="module" id="bindings">${(await transform(bindings, { minify: true })).code}</script>`,
    `<script type="module">${await bundled("www/js/main.js")}</script>`,
  ].join("\n"),
};
const page = readFileSync("www/index.html", "utf8").replace(
  /<!-- (\w+) -->[^]*?<!-- end -->/g,
  (_, name) => parts[name],
);
mkdirSync("dist", { recursive: true });
writeFileSync("dist/index.html", page);
console.log(
  `dist/index.html: ${Math.round(Buffer.byteLength(page) / 1000)} kB, ${Math.round(gzipSync(page, { level: 9 }).length / 1000)} kB compressed`,
);
