// The SCORM 1.2 package. Python unpacks it, and scorm-again plays the course site's runtime.

import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { follow, goToStep, meet, predict } from "../support/lessons.js";
import { editorOf, expect, fieldOf, openTab, press, saved, test } from "../support/site.js";
import { PYTHON } from "../support/tools.js";

test.use({ reducedMotion: "reduce" });

const PACKAGING = "http://www.imsproject.org/xsd/imscp_rootv1p1p2";
const ADL = "http://www.adlnet.org/xsd/adlcp_rootv1p2";

async function unpacked(page) {
  const folder = test.info().outputPath("package");
  execFileSync(PYTHON, ["-m", "zipfile", "--extract", await saved(page, "SCORM package"), folder]);
  return folder;
}

/** A player that keeps the runtime two frames above the content, and notes each call and its error. */
const player = (stored) => `<!doctype html><title>Player</title>
  <script>${readFileSync("node_modules/scorm-again/dist/scorm12.min.js", "utf8")}</script>
  <script>
    const runtime = new Scorm12API({ logLevel: 5 });
    runtime.loadFromJSON(${JSON.stringify(stored)});
    window.calls = [];
    window.record = () => JSON.parse(runtime.renderCMIToJSONString()).cmi;
    window.API = {};
    for (const name of ["LMSInitialize", "LMSFinish", "LMSGetValue", "LMSSetValue", "LMSCommit"])
      API[name] = (...given) => {
        const answer = window.refuses?.(name, given) ? "false" : runtime[name](...given);
        calls.push({ name, given, error: runtime.LMSGetLastError() });
        return answer;
      };
  </script>
  <iframe width="1250" height="880" srcdoc="<iframe src='index.html' width='1200' height='850'></iframe>"></iframe>`;

async function launch(page, server, folder, stored = {}) {
  const address = server((_, path) => ({
    body: path === "/index.html" ? readFileSync(join(folder, path)) : player(stored),
  }));
  await page.goto(`${address}player`);
  return page.frameLocator("iframe").frameLocator("iframe");
}

/** Closes the content as a player does, checks the whole conversation, and gives what the site has stored. */
async function leave(page) {
  await page.locator("iframe").evaluate((frame) => (frame.srcdoc = "Done"));
  const names = () => page.evaluate(() => window.calls.map(({ name }) => name).join(" "));
  await expect.poll(names).toMatch(/^LMSInitialize( LMS(GetValue|SetValue|Commit))+ LMSCommit LMSFinish$/);
  const calls = await page.evaluate(() => window.calls);
  expect(calls.filter(({ error, given }) => error !== "0" || given.some((one) => typeof one !== "string"))).toEqual([]);
  return page.evaluate(() => window.record());
}

test("the manifest follows the rules of content packaging, whatever the title", async ({ page, open }) => {
  const title = `Fire & <b>"森林"</b> ]]> ${"and more ".repeat(30)}`;
  await open("#model=wootton-1");
  await openTab(page, "Equations");
  await editorOf(page).fill(`title: ${title}\ndN/dt = r*N*(1 - N)\nr = 1`);
  await expect(page.locator("h1")).toContainText("Fire");
  await press(page, "Export");
  const folder = await unpacked(page);
  const elements = await page.evaluate(
    (text) =>
      [...new DOMParser().parseFromString(text, "application/xml").querySelectorAll("*")].map((element) => ({
        name: element.localName,
        space: element.namespaceURI,
        children: [...element.children].map(({ localName }) => localName).join(" "),
        text: element.textContent,
        ...Object.fromEntries(
          [...element.attributes].map((one) => [
            [one.namespaceURI, one.localName].filter(Boolean).join(" "),
            one.value,
          ]),
        ),
      })),
    readFileSync(join(folder, "imsmanifest.xml"), "utf8"),
  );
  const all = (name) => elements.filter((element) => element.name === name);
  const [[organization], [item], [resource]] = ["organization", "item", "resource"].map(all);
  expect(new Set(elements.map(({ space }) => space))).toEqual(new Set([PACKAGING]));
  expect(elements[0]).toMatchObject({ name: "manifest", children: "metadata organizations resources" });
  expect([...all("schema"), ...all("schemaversion")].map(({ text }) => text)).toEqual(["ADL SCORM", "1.2"]);
  const ids = [elements[0], organization, item, resource].map(({ identifier }) => identifier);
  expect(new Set(ids.filter((id) => /^[A-Za-z_][\w.-]*$/.test(id ?? ""))).size).toBe(4);
  expect([all("organizations")[0].default, item.identifierref]).toEqual([organization.identifier, resource.identifier]);
  expect([organization.children, item.children]).toEqual(["title item", "title"]);
  for (const { text } of all("title")) expect(text).toBe(title.slice(0, 200));
  expect(resource).toMatchObject({ type: "webcontent", [`${ADL} scormtype`]: "sco" });
  const listed = all("file").map(({ href }) => href);
  expect(listed).toContain(resource.href);
  expect(readdirSync(folder).sort()).toEqual(["imsmanifest.xml", ...listed].sort());
});

