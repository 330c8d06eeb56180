// Write a lesson: its text on one side, and what the model says of each answer on the other.

import { assignDialog } from "../dialogs/assign.js";
import { offerFile } from "../dialogs/files.js";
import { button, field, fill, h, renewable, select, table } from "../dom.js";
import { Listing } from "../editor/listing.js";
import { faultOf, library, messageOf } from "../engine.js";
import { composeDialog } from "../lesson/compose.js";
import { draft } from "../lesson/draft.js";
import { checklist } from "../lesson/goals.js";
import { hasGoals, nameOf, readLesson } from "../lesson/plan.js";
import { review } from "../lesson/review.js";

/** The text is checked once typing has paused for this many milliseconds. */
const TYPING_PAUSE = 500;
/** UTF-16 takes two bytes a letter. */
const MOST_BYTES = 2 * 65536;

const BLANK = `title: My lesson
reflect: In your own words: what did you find, and why does it happen?
`;
const EXAMPLE = `${BLANK}
## A little disturbance
link: model=wootton-1&m=0.2&embed=sliders:m
text: Two species compete for space. [[Disturbance|disturbance]] kills the stronger one twice as fast as the weaker, but there is little of it.
ask: Who is left?
choice: Only the stronger competitor | survivors is N1
choice: Only the weaker competitor | survivors is N2
choice: Both | survivors is N1+N2
explain: So little disturbance does not offset the stronger one's edge.
`;
const KEYS = [
  ["title:", "The lesson's name, at the top"],
  ["reflect:", "The question that students answer in their own words, at the top"],
  ["term: word | meaning", "A term of your own, at the top. In any text, [[word]] opens its meaning."],
  ["## Title", "Begins a step"],
  ["link:", "A scenario, from Share. Students see a step's first. embed=sliders:m gives them a slider for m."],
  ["text:, explain:", "A paragraph before the question, or after the answer"],
  ["ask:", "The question. A step with none only explains."],
  ["choice: words | statement", "An answer, computed on the link above it. Exactly one must hold."],
  ["answer: N1 +- 0.05", "In place of choices: a number, and its margin. The margin may be a share, as in +- 10%."],
  ["open:", "In place of ask: a question that students answer in words, for you to read"],
  ["notebook:, goal:", "In place of ask: students design a survey that meets the goals. Its link has view=survey."],
  ["link: notebook", "In a later step, each student's own survey"],
  ["vary: m = 0.3..0.6", "Gives each student their own value, where you assign it so. Write {m} for it in a text."],
  ["readout: words | N1", "A number that is shown beside the picture"],
  ["check: words | statement", "Something that your explanation relies on. Only you see it."],
  ["challenge:, goal:", "In the last step, these take the place of ask: and choice:. Every goal must hold."],
  ["solution: m=0.5, hint:", "Values of the sliders that meet the goals, and a hint"],
  ["survivors is N1+N2", "A statement about an outcome. So are surviving = 2, N1 > N2 and invasion_N2 > 0."],
  ["shape is peaked", "A statement about a sweep. So are coexisting > 0 and opens < 0.5."],
];

/**
 * Adds a step before the challenge, if there is one, or else at the end.
 * @param {string} text
 * @param {string} lines
 */
