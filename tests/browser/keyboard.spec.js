// The keyboard keeps its place, and what is current is marked without colour.

import { editorOf, expect, keyOf, openTab, sliderOf, test } from "../support/site.js";

test.use({ reducedMotion: "reduce" });

const focusIsLost = (page) =>
  page.evaluate(() => document.activeElement === document.body || !document.activeElement.getClientRects().length);

test("arrow keys go on through each menu that rebuilds the page", async ({ page, open }) => {
  await open("#model=wootton-1&view=sweep");
  await page.getByText("Ranges and comparisons").click();
  for (const name of ["Model", "Preset", "Across", "Up", "Show", "A curve for each value of"]) {
    if (name.startsWith("A curve") && !(await page.getByLabel(name).isVisible()))
      await page.getByText("Ranges and comparisons").click();
    const menu = page.getByRole("combobox", { name, exact: true });
    await menu.focus();
    const seen = new Set([await menu.inputValue()]);
    for (let i = 0; i < 2; i++) {
      await page.keyboard.press("ArrowDown");
      await expect(menu, name).toBeFocused();
      seen.add(await menu.inputValue());
    }
    expect(seen.size, name).toBeGreaterThan(name === "Model" ? 2 : 1);
  }
});

test("Tab from a changed range reaches the next field, and Back keeps the place", async ({ page, open }) => {
  await open("#model=miller&sweep=F:0:1:16");
  await page.getByText("Ranges and comparisons").click();
  await page.getByLabel("From", { exact: true }).fill("0,2");
  await page.keyboard.press("Tab");
  await expect(page.getByLabel("To", { exact: true })).toBeFocused();
  await expect(page.getByLabel("From", { exact: true })).toHaveValue("0.2");
  await page.getByLabel("Log scale").press("Space");
  await expect(page.getByLabel("Log scale")).toBeFocused();
  await sliderOf(page, "I").press("ArrowRight");
  await expect(page).toHaveURL(new RegExp(`&I=${await keyOf(page, "I")}&`));
  const moved = await sliderOf(page, "I").inputValue();
  await page.goBack();
  await expect(sliderOf(page, "I")).not.toHaveValue(moved);
  await expect(sliderOf(page, "I")).toBeFocused();
});

test("a button that goes away hands the focus on", async ({ page, open }) => {
  await open("#model=roxburgh-between&view=run&events=0:0.5:0.5:0.1&sweep=interval:2:30:2&until=50");
  await page.getByRole("button", { name: "Remove painting" }).press("Enter");
  await expect(page.getByRole("button", { name: "Numbers: Cover through time" })).toBeFocused();
  await open("#model=miller&bad=1");
  await page.getByRole("button", { name: /Go on without/ }).press("Enter");
  expect(await focusIsLost(page)).toBe(false);
});

test("a click on nothing lets the focus go, and no rebuild brings it back", async ({ page, open }) => {
  await open("#model=miller");
  await sliderOf(page, "F").focus();
  await page.locator(".verdict").click();
  await page.evaluate(() => windthrow.load("#model=miller&F=0.2"));
  expect(await focusIsLost(page)).toBe(true);
});

test("a slider reaches both of its ends, by round steps between", async ({ page, open }) => {
  await open("#model=wootton-1");
  await openTab(page, "Equations");
  const ranges = {
    a: [0.005, 1, 0.01],
    b: [0, 0.333, 0.001],
    c: [-0.75, 12.34, -0.7],
    d: [1e-9, 3e-7, 2e-9],
    e: [0.3, 0.9, 0.31],
  };
  const lines = Object.entries(ranges).map(([key, [from, to]]) => `${key} = ${to} slider ${from}..${to}`);
  await editorOf(page).fill(["dN/dt = N*(a + b + c + d + e - N)", ...lines].join("\n"));
  for (const [key, [from, to, next]] of Object.entries(ranges)) {
    const reached = [];
    for (const name of ["Home", "ArrowRight", "End"]) {
      await sliderOf(page, key).press(name);
      reached.push(+(await keyOf(page, key)));
    }
    expect(reached, key).toEqual([from, next, to]);
  }
});

test("in forced colours, whatever is current differs from its neighbours", async ({ page, open }) => {
  await page.emulateMedia({ forcedColors: "active" });
  const ground = (selector) =>
    page
      .locator(selector)
      .first()
      .evaluate((element) => getComputedStyle(element).backgroundColor);
  const highlight = () =>
    page.evaluate(() => {
      const probe = document.body.appendChild(document.createElement("p"));
      probe.style.background = "Highlight";
      return getComputedStyle(probe).backgroundColor;
    });
  for (const [link, current, other] of [
    ["#model=miller", "[role=tab][aria-selected=true]", "[role=tab][aria-selected=false]"],
    ["#lesson=hypothesis:2", ".pills [aria-current]", ".pills a:not([aria-current])"],
  ]) {
    await open(link);
    expect(await ground(current)).toBe(await highlight());
    expect(await ground(other)).not.toBe(await highlight());
  }
});
