// The front page: the forest, the hump and the one slider.

import { readFileSync, writeFileSync } from "node:fs";
import { format } from "prettier";
import { HUMP } from "../../www/js/pages/home/hump-values.js";
import { enter, expect, press, sliderOf, test } from "../support/site.js";
import { windthrowCli } from "../support/tools.js";

const VALUES = "www/js/pages/home/hump-values.js";

const forests = (disturbance, runs) =>
  windthrowCli("run", `${HUMP.forest}&view=run&disturbance=${disturbance}&until=${HUMP.years}&replicates=${runs}`);

test("the stored hump is what the model gives", async () => {
  const meanRichness = (disturbance) =>
    Object.values(forests(disturbance, HUMP.runs).persistence).reduce((a, b) => a + b);
  const points = HUMP.points.map(([disturbance]) => [disturbance, +meanRichness(disturbance).toFixed(2)]);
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
    for (const disturbance of [0.03, 5, 30]) {
      await enter(page, "disturbance", `${disturbance}`);
      const [, species] = HUMP.points.find(([own]) => own === disturbance);
      const marker = await page.locator(".hump .marker").boundingBox();
      expect((marker.x - area.x) / area.width).toBeCloseTo(Math.log(disturbance / 0.03) / Math.log(1000), 2);
      await expect(page.locator(".hump figcaption")).toContainText(`about ${Math.round(species)}`);
      const { survivors } = forests(disturbance, 1);
      await expect(page.locator(".census")).toHaveText(`${survivors.length} of 6 species here`);
      await expect(page.locator(".legend li:not(.ground) canvas:not(.gone)")).toHaveCount(survivors.length);
      await expect(page.locator(".clock")).toHaveText(`Year ${HUMP.years}`);
    }
    await press(page, "Reset");
    await expect(page.locator(".census")).toHaveText("6 of 6 species here");
    await enter(page, "disturbance", "0");
    await expect(page.locator(".hump figcaption")).toContainText("not on this curve");
  });

  test("a cleared gap is outlined, and its plot follows it", async ({ page, open }) => {
    await open("#page=home");
    await expect(page.locator(".clock")).toHaveText(/Year/);
    await press(page, "Clear a gap");
    const plot = page.getByRole("img", { name: /Succession in the gap/ });
    await expect(plot).toHaveAccessibleName(/still empty/);
    await expect(page.locator(".gap-outline")).toBeVisible();
    await press(page, "Play");
    await expect(plot).toHaveAccessibleName(/as the gap fills: Aspen/);
  });

  for (const [width, height] of [
    [390, 664],
    [360, 600],
  ]) {
    test(`the forest, the hump and the slider fit a screen of ${width} by ${height}`, async ({ page, open }) => {
      await page.setViewportSize({ width, height });
      await open("#page=home");
      await expect(page.locator(".clock")).toHaveText(/Year/);
      for (const part of [page.locator(".board"), page.locator(".hump"), sliderOf(page, "disturbance")])
        await expect(part).toBeInViewport({ ratio: 1 });
      await expect(page.getByText("Disturbance (% a year)")).toBeInViewport({ ratio: 1 });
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

test("the file's first 150 kB show the heading and the curve, on the front page alone", async ({ page, server }) => {
  const url = server(() => ({ body: readFileSync("dist/index.html").subarray(0, 150_000) }));
  await page.goto(url);
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Can a storm make room for more species?");
  await expect(page.getByRole("img", { name: /^A hump/ })).toBeVisible();
  await expect(page.locator(".hump .point")).toHaveCount(HUMP.points.length);
  for (const link of ["#model=miller", "#page=ledger", "?model=miller"]) {
    await page.goto("about:blank");
    await page.goto(url + link);
    await expect(page.getByText("Loading the models…")).toBeVisible();
  }
});
