// A lesson as a student meets it.

import { readFileSync, readdirSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { follow, meet, predict } from "../support/lessons.js";
import { enter, expect, fieldOf, press, saved, settled, test } from "../support/site.js";

const FOLDER = "crates/core/library/lessons";
const STORED = readFileSync("tests/released/lesson.link", "utf8").trim();
const timeOf = async (page) => +(await page.locator(".clock").innerText()).replace(/[^\d.]/g, "");

test("the forest stands still until the prediction, and is seen to its end before the answer", async ({
  page,
  open,
}) => {
  await open("#lesson=hypothesis:3");
  await expect(page.locator(".clock")).toHaveText("Year 0");
  await expect(page.locator(".scene .legend")).toContainText("Weaker competitor");
  await expect(page.locator(".scene button:visible, .scene input:visible, .verdict")).toHaveCount(0);
  await page.getByLabel("Both").check();
  expect(await timeOf(page)).toBe(0);
  await press(page, "Run it");
  const seen = [];
  while (!(await page.locator("[data-correct]").count())) {
    seen.push(await timeOf(page));
    await page.waitForTimeout(100);
  }
  expect(seen.filter((year) => year > 0 && year < 200).length).toBeGreaterThan(1);
  expect(await timeOf(page)).toBeGreaterThanOrEqual(3000);
  await expect(page.locator("[data-correct]")).toHaveText("✓ You predicted it.");
  await expect(page.locator(".verdict")).toContainText("Both species");
  await expect(page.getByRole("img", { name: /^The whole run/ })).toBeVisible();
  // The next step asks for the curve.
  await expect(page.locator("main")).not.toContainText(/peaked|rises, then falls|Where they coexist/);
});

test("a curve is uncovered before it is named, and the wait can be skipped", async ({ page, open }) => {
  await open("#lesson=frequency-intensity");
  await expect(page.locator(".scene .plot:visible")).toHaveCount(1);
  await page.getByLabel("It falls", { exact: true }).check();
  await press(page, "Run it");
  await expect(page.getByRole("button", { name: "Skip to the end" })).toBeFocused();
  await expect(page.locator(".summary")).toBeHidden();
  await page.keyboard.press("Enter");
  await expect(page.locator("[data-correct]")).toContainText("otherwise: “It rises, then falls”");
  await expect(page.locator(".summary")).toContainText("peaked");
  await expect(page.locator("[data-holds]")).toHaveText(["It falls", "It rises, then falls"]);
  await expect(page.locator("[data-holds=true]")).toHaveText("It rises, then falls");
  await page.reload();
  await expect(page.getByLabel("It falls", { exact: true })).toBeChecked();
  await expect(page.getByLabel("It falls", { exact: true })).toBeDisabled();
  await press(page, "Start again");
  await press(page, "Yes, start again");
  await expect(page.getByRole("button", { name: "Run it" })).toBeVisible();
});

test.describe("under reduced motion", () => {
  test.use({ reducedMotion: "reduce" });

  test("a run shows its start, and then its end", async ({ page, open }) => {
    await open("#lesson=dispute");
    await expect(page.locator(".clock")).toHaveText("Time 0");
    await predict(page, "Larger than with no mowing");
    await expect(page.locator(".clock")).toHaveText("Time 100");
    // Who is left in the end is the next step's question.
    await expect(page.locator(".verdict")).toContainText("Both species are there");
  });

  // The lab has a file of tests to itself.
  for (const file of readdirSync(FOLDER).filter((name) => !name.endsWith("-lab.txt"))) {
    const [id, text] = [file.match(/-(.*)\.txt/)[1], readFileSync(`${FOLDER}/${file}`, "utf8")];
    test(`the lesson ${id} can be finished, and its hand-in prints on one sheet`, async ({ page, open }) => {
      await open(`#lesson=${id}`);
      const steps = text.match(/^ask:/gm).length;
      for (let step = 1; step <= steps; step++) {
        await predict(page);
        await follow(page, step < steps ? "Next step" : "On to the challenge");
      }
      await meet(page, Object.fromEntries(new URLSearchParams(text.match(/^solution: (.*)/m)[1])));
      await page.locator(".words textarea").fill("The storms make gaps. ".repeat(68));
      await follow(page, "Finish and hand in");
      await expect(page.locator(".step")).toContainText("The lesson is complete");
      await expect(page.locator(".handin img")).toHaveCount(steps + 1);
      for (const format of ["A4", "Letter"])
        expect((await page.pdf({ format })).toString("latin1").match(/\/Type\s*\/Page\b/g)).toHaveLength(1);
      if (id !== "dispute") return;
      await follow(page, "Test your own data for a hump");
      await expect(page).toHaveURL(/page=data/);
    });
  }

  test("only the challenge's own sliders count, and an answer that was shown is owned up to", async ({
    page,
    open,
  }) => {
    // Under these values both would persist.
    await open(`${STORED}:3&a21=0.5`);
    for (const m of ["0", "0.1", "2"]) {
      await expect(page.getByRole("button", { name: "Show me an answer" })).toBeHidden();
      await enter(page, "m", m);
      await press(page, "Check my answer");
      await expect(page.locator("[data-correct]")).toContainText("Not yet");
    }
    await press(page, "Show me an answer");
    await expect(fieldOf(page, "m")).toHaveValue("0.5");
    await meet(page, {});
    await follow(page, "Hand in");
    await expect(page.locator(".handin")).toContainText("Met, in 4 checks, with an answer shown");
    await expect(page.locator(".handin")).not.toContainText("Only the");
    await expect(page.locator(".step")).toContainText("Still to do: step 1, step 2, your explanation.");
  });

  test("a stored lesson opens, its text and the student's stay text, and nothing is sent", async ({ page, open }) => {
    await open(STORED);
    const requests = [];
    page.on("request", (request) => /^https?:/.test(request.url()) && requests.push(request.url()));
    await expect(page.locator(".brief")).toContainText("Fire & <b>grazing</b> in the 草原");
    await expect(page.locator(".brief")).toContainText("<img src=x onerror=alert(1)>");
    await press(page, "sward");
    await expect(page.locator(".meaning:visible")).toContainText("<i>mat</i>");
    await predict(page, "Both");
    await follow(page, "Hand in");
    const words = "</p><script>document.title = 'run'</script>\nÉtude 森";
    await page.locator(".words textarea").fill(words);
    await page.getByLabel("Your name").fill("<u>Ana</u>");
    const file = await saved(page, "Save as a file");
    expect(requests).toEqual([]);

    await page.goto(pathToFileURL(file).href);
    await expect(page).toHaveTitle("Fire & <b>grazing</b> in the 草原");
    await expect(page.locator("script, u")).toHaveCount(0);
    expect(await page.locator(".own").innerText()).toBe(words);
    await expect(page.locator("main")).toContainText("I predicted: Both ✗");
    await expect(page.locator("main")).toContainText("What happened: Only the <b>stronger</b>");
    expect(await page.getByRole("img").evaluate((image) => image.naturalWidth)).toBeGreaterThan(0);
    await follow(page, "Open this scenario");
    await expect(fieldOf(page, "m")).toHaveValue("0.2");
  });

  test("a step runs the scenario that it marks, whatever was moved or linked", async ({ page, open, context }) => {
    await open("#lesson=succession:2");
    await predict(page, "Only the early species");
    await enter(page, "d1", "10");
    await expect(page.locator(".moved")).toBeVisible();
    const other = await context.newPage();
    for (const address of [page.url(), `${page.url()}&d1=10`]) {
      await other.goto(address);
      await expect(fieldOf(other, "d1")).toHaveValue("1");
      await expect(other.locator("[data-correct]")).toHaveText("✓ You predicted it.");
    }
    await follow(other, "Open the link's scenario in the explorer");
    await expect(fieldOf(other, "d1")).toHaveValue("10");
    await press(page, "Put it back");
    await expect(fieldOf(page, "d1")).toHaveValue("1");
  });

  test("Back leaves an answered step that has a change", async ({ page, open }) => {
    await open("#page=home");
    await page.locator("a[href='#lesson=frequency-intensity']").click();
    await predict(page);
    await follow(page, "Next step");
    await expect(page).toHaveURL(/intensity:2$/);
    await page.goBack();
    await expect(page.locator("[data-correct]")).toBeVisible();
    await page.goBack();
    await expect(page).toHaveURL(/page=home$/);
  });

  test("a step shows the numbers that it asks about", async ({ page, open }) => {
    await open("#lesson=succession:4");
    await expect(page.locator(".readouts")).toHaveCount(0);
    await predict(page, "More in the region, but fewer in a pond");
    await expect(page.locator(".readouts")).toHaveText(/in the region: 2.*in an average pond: 0\.[0-7]/);
  });

  test("a challenge tells nothing until it is checked, and the hand-in leaves the explaining to the student", async ({
    page,
    open,
  }) => {
    await open(`${STORED}:3`);
    await enter(page, "m", "0.5");
    await settled(page);
    expect(await page.locator("main").innerText()).not.toMatch(/Both species|✓/);
    await meet(page, {});
    const verdict = await page.locator(".verdict [role=status]").innerText();
    const outcome = await page.locator(".verdict strong").innerText();
    expect(verdict.length).toBeGreaterThan(outcome.length + 20);
    await follow(page, "Hand in");
    await expect(page.locator(".said")).toHaveText(outcome);
    await expect(page.locator(".handin")).not.toContainText("offsets");
  });

  test("a lesson whose link was cut off says so", async ({ page, open }) => {
    await open(STORED.slice(0, -30));
    await expect(page.getByRole("alert")).toContainText("may have been cut off");
  });
});
