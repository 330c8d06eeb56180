// What a user of the page waits for, with two workers.

import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { setTimeout as delay } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { SITE, timeLink, withSite, withTab } from "./browser.js";
import { windthrow } from "./native.js";
import { countFrames, nudge, watchFirstPicture, watchTasks } from "./probes.js";
import { alone, atLeast, atMost, duration, number } from "./report.js";
import { SHURIN_GRID } from "./sweeps.js";

const MILLER = "model=miller&sweep=F:0:1:256,I:0:1:256";

/** Playwright waits by a large script of its own on the page's thread, so an opening page is left alone this long, in ms. */
const UNDISTURBED = 2000;

/** @param {number} seconds */
const within = (seconds) => atMost(seconds, duration);
const zipped = () => gzipSync(readFileSync(SITE), { level: 9 });

/** @type {(count: number, measure: () => Promise<number>) => Promise<number>} */
async function median(count, measure) {
  const values = [];
  while (values.length < count) values.push(await measure());
  return values.sort((a, b) => a - b)[count >> 1];
}

/** @type {(work: string, link: string, rounds: number, limit: number) => AsyncIterable<import("./report.js").Line>} */
async function* sweep(work, link, rounds, limit) {
  yield alone(work, await withSite((page) => median(rounds, () => timeLink(page, link))), duration, within(limit));
}

/**
 * A square map on a model's own axes. Where it has one, the second is its next parameter, over the whole slider.
 * @param {any} model its declaration
 * @param {number} count
 */
function mapOf({ id, axes, parameters }, count) {
  const own = axes.split(",").map((/** @type {string} */ axis) => axis.split(":"));
  if (own.length < 2) {
    const { key, slider, log } = parameters[parameters.findIndex(({ key }) => key === own[0][0]) + 1];
    own.push([key, ...slider, count, ...(log ? ["log"] : [])]);
  }
  return `model=${id}&sweep=${own.map((/** @type {any[]} */ axis) => axis.with(3, count).join(":")).join()}`;
}

/** @type {(work: string, links: string[]) => AsyncIterable<import("./report.js").Line>} */
async function* slowest(work, links) {
  const timed = await withSite(async (page) => {
    const all = [];
    for (const link of links) all.push({ link, seconds: await timeLink(page, link) });
    return all.sort((a, b) => b.seconds - a.seconds);
  });
  // Every miss is shown, since the slowest would hide the others.
  for (const [i, { link, seconds }] of timed.entries()) {
    if (i && seconds <= 3) break;
    yield alone(
      `${work}, ${i ? "next slowest" : `slowest of ${links.length}`}: \`${link}\``,
      seconds,
      duration,
      within(3),
    );
  }
}

/** @param {string} url */
const firstPicture = (url) =>
  withTab(async (page) => {
    const tools = await page.context().newCDPSession(page);
    const speed = 10e6 / 8;
    await tools.send("Network.enable");
    await tools.send("Network.emulateNetworkConditions", {
      offline: false,
      latency: 40,
      downloadThroughput: speed,
      uploadThroughput: speed,
    });
    await tools.send("Emulation.setCPUThrottlingRate", { rate: 4 });
    await page.addInitScript(watchFirstPicture);
    await page.goto(url);
    await delay(UNDISTURBED);
    return (await page.waitForFunction(() => window.firstPicture, null, { polling: 200 })).jsonValue();
  });

/** The longest task from navigation until the result is drawn. @param {string} link */
const coldTask = (link) =>
  withTab(async (page) => {
    await page.addInitScript(watchTasks);
    await page.goto(`${pathToFileURL(SITE)}#${link}`);
    await delay(UNDISTURBED);
    await page.waitForSelector("html[data-state=done]");
    await page.waitForTimeout(300);
    return page.evaluate(() => window.longestTask);
  });

