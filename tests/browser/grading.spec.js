// A lesson for a grade: each student's own scenario, their hand-in, and the class's table.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { crc32 } from "node:zlib";
import { answer, follow, goToStep, linkOf, meet, predict } from "../support/lessons.js";
import { expect, keyOf, press, saved, test } from "../support/site.js";
import { PYTHON } from "../support/tools.js";

test.use({ reducedMotion: "reduce" });

const KINDS = linkOf("tests/released/lab.txt");
const STORED = readFileSync("tests/released/lesson.link", "utf8").trim();

const fileOf = (name, content) => ({ name, mimeType: "text/html", buffer: Buffer.from(content) });

async function begin(page, name) {
  await page.getByLabel("Your name or student ID").fill(name);
  await press(page, "Begin");
}

/** Gives the gradebook as Python's reader of CSV sees it. */
async function grade(page, open, files) {
  await open("#page=class");
  await page.locator("input[multiple]").setInputFiles(files);
  await expect(page.getByRole("status")).toContainText("marked.", { timeout: 150_000 });
  const script =
    "import csv,json,sys; print(json.dumps(list(csv.DictReader(open(sys.argv[1],encoding='utf-8-sig',newline='')))))";
  return JSON.parse(execFileSync(PYTHON, ["-c", script, await saved(page, "Save as CSV")], { maxBuffer: 1e8 }));
}

/** A copy of a hand-in with another record, and the checksum that goes with it. */
function withRecord(html, sheetText, change) {
  const unescaped = html.match(/name="windthrow-record" content="([^"]*)"/)[1].replaceAll("&quot;", '"');
  const record = JSON.stringify(change(JSON.parse(unescaped)));
  const check = crc32(`${record} ${sheetText.replace(/\s+/g, "")}`);
  return html
    .replace(/(windthrow-record" content=")[^"]*/, (_, start) => start + record.replaceAll('"', "&quot;"))
    .replace(/(windthrow-check" content=")\d+/, `$1${check}`);
}

test("an assigned lesson offers no way to its answers, and says that it cannot keep them secret", async ({
  page,
  open,
}) => {
  await open("#lesson=food-webs");
  await press(page, "Assign this lesson");
  await expect(page.getByRole("dialog")).toContainText("cannot keep a secret");
  await open((await page.getByLabel("A link for your students").inputValue()).match(/#.*/)[0]);
  await predict(page);
  for (const step of ["Next step", "Hand in"]) {
    const links = await page.locator("a:visible").evaluateAll((all) => all.map((link) => link.getAttribute("href")));
    expect(links.filter((link) => !/^#lesson=food-webs:\w+&lesson-mode=assigned$/.test(link))).toEqual([]);
    await expect(page.getByRole("button", { name: /Assign|Export/ })).toHaveCount(0);
    await follow(page, step);
  }
  await press(page, "Save as a file");
  await expect(page.getByLabel("Your name")).toBeFocused();
});

test("each student has values of their own, and is marked on them", async ({ page, open }) => {
  await open(`${KINDS}&lesson-mode=personal`);
  const [files, values] = [[], []];
  for (const name of ["Ana Núñez", "李 明"]) {
    await begin(page, name);
    await goToStep(page, 2);
    const m = +(await keyOf(page, "m"));
    values.push(m);
    await expect(page.locator(".brief")).toContainText(`Grazing is ${m}.`);
    await page.locator(".number input").fill("about 1");
    await press(page, "Check my answer");
    await expect(page.locator(".step .problem")).toBeVisible();
    await expect(await answer(page, (1 - m) * 1.06)).toContainText("2 more tries");
    // Alone, the stronger grass settles at 1 − m. The second student gives the first one's answer.
    await expect(await answer(page, 1 - values[0])).toContainText(files.length ? "one more try" : "✓");
    await follow(page, "Hand in");
    files.push(await saved(page, "Save as a file"));
    await press(page, "Start again");
    await press(page, "Yes, start again");
  }
  expect(files.map((file) => basename(file).normalize())).toEqual(["Ana-Núñez-hand-in.html", "李-明-hand-in.html"]);
  await begin(page, " ana núñez");
  await expect(page.locator(".handin")).toContainText("✓ (2 checks)");
  expect(await grade(page, open, files)).toMatchObject([
    { student: "Ana Núñez", "2 right": "1", "2 checks": "2", done: "1", right: "1" },
    { student: "李 明", "2 right": "0", done: "0", right: "0" },
  ]);
});

test("a released hand-in is marked on its student's own values", async ({ page, open }) => {
  expect(await grade(page, open, ["tests/released/hand-in.html"])).toMatchObject([
    { student: "Ana Núñez", "2 right": "1", "2 checks": "2", explanation: "Grazing thins the stronger grass." },
  ]);
});

test("three hundred hand-ins are marked afresh, and each bad file is named", async ({ page, open }) => {
  await open("#lesson=food-webs:end");
  const foreign = readFileSync(await saved(page, "Save as a file"));
  await open(STORED);
  await predict(page, "Both");
  await follow(page, "Challenge");
  await meet(page, { m: "0.5" });
  const words = '=HYPERLINK("http://example.org")\n</td><img src=x onerror=alert(1)>, 森';
  await page.locator(".words textarea").fill(words);
  await follow(page, "Hand in");
  await page.getByLabel("Your name").fill("@Ana <b>");
  const html = readFileSync(await saved(page, "Save as a file"), "utf8");
  const sheet = await page.locator(".handin").textContent();
  // Both grasses persist at 0.5 and not at 0.1, whatever a record says.
  const student = (i) => (record) => ({
    ...record,
    name: `s${i}`,
    words: `Answer ${i}`,
    answers: { 1: { choice: i % 2 }, 3: { values: { m: i % 3 ? "0.5" : "0.1" }, tries: 1, isMet: true } },
  });
  const many = Array.from({ length: 299 }, (_, i) => fileOf(`s${i}.html`, withRecord(html, sheet, student(i))));
  const bad = [
    ["again.html", html.replaceAll("\n", "\r\n"), "repeats ana.html"],
    ["cut.html", html.slice(0, html.length >> 1), "damaged"],
    ["sheet.html", html.replace("Both ✗".replace("✗", "&#10007;"), "Both &#10003;"), "altered"],
    ["record.html", html.replace("choice&quot;:1", "choice&quot;:0"), "altered"],
    ["old.html", html.replace(/<meta name="windthrow-[^>]*>/g, ""), "holds no record"],
    ["other.html", foreign, "another lesson: When food webs"],
    ["photo.png", readFileSync("docs/screenshot.png"), "not a hand-in"],
    ["empty.html", "", "empty"],
  ];
  const files = [fileOf("ana.html", html), ...bad.map(([name, content]) => fileOf(name, content)), ...many];
  const [ana, ...rest] = await grade(page, open, files);

  for (const [name, , reason] of bad)
    await expect(page.locator(".left-out li", { hasText: `${name}:` })).toContainText(reason);
  expect(ana).toMatchObject({ student: "'@Ana <b>", explanation: `'${words}`, done: "3", tasks: "4", right: "1" });
  expect(rest.map((row) => [row.student, row["1 right"], row["Challenge right"], row.explanation])).toEqual(
    many.map((_, i) => [`s${i}`, i % 2 ? "0" : "1", i % 3 ? "1" : "0", `Answer ${i}`]),
  );
  expect(rest[0].notes).toBe("The challenge is recorded as right, and is not.");
  expect(await page.locator(".marks .written").first().textContent()).toBe(words);
  await expect(page.locator(".marks img")).toHaveCount(0);
});
