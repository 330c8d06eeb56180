// A finger on a phone: up and down scrolls, and changes nothing.

import { expect, keyOf, press, test } from "../support/site.js";

test.use({ hasTouch: true, isMobile: true, viewport: { width: 390, height: 700 }, reducedMotion: "reduce" });

const MAP = "#model=miller&F=0.5&I=0.5&sweep=F:0:1:16,I:0:1:16";
const FOREST = "#model=roxburgh-between&view=run&sweep=interval:2:30:2&until=50&replicates=1";

/** Puts a finger on a share of an element's width, and moves it by each offset in turn. Gives how far the page scrolled. */
async function swipe(page, target, share, ...legs) {
  // Otherwise the browser scrolls by itself when a verdict above grows by a line.
  await page.addStyleTag({ content: "* { overflow-anchor: none }" });
  await target.evaluate((element) => element.scrollIntoView({ block: "center" }));
  const [box, before] = [await target.boundingBox(), await page.evaluate(() => scrollY)];
  const finger = { x: box.x + share * box.width, y: box.y + box.height / 2 };
  const devtools = await page.context().newCDPSession(page);
  const send = async (type, touchPoints) => {
    await devtools.send("Input.dispatchTouchEvent", { type, touchPoints });
    await page.evaluate(() => new Promise(requestAnimationFrame));
  };
  await send("touchStart", [finger]);
  for (const [right, down] of legs) {
    for (let i = 0; i < 8; i++)
      await send("touchMove", [Object.assign(finger, { x: finger.x + right / 8, y: finger.y + down / 8 })]);
  }
  // A finger that rests before it lifts does not fling the page.
  if (legs.length) await page.waitForTimeout(200);
  await send("touchEnd", []);
  return Math.abs((await page.evaluate(() => scrollY)) - before);
}

const state = (page) =>
  page.evaluate(() => [windthrow.link(), ...[...document.querySelectorAll("[type=range]")].map(({ value }) => value)]);

for (const [link, targets] of [
  [MAP, [".controls [type=range]", ".lead [type=range]", ".speed input", ".overlay.pickable", ".crosshair"]],
  [FOREST, [".surface"]],
  ["#model=wootton-1&view=phase", [".tabs .overlay.pickable"]],
  ["#model=miller&sweep=F:0:1:8,I:0:1:8&show=invasion1,invasion2", [".turner"]],
]) {
  test(`a swipe up or down scrolls and changes nothing on ${targets.join(", ")}`, async ({ page, open }) => {
    await open(link);
    if (link.includes("phase")) await page.getByRole("tabpanel").scrollIntoViewIfNeeded();
    for (const selector of targets) {
      const target = page.locator(selector).first();
      await expect(target).toBeVisible();
      const before = await state(page);
      for (const [share, leg] of [
        [0.8, [0, -120]],
        [0.5, [25, 120]],
      ]) {
        expect(await swipe(page, target, share, leg), selector).toBeGreaterThan(60);
        expect(await state(page), selector).toEqual(before);
      }
    }
  });
}

test("a tap or a sideways drag moves a slider and the crosshair, and not the page", async ({ page, open }) => {
  await open(MAP);
  const value = async (key) => +(await keyOf(page, key));
  const slider = page.locator(".controls [data-key=I] [type=range]");
  expect(await swipe(page, slider, 0.5, [-110, 5])).toBe(0);
  expect(await value("I")).toBeLessThan(0.3);
  await swipe(page, slider, 0.9);
  await expect.poll(() => value("I")).toBeGreaterThan(0.7);
  const map = page.locator(".overlay.pickable");
  await swipe(page, map, 0.2);
  expect(await value("F")).toBeCloseTo(0.2, 1);
  expect(await swipe(page, map, 0.2, [120, 0], [0, -80])).toBe(0);
  expect(Math.min(await value("F"), (await value("I")) - 0.15)).toBeGreaterThan(0.5);
  await press(page, "Draw a transect");
  expect(await swipe(page, map, 0.3, [0, -80])).toBe(0);
  const [x1, y1, x2, y2] = (await keyOf(page, "transect")).split(":").map(Number);
  expect([x2 - x1, y2 - y1 > 0.2]).toEqual([0, true]);
});

test("a finger paints only while Paint is on", async ({ page, open }) => {
  await open(FOREST);
  const surface = page.locator(".surface");
  await swipe(page, surface, 0.3);
  await swipe(page, surface, 0.3, [100, 0]);
  await press(page, "Paint");
  expect(await swipe(page, surface, 0.8, [0, 80])).toBe(0);
  await expect.poll(() => keyOf(page, "events")).toContain(",");
  const painted = await keyOf(page, "events");
  for (const event of painted.split(",")) expect(+event.split(":")[1]).toBeCloseTo(0.8, 1);
  await press(page, "Paint");
  expect(await swipe(page, surface, 0.5, [0, -120])).toBeGreaterThan(60);
  expect(await keyOf(page, "events")).toBe(painted);
});
