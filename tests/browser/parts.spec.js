// The file's parts, which arrive in turn; and the maps that a worker draws.

import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { deflateSync } from "node:zlib";
import { enter, expect, load, settled, test } from "../support/site.js";
import { windthrowCli } from "../support/tools.js";

const SITE = () => readFileSync("dist/index.html", "utf8");
/** A place just inside the extras' first portion. */
const engineEnd = (site) => site.indexOf('class="extras">') + 2000;

const PROGRAM = readFileSync("tests/programs/competition.R", "utf8");

test("the forest runs before the extras arrive, and a page that needs them waits", async ({ page }) => {
  const site = SITE();
  let finish;
  const server = createServer((_, response) => {
    response.writeHead(200, { "content-type": "text/html" }).write(site.slice(0, engineEnd(site)));
    finish ??= () => response.end(site.slice(engineEnd(site)));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  try {
    await page.goto(`http://127.0.0.1:${server.address().port}/`, { waitUntil: "commit" });
    await expect(page.locator(".clock")).toHaveText(/Year \d\d/);
    await page.locator("a[href='#page=data']").first().click();
    await expect(page.locator("html")).toHaveAttribute("data-state", "busy");
    finish();
    await page.getByRole("button", { name: /example/i }).click();
    await expect(page.locator(".verdict")).toContainText(/hump|peak/i);
  } finally {
    server.closeAllConnections();
    server.close();
  }
});

test("a file that is cut short says so, whichever part it lacks", async ({ page, server }) => {
  const site = SITE();
  for (const [end, link] of [
    [engineEnd(site) - 100_000, "#model=miller"],
    [engineEnd(site), "#page=data"],
  ]) {
    await page.goto("about:blank");
    await page.goto(server(() => ({ body: site.slice(0, end) })) + link);
    await expect(page.getByRole("alert")).toHaveText("The page did not arrive whole. Load it again.");
  }
});

test("a link that holds a program finds the importers, in the page and in a worker that is already running", async ({
  page,
  open,
}) => {
  const link = `#source=${deflateSync(PROGRAM).toString("base64url")}`;
  const { survivors } = windthrowCli("run", link);
  await open(link);
  expect((await page.evaluate(() => windthrow.result())).survivors).toEqual(survivors);
  await open("#model=wootton-1");
  expect((await load(page, link)).survivors).toEqual(survivors);
});

test("a worker draws a map just as the page would, after a change and beside a pin too", async ({ browser, site }) => {
  const drawings = async (isOffscreen) => {
    const page = await browser.newPage();
    if (!isOffscreen) await page.addInitScript(() => delete window.OffscreenCanvas);
    await page.addInitScript(() => {
      const { drawImage } = CanvasRenderingContext2D.prototype;
      CanvasRenderingContext2D.prototype.drawImage = function (image, ...place) {
        window.isFromWorker ||= image instanceof ImageBitmap;
        drawImage.call(this, image, ...place);
      };
    });
    const found = [];
    const look = async () => {
      await settled(page);
      await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
      await settled(page);
      const read = (canvas) => {
        const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
        // A sample, since a whole picture is slow to send.
        return { words: canvas.ariaLabel, pixels: [...data.filter((_, i) => i % 997 === 0)] };
      };
      found.push(await page.locator("[data-figure=map] canvas").evaluate(read));
    };
    await page.goto(`${site}#model=miller&sweep=F:0:1:48,I:0:1:48`);
    await look();
    await page.getByRole("button", { name: /^Pin/ }).click();
    await enter(page, "Y1", "1.1");
    await look();
    expect(await page.evaluate(() => !!window.isFromWorker)).toBe(isOffscreen);
    await page.close();
    return found;
  };
  const [elsewhere, here] = [await drawings(true), await drawings(false)];
  expect(elsewhere[0].pixels).not.toEqual(elsewhere[1].pixels);
  elsewhere.forEach(({ words, pixels }, i) => {
    expect(words).toBe(here[i].words);
    expect(pixels.length).toBe(here[i].pixels.length);
    // The edges of letters may be smoothed differently.
    expect(pixels.filter((value, k) => Math.abs(value - here[i].pixels[k]) > 8).length).toBeLessThan(
      pixels.length / 100,
    );
  });
});
