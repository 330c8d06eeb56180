// What a student has done in a lesson. It is saved at every change.

import { preferences } from "../surroundings.js";
import { MOST_NAME, MOST_WORDS, answersOf, tasksDone, textOf } from "./answers.js";
import { storeOf } from "./keeping.js";

const VERSION = 2;

/** The work of this visit, which a frame with no storage has nowhere else. @type {Map<string, Work>} */
const open = new Map();

/** @param {string | null} text */
function parsed(text) {
  try {
    return JSON.parse(text ?? "") ?? {};
  } catch {
    return {};
  }
}

/**
 * Version 1 had a list of predictions, and the fields of the one challenge beside it.
 * @param {any} kept
 * @param {Step[]} steps
 */
function firstVersionAnswers(kept, steps) {
  const answerTo = (/** @type {Step} */ { kind, place }) =>
    kind === "challenge" ? (kept.tries || kept.wasShown) && kept : { choice: kept.predictions[+place - 1] };
  return Object.fromEntries(steps.map((step) => [step.place, answerTo(step)]));
}

/**
 * @param {any} kept
 * @param {Step[]} steps
 * @returns {SavedWork}
 */
const savedWork = (kept, steps) => ({
  name: textOf(kept.name, MOST_NAME),
  words: textOf(kept.words, MOST_WORDS),
  place: textOf(kept.place, MOST_NAME),
  began: +kept.began || 0,
  // Work of version 1 has no time, and is older than any that has.
  at: +kept.at || +Array.isArray(kept.predictions),
  answers: answersOf(Array.isArray(kept.predictions) ? firstVersionAnswers(kept, steps) : kept.answers, steps),
});

/** Fires `change` when it is saved here, and `elsewhere` when another tab has changed it. */
export class Work extends EventTarget {
  #steps;
  #store;
  /** Set-aside work that the browser could not keep. @type {SavedWork[] | undefined} */
  #unkept;

  /** @param {OpenLesson} lesson */
  constructor(lesson) {
    super();
    this.#steps = lesson.steps;
    this.#store = storeOf(lesson);
    this.saved = savedWork({}, lesson.steps);
    this.#catchUp();
    /** Whether it was found from an earlier visit, perhaps another person's, and nobody has been told yet. */
    this.isResumed = this.#store.isFromEarlier && this.isBegun;
    addEventListener("storage", () => this.#catchUp() && this.dispatchEvent(new Event("elsewhere")));
  }

  /** A lecture asks afresh each time. @param {OpenLesson} lesson */
  static of(lesson) {
    if (lesson.isLecture) return new Work(lesson);
    const key = `${lesson.id} ${lesson.mode === "personal"}`;
    const work = open.get(key) ?? new Work(lesson);
    open.set(key, work);
    return work;
  }

  /** Takes up the newest copy, and says whether there was a newer one. */
  #catchUp() {
    const before = this.saved;
    for (const copy of this.#store.copies().map((text) => savedWork(parsed(text), this.#steps)))
      if (copy.at > this.saved.at) this.saved = copy;
    return this.saved !== before;
  }

  get keeper() {
    return this.#store.keeper();
  }

  get isBegun() {
    const { name, words, answers } = this.saved;
    const isTouched = (/** @type {Step} */ { kind, place }) =>
      kind !== "reading" && Object.keys(answers[place] ?? {}).length > 0;
    return !!name || !!words || this.#steps.some(isTouched);
  }

  /** @type {(step: Step) => Answer} */
  answerTo({ place }) {
    return Object.hasOwn(this.saved.answers, place) ? (this.saved.answers[place] ?? {}) : {};
  }

  /** Changes some fields, and leaves the rest as any other tab last had them. @param {Partial<SavedWork>} news */
  note(news) {
    if (this.#store.key) this.#catchUp();
    // A clock that was put back must not make older work look newer.
    const at = Math.max(Date.now(), this.saved.at + 1);
    this.saved = { ...this.saved, ...news, at };
    const done = tasksDone(this.#steps, this.saved);
    this.#store.save(JSON.stringify({ version: VERSION, ...this.saved }), done.filter(Boolean).length / done.length);
    this.dispatchEvent(new Event("change"));
  }

  /**
   * @param {Step} step
   * @param {Answer} news
   */
  noteAnswer(step, news) {
    if (this.#store.key) this.#catchUp();
    this.note({ answers: { ...this.saved.answers, [step.place]: { ...this.answerTo(step), ...news } } });
  }

  /** The work that was set aside on this computer, newest first. @returns {SavedWork[]} */
  get earlier() {
    const kept = this.#unkept ?? (this.#store.key && parsed(preferences.get(`${this.#store.key}:earlier`)));
    return Array.isArray(kept) ? kept.map((one) => savedWork(one ?? {}, this.#steps)) : [];
  }

  set earlier(list) {
    const isKept = this.#store.key && preferences.set(`${this.#store.key}:earlier`, JSON.stringify(list));
    this.#unkept = isKept ? undefined : list;
  }

  /** @param {SavedWork} unwanted */
  forget(unwanted) {
    this.earlier = this.earlier.filter(({ at }) => at !== unwanted.at);
  }

  /** Sets the present work aside, and takes up earlier work or none. @param {SavedWork} [wanted] */
  switchTo(wanted) {
    if (this.isBegun) this.earlier = [this.saved, ...this.earlier];
    this.note({ ...(wanted ?? savedWork({}, this.#steps)), began: Date.now() });
    if (wanted) this.forget(wanted);
  }

  erase() {
    this.note({ ...savedWork({}, this.#steps), began: Date.now() });
  }
}
