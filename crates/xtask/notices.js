// Gathers the licence notices of every library in the single file, from the libraries' own files.

import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";

const TARGET = "wasm32-unknown-unknown";
const NOTICE_FILE = /^(licen[cs]e|copying|copyright|notice|unlicense)/i;

/** A file shorter than this only names a licence, or points to one. */
const LEAST_LETTERS = 500;
/** These crates were published with the path of their project's licence in place of its text. A sibling has the text. */
const LENDERS = {
  plotters: "plotters-canvas",
  "plotters-backend": "plotters-canvas",
  "plotters-svg": "plotters-canvas",
};

/** This package gives its holders and names its licence at the top of its script, and has no other notice. */
const BANNERS = { "xz-decompress": "dist/package/xz-decompress.js" };

/** @typedef {{name: string, version: string, licence: string, folder: string}} Library */

/** @param {string[]} words */
const cargo = (...words) =>
  execFileSync(process.env.CARGO ?? "cargo", [...words, "--locked"], { encoding: "utf8", maxBuffer: 2 ** 26 });

/**
 * The crates that the WebAssembly is linked from. Macros and build scripts run only while it is compiled.
 * @returns {Library[]}
 */
function crates() {
  const tree = cargo(
    "tree",
    "--package=windthrow-web",
    `--target=${TARGET}`,
    "--edges=normal,no-proc-macro",
    "--prefix=none",
  );
  const linked = new Set(tree.split("\n").map((line) => line.split(" ").slice(0, 2).join(" ")));
  const { packages } = JSON.parse(cargo("metadata", "--format-version=1", `--filter-platform=${TARGET}`));
  return packages
    .filter(({ name, version, source }) => source && linked.has(`${name} v${version}`))
    .map(({ name, version, license, manifest_path }) => ({
      name,
      version,
      licence: license,
      folder: dirname(manifest_path),
    }));
}

/**
 * @param {string[]} inputs the files that went into the page's script
 * @returns {Library[]}
 */
function packages(inputs) {
  const folders = inputs.flatMap((path) => path.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []);
  return [...new Set(folders)].map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    return { name, version, licence: license, folder };
  });
}

/** @param {Library} library */
function textsOf({ name, licence, folder }) {
  const files = readdirSync(folder)
    .filter((file) => NOTICE_FILE.test(file))
    .sort();
  // Where a library offers the choice, the short licence is taken.
  const takesMit = files.some((file) => /MIT/.test(file)) && /\bOR\b|\//.test(licence) && !/AND Apache/.test(licence);
  const needed = files.filter((file) => !(takesMit && /apache/i.test(file)));
  const texts = needed.map((file) =>
    readFileSync(join(folder, file), "utf8")
      .replaceAll("\r", "")
      .replace(/^\s*\n/, "")
      .trimEnd(),
  );
  const whole = texts.filter(({ length }) => length >= LEAST_LETTERS);
  if (!whole.length) throw new Error(`${name} has no licence text, so its notice cannot be built into the page.`);
  return texts.filter((text, i) => whole.includes(text) || /^notice/i.test(needed[i]));
}

/** @param {Library} library */
function bannerOf({ name, folder }) {
  const [, banner] = readFileSync(join(folder, BANNERS[name]), "utf8").match(/^\/\*!([^]*?)\*\//);
  return banner.replace(/^ \* /gm, "").trim();
}

/**
 * Each distinct text once, under the names of the libraries that give it.
 * @param {string[]} inputs the files that went into the page's script
 */
export function notices(inputs) {
  /** @type {Map<string, {text: string, owners: Set<string>}>} */
  const distinct = new Map();
  const libraries = [...crates(), ...packages(inputs)];
  const lent = (/** @type {Library} */ library) => libraries.find(({ name }) => name === LENDERS[library.name]);
  const mit = textsOf(lent({ name: "plotters" }))[0].match(/Permission is hereby granted[^]*/)[0];
  for (const library of libraries) {
    const texts = library.name in BANNERS ? [`${bannerOf(library)}\n\n${mit}`] : textsOf(lent(library) ?? library);
    for (const text of texts) {
      const words = text.replace(/\s+/g, " ").trim();
      if (!distinct.has(words)) distinct.set(words, { text, owners: new Set() });
      distinct.get(words).owners.add(`${library.name} ${library.version}`);
    }
  }
  // Sorted, texts that are nearly alike lie close enough together to compress as one.
  const sorted = [...distinct].sort(([a], [b]) => a.length - b.length || (a < b ? -1 : 1)).map(([, notice]) => notice);
  // Rust's standard library comes compiled, and not every installation has its files. It is offered under this licence.
  const apache = sorted.find(
    ({ text }) => /^\s*Apache License\s+Version 2\.0[^]*END OF TERMS/.test(text) && !/Copyright \d{4}/.test(text),
  );
  if (!apache) throw new Error("No library gives the plain Apache licence, which Rust's standard library needs.");
  apache.owners.add("Rust's standard library (The Rust Project Developers)");
  return sorted.map(({ text, owners }) => ({ owners: [...owners].join(", "), text }));
}
