// The programs that the browser tests drive.

import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

const onPath = (...names) =>
  names.flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name))).find(existsSync);

export const CHROMIUM = process.env.CHROMIUM ?? onPath("chromium", "chromium-browser", "google-chrome");
export const FIREFOX = process.env.FIREFOX ?? onPath("firefox-esr", "firefox");

/** The JSON that the command line prints. */
export const windthrowCli = (...words) =>
  JSON.parse(execFileSync(process.env.WINDTHROW ?? "target/debug/windthrow", words, { maxBuffer: 2 ** 28 }));
