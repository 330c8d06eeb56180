// Reads a lesson's text, ours or an instructor's. docs/teaching.md gives the format.

import { changed, library, messageOf } from "../engine.js";

/**
 * @typedef {object} Test a choice, a check or a goal
 * @property {string} label
 * @property {string} source `label | statement`
 * @property {number} link the position, among its step's links, of the one that it is computed on
 * @property {number} line
 *
 * @typedef {object} Step a question, or the challenge
 * @property {string} title
 * @property {string} name what a link calls it, if not its number
 * @property {string} pictures what its species are drawn as, with spaces between
 * @property {number} line
 * @property {string[]} links
 * @property {string[]} text
 * @property {string} question
 * @property {Test[]} choices the goals, in a challenge
 * @property {Test[]} checks
 * @property {string[]} explanation
 * @property {string} hint
 * @property {Changes} changes what Run changes, or in a challenge the solution
 *
 * @typedef {Record<"objective" | "misconception" | "expect", string[]>} Notes the teacher's
 *
 * @typedef {object} Plan
 * @property {Notes} notes
 * @property {string} title
 * @property {string} reflect
 * @property {string[]} reading
 * @property {string[] | undefined} next a label, and a link within windthrow
 * @property {[string, string][]} terms
 * @property {Step[]} steps
 * @property {Step | undefined} challenge
 * @property {string} text as it travels in a link
 *
 * @typedef {Plan & {id: string, isLecture?: boolean}} OpenLesson
 * @typedef {{key: string, value: string, line: number}} Entry
 * @typedef {{title: string, line: number, entries: Entry[]}} Section
 */

const NOTE_KEYS = ["objective", "misconception", "expect"];
const HEAD_KEYS = ["title", "aim", "minutes", "listed", "reflect", "term", "reading", "next", ...NOTE_KEYS];
const STEP_KEYS = ["link", "text", "ask", "choice", "explain", "check", "change", "name", "pictures"];
const CHALLENGE_KEYS = ["link", "text", "challenge", "goal", "solution", "hint", "explain", "check", "pictures"];
const REPEATABLE = ["term", "reading", "link", "text", "choice", "goal", "explain", "check", ...NOTE_KEYS];
const MOST = { letters: 65536, steps: 20, link: 6, choice: 8, goal: 8 };
/** Besides parameters, Run may change how the result is shown. */
const SHOWING_KEYS = ["show", "figure", "pin-at"];
const REFLECT = "In your own words: what did you find, and why does it happen?";

/** @type {(line: number, message: string) => Fault} */
export const faultAt = (line, message) => ({ message, place: { line, column: 1 } });

const quoted = (/** @type {string} */ text) => `“${text.length > 40 ? `${text.slice(0, 40)}…` : text}”`;

/**
 * Gives a refusal from the engine the line that caused it.
 * @template R
 * @param {number} line
 * @param {() => R} action
 */
export function onLine(line, action) {
  try {
    return action();
  } catch (thrown) {
    throw faultAt(line, messageOf(thrown));
  }
}

