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
