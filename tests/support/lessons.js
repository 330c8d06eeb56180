// What a student does in a lesson.

import { readFileSync } from "node:fs";
import { deflateSync } from "node:zlib";
import { enter, expect, press } from "./site.js";

const LONG = { timeout: 120_000 };

/** Chooses an answer, or else the first, and waits for its mark. */
export async function predict(page, label) {
  await (label ? page.getByLabel(label, { exact: true }) : page.getByRole("radio").first()).check();
  await press(page, "Run it");
  await expect(page.locator("[data-correct]")).toBeVisible(LONG);
}

export async function meet(page, values) {
  for (const [key, value] of Object.entries(values)) await enter(page, key, value);
  await press(page, "Check my answer");
  await expect(page.locator("[data-correct]")).toHaveText("✓ You met the challenge.", LONG);
}

export const follow = (page, name) => page.getByRole("link", { name, exact: true }).first().click();
export const goToStep = (page, number) => page.getByRole("link", { name: new RegExp(`^Step ${number}:`) }).click();

/** Answers a question with a number, and gives its mark. */
export async function answer(page, number) {
  await page.locator(".number input").fill(`${number}`);
  await press(page, "Check my answer");
  await expect(page.locator("[data-correct]")).toBeVisible(LONG);
  return page.locator("[data-correct]");
}

/** The rows of a survey's notebook, as objects. */
export async function notebookRows(page) {
  const table = page.getByRole("group", { name: "A row for each quadrat" });
  await expect(page.locator(".rows:not(.stale) table")).toBeVisible(LONG);
  const [columns, ...rows] = await table
    .locator("tr")
    .evaluateAll((all) => all.map((row) => [...row.cells].map((cell) => cell.textContent)));
  return rows.map((row) => Object.fromEntries(columns.map((column, i) => [column, row[i]])));
}

export const meanOf = (values) => values.reduce((sum, value) => sum + +value, 0) / values.length;

/** The link of a lesson's text. */
export const linkOf = (path) => `#lesson=own-${deflateSync(readFileSync(path)).toString("base64url")}`;
