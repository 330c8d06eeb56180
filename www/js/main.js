// Starts the engine, then opens whatever the address, a link on the page or a host asks for.

import { namesScenario, onAddress, remember } from "./address.js";
import { button, fill, h, renewable } from "./dom.js";
import { faultOf, messageOf, startEngine } from "./engine.js";
import { explorer } from "./explorer/explorer.js";
import { dataPage } from "./pages/data.js";
import { galleryPage } from "./pages/gallery.js";
import { homePage } from "./pages/home.js";
import { ledgerPage } from "./pages/ledger.js";
import { lessonPage } from "./pages/lesson.js";
import { siteHeader } from "./pages/site.js";
import { Session } from "./session.js";
import { framed } from "./surroundings.js";

/** @type {Record<string, (signal: AbortSignal, detail: string, settled: () => void) => HTMLElement>} */
const PAGES = { home: homePage, gallery: galleryPage, ledger: ledgerPage, data: dataPage };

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
    setState(states.includes("error") ? "error" : states.includes("busy") ? "busy" : "done");
  };
  own.addEventListener("progress", report, { signal });
  own.addEventListener("change", () => remember(own.scenario.link, own.cause), { signal });
  own.addEventListener("model", () => (document.title = `${own.model.title} · windthrow`), { signal });
  show(own.keys.lesson ? lessonPage(own, signal) : explorer(own, signal), !own.keys.embed || !!own.keys.lesson);
  report();
  return own;
}

/**
 * Shows a page or a scenario. If the link is at fault, it shows why and throws.
 * @param {string} link
 * @param {string} cause empty if the address holds it already
 */
function open(link, cause) {
  const [, page, detail = ""] = (!namesScenario(link) && link.match(/[#?]page=(\w+)(?::(\w+))?/)) || [];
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
  const heading = app.querySelector("h1");
  heading?.setAttribute("tabindex", "-1");
  heading?.focus({ preventScroll: true });
}

function openAddress() {
  const start = document.querySelector("meta[name=windthrow-start]")?.getAttribute("content");
  tryOpen(location.hash.length > 1 || namesScenario(location.href) ? location.href : start || "#page=home", "");
}

const started = startEngine().then(
  () => {
    onAddress(openAddress);
    openAddress();
  },
  (thrown) => {
    const message = `This page needs WebAssembly, and the browser or the site's content security policy does not allow it here. Open it in a tab of its own, or in a newer browser. (${messageOf(thrown)})`;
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
app.addEventListener("click", (event) => {
  const link = event.target instanceof Element && event.target.closest("a[href^='#']")?.getAttribute("href");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  navigate(link);
});

window.windthrow = {
  async load(link) {
    await started;
    open(`${link}`, `navigation ${++navigations}`);
    if (!session) throw new Error("The link names no model.");
    return JSON.parse((await session.front.finished(true)).job.json());
  },
  link: () => session?.scenario.link ?? null,
  result: () => (session?.front.state === "done" ? JSON.parse(session.front.job.json()) : null),
};

addEventListener("message", ({ source, origin, data }) => {
  if (!framed || source !== parent || data?.windthrow !== "load") return;
  const answer = (/** @type {object} */ message) =>
    parent.postMessage({ ...message, id: data.id }, origin === "null" ? "*" : origin);
  window.windthrow.load(data.link).then(
    (result) => answer({ windthrow: "result", result }),
    (thrown) => answer({ windthrow: "error", message: messageOf(thrown) }),
  );
});
