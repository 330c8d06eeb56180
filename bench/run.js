// Runs the named rows of the benchmark, or all of them, and prints Markdown. See docs/performance.md.

import os from "node:os";
import { closeBrowser, launch } from "./browser.js";
import { comparisons } from "./comparisons.js";
import { doubt } from "./doubt.js";
import { fastPaths } from "./fast-paths.js";
import { pageMeasures } from "./page.js";
import { disagreements, table } from "./report.js";
import { scaling } from "./scaling.js";
import { typed } from "./typed.js";
import { waits } from "./waits.js";

const TABLES = [
  {
    title: "Against peers",
    columns: ["Ours", "Peer", "Ratio", "Target", "Result", "Answers"],
    rows: { ...comparisons, ...typed, ...waits },
  },
  {
    title: "Against our plain methods",
    columns: ["Ours", "Base", "Ratio", "Target", "Result", "Answers"],
    rows: { ...doubt, ...fastPaths },
  },
  { title: "In the page", columns: ["Ours", "Target", "Result"], rows: pageMeasures },
  { title: "Scaling", columns: ["Ours", "Base", "Ratio", "Target", "Result"], rows: scaling },
];

const names = TABLES.flatMap(({ rows }) => Object.keys(rows));
const wanted = process.argv.length > 2 ? process.argv.slice(2) : names;
const unknown = wanted.find((name) => !names.includes(name));
if (unknown !== undefined) {
  console.error(`There is no row “${unknown}”. The rows are ${names.join(", ")}.`);
  process.exit(2);
}

try {
  const machine = `${os.cpus()[0]?.model.trim()}, ${os.availableParallelism()} cores`;
  const memory = `${(os.totalmem() / 2 ** 30).toFixed(0)} GiB`;
  console.log(`Hardware: ${machine}, ${memory}, ${os.type()} ${os.machine()}. Chromium ${(await launch()).version()}.`);
  for (const { title, columns, rows } of TABLES) {
    const chosen = Object.entries(rows).filter(([name]) => wanted.includes(name));
    if (!chosen.length) continue;
    const print = table(title, ["Row", "Work", ...columns]);
    for (const [name, measure] of chosen) {
      try {
        for await (const line of measure()) print(name, line);
      } catch (error) {
        // One broken row should not cost the minutes that the others took.
        console.error(`The row ${name} failed:`, error);
        process.exitCode = 1;
      }
    }
  }
} finally {
  await closeBrowser();
}
for (const disagreement of disagreements) {
  console.error(`The answers disagree. ${disagreement}`);
  process.exitCode = 1;
}
