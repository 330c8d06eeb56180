// What a student has done in a lesson. It stays in the browser's tab, or with the course site that launched a package.

import { attempt } from "../host/scorm.js";
import { storage } from "../surroundings.js";

/** A course site keeps 4,096 characters, and these leave room for the rest. */
export const MOST_WORDS = 1500;
export const MOST_NAME = 80;

/** The work of this visit, for a frame that has no storage. @type {Map<string, Work>} */
const open = new Map();

/** @param {string | null | undefined} text */
function parsed(text) {
  try {
    return JSON.parse(text ?? "") ?? {};
  } catch {
    return {};
  }
}

export class Work {
  /** The choice made at each step. @type {(number | undefined)[]} */
  predictions = [];
  /** The challenge's sliders when it was last checked, or when it was met. @type {Changes} */
  values = {};
  tries = 0;
  isMet = false;
  wasShown = false;
  words = "";
  name = "";
  #lesson;

  /** @param {import("./format.js").OpenLesson} lesson */
  constructor(lesson) {
    this.#lesson = lesson;
    const kept = parsed(attempt?.holds(lesson.id) ? attempt.work : storage.get(`lesson:${lesson.id}`));
    for (const [key, blank] of Object.entries(this))
      if (kept[key] && typeof kept[key] === typeof blank) Reflect.set(this, key, kept[key]);
    // A course site may have kept this from another edition of the lesson.
    this.predictions = lesson.steps.map(({ choices }, i) =>
      choices[this.predictions[i] ?? -1] ? this.predictions[i] : undefined,
    );
  }

  /** @param {import("./format.js").OpenLesson} lesson */
  static of(lesson) {
    const work = open.get(lesson.id) ?? new Work(lesson);
    open.set(lesson.id, work);
    return work;
  }

  /** Whether each step, any challenge and then the explanation is done. */
  get done() {
    const challenge = this.#lesson.challenge ? [this.isMet] : [];
    return [...this.predictions.map((choice) => choice !== undefined), ...challenge, !!this.words.trim()];
  }

  /** @param {Partial<Omit<Work, "done" | "note" | "clear">>} news */
  note(news) {
    const [{ id }, text] = [this.#lesson, JSON.stringify(Object.assign(this, news))];
    if (attempt?.holds(id)) attempt.keep(text, this.done.filter(Boolean).length / this.done.length);
    else storage.set(`lesson:${id}`, text);
  }

  clear() {
    const predictions = this.predictions.map(() => undefined);
    this.note({ predictions, values: {}, tries: 0, isMet: false, wasShown: false, words: "", name: "" });
  }
}
