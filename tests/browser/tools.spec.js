// The tests find a browser where each system keeps it.

import { expect, test } from "@playwright/test";
import { placesOf } from "../support/tools.js";

test("browsers are looked for in the folders of macOS and Windows, after the PATH", () => {
  const mac = { platform: "darwin", env: { PATH: "/opt/bin" } };
  expect(placesOf("CHROMIUM", mac)[0]).toBe("/opt/bin/chromium");
  expect(placesOf("CHROMIUM", mac)).toContain("/Applications/Google Chrome.app/Contents/MacOS/Google Chrome");
  expect(placesOf("FIREFOX", mac)).toContain("/Applications/Firefox.app/Contents/MacOS/firefox");
  const windows = { platform: "win32", env: { PATH: "C:\\a;C:\\b", ProgramFiles: "C:\\Program Files" } };
  expect(placesOf("FIREFOX", windows)).toContain("C:\\b\\firefox.exe");
  expect(placesOf("CHROMIUM", windows)).toContain("C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe");
});