test("a scenario's package is complete once its result shows, and a plain copy reports nothing", async ({
  page,
  open,
  server,
}) => {
  await open("#model=miller&F=0.25");
  await press(page, "Export");
  const [folder, plain] = [await unpacked(page), await saved(page, "Save the page")];
  await expect(fieldOf(await launch(page, server, folder), "F")).toHaveValue("0.25");
  await expect.poll(() => page.evaluate(() => window.record().core.lesson_status)).toBe("completed");
  await leave(page);
  await page.goto(
    `${server((_, path) => ({ body: path === "/index.html" ? readFileSync(plain) : player({}) }))}player`,
  );
  await expect(fieldOf(page.frameLocator("iframe").frameLocator("iframe"), "F")).toHaveValue("0.25");
  expect(await page.evaluate(() => window.calls)).toEqual([]);
});

const resumed = ({ suspend_data, core: { lesson_location, lesson_status } }) => ({
  suspend_data,
  core: { lesson_location, lesson_status, entry: "resume" },
});

test("a lesson's package resumes where the student left", async ({ page, open, server }) => {
  await open("#lesson=food-webs:2");
  await press(page, "Assign this lesson");
  const folder = await unpacked(page);
  let content = await launch(page, server, folder);
  await expect(content.locator("[aria-current=step]")).toHaveText("1");
  await predict(content, "No");
  await content.getByRole("link", { name: "Next step" }).click();
  const halfway = await leave(page);
  // One of four steps, the challenge and the explanation.
  expect(halfway.core).toMatchObject({ lesson_status: "incomplete", exit: "suspend", score: { raw: "17" } });

  content = await launch(page, server, folder, resumed(halfway));
  await expect(content.locator("[aria-current=step]")).toHaveText("2");
  await content.getByRole("link", { name: /^Step 1/ }).click();
  await expect(content.getByLabel("No", { exact: true })).toBeChecked();
  await leave(page);

  content = await launch(page, server, folder, { suspend_data: "1,2", core: { lesson_location: "99" } });
  await expect(content.getByRole("button", { name: "Run it" })).toBeVisible();
});

test("an instructor's package is complete after the challenge and the explanation, and keeps the work", async ({
  page,
  open,
  server,
}) => {
  await open(readFileSync("tests/released/lesson.link", "utf8").trim());
  await press(page, "Assign this lesson");
  const folder = await unpacked(page);
  let content = await launch(page, server, folder);
  await predict(content, "Both");
  await content.getByRole("link", { name: "Next step" }).click();
  await predict(content, "It falls");
  await content.getByRole("link", { name: "On to the challenge" }).click();
  await meet(content, { m: "0.5" });
  expect(await page.evaluate(() => window.record().core)).toMatchObject({
    lesson_status: "incomplete",
    score: { raw: "75" },
  });
  // The longest that the box takes, in the letters that grow most when they are stored.
  const words = '"\n'.repeat(749) + "森.";
  await content.getByLabel("Why do both grasses last?").fill(words);
  await content.getByRole("link", { name: "Finish and hand in" }).click();
  const finished = await leave(page);
  expect(finished.core).toMatchObject({ lesson_status: "completed", score: { raw: "100" } });
  // The computer may be shared, so the work is with the course site alone.
  expect(await page.evaluate(() => JSON.stringify([sessionStorage, localStorage]))).not.toContain("森");

  content = await launch(page, server, folder, resumed(finished));
  await expect(content.getByRole("textbox", { name: "Why do both grasses last?" })).toHaveValue(words);
  await expect(content.locator(".handin")).toContainText("I predicted: It falls");
  expect((await leave(page)).core.lesson_status).toBe("completed");
});

