// Starts the engine, then opens whatever the address, a link on the page or a host asks for.

import { onAddress, remember } from "./address.js";
import { startHelper } from "./compute/thread.js";
import { button, fill, h, renewable } from "./dom.js";
import { faultOf, messageOf, rehearse, startEngine } from "./engine.js";
import { explorer } from "./explorer/explorer.js";
import { focusHeading, keepFocus } from "./focus.js";
import { guardSliders } from "./gestures.js";
import { editsOf, forgetEdits, keepEdits, stopKeepingEdits } from "./host/edits.js";
import { answerHost, postHeights } from "./host/messages.js";
import { attempt, beginAttempt } from "./host/scorm.js";
import { isLecture } from "./lecture.js";
import { dataPage } from "./pages/data.js";
import { galleryPage } from "./pages/gallery.js";
import { glossaryPage } from "./pages/glossary.js";
import { homePage } from "./pages/home.js";
import { HUMP } from "./pages/home/hump-values.js";
import { ledgerPage } from "./pages/ledger.js";
import { lessonPage } from "./pages/lesson.js";
import { noticesPage } from "./pages/notices.js";
import { siteHeader } from "./pages/site.js";
import { teachPage } from "./pages/teach.js";
import { writePage } from "./pages/write.js";
import { ourPart, pageOf } from "./route.js";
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
};

const app = /** @type {HTMLElement} */ (document.getElementById("app"));
const renew = renewable(new AbortController().signal);
/** @type {Session | undefined} */
let session;
let navigations = 0;

/** @param {"busy" | "done" | "error"} state */
const setState = (state) => void (document.documentElement.dataset.state = state);

/**
 * @param {HTMLElement} main
 * @param {boolean} withHeader
 */
function show(main, withHeader) {
  fill(app, withHeader && siteHeader(), main);
  document.title = `${main.querySelector("h1")?.textContent ?? "windthrow"} · windthrow`;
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
  );
  setState("error");
}

/** @param {string} link */
function openScenario(link) {
  const signal = renew();
  session = undefined;
  const own = (session = new Session(link, signal));
  const report = () => {
    const states = own.awaited.map(({ state }) => state);
    const state = states.includes("error") ? "error" : states.includes("busy") ? "busy" : "done";
    setState(state);
    if (state === "done") attempt?.shown();
  };
  own.addEventListener("progress", report, { signal });
  own.addEventListener("change", () => remember(own.scenario.link, own.cause), { signal });
  own.addEventListener("change", () => keepEdits(own.scenario.link), { signal });
  own.addEventListener("model", () => (document.title = `${own.model.title} · windthrow`), { signal });
  const hasHeader = (!own.keys.embed || !!own.keys.lesson) && !isLecture(own);
  show(own.keys.lesson ? lessonPage(own, signal) : explorer(own, signal), hasHeader);
  attempt?.opened(own.keys.lesson);
  report();
  return own;
}

/**
 * Shows a page or a scenario. If the link is at fault, it shows why and throws.
 * @param {string} link
 * @param {string} cause empty if the address holds it already
 */
function open(link, cause) {
  const { name: page, detail = "" } = pageOf(link) ?? {};
  try {
    if (!page) return remember(openScenario(link).scenario.link, cause);
    if (!Object.hasOwn(PAGES, page))
      throw { message: `There is no page “${page}”. The pages are ${Object.keys(PAGES).join(", ")}.` };
    const signal = renew();
    session = undefined;
    setState("busy");
    show(
      PAGES[page](signal, detail, () => signal.aborted || setState("done")),
      true,
    );
    if (cause) remember(link, cause);
  } catch (thrown) {
    renew();
    session = undefined;
    showFault(link, thrown);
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
 * Follows a link that the user chose.
 * @param {string} link
 */
function navigate(link) {
  tryOpen(link, `navigation ${++navigations}`);
  scrollTo(0, 0);
  // In a tall frame it is the host that has scrolled.
  focusHeading(app)?.scrollIntoView({ block: "nearest" });
}

function addressedLink() {
  // The whole of a `data:` address is the page's own text, so only its fragment can be a link.
  const link = ourPart(hasAddress ? location.href : location.hash);
  return link || attempt?.bookmark || savedWith("start") || "#page=home";
}

function openAddress() {
  const link = addressedLink();
  const edits = editsOf(link);
  tryOpen(edits?.edited ?? link, "");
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
 * Readies what the first screen needs. A frame may never come into view, so it starts no worker before it must.
 * @param {string} link
 */
async function warmUp(link) {
  const page = pageOf(link)?.name;
  if (page && page !== "home") return;
  if (page && !framed) startHelper();
  await rehearse(page ? `#${HUMP.forest}&view=run` : link);
}

const started = startEngine().then(
  async () => {
    beginAttempt();
    await warmUp(addressedLink());
    onAddress(openAddress);
    openAddress();
  },
  (thrown) => {
    const message = `This page needs WebAssembly, and the browser or the site's content security policy does not allow it here. Open it in a tab of its own, in Chrome or Edge 109, Firefox 121, Safari 16.4 or anything newer. (${messageOf(thrown)})`;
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
  const link = event.target instanceof Element && event.target.closest("a[href^='#']")?.getAttribute("href");
  if (!link || event.defaultPrevented || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  navigate(link);
});

window.windthrow = {
  async load(link) {
    await started;
    stopKeepingEdits();
    open(ourPart(`${link}`) || `${link}`, `navigation ${++navigations}`);
    if (!session) throw new Error("The link names no model.");
    return JSON.parse((await session.front.finished(true)).job.json());
  },
  link: () => session?.scenario.link ?? null,
  result: () => (session?.front.state === "done" ? JSON.parse(session.front.job.json()) : null),
};

keepFocus(app);
guardSliders();
if (framed) {
  answerHost();
  postHeights();
}
