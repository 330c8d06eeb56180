// The programs that the browser tests drive. `cargo xtask` asks this file too, before any package is installed.

import { execFileSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { homedir } from "node:os";
import { posix, win32 } from "node:path";

/** Each browser's commands, and its places within the folders of applications on macOS and Windows. */
const BROWSERS = {
  CHROMIUM: {
    commands: ["chromium", "chromium-browser", "google-chrome"],
    darwin: ["Chromium", "Google Chrome", "Microsoft Edge"].map((name) => `${name}.app/Contents/MacOS/${name}`),
    win32: [
      "Chromium/Application/chrome.exe",
      "Google/Chrome/Application/chrome.exe",
      "Microsoft/Edge/Application/msedge.exe",
    ],
  },
  FIREFOX: {
    commands: ["firefox-esr", "firefox"],
    darwin: ["Firefox.app/Contents/MacOS/firefox"],
    win32: ["Mozilla Firefox/firefox.exe"],
  },
};

function onPath(commands, { platform, env } = process) {
  const [{ join, delimiter }, ending] = platform === "win32" ? [win32, ".exe"] : [posix, ""];
  return commands.flatMap((name) => (env.PATH ?? "").split(delimiter).map((folder) => join(folder, name + ending)));
}

/** Where a browser may be, likeliest first. */
export function placesOf(name, system = process) {
  const { platform, env } = system;
  const { join } = platform === "win32" ? win32 : posix;
  const folders = {
    darwin: ["/Applications", join(homedir(), "Applications")],
    win32: [env.ProgramFiles, env["ProgramFiles(x86)"], env.LOCALAPPDATA].filter(Boolean),
  };
  const installed = BROWSERS[name][platform]?.flatMap((path) => folders[platform].map((folder) => join(folder, path)));
  return [...onPath(BROWSERS[name].commands, system), ...(installed ?? [])];
}

export const CHROMIUM = process.env.CHROMIUM ?? placesOf("CHROMIUM").find(existsSync);
export const FIREFOX = process.env.FIREFOX ?? placesOf("FIREFOX").find(existsSync);

/** WebKitGTK's driver, its browser, and a screen for it. Undefined unless all three are there. */
function webkit() {
  const within = (folder) => (existsSync(folder) ? readdirSync(folder).map((name) => `${folder}/${name}`) : []);
  const libraries = ["/usr/libexec", "/usr/lib", ...within("/usr/lib").filter((path) => path.includes("-linux-"))];
  const browser = ["webkit2gtk-4.1", "webkit2gtk-4.0", "webkitgtk-6.0"]
    .flatMap((name) => libraries.map((folder) => `${folder}/${name}/MiniBrowser`))
    .find(existsSync);
  const [driver, screen] = ["WebKitWebDriver", "Xvfb"].map((name) => onPath([name]).find(existsSync));
  return driver && browser && screen && { driver, browser, screen };
}

export const WEBKIT = webkit();

export const PYTHON = process.env.PYTHON ?? "python3";

/** The JSON that the command line prints. */
export const windthrowCli = (...words) =>
  JSON.parse(execFileSync(process.env.WINDTHROW ?? "target/debug/windthrow", words, { maxBuffer: 2 ** 28 }));
