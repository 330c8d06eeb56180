import { expect, test } from "@playwright/test";
import { build } from "esbuild";

/** The files that are on a circle of imports, or lead to one. */
function circular(imports) {
  const left = new Map(Object.entries(imports));
  for (let size = Infinity; left.size < size;) {
    size = left.size;
    for (const [file, imported] of left) if (!imported.some((other) => left.has(other))) left.delete(file);
  }
  return [...left.keys()];
}

test("no modules of the page import one another in a circle", async () => {
  expect(circular({ a: ["b"], b: ["a", "c"], c: [] })).toEqual(["a", "b"]);
  const { metafile } = await build({ entryPoints: ["www/js/main.js"], bundle: true, write: false, metafile: true });
  const files = Object.entries(metafile.inputs).map(([file, { imports }]) => [file, imports.map(({ path }) => path)]);
  expect(files.length).toBeGreaterThan(30);
  expect(circular(Object.fromEntries(files))).toEqual([]);
});