/** @param {string} text */
function sectionsOf(text) {
  /** @type {Section[]} */
  const sections = [{ title: "", line: 1, entries: [] }];
  text.split(/\r\n?|\n/).forEach((typed, i) => {
    const [content, line] = [typed.trim(), i + 1];
    if (content.startsWith("##")) {
      const title = content.replace(/^#+\s*/, "");
      if (!title) throw faultAt(line, "Give this step a title, after the ##.");
      sections.push({ title, line, entries: [] });
    } else if (content && !content.startsWith("#")) {
      const [, key, value] = content.match(/^([a-z]+)\s*:\s*([^]*)$/i) ?? [];
      if (!key) throw faultAt(line, "Begin this line with a key, such as “text:”. A paragraph stays on one line.");
      sections[sections.length - 1].entries.push({ key: key.toLowerCase(), value, line });
    }
  });
  return sections;
}

/**
 * Refuses a section with a key that is out of place, repeated or missing.
 * @param {Section} section
 * @param {string} name what to call it
 * @param {string[]} known
 * @param {string[]} needed
 */
function checkKeys({ entries, line: start }, name, known, needed) {
  /** @type {Record<string, number>} */
  const counts = {};
  for (const { key, value, line } of entries) {
    if (!known.includes(key)) throw faultAt(line, `${quoted(key)} is not a key of ${name}. Use ${known.join(", ")}.`);
    if (!value) throw faultAt(line, `Write something after “${key}:”, or remove the line.`);
    const most = REPEATABLE.includes(key) ? Reflect.get(MOST, key) : 1;
    counts[key] = (counts[key] ?? 0) + 1;
    if (counts[key] > most) throw faultAt(line, `There is room for only ${most} “${key}:” in ${name}.`);
  }
  const missing = needed.find((key) => !counts[key]);
  if (missing) throw faultAt(start, `A line “${missing}:” is missing from ${name}.`);
}

/** @type {(section: Section, key: string) => Entry[]} */
const all = ({ entries }, key) => entries.filter((entry) => entry.key === key);
/** @type {(section: Section, key: string) => string[]} */
const values = (section, key) => all(section, key).map(({ value }) => value);

/**
 * The two sides of `left | right`.
 * @param {Entry} entry
 * @param {string} example
 * @returns {[string, string]}
 */
function halves({ key, value, line }, example) {
  const bar = value.lastIndexOf("|");
  const [left, right] = [value.slice(0, Math.max(0, bar)).trim(), value.slice(bar + 1).trim()];
  if (!left || !right) throw faultAt(line, `This needs two parts with a bar between, as in “${key}: ${example}”.`);
  return [left, right];
}

/**
 * @param {Section} section
 * @param {string} key
 * @returns {Test[]}
 */
function testsOf(section, key) {
  return all(section, key).map((entry) => {
    const [label, typed] = halves(entry, "Both | survivors is N1+N2");
    const link = all(section, "link").filter(({ line }) => line < entry.line).length - 1;
    if (link < 0) throw faultAt(entry.line, "This is computed on the link above it, and there is none yet.");
    // A keyboard has no ≤, ≥ or ±, and the engine wants a space on each side of a sign.
    const signs = typed.replace("<=", "≤").replace(">=", "≥").replace("+-", "±");
    const statement = signs.replace(/\s*([<>≤≥±]|=+)\s*/g, (_, sign) => ` ${sign[0]} `);
    return { label, source: `test | ${statement}`, link, line: entry.line };
  });
}

/**
 * The parameters that a student may move.
 * @param {Scenario} scenario
 */
export function slidersOf({ keys, axes, parameters }) {
  const [mode, ...named] = keys.embed?.split(":") ?? [];
  const offered = named.length ? named : axes.map(({ name }) => name);
  return mode === "figure" ? [] : offered.filter((key) => parameters.includes(key));
}

/**
 * Keeps only a link's keys: the address before them may be the author's own.
 * @param {Entry} entry
 */
function tidyLink(entry) {
  entry.value = wasm_bindgen.without(entry.value, "lesson").slice(1);
  if (!wasm_bindgen.describe(entry.value).fitsPage) throw new Error("This sweep is too large for the page.");
}

/**
 * @param {Entry | undefined} entry keys, as in a link
 * @param {string} link the one that they change
 * @returns {Changes}
 */
function changesOf(entry, link) {
  if (!entry) return {};
  const pairs = entry.value.split(/\s*&\s*/).map((pair) => pair.split(/\s*=\s*/));
  if (pairs.some((pair) => pair.length !== 2)) throw faultAt(entry.line, `Write it as in “${entry.key}: m=0.4&r2=2”.`);
  const { parameters, keys } = wasm_bindgen.describe(link);
  const allowed = entry.key === "solution" ? slidersOf(wasm_bindgen.describe(link)) : [...parameters, ...SHOWING_KEYS];
  const free = allowed.filter((/** @type {string} */ key) => !keys.lock?.split(",").includes(key));
  const [barred] = pairs.find(([key]) => !free.includes(key)) ?? [];
  if (barred !== undefined)
    throw faultAt(entry.line, `${quoted(barred)} cannot be changed here. These can: ${free.join(", ") || "none"}.`);
  onLine(entry.line, () => changed(link, Object.fromEntries(pairs)));
  return Object.fromEntries(pairs);
}

/**
 * @param {Entry | undefined} entry
 * @param {string} link
 */
function picturesOf(entry, link) {
  if (!entry) return "";
  const [names, { organisms, habitats }] = [entry.value.toLowerCase().split(/[\s,]+/), library()];
  const ofSpecies = names.slice(+habitats.includes(names[0]));
  const unknown = ofSpecies.find((name) => !organisms.includes(name));
  if (unknown !== undefined)
    throw faultAt(entry.line, `There is no picture ${quoted(unknown)}. Use ${organisms.join(", ")}.`);
  const { length } = wasm_bindgen.describe(link).species;
  if (ofSpecies.length !== length) throw faultAt(entry.line, `Give one picture for each of the ${length} species.`);
  return names.join(" ");
}

/** @param {Section[]} sections */
function checkNames(sections) {
  const entries = sections.flatMap((section) => all(section, "name"));
  const isTaken = (/** @type {Entry} */ own) => entries.find(({ value }) => value === own.value) !== own;
  const wrong = entries.find((entry) => !/^[a-z]+$/.test(entry.value) || entry.value === "end" || isTaken(entry));
  if (wrong) throw faultAt(wrong.line, "A step's name is one word in small letters, which no other step has.");
}

const isChallenge = (/** @type {Section} */ section) => all(section, "challenge").length > 0;

/**
 * @param {Section} section
 * @returns {Step}
 */
function stepOf(section) {
  const [ask, choice, change] = isChallenge(section) ? ["challenge", "goal", "solution"] : ["ask", "choice", "change"];
  if (isChallenge(section)) checkKeys(section, "the challenge", CHALLENGE_KEYS, ["link", "goal", "solution"]);
  else checkKeys(section, "this step", STEP_KEYS, ["link", "ask", "choice"]);
  for (const entry of all(section, "link")) onLine(entry.line, () => tidyLink(entry));
  const [links, choices] = [values(section, "link"), testsOf(section, choice)];
  if (choice === "choice" && choices.length < 2)
    throw faultAt(choices[0].line, "A question needs two choices or more.");
  const astray = choice === "goal" && choices.find(({ link }) => link > 0);
  if (astray) throw faultAt(astray.line, "A goal is about the student's scenario, so put it under the first link.");
  return {
    title: section.title,
    name: values(section, "name")[0] ?? "",
    pictures: picturesOf(all(section, "pictures")[0], links[0]),
    line: section.line,
    links,
    text: values(section, "text"),
    question: values(section, ask)[0],
    choices,
    checks: testsOf(section, "check"),
    explanation: values(section, "explain"),
    hint: values(section, "hint")[0] ?? "",
    changes: changesOf(all(section, change)[0], links[0]),
  };
}

/**
 * @param {Section[]} sections
 * @param {[string, string][]} terms the lesson's own
 */
function checkTerms(sections, terms) {
  const known = [...terms, ...library().glossary].map(([term]) => term);
  for (const { value, line } of sections.flatMap(({ entries }) => entries)) {
    const used = [...value.matchAll(/\[\[([^[\]]*)\]\]/g)].map(([, inner]) => inner.split("|").at(-1) ?? "");
    const unknown = used.find((term) => !known.includes(term));
    if (unknown !== undefined)
      throw faultAt(
        line,
        `${quoted(unknown)} is not in the glossary. Define it at the top, with “term: word | meaning”.`,
      );
  }
}

/** @param {Entry} entry */
function nextOf(entry) {
  const [label, link] = halves(entry, "Test your own data | #page=data");
  if (!link.startsWith("#")) throw faultAt(entry.line, "This link must stay within windthrow, and so begin with #.");
  return [label, link];
}

/** @param {Section} section */
const written = ({ title, entries }) =>
  [title && `## ${title}`, ...entries.map(({ key, value }) => `${key}: ${value}`)].filter(Boolean).join("\n");

/**
 * Throws a `Fault` that names the line, unless the text is a whole lesson.
 * @param {string} text
 * @returns {Plan}
 */
export function readLesson(text) {
  if (text.length > MOST.letters) throw faultAt(1, "The lesson is over the limit of 64 kB.");
  const sections = sectionsOf(text);
  const [head, ...rest] = sections;
  checkKeys(head, "the top of the lesson", HEAD_KEYS, ["title"]);
  if (rest.length > MOST.steps) throw faultAt(rest[MOST.steps].line, `A lesson has a limit of ${MOST.steps} steps.`);
  const early = rest.slice(0, -1).find(isChallenge);
  if (early) throw faultAt(early.line, "A lesson has one challenge, and it comes last.");
  if (!rest.length) throw faultAt(1, "The lesson has no steps yet. Each begins with a line such as “## Storms”.");
  const terms = all(head, "term").map((entry) => halves(entry, "gap | An opening in the canopy."));
  checkTerms(sections, terms);
  checkNames(rest);
  const steps = rest.map(stepOf);
  const challenge = rest.some(isChallenge) ? steps.pop() : undefined;
  return {
    title: values(head, "title")[0],
    reflect: values(head, "reflect")[0] ?? REFLECT,
    reading: values(head, "reading"),
    notes: /** @type {Notes} */ (Object.fromEntries(NOTE_KEYS.map((key) => [key, values(head, key)]))),
    next: all(head, "next").map(nextOf)[0],
    terms,
    steps,
    challenge,
    text: `${sections.map(written).join("\n\n")}\n`,
  };
}

/** @type {OpenLesson | undefined} */
let last;

/** @param {string} id one of ours, or one that holds its own text */
export function lessonOf(id) {
  if (last?.id !== id) last = { id, ...readLesson(wasm_bindgen.lessonText(id)) };
  return last;
}

/** The questions, and then the challenge. @param {Plan} lesson */
export const partsOf = ({ steps, challenge }) => (challenge ? [...steps, challenge] : steps);

/** What a link calls each of those. A step that has a name takes no number. @param {Plan} lesson */
export function placesOf(lesson) {
  let number = 0;
  return partsOf(lesson).map(({ name }) => name || `${++number}`);
}
