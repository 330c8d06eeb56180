// Starts the engine, then opens whatever the address, a link on the page or a host asks for.

import { dropEntryNotes, onAddress, readEntryNotes, remember } from "./address.js";
import { rehearseElsewhere, startSpare } from "./compute/thread.js";
import { button, fill, h, renewable } from "./dom.js";
import { changed, faultOf, hasExtras, linkExtras, messageOf, rehearse, startEngine } from "./engine.js";
import { explorer } from "./explorer/explorer.js";
import { focusHeading, keepFocus } from "./focus.js";
import { guardSliders } from "./gestures.js";
import { editsOf, forgetEdits, keepEdits, stopKeepingEdits } from "./host/edits.js";
import { answerHost, postHeights } from "./host/messages.js";
import { attempt, beginAttempt } from "./host/scorm.js";
import { isLecture } from "./lecture.js";
import { classPage } from "./pages/class.js";
import { dataPage } from "./pages/data.js";
import { galleryPage } from "./pages/gallery.js";
import { glossaryPage } from "./pages/glossary.js";
import { siteHeader } from "./pages/header.js";
import { homePage } from "./pages/home.js";
import { HUMP } from "./pages/home/hump-values.js";
import { ledgerPage } from "./pages/ledger.js";
import { lessonPage } from "./pages/lesson.js";
import { noticesPage } from "./pages/notices.js";
import { teachPage } from "./pages/teach.js";
import { writePage } from "./pages/write.js";
import { notePlace, restorePlace, showFigure } from "./place.js";
import { isFrontPage, ourPart, pageOf } from "./route.js";
import { Session } from "./session.js";
import { framed, savedWith } from "./surroundings.js";
import { hasAddress } from "./whereabouts.js";

/** @type {Record<string, (signal: AbortSignal, detail: string, settled: () => void) => HTMLElement>} */
const PAGES = {
  home: homePage,
  gallery: galleryPage,
  ledger: ledgerPage,
  data: dataPage,
  glossary: glossaryPage,
  teach: teachPage,
  notices: noticesPage,
  write: writePage,
  class: classPage,
};

const app = /** @type {HTMLElement} */ (document.getElementById("app"));
const renew = renewable(new AbortController().signal);
/** Ends when the open page does. */
let pageSignal = renew();
/** @type {Session | undefined} */
let session;
/** The step of a lesson that is open, or that the student has just left. @type {{link: string, isOpen: boolean, isAssigned: boolean} | undefined} */
let lesson;
let navigations = 0;

/** @param {"busy" | "done" | "error"} state */
const setState = (state) => void (document.documentElement.dataset.state = state);

/**
 * @param {HTMLElement} main
 * @param {boolean} withHeader
 * @param {Child} [notes] what stands above it
 */
function show(main, withHeader, notes) {
  document.getElementById("opening")?.remove();
  fill(app, withHeader && !lesson?.isAssigned && siteHeader(), notes, main);
  document.title = `${main.querySelector("h1")?.textContent ?? "windthrow"} · windthrow`;
}

/** A frame has no Back button of its own. */
function wayBack() {
  const link = lesson?.link ?? attempt?.bookmark;
  return link && h("aside", { class: "row restored" }, h("a", { href: link }, "← Back to the lesson"));
}

/**
 * @param {string} link
 * @param {unknown} thrown
 */
function showFault(link, thrown) {
  const { key } = faultOf(thrown);
  const goOn =
    key &&
    key !== "model" &&
    key !== "source" &&
    button(`Go on without ${key.slice(0, 40)}`, () => navigate(wasm_bindgen.without(link, key)), { class: "primary" });
  const actions = h("p", { class: "row" }, goOn, h("a", { href: "#page=home" }, "See all models"));
  show(
    h(
      "main",
      { class: "notice" },
      h("h1", {}, "This link cannot be opened"),
      h("p", { class: "problem", role: "alert" }, messageOf(thrown)),
      actions,
    ),
    true,
    wayBack(),
  );
  setState("error");
}

/**
 * Ends what was being opened, and says why.
 * @param {string} link
 * @param {unknown} thrown
 */
function abandon(link, thrown) {
  renew();
  session = undefined;
  showFault(link, thrown);
}

/**
 * Keeps the page's state in step with a scenario's results.
 * @param {Session} own
 */
