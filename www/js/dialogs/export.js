// Export: figures, numbers, scripts, and the page itself.

import { paint } from "../canvas.js";
import { button, field, fill, h, select } from "../dom.js";
import { changed, messageOf } from "../engine.js";
import { urlOf } from "../whereabouts.js";
import { dialog } from "./dialog.js";
import { offerFile, pngOf } from "./files.js";
import { pageButton, scormButton } from "./package.js";
import { addressChoices } from "./pointing.js";
import { printSize, printSizeFields } from "./print-size.js";

/** @typedef {import("../figure.js").Figure} Figure */

/** Pixels of a PNG for each of the layout. With type of 9 points, that is 384 to an inch. */
const PNG_SCALE = 4;

/** @type {Record<string, (figure: Figure, url: string) => string | Promise<Blob> | undefined>} */
const FORMATS = {
  svg: (figure, url) => figure.withPicture((picture) => picture.svg(url), printSize),
  png(figure, url) {
    const canvas = h("canvas");
    return figure.withPicture((picture) => paint(picture, canvas, PNG_SCALE), printSize) && pngOf(canvas, url);
  },
  csv: (figure, url) => figure.withPicture((picture) => picture.csv(url), printSize) ?? figure.source.job?.()?.csv(url),
};

/**
 * @param {Figure[]} all the figures to choose among
 * @param {import("../session.js").Session} [session] given when the whole scenario is on offer, and not one figure
 */
export function exportDialog(all, session) {
  let figure = all.find(({ options }) => options.title === "Where they coexist") ?? all[0];
  const problem = h("p", { class: "problem", role: "alert" });
  /** @type {(label: string, name: () => string, make: () => string | Promise<Blob> | undefined) => HTMLElement} */
  const offer = (label, name, make) =>
    button(label, async () => {
      try {
        const content = await make();
        fill(problem, !content && "This is not wholly computed yet. Try again when it is done.");
        if (content) offerFile(name(), content);
      } catch (thrown) {
        fill(problem, messageOf(thrown));
      }
    });
  const slug = () => `windthrow-${figure.options.title.toLowerCase().replace(/[^a-z0-9]+/g, "-")}`;
  const sizes = printSizeFields();
  const formats = Object.entries(FORMATS).map(([kind, make]) =>
    // A part of a result is not what its link remakes.
    offer(
      kind.toUpperCase(),
      () => `${slug()}.${kind}`,
      () => {
        sizes.read();
        return figure.source.isPartial?.() ? undefined : make(figure, urlOf(figure.source.link()));
      },
    ),
  );
  /** @type {(title: string, hint: string, buttons: Child) => HTMLElement} */
  const section = (title, hint, buttons) =>
    h("section", {}, h("h3", {}, title), h("p", { class: "hint" }, hint), h("div", { class: "row" }, buttons));
  const picker = select(
    all.map(({ options }, i) => [`${i}`, options.title]),
    `${all.indexOf(figure)}`,
    (i) => (figure = all[+i]),
  );
  const link = session?.scenario.link ?? "";
  const script = (/** @type {boolean} */ python) => () => wasm_bindgen.script(changed(link, { view: "run" }), python);
  return dialog(
    "Export",
    figure &&
      section(
        session ? "A figure" : figure.options.title,
        figure.source.isOwnData
          ? "As a picture, or its numbers as a table. No link can remake it, since your table stays with you. To repeat the analysis, keep the R script."
          : "As a picture, or its numbers as a table. Each file carries the link that remakes it.",
        [session && field("Figure", picker), formats],
      ),
    figure && sizes.element,
    session && [
      section(
        "The whole result",
        "Every number, as the command line prints it.",
        offer(
          "JSON",
          () => "windthrow.json",
          () => (session.front.state === "done" ? session.front.job.json() : undefined),
        ),
      ),
      session.scenario.hasScript &&
        section("A script", "It reproduces the time course without windthrow.", [
          offer("R (deSolve)", () => "windthrow.R", script(false)),
          offer("Python (SciPy)", () => "windthrow.py", script(true)),
        ]),
      section(
        "This page",
        "All of windthrow in one file that opens on this scenario. It needs no server and no network. Course sites such as Moodle take it as a SCORM package.",
        [pageButton("Save the page", () => link), scormButton(session.model.title, () => link)],
      ),
    ],
    problem,
    !figure?.source.isOwnData && addressChoices(() => {}),
  );
}
