// Frames on a course page of another origin.

import { enter, expect, fieldOf, keyOf, load, press, settled, sliderOf, test } from "../support/site.js";
import { windthrowCli } from "../support/tools.js";

const MAP = "#model=miller&sweep=F:0:1:16,I:0:1:16";
const frameOf = (url, rest = "") =>
  `<iframe title="Model" src="${url}" width="900" height="700" sandbox="allow-scripts" ${rest}></iframe>`;

test("the Embed dialog's plain frame shows the chosen sliders, and keeps locks", async ({ page, open, host }) => {
  await open(`${MAP}&F=0.3`);
  await press(page, "Embed");
  await page.locator("summary", { hasText: "Parameters to lock" }).click();
  await page.getByRole("group", { name: "Parameters to lock" }).getByRole("checkbox").first().check();
  const code = await page.getByLabel("Paste this into your course page").inputValue();
  expect(code).toMatch(/^<iframe [^<]*title="windthrow[^<]*><\/iframe>$/);
  const [frame] = await host(code);
  await expect(frame.locator(".control")).toHaveCount(2);
  await expect(sliderOf(frame, "F")).toBeDisabled();
  await frame.locator(".overlay.pickable").click({ position: { x: 20, y: 20 } });
  expect(await keyOf(frame, "F")).toBe("0.3");
  expect(+(await keyOf(frame, "I"))).toBeGreaterThan(0.8);
});

test("a sandboxed frame sweeps in workers, and offers text to copy", async ({ site, host }) => {
  const [frame] = await host(frameOf(`${site}${MAP}&embed=full`));
  await settled(frame);
  expect(await frame.evaluate(() => windthrow.result().cells)).toEqual(windthrowCli("run", MAP).cells);
  await press(frame, "Share");
  await expect(frame.getByRole("dialog").getByRole("textbox")).toHaveValue(/model=miller/);
  await frame.getByRole("dialog").press("Escape");
  await press(frame, "Export");
  await press(frame, "CSV");
  await expect(frame.getByRole("dialog", { name: /Save/ }).getByRole("textbox")).toHaveValue(/^"F","I",/);
});

test("a frame never takes focus, scrolls its host, traps the keyboard or adds to its history", async ({
  page,
  site,
  host,
}) => {
  const [frame] = await host(
    `<input id="before" autofocus><div style="height:500px"></div>${frameOf(`${site}#model=miller&embed=sliders`)}<input id="after">`,
  );
  const entries = await page.evaluate(() => history.length);
  await settled(frame);
  await load(frame, "#model=roxburgh-between&embed=sliders&view=run");
  await expect(page.locator("#before")).toBeFocused();
  expect(await page.evaluate(() => scrollY)).toBe(0);
  await enter(frame, "interval", "9");
  await expect.poll(() => frame.url()).toContain("interval=9");
  await page.locator("#before").focus();
  for (let i = 0; i < 40 && (await page.evaluate(() => document.activeElement.id)) !== "after"; i++)
    await page.keyboard.press("Tab");
  await expect(page.locator("#after")).toBeFocused();
  await load(frame, "#lesson=hypothesis");
  await frame.getByRole("link", { name: /^Step 2/ }).click();
  await expect.poll(() => frame.url()).toContain("hypothesis:2");
  expect(await page.evaluate(() => history.length)).toBe(entries);
});

test("frames are independent, and one that is off screen or hidden does no work", async ({ page, site, host }) => {
  await page.addInitScript(() => {
    window.work = 0;
    const { postMessage } = Worker.prototype;
    Worker.prototype.postMessage = function (...given) {
      // The portions of the module, which every frame unpacks, are text.
      if (typeof given[0] === "object") window.work++;
      postMessage.apply(this, given);
    };
  });
  const url = `${site}#model=roxburgh-between&embed=sliders&view=run`;
  const [seen, hidden, below] = await host(
    `${frameOf(url)}${frameOf(url, "hidden")}<div style="height:4000px"></div>${frameOf(url)}`,
  );
  const work = (frame) => frame.evaluate(() => window.work);
  await expect(seen.locator(".clock")).toHaveText(/Year \d\d/);
  await enter(seen, "interval", "3");
  expect([await work(hidden), await work(below)]).toEqual([0, 0]);
  await page.evaluate(() => scrollTo(0, 1e5));
  await expect(below.locator(".clock")).toHaveText(/Year \d\d/);
  await expect(fieldOf(below, "interval")).not.toHaveValue("3");
  const [asleep, awake] = [await work(seen), await work(below)];
  await expect.poll(() => work(below)).toBeGreaterThan(awake + 10);
  expect(await work(seen)).toBe(asleep);
});

test("postMessage answers the parent, and no one else", async ({ page, site, host }) => {
  const [frame, sibling] = await host(frameOf(`${site}${MAP}`) + '<iframe title="Other" srcdoc="other"></iframe>');
  await settled(frame);
  await page.evaluate(() =>
    addEventListener("message", ({ data }) => data.windthrow === "height" || (window.heard ??= []).push(data)),
  );
  await sibling.evaluate(() =>
    parent.frames[0].postMessage({ windthrow: "load", link: "#model=wootton-3", id: 0 }, "*"),
  );
  const post = (link, id) => page.evaluate((data) => frames[0].postMessage(data, "*"), { windthrow: "load", link, id });
  const heard = () => page.evaluate(() => window.heard ?? []);
  await post(`${MAP}&F=0.2`, 1);
  await expect.poll(heard).toEqual([{ windthrow: "result", id: 1, result: windthrowCli("run", `${MAP}&F=0.2`) }]);
  await post("#model=nothing", 2);
  await expect
    .poll(async () => (await heard())[1])
    .toEqual({ windthrow: "error", id: 2, message: expect.stringContaining("nothing") });
});

test("a policy that forbids workers changes nothing, and one that forbids wasm is explained", async ({
  page,
  site,
  host,
}) => {
  const under = (policy) => frameOf(`${site}?policy=${encodeURIComponent(policy)}${MAP}`);
  const [workerless] = await host(under("worker-src 'none'"));
  await settled(workerless);
  expect(await workerless.evaluate(() => windthrow.result())).toEqual(windthrowCli("run", MAP));
  expect(page.workers()).toEqual([]);
  const documented =
    "default-src 'none'; script-src 'unsafe-inline' 'wasm-unsafe-eval'; style-src 'unsafe-inline'; worker-src blob:; img-src data: blob:";
  const [strict] = await host(under(documented));
  await settled(strict);
  expect(await strict.evaluate(() => windthrow.result())).toEqual(windthrowCli("run", MAP));
  const [wasmless] = await host(under("script-src 'unsafe-inline' blob:"));
  await expect(wasmless.getByRole("alert")).toHaveText(/needs WebAssembly/);
});

const contentHeight = (frame) =>
  frame.evaluate(() => Math.ceil(document.documentElement.getBoundingClientRect().height));

for (const [link, mode] of [
  [MAP, "sliders"],
  ["#model=roxburgh-between&view=run&until=50", "sliders"],
  ["#model=wootton-1&view=phase&figure=isoclines", "figure"],
]) {
  test(`the embed of ${link} is as tall as its content needs, and fits a phone`, async ({ page, open, host }) => {
    await open(link);
    await press(page, "Embed");
    await page.getByLabel("How much shows").selectOption(mode);
    await expect(page.getByText(/A height of/)).toBeVisible();
    const code = await page.getByLabel("Paste this into your course page").inputValue();
    const height = +code.match(/height="(\d+)"/)[1];
    const needed = [];
    for (const width of [360, 390, 600, 800, 1280]) {
      await page.setViewportSize({ width, height: 900 });
      const [frame] = await host(code);
      await settled(frame);
      await expect(frame.getByRole("img", { name: /Not drawn yet/ })).toHaveCount(0);
      needed.push(await contentHeight(frame));
    }
    expect(height).toBeGreaterThanOrEqual(Math.max(...needed));
    expect(height).toBeLessThan(Math.max(...needed) + 120);
    // The screen of a common phone is 390 by 844.
    expect(needed[1]).toBeLessThan(844);
  });
}

test("a host that listens can keep its frame as tall as the content", async ({ page, site, host }) => {
  const listener = `<script>addEventListener("message", ({ data }) => {
    if (data.windthrow === "height" && data.subject === "lti.frameResize") document.querySelector("iframe").height = data.height;
  })</script>`;
  const [frame] = await host(listener + frameOf(`${site}${MAP}&embed=sliders`));
  const slack = async () => (await frame.evaluate(() => innerHeight)) - (await contentHeight(frame));
  await settled(frame);
  await expect.poll(slack).toBe(0);
  const closed = await contentHeight(frame);
  await frame.getByRole("button", { name: "Numbers: Where they coexist" }).click();
  await expect.poll(() => frame.evaluate(() => innerHeight)).toBeGreaterThan(closed + 100);
  await frame.getByRole("button", { name: "Numbers: Where they coexist" }).click();
  await expect(page.locator("iframe")).toHaveAttribute("height", `${closed}`);
});

test("in a tall frame, a dialog opens where the reader is", async ({ page, site, host }) => {
  await page.setViewportSize({ width: 420, height: 600 });
  const [frame] = await host(
    `<iframe title="Model" src="${site}${MAP}&embed=full" width="390" height="4000" sandbox="allow-scripts"></iframe>`,
  );
  await settled(frame);
  for (const name of ["Share", "Export: Where they coexist"]) {
    const opener = frame.getByRole("button", { name, exact: true });
    await opener.evaluate((element) => element.scrollIntoView({ block: "center" }));
    const scrolled = await page.evaluate(() => scrollY);
    await opener.click();
    await expect(frame.getByRole("dialog")).toBeInViewport({ ratio: 0.99 });
    expect(await page.evaluate(() => scrollY)).toBe(scrolled);
    await press(frame, "Close");
  }
});
