// What the explorer shows, and that nothing hides anything else.

import { expect, keyOf, press, test } from "../support/site.js";

for (const reducedMotion of ["no-preference", "reduce"]) {
  test(`a storm blows over the canopy unless motion is reduced: ${reducedMotion}`, async ({ page, open }) => {
    await page.emulateMedia({ reducedMotion });
    await page.addInitScript(() => {
      const { animate } = Element.prototype;
      window.animated = 0;
      Element.prototype.animate = function (...values) {
        window.animated++;
        return animate.apply(this, values);
      };
    });
    await open("#model=forest&side=32&view=run&until=1&embed=figure");
    if (reducedMotion === "reduce") await press(page, "Play");
    await expect(page.locator(".clock")).toHaveText(/Year ([3-9]\d|\d{3})/);
    expect(await page.evaluate(() => window.animated > 0)).toBe(reducedMotion !== "reduce");
  });
}

test.describe("at rest", () => {
  test.use({ reducedMotion: "reduce" });

  test("seeds in the soil are shown just where there is a bank", async ({ page, open }) => {
    await open("#model=roxburgh-within&view=run&until=1&maturity=0&embed=figure");
    await expect(page.locator(".clock")).toHaveText("Year 0");
    await press(page, "Step");
    // A twentieth of the cells each shed two seeds, and 81 in 100 of those are buried.
    await expect(page.locator(".soil strong").last()).toHaveText(/^0\.0[6-9]/);
    await open("#model=roxburgh-between&view=run&until=1&embed=figure");
    await expect(page.locator(".clock")).toHaveText("Year 0");
    await expect(page.locator(".soil")).toBeHidden();
  });

  test("the explorer draws the figure of a sweep that its link names", async ({ page, open }) => {
    await open("#model=shurin-competition&sweep=c2:0.015:0.075:7&show=D&figure=symbols");
    await expect(page.getByRole("img", { name: /Each case, and whether/ })).toBeVisible();
    await open("#model=miller&sweep=F:0:1:16,I:0:1:16&show=rate&figure=region");
    await expect(page.getByRole("img", { name: /Within the region/ })).toBeVisible();
    // With no output to shade there is no such figure.
    await page.getByLabel("Show", { exact: true }).selectOption("outcome");
    await expect(page.getByRole("img", { name: /Across two gradients/ })).toBeVisible();
    await page.getByLabel("Show", { exact: true }).selectOption("rate");
    await press(page, "Show the plain map");
    expect(await keyOf(page, "figure")).toBe(null);
  });

  for (const width of [1280, 390]) {
    test(`at ${width} pixels Stop covers no words, and menus show their whole choice`, async ({ page, site }) => {
      await page.setViewportSize({ width, height: 900 });
      await page.goto(`${site}#model=shurin-keystone&side=200&until=1e6&sweep=c1:0.01:0.1:9,c2:0.01:0.1:9`);
      const stops = page.getByRole("button", { name: "Stop" });
      await expect(stops.nth(1)).toBeVisible();
      const words = await page
        .locator(".how, .panel h2, .verdict strong, .pickers select")
        .evaluateAll((all) => all.map((one) => one.getBoundingClientRect().toJSON()));
      for (const stop of await stops.evaluateAll((all) => all.map((one) => one.getBoundingClientRect().toJSON()))) {
        const shared = (box, from, to) => Math.min(stop[to], box[to]) - Math.max(stop[from], box[from]);
        expect(words.filter((box) => shared(box, "left", "right") > 1 && shared(box, "top", "bottom") > 1)).toEqual([]);
      }
      const cut = await page.locator(".axes > .fields select").evaluateAll((menus) =>
        menus.flatMap((menu) => {
          const context = document.createElement("canvas").getContext("2d");
          context.font = getComputedStyle(menu).font;
          const { text } = menu.selectedOptions[0];
          return context.measureText(text).width > menu.clientWidth - 32 ? [text] : [];
        }),
      );
      expect(cut).toEqual([]);
    });
  }
});
