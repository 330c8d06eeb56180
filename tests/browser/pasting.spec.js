// What is pasted into the editor: programs, cells of a spreadsheet, and mistakes.

import { readFileSync } from "node:fs";
import { enter, expect, fieldOf, keyOf, press, settled, test } from "../support/site.js";

const PROGRAM = readFileSync("tests/programs/competition.R", "utf8");
const textOf = (page) => page.getByLabel("The model. Edit it");

async function edit(page, open, text) {
  await open("#model=wootton-3");
  await page.getByRole("tab", { name: "Equations" }).click();
  if (text !== undefined) await textOf(page).fill(text);
}

async function paste(page, text) {
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.evaluate((text) => navigator.clipboard.writeText(text), text);
  await textOf(page).press("ControlOrMeta+v");
}

test("a program is shown beside its translation, and runs only once that is accepted", async ({ page, open }) => {
  await edit(page, open, "");
  await paste(page, PROGRAM + "\n# More\n".repeat(30));
  const translation = page.getByRole("group", { name: "The translation" });
  await expect(translation).toContainText("dN1/dt = r1*N1*(1 - (N1 + alpha12*N2)/K1)");
  await expect(page.locator(".lines > div").first()).toBeInViewport();
  await expect(page.locator(".verdict")).toContainText("has not been run");
  expect(await keyOf(page, "model")).toBe("wootton-3");
  await page.reload();
  await press(page, "Run the translation");
  await expect(page.locator(".verdict")).toContainText("Both species persist");
  expect([await keyOf(page, "N2_0"), await keyOf(page, "until")]).toEqual(["12", "15"]);
  await press(page, "Undo");
  await expect(translation).toBeVisible();
  expect(await keyOf(page, "model")).toBe("wootton-3");
});

test("every line that is not understood is marked and named", async ({ page, open }) => {
  await edit(page, open, PROGRAM.replace("r1 * N1", "besselJ(r1, 0) * N1").replace("r2 * N2", "r2 * lagvalue(2)"));
  await expect(page.locator(".translation li")).toHaveText([/Line 7.*besselJ/, /Line 8.*Delays/]);
  await expect(page.locator("[data-fate=refused]")).toHaveCount(2);
  await expect(page.getByRole("button", { name: "Run the translation" })).toHaveCount(0);
  await press(page, "Line 8");
  await expect(textOf(page)).toBeFocused();
});

test("a mistake is told in the verdict and in Share, and after a reload both texts can be restored", async ({
  page,
  open,
}) => {
  await edit(page, open);
  const original = await textOf(page).inputValue();
  const working = `${original}\noutput twice = 2*N1\n`;
  await textOf(page).fill(working);
  await expect(page).toHaveURL(/model=custom/);
  await textOf(page).fill(`${working}dZ/dt = (`);
  await expect(page.locator(".verdict")).toContainText("has a mistake");
  await page.reload();
  await expect(page.locator(".verdict")).toContainText("has a mistake");
  for (const name of ["Share", "Export"]) {
    await press(page, name);
    await expect(page.getByRole("dialog")).toContainText("without your latest edits");
    await press(page, "Close");
  }
  await press(page, "Restore the last text that ran");
  await expect(textOf(page)).toHaveValue(working);
  await expect(page.locator(".verdict")).toContainText("persist");
  await press(page, "Restore the built-in model");
  await expect(textOf(page)).toHaveValue(original);
  expect(await keyOf(page, "model")).toBe("wootton-3");
});

test("a saved file holds the sliders' values", async ({ page, open }) => {
  await edit(page, open, "dN/dt = N*(1 - m - N)\nm = 0.5 slider 0..2");
  await expect(page).toHaveURL(/model=custom/);
  await enter(page, "m", "1.5");
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, "Save as a file")]);
  expect(readFileSync(await download.path(), "utf8")).toContain("m = 1.5 slider 0..2");
});

test("cells become a matrix with one slider, or lists named by their headings", async ({ page, open }) => {
  await edit(page, open, "index i = 1..6\ndN[i]/dt = N[i]*(1 - sum(a[i, j]*N[j] for j in 1..6))\n");
  const six = [0, 1, 2, 3, 4, 5];
  const rows = six.map((i) => [`sp ${i}`, ...six.map((j) => (i === j ? "1" : `0,${i}${j + 1}`))].join("\t"));
  await paste(page, [["", ...six.map((j) => `sp ${j}`)].join("\t"), ...rows].join("\r\n") + "\r\n");
  await expect(page.locator(".editor")).toContainText("a matrix of 6 rows and 6 columns");
  await settled(page);
  await expect(page.locator(".controls .control[data-key^=a]")).toHaveCount(1);
  await page.getByLabel("Row of a").selectOption("3");
  await page.getByLabel("Column of a").selectOption("5");
  await expect(fieldOf(page, "a3_5")).toHaveValue("0.25");
  await enter(page, "a3_5", "0.7");
  expect(await keyOf(page, "a3_5")).toBe("0.7");

  await textOf(page).fill("");
  await paste(page, "year\train (mm)\n2001\t310\n2002\t120");
  await expect(textOf(page)).toHaveValue("year = c(2001, 2002)\nrain_mm = c(310, 120)\n");
  await textOf(page).fill("");
  await paste(page, "1\t2\n3\t\n5\t6");
  await expect(page.locator(".editor")).toContainText("row 2, column 2 is empty");
});
