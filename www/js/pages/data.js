// The user's own table: is diversity peaked along their gradient of disturbance?

import { ask } from "../compute/thread.js";
import { button, checkbox, field, fill, h, readable, renewable, select, table } from "../dom.js";
import { messageOf } from "../engine.js";
import { Figure } from "../figure.js";

/** One byte past the limit is enough for the reader to name it. */
const MOST_BYTES = 20 * 2 ** 20 + 1;

/** @param {number[]} lines */
const leftOut = (lines) =>
  lines.length > 0 &&
  h(
    "p",
    { class: "warning" },
    `Rows left out for want of a number: ${lines.length} (line ${lines.slice(0, 12).join(", ")}${lines.length > 12 ? ", …" : ""}).`,
  );

/** @param {Fit} fit */
function tables({ linear, quadratic, stepwise, x }) {
  const row = (
    /** @type {string} */ name,
    /** @type {Fit["linear"]} */ { coefficients: [a, b, c = NaN], r_squared, p },
  ) => [name, a, b, c, r_squared, p];
  const fits = table("The two fits", {
    columns: ["Fit", "Intercept", "Slope", "Squared term", "R²", "P of last term"],
    rows: [row("Line", linear), row("Parabola", quadratic)],
  });
  if (!stepwise) return fits;
  const { selected, added, n } = stepwise;
  const rows = [
    ...selected.map((entry, i) => [`Step ${i + 1}`, entry.column, entry.slope, entry.r_squared, entry.p]),
    ...(added ? [["Added last", added.column, added.slope, added.r_squared, added.p]] : []),
  ];
  return [
    fits,
    h("h3", {}, `Forward selection, on ${n} rows`),
    leftOut(stepwise.left_out),
    !selected.length && h("p", {}, "No habitat column entered: none reached P < 0.1."),
    rows.length > 0 &&
      table("Forward selection", {
        columns: ["Order", "Column", "Slope per standard deviation", "R² so far", "P (two-sided)"],
        rows,
      }),
    added &&
      h(
        "p",
        {},
        `After habitat, the one-sided test that diversity rises with ${x} gives P = ${readable(added.p_positive)}.`,
      ),
  ];
}

/**
 * @param {AbortSignal} signal
 * @param {string} _detail
 * @param {() => void} settled
 */
export function dataPage(signal, _detail, settled) {
  const [problem, origin, columns, results] = [
    h("p", { class: "problem", role: "alert" }),
    h("p", { class: "hint" }),
    h("div"),
    h("div", { class: "stack" }),
  ];
  const renew = renewable(signal);
  const question = { x: "", y: "", stepwise: /** @type {string[]} */ ([]) };

  /** Runs a step whose answer shows unless a later step has begun. @param {(own: AbortSignal) => Promise<void>} step */
  const attempt = async (step) => {
    const own = renew();
    fill(problem);
    fill(results, h("progress", { "aria-label": "Working" }));
    await step(own).catch((thrown) => own.aborted || (fill(results) && fill(problem, messageOf(thrown))));
  };
  const analyse = () =>
    attempt(async (own) => {
      const bytes = await ask("fit", question);
      if (own.aborted) return;
      /** @type {Fit} */
      const fit = wasm_bindgen.fitNumbers(bytes);
      const figure = new Figure(
        { picture: (style) => wasm_bindgen.fitPicture(bytes, style), link: () => "#page=data" },
        own,
        { title: `${fit.y} against ${fit.x}, ${fit.n} rows` },
      );
      fill(
        results,
        h("div", { class: "verdict", role: "status" }, h("p", {}, fit.verdict)),
        leftOut(fit.left_out),
        h("div", { class: "panel stack" }, figure.element, tables(fit)),
      );
    });

  /** @type {(content: Blob | Promise<Blob>, name: string) => Promise<void>} */
  const load = (content, name) =>
    attempt(async (own) => {
      fill(columns);
      fill(origin);
      const bytes = new Uint8Array(await (await content).slice(0, MOST_BYTES).arrayBuffer());
      /** @type {{rows: number, columns: {name: string, numeric: boolean}[]}} */
      const outline = await ask("table", { bytes });
      if (own.aborted) return;
      const names = outline.columns.filter(({ numeric }) => numeric).map((column) => column.name);
      if (names.length < 2) throw new Error("The table needs at least two columns of numbers.");
      question.y = names.find((one) => /rich|divers|species/i.test(one)) ?? names[names.length - 1];
      const others = names.filter((one) => one !== question.y);
      Object.assign(question, {
        x: others.find((one) => /disturb|fire|graz|sever|freq|intens/i.test(one)) ?? others[0],
        stepwise: [],
      });
      const pick = (/** @type {"x" | "y"} */ key) =>
        select(
          names.map((one) => [one, one]),
          question[key],
          (value) => Object.assign(question, { [key]: value }) && analyse(),
        );
      const habitat = (/** @type {string} */ one) =>
        checkbox(
          one,
          false,
          (on) =>
            Object.assign(question, {
              stepwise: on ? [...question.stepwise, one] : question.stepwise.filter((other) => other !== one),
            }) && analyse(),
        );
      fill(origin, `${name}: ${outline.rows} rows.`);
      fill(
        columns,
        h("div", { class: "fields" }, field("Disturbance column", pick("x")), field("Diversity column", pick("y"))),
        h(
          "fieldset",
          { class: "checks" },
          h("legend", {}, "Habitat columns to allow for first, as in Shurin & Allen's Table 1"),
          names.map(habitat),
        ),
      );
      await analyse();
    });

  const picker = h("input", {
    type: "file",
    onchange: ({
      target: {
        files: [file],
      },
    }) => file && load(file, file.name),
  });
  const area = h("textarea", { class: "code", rows: 5, wrap: "off", spellcheck: "false" });
  let timer = 0;
  area.addEventListener("input", () => {
    clearTimeout(timer);
    if (area.value.trim()) timer = setTimeout(() => load(new Blob([area.value]), "Pasted"), 300);
  });
  const example = button("Try a simulated example", () =>
    load(
      ask("example").then((text) => new Blob([(area.value = text)])),
      "Simulated by the model caswell-tolerance, not field data",
    ),
  );
  const inlet = h(
    "div",
    { class: "panel stack" },
    field("Drop a CSV file on this page, or choose one", picker),
    field("Or paste cells from a spreadsheet", area),
    h("p", {}, example),
    origin,
    columns,
  );
  const drop = (/** @type {DragEvent} */ event) => {
    const file = event.dataTransfer?.files[0];
    if (event.dataTransfer?.types.includes("Files")) event.preventDefault();
    if (event.type === "drop" && file) load(file, file.name);
  };
  for (const type of /** @type {const} */ (["dragover", "drop"])) document.addEventListener(type, drop, { signal });
  requestAnimationFrame(settled);
  return h(
    "main",
    { class: "page narrow" },
    h("h1", {}, "Test your own field data"),
    h(
      "p",
      {},
      "Is diversity really peaked along your gradient? A curve that bends is not enough: it must clearly rise at the low end and clearly fall at the high end. Your table never leaves this browser.",
    ),
    inlet,
    problem,
    results,
  );
}
