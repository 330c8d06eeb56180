// The page opens random models with `replicates=auto`, and offers the full sweep.

import { enter, expect, keyOf, openTab, press, settled, test } from "../support/site.js";

const SMALL = "#model=roxburgh-between&sweep=interval:2:30:8&side=16&until=200";
const EVERYTHING = "Run everything (slower)";

test("the home page and the menu open a forest with it, and an exact model without", async ({ page, open }) => {
  await open("#page=home");
  await page.locator(".shelf", { hasText: "Fire and the seed bank" }).locator("summary").click();
  for (const name of [/^Gaps in a forest/, /^Fire and the seed bank/])
    await expect(page.getByRole("link", { name }).first()).toHaveAttribute("href", /replicates=auto/);
  await expect(page.locator("a.card[href*='model=miller']").first()).not.toHaveAttribute("href", /auto/);
  await open("#model=miller&sweep=F:0:1:9");
  await expect(page.locator(".offer")).toBeHidden();
  await page.getByLabel("Model", { exact: true }).selectOption("roxburgh-within");
  expect(await keyOf(page, "replicates")).toBe("auto");
});

test("it says what was left out, and runs everything when asked", async ({ page, open }) => {
  await open(`${SMALL}&replicates=auto`);
  const { runs } = await page.evaluate(() => windthrow.result());
  const note = page.getByText(`${runs.reduce((sum, count) => sum + count)} of the full 240 runs`);
  await expect(note).toBeVisible();
  await press(page, EVERYTHING);
  await settled(page);
  await expect(note).toBeHidden();
  expect([await keyOf(page, "replicates"), await page.evaluate(() => windthrow.result().runs)]).toEqual([
    "30",
    runs.map(() => 30),
  ]);
  await expect(page.getByRole("button", { name: "Run only where in doubt" })).toBeFocused();
});

test("it can be typed, and outlasts a slider and a visit to a view of one run", async ({ page, open }) => {
  await open(`${SMALL}&replicates=2`);
  await page.locator("summary", { hasText: /^Run$/ }).click();
  await enter(page, "replicates", "Auto");
  await enter(page, "extent", "0.3");
  await openTab(page, "Why");
  expect([await keyOf(page, "view"), await keyOf(page, "replicates")]).toEqual(["mechanisms", "auto"]);
  await expect(page.getByRole("button", { name: EVERYTHING })).toBeVisible();
});

test("an embed that has it offers everything, and a stored one gains no button", async ({ page, open }) => {
  await open(`${SMALL}&replicates=auto&embed=figure`);
  await expect(page.getByRole("button", { name: EVERYTHING })).toBeVisible();
  await open(`${SMALL}&replicates=2&embed=figure`);
  await expect(page.locator(".offer")).toBeHidden();
});
