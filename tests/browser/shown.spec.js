// What the explorer, the gallery and the ledger show is what was computed, and is in sight.

import { readFileSync } from "node:fs";
import { enter, expect, keyOf, press, settled, test } from "../support/site.js";

const SLOW_MAP = "#model=roxburgh-between&sweep=interval:5:30:12,extent:0.1:0.3:12&until=20000&replicates=9";

test("a stopped map is called partial, is not exported, and outlasts a move of the crosshair", async ({
  page,
  site,
}) => {
  await page.goto(site + SLOW_MAP);
  const panel = page.locator("[data-view=sweep]");
  await expect.poll(() => panel.locator("progress").evaluate((bar) => bar.value)).toBeGreaterThan(0.01);
  await panel.getByRole("button", { name: "Stop" }).click();
  await expect(panel.locator(".summary")).toContainText(/Stopped at \d+%, so this figure is partial/);
  const said = await panel.locator(".summary").textContent();
  await enter(page, "interval", "21");
  await expect(panel.locator(".summary")).toHaveText(said);
  await panel.getByRole("button", { name: /^Export/ }).click();
  await press(page, "SVG");
  await expect(page.getByRole("dialog")).toContainText("not wholly computed");
});

test("a curve is not exported while its pin is still being computed", async ({ page, site }) => {
  await page.goto(
    `${site}#model=roxburgh-between&sweep=interval:10:20:4&side=16&until=3000&replicates=2&pin-at=side:1024`,
  );
  const panel = page.locator("[data-view=sweep]");
  await expect(panel.locator(".summary")).toContainText("Plotted against");
  await panel.getByRole("button", { name: /^Export/ }).click();
  await press(page, "CSV");
  await expect(page.getByRole("dialog")).toContainText("not wholly computed");
});

test("a click draws no transect, and a dragged one is computed", async ({ page, open }) => {
  await open("#model=miller&sweep=F:0:1:12,I:0.4:0.9:12");
  await press(page, "Draw a transect");
  const first = await keyOf(page, "transect");
  const { x, y, width, height } = await page.locator(".overlay.pickable").boundingBox();
  await page.mouse.click(x + width / 3, y + height / 4);
  expect(await keyOf(page, "transect")).toBe(first);
  await page.mouse.move(x + 0.1 * width, y + 0.2 * height);
  await page.mouse.down();
  await page.mouse.move(x + 0.9 * width, y + 0.7 * height, { steps: 6 });
  await page.mouse.up();
  await settled(page);
  const dragged = await page.evaluate(() => windthrow.result().transects);
  expect(await keyOf(page, "transect")).not.toBe(first);
  expect((await page.evaluate(() => windthrow.load(windthrow.link()))).transects).toEqual(dragged);
});

for (const width of [1280, 390])
  test(`at ${width} px, Open shows the gallery's figure, and Back returns to it`, async ({ page, open }) => {
    await page.setViewportSize({ width, height: 800 });
    await open("#page=gallery:wootton");
    for (const name of [/Only the herbivore is disturbed/, /400 runs/, /Keystone, disturbed/]) {
      const link = page.getByRole("link", { name });
      await link.click();
      await settled(page);
      await expect(page.locator(".named canvas")).toBeInViewport({ ratio: 0.9 });
      await expect(page.locator(".named .stale")).toHaveCount(0);
      await page.goBack();
      await expect(link).toBeInViewport();
    }
  });

test("a ledger's link shows its sweep on a phone, and Back returns to the claim", async ({ page, open }) => {
  await page.setViewportSize({ width: 390, height: 800 });
  await open("#page=ledger:miller");
  const claim = page.locator(".claim", { hasText: "strongest at middling frequency" });
  await claim.getByRole("link", { name: "the help to the weaker" }).click();
  await expect(page.locator("[data-view=sweep] canvas")).toBeInViewport({ ratio: 0.9 });
  expect(await keyOf(page, "show")).toBe("delta_n2");
  await page.goBack();
  await settled(page);
  await expect(claim).toBeInViewport();
});

test("Back returns to the explorer's tab", async ({ page, open }) => {
  await open("#model=wootton-1&view=sweep");
  await page.getByRole("tab", { name: "Paper" }).click();
  await page.getByRole("link", { name: "This paper's figures" }).click();
  await expect(page).toHaveURL(/page=gallery/);
  await page.goBack();
  await expect(page.getByRole("tab", { name: "Paper" })).toHaveAttribute("aria-selected", "true");
});

test("another model keeps a pinned scenario's axes and transect", async ({ page, open }) => {
  await open("#model=wootton-1&sweep=m:0:2:9,delta:0:1:9&transect=0.1:0.5:1.9:0.5");
  await press(page, "Pin");
  await page.getByLabel("Model", { exact: true }).selectOption("wootton-2");
  expect([await keyOf(page, "sweep"), await keyOf(page, "transect")]).toEqual([
    "m:0:2:9,delta:0:1:9",
    "0.1:0.5:1.9:0.5",
  ]);
});

test("a link says when its painted gap comes", async ({ page, open }) => {
  await open("#model=roxburgh-between&view=run&until=300&events=450:0.5:0.5:0.1");
  await expect(
    page.getByText("A gap is cleared after 450 years. The results are of runs that end after 300."),
  ).toBeVisible();
});

test("an exported figure takes a journal's width and type size, and can lose its title", async ({ page, open }) => {
  await open("#model=wootton-1&view=sweep");
  await page
    .locator("[data-view=sweep]")
    .getByRole("button", { name: /^Export/ })
    .click();
  await page.getByText("Size and title").click();
  await page.getByLabel("Width (mm)").fill("84");
  await page.getByLabel("Type (points)").fill("30");
  await press(page, "SVG");
  await expect(page.getByRole("dialog")).toContainText("too large for so narrow a figure");
  await page.getByLabel("Type (points)").fill("7");
  await page.getByLabel("With our title").uncheck();
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, "SVG")]);
  const svg = readFileSync(await download.path(), "utf8");
  expect((parseFloat(svg.match(/width="(.*?)pt"/)[1]) / 72) * 25.4).toBeCloseTo(84, 0);
  expect(svg.split("</desc>")[1]).not.toContain("space:");
});

test("the height of a forest's embed holds its summary on a phone", async ({ page, open, host, site }) => {
  await open("#model=forest&view=sweep&replicates=auto&side=48");
  await press(page, "Embed");
  await expect(page.getByRole("dialog")).toContainText("fits a phone", { timeout: 150_000 });
  const code = await page.getByLabel("Paste this into your course page").inputValue();
  const [frame] = await host(code.replace(/src="[^#]*/, `src="${site}`).replace('width="100%"', 'width="320"'));
  await expect(frame.locator(".summary")).not.toBeEmpty({ timeout: 150_000 });
  expect(await frame.evaluate(() => document.documentElement.scrollHeight - innerHeight)).toBeLessThanOrEqual(0);
});
