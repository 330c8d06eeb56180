// Where a student's work is kept: in the browser, or with the course site that launched a package.

import { crc32 } from "../dialogs/files.js";
import { attempt } from "../host/scorm.js";
import { preferences, storage } from "../surroundings.js";

/**
 * @typedef {"course" | "refused" | "review" | "browser" | "tab" | "page"} Keeper what holds the latest work
 *
 * @typedef {object} Store
 * @property {() => (string | null)[]} copies every saved text, of any age and version
 * @property {(text: string, share: number) => void} save
 * @property {() => Keeper} keeper
 * @property {string} key its key in the browser's lasting storage, if other tabs share it
 * @property {boolean} isFromEarlier whether this tab has not saved it yet
 */

/** An instructor's lesson has its whole text for an id. @param {string} id */
const shortId = (id) => (id.length > 40 ? `${id.length}-${crc32(new TextEncoder().encode(id))}` : id);

/**
 * @param {Pick<OpenLesson, "id" | "mode">} lesson
 * @returns {Store}
 */
function inBrowser({ id, mode }) {
  // Answers to a personal lesson are answers to other scenarios.
  const key = `work:${shortId(id)}${mode === "personal" ? ":personal" : ""}`;
  const firstVersion = mode === "personal" ? null : storage.get(`lesson:${id}`);
  /** @type {Keeper} */
  let keeper = "browser";
  return {
    key,
    isFromEarlier: !storage.get(key) && !firstVersion,
    copies: () => [preferences.get(key), storage.get(key), firstVersion],
    save(text) {
      const isInTab = storage.set(key, text);
      keeper = preferences.set(key, text) ? "browser" : isInTab ? "tab" : "page";
    },
    keeper: () => keeper,
  };
}

/**
 * The computer may be shared, so the browser holds a copy only until the course site has taken it.
 * @param {string} id
 * @param {NonNullable<typeof attempt>} course
 * @returns {Store}
 */
function withCourse(id, course) {
  const [key, spare] = [`unsent:${shortId(id)}:${course.studentId}`, course.studentId ? preferences : storage];
  course.addEventListener("change", () => course.isRefused || spare.remove(key));
  return {
    key: "",
    isFromEarlier: false,
    copies: () => (course.isReview ? [course.work] : [spare.get(key), course.work]),
    save(text, share) {
      if (course.isReview) return;
      spare.set(key, text);
      course.keep(text, share);
    },
    keeper: () => (course.isReview ? "review" : course.isRefused ? "refused" : "course"),
  };
}

/** @type {Store} */
const NOWHERE = { key: "", isFromEarlier: false, copies: () => [], save() {}, keeper: () => "page" };

/** A lecture keeps nothing. @param {Pick<OpenLesson, "id" | "mode" | "isLecture">} lesson */
export const storeOf = (lesson) =>
  lesson.isLecture ? NOWHERE : attempt?.holds(lesson.id) ? withCourse(lesson.id, attempt) : inBrowser(lesson);
