// The editor of lessons, as an instructor meets it.

import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { follow, meet, predict } from "../support/lessons.js";
import { enter, expect, press, saved, test } from "../support/site.js";
import { windthrowCli } from "../support/tools.js";

test.use({ reducedMotion: "reduce" });

const STORED = readFileSync("tests/released/lesson.txt", "utf8");
const textOf = (page) => page.getByLabel("The lesson's text");
const passes = (page) => expect(page.locator(".review")).toContainText("bears out every answer", { timeout: 120_000 });

async function assignedLink(page) {
  await passes(page);
  await press(page, "Assign this lesson");
  return page.getByLabel("A link for your students").inputValue();
}

test("a lesson is built from scenarios, and travels in a link and in the saved page", async ({
  page,
  open,
  browser,
}) => {
  await open("#page=write");
  await page.getByLabel("Or start again from").selectOption("blank");
  const add = async (name, setUp) => {
    await press(page, name);
    await setUp(page.getByRole("dialog"));
    await press(page, "Add it to the lesson");
    await expect(page.getByRole("dialog")).toHaveCount(0);
  };
  await add("Add the challenge", (dialog) => enter(dialog, "m", "0.6"));
  await add("Add a step", async (dialog) => {
    await dialog.getByLabel("Model", { exact: true }).selectOption("wootton-3");
    await enter(dialog, "m", "0.4");
  });
  await add("Add a step", async (dialog) => {
    await dialog.getByLabel("Or paste a link").fill("https://example.org/w.html?token=secret#model=miller&I=0.61");
    await dialog.getByLabel("Ask about").selectOption("sweep");
  });
  await expect(textOf(page)).not.toHaveValue(/secret/);
  const link = await assignedLink(page);
  const file = await saved(page, "Save the page");

  for (const address of [link, pathToFileURL(file).href]) {
    const student = await browser.newPage({ reducedMotion: "reduce" });
    await student.goto(address);
    for (const [answer, next] of [
      ["Only the weaker consumer", "Next step"],
      ["It rises, then falls", "On to the challenge"],
    ]) {
      await predict(student, answer);
      await expect(student.locator("[data-correct]")).toHaveText("✓ You predicted it.");
      await student.getByRole("link", { name: next }).click();
    }
    await meet(student, { m: "0.45" });
    await student.close();
  }
});

test("each fault is named with its line, bars the lesson from being assigned, and loses nothing", async ({
  page,
  open,
}) => {
  await open("#page=write");
  for (const [right, wrong, line, message] of [
    ["title: Fire", "titel: Fire", 1, "“titel” is not a key"],
    ["ask: Who is left?", "Who is left?", 10, "Begin this line with a key"],
    ["ask: Who is left?\n", "", 7, "“ask:” is missing"],
    ["model=wootton-1&m=0.2", "model=wootton-1&m=-2", 8, "m "],
    ["model=wootton-1&m=0.2", "model=woton-1", 8, "The nearest is wootton-1"],
    ["Both | survivors", "Both survivors", 12, "two parts with a bar"],
    ["[[sward]]", "[[swart]]", 9, "“swart” is not in the glossary"],
    ["#page=data", "javascript:alert(1)", 5, "must stay within windthrow"],
    ["| survivors is N1\n", "| survivors is N2\n", 11, "No choice is right"],
    ["Both | survivors is N1+N2", "Both | N1>=0.5", 11, "2 choices are right"],
    ["Both | survivors is N1+N2", "Both | N3 > 0", 12, "cannot read N3"],
    ["Both | survivors is N1+N2", "Both | 0/0 > 1", 12, "cannot tell"],
    ["N1 = 0.8", "N1 = 0.7", 14, "does not bear out the check “its density”"],
    ["solution: m=0.5", "solution: m=2", 22, "does not meet every goal"],
    ["solution: m=0.5", "solution: a21=0.5", 26, "“a21” cannot be changed here"],
    ["m=0&embed", "m=0.45&embed", 22, "met before the student has moved anything"],
    ["Not too much.", "x".repeat(70_000), 1, "limit of 64 kB"],
  ]) {
    const text = STORED.replace(right, wrong);
    await textOf(page).fill(text);
    const told = page.locator(".review .problem", { hasText: message });
    await expect(told.getByRole("button")).toHaveText(`Line ${line}`);
    await expect(page.getByRole("button", { name: "Assign this lesson" })).toBeDisabled();
    await expect(textOf(page)).toHaveValue(text);
  }
});

