import { defineConfig } from "@playwright/test";
import { CHROMIUM } from "./tests/support/tools.js";

export default defineConfig({
  testDir: "tests/browser",
  fullyParallel: true,
  workers: 2,
  timeout: 180_000,
  expect: { timeout: 30_000 },
  reporter: "line",
  use: {
    actionTimeout: 30_000,
    viewport: { width: 1280, height: 900 },
    launchOptions: { executablePath: CHROMIUM, args: ["--disable-background-networking"] },
  },
});
