// The page as a file to hand on: alone, or in a SCORM 1.2 package.

import { button, h } from "../dom.js";
import { arrived, messageOf } from "../engine.js";
import { pristine } from "../surroundings.js";
import { chosen } from "../whereabouts.js";
import { dialog } from "./dialog.js";
import { offerFile } from "./files.js";

/** The most characters that the manifest's schema allows in a title. */
const TITLE_LENGTH = 200;

/** Under `trunk serve` the page is many files. */
export const canSaveItself = !!window.windthrowPacked;

/** @param {string} letter */
const entity = (letter) => `&#${letter.codePointAt(0)};`;

/**
 * The whole product in one file, which opens on `link`. It is ASCII, so no server's `charset` can garble it.
 * @param {string} link
 * @param {boolean} forScorm whether it is to report to a course site
 */
export async function pageStartingAt(link, forScorm = false) {
  if (!canSaveItself) throw new Error("Only the release site can save itself. Build it with: cargo xtask dist");
  await arrived;
  const page = /** @type {HTMLElement} */ (pristine.cloneNode(true));
  page.querySelector("body")?.append(document.getElementById("packed")?.cloneNode(true) ?? "");
  for (const [name, value] of Object.entries({ start: link, address: chosen.lasting, scorm: forScorm ? "1.2" : "" }))
    page.querySelector(`meta[name=windthrow-${name}]`)?.setAttribute("content", value);
  return `<!doctype html>\n${page.outerHTML.replace(/\P{ASCII}/gu, entity)}`;
}

/** @param {string} title */
function manifest(title) {
  const letters = [...title.replace(/[\p{Cc}\p{Cs}\p{Cn}]/gu, " ")].slice(0, TITLE_LENGTH);
  const text = letters.join("").replace(/[<>&]|\P{ASCII}/gu, entity);
  return `<?xml version="1.0" encoding="UTF-8"?>
<manifest identifier="windthrow" version="1" xmlns="http://www.imsproject.org/xsd/imscp_rootv1p1p2" xmlns:adlcp="http://www.adlnet.org/xsd/adlcp_rootv1p2">
  <metadata>
    <schema>ADL SCORM</schema>
    <schemaversion>1.2</schemaversion>
  </metadata>
  <organizations default="course">
    <organization identifier="course">
      <title>${text}</title>
      <item identifier="activity" identifierref="page">
        <title>${text}</title>
      </item>
    </organization>
  </organizations>
  <resources>
    <resource identifier="page" type="webcontent" adlcp:scormtype="sco" href="index.html">
      <file href="index.html"/>
    </resource>
  </resources>
</manifest>
`;
}

/**
 * @param {string} label
 * @param {string} name
 * @param {() => Promise<string | Blob>} make
 */
const fileButton = (label, name, make) =>
  button(label, async () => {
    try {
      offerFile(name, await make());
    } catch (thrown) {
      dialog(label, h("p", { class: "problem", role: "alert" }, messageOf(thrown)));
    }
  });

/**
 * @param {string} label
 * @param {() => string} link
 */
export const pageButton = (label, link) => fileButton(label, "windthrow.html", () => pageStartingAt(link()));

/**
 * @param {string} title what the course site will call it
 * @param {() => string} link
 */
export const scormButton = (title, link) =>
  fileButton("SCORM package", "windthrow-scorm.zip", async () => {
    const page = await pageStartingAt(link(), true);
    // Only the bundler can find a package by its name, so `trunk serve` must not meet this import as it starts.
    const { strToU8, zipSync } = await import("./zip.js");
    const files = { "imsmanifest.xml": strToU8(manifest(title)), "index.html": strToU8(page) };
    return new Blob([/** @type {Uint8Array<ArrayBuffer>} */ (zipSync(files))], { type: "application/zip" });
  });
