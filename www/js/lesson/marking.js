// What the model says of a student's answers. No text says which answer is right.

import { Computation } from "../compute/computation.js";
import { borrow, changed, messageOf } from "../engine.js";
import { explorable, hasGoals, isPrediction, scenarioOf, withChanges } from "./plan.js";

/** @typedef {import("../session.js").Session} Session */

/** A link that has a transect or a gap is about it. */
const PREFERRED_FIGURES = ["transects", "gap"];
const FIGURE = { width: 480, height: 130, surveyHeight: 220 };
/** Results are kept by their links, since the steps of a lesson and the students of a class share many. The review of one step needs up to 28. */
const MOST_KEPT = 32;

/** @type {Map<string, {done: Computation, life: AbortController}>} */
const kept = new Map();

/**
 * `signal` ends it only while it runs, and `life` frees it afterwards.
 * @param {string} link
 * @param {AbortSignal} signal
 */
async function computed(link, signal) {
  const life = new AbortController();
  const end = () => life.abort();
  signal.addEventListener("abort", end);
  try {
    return { done: await new Computation(link, life.signal, 1).finished(), life };
  } catch (thrown) {
    end();
    throw new Error(messageOf(thrown), { cause: thrown });
  } finally {
    signal.removeEventListener("abort", end);
  }
}

/**
 * @param {string} link
 * @param {AbortSignal} signal
 */
async function resultOf(link, signal) {
  signal.throwIfAborted();
  const entry = kept.get(link) ?? (await computed(link, signal));
  // Another caller may have been computing the same link.
  const twin = kept.get(link);
  if (twin && twin !== entry) {
    entry.life.abort();
    return twin.done;
  }
  kept.delete(link);
  kept.set(link, entry);
  const [[oldest, { life }]] = kept;
  if (kept.size > MOST_KEPT && kept.delete(oldest)) life.abort();
  return entry.done;
}

/** @type {(links: string[], signal: AbortSignal) => Promise<Computation[]>} */
export const resultsOf = (links, signal) => Promise.all(links.map((link) => resultOf(link, signal)));

/** @type {<R>(results: Computation[], use: (evidence: wasm_bindgen.Evidence) => R) => R} */
export const withEvidence = (results, use) =>
  borrow(new wasm_bindgen.Evidence(), (evidence) => {
    for (const { job } of results) evidence.add(job);
    return use(evidence);
  });

/**
 * Throws if a statement names what its result does not have.
 * @type {(tests: Test[], results: Computation[]) => Finding[]}
 */
const findingsOf = (tests, results) =>
  withEvidence(results, (evidence) => tests.map(({ source, link }) => evidence.check(source, link)));

/**
 * Calls `show` with how some tests come out on the scenario that is on the page, and with nothing while it runs.
 * @param {Session} session
 * @param {Test[]} tests
 * @param {AbortSignal} signal
 * @param {(findings: Finding[] | undefined, problem: string) => void} show
 */
export function watchFindings(session, tests, signal, show) {
  const feed = session.feed(session.keys.view, signal);
  const update = () => {
    let [findings, problem] = [/** @type {Finding[] | undefined} */ (undefined), ""];
    try {
      if (feed.computation?.state === "done") findings = findingsOf(tests, [feed.computation]);
    } catch (thrown) {
      problem = messageOf(thrown);
    }
    show(findings, problem);
  };
  feed.addEventListener("change", update, { signal });
  update();
}

/**
 * The true shape and the repeated surveys take long, and few statements need them.
 * @param {Step} step
 * @param {string} link
 */
function withoutShowing({ choices, notebook }, link) {
  if (notebook === null) return link;
  const needsRepeats = choices.some(({ source }) => /power|true_shape/.test(source));
  return withChanges(link, { figure: "", ...(!needsRepeats && { "survey-repeats": "" }) });
}

/**
 * How a step's choices, goals or number come out.
 * @param {Plan} lesson
 * @param {Step} step
 * @param {Answers} answers
 * @param {AbortSignal} signal
 * @param {Session} [session] one that is running the step's first link already
 */
export async function mark(lesson, step, answers, signal, session) {
  const count = 1 + Math.max(...step.choices.map(({ link }) => link));
  const first = session?.front.finished() ?? resultOf(withoutShowing(step, scenarioOf(lesson, step, answers)), signal);
  const results = await Promise.all([first, ...step.links.slice(1, count).map((link) => resultOf(link, signal))]);
  const answered = (/** @type {Test} */ test) =>
    step.kind === "number" ? { ...test, source: test.source.replace("?", `(${answers[step.place]?.number})`) } : test;
  return findingsOf(step.choices.map(answered), results);
}

/** @param {Finding[]} findings */
export const allHold = (findings) => findings.every(({ holds }) => holds);

/**
 * How an answer fared. `isRight` is undefined where the model does not tell.
 * @param {Step} step
 * @param {Finding[]} findings
 * @param {Answer} answer
 */
export function judged(step, findings, { choice = -1 }) {
  if (hasGoals(step)) return { right: "", isRight: allHold(findings) };
  if (step.kind === "number") {
    const [{ readable, holds, expected }] = findings;
    return { right: readable ? expected.replaceAll(" ", "\u00a0") : "", isRight: readable ? holds : undefined };
  }
  const right = step.choices.filter((_, i) => findings[i].holds).map(({ label }) => label);
  const isTold = right.length > 0 && findings[choice]?.readable;
  return { right: right.join("; "), isRight: isTold ? findings[choice].holds : undefined };
}

/**
 * What the student watched in a step: its link, its verdict and a small figure.
 * @param {Plan} lesson
 * @param {Step} step
 * @param {Answers} answers
 * @param {AbortSignal} signal
 */
export async function watched(lesson, step, answers, signal) {
  const link = withChanges(scenarioOf(lesson, step, answers), isPrediction(step) ? step.changes : {});
  const { view } = wasm_bindgen.describe(link).keys;
  // An outcome is best pictured by the run that leads to it.
  const pictured = view === "outcome" ? changed(link, { view: "run", replicates: 1, figure: "" }) : link;
  const { verdict = "" } = await resultOf(link, signal);
  const { job } = await resultOf(pictured, signal);
  const id = job.figures().find((/** @type {FigureInfo} */ one) => PREFERRED_FIGURES.includes(one.id))?.id;
  const style = new wasm_bindgen.Style(
    FIGURE.width,
    view === "survey" ? FIGURE.surveyHeight : FIGURE.height,
    false,
    0,
    0,
  );
  const picture = borrow(style, () => job.picture(id, style, false));
  const figure = borrow(picture, () => ({ svg: picture.svg(pictured), description: picture.layout()[3] }));
  return { link: explorable(link), verdict, figure };
}
