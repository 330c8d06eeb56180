// A link gives the same numbers wherever and however it runs.

import puppeteer from "puppeteer-core";
import { expect, keyOf, load, press, test } from "../support/site.js";
import { FIREFOX, WEBKIT, windthrowCli } from "../support/tools.js";
import { withWebKit } from "../support/webkit.js";

const SWEEP = "#model=roxburgh-between&sweep=interval:2:30:8&until=400&replicates=3&seed=7";
const LINKS = [
  SWEEP,
  "#model=roxburgh-between&sweep=interval:2:40:12,extent:0:0.6:10&side=16&until=150&replicates=auto",
  "#model=roxburgh-between&view=run&until=500&seed=11",
  "#model=roxburgh-within&view=run&until=500&seed=11",
  "#model=roxburgh-ryl&view=run&until=300&seed=3",
  "#model=miller&sweep=F:0:1:24,I:0:1:24",
  "#model=caswell-tolerance&side=32&view=run&until=50&seed=5",
  "#model=caswell-network&view=outcome",
  "#model=lottery&view=run&seed=4",
  // Its partition counts more pairs of years than 32 bits hold.
  "#model=lottery&view=mechanisms",
  "#model=forest&view=run&until=40&seed=2",
  "#model=lottery&sweep=sigma:0.2:1.5:7,advantage:0:0.5:6",
];

test("differential equations agree with the command line, to the solver's tolerance", async ({ page, open }) => {
  await open("#page=data");
  for (const link of ["#model=wootton-8&view=run", "#model=wootton-episodic&view=run&seed=2"]) {
    const { final } = await load(page, link);
    for (const [name, value] of Object.entries(windthrowCli("run", link).final))
      expect(final[name]).toBeCloseTo(value, 8);
  }
  // A lattice has the same bits, though the well-mixed course beside it is from the solver.
  const lattice = "#model=shurin-keystone&side=24&view=run&until=200&seed=2";
  expect((await load(page, lattice)).series).toEqual(windthrowCli("run", lattice).series);
  const map = "#model=shurin-keystone&sweep=c1:0.02:0.09:9,cp:0.02:0.09:9";
  expect((await load(page, map)).cells).toEqual(windthrowCli("run", map).cells);
});

for (const workers of [1, 4]) {
  test(`Chromium with ${workers} workers agrees with the command line, bit for bit`, async ({ page, open }) => {
    await page.addInitScript((value) => Object.defineProperty(navigator, "hardwareConcurrency", { value }), workers);
    await open("#page=data");
    for (const link of LINKS) expect(await load(page, link), link).toEqual(windthrowCli("run", link));
  });
}

test("Firefox agrees with the command line, bit for bit", async ({ site }) => {
  const browser = await puppeteer.launch({ browser: "firefox", executablePath: FIREFOX, timeout: 120_000 });
  try {
    const page = await browser.newPage();
    await page.goto(`${site}#page=data`);
    for (const link of LINKS) {
      const text = await page.evaluate(async (link) => JSON.stringify(await windthrow.load(link)), link);
      expect(text, link).toBe(JSON.stringify(windthrowCli("run", link)));
    }
  } finally {
    await browser.close();
  }
});

test("WebKit agrees with the command line, bit for bit, and draws and edits", async ({ site }) => {
  test.skip(process.platform !== "linux" && !WEBKIT, "Only Linux has WebKitGTK.");
  await withWebKit(async (page) => {
    await page.goto(`${site}#page=data`);
    for (const link of LINKS) {
      const text = await page.evaluate(async (link) => JSON.stringify(await windthrow.load(link)), link);
      expect(text, link).toBe(JSON.stringify(windthrowCli("run", link)));
    }
    await page.evaluate(async () => {
      await windthrow.load("#model=wootton-3");
      [...document.querySelectorAll("[role=tab]")].find((tab) => tab.textContent === "Equations").click();
      const area = document.querySelector(".listing textarea");
      area.value = `dN/dt = ${"N*(1 - N) + ".repeat(60)}mystery\n${"# a comment that is long enough to wrap, and then to wrap once more at any width of the editor\n".repeat(30)}`;
      area.dispatchEvent(new InputEvent("input"));
    });
    const seen = () => {
      const area = document.querySelector(".listing textarea");
      return {
        drawn: !document.querySelector(".results canvas[aria-label*='Not drawn']"),
        mark: document.querySelector(".lines mark")?.textContent,
        unwrapped: area.scrollHeight - area.clientHeight,
      };
    };
    await expect.poll(() => page.evaluate(seen)).toEqual({ drawn: true, mark: "mystery", unwrapped: 0 });
  });
});

