// The address holds the scenario, and a bad one is explained.

import { enter, expect, fieldOf, keyOf, load, press, settled, sliderOf, test } from "../support/site.js";

test("reload, Back, Forward and a pasted link all restore the scenario", async ({ page, site, open }) => {
  await open("#model=miller&F=0.3&I=0.4");
  await enter(page, "F", "0.6");
  await expect(page).toHaveURL(/F=0\.6/);
  await page.goBack();
  await expect(fieldOf(page, "F")).toHaveValue("0.3");
  await page.goForward();
  await page.reload();
  await expect(fieldOf(page, "F")).toHaveValue("0.6");
  await page.goto(`${site}#model=roxburgh-between&interval=9`);
  await expect(fieldOf(page, "interval")).toHaveValue("9");
});

test("a write that Back overtook adds no entry to the history", async ({ page, open }) => {
  await open("#model=miller&F=0.3");
  // One script does it all, so that a busy machine cannot put time between the two changes.
  await page.evaluate(async () => {
    await new Promise((resolve) => setTimeout(resolve, 500));
    for (const [key, value] of Object.entries({ F: 0.4, I: 0.2 })) {
      const slider = document.querySelector(`.controls [data-key=${key}] [type=range]`);
      Object.assign(slider, { value }).dispatchEvent(new Event("input"));
    }
    history.back();
  });
  await expect(fieldOf(page, "F")).toHaveValue("0.3");
  await page.waitForTimeout(1000);
  // A new entry would have replaced the one ahead.
  await page.goForward();
  await expect(fieldOf(page, "F")).toHaveValue("0.4");
});

test("a write that is still waiting does not overwrite an address that has since changed", async ({ page, open }) => {
  await open("#model=miller&F=0.3");
  const hash = await sliderOf(page, "F").evaluate((slider) => {
    for (const value of [0.4, 0.5]) Object.assign(slider, { value }).dispatchEvent(new Event("input"));
    location.hash = "model=miller&F=0.9";
    dispatchEvent(new Event("beforeunload"));
    return location.hash;
  });
  expect(hash).toBe("#model=miller&F=0.9");
});

test("Share copies the address", async ({ page, context, open }) => {
  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  await open("#model=miller&F=0.3");
  await press(page, "Share");
  await expect.poll(() => page.evaluate(() => navigator.clipboard.readText())).toBe(page.url());
});

test("dragging a slider makes one history entry and few writes", async ({ page, open }) => {
  await open("#model=miller");
  const { writes, entries, seconds } = await sliderOf(page, "F").evaluate(async (slider) => {
    const [length, start] = [history.length, performance.now()];
    let writes = 0;
    for (const name of ["pushState", "replaceState"]) {
      const write = history[name].bind(history);
      history[name] = (...given) => ++writes && write(...given);
    }
    for (let i = 1; i <= 150; i++) {
      slider.valueAsNumber = (i % 100) / 100;
      slider.dispatchEvent(new Event("input"));
      await new Promise((resolve) => setTimeout(resolve, 5));
    }
    return { writes, entries: history.length - length, seconds: (performance.now() - start) / 1000 };
  });
  expect(entries).toBe(1);
  expect(writes).toBeLessThanOrEqual(1 + (seconds * 100) / 30);
  await expect(page).toHaveURL(/F=0\.5\b/);
});

test("the crosshair and the sliders are one state", async ({ page, open }) => {
  await open("#model=miller&sweep=F:0:1:32,I:0:1:32");
  const map = page.locator(".overlay.pickable");
  const { width, height } = await map.boundingBox();
  await map.click({ position: { x: width / 4, y: height / 4 } });
  expect(+(await fieldOf(page, "F").inputValue())).toBeCloseTo(0.25, 1);
  expect(+(await fieldOf(page, "I").inputValue())).toBeCloseTo(0.75, 1);
  await enter(page, "F", "0.9");
  await expect(page.getByRole("slider", { name: "Crosshair" })).toHaveAttribute("aria-valuenow", "0.9");
});

test("a bad link names its cause, on the page and to the API", async ({ page, open }) => {
  const cases = {
    "#model=millar": /millar/,
    "#model=miller&frequenzy=1": /frequenzy/,
    "#model=miller&F=NaN": /F/,
    "#model=miller&F=1e999": /F/,
    "#model=roxburgh-between&replicates=-3": /replicates/,
    "#model=roxburgh-between&side=2049": /2,?048/,
    "#model=miller&sweep=F:0:1:2049,I:0:1:2048": /4,194,304.*windthrow run/,
    "#model=miller&sweep=F:0:": /sweep/,
    "#model=custom&source=AAAA": /cut|damaged/,
    "#version=99&model=miller": /version/,
  };
  for (const [link, cause] of Object.entries(cases)) {
    await open(link);
    await expect(page.locator("html")).toHaveAttribute("data-state", "error");
    await expect(page.getByRole("alert")).toHaveText(cause);
    await expect(load(page, link)).rejects.toThrow(cause);
  }
});

test("mangled links open the same scenario", async ({ page, site, open }) => {
  await open("#model=miller&F=0.3&sweep=F:0:1:8,I:0:1:8");
  const clean = await page.evaluate(() => windthrow.result());
  for (const link of [
    "?model=miller&F=0.3&sweep=F:0:1:8,I:0:1:8&utm_source=mail",
    "#model=miller&amp;F=0.3&amp;sweep=F%3A0%3A1%3A8%2CI%3A0%3A1%3A8).",
    "%23model=Miller&F=0.3&sweep=F:0:1:8,I:0:1:8&fbclid=x",
  ]) {
    await open(link);
    expect(await page.evaluate(() => windthrow.result()), link).toEqual(clean);
    await expect(page).toHaveURL(site + clean.link);
  }
  await settled(page);
  expect(await keyOf(page, "F")).toBe("0.3");
});

test("a dialog does not outlast its page", async ({ page, open }) => {
  await open("#page=home");
  await page.getByRole("link", { name: "Explore this model" }).click();
  await press(page, "Share");
  await expect(page.getByRole("dialog")).toBeVisible();
  await page.goBack();
  await expect(page.getByRole("link", { name: "Start the first lesson" })).toBeVisible();
  await expect(page.getByRole("dialog")).toHaveCount(0);
});

test("a pasted address opens at the top, and Back returns to the old place", async ({ page, open }) => {
  await page.setViewportSize({ width: 390, height: 500 });
  await open("#model=wootton-1");
  await page.evaluate(() => scrollTo(0, 600));
  await page.evaluate(() => (location.hash = "model=wootton-2"));
  await expect(page).toHaveTitle(/immigra/i);
  await settled(page);
  expect(await page.evaluate(() => scrollY)).toBe(0);
  await page.goBack();
  await expect(page).not.toHaveTitle(/immigra/i);
  await expect.poll(() => page.evaluate(() => scrollY)).toBeGreaterThan(400);
});

test("a link with pulses opens on their sliders", async ({ page, open }) => {
  await open("#model=wootton-chain&view=run&pulse_interval=4&pulse_V=0.4");
  await expect(page.locator(".controls [data-key=pulse_V] input[type=range]")).toBeInViewport();
});
