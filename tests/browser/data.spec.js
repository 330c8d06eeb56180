// The user's own data.

import axe from "axe-core";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, press, test } from "../support/site.js";

const pathOf = (name) => `tests/tables/${name}`;
const paste = (page, text) => page.getByLabel(/paste cells/).fill(text);
const pasteFile = (page, name) => paste(page, readFileSync(pathOf(name), "utf8"));
const verdict = (page) => page.locator(".verdict");

async function choose(page, choices) {
  for (const [label, value] of Object.entries(choices))
    await page.getByLabel(label, { exact: true }).selectOption(value);
}

const looksLike = (page, name) => page.getByRole("radio", { name }).check();
const giveFile = (page, name) => page.getByLabel(/Drop a CSV/).setInputFiles(pathOf(name));

const chooseColumns = (page, x = "fires", y = "species") =>
  choose(page, { "Disturbance column": x, "Diversity column": y });

test.beforeEach(({ open }) => open("#page=data"));

test("a pasted table is fitted, with the rows left out, and nothing leaves the browser", async ({ page }) => {
  const requests = [];
  page.on("request", (request) => request.url().startsWith("blob:") || requests.push(request.url()));
  const rows = Array.from(
    { length: 21 },
    (_, x) => `${x};${(110 - (x - 10) ** 2 + (x % 3) / 2).toString().replace(".", ",")}`,
  );
  await paste(page, ["fire;richness", ...rows, "21;<b>lost</b>", "Total;1550"].join("\n"));
  await chooseColumns(page, "fire", "richness");
  await expect(verdict(page)).toContainText("is peaked");
  await expect(page.locator(".warnings")).toContainText("line 23 (“<b>lost</b>”)");
  await expect(page.locator(".as-read .left-out")).toHaveText([/^23.*lacking.*<b>lost/, /^24.*total/]);
  await paste(page, "fire,richness\n1,2\n2,3");
  await expect(page.getByRole("alert").first()).toContainText("too few");
  await expect(verdict(page)).toHaveCount(0);
  expect(requests).toEqual([]);
});

test("there is a preview, but no verdict, until the user has chosen the columns", async ({ page }) => {
  await pasteFile(page, "units-row.csv");
  await expect(page.locator(".prompt")).toHaveText("Choose the diversity column and the disturbance column.");
  await expect(page.locator(".as-read .left-out")).toContainText("units");
  await choose(page, { "Diversity column": "species" });
  await expect(page.locator(".prompt")).toHaveText("Choose the disturbance column.");
  await expect(verdict(page)).toHaveCount(0);
  await choose(page, { "Disturbance column": "fires" });
  await expect(verdict(page)).toContainText("is peaked");
  await pasteFile(page, "flat.csv");
  await expect(page.locator(".prompt")).toContainText("Choose the diversity column");
});

test("categories wait for their order, unless their words give it", async ({ page }) => {
  const text = readFileSync(pathOf("categories.csv"), "utf8");
  await paste(page, text);
  await chooseColumns(page, "grazing");
  await expect(verdict(page)).toContainText("at grazing = “medium”");
  await paste(page, text.replaceAll("low", "sheep").replaceAll("medium", "goats").replaceAll("high", "cattle"));
  await expect(page.locator(".prompt")).toContainText("Put the categories in order");
  await expect(page.locator(".order li")).toHaveCount(0);
  for (const name of ["sheep", "cattle"]) await press(page, name);
  await expect(page.getByRole("button", { name: "goats", exact: true })).toBeFocused();
  await page.keyboard.press("Enter");
  await expect(verdict(page)).toContainText("is increasing");
  await press(page, "Move cattle down");
  await expect(verdict(page)).toContainText("at grazing = “goats”");
});

test("sites, a log scale and species in columns can be chosen", async ({ page }) => {
  await pasteFile(page, "nested.csv");
  await chooseColumns(page);
  await expect(page.locator(".warnings")).toContainText("choose it as the group.");
  await press(page, "Group by site");
  await expect(page.getByLabel("Site or block that plots share")).toBeVisible();
  await expect(verdict(page)).toContainText("too few groups to tell");
  await pasteFile(page, "wide.csv");
  await looksLike(page, "A column for each species");
  await choose(page, { "First species column": "sp1", "Last species column": "sp14" });
  await expect(verdict(page)).toContainText("near fires = 3.5");
  await choose(page, { "Read disturbance as": "log" });
  await expect(page.locator(".warnings")).toContainText("0 has no logarithm");
});

