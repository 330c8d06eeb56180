// Drives the built page in Chromium.

import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "@playwright/test";
import { build } from "esbuild";
import { CHROMIUM } from "../tests/support/tools.js";

/** @typedef {import("@playwright/test").Page} Page */

export const SITE = "dist/index.html";
/** A page that computes and animates nothing. */
const IDLE = "page=data";

/** @type {import("@playwright/test").Browser | undefined} */
let browser;

export async function launch() {
  return (browser ??= await chromium.launch({
    executablePath: CHROMIUM,
    args: ["--disable-background-networking"],
  }));
}

export const closeBrowser = () => browser?.close();

/**
 * Uses a blank tab with an empty cache, and closes it so that it cannot slow the next measure.
 * @template R
 * @param {(page: Page) => Promise<R>} use
 */
export async function withTab(use) {
  const page = await (await launch()).newPage({ viewport: { width: 1440, height: 1000 } });
  try {
    return await use(page);
  } finally {
    await page.close();
  }
}

/**
 * Uses the site, started and idle.
 * @template R
 * @param {(page: Page) => Promise<R>} use
 * @param {number} workers
 */
export const withSite = (use, workers = 2) =>
  withTab(async (page) => {
    await page.addInitScript((value) => Object.defineProperty(navigator, "hardwareConcurrency", { value }), workers);
    await page.goto(`${pathToFileURL(SITE)}#${IDLE}`);
    await page.waitForSelector("html[data-state=done]");
    return use(page);
  });

/** @type {(page: Page, link: string) => Promise<number>} */
const follow = (page, link) =>
  page.evaluate(async (link) => {
    const [root, start] = [document.documentElement, performance.now()];
    if (location.hash === `#${link}`) return 0;
    location.hash = link;
    await new Promise((resolve) => addEventListener("hashchange", resolve, { once: true }));
    while (root.dataset.state === "busy") await new Promise(requestAnimationFrame);
    if (root.dataset.state === "error") throw new Error(`${link}: ${document.querySelector(".problem")?.textContent}`);
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    while (document.querySelector(".plot.drawing")) await new Promise(requestAnimationFrame);
    return (performance.now() - start) / 1000;
  }, link);

/**
 * Seconds from following a link until its result is drawn. `windthrow.load` would add the writing of JSON.
 * @param {Page} page
 * @param {string} link
 */
export async function timeLink(page, link) {
  await follow(page, IDLE);
  return follow(page, link);
}

/**
 * The best time of a function in the page, and its answer. An answer that is a function is called after timing.
 * @param {Page} page
 * @param {import("@playwright/test").JSHandle<() => unknown>} work
 * @returns {Promise<{seconds: number, answer: any}>}
 */
const timeInPage = (page, work) =>
  page.evaluate((work) => {
    let [seconds, answer] = [Infinity, /** @type {unknown} */ (undefined)];
    for (const begun = performance.now(); performance.now() - begun < 1500;) {
      // The browser's clock is coarse, so short work is timed in batches.
      const start = performance.now();
      let count = 0;
      for (; performance.now() - start < 50; count++) answer = work();
      seconds = Math.min(seconds, (performance.now() - start) / 1000 / count);
    }
    return { seconds, answer: typeof answer === "function" ? answer() : answer };
  }, work);

/** Our engine on one thread of Chromium, from the link's text to the result. @param {string} link */
export const timeWasm = (link) =>
  withSite(async (page) => {
    const work = await page.evaluateHandle((link) => {
      /** @type {wasm_bindgen.Job | undefined} */
      let last;
      return () => {
        last?.free();
        const [job, worker] = [(last = new wasm_bindgen.Job(link)), new wasm_bindgen.TaskWorker(link)];
        for (let task, piece; (task = job.next(512)); job.accept(task, piece)) {
          worker.begin(task);
          do piece = worker.work(12);
          while (!piece);
        }
        worker.free();
        // No peer writes JSON while it is timed, so ours is put off too.
        return () => JSON.parse(job.json());
      };
    }, link);
    const { seconds, answer } = await timeInPage(page, work);
    return { seconds, result: answer };
  });

/**
 * Times an export of browser-peers.js in Chromium.
 * @param {"cacatoo" | "dopri"} name
 * @param {(string | number)[]} settings
 */
export async function timeBrowserPeer(name, ...settings) {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL("browser-peers.js", import.meta.url))],
    bundle: true,
    write: false,
    globalName: "peers",
    external: ["fs"],
    logLevel: "error",
  });
  return withTab(async (page) => {
    await page.addScriptTag({ content: outputFiles[0].text });
    const work = await page.evaluateHandle(
      ({ name, settings }) =>
        () =>
          window.peers[name](...settings),
      { name, settings },
    );
    return timeInPage(page, work);
  });
}
