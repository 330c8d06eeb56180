// A field survey, by itself and in the lab.

import { readFileSync } from "node:fs";
import { answer, follow, goToStep, meanOf, notebookRows, predict } from "../support/lessons.js";
import { expect, keyOf, press, saved, settled, test } from "../support/site.js";
import { windthrowCli } from "../support/tools.js";

test.use({ reducedMotion: "reduce" });

const SURVEY = "#model=gap-succession&view=survey&sweep=disturbance:0.03:30:5:log&replicates=3&until=200";
const EMPTY = `${SURVEY}&quadrat-fill=off`;

async function design(page, fields) {
  for (const [label, value] of Object.entries(fields)) await page.getByLabel(label, { exact: true }).fill(`${value}`);
  await press(page, "Grow the sites");
  await settled(page);
}

/** The place of a cell's top left corner on a site of side 64. */
async function cell(page, column, row) {
  const { width } = await page.locator(".placer").boundingBox();
  return { position: { x: (width * column) / 64, y: (width * row) / 64 } };
}

test("quadrats are placed by pointer and by key, and count what the command counts", async ({ page, open }) => {
  await open(EMPTY);
  await page.getByRole("combobox", { name: "Site" }).selectOption({ index: 7 });
  await page.locator(".placer").click(await cell(page, 44, 24));
  for (const key of ["Shift+ArrowLeft", "Shift+ArrowLeft", "ArrowDown", "Enter"])
    await page.locator(".placer").press(key);
  expect(await keyOf(page, "quadrat-at")).toBe("C2:40:20,C2:30:21");
  const { quadrats } = windthrowCli("run", await page.evaluate(() => windthrow.link())).sites[7];
  const rows = await notebookRows(page);
  expect(rows.map(({ richness, aspen }) => [+richness, +aspen])).toEqual(
    quadrats.map(({ richness, counts }) => [richness, counts.aspen]),
  );
  await expect(page.locator(".site-panel [role=status]")).toContainText(`holds ${quadrats[1].richness} species`);

  await page.locator(".placer").click(await cell(page, 39, 18));
  await expect(page.locator(".site-panel [role=status]")).toContainText("would overlap");
  await page.locator(".placer").click(await cell(page, 44, 24));
  await page.locator(".placer").press("Delete");
  await expect(page).toHaveURL(/quadrat-at=C2:30:21&/);
  await page.reload();
  expect(await notebookRows(page)).toHaveLength(1);
});

test.describe("on a phone", () => {
  test.use({ hasTouch: true, isMobile: true, viewport: { width: 390, height: 700 } });

  test("a tap places a quadrat", async ({ page, open }) => {
    await open(EMPTY);
    await page.locator(".placer").tap(await cell(page, 20, 20));
    expect(await keyOf(page, "quadrat-at")).toBe("A1:16:16");
  });
});

test("a design that cannot be carried out is refused, and the survey stays", async ({ page, open }) => {
  await open(SURVEY);
  await design(page, { "Side of a quadrat": 40 });
  await expect(page.locator(".design .problem")).toContainText("room for only 1");
  await design(page, { "Side of a quadrat": 8, Lowest: "few" });
  await expect(page.locator(".design .problem")).toContainText("Lowest");
  expect(await notebookRows(page)).toHaveLength(75);
});

test("the notebook saves, shows the truth, and goes to Your data with its sites grouped", async ({ page, open }) => {
  await open(SURVEY);
  const [, finding] = (await page.locator(".verdict [role=status]").innerText()).match(/(The relationship.*)/);
  expect(
    readFileSync(await saved(page, "Save as CSV"), "utf8")
      .trim()
      .split("\n"),
  ).toHaveLength(76);
  await press(page, "Show the truth");
  await expect(page.locator(".verdict")).toContainText("of 200 simulated surveys");
  await follow(page, "Test it in Your data");
  await expect(page.locator(".verdict")).toContainText(finding);
  await expect(page.locator("main")).toContainText("15 groups");
  await page.goBack();
  await expect(page.locator("h1")).toContainText("Field survey");
});

for (const model of ["roxburgh-between", "forest", "shurin-keystone&side=32"])
  test(`the explorer leads to a survey of ${model}`, async ({ page, open }) => {
    await open(`#model=${model}&view=run&until=40&replicates=1`);
    await follow(page, "Survey");
    expect(await notebookRows(page)).toHaveLength(75);
  });

test("the lab can be done from its own data, and is then marked as right", async ({ page, open }) => {
  const next = async () => {
    await page.locator("a[data-forward]").click();
    await settled(page);
  };
  const write = async (text) => {
    await page.locator(".words textarea").fill(text);
    await next();
  };
  const right = async (number) => {
    await expect(await answer(page, number)).toContainText("✓");
    await next();
  };
  const result = () => page.evaluate(() => windthrow.result());
  await open("#lesson=lab&lesson-mode=personal");
  await page.getByLabel("Your name or student ID").fill("Ana");
  await press(page, "Begin");
  await goToStep(page, 7);
  await expect(page.locator(".step")).toContainText("Collect them first, in step 6");
  await goToStep(page, 2);
  await predict(page, "Aspen");
  await next();
  await right(Math.max(...(await result()).gap.series.birch).toFixed(2));
  await write("I expect a hump.");
  await next();
  for (const at of [5, 15, 25, 35, 45]) await page.locator(".placer").click(await cell(page, at, at));
  await next();
  await right(meanOf((await notebookRows(page)).map(({ richness }) => richness)).toFixed(2));
  await write("Seven levels, to see the shape.");

  await design(page, { Lowest: 0.03, Highest: 30, "Number of treatments": 7, "Sites per treatment": 3 });
  await design(page, { "Quadrats per site": 5, "Side of a quadrat": 8 });
  await page.getByLabel("Place the rest at random").check();
  await expect(page.locator(".goals li:has([data-met=false])")).toContainText("6,720");
  await design(page, { "Quadrats per site": 4 });
  await expect(page.locator("[data-correct]")).toContainText("meets every goal");
  await follow(page, "Test it in Your data");
  await follow(page, "← Back to the lesson");
  await next();
  const rows = await notebookRows(page);
  const means = [..."ABCDEFG"].map((letter) =>
    meanOf(rows.filter(({ site }) => site[0] === letter).map(({ richness }) => richness)),
  );
  await right((Math.max(...means) - means[0]).toFixed(2));
  await expect(page.locator(".verdict")).toBeHidden();
  await predict(page, "A hump");
  await next();
  const { whole, mean } = (await result()).treatments[means.indexOf(Math.max(...means))];
  await right((whole - mean).toFixed(2));
  await expect(page.locator(".verdict")).toContainText("of 200 simulated surveys");
  await write("Nearly always.");
  await page.locator(".words textarea").fill("The data support it.");
  await expect(page.locator(".step")).toContainText("The lesson is complete");
  const file = await saved(page, "Save as a file");

  await goToStep(page, 9);
  await expect(page.locator(".design")).toHaveCount(0);
  await press(page, "Change them, and answer steps 10, 11, 12 again");
  await expect(page.getByLabel("Number of treatments")).toHaveValue("7");
  await expect(page.getByRole("link", { name: /^Step 10/ })).not.toHaveAttribute("data-done");

  await open("#page=class");
  await page.locator("input[multiple]").setInputFiles(file);
  await expect(page.locator(".marks tbody tr")).toContainText(["12 of 128 of 8"], { timeout: 120_000 });
});
