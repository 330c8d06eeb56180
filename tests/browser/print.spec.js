// On paper.

import { expect, test } from "../support/site.js";

test.use({ colorScheme: "dark", reducedMotion: "reduce" });

test("a dark page prints light figures, its values and its link, and is dark again after", async ({ page, open }) => {
  await open("#model=miller&F=0.25&sweep=F:0:1:16,I:0:1:16");
  const pictures = () => page.locator(".results canvas").evaluateAll((all) => all.map((canvas) => canvas.toDataURL()));
  await expect(page.getByRole("img", { name: /Not drawn yet/ })).toHaveCount(0);
  const dark = await pictures();
  // This listener is the last, so it sees what the printer will.
  await page.evaluate(() =>
    addEventListener("beforeprint", () => {
      window.printed = [...document.querySelectorAll(".results canvas")].map((canvas) => canvas.toDataURL());
    }),
  );
  await page.pdf();
  const same = (some, others) => some.map((picture, i) => picture === others[i]);
  await expect.poll(async () => same(await pictures(), dark)).not.toContain(false);
  const printed = await page.evaluate(() => window.printed);
  expect(same(printed, dark)).toEqual([false, false, false]);
  await page.emulateMedia({ colorScheme: "light" });
  await expect.poll(async () => same(await pictures(), printed)).not.toContain(false);

  await page.emulateMedia({ media: "print", colorScheme: "dark" });
  await expect(page.locator("html")).toHaveCSS("background-color", "rgb(255, 255, 255)");
  await expect(page.locator("button:not(.term):visible, nav:visible, [type=range]:visible")).toHaveCount(0);
  await expect(page.locator(".controls [data-key=F] [type=text]")).toBeVisible();
  await expect(page.getByText(/#version=1&model=miller.*F=0\.25/)).toBeVisible();
});
