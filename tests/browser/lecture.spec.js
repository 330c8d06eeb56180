// Lecture mode, driven by a clicker; and what else a course needs of the page.

import { expect, keyOf, press, settled, sliderOf, test } from "../support/site.js";

test("a scenario is presented with its answer hidden, and travels in its link", async ({ page, open }) => {
  await page.setViewportSize({ width: 1920, height: 1080 });
  await open("#model=wootton-1&view=sweep");
  await press(page, "Present");
  await page.getByRole("dialog").getByLabel("Harm to weaker competitor").check();
  await page.getByRole("link", { name: "Start presenting" }).click();
  await expect.poll(() => page.url()).toContain("lecture-mode=on");
  await page.reload();
  await settled(page);
  const verdict = page.locator(".verdict");
  await expect(page.locator(".control")).toHaveCount(2);
  expect(await page.evaluate(() => parseFloat(getComputedStyle(document.body).fontSize))).toBeGreaterThan(30);
  await sliderOf(page, "m").focus();
  await page.keyboard.press("PageDown");
  await expect(page.locator(".clock")).not.toHaveText("Time 0");
  await expect(verdict).toBeHidden();
  await page.keyboard.press("PageDown");
  await expect(verdict).toContainText("Both species persist");
  await expect(verdict).toBeInViewport();
  expect(await keyOf(page, "m")).toBe("0.5");
  await page.keyboard.press("ArrowRight");
  await expect(verdict).toBeHidden();
  await page.keyboard.press("Escape");
  await expect(page.getByRole("button", { name: "Share" })).toBeVisible();
  expect([await keyOf(page, "m"), await keyOf(page, "lecture-mode")]).toEqual(["0.51", null]);
});

test("a lesson is presented step by step, with no prediction kept", async ({ page, open }) => {
  await page.emulateMedia({ reducedMotion: "reduce" });
  await open("#lesson=dispute:4&lecture-mode=on");
  await page.keyboard.press("PageDown");
  await expect(page.getByRole("button", { name: "Reveal the answer" })).toBeVisible();
  await expect(page.locator("[data-holds], .verdict")).toHaveCount(0);
  await page.keyboard.press("PageDown");
  await expect(page.locator("[data-holds=true]")).toHaveText("It rises, and stays up");
  await page.keyboard.press("PageDown");
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Storms, or just deaths?");
  expect([await keyOf(page, "lesson"), await keyOf(page, "lecture-mode")]).toEqual(["dispute:steady", "on"]);
  await page.keyboard.press("PageUp");
  await page.keyboard.press("Escape");
  await expect(page.getByRole("button", { name: "Run it" })).toBeVisible();
  await expect(page.locator("input:checked")).toHaveCount(0);
});

test("the challenge keeps its number although a step now comes before it", async ({ page, open }) => {
  await open("#lesson=dispute:5");
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Coexistence that lasts");
});

test("on a phone, a challenge's picture and sliders are on screen together", async ({ page, open }) => {
  await page.setViewportSize({ width: 390, height: 664 });
  await open("#lesson=gaps:5");
  await page.locator(".board").evaluate((board) => board.scrollIntoView());
  for (const part of [page.locator(".board"), sliderOf(page, "disturbance")])
    await expect(part).toBeInViewport({ ratio: 0.99 });
});

test("every lesson has teacher's notes, and the glossary has the course's terms", async ({ page, open }) => {
  await open("#page=teach");
  const lessons = page.getByRole("navigation", { name: "Lessons" }).getByRole("link");
  expect(await lessons.count()).toBeGreaterThan(7);
  for (const lesson of await lessons.all()) {
    await lesson.click();
    await expect(page.getByRole("heading", { level: 3 })).toHaveCount(3);
  }
  await page.getByRole("link", { name: "Glossary" }).click();
  for (const term of ["Pioneer", "R*", "Priority effect", "Evenness"])
    await expect(page.getByRole("term").getByText(term, { exact: true })).toBeVisible();
});