/** @type {import("./report.js").Rows} */
export const pageMeasures = {
  async *frames() {
    const rate = (/** @type {number} */ frames) => `${frames} frames/s`;
    for (const [model, side, where, keys] of [
      // `until` ends the link's own run early. The live lattice ignores it.
      ["gap-succession", 64, "as a canopy", "&embed=figure&until=10"],
      ["forest", 256, "alone", "&embed=figure&until=10"],
      ["roxburgh-between", 512, "alone", "&embed=figure&until=100"],
      ["roxburgh-within", 512, "alone", "&embed=figure&until=100"],
      ["caswell-tolerance", 512, "alone", "&embed=figure&until=100"],
      ["roxburgh-between", 512, "while the explorer computes its sweep", "&until=1000"],
    ]) {
      const { frames, steps } = await withSite(async (page) => {
        await page.evaluate((link) => (location.hash = link), `model=${model}&side=${side}&view=run${keys}`);
        await page.waitForSelector(".landscape > canvas:first-child:not([width='64'])");
        await page.waitForSelector("html[data-state=done]");
        return page.evaluate(countFrames);
      });
      const work = `\`${model}\`, ${side} × ${side}, ${where} (${number(steps)} steps/s)`;
      yield alone(work, Math.round(frames), rate, atLeast(60, rate));
    }
  },

  async *slider() {
    for (const [model, key] of [
      ["miller", "Y1"],
      ["shurin-keystone", "cp"],
    ]) {
      const seconds = await withSite(async (page) => {
        await timeLink(page, `model=${model}&view=sweep`);
        return median(5, async () => {
          await page.waitForSelector("html[data-state=done]");
          await page.waitForTimeout(100);
          return page.evaluate(nudge, key);
        });
      });
      yield alone(`From the slider \`${key}\` to a coarse map of \`${model}\``, seconds, duration, within(0.1));
    }
  },

  async *load() {
    const body = zipped();
    const headers = { "content-type": "text/html; charset=utf-8", "content-encoding": "gzip" };
    const server = createServer(({ url }, response) =>
      url === "/" ? response.writeHead(200, headers).end(body) : response.writeHead(404).end(),
    );
    await once(server.listen(0, "127.0.0.1"), "listening");
    try {
      for (const link of ["page=home", "model=miller&view=sweep"]) {
        const seconds = await median(3, () => firstPicture(`http://127.0.0.1:${server.address().port}/#${link}`));
        yield alone(
          `First picture of \`${link}\`, cold, 10 Mbit/s, CPU slowed fourfold`,
          seconds,
          duration,
          within(1.5),
        );
      }
    } finally {
      server.close();
    }
  },

  async *tasks() {
    const unit = (/** @type {number} */ seconds) => (seconds ? duration(seconds) : "under 50 ms");
    for (const [name, link, key] of [
      ["the `miller` map", MILLER, "Y1"],
      ["the `shurin-keystone` map", "model=shurin-keystone&view=sweep", "cp"],
    ]) {
      const [opening, sweeping] = await withSite(async (page) => {
        await page.evaluate(watchTasks);
        const longest = async () => {
          await page.waitForSelector("html[data-state=done]");
          await page.waitForTimeout(300);
          return page.evaluate(() => [window.longestTask, (window.longestTask = 0)][0]);
        };
        await timeLink(page, link);
        const first = await longest();
        await page.evaluate(nudge, key);
        return [first, await longest()];
      });
      yield alone(`Longest main-thread task while the explorer opens on ${name}`, opening, unit, within(0.05));
      yield alone(`The same while \`${key}\` moves and the sweep is redone`, sweeping, unit, within(0.05));
      yield alone("The same from a cold start on that link", await coldTask(link), unit, within(0.05));
    }
  },

  "miller-page": () => sweep("`miller` map, 256 × 256", MILLER, 5, 0.3),

  "shurin-page": () => sweep("Shurin's 50,625 cases", SHURIN_GRID, 3, 1),

  fig2b: () =>
    sweep(
      "Roxburgh's Fig. 2b: 120 intervals, 30 replicates, 10,000 years",
      "model=roxburgh-between&sweep=interval:1:120:120&replicates=30&until=10000",
      1,
      90,
    ),

  "equation-maps"() {
    // The episodic model is simulated, and has no equations to solve.
    const models = windthrow("models", "--json").filter(({ id }) => /^(wootton|shurin)-(?!episodic)/.test(id));
    const links = models.map((model) => mapOf(model, 256));
    const cycles = `${links.find((link) => link.includes("wootton-6&"))}&preset=cycles`;
    return slowest("Outcome map of an equation model", [...links, cycles]);
  },

  "chain-maps"() {
    const models = windthrow("models", "--json").filter(({ id }) => id.startsWith("caswell-"));
    return slowest(
      "Map of a chain",
      models.map((model) => `${mapOf(model, 128)}&show=alpha`),
    );
  },

  async *size() {
    const kilobytes = (/** @type {number} */ bytes) => `${number(bytes / 1000)} kB`;
    yield alone("`dist/index.html`, gzipped", zipped().length, kilobytes, atMost(1_000_000, kilobytes));
  },
};
