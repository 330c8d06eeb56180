// A student's answers. They come back from storage and from files, so nothing in them is taken on trust.

/** The letters that a written answer and a name may have. */
export const MOST_WORDS = 1500;
export const MOST_NAME = 80;
/** After this many failed checks an answer is offered, so that nobody is stuck for good. */
export const TRIES_ALONE = 3;

/** @type {(value: unknown, most: number) => string} */
export const textOf = (value, most) => (typeof value === "string" ? value.slice(0, most) : "");

/**
 * The values that a step lets its student set. None can add a key of its own to a link.
 * @param {any} given
 * @param {Step} step
 * @returns {Changes | undefined}
 */
function settings(given, { settable }) {
  if (!given || typeof given !== "object") return undefined;
  const isPlain = (/** @type {unknown} */ value) =>
    ["string", "number"].includes(typeof value) && !/[&#=%;?\s]/.test(`${value}`);
  return Object.fromEntries(settable.filter((key) => isPlain(given[key])).map((key) => [key, `${given[key]}`]));
}

/**
 * @param {any} given
 * @param {Step} step
 * @returns {Answer}
 */
function answerOf(given, step) {
  const answer = {
    choice: Number.isInteger(given.choice) && step.choices[given.choice] ? given.choice : undefined,
    number: Number.isFinite(given.number) ? given.number : undefined,
    text: textOf(given.text, MOST_WORDS) || undefined,
    values: settings(given.values, step),
    sliders: settings(given.sliders, step),
    tries: Number.isInteger(given.tries) && given.tries > 0 ? given.tries : undefined,
    isMet: given.isMet === true || undefined,
    wasShown: given.wasShown === true || undefined,
  };
  return Object.fromEntries(Object.entries(answer).filter(([, value]) => value !== undefined));
}

/**
 * Those that fit a lesson. A course site may have kept them from another edition of it.
 * @param {any} given
 * @param {Step[]} steps
 * @returns {Answers}
 */
export const answersOf = (given, steps) =>
  Object.fromEntries(
    steps
      .filter(({ place }) => Object.hasOwn(given ?? {}, place) && given[place])
      .map((step) => [step.place, answerOf(given[step.place], step)]),
  );

/**
 * @param {Step} step
 * @param {Answer} answer
 */
export function isDone({ kind }, { choice, number, text, isMet, tries = 0 } = {}) {
  if (kind === "choice") return choice !== undefined;
  if (kind === "number") return number !== undefined && (!!isMet || tries >= TRIES_ALONE);
  return kind === "open" ? !!text?.trim() : !!isMet;
}

/**
 * Whether each step that asks something is done, and then the explanation.
 * @param {Step[]} steps
 * @param {Pick<SavedWork, "answers" | "words">} work
 */
export const tasksDone = (steps, { answers, words }) => [
  ...steps.filter(({ kind }) => kind !== "reading").map((step) => isDone(step, answers[step.place])),
  !!words.trim(),
];

/** Names that differ only in case, spaces or the coding of accents are one student's. @param {string} name */
export const plainName = (name) => name.normalize().toLowerCase().trim().replace(/\s+/g, " ");
