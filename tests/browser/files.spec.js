// The single file, and what the page saves.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, readdirSync, renameSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, fieldOf, press, saved, settled, test } from "../support/site.js";
import { PYTHON, windthrowCli } from "../support/tools.js";

const MAP = "#model=miller&F=0.25&sweep=F:0:1:16,I:0:1:16";

test("the page saves itself, and the copy sweeps from file:// with no request", async ({ page, open }) => {
  await open(MAP);
  await press(page, "Export");
  const copy = pathToFileURL(await saved(page, "Save the page")).href;
  const requests = [];
  page.on("request", (request) => /^(blob|data):/.test(request.url()) || requests.push(request.url()));
  await page.goto(copy);
  await settled(page);
  expect(await page.evaluate(() => windthrow.result())).toEqual(windthrowCli("run", MAP));
  expect(page.workers().length).toBeGreaterThan(0);
  expect(requests).toEqual([copy]);
});

test("each export carries the link that remakes it, and Cite gives the paper", async ({ page, open }) => {
  await open(`${MAP}&seed=42`);
  await press(page, "Export");
  for (const [format, start] of [
    ["SVG", /^<svg|^<\?xml/],
    ["PNG", /^.PNG/],
    ["CSV", /^"F","I",/],
  ]) {
    const content = readFileSync(await saved(page, format), "latin1");
    expect(content).toMatch(start);
    expect(content).toMatch(/model=miller[^"\n]*seed=42/);
  }
  await page.keyboard.press("Escape");
  await press(page, "Cite");
  await expect(page.getByRole("dialog").getByRole("textbox")).toHaveValue(/Miller[^]*2011[^]*F=0\.25/);
});

test("the manual's steps put a figure in a course page from a static host", async ({ page, open, host }) => {
  await open("#model=wootton-1");
  await press(page, "Export");
  const copy = await saved(page, "Save the page");
  renameSync(copy, join(dirname(copy), "index.html"));
  const server = spawn(PYTHON, ["-u", "-m", "http.server", "0", "--bind", "127.0.0.1"], { cwd: dirname(copy) });
  try {
    const address = `http://127.0.0.1:${`${await once(server.stdout, "data")}`.match(/port (\d+)/)[1]}/`;
    await page.goto(address + MAP);
    await press(page, "Embed");
    await expect(page.getByText(/A height of/)).toBeVisible();
    const [frame] = await host(await page.getByLabel("Paste this into your course page").inputValue());
    await expect(fieldOf(frame, "F")).toHaveValue("0.25");
    expect(frame.url()).toContain(address);
  } finally {
    server.kill();
  }
});

test("a wrong charset header garbles nothing, in the site or in a saved copy", async ({ page, open, server }) => {
  const shown = async () => {
    await page.getByRole("radio").first().check();
    await press(page, "Run it");
    await expect(page.locator("[data-correct]")).toHaveText(/^[✓✗]/);
    await page.evaluate(() => [sessionStorage, localStorage].forEach((store) => store.clear()));
    return page.locator(".step").innerText();
  };
  await open("#lesson=hypothesis");
  const right = await shown();
  await press(page, "Assign this lesson");
  for (const [file, charset] of [
    ["dist/index.html", "windows-1252"],
    [await saved(page, "Save the page"), "shift_jis"],
  ]) {
    const body = readFileSync(file);
    expect(body.findIndex((byte) => byte > 127)).toBe(-1);
    const address = server(() => ({ body, headers: { "content-type": `text/html; charset=${charset}` } }));
    await page.goto(`${address}${charset}#lesson=hypothesis`);
    expect((await page.evaluate(() => document.characterSet)).toLowerCase()).toBe(charset);
    expect(await shown()).toBe(right);
  }
});

test("the file holds its libraries' notices, and so does a copy that it saves", async ({ page, open }) => {
  await open(MAP);
  await press(page, "Export");
  await page.goto(`${pathToFileURL(await saved(page, "Save the page")).href}#page=home`);
  await page.getByRole("link", { name: /Licences/ }).click();
  await settled(page);
  const words = (text) => text.replace(/\s+/g, " ").trim();
  const notices = words(await page.getByRole("main").innerText());
  const crates = readdirSync("crates").filter((name) => ["core", "plot", "web"].includes(name));
  const manifests = crates.map((name) => readFileSync(`crates/${name}/Cargo.toml`, "utf8"));
  const direct = manifests.flatMap((text) => text.match(/\[dependencies\]\n([^]*?)\n\n/)[1].match(/^[\w-]+/gm));
  for (const name of direct.filter((name) => !name.startsWith("windthrow")))
    expect(notices).toMatch(new RegExp(`\\b${name} \\d`));
  expect(notices).toContain(words(readFileSync("node_modules/fflate/LICENSE", "utf8")));
  expect(notices).toContain("Apache License Version 2.0");
  for (const text of await page.locator("main pre").allInnerTexts()) expect(text).toMatch(/permission|copyright/i);
  // Only the command has it.
  expect(notices).not.toContain("resvg");
});