function withStep(text, lines) {
  const sections = text.trimEnd().split(/\n+(?=[ \t]*##)/);
  const challenge = sections.findIndex((section) => /^\s*challenge\s*:/im.test(section));
  sections.splice(challenge > 0 && !/^challenge:/m.test(lines) ? challenge : sections.length, 0, lines);
  return `${sections.join("\n\n")}\n`;
}

/**
 * @param {Step} step
 * @param {import("../lesson/review.js").Review} review
 */
function findingsOf(step, { findings, verdict }) {
  const tests = [...step.choices, ...step.checks.map((check) => ({ ...check, label: `Check: ${check.label}` }))];
  if (!tests.length) return h("p", { class: "hint" }, "There is nothing here for the model to check.");
  const isNumber = (/** @type {number} */ i) => step.kind === "number" && i === 0;
  const shown = findings.map((finding, i) => (isNumber(i) ? { ...finding, holds: finding.readable } : finding));
  return [
    checklist(tests, shown, ({ computed, expected }, i) => `Computed: ${isNumber(i) ? expected : computed}`),
    verdict && step.notebook === null && h("p", { class: "hint" }, hasGoals(step) && "With your solution: ", verdict),
  ];
}

/**
 * What the model says of a text, and the ways to hand it out once all is well.
 * @param {Listing} listing
 */
function reviewPanel(listing) {
  const [status, steps] = [h("p", { role: "status" }), h("div", { class: "stack" })];
  /** @type {{id: string, title: string} | undefined} */
  let passed;
  const refuse = () => status.scrollIntoView({ block: "nearest" });
  const assign = button("Assign this lesson", () => (passed ? assignDialog(passed, false) : refuse()));
  const trial = h("a", { class: "button" }, "Try it as a student");

  const told = (/** @type {Fault} */ { message, place }) =>
    h(
      "span",
      { class: "problem" },
      place && button(`Line ${place.line}`, () => listing.select(place), { class: "link" }),
      " ",
      message,
    );
  /** @param {Child} news */
  const report = (news) => {
    fill(status, news);
    assign.ariaDisabled = `${!passed}`;
    assign.classList.toggle("primary", !!passed);
  };
  const doubt = () => {
    passed = undefined;
    report("Checking…");
  };

  /** @param {AbortSignal} signal */
  const check = async (signal) => {
    doubt();
    listing.mark(null);
    trial.hidden = true;
    try {
      const { text } = listing;
      const lesson = readLesson(text);
      const id = (draft.tried = wasm_bindgen.lessonId(lesson.text));
      const parts = lesson.steps;
      Object.assign(trial, { href: `#lesson=${id}`, hidden: false });
      const bodies = parts.map(() => h("div", {}, h("p", { class: "hint" }, "Running the model…")));
      fill(
        steps,
        bodies.map((body, i) => h("section", {}, h("h3", {}, `${nameOf(parts[i], i)}. ${parts[i].title}`), body)),
      );
      const faults = [];
      for (const [i, step] of parts.entries()) {
        const found = await review(text, i, signal);
        const { fault } = found;
        if (signal.aborted) return;
        fill(bodies[i], findingsOf(step, found), fault && h("p", {}, told(fault)));
        if (fault) faults.push(fault);
      }
      listing.mark(faults[0]?.place);
      if (faults.length)
        return report(
          h(
            "span",
            { class: "problem" },
            `${faults.length} of ${parts.length} steps cannot be assigned yet. See below.`,
          ),
        );
      passed = { id, title: lesson.title };
      report(h("strong", { "data-correct": "true" }, "✓ The model bears out every answer."));
    } catch (thrown) {
      if (signal.aborted) return;
      listing.mark(faultOf(thrown).place);
      fill(steps);
      report(told(faultOf(thrown)));
    }
  };
  const element = h(
    "section",
    { class: "panel review" },
    h("h2", {}, "What the model says"),
    status,
    h("p", { class: "row" }, assign, trial),
    steps,
  );
  return { element, doubt, check };
}

/**
 * The drafts that are not open.
 * @param {(one: import("../lesson/draft.js").Draft) => void} open
 */
function otherDrafts(open) {
  const rows = draft.others.map((one) => {
    const title =
      one.text
        .match(/^\s*title\s*:(.*)/im)?.[1]
        .trim()
        .slice(0, 80) || "No title";
    const date = new Date(one.at).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
    const remove = () => {
      draft.remove(one);
      fill(
        row,
        `“${title}” is deleted.`,
        button("Bring it back", () => open(one), { class: "link" }),
      );
    };
    const row = h(
      "li",
      { class: "row" },
      button(title, () => open(one), { class: "link" }),
      h("span", { class: "hint" }, date),
      button("Delete", remove, { class: "link", "aria-label": `Delete ${title}, of ${date}` }),
    );
    return row;
  });
  return rows.length > 0 && h("details", {}, h("summary", {}, `Your other drafts (${rows.length})`), h("ul", {}, rows));
}

/**
 * @param {AbortSignal} signal
 * @param {string} _
 * @param {() => void} settled
 */
export function writePage(signal, _, settled) {
  const [listing, renew, problem] = [new Listing(), renewable(signal), h("p", { class: "problem", role: "alert" })];
  const [panel, kept] = [reviewPanel(listing), h("p", { class: "hint" })];
  listing.area.spellcheck = true;
  const others = h("div", { class: "drafts" });
  if (!draft.text) draft.begin(EXAMPLE);

  /** @param {number} delay */
  const recheck = (delay) => {
    const own = renew();
    back.hidden = !draft.others.length;
    fill(others, otherDrafts(reopen));
    panel.doubt();
    setTimeout(() => own.aborted || panel.check(own).then(settled), delay);
  };
  /** @param {number} delay */
  const changedText = (delay) => {
    const lasts = draft.keep(listing.text);
    fill(
      kept,
      lasts ? "Your draft is kept in this browser." : "This browser cannot keep your draft here, so save its text.",
    );
    recheck(delay);
  };
  const showDraft = () => {
    listing.text = draft.text;
    fill(problem);
    recheck(0);
  };
  const replace = (/** @type {string} */ text) => {
    draft.begin(text);
    showDraft();
  };
  const reopen = (/** @type {import("../lesson/draft.js").Draft} */ one) => {
    draft.open(one);
    showDraft();
    changedText(0);
  };
  const add = (/** @type {string} */ lines) => {
    listing.change(withStep(listing.text, lines));
    changedText(0);
  };
  const back = button("Bring back the text before", () => draft.others[0] && reopen(draft.others[0]), {
    class: "link",
  });
  const starts = library().lessons.map(({ id, title }) => /** @type {[string, string]} */ ([id, title]));
  const start = select([["", "Choose…"], ["blank", "A blank lesson"], ...starts], "", (id) => {
    start.value = "";
    if (id) replace(id === "blank" ? BLANK : wasm_bindgen.lessonText(id));
  });
  const load = async () => {
    const [file] = chooser.files ?? [];
    try {
      if (file.size > MOST_BYTES) throw new Error("This file is too large to be a lesson's text. The limit is 64 kB.");
      replace(wasm_bindgen.decode(new Uint8Array(await file.arrayBuffer())));
    } catch (thrown) {
      if (file) fill(problem, messageOf(thrown));
    }
    chooser.value = "";
  };
  const chooser = h("input", { type: "file", accept: ".txt,text/plain", hidden: true, onchange: load });
  listing.area.addEventListener("input", () => changedText(TYPING_PAUSE));
  showDraft();

  const editor = h(
    "section",
    { class: "panel" },
    h(
      "div",
      { class: "fields" },
      button("Add a step", () => composeDialog(false, add), { class: "primary" }),
      button("Add the challenge", () => composeDialog(true, add)),
      field("Or start again from", start),
    ),
    h("label", { for: listing.area.id, class: "unseen" }, "The lesson's text"),
    listing.element,
    problem,
    h(
      "div",
      { class: "row" },
      button("Save the text", () => offerFile("windthrow-lesson.txt", listing.text), { class: "link" }),
      button("Open a text", () => chooser.click(), { class: "link" }),
      back,
      chooser,
    ),
    kept,
    others,
    h(
      "details",
      {},
      h("summary", {}, "What each line means"),
      table("The lines of a lesson", { columns: ["Line", "Meaning"], rows: KEYS }),
    ),
  );
  return h(
    "main",
    { class: "page" },
    h("h1", {}, "Write a lesson"),
    h(
      "p",
      {},
      "Set up a scenario for each step, and put the questions in your own words. You never say which answer is right: the model does. The lesson travels whole in a link, a file or a package.",
    ),
    h("div", { class: "writing" }, editor, panel.element),
  );
}
