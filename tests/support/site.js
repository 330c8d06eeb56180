// Serves the release site, and a course page on another origin.

import { test as base, expect } from "@playwright/test";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";

export { expect };

async function serve(answer, use) {
  const server = createServer((request, response) => {
    const { searchParams, pathname } = new URL(request.url, "http://localhost");
    const { body, headers, status = 200 } = answer(searchParams, pathname);
    response.writeHead(status, { "content-type": "text/html; charset=utf-8", ...headers }).end(body);
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  await use(server.address().port);
  server.closeAllConnections();
  server.close();
}

export const test = base.extend({
  /** The site's URL, on a sub-path. A query `policy` sets its content security policy. */
  site: [
    // eslint-disable-next-line no-empty-pattern
    async ({}, use) => {
      const body = readFileSync("dist/index.html");
      const answer = (query) => ({
        body,
        headers: query.has("policy") ? { "content-security-policy": query.get("policy") } : {},
      });
      await serve(answer, (port) => use(`http://127.0.0.1:${port}/course/week%203/`));
    },
    { scope: "worker" },
  ],

  /** Opens a host page with the given body, and gives its frames. */
  async host({ page }, use) {
    let body = "";
    await serve(
      () => ({ body }),
      (port) =>
        use(async (html) => {
          body = `<!doctype html><html lang="en"><title>Course</title>${html}`;
          await page.goto(`http://localhost:${port}/`);
          return Promise.all((await page.locator("iframe").elementHandles()).map((frame) => frame.contentFrame()));
        }),
    );
  },

  /** Serves what a function of the query and the path answers, and gives the server's URL. */
  // eslint-disable-next-line no-empty-pattern
  async server({}, use) {
    let answer;
    await serve(
      (...request) => answer(...request),
      (port) =>
        use((own) => {
          answer = own;
          return `http://127.0.0.1:${port}/`;
        }),
    );
  },

  /** Opens a link, and waits until the page is no longer busy. */
  async open({ page, site }, use) {
    await use(async (link) => {
      await page.goto("about:blank");
      await page.goto(site + link);
      await settled(page);
    });
  },

  async page({ page }, use) {
    const errors = [];
    page.on("pageerror", (error) => errors.push(error.message));
    await use(page);
    expect(errors.filter((message) => message !== "staged death")).toEqual([]);
  },
});

export const settled = (page) =>
  page.waitForSelector("html:not([data-state=busy], :has(.plot.drawing))", { timeout: 120_000 });
export const load = (page, link) => page.evaluate((link) => windthrow.load(link), link);
export const keyOf = (page, key) =>
  page.evaluate((key) => new URLSearchParams(windthrow.link().slice(1)).get(key), key);
export const sliderOf = (page, key) => page.locator(`.control[data-key=${key}] input[type=range]:visible`).first();
export const fieldOf = (page, key) => page.locator(`.control[data-key=${key}] input[type=text]:visible`).first();
export const press = (page, name) => page.getByRole("button", { name, exact: true }).first().click();

export async function enter(page, key, text) {
  await fieldOf(page, key).fill(text);
  await fieldOf(page, key).press("Enter");
}

/** Presses a button, and gives the path of the file that it saves. */
export async function saved(page, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, name)]);
  const path = test.info().outputPath(download.suggestedFilename());
  await download.saveAs(path);
  return path;
}

export const editorOf = (page) => page.getByLabel("The model. Edit it");
export const openTab = (page, name) => page.getByRole("tab", { name }).click();
