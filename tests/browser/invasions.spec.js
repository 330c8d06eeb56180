// The invasion graph in the explorer.

import { expect, keyOf, openTab, press, settled, test } from "../support/site.js";

test("a community can be chosen by pointer or by key, and the model run from there", async ({ page, open }) => {
  await open("#model=wootton-1&view=outcome");
  await openTab(page, "Invasions");
  await settled(page);
  await expect(page.getByRole("tabpanel")).toContainText("All species return from any loss");
  const [graph, details] = [page.getByRole("tabpanel").locator(".overlay").first(), page.locator(".community")];
  await expect(details).toContainText("It is an end.");
  const { width, height } = await graph.boundingBox();
  await graph.click({ position: { x: width / 4, y: height / 2 } });
  await expect(details).toContainText("The weaker competitor can invade.");
  await page.getByLabel("Community", { exact: true }).selectOption("Weaker competitor");
  await expect(details).toContainText("The stronger competitor can invade.");
  await press(page, "Run from here");
  // Alone, it settles where its growth of 1 meets crowding and a death rate of 0.25.
  expect([await keyOf(page, "view"), await keyOf(page, "N2_0")]).toEqual(["run", "0.75"]);
  expect(Number(await keyOf(page, "N1_0"))).toBeLessThan(0.01);
});

test("the Why tab follows the niche along a parameter", async ({ page, open }) => {
  await open("#model=wootton-1&view=mechanisms");
  await page.getByRole("tabpanel").scrollIntoViewIfNeeded();
  await page.getByLabel("Follow the rates along").selectOption("m");
  const path = page.getByRole("img", { name: /the niche overlap stays at 0.693/ });
  await expect(path).toBeVisible();
});

test("choosing the environment writes the line, and lasts through a reload", async ({ page, open }) => {
  await open("#model=lottery&view=mechanisms");
  const choice = async () => {
    await page.getByRole("tabpanel").scrollIntoViewIfNeeded();
    return page.getByRole("group", { name: "Hold still as environment" }).getByLabel("B1");
  };
  await (await choice()).check();
  await settled(page);
  // The other draw is held too, or the first term would still fluctuate.
  await expect(page.getByRole("tabpanel")).toContainText(/the partition holds B1 at [\d.]+ and B2 at/);
  await expect.poll(() => page.url()).toContain("source=");
  await page.reload();
  await expect(await choice()).toBeChecked();
  await openTab(page, "Equations");
  await expect(page.getByLabel("The model. Edit it")).toHaveValue(/^environment: B1$/m);
});