test("the lattice that is drawn, painting included, is the run that its link gives undrawn", async ({ page, open }) => {
  await page.emulateMedia({ reducedMotion: "reduce" });
  await open("#model=roxburgh-between&view=run&until=12&seed=4");
  for (let year = 1; year <= 12; year++) {
    await press(page, "Step");
    await expect(page.locator(".clock")).toHaveText(`Year ${year}`);
    if (year !== 5) continue;
    await page.locator(".surface").click();
    await expect.poll(() => keyOf(page, "events")).toMatch(/^\d+:/);
  }
  await page.getByRole("button", { name: "Numbers: Cover through time" }).click();
  const drawn = (await page.locator(".live tbody tr").allInnerTexts()).map((row) => row.split("\t").map(Number));
  const { series } = windthrowCli("run", await page.evaluate(() => windthrow.link()));
  expect(drawn).toHaveLength(13);
  // The table rounds to less than one cell's share of the lattice.
  for (const [year, ...covers] of drawn)
    Object.values(series)
      .slice(0, 2)
      .forEach((undrawn, s) => expect(covers[s]).toBeCloseTo(undrawn[year], 4));
});

for (const [how, death] of [
  [
    "throws",
    (worker) =>
      worker.evaluate(
        () =>
          void (
            (self.postMessage = () => {}),
            setTimeout(() => {
              throw new Error("staged death");
            })
          ),
      ),
  ],
  ["goes silent", (worker) => worker.evaluate(() => void ((self.postMessage = () => {}), self.close()))],
]) {
  test(`a worker that ${how} has its chunk redone`, async ({ page, open }) => {
    const link = "#model=roxburgh-between&sweep=interval:8:20:8&until=60000&replicates=6&seed=7&embed=figure";
    await open("#model=miller&embed=figure&view=sweep");
    const result = load(page, link);
    await page.waitForSelector("html[data-state=busy]");
    const workers = page.workers();
    expect(workers.length).toBeGreaterThan(0);
    await Promise.all(workers.map((worker) => death(worker).catch(() => {})));
    expect(await result).toEqual(windthrowCli("run", link));
    expect(page.workers().some((worker) => !workers.includes(worker))).toBe(true);
  });
}

test("the page works where workers cannot start", async ({ page, open }) => {
  await page.addInitScript(() => (window.Worker = undefined));
  await open("#model=roxburgh-between&view=run");
  await expect(page.locator(".clock")).toHaveText(/Year [1-9]/);
  expect(await load(page, SWEEP)).toEqual(windthrowCli("run", SWEEP));
});

test("after hundreds of changes in mid-sweep, the result is the last link's and memory is flat", async ({
  page,
  open,
}) => {
  await page.addInitScript(() => {
    const watch = (instance) => (window.engineMemory = (instance.instance ?? instance).exports.memory) && instance;
    const { instantiate } = WebAssembly;
    WebAssembly.instantiate = (...given) => instantiate(...given).then(watch);
  });
  await open("#model=miller&view=sweep");
  const churn = (count) =>
    page.evaluate(async (count) => {
      const models = ["miller", "roxburgh-between", "wootton-3", "caswell-tolerance", "shurin-keystone"];
      for (let i = 0; i < count; i++) {
        if (i % 4 === 0) windthrow.load(`#model=${models[(i / 4) % 5]}&view=sweep&seed=${i}`).catch(() => {});
        const slider = document.querySelector(".controls input[type=range]");
        slider.stepUp(1 + (i % 3));
        slider.dispatchEvent(new Event("input"));
        const shown = windthrow.result();
        if (shown && shown.link !== windthrow.link()) throw new Error(`${shown.link} is stale`);
        await new Promise((resolve) => setTimeout(resolve, 15));
      }
      return window.engineMemory.buffer.byteLength;
    }, count);
  const devtools = await page.context().newCDPSession(page);
  const heap = async () =>
    (await devtools.send("HeapProfiler.collectGarbage")) && (await devtools.send("Runtime.getHeapUsage")).usedSize;
  const before = [await churn(100), await heap()];
  const after = [await churn(300), await heap()];
  after.forEach((bytes, i) => expect(bytes).toBeLessThan(1.5 * before[i] + 4e6));
  expect(await load(page, LINKS[4])).toEqual(windthrowCli("run", LINKS[4]));
});
