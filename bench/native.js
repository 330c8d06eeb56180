// Runs the native programs: ours and the Python peers.

import { spawnSync } from "node:child_process";
import { join } from "node:path";

const RELEASE = process.env.RELEASE ?? "target/release";
const WINDTHROW = join(RELEASE, "windthrow");

/** @type {(program: string, words: string[]) => {stdout: string, stderr: string}} */
function execute(program, words) {
  const { error, status, stdout, stderr } = spawnSync(program, words, { encoding: "utf8", maxBuffer: 2 ** 29 });
  if (error || status !== 0) throw new Error(`${program} ${words.join(" ")}: ${error?.message ?? stderr}`);
  return { stdout, stderr };
}

/** The JSON that a command prints. @param {string[]} words */
export const windthrow = (...words) => JSON.parse(execute(WINDTHROW, words).stdout);

/**
 * The best time of the computation alone, on one thread.
 * @param {string} link
 * @param {string} [without] A fast path to switch off.
 */
export function timeNative(link, without) {
  const { stdout } = execute(join(RELEASE, "examples", "time"), without ? [link, without] : [link]);
  return { seconds: parseFloat(stdout), result: JSON.parse(stdout.slice(stdout.indexOf("\n"))) };
}

/**
 * The best time of a whole `windthrow run`, with its peak resident memory.
 * @param {string} link
 * @param {number} threads
 */
export function timeCommand(link, threads = 1) {
  const once = () => {
    const start = performance.now();
    const { stdout, stderr } = execute("/usr/bin/time", [
      "-f",
      "%M",
      WINDTHROW,
      "run",
      link,
      "--threads",
      `${threads}`,
    ]);
    const seconds = (performance.now() - start) / 1000;
    return { seconds, bytes: 1024 * Number(stderr.trim().split("\n").at(-1)), result: JSON.parse(stdout) };
  };
  const first = once();
  // Only a short run is at the mercy of one hiccup.
  return (first.seconds > 1 ? [first] : [first, once(), once()]).sort((a, b) => a.seconds - b.seconds)[0];
}

/** @type {(...words: (string | number)[]) => {seconds: number, answer: number[]}} */
export const timePeer = (...words) =>
  JSON.parse(execute(process.env.PYTHON ?? "python3", ["bench/peers.py", ...words.map(String)]).stdout);
