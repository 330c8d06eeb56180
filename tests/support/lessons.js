// What a student does in a lesson.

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