test("a text opens however it was saved, and a draft outlasts a reload and a replacement", async ({ page, open }) => {
  await open("#page=write");
  await textOf(page).fill(STORED);
  const link = await assignedLink(page);
  await page.reload();
  await expect(textOf(page)).toHaveValue(STORED);
  const typed = `\ufeff${STORED.replaceAll("\n", "  \r\n").replaceAll("ask: ", "  Ask:").replaceAll("## ", "##")}`;
  await page
    .locator("input[type=file]")
    .setInputFiles({ name: "a.txt", mimeType: "text/plain", buffer: Buffer.from(typed, "utf16le") });
  await expect(textOf(page)).toHaveValue(/Ask:/);
  expect(await assignedLink(page)).toBe(link);
  await page.keyboard.press("Escape");
  await press(page, "Bring back the text before");
  expect(readFileSync(await saved(page, "Save the text"), "utf8")).toBe(STORED);
});

test("the manual's example and a copy of one of ours pass, and can be tried", async ({ page, open }) => {
  await open("#lesson=dispute");
  await press(page, "Assign this lesson");
  await page.getByRole("link", { name: "Edit a copy" }).click();
  await expect(textOf(page)).toHaveValue(/^title: Is the hypothesis wrong/);
  await passes(page);
  await textOf(page).fill(readFileSync("docs/teaching.md", "utf8").match(/```lesson\n([^]*?)```/)[1]);
  await passes(page);
  await page.getByRole("link", { name: "Try it as a student" }).click();
  await expect(page.locator("h1")).toHaveText("Light grazing");
  await page.getByRole("link", { name: "Back to the editor" }).click();
  await expect(textOf(page)).toHaveValue(/^title: Grazing/);
});

test("no draft is lost to examples, to a second tab or to an upgrade", async ({ page, open, context }) => {
  await open("#page=glossary");
  await page.evaluate(() => {
    localStorage["windthrow:lesson-draft"] = "title: Mine";
    localStorage["windthrow:lesson-draft-replaced"] = "title: Older";
  });
  await open("#page=write");
  for (const id of ["food-webs", "succession"]) await page.getByLabel("Or start again from").selectOption(id);
  await press(page, "Bring back the text before");
  await expect(textOf(page)).toHaveValue("title: Mine");

  const other = await context.newPage();
  await other.goto(page.url());
  await expect(textOf(other)).toHaveValue("title: Mine");
  await textOf(page).fill("title: First tab");
  await textOf(other).fill("title: Second tab");
  await other.close();
  await page.reload();
  await expect(textOf(page)).toHaveValue("title: First tab");
  await page.getByText("Your other drafts (2)").click();
  for (const title of ["Older", "Second tab"]) await expect(page.locator(".drafts")).toContainText(title);
});

async function compose(page, kind, model) {
  await press(page, kind);
  const dialog = page.getByRole("dialog");
  await dialog.getByLabel("Model", { exact: true }).selectOption(model);
  await press(page, "Add it to the lesson");
  return dialog;
}

test("a generated count of species is that of the verdict", async ({ page, open }) => {
  await open("#page=write");
  await page.getByLabel("Or start again from").selectOption("blank");
  await expect(await compose(page, "Add a step", "shurin-chain")).toHaveCount(0);
  await passes(page);
  await follow(page, "Try it as a student");
  await predict(page, "2");
  await expect(page.locator(".verdict")).toContainText("Both species persist");
  await expect(page.locator("[data-correct]")).toHaveText("✓ You predicted it.");
});

test("a refused link adds no step, and nor does a question that chance decides", async ({ page, open }) => {
  await open("#page=write");
  const before = await textOf(page).inputValue();
  await press(page, "Add a step");
  await page.getByLabel("Or paste a link").fill("#model=woton-1");
  await expect(page.getByRole("button", { name: "Add it to the lesson" })).toBeDisabled();
  await page.getByLabel("Or paste a link").fill("#model=forest");
  await press(page, "Add it to the lesson");
  await expect(page.getByRole("dialog").locator("[role=status] .problem")).toContainText(/Chance decides|cannot tell/, {
    timeout: 120_000,
  });
  await expect(textOf(page)).toHaveValue(before);
});

test("every challenge that is added can be assigned", async ({ page, open }) => {
  await open("#page=write");
  const added = [];
  for (const { id } of windthrowCli("models", "--json").filter(({ id }) =>
    /^(wootton|caswell|shurin|miller)/.test(id),
  )) {
    await page.getByLabel("Or start again from").selectOption("blank");
    const dialog = await compose(page, "Add the challenge", id);
    const refusal = dialog.locator("[role=status] .problem");
    await expect
      .poll(async () => !(await dialog.count()) || !!(await refusal.count()), { timeout: 120_000 })
      .toBe(true);
    if (await dialog.count()) await page.keyboard.press("Escape");
    else added.push(await passes(page).then(() => id));
  }
  expect(added.length).toBeGreaterThan(20);
});
