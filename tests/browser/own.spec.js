// The user's own equations.

import { readFileSync } from "node:fs";
import { enter, expect, keyOf, load, press, settled, sliderOf, test } from "../support/site.js";

const ROSENZWEIG = `dN/dt = r*N*(1 − N/K) − a*N*P/(1 + a*h*N)
dP/dt = e*a*N*P/(1 + a*h*N) - d*P
K = 2 slider 0.1..6
r = 1
a = 1
h = 0.8
e = 0.5
d = 0.25
N(0) = 1
P(0) = 0.5`;

async function type(page, text) {
  await page.getByRole("tab", { name: "Equations" }).click();
  await page.getByLabel("The model. Edit it").fill(text);
}

test("a typed Rosenzweig–MacArthur model cycles past the textbook threshold, in a fresh browser too", async ({
  page,
  browser,
  open,
}) => {
  await open("#model=wootton-3");
  await type(page, ROSENZWEIG);
  await expect(sliderOf(page, "K")).toBeVisible();
  const [a, h, e, d] = [1, 0.8, 0.5, 0.25];
  const threshold = (e + d * h) / (a * h * (e - d * h));
  await enter(page, "K", `${threshold * 1.001}`);
  await expect(page).toHaveURL(/K=2\.9/);
  const fresh = await (await browser.newContext()).newPage();
  await fresh.goto(page.url());
  await settled(fresh);
  await expect(fresh.locator(".verdict")).toContainText(/cycl/);
  await fresh.getByRole("tab", { name: "Equations" }).click();
  await expect(fresh.getByLabel("The model. Edit it")).toHaveValue(ROSENZWEIG);
  const kindAt = async (K) =>
    (await load(fresh, `#model=custom&source=${await keyOf(page, "source")}&view=outcome&K=${K}`)).kind;
  expect([await kindAt(threshold * 0.999), await kindAt(threshold * 1.001)]).toEqual(["equilibrium", "cycle"]);
  await fresh.context().close();
});

test("an error points to its place, while the last good model runs and the text survives a reload", async ({
  page,
  open,
}) => {
  await open("#model=wootton-3");
  const broken = ROSENZWEIG.replace("d*P", "dd*P");
  await type(page, broken);
  await expect(page.locator(".editor .problem").first()).toContainText(/line 2.*dd/i);
  expect(await keyOf(page, "model")).toBe("wootton-3");
  await page.reload();
  await page.getByRole("tab", { name: "Equations" }).click();
  await expect(page.getByLabel("The model. Edit it")).toHaveValue(broken);
  await press(page, "Add dd = 1");
  await expect(sliderOf(page, "dd")).toBeVisible();
});

test("labels stay text", async ({ page, open }) => {
  const label = "<img src=x onerror=alert(1)>";
  await open("#model=wootton-3");
  await type(page, `title: ${label}\ndN/dt = r*N*(1 - N) "${label}"\nr = 1 "${label}"\nN(0) = 0.1`);
  await expect(page.locator("h1")).toHaveText(label);
  await expect(page.locator(".verdict")).toContainText(label);
  await expect(page.locator("img")).toHaveCount(0);
});

test("a warning stands beside the verdict until its cause is gone", async ({ page, open }) => {
  const text = "dN/dt = N*(1 - N - (z + k)^2)\ndz/dt = -k - z\nk = 2";
  await open("#model=wootton-3");
  await type(page, text);
  await expect(page.locator(".verdict .warnings")).toContainText("free z");
  await type(page, `free z\n${text}`);
  await expect(page.locator(".verdict")).toContainText("N persists");
  await expect(page.locator(".verdict .warnings")).toBeHidden();
});

test("a case that takes many seconds does not hold up the next one", async ({ page, open }) => {
  await open("#model=wootton-3");
  const competitors = readFileSync("tests/reference/examples/hard/ricker-many.model", "utf8");
  await type(page, competitors.replace("n = 16", "n = 32"));
  await expect(page).toHaveURL(/model=custom/);
  await page.evaluate(() => {
    const stop = Worker.prototype.terminate;
    Worker.prototype.terminate = function () {
      window.replaced = true;
      stop.call(this);
    };
  });
  await expect(page.locator(".verdict")).toContainText("Working it out");
  await type(page, ROSENZWEIG);
  await expect(page.locator(".verdict")).toContainText("Both species persist");
  // A free worker can give the verdict before the busy one's time to stop has run out.
  await expect.poll(() => page.evaluate(() => window.replaced)).toBe(true);
});

test("a slow outcome shows its progress as it goes, and can be stopped and continued", async ({ page, open }) => {
  await open("#model=wootton-3");
  await type(page, readFileSync("tests/reference/examples/hard/ricker-many.model", "utf8").replace("n = 16", "n = 32"));
  const progress = page.locator(".verdict .progress");
  const share = () => progress.locator("progress").evaluate((bar) => bar.value);
  await expect.poll(share, { intervals: [50] }).toBeGreaterThan(0);
  const early = await share();
  await expect.poll(share, { intervals: [50] }).toBeGreaterThan(early);
  await progress.getByRole("button", { name: "Stop" }).click();
  await expect(progress).toHaveAttribute("data-state", "stopped");
  await progress.getByRole("button", { name: "Go on" }).click();
  await expect(page.locator(".verdict")).toContainText(/\d+ species persist/, { timeout: 120_000 });
});
