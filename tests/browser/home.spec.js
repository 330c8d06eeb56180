// The front page: the forest, the hump and the one slider.

import { readFileSync, writeFileSync } from "node:fs";
import { format } from "prettier";
import { HUMP } from "../../www/js/pages/home/hump-values.js";
import { enter, expect, press, sliderOf, test } from "../support/site.js";
import { windthrowCli } from "../support/tools.js";

const VALUES = "www/js/pages/home/hump-values.js";

const forests = (interval, runs) =>
  windthrowCli("run", `${HUMP.forest}&view=run&interval=${interval}&until=${HUMP.years}&replicates=${runs}`);

test("the stored hump is what the model gives", async () => {
  const meanRichness = (interval) => Object.values(forests(interval, HUMP.runs).persistence).reduce((a, b) => a + b);
  const points = HUMP.points.map(([interval]) => [interval, +meanRichness(interval).toFixed(2)]);
  if (process.env.UPDATE) {
    const text = readFileSync(VALUES, "utf8").replace(/points: [^]*/, `points: ${JSON.stringify(points)} };`);
    return writeFileSync(VALUES, await format(text, { filepath: VALUES, printWidth: 120 }));
  }
  expect(HUMP.points).toEqual(points);
});

test.describe("with reduced motion", () => {
  test.use({ reducedMotion: "reduce" });

  test("the slider moves the marker along the hump, and the forest is that very run", async ({ page, open }) => {
    await open("#page=home");
    await expect(page.locator(".clock")).toHaveText(/Year/);
    const area = await page.locator(".hump .area").boundingBox();
    for (const interval of [1, 10, 300]) {
      await enter(page, "interval", `${interval}`);
      const [, species] = HUMP.points.find(([own]) => own === interval);
      const marker = await page.locator(".hump .marker").boundingBox();
      expect((marker.x - area.x) / area.width).toBeCloseTo(Math.log(interval) / Math.log(300), 2);
      expect((8 * marker.height) / area.height).toBeCloseTo(species, 1);
      const { survivors } = forests(interval, 1);
      await expect(page.locator(".census")).toHaveText(`${survivors.length} of 12 species here`);
      await expect(page.locator(".series canvas:not(.gone)")).toHaveCount(survivors.length);
      await expect(page.locator(".clock")).toHaveText(`Year ${HUMP.years}`);
    }
    await press(page, "Reset");
    await expect(page.locator(".census")).toHaveText("12 of 12 species here");
    await enter(page, "interval", "0");
    await expect(page.locator(".hump figcaption")).toContainText("not on this curve");
  });

  for (const [width, height] of [
    [390, 664],
    [360, 600],
  ]) {
    test(`the forest, the hump and the slider fit a screen of ${width} by ${height}`, async ({ page, open }) => {
      await page.setViewportSize({ width, height });
      await open("#page=home");
      await expect(page.locator(".clock")).toHaveText(/Year/);
      for (const part of [page.locator(".board"), page.locator(".hump"), sliderOf(page, "interval")])
        await expect(part).toBeInViewport({ ratio: 1 });
      await expect(page.getByText("Years between storms")).toBeInViewport({ ratio: 1 });
    });
  }

  test("a few models lead, and every one is under some question", async ({ page, open }) => {
    await open("#page=home");
    const cards = page.locator("a.card[href^='#model=']:visible");
    await expect(cards).toHaveCount(4);
    for (const summary of await page.locator(".shelf summary").all()) await summary.click();
    await expect(cards).toHaveCount(4 + windthrowCli("models", "--json").length);
  });
});
