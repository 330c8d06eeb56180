// The page of a lesson that a link names: a question, the challenge or the hand-in.

import { isLecture } from "../lecture.js";
import { challengePage } from "../lesson/challenge.js";
import { lessonOf, placesOf } from "../lesson/format.js";
import { handInPage } from "../lesson/handin.js";
import { questionPage } from "../lesson/question.js";

/**
 * @param {import("../session.js").Session} session
 * @param {AbortSignal} signal
 */
export function lessonPage(session, signal) {
  const [id, place] = session.keys.lesson.split(":");
  const lesson = { ...lessonOf(id), isLecture: isLecture(session) };
  const position = placesOf(lesson).indexOf(place);
  if (lesson.steps[position]) return questionPage(lesson, position, session, signal);
  if (lesson.challenge && place !== "end") return challengePage(lesson, lesson.challenge, session, signal);
  return handInPage(lesson, signal);
}
