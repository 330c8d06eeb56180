// Links that are handed on from a page whose host signs its address, has a query of its own, or gives it none.

import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { enter, expect, fieldOf, keyOf, press, saved, settled, test } from "../support/site.js";
import { windthrowCli } from "../support/tools.js";

const MAP = "#model=miller&F=0.25&sweep=F:0:1:8,I:0:1:8";
const LASTING = "https://example.org/ecology/windthrow.html";
const SITE = () => readFileSync("dist/index.html", "utf8");
const offered = (page) => page.getByRole("dialog").locator("textarea");
const attribute = (text) => text.replaceAll("&", "&amp;").replaceAll('"', "&quot;");

test("a signed address works for its reader, and its key is in no link or file", async ({ page, server }) => {
  const body = SITE();
  const address = server((query, path) => {
    if (path === "/course/file") return { status: 302, headers: { location: "/store/index.html?token=SECRET" } };
    return query.get("token") === "SECRET" ? { body } : { status: 403, body: "Expired" };
  });
  await page.goto(`${address}course/file#model=wootton-1`);
  await enter(page, "m", "0.7");
  await expect(page).toHaveURL(/token=SECRET#.*m=0\.7/);
  await page.reload();
  await settled(page);
  for (const name of ["Share", "Cite", "Embed"]) {
    await press(page, name);
    await expect(offered(page)).toHaveValue(/store\/index\.html#.*m=0\.7/);
    await expect(page.getByRole("dialog")).toContainText("looks temporary");
    await page.keyboard.press("Escape");
  }
  await press(page, "Export");
  for (const format of ["SVG", "PNG", "CSV", "JSON", "R (deSolve)", "Python (SciPy)", "Save the page"]) {
    const content = readFileSync(await saved(page, format), "latin1");
    expect([content.includes("m=0.7"), content.includes("SECRET")], format).toEqual([true, false]);
  }
  await page.keyboard.press("Escape");
  await press(page, "Share");
  await page.getByLabel(/Keep the part after/).check();
  await expect(offered(page)).toHaveValue(/\?token=SECRET#/);
  await expect(page.getByRole("dialog")).toContainText("may let others in as you");
});

test("the lasting address goes into links, outlives a visit, and travels in a saved copy", async ({
  page,
  open,
  browser,
}) => {
  await open(`?X-Amz-Signature=abc${MAP}`);
  await press(page, "Share");
  const input = page.getByLabel("The lasting address");
  for (const wrong of ["javascript:alert(1)", "example.org/page", "https://me:word@example.org/"]) {
    await input.fill(wrong);
    await input.press("Enter");
    await expect(page.getByRole("dialog").getByRole("alert")).toContainText("whole web address");
    await expect(offered(page)).toHaveValue(/^http:\/\/127/);
  }
  await input.fill(` ${LASTING}#model=wootton-1 `);
  const link = await page.evaluate(() => windthrow.link());
  await expect(offered(page)).toHaveValue(LASTING + link);
  await expect(page.getByRole("dialog")).not.toContainText("temporary");
  await open(`?X-Amz-Signature=def${MAP}`);
  await press(page, "Export");
  expect(readFileSync(await saved(page, "CSV"), "utf8")).toContain(`${LASTING}#`);
  const student = await (await browser.newContext()).newPage();
  await student.goto(pathToFileURL(await saved(page, "Save the page")).href);
  await press(student, "Share");
  await expect(offered(student)).toHaveValue(LASTING + link);
  await student.context().close();
});

test("a host's own query does not stand in the way, and the fragment wins", async ({ page, open }) => {
  for (const [link, heading] of [
    ["?source=canvas#page=data", /field data/],
    ["?lesson=3#page=gallery", /figures/],
    ["?model=wootton-1#page=gallery", /figures/],
    ["?page=2#page=data", /field data/],
    ["?source=canvas&next=%23top#model=miller", /Frequency/],
    ["?source=canvas", /storm/],
    ["?lesson=3", /storm/],
    ["?lesson=hypothesis", /forest/],
    ["?model=millar", /cannot be opened/],
  ]) {
    await open(link);
    await expect(page.locator("h1"), link).toHaveText(heading);
  }
  await open("?source=canvas#page=data");
  await page.getByRole("link", { name: "Figures" }).click();
  await expect(page).toHaveURL(/\?source=canvas#page=gallery$/);
});

for (const [kind, frameOf] of Object.entries({
  srcdoc: (html) => `srcdoc="${attribute(html)}"`,
  data: (html) => `src="data:text/html,${encodeURIComponent(html)}"`,
})) {
  test(`a ${kind} frame says that it has no address, and offers the keys and the file`, async ({ host }) => {
    const html = SITE().replace('start" content=""', `start" content="${attribute(MAP)}"`);
    const [frame] = await host(`<iframe title="Model" width="1100" height="800" ${frameOf(html)}></iframe>`);
    await enter(frame, "F", "0.6");
    await press(frame, "Share");
    await expect(frame.getByRole("dialog")).toContainText("no address");
    const keys = await offered(frame).inputValue();
    expect(keys).toMatch(/^#version=1&model=miller[^#]{0,400}$/);
    expect(windthrowCli("run", keys).parameters.F).toBe(0.6);
    await press(frame, "Save the page");
    await expect(frame.getByRole("dialog", { name: /Save/ }).locator("textarea")).toHaveValue(/^<!doctype html>/);
    for (const name of [/Save/, "Share"]) await frame.getByRole("dialog", { name }).press("Escape");
    await press(frame, "Embed");
    await expect(offered(frame)).toBeHidden();
    await frame.getByLabel("The lasting address").fill(LASTING);
    await expect(offered(frame)).toHaveValue(new RegExp(`src="${LASTING}#`));
  });
}

test("Open in windthrow opens a tab, or where a sandbox forbids it, shows the link", async ({ page, site, host }) => {
  const src = `${site}?token=SECRET${MAP}&embed=sliders`;
  const [boxed, plain] = await host(
    ['sandbox="allow-scripts"', ""]
      .map((rest) => `<iframe title="Model" src="${src}" width="600" height="700" ${rest}></iframe>`)
      .join(""),
  );
  const link = (frame) => frame.getByRole("link", { name: "Open in windthrow" });
  await link(boxed).click();
  expect(await offered(boxed).inputValue()).toBe(site + windthrowCli("run", MAP).link);
  expect(await link(plain).getAttribute("href")).not.toContain("SECRET");
  const [tab] = await Promise.all([page.waitForEvent("popup"), link(plain).click()]);
  await expect(fieldOf(tab, "F")).toHaveValue("0.25");
  expect(await keyOf(tab, "embed")).toBeNull();
  await expect(plain.getByRole("dialog")).toHaveCount(0);
});