test("two sheets of a workbook are joined, and R repeats the analysis", async ({ page }) => {
  await page.getByLabel(/Drop a CSV/).setInputFiles(pathOf("survey.xlsx"));
  await expect(page.getByLabel("Sheet", { exact: true })).toHaveValue("Plots & fires");
  await choose(page, { Sheet: "Read me" });
  await expect(page.getByRole("alert").first()).toContainText("No table was found");
  await choose(page, { Sheet: "Species" });
  await page.getByText("Is the disturbance in a second table?").click();
  await press(page, "Use another sheet of the same workbook");
  await choose(page, { "Sheet of plots": "Plots & fires" });
  await looksLike(page, "A list of species");
  await choose(page, {
    "Species column": "species_code",
    "Abundance column": "abundance",
    "Plot column": "plot",
    "Disturbance column": "fires",
  });
  await expect(verdict(page)).toContainText("near fires = 3.5");
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, "R script")]);
  const printed = execFileSync("Rscript", [await download.path()], { encoding: "utf8" });
  expect(printed).toMatch(/shape: peaked[^]*peak and its interval: 3\.5 /);
  await page.evaluate(axe.source);
  expect(await page.evaluate(async () => (await window.axe.run()).violations.map(({ id }) => id))).toEqual([]);

  await page.reload();
  await expect(verdict(page)).toContainText("near fires = 3.5");
  await giveFile(page, "survey.xlsx");
  await expect(page.getByLabel("Sheet of plots")).toHaveValue("Plots & fires");
  await expect(verdict(page)).toContainText("near fires = 3.5");
  await giveFile(page, "openpyxl.xlsx");
  await expect(page.getByRole("button", { name: "Clear the plots" })).toBeHidden();
  await expect(verdict(page)).toHaveCount(0);
});

test("a pasted table and its choices survive Back and a reload, until they are cleared", async ({ page }) => {
  await pasteFile(page, "clean.csv");
  await chooseColumns(page);
  await page.getByRole("link", { name: "windthrow", exact: true }).click();
  await expect(page).toHaveURL(/page=home/);
  for (const comeBack of [() => page.goBack(), () => page.reload()]) {
    await comeBack();
    await expect(page.getByLabel(/paste cells/)).toHaveValue(/H,7,5/);
    await expect(verdict(page)).toContainText("is peaked");
  }
  await press(page, "Clear the table");
  await expect(verdict(page)).toHaveCount(0);
  await page.reload();
  await expect(page.getByLabel(/paste cells/)).toHaveValue("");
});

test("where storage is barred, the page says so and keeps the table while it is open", async ({ host, site }) => {
  const [frame] = await host(`<iframe sandbox="allow-scripts" src="${site}#page=data" width=900 height=700></iframe>`);
  await pasteFile(frame, "clean.csv");
  await chooseColumns(frame);
  await expect(frame.getByText("a reload will lose it")).toBeVisible();
  await frame.getByRole("link", { name: "windthrow", exact: true }).click();
  await frame.getByRole("link", { name: "Your data", exact: true }).first().click();
  await expect(verdict(frame)).toContainText("is peaked");
});

test("a large paste is read without being laid out, and only a part is shown", async ({ page }) => {
  await page.getByLabel(/paste cells/).evaluate((area) => {
    const rows = Array.from({ length: 200_000 }, (_, i) => `${i % 11}\t${30 - ((i % 11) - 5) ** 2 + (i % 3)}\n`);
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", `fires\tspecies\n${rows.join("")}`);
    area.dispatchEvent(new ClipboardEvent("paste", { clipboardData, cancelable: true }));
  });
  await chooseColumns(page);
  await expect(verdict(page)).toContainText("near fires = 5");
  await expect(page.getByLabel(/paste cells/)).toHaveValue("");
  expect(await page.locator(".as-read tr").count()).toBeLessThan(50);
});

