// Drives WebKitGTK, the engine of Safari, through its WebDriver server.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { expect } from "@playwright/test";
import { WEBKIT } from "./tools.js";

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Calls `use` with a page that has `goto` and `evaluate`, and then closes the browser. */
export async function withWebKit(use) {
  // Xvfb picks a free display, and writes its number to the given descriptor.
  const screen = spawn(WEBKIT.screen, ["-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1280x900x24"], {
    stdio: ["ignore", "pipe", "ignore"],
  });
  const display = `${await once(screen.stdout, "data")}`.trim();
  const port = await freePort();
  const env = { ...process.env, DISPLAY: `:${display}`, WEBKIT_DISABLE_COMPOSITING_MODE: "1" };
  const driver = spawn(WEBKIT.driver, [`--port=${port}`], { env, stdio: "ignore", detached: true });
  const send = async (path, body) => {
    const response = await fetch(
      `http://127.0.0.1:${port}/${path}`,
      body && { method: "POST", body: JSON.stringify(body) },
    );
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebKit: ${value.error}: ${value.message}`);
    return value;
  };
  try {
    await expect(() => send("status")).toPass({ timeout: 30_000 });
    const alwaysMatch = {
      "webkitgtk:browserOptions": { binary: WEBKIT.browser, args: ["--automation"] },
      timeouts: { script: 120_000 },
    };
    const { sessionId } = await send("session", { capabilities: { alwaysMatch } });
    await use({
      goto: (url) => send(`session/${sessionId}/url`, { url }),
      evaluate: (run, ...args) =>
        send(`session/${sessionId}/execute/sync`, { script: `return (${run})(...arguments)`, args }),
    });
  } finally {
    // The driver leads a group of its own, which holds the browser too.
    process.kill(-driver.pid);
    screen.kill();
  }
}
