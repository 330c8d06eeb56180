// The hand-in as a file that needs nothing else, with a record in it that the class page reads back.

import { crc32 } from "../dialogs/files.js";
import { h } from "../dom.js";

const FORMAT = 1;

/**
 * @typedef {object} HandIn
 * @property {string} lesson its id
 * @property {string} mode
 * @property {string} name
 * @property {string} words
 * @property {number} at when the file was made
 * @property {Answers} answers
 */

/**
 * The page's own rules for the sheet, to go with it into a file.
 * @param {CSSStyleSheet | null} styles
 * @returns {string[]}
 */
const rulesOf = (styles) =>
  [...(styles?.cssRules ?? [])].flatMap((rule) => {
    if (rule instanceof CSSImportRule) return rulesOf(rule.styleSheet);
    return rule.cssText.includes(".handin") ? [rule.cssText] : [];
  });

/** Such a document runs no script and loads no picture. @param {string} html */
const parse = (html) => new DOMParser().parseFromString(html, "text/html");

/** @type {(page: Document, name: string) => string | null | undefined} */
const metaOf = (page, name) => page.querySelector(`meta[name=windthrow-${name}]`)?.getAttribute("content");

/** It covers the record and the words on the sheet. It catches an edit, but not a forger. @param {Document} page */
function checksumOf(page) {
  const text = `${metaOf(page, "record")} ${page.querySelector(".handin")?.textContent?.replace(/\s+/g, "")}`;
  return `${crc32(new TextEncoder().encode(text))}`;
}

/**
 * It is ASCII, so no server's `charset` can garble it.
 * @param {HTMLElement} sheet
 * @param {string} title
 * @param {HandIn} handIn
 */
export function fileOf(sheet, title, handIn) {
  const escaped = (/** @type {string} */ unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const record = JSON.stringify({ format: FORMAT, ...handIn }).replace(/[^ -~]|[<>]/g, escaped);
  const check = h("meta", { name: "windthrow-check" });
  const head = h(
    "head",
    {},
    h("meta", { charset: "utf-8" }),
    h("meta", { name: "viewport", content: "width=device-width, initial-scale=1" }),
    check,
    h("meta", { name: "windthrow-record", content: record }),
    h("title", {}, title),
    h("style", {}, [...document.styleSheets].flatMap(rulesOf).join("\n")),
  );
  const page = h("html", { lang: "en" }, head, h("body", {}, h("main", {}, sheet.cloneNode(true))));
  const html = () =>
    `<!doctype html>\n${page.outerHTML.replace(/\P{ASCII}/gu, (letter) => `&#${letter.codePointAt(0)};`)}`;
  // A parser changes a few characters, so the sum is taken of what it will read.
  check.content = checksumOf(parse(html()));
  return html();
}

/**
 * The record in a file, with its fields still to be checked. Throws, with the reason, if there is none to trust.
 * @param {string} html
 * @returns {any}
 */
export function recordIn(html) {
  const page = parse(html);
  const [text, check] = [metaOf(page, "record"), metaOf(page, "check")];
  const hasSheet = !!page.querySelector(".handin");
  if (!text && !check)
    throw new Error(
      hasSheet ? "It holds no record, as in an earlier version. Read it by eye." : "It is not a hand-in.",
    );
  if (!text || !hasSheet || !/<\/html>/i.test(html)) throw new Error("It is damaged: part of it is missing.");
  if (check !== checksumOf(page)) throw new Error("It was altered or damaged after it was saved.");
  const record = JSON.parse(text);
  if (record.format !== FORMAT) throw new Error("It was made by a newer version of windthrow.");
  return record;
}

/** Letters of any script are kept, and whatever a file system might refuse is not. @param {string} student */
export function fileNameOf(student) {
  const safe = student.normalize().replace(/[^\p{L}\p{M}\p{N}]+/gu, "-");
  return `${[...safe].slice(0, 50).join("").replace(/^-|-$/g, "") || "windthrow"}-hand-in.html`;
}
