// The model editor: where it opens, its lines, and undo.

import { editorOf, enter, expect, keyOf, openTab, press, settled, sliderOf, test } from "../support/site.js";

test.use({ reducedMotion: "reduce" });

async function edit(page, open, link = "#model=wootton-3") {
  await open(link);
  await openTab(page, "Equations");
  return editorOf(page).inputValue();
}

/** The number and the text of the first line in sight. */
const topLine = (page) =>
  page.locator(".listing").evaluate((listing) => {
    const rows = [...listing.querySelectorAll(".lines > div")];
    const first = rows.findIndex((row) => row.getBoundingClientRect().bottom > listing.getBoundingClientRect().top + 8);
    return [first + 1, rows[first].textContent];
  });

test("it opens on the equations, with the settings above them", async ({ page, open }) => {
  const text = await edit(page, open);
  const line = text.split("\n").findIndex((own) => own.includes("/dt")) + 1;
  expect(line).toBeGreaterThan(4);
  expect(await topLine(page)).toEqual([line, text.split("\n")[line - 1]]);
  await editorOf(page).press("ControlOrMeta+Home");
  await expect.poll(() => topLine(page)).toEqual([1, expect.stringMatching(/^title/)]);
});

for (const width of [1280, 390]) {
  test(`at ${width} px long lines wrap, and an error's mark lies on its place`, async ({ page, open }) => {
    await page.setViewportSize({ width, height: 800 });
    await edit(page, open);
    const long = `dN/dt = ${"r*N*(1 - N)/40 + ".repeat(12)}${"r*".repeat(50)}N - mystery*N`;
    const text = `# 🌲\t${"a wide comment, ".repeat(12)}\n\nr = 1\n${long}\n`;
    await editorOf(page).fill(text);
    const mark = page.locator(".lines mark");
    await expect(mark).toHaveText("mystery");
    await expect(page.locator(".lines > div").nth(3)).toHaveClass("faulty");
    expect(
      await editorOf(page).evaluate((area) => [
        area.scrollWidth - area.clientWidth,
        area.scrollHeight - area.clientHeight,
      ]),
    ).toEqual([0, 0]);
    // The field itself says which letters lie over the mark.
    await mark.evaluate((element) => element.scrollIntoView({ block: "center" }));
    const { x, y, height } = await mark.boundingBox();
    await page.mouse.click(x + 1, y + height / 2);
    expect(await editorOf(page).evaluate((area) => area.selectionStart)).toBe(text.indexOf("mystery"));
    await press(page, "Go there");
    await page.keyboard.type("r");
    await expect(mark).toHaveCount(0);
    await expect(editorOf(page)).toHaveValue(text.replace("mystery", "r"));
  });
}

test("undo takes back typing and buttons' edits one at a time, across tabs, and redo restores them", async ({
  page,
  open,
}) => {
  const original = await edit(page, open);
  const area = editorOf(page);
  await page.getByRole("button", { name: /saturating/ }).click();
  const saturated = await area.inputValue();
  await area.press("ControlOrMeta+End");
  await page.keyboard.insertText("# my note");
  await openTab(page, "Paper");
  await openTab(page, "Equations");
  await expect(area).toHaveValue(`${saturated}# my note`);
  await page.keyboard.press("ControlOrMeta+z");
  await expect(area).toHaveValue(saturated);
  await area.press("ControlOrMeta+z");
  await expect(area).toHaveValue(original);
  await expect(sliderOf(page, "h")).toHaveCount(0);
  await expect(page.getByRole("button", { name: "Undo" })).toBeDisabled();
  await press(page, "Redo");
  await area.press("ControlOrMeta+Shift+z");
  await expect(area).toHaveValue(`${saturated}# my note`);
});

test("each template runs, and undo brings back the model with its sliders", async ({ page, open }) => {
  const original = await edit(page, open, "#model=wootton-3&m=0.123&embed=full");
  const link = await page.evaluate(() => windthrow.link());
  const [template, templates] = await page.evaluate(() => ["template", "templates"].map(wasm_bindgen.shelf));
  for (const { name, text } of templates.length > 1 ? templates : [{ name: "Start from a template", text: template }]) {
    await press(page, name);
    await expect(editorOf(page)).toHaveValue(text);
    await settled(page);
    expect([await keyOf(page, "model"), await keyOf(page, "embed")]).toEqual(["custom", "full"]);
    await press(page, "Undo");
    await expect(editorOf(page)).toHaveValue(original);
    expect(await page.evaluate(() => windthrow.link())).toBe(link);
  }
});

test("a model edited in an embed survives its host's reload and Back, until it is given up", async ({
  page,
  site,
  server,
}) => {
  // This host is of the same site as the frame, so that the browser allows storage.
  await page.goto(
    server(() => ({
      body: `<iframe title="Model" src="${site}#model=wootton-3&embed=full" width="1200" height="850"></iframe>`,
    })),
  );
  const frame = page.frameLocator("iframe");
  const expectKept = async (name, value) => {
    await expect(sliderOf(frame, name)).toHaveValue(value);
    await expect(frame.getByText("as you last edited it")).toBeVisible();
  };
  await openTab(frame, "Equations");
  await editorOf(frame).fill("dN/dt = mine*N*(1 - N)\nmine = 1");
  await enter(frame, "mine", "2");
  await page.reload();
  await expectKept("mine", "2");
  await page.goto(`${site}#page=notices`);
  await page.goBack();
  await expectKept("mine", "2");
  await enter(frame, "mine", "1.5");
  await page.reload();
  await expectKept("mine", "1.5");
  await press(frame, "Start again from the original");
  await page.reload();
  await expect(sliderOf(frame, "m")).toBeVisible();
  await expect(sliderOf(frame, "mine")).toHaveCount(0);
});

test("where a frame is denied storage, the editor says so, and Back still has the model", async ({
  page,
  site,
  host,
}) => {
  await host(
    `<iframe title="Model" src="${site}#model=wootton-3&embed=full" width="1200" height="850" sandbox="allow-scripts"></iframe>`,
  );
  const frame = page.frameLocator("iframe");
  await openTab(frame, "Equations");
  await expect(frame.getByText("reloading the course page loses your edits")).toBeVisible();
  await editorOf(frame).fill("dN/dt = mine*N*(1 - N)\nmine = 1");
  await expect.poll(() => page.frames()[1].url()).toContain("mine=1");
  await page.goto(`${site}#page=notices`);
  await page.goBack();
  await expect(sliderOf(frame, "mine")).toHaveValue("1");
});