function reportOn(own) {
  const report = () => {
    const states = own.awaited.map(({ state }) => state);
    const isBusy = own.isBeingBuilt || states.includes("busy");
    const state = states.includes("error") ? "error" : isBusy ? "busy" : "done";
    setState(state);
    if (state === "done") attempt?.shown();
  };
  own.addEventListener("progress", report, { signal: own.signal });
  report();
}

/**
 * @param {string} link
 * @param {AbortSignal} signal
 */
function openScenario(link, signal) {
  const own = (session = new Session(link, signal));
  own.addEventListener("change", () => remember(own.scenario.link, own.cause), { signal });
  own.addEventListener("change", () => keepEdits(own.scenario.link), { signal });
  own.addEventListener("model", () => (document.title = `${own.model.title} · windthrow`), { signal });
  const fail = (/** @type {unknown} */ thrown) => abandon(link, thrown);
  show(explorer(own, signal, fail), !own.keys.embed && !isLecture(own), wayBack());
  reportOn(own);
  return own.scenario.link;
}

/**
 * The address names only the step, so a student's sliders neither fill the history nor change what is marked.
 * @param {LessonAddress} address
 * @param {AbortSignal} signal
 */
function openLesson(address, signal) {
  const page = lessonPage(address, signal, navigate);
  session = page.session;
  lesson = { link: page.link, isOpen: true, isAssigned: !!address.mode };
  show(page.element, !address.isLecture, page.notes);
  if (session) reportOn(session);
  else setState("done");
  return page.link;
}

/**
 * @param {{name: string, detail: string}} page
 * @param {AbortSignal} signal
 */
function openPage({ name, detail }, signal) {
  if (!Object.hasOwn(PAGES, name))
    throw { message: `There is no page “${name}”. The pages are ${Object.keys(PAGES).join(", ")}.` };
  // A lesson sends its student to no other page.
  if (name !== "data") lesson = undefined;
  setState("busy");
  const main = PAGES[name](signal, detail, () => signal.aborted || setState("done"));
  show(main, true, wayBack());
}

/**
 * Shows a page or a scenario. If the link is at fault, it shows why and throws.
 * @param {string} link
 * @param {string} cause empty if the address holds it already
 */
function open(link, cause) {
  const [page, signal] = [pageOf(link), (pageSignal = renew())];
  // A dialog belongs to the page that opened it.
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
  session = undefined;
  if (lesson) lesson.isOpen = false;
  try {
    if (page) {
      openPage(page, signal);
      if (cause) remember(link, cause);
      return;
    }
    const address = wasm_bindgen.lessonAddress(link);
    remember(address ? openLesson(address, signal) : openScenario(link, signal), cause);
  } catch (thrown) {
    abandon(link, thrown);
    throw new Error(messageOf(thrown), { cause: thrown });
  }
}

/**
 * @param {string} link
 * @param {string} cause
 */
function tryOpen(link, cause) {
  try {
    open(link, cause);
  } catch {
    // The page now says what is wrong.
  }
}

/**
 * Whether an address could hold a program to translate, or leads to a page that reads tables or such addresses.
 * @param {string} address
 */
const needsExtras = (address) => !hasExtras() && /source|lesson-text|page=(data|write|class)/i.test(address);

/** Counts the requests to open something, so that one that had to wait gives way to any later one. */
let requests = 0;

/**
 * Acts at once, or as soon as the extras are linked if `address` needs them.
 * @param {string} address
 * @param {() => void} act
 */
function whenReadyFor(address, act) {
  const request = ++requests;
  if (!needsExtras(address)) return act();
  setState("busy");
  linkExtras().then(
    () => request === requests && act(),
    (thrown) => showFault(address, thrown),
  );
}

/**
 * Follows a link that the user chose.
 * @param {string} link
 */
function navigate(link) {
  whenReadyFor(link, () => {
    dropEntryNotes();
    tryOpen(link, `navigation ${++navigations}`);
    scrollTo(0, 0);
    // In a tall frame it is the host that has scrolled.
    focusHeading(app)?.scrollIntoView({ block: "nearest" });
  });
}

// The whole of a `data:` address is the page's own text, so only its fragment can be a link.
const ownAddress = () => (hasAddress ? location.href : location.hash);

function addressedLink() {
  return ourPart(ownAddress()) || attempt?.bookmark || savedWith("start") || "#page=home";
}

