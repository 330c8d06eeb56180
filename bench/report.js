// The lines of the tables, their targets, and the check that two answers agree.

/** @typedef {(value: number) => string} Unit */
/** @typedef {{text: string, met: (value: number) => boolean}} Target */
/** @typedef {{work: string, ours: string, other?: string, ratio?: string, target?: string, met?: boolean, check?: string}} Line */
/** @typedef {Record<string, () => AsyncIterable<Line>>} Rows */

/** @type {Unit} */
export const number = (value) => value.toLocaleString("en", { maximumSignificantDigits: 3 });
/** @type {Unit} */
export const times = (value) => `${number(value)}×`;
/** @type {Unit} */
export const small = (value) => (value ? value.toExponential(1) : "0");
/** @type {Unit} */
export const megabytes = (bytes) => `${number(bytes / 1e6)} MB`;
/** @type {Unit} */
export const duration = (seconds) =>
  seconds >= 1
    ? `${number(seconds)} s`
    : seconds >= 1e-3
      ? `${number(seconds * 1e3)} ms`
      : `${number(seconds * 1e6)} µs`;

/** @type {(limit: number, unit?: Unit) => Target} */
export const atLeast = (limit, unit = times) => ({ text: `≥ ${unit(limit)}`, met: (value) => value >= limit });
/** @type {(limit: number, unit?: Unit) => Target} */
export const atMost = (limit, unit = times) => ({ text: `≤ ${unit(limit)}`, met: (value) => value <= limit });

/** One measure. @type {(work: string, value: number, unit: Unit, target?: Target) => Line} */
export const alone = (work, value, unit, target) => ({
  work,
  ours: unit(value),
  target: target?.text,
  met: target?.met(value),
});

/** @type {(work: string, pair: number[], ratio: number, target: Target | undefined, unit: Unit) => Line} */
const paired = (work, [ours, other], ratio, target, unit) => ({
  ...alone(work, ratio, times, target),
  ours: unit(ours),
  other: unit(other),
  ratio: times(ratio),
});

/** How many times less ours takes. @type {(work: string, ours: number, peer: number, target?: Target, unit?: Unit) => Line} */
export const gain = (work, ours, peer, target, unit = duration) =>
  paired(work, [ours, peer], peer / ours, target, unit);

/** How many times more ours takes. @type {(work: string, ours: number, base: number, target?: Target, unit?: Unit) => Line} */
export const cost = (work, ours, base, target, unit = duration) =>
  paired(work, [ours, base], ours / base, target, unit);

/** @type {string[]} */
export const disagreements = [];

/** @type {(line: Line, agreed: boolean, check: string) => Line} */
function checked(line, agreed, check) {
  if (!agreed) disagreements.push(`${line.work}: ${check}.`);
  return { ...line, check: agreed ? check : `**disagree**: ${check}` };
}

/**
 * Adds to a line the largest difference between two answers. A missing number is a disagreement.
 * @param {Line} line
 * @param {number[]} ours
 * @param {number[]} theirs
 * @param {number} tolerance
 */
export function agreeing(line, ours, theirs, tolerance) {
  const comparable = ours.length > 0 && ours.length === theirs.length && [...ours, ...theirs].every(Number.isFinite);
  const gap = comparable ? ours.reduce((most, value, i) => Math.max(most, Math.abs(value - theirs[i])), 0) : NaN;
  return checked(line, gap <= tolerance, `differ by ${small(gap)}, limit ${small(tolerance)}`);
}

/**
 * Adds to a line how many cells of two sweeps have the same outcome.
 * @param {Line} line
 * @param {string[]} ours
 * @param {string[]} theirs
 * @param {number} share the least that must
 * @param {string} things what is compared, if not cells
 */
export function mostlySame(line, ours, theirs, share, things = "cells") {
  const same = ours.filter((outcome, i) => outcome === theirs[i]).length;
  const agreed = same > 0 && ours.length === theirs.length && same >= share * theirs.length;
  return checked(line, agreed, `${same} of ${theirs.length} ${things} the same, limit ${100 * share}%`);
}

/** For two results that must be the same to the last digit. @type {(line: Line, one: object, other: object) => Line} */
export function identical(line, one, other) {
  const same = JSON.stringify(one) === JSON.stringify(other);
  return checked(line, same, same ? "identical" : "not identical");
}

/** @param {string[]} cells */
const print = (cells) => console.log(`| ${cells.join(" | ")} |`);

/**
 * Prints the head of a table, and gives a way to print its lines.
 * @param {string} title
 * @param {string[]} columns
 * @returns {(name: string, line: Line) => void}
 */
export function table(title, columns) {
  console.log(`\n### ${title}\n`);
  print(columns);
  print(columns.map(() => "---"));
  return (name, { work, ours, other, ratio, target, met, check }) => {
    /** @type {Record<string, string | undefined>} */
    const cells = {
      Row: `\`${name}\``,
      Work: work,
      Ours: ours,
      Peer: other,
      Base: other,
      Ratio: ratio,
      Target: target,
      Answers: check,
    };
    if (met !== undefined) cells.Result = met ? "met" : "**missed**";
    print(columns.map((column) => cells[column] ?? ""));
  };
}

/**
 * Checks that our timed run and the peer's are both likely runs of the same rules.
 * @param {Line} line
 * @param {{mean: number[], tolerance: number}} spread
 * @param {number[][]} answers
 */
export const alike = (line, { mean, tolerance }, ...answers) =>
  agreeing(
    line,
    answers.flatMap(() => mean),
    answers.flat(),
    tolerance,
  );
