// Gives the user a file, or its content where downloads are blocked.

import { h } from "../dom.js";
import { framed, sandboxed } from "../surroundings.js";
import { copyable, dialog } from "./dialog.js";

/**
 * What a reader can do with a file that may not have been saved.
 * @param {string} name
 * @param {string | Blob} content
 * @param {string} url
 * @returns {[string, Child]} advice, and what it speaks of
 */
function wayRound(name, content, url) {
  if (typeof content === "string") return [`Copy the text into a file named ${name}.`, copyable(name, content).element];
  if (content.type === "image/png")
    return [
      "Use your browser's menu on the picture to copy or save it.",
      h("img", { src: url, alt: "The exported figure" }),
    ];
  return ["Open windthrow in a tab of its own, and save the file from there.", null];
}

/**
 * @param {string} name
 * @param {string | Blob} content
 */
export function offerFile(name, content) {
  const url = URL.createObjectURL(
    content instanceof Blob ? content : new Blob([content], { type: "application/octet-stream" }),
  );
  if (!sandboxed) h("a", { href: url, download: name }).click();
  // Any frame may have been denied downloads, and it cannot find out.
  if (!framed) return void setTimeout(() => URL.revokeObjectURL(url), 60000);
  const why = sandboxed
    ? "This site does not let the page save files."
    : "If no download began, this site blocks them.";
  const [advice, shown] = wayRound(name, content, url);
  dialog(`Save ${name}`, h("p", {}, `${why} ${advice}`), shown).addEventListener("close", () =>
    URL.revokeObjectURL(url),
  );
}

/** @param {Uint8Array} bytes */
export function crc32(bytes) {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (0xedb88320 & -(crc & 1));
  }
  return ~crc >>> 0;
}

/**
 * A canvas as a PNG that holds its link, in a text chunk after the header.
 * @param {HTMLCanvasElement} canvas
 * @param {string} link
 */
export async function pngOf(canvas, link) {
  const HEADER = 33;
  /** @type {Blob | null} */
  const png = await new Promise((resolve) => canvas.toBlob(resolve));
  if (!png) throw new Error("The browser could not make a PNG of this size.");
  const chunk = new TextEncoder().encode(`tEXtSource\0${link}`);
  const word = (/** @type {number} */ value) => Uint8Array.of(value >>> 24, value >>> 16, value >>> 8, value);
  return new Blob([png.slice(0, HEADER), word(chunk.length - 4), chunk, word(crc32(chunk)), png.slice(HEADER)], {
    type: "image/png",
  });
}