function openAddress() {
  // Telling our part of the address from a host's can itself need the extras.
  whenReadyFor(ownAddress(), () => {
    const link = addressedLink();
    const edits = editsOf(link);
    whenReadyFor(edits?.edited ?? link, () => openRestored(link, edits));
  });
}

/**
 * @param {string} link
 * @param {ReturnType<typeof editsOf>} edits what the user had made of it
 */
function openRestored(link, edits) {
  const notes = readEntryNotes();
  tryOpen(edits?.edited ?? link, "");
  restorePlace(notes, pageSignal);
  if (!edits) return;
  const discard = () => {
    forgetEdits();
    navigate(edits.given);
  };
  const note = [
    "This is the model as you last edited it.",
    button("Start again from the original", discard, { class: "link" }),
  ];
  app.querySelector("main")?.before(h("aside", { class: "row restored" }, note));
}

/**
 * Readies what the first screen needs.
 * @param {string} link
 */
async function warmUp(link) {
  const page = pageOf(link)?.name;
  if (page && page !== "home") return;
  const first = page ? `#${HUMP.forest}&view=run` : link;
  await rehearseElsewhere(first);
  await rehearse(first);
}

/** A frame may never come into view, so it starts no worker before it must. */
function startWorkers() {
  const page = pageOf(ownAddress())?.name;
  if (framed || (page && page !== "home")) return;
  startSpare();
  if (!isFrontPage(ownAddress())) startSpare();
}

const started = startEngine(startWorkers).then(
  async () => {
    beginAttempt();
    // Warming up reads the link, which can need the extras. If they fail to load, opening the address says so.
    if (needsExtras(ownAddress() + attempt?.bookmark + savedWith("start"))) await linkExtras().catch(() => {});
    await warmUp(addressedLink());
    onAddress(openAddress);
    openAddress();
  },
  (thrown) => {
    const isCutShort = thrown instanceof DOMException && thrown.name === "NetworkError";
    const message = isCutShort
      ? thrown.message
      : `This page needs WebAssembly, and the browser or the site's content security policy does not allow it here. Open it in a tab of its own, in Chrome or Edge 109, Firefox 121, Safari 16.4 or anything newer. (${messageOf(thrown)})`;
    show(
      h(
        "main",
        { class: "notice" },
        h("h1", {}, "windthrow cannot start"),
        h("p", { class: "problem", role: "alert" }, message),
      ),
      false,
    );
    setState("error");
    throw new Error(message);
  },
);
// The page has said why, and `load` will too.
started.catch(() => {});

// A plain link would add to a host's history, so the page follows its own.
document.body.addEventListener("click", (event) => {
  const anchor = event.target instanceof Element && event.target.closest("a[href^='#']");
  const link = anchor && anchor.getAttribute("href");
  if (!link || event.defaultPrevented || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  notePlace(anchor);
  const isForFigure = anchor.closest(".exhibit, .claim");
  navigate(link);
  if (isForFigure && session) showFigure(session.keys.view, pageSignal);
});

/** The open scenario, with the keys of the lesson that it is a step of. */
function presentLink() {
  if (!lesson?.isOpen) return session?.scenario.link ?? null;
  return session
    ? changed(session.scenario.link, Object.fromEntries(new URLSearchParams(lesson.link.slice(1))))
    : lesson.link;
}

/** Some pages of a lesson run nothing. A host that asks gets the result of their link, if it has one. */
function unseenSession() {
  if (!lesson?.isOpen) throw new Error("The link names no model.");
  try {
    return new Session(lesson.link, pageSignal);
  } catch {
    return undefined;
  }
}

window.windthrow = {
  async load(link) {
    await started;
    if (needsExtras(`${link}`)) await linkExtras();
    requests++;
    stopKeepingEdits();
    dropEntryNotes();
    lesson = undefined;
    open(ourPart(`${link}`) || `${link}`, `navigation ${++navigations}`);
    session ??= unseenSession();
    return session ? JSON.parse((await session.front.finished(true)).job.json()) : null;
  },
  link: presentLink,
  result: () => (session?.front.state === "done" ? JSON.parse(session.front.job.json()) : null),
};

keepFocus(app);
guardSliders();
if (framed) {
  answerHost();
  postHeights();
}