async function packageOf(page, open, link, purpose = "For a grade") {
  await open(link);
  await press(page, "Assign this lesson");
  await page.getByLabel("Purpose").selectOption({ label: purpose });
  return unpacked(page);
}

const STORED = readFileSync("tests/released/lesson.link", "utf8").trim();
const wordsOf = (content) => content.locator(".words textarea");

test("the last words are with the course site before the page is left", async ({ page, open, server }) => {
  const content = await launch(page, server, await packageOf(page, open, STORED));
  await follow(content, "Hand in");
  const held = await wordsOf(content).evaluate((area) => {
    area.value = "the last words";
    area.dispatchEvent(new Event("input"));
    return top.record().suspend_data;
  });
  expect(held).toContain("the last words");
});

for (const refused of ["LMSSetValue", "LMSCommit"])
  test(`a refused ${refused} is told, and the work is sent on the next visit`, async ({ page, open, server }) => {
    const folder = await packageOf(page, open, STORED);
    const student = (id) => ({ core: { student_id: id, lesson_location: "end" } });
    let content = await launch(page, server, folder, student("s1"));
    await expect(content.locator(".step")).toContainText("Your course site keeps this work");
    await page.evaluate((refused) => (window.refuses = (name) => name === refused), refused);
    await wordsOf(content).fill("Not yet saved");
    await expect(content.locator(".step .warning:visible")).toContainText("has not saved your latest work");
    await expect(content.locator(".step")).not.toContainText("keeps this work");

    content = await launch(page, server, folder, student("s2"));
    await expect(wordsOf(content)).toHaveValue("");
    content = await launch(page, server, folder, student("s1"));
    await expect(wordsOf(content)).toHaveValue("Not yet saved");
    expect((await leave(page)).suspend_data).toContain("Not yet saved");
  });

test("work of version 1 opens whole, and a review writes nothing", async ({ page, open, server }) => {
  const suspend_data = readFileSync("tests/released/work-1.json", "utf8").trim();
  const core = { lesson_mode: "review", lesson_location: "end", lesson_status: "completed" };
  const content = await launch(page, server, await packageOf(page, open, STORED), { suspend_data, core });
  for (const words of [
    "Ana",
    "I predicted: Both ✗",
    "I predicted: It rises, then falls ✓",
    "Met, in 2 checks",
    "Sheep",
  ])
    await expect(content.locator(".handin")).toContainText(words);
  await expect(content.locator(".step")).toContainText("opened this for review");
  await wordsOf(content).fill("Second thoughts");
  await goToStep(content, 1);
  await page.locator("iframe").evaluate((frame) => (frame.srcdoc = "Done"));
  const names = () => page.evaluate(() => [...new Set(window.calls.map(({ name }) => name))]);
  await expect.poll(names).toEqual(["LMSInitialize", "LMSGetValue", "LMSFinish"]);
});

test("there is a way back from the explorer", async ({ page, open, server }) => {
  const content = await launch(page, server, await packageOf(page, open, STORED, "For practice"));
  await predict(content, "Both");
  await follow(content, "Open this in the full explorer");
  await follow(content, "Glossary");
  await follow(content, "← Back to the lesson");
  await expect(content.getByLabel("Both", { exact: true })).toBeChecked();
});

test("a personal lab takes the site's student, and its long answers fit", async ({ page, open, server }) => {
  const folder = await packageOf(page, open, "#lesson=lab", "For a grade, each with their own scenarios");
  const student = { student_id: "s17", student_name: "Núñez, Ana" };
  let content = await launch(page, server, folder, { core: student });
  await expect(content.locator(".source")).toContainText("Núñez, Ana s17");
  const prose = readFileSync("docs/teaching.md", "utf8").replace(/\s+/g, " ");
  for (const [i, step] of [4, 8].entries()) {
    await goToStep(content, step);
    await wordsOf(content).fill(prose.slice(1500 * i, 1500 * (i + 1)));
  }
  await follow(content, "Hand in");
  await wordsOf(content).fill(prose.slice(3000, 4500));
  const left = resumed(await leave(page));
  expect(left.suspend_data.length).toBeLessThanOrEqual(4096);
  content = await launch(page, server, folder, { ...left, core: { ...left.core, ...student } });
  await expect(wordsOf(content)).toHaveValue(prose.slice(3000, 4500));
  await expect(content.getByRole("navigation", { name: "Site" })).toHaveCount(0);
});