test("a doubt stands in the verdict, with a button that settles it", async ({ page }) => {
  await pasteFile(page, "designs/repeated-years.csv");
  await chooseColumns(page, "fire_interval");
  await expect(verdict(page)).toContainText(/^This verdict is in doubt.*watershed/);
  await press(page, "Group by watershed");
  await expect(verdict(page)).toContainText(/^There are too few groups.*P = 0.37/);
  await pasteFile(page, "designs/minus-one.csv");
  await chooseColumns(page, "years_since_fire");
  await press(page, "Take -1 as no value");
  await expect(verdict(page)).toContainText(/^The relationship is increasing/);
});

test("the species that were counted are listed, and can be unticked", async ({ page }) => {
  await pasteFile(page, "designs/not-species.csv");
  await looksLike(page, "A list of species");
  await choose(page, { "Species column": "taxon", "Plot column": "plot", "Disturbance column": "fires" });
  await expect(verdict(page)).toContainText("“litter”");
  await page.getByText("8 species were counted").click();
  await page.getByRole("checkbox", { name: "litter" }).press("Space");
  await expect(page.getByText("7 species were counted")).toBeVisible();
  await expect(page.getByRole("checkbox", { name: "litter" })).toBeFocused();
  await page.getByRole("button", { name: /^Leave out bare ground/ }).click();
  await expect(verdict(page)).toContainText(/^The relationship is decreasing/);
  await expect(page.getByRole("checkbox", { name: "rock" })).not.toBeChecked();
});

test("plots may be in columns, with their disturbance in a row or in a second table", async ({ page }) => {
  const text = readFileSync(pathOf("designs/plots-across.csv"), "utf8");
  await paste(page, `${text}fires,0,1,2,3,4`);
  await looksLike(page, "A column for each plot");
  await choose(page, { "Species column": "species", "Disturbance row": "fires" });
  await expect(page.getByText("3 species were counted")).toBeVisible();
  const said = await verdict(page).textContent();
  await paste(page, text);
  await page.getByText("Is the disturbance in a second table?").click();
  await page.getByLabel(/paste the plots/).fill(readFileSync(pathOf("designs/plots.csv"), "utf8"));
  await choose(page, { "Disturbance column": "fires" });
  await expect(verdict(page)).toHaveText(said);
});

test("rows are chosen by their values", async ({ page }) => {
  await pasteFile(page, "designs/repeated-years.csv");
  await chooseColumns(page, "fire_interval");
  await page.getByText("Sites, rows and codes").click();
  await choose(page, { "Use only some rows": "year" });
  await page.getByRole("checkbox", { name: "2003" }).check();
  await expect(page.locator(".findings .warnings")).toContainText("“year” is “2003”");
  await expect(verdict(page)).not.toContainText("in doubt");
});

test("a pasted table comes back after a wrong file and the example, and Export promises no link", async ({ page }) => {
  await pasteFile(page, "clean.csv");
  await chooseColumns(page);
  await expect(verdict(page)).toContainText("is peaked");
  await page.getByLabel(/Drop a CSV/).setInputFiles("docs/screenshot.png");
  await expect(page.getByRole("alert").first()).not.toBeEmpty();
  await press(page, "Try a simulated example");
  await expect(verdict(page)).toContainText("disturbance");
  await page.reload();
  await press(page, "Bring back the pasted table");
  await expect(verdict(page)).toContainText("near fires");
  await page.getByRole("button", { name: /^Export/ }).click();
  await expect(page.getByRole("dialog")).toContainText("No link can remake it");
});

test("a file that is too large to keep is named after a reload, and its choices are kept", async ({ page }) => {
  const rows = Array.from({ length: 400_000 }, (_, i) => `${i % 11},${30 - ((i % 11) - 5) ** 2 + (i % 3)}\n`);
  const file = { name: "large.csv", mimeType: "text/csv", buffer: Buffer.from(`fires,species\n${rows.join("")}`) };
  await page.getByLabel(/Drop a CSV/).setInputFiles(file);
  await chooseColumns(page);
  await expect(page.getByText("a reload will lose it")).toBeVisible();
  await page.reload();
  await expect(page.getByText("“large.csv” was too large to keep")).toBeVisible();
  await page.getByLabel(/Drop a CSV/).setInputFiles(file);
  await expect(verdict(page)).toContainText("near fires = 5");
});
