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
  await expect(page.locator(".prompt")).toContainText("Use this order");
  await page.getByRole("button", { name: "Move cattle up" }).press("Enter");
  await expect(page.getByRole("button", { name: "Move cattle up" })).toBeFocused();
  await press(page, "Use this order");
  await expect(verdict(page)).toContainText("is increasing");
  await press(page, "Move cattle down");
  await expect(verdict(page)).toContainText("at grazing = “goats”");
});

test("sites, a log scale and species in columns can be chosen", async ({ page }) => {
  await pasteFile(page, "nested.csv");
  await chooseColumns(page);
  await expect(page.locator(".warnings")).toContainText("choose it as the group.");
  await choose(page, { "Site or block that plots share": "site" });
  await expect(verdict(page)).toContainText("too few groups to tell");
  await pasteFile(page, "wide.csv");
  await choose(page, { "The table has": "wide", "First species column": "sp1", "Last species column": "sp14" });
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
  await choose(page, {
    "Sheet of plots": "Plots & fires",
    "The table has": "long",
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
