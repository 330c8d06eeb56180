import { expect, test } from "../support/site.js";

const claimOf = (page, words) => page.locator(".claim").filter({ has: page.getByRole("heading", { name: words }) });
const statusOf = (page, words) => claimOf(page, words).locator("[data-ruling]");

test("the ledger tells a false claim from a misprint, and keeps asides out of the status", async ({ page, open }) => {
  await open("#page=ledger:caswell");
  await expect(statusOf(page, "at any given rate")).toHaveText("✗ does not hold");
  await expect(statusOf(page, "printed matrix")).toHaveText("✎ misprint");
  await expect(statusOf(page, "only when d1 ≥ d2")).toHaveText("✓ reproduced");
  await expect(claimOf(page, "only when d1 ≥ d2").locator(".aside")).toContainText("d1 = 5 and d2 = 10");
  for (const row of await page.locator(".tally dt").all()) {
    const name = await row.locator("[data-ruling]").getAttribute("data-ruling");
    const count = await page.locator(`.claim [data-ruling="${name}"]`).count();
    await expect(row.locator(".count")).toHaveText(`${count}`);
  }
  await claimOf(page, "at any given rate").getByRole("link", { name: "dispersal 10: and as much variety" }).click();
  await expect.poll(() => page.evaluate(() => windthrow.result()?.outputs?.beta_b ?? NaN)).toBeCloseTo(0.257, 3);
});

test("our own lattices count against no paper, and a slow claim can be stopped", async ({ page, open }) => {
  await open("#page=ledger:roxburgh");
  await expect(statusOf(page, "wins at every interval")).toHaveText("≠ our reconstruction differs");
  await expect(statusOf(page, "shows no relative nonlinearity")).toHaveText("? cannot be told");
  await expect(page.locator('.claim [data-ruling="does not hold"]')).toHaveCount(0);
  const slow = claimOf(page, "12 to 20 years holds for 2,000,000");
  await slow.getByRole("button", { name: "Run it" }).click();
  await expect(slow.getByRole("progressbar")).toHaveAttribute("value");
  await slow.getByRole("button", { name: "Stop" }).click();
  await expect(slow.getByRole("button", { name: "Run it" })).toBeFocused();
});

test("the ledger fits a phone", async ({ page, open }) => {
  await page.setViewportSize({ width: 390, height: 800 });
  await open("#page=ledger:wootton");
  const overflowing = (nodes) => nodes.filter((node) => node.scrollWidth > node.clientWidth + 1).length;
  expect(await page.locator("html, .claim .table").evaluateAll(overflowing)).toBe(0);
});
