// Pinning a scenario, and comparing the next with it.

import { readFileSync } from "node:fs";
import { enter, expect, keyOf, press, saved, settled, test } from "../support/site.js";

test.use({ reducedMotion: "reduce" });

const figure = (page, name) => page.getByRole("img", { name }).first();

test("a pin shows on both figures and in their export, and the link keeps it", async ({ page, open }) => {
  await open("#model=wootton-1&sweep=m:0:2.5:51");
  await press(page, "Pin");
  await enter(page, "delta", "1.5");
  await settled(page);
  await open(await page.evaluate(() => windthrow.link()));
  const pinned = "Pinned: harm to weaker competitor = 0.5.";
  await expect(page.locator(".verdict")).toContainText("Only the stronger");
  await expect(page.locator(".pinned")).toContainText(`${pinned} Both species persist.`);
  await expect(figure(page, /^Through time/)).toHaveAccessibleName(new RegExp(pinned));
  await expect(figure(page, /^Where they coexist/)).toHaveAccessibleName(
    /never coexist.*Pinned.*coexist when .* from 0.286 to 0.75/,
  );
  await page.getByRole("button", { name: "Export: Where they coexist" }).click();
  expect(readFileSync(await saved(page, "SVG"), "utf8")).toMatch(/>\s*Pinned\s*</);
  await page.keyboard.press("Escape");

  await press(page, "Swap");
  expect([await keyOf(page, "delta"), await keyOf(page, "pin-at")]).toEqual([
    "0.5",
    expect.stringContaining("delta:1.5"),
  ]);
  await press(page, "Unpin");
  expect(await keyOf(page, "pin-at")).toBe(null);
  await expect(page.getByRole("button", { name: "Pin", exact: true })).toBeFocused();
  await expect(figure(page, /^Where they coexist/)).not.toHaveAccessibleName(/Pinned/);
});

test("a pin outlasts a change of model, and says where it cannot be drawn", async ({ page, open }) => {
  await open("#model=wootton-1&view=sweep");
  await press(page, "Pin");
  await page.getByLabel("Model", { exact: true }).selectOption("miller");
  await expect(page.locator(".pinned")).toContainText("Two competitors for space");
  await expect(page.getByText(/cannot be drawn on these axes/)).toBeVisible();
  await press(page, "Swap");
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Two competitors for space");
  expect(await keyOf(page, "pin-at")).toContain("model:miller");
});

test("a locked page offers no swap, and a small embed nothing to press", async ({ page, open }) => {
  await open("#model=miller&pin-at=F:0.1&lock=F");
  await expect(page.locator(".pinned button")).toHaveText(["Unpin"]);
  await open("#model=miller&pin-at=F:0.1&embed=sliders");
  await expect(page.locator(".pinned")).toContainText("frequency = 0.1");
  await expect(page.locator(".pinned button")).toHaveCount(0);
});
