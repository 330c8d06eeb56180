// Reads a class's hand-ins, and sorts out those that are not to be marked.

import { messageOf } from "../../engine.js";
import { MOST_NAME, MOST_WORDS, answersOf, plainName, textOf } from "../../lesson/answers.js";
import { planOf } from "../../lesson/plan.js";
import { recordIn } from "../../lesson/record.js";

/**
 * @typedef {import("../../lesson/record.js").HandIn & {file: string, title: string}} Paper a hand-in, and its file's name
 * @typedef {{file: string, reason: string}} Refusal
 * @typedef {{paper: Paper, notes: string[]}} Entry
 */

/** A hand-in with twenty figures is about a tenth of this. */
const MOST_BYTES = 8 << 20;
/** A written answer this long is unlikely to be another student's by chance. */
const TELLING_LENGTH = 60;

/**
 * @param {File} source
 * @returns {Promise<Paper | Refusal>}
 */
export async function readPaper(source) {
  const file = source.webkitRelativePath || source.name;
  try {
    if (/\.zip$/i.test(file)) throw new Error("It is an archive. Unpack it, and choose its folder.");
    if (source.size > MOST_BYTES) throw new Error("It is too large to be a hand-in.");
    if (!source.size) throw new Error("It is empty.");
    const bytes = new Uint8Array(await source.arrayBuffer());
    const encoding = { 255: "utf-16le", 254: "utf-16be" }[bytes[0]] ?? "utf-8";
    const record = recordIn(new TextDecoder(encoding).decode(bytes));
    const { title, steps } = planOf(`${record.lesson}`);
    return {
      file,
      title,
      lesson: `${record.lesson}`,
      mode: textOf(record.mode, MOST_NAME),
      name: textOf(record.name, MOST_NAME).trim(),
      words: textOf(record.words, MOST_WORDS),
      at: new Date(+record.at).getTime() || 0,
      answers: answersOf(record.answers, steps),
    };
  } catch (thrown) {
    return { file, reason: messageOf(thrown) };
  }
}

/**
 * @template T
 * @param {T[]} items
 * @param {(item: T) => string} keyOf
 * @returns {T[][]} the largest group first
 */
export function groupsOf(items, keyOf) {
  /** @type {Map<string, T[]>} */
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    groups.set(key, [...(groups.get(key) ?? []), item]);
  }
  return [...groups.values()].sort((a, b) => b.length - a.length);
}

/** Adds a note to each entry that an instructor should look at twice. @param {Entry[]} entries */
function addNotes(entries) {
  const isPersonal = (/** @type {Entry} */ { paper }) => paper.mode === "personal";
  const isClassPersonal = 2 * entries.filter(isPersonal).length > entries.length;
  for (const entry of entries) {
    if (!entry.paper.name) entry.notes.push("It has no name.");
    if (isClassPersonal && !isPersonal(entry)) entry.notes.push("It was not done with the student's own scenarios.");
  }
  for (const same of groupsOf(entries, ({ paper }) => plainName(paper.name))) {
    if (same.length < 2 || !same[0].paper.name) continue;
    const latest = Math.max(...same.map(({ paper }) => paper.at));
    for (const { paper, notes } of same)
      notes.push(
        `${same.length} different files have this name. This is ${paper.at === latest ? "the latest" : "an earlier one"}.`,
      );
  }
  const texts = entries.flatMap((entry) =>
    [entry.paper.words, ...Object.values(entry.paper.answers).map((answer) => answer?.text ?? "")]
      .map((text) => ({ entry, text: plainName(text) }))
      .filter(({ text }) => text.length >= TELLING_LENGTH),
  );
  for (const same of groupsOf(texts, ({ text }) => text))
    for (const { entry } of same) {
      const other = same.find((one) => plainName(one.entry.paper.name) !== plainName(entry.paper.name))?.entry.paper;
      const note = `A written answer is the same as that of ${other?.name || other?.file}.`;
      if (other && !entry.notes.includes(note)) entry.notes.push(note);
    }
}

/**
 * The hand-ins of one lesson by name, and why each other one is left out.
 * @param {Paper[]} papers
 * @param {string} lesson
 */
export function sortOut(papers, lesson) {
  const own = papers.filter((paper) => paper.lesson === lesson);
  /** @type {Refusal[]} */
  const refusals = papers
    .filter((paper) => paper.lesson !== lesson)
    .map(({ file, title }) => ({
      file,
      reason:
        title === own[0]?.title ? "It is for another edition of this lesson." : `It is for another lesson: ${title}`,
    }));
  const copies = groupsOf(own, ({ name, mode, words, answers }) => JSON.stringify([name, mode, words, answers]));
  for (const [first, ...others] of copies)
    refusals.push(...others.map(({ file }) => ({ file, reason: `It repeats ${first.file}.` })));
  /** @type {Entry[]} */
  const entries = copies.map(([paper]) => ({ paper, notes: [] }));
  entries.sort(({ paper: a }, { paper: b }) => a.name.localeCompare(b.name, "en", { numeric: true }) || a.at - b.at);
  addNotes(entries);
  return { entries, refusals };
}
