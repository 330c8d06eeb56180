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
