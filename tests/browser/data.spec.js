// The user's own data.

import { expect, test } from "../support/site.js";

test("a pasted table is fitted, with the rows left out, and nothing leaves the browser", async ({ page, open }) => {
  await open("#page=data");
  const requests = [];
  page.on("request", (request) => request.url().startsWith("blob:") || requests.push(request.url()));
  const rows = Array.from(
    { length: 21 },
    (_, x) => `${x};${(110 - (x - 10) ** 2 + (x % 3) / 2).toString().replace(".", ",")}`,
  );
  await page.getByLabel(/paste cells/).fill(["fire;richness", ...rows, "21;NA"].join("\n"));
  await expect(page.locator(".verdict")).toContainText(/peak/i);
  await expect(page.locator(".warning")).toContainText("line 23");
  await page.getByLabel(/paste cells/).fill("fire,richness\n1,2\n2,3");
  await expect(page.getByRole("alert").first()).toContainText(/few|at least/);
  expect(requests).toEqual([]);
});
