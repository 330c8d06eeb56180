// Every student: axe-core on each screen, the keyboard, touch and reduced motion.

import axe from "axe-core";
import { enter, expect, fieldOf, keyOf, press, settled, sliderOf, test } from "../support/site.js";
import { windthrowCli } from "../support/tools.js";

test.use({ reducedMotion: "reduce" });

async function audit(page, name) {
  if (!(await page.evaluate(() => "axe" in window))) await page.evaluate(axe.source);
  // The page behind an open dialog is inert.
  const { violations } = await page.evaluate(() =>
    window.axe.run(document.querySelector("dialog[open]") ?? document, {
      iframes: false,
      resultTypes: ["violations"],
      rules: { "target-size": { enabled: true } },
    }),
  );
  expect
    .soft(
      violations.map(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 150)} ${nodes[0].failureSummary}`),
      name,
    )
    .toEqual([]);
  expect
    .soft(await page.evaluate(() => document.documentElement.scrollWidth - innerWidth), `${name} scrolls sideways`)
    .toBeLessThanOrEqual(0);
  expect.soft(await page.getByRole("alert").filter({ hasText: /./ }).allInnerTexts(), name).toEqual([]);
}

/** Alternates between a light desktop and a dark phone. */
async function dress(page, i) {
  await page.emulateMedia({ colorScheme: i % 2 ? "dark" : "light" });
  await page.setViewportSize(i % 2 ? { width: 360, height: 740 } : { width: 1280, height: 900 });
}

const listed = windthrowCli("models", "--json");
listed.forEach(({ id }, i) =>
  test(`${id} has no violation`, async ({ page, open }) => {
    await dress(page, i);
    await open(`#model=${id}&view=run`);
    const tabs = await page.getByRole("tab").all();
    await tabs[(i >> 1) % tabs.length].click();
    await settled(page);
    await audit(page, id);
  }),
);

["hypothesis", "trade-off", "frequency-intensity", "two-mechanisms", "food-webs", "succession", "dispute"].forEach(
  (id, i) =>
    test(`the lesson ${id} marks a prediction, and has no violation`, async ({ page, open }) => {
      await dress(page, i);
      await open(`#lesson=${id}`);
      await page.getByRole("radio").first().check();
      await press(page, "Run it");
      await expect(page.locator("[data-correct]")).toBeVisible({ timeout: 120_000 });
      await audit(page, id);
      await page.getByRole("link", { name: "Next step" }).click();
      await expect(page).toHaveURL(new RegExp(`${id}:2`));
    }),
);

for (const i of [0, 1]) {
  test(`dialogs and pages have no violation, ${i ? "dark and narrow" : "light and wide"}`, async ({
    page,
    site,
    open,
  }) => {
    await dress(page, i);
    await open("#model=wootton-3");
    for (const name of ["Share", "Embed", "Export", "Cite"]) {
      await press(page, name);
      await audit(page, name);
      await page.keyboard.press("Escape");
      await expect(page.getByRole("button", { name, exact: true })).toBeFocused();
    }
    for (const link of [
      "#page=home",
      "#page=gallery:miller",
      "#page=ledger:miller",
      "#model=miller&embed=sliders",
      "#page=notices",
      "#lesson=dispute",
      "#lesson=dispute:5",
      "#lesson=dispute:end",
      "#lesson=lab&lesson-mode=personal",
      "#lesson=lab:3",
      "#lesson=lab:4",
      "#lesson=lab:6",
      "#model=gap-succession&view=survey&sweep=disturbance:1:4:3&replicates=2&until=50",
      "#page=class",
      "#page=write",
      "#page=data",
    ]) {
      await page.goto(site + link);
      await audit(page, link);
    }
    await press(page, "Try a simulated example");
    await expect(page.locator(".verdict")).toBeVisible();
    await audit(page, "a fit");
  });
}

test("the crosshair, the transect and the brush work by keyboard", async ({ page, open }) => {
  await open("#model=miller&F=0.5&I=0.5&sweep=F:0:1:32,I:0:1:32");
  await page.getByRole("slider", { name: "Crosshair" }).press("ArrowRight");
  await page.keyboard.press("ArrowDown");
  expect([await keyOf(page, "F"), await keyOf(page, "I")]).toEqual(["0.51", "0.49"]);
  await page.getByRole("button", { name: "Draw a transect" }).press("Enter");
  await page.getByRole("slider", { name: "End of transect A" }).press("ArrowUp");
  expect(await keyOf(page, "transect")).toBe("0.05:0.49:0.95:0.5");
  await expect(page.getByRole("img", { name: /along the transect/ })).toHaveAttribute(
    "aria-label",
    /peaked|U-shaped|creasing|flat|mixed/,
  );
  await open("#model=roxburgh-between&view=run");
  await page.getByRole("application", { name: /Paint/ }).press("ArrowLeft");
  await page.keyboard.press("Enter");
  await expect.poll(() => keyOf(page, "events")).toMatch(/:0\.45:0\.5:/);
});

test("reduced motion starts paused, and the verdict and sliders speak", async ({ page, open }) => {
  await open("#model=roxburgh-between&view=run");
  await expect(page.locator(".verdict [role=status]").first()).toHaveText(/\w+ .*\./);
  await expect(page.locator(".clock")).toHaveText("Year 0");
  await expect(sliderOf(page, "interval")).toHaveAccessibleDescription(/\w+ \w+ \w+/);
  await press(page, "Play");
  await expect(page.locator(".clock")).toHaveText(/Year [1-9]/);
});

test("number fields read what people type, and ask when it is ambiguous", async ({ page, open }) => {
  await open("#model=miller");
  for (const [typed, read] of [
    ["0,25", "0.25"],
    ["1e-3", "0.001"],
    ["  0.75 ", "0.75"],
    ["2e−2", "0.02"],
  ]) {
    await enter(page, "F", typed);
    await expect(fieldOf(page, "F")).toHaveValue(read);
  }
  await enter(page, "F", "1,000");
  await expect(page.getByRole("alert").filter({ hasText: "1000" })).toContainText("?");
  expect(await keyOf(page, "F")).toBe("0.02");
});
