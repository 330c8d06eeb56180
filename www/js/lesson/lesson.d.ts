// A lesson, as the Rust side gives it, and what a student makes of it.

/** A choice, a goal, a check or a readout. */
interface Test {
  label: string;
  /** `label | statement`. In that of a number, `?` stands for the student's answer. */
  source: string;
  /** The position, among its step's links, of the one that it is computed on. */
  link: number;
  line: number;
}

interface Step {
  kind: "reading" | "choice" | "number" | "open" | "notebook" | "challenge";
  title: string;
  /** What a link calls it. */
  place: string;
  line: number;
  links: string[];
  /** The position of the notebook step whose survey is its first link. */
  notebook: number | null;
  pictures: string;
  text: string[];
  question: string;
  /** Its choices or its goals, or the one test of its number. */
  choices: Test[];
  checks: Test[];
  readouts: Test[];
  explanation: string[];
  hint: string;
  /** What is changed before the student watches; or, where there are goals, the solution. */
  changes: Changes;
  settable: string[];
}

interface Plan {
  title: string;
  reflect: string;
  reading: string[];
  /** A label, and a link within windthrow. */
  next: [string, string] | null;
  terms: [string, string][];
  notes: Record<"objective" | "misconception" | "expect", string[]>;
  steps: Step[];
  /** As it travels in a link. */
  text: string;
}

interface LessonAddress {
  id: string;
  place: string | null;
  mode: "" | "assigned" | "personal";
  isLecture: boolean;
  /** The whole scenario, if the link changes anything in the step's. */
  scenario: string | null;
}

type OpenLesson = Plan & Pick<LessonAddress, "id" | "mode" | "isLecture">;

interface Answer {
  choice?: number;
  number?: number;
  text?: string;
  /** A survey's design; or a challenge's sliders when it was last checked, or first met. */
  values?: Changes;
  /** A challenge's sliders as they were left. */
  sliders?: Changes;
  tries?: number;
  /** Whether the goals or the number held when they were last checked, or a reading has been seen. */
  isMet?: boolean;
  wasShown?: boolean;
}

/** By the place of their step. */
type Answers = Record<string, Answer | undefined>;

interface SavedWork {
  name: string;
  words: string;
  /** The step that was last open. */
  place: string;
  /** When it was begun and last changed, in milliseconds since 1970. */
  began: number;
  at: number;
  answers: Answers;
}

/** One step, open on the page. */
interface Visit {
  lesson: OpenLesson;
  position: number;
  step: Step;
  work: import("./work.js").Work;
  signal: AbortSignal;
  /** Draws the page afresh, at a link or else where it is. */
  reopen: (link?: string) => void;
}
