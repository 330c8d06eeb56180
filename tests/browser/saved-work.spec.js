// A student's work outlasts a closed tab, a second tab and the next person at the computer.

import { readFileSync } from "node:fs";
import { follow, goToStep, meet, predict } from "../support/lessons.js";
import { enter, expect, fieldOf, press, test } from "../support/site.js";

test.use({ reducedMotion: "reduce" });

const STORED = readFileSync("tests/released/lesson.link", "utf8").trim();
const wordsOf = (page) => page.locator(".words textarea");

async function newTab(context, address) {
  const tab = await context.newPage();
  await tab.goto(address);
  return tab;
}

test("a closed tab resumes at its step, and the next person starts afresh with nothing lost", async ({
  context,
  site,
}) => {
  let tab = await newTab(context, site + STORED);
  await predict(tab, "Both");
  await follow(tab, "Challenge");
  await wordsOf(tab).pressSequentially("The last words");
  await tab.close();

  tab = await newTab(context, site + STORED);
  await expect(wordsOf(tab)).toHaveValue("The last words");
  await expect(tab.locator(".pills [data-done]")).toHaveAccessibleName("Step 1: Light grazing (done)");
  await press(tab, "Not yours? Start afresh");
  await expect(tab.locator(".pills [data-done]")).toHaveCount(0);
  await predict(tab, "Only the <b>stronger</b>");

  await tab.getByText("Work that was set aside").click();
  await press(tab, "Bring it back");
  await expect(wordsOf(tab)).toHaveValue("The last words");
  await press(tab, "Start again");
  await press(tab, "Delete them from this device for good");
  expect(await tab.evaluate(() => JSON.stringify([localStorage, sessionStorage]))).not.toContain("The last words");
  await tab.getByText("Work that was set aside").click();
  await press(tab, "Bring it back");
  await expect(tab.getByLabel("Only the <b>stronger</b>")).toBeChecked();
});

test("two tabs add to the same work", async ({ context, site }) => {
  const [first, second] = [await newTab(context, `${site}${STORED}:1`), await newTab(context, `${site}${STORED}:end`)];
  await wordsOf(second).fill("From the second tab");
  await predict(first, "Both");
  await expect(second.locator(".handin")).toContainText("I predicted: Both");
  await follow(first, "Hand in");
  await expect(wordsOf(first)).toHaveValue("From the second tab");
  await wordsOf(first).fill("From the first");
  await expect(wordsOf(second)).toHaveValue("From the first");
});

test("a challenge's sliders are as they were left, or as they met it", async ({ page, open }) => {
  await open(`${STORED}:3`);
  await enter(page, "m", "0.1");
  await page.reload();
  await expect(fieldOf(page, "m")).toHaveValue("0.1");
  await meet(page, { m: "0.5" });
  await goToStep(page, 1);
  await follow(page, "Challenge (done)");
  await expect(fieldOf(page, "m")).toHaveValue("0.5");
  await expect(page.locator("[data-correct]")).toHaveText("✓ You met the challenge.");
});

test("work of version 1 opens whole", async ({ page, open }) => {
  await open("#page=glossary");
  const work = readFileSync("tests/released/work-1.json", "utf8");
  await page.evaluate(
    ([key, work]) => (sessionStorage[key] = work),
    [`windthrow:lesson:${STORED.split("=")[1]}`, work],
  );
  await open(`${STORED}:end`);
  for (const words of ["Ana", "I predicted: Both ✗", "It rises, then falls ✓", ": 0.5", "Met, in 2 checks", "Sheep"])
    await expect(page.locator(".handin")).toContainText(words);
});

test("work of version 2 opens whole, under the key that it was stored with", async ({ page, open }) => {
  await open("#page=glossary");
  const work = readFileSync("tests/released/work-2.json", "utf8");
  await page.evaluate((work) => (localStorage["windthrow:work:688-1069446282:personal"] = work), work);
  await open(`${readFileSync("tests/released/lab.link", "utf8").trim()}:end&lesson-mode=personal`);
  for (const words of ["Ana Núñez", "I answered: 0.93 ✓ (2 checks)", "Grazing thins the stronger grass."])
    await expect(page.locator(".handin")).toContainText(words);
});

test("a frame with no storage says that it cannot keep the work", async ({ host, site }) => {
  const [frame] = await host(
    `<iframe sandbox="allow-scripts" width="1200" height="800" src="${site}${STORED}"></iframe>`,
  );
  await predict(frame, "Both");
  await expect(frame.locator(".step")).toContainText("cannot keep your work here");
  await follow(frame, "Hand in");
  await expect(frame.locator(".handin")).toContainText("I predicted: Both");
});
