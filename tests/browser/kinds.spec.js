// Steps, many species and patches, typed in the page.

import { editorOf, enter, expect, keyOf, openTab, settled, sliderOf, test } from "../support/site.js";

const MANY = "index i = 1..n\ndN[i]/dt = N[i]*(r[i] - N[i] - m)\nm = 0.1\nr[i] = 1\nn = 2 whole";
const RULES = `states: empty, A, B
empty, B -> A at a*near(A)
empty -> B at 4*near(B)
A, B -> empty at m
m = 0.85 slider -1..1
a = 1
side = 32
replicates: 3
axes: m:0.3:0.9:4`;

async function type(page, text) {
  await openTab(page, "Equations");
  await editorOf(page).fill(text);
  await expect.poll(() => keyOf(page, "model")).toBe("custom");
  await settled(page);
}

test("Miller's model is edited as text, keeps its sliders' values, and gets its mechanism", async ({ page, open }) => {
  await open("#model=miller&F=0.45&sweep=F:0:1:5");
  await openTab(page, "Equations");
  await type(page, (await editorOf(page).inputValue()).replace("D = 1 - I*hit", "D = 1 - hit*I"));
  expect(await keyOf(page, "F")).toBe("0.45");
  await expect(page.locator(".verdict")).toContainText("Both species persist");
  await openTab(page, "Why");
  await expect(page.locator(".reading")).toContainText("Without fluctuation it would fail", { timeout: 60_000 });
  await expect(page.locator(".reading")).toContainText("As competition, the partition holds C1 at");
});

test("more species bring sliders of their own, and fewer take them away", async ({ page, open }) => {
  await open("#model=wootton-1");
  await type(page, MANY);
  await enter(page, "n", "4");
  await expect(sliderOf(page, "r4")).toBeVisible();
  await expect(page.locator(".verdict")).toContainText("All 4 species persist");
  await enter(page, "n", "3");
  await expect(page.locator(".control[data-key=r4]")).toHaveCount(0);
  await enter(page, "n", "99");
  await expect(page.locator(".control[data-key=n] .problem")).toContainText("limit of 64");
});

test("typed rules run on a lattice beside the well-mixed answer, and stop at a negative rate", async ({
  page,
  open,
}) => {
  await open("#model=wootton-1");
  await type(page, RULES);
  await expect(page.locator(".verdict")).toContainText("(well mixed), A would also persist");
  await expect(page.locator(".live .legend li")).toHaveText(["empty", "A", "B", "Just cleared"]);
  await expect(page.locator(".summary")).toContainText("well mixed", { timeout: 60_000 });
  await enter(page, "m", "-0.5");
  await page.locator(".live").scrollIntoViewIfNeeded();
  await expect(page.locator(".live > .problem")).toContainText(/Line 4.*negative/, { timeout: 30_000 });
});

test("the one model with no text says so", async ({ page, open }) => {
  await open("#model=roxburgh-within&view=run&until=10");
  await openTab(page, "Equations");
  await expect(page.getByRole("tabpanel")).toContainText("no text to edit");
});
