// The explorer's screen: controls, what happens, where species coexist, and why.

import { citeDialog, shareDialog } from "../dialogs/share.js";
import { embedDialog } from "../dialogs/embed.js";
import { exportDialog } from "../dialogs/export.js";
import { presentDialog } from "../dialogs/present.js";
import { button, field, fill, h, renewable, select } from "../dom.js";
import { warnOfDraft } from "../editor/drafts.js";
import { changed, library, models } from "../engine.js";
import { visibleFigures } from "../figure.js";
import { isLecture } from "../lecture.js";
import { firstDesign, surveyPage } from "../survey/page.js";
import { viewNamed } from "../views/index.js";
import { urlOf } from "../whereabouts.js";
import { allControls, control } from "./controls.js";
import { openLink, panelSwitch } from "./embedded.js";
import { mapPanel } from "./map.js";
import { namedFigure } from "./named.js";
import { nowPanel } from "./now.js";
import { PIN, pinBar, pinButton } from "./pin.js";
import { presentation } from "./present.js";
import { openingLink } from "./runs.js";
import { buildInStages } from "./stages.js";
import { tabs } from "./tabs.js";
import { verdict } from "./verdict.js";

/** @typedef {import("../session.js").Session} Session */

/**
 * An element whose content is built afresh for each model.
 * @param {Session} session
 * @param {AbortSignal} signal
 * @param {HTMLElement} element
 * @param {(signal: AbortSignal) => Child} build
 */
function perModel(session, signal, element, build) {
  forEachModel(session, signal, (own) => fill(element, build(own)));
  return element;
}

/**
 * Acts now and for each later model, with a signal that ends when that model does.
 * @param {Session} session
 * @param {AbortSignal} signal
 * @param {(signal: AbortSignal) => void} act
 */
function forEachModel(session, signal, act) {
  const renew = renewable(signal);
  session.addEventListener("model", () => act(renew()), { signal });
  act(renew());
}

/**
 * The slider of the sweep's first axis.
 * @param {Session} session
 * @param {AbortSignal} signal
 */
function leadingControl(session, signal) {
  const [lead, renew] = [h("div", { class: "lead" }), renewable(signal)];
  session.watch(signal, () => {
    const parameter = session.model.parameters.find(({ key }) => key === session.scenario.axes[0].name);
    if (parameter && lead.dataset.key !== parameter.key)
      fill(lead, control(session, parameter, renew())).dataset.key = parameter.key;
  });
  return lead;
}

/**
 * Another model's link, with as much of the present sweep as that model can take, so that a pin stays beside it.
 * @param {string} link
 * @param {Record<string, string>} keys
 */
function onSameAxes(link, { sweep, show, transect = "" }) {
  for (const kept of /** @type {Changes[]} */ ([
    { sweep, transect, show },
    { sweep, transect, show: "outcome" },
  ])) {
    try {
      return changed(link, kept);
    } catch {
      // The model lacks one of these axes or outputs.
    }
  }
  return link;
}

/**
 * The way to a field survey of a lattice.
 * @param {Session} session
 * @param {AbortSignal} signal
 */
function surveyLink(session, signal) {
  const element = h("a", { class: "button" }, "Survey");
  session.watch(signal, () => {
    element.hidden = !session.scenario.views.includes("survey");
    if (element.hidden) return;
    try {
      element.href = changed(session.scenario.link, { ...firstDesign(session.scenario), [PIN]: "" });
    } catch {
      // Its sweep is along something that sites cannot differ in.
      element.hidden = true;
    }
  });
  return element;
}

/**
 * @param {Session} session
 * @param {AbortSignal} signal
 */
function heading(session, signal) {
  const { model, keys } = session;
  const all = models();
  const picker = h(
    "select",
    {
      onchange: ({ target }) => {
        const chosen = all.find(({ id }) => id === target.value) ?? { id: target.value };
        const kept = { embed: keys.embed ? "full" : "", [PIN]: session.keys[PIN] ?? "" };
        const link = changed(openingLink(chosen), kept);
        session.set(session.keys[PIN] ? onSameAxes(link, session.keys) : link, "model");
      },
    },
    model.id === "custom" && h("option", { value: "custom" }, "Your own model"),
    library().papers.map(({ id, short }) =>
      h(
        "optgroup",
        { label: short },
        all.filter(({ paper }) => paper === id).map((one) => h("option", { value: one.id }, one.title)),
      ),
    ),
    h(
      "optgroup",
      { label: "Beyond the five papers" },
      all.filter(({ paper }) => !paper).map((one) => h("option", { value: one.id }, one.title)),
    ),
  );
  picker.value = model.id;
  const presets = select(
    [
      ["default", "Default values"],
      ...model.presets.map(({ id, label }) => /** @type {[string, string]} */ ([id, label])),
    ],
    "",
    (preset) => {
      const own = model.presets.flatMap(({ changes }) => changes.map(([key]) => key));
      const reset = [
        ...model.parameters.map(({ key }) => key),
        ...own,
        "events",
        ...(own.includes("sweep") ? ["transect", "family", "show"] : []),
      ];
      session.change({ ...Object.fromEntries(reset.map((key) => [key, ""])), preset });
    },
  );
  presets.prepend(h("option", { value: "", hidden: true }, "Your own values"));
  session.watch(signal, () => {
    const { preset = "default" } = session.keys;
    const set = Object.fromEntries(model.presets.find(({ id }) => id === preset)?.changes ?? []);
    const intact = model.parameters.every((p) =>
      p.choices.length
        ? session.keys[p.key] === (set[p.key] ?? p.choices[p.default])
        : +session.keys[p.key] === +(set[p.key] ?? p.default),
    );
    presets.value = intact ? preset : "";
  });
  const actions = [
    button("Share", () => warnOfDraft(session, shareDialog(session.scenario.link)), { class: "primary" }),
    pinButton(session),
    surveyLink(session, signal),
    button("Embed", () => warnOfDraft(session, embedDialog(session))),
    button("Present", () => warnOfDraft(session, presentDialog(session))),
    button("Export", () => warnOfDraft(session, exportDialog(visibleFigures(), session))),
    button("Cite", () => warnOfDraft(session, citeDialog(session))),
  ];
  return [
    h(
      "div",
      { class: "title" },
      h("h1", {}, model.title),
      h(
        "p",
        {},
        model.about,
        " ",
        !model.paper && model.cite && h("span", { class: "source" }, model.cite.split(",")[0]),
        model.paper &&
          h(
            "span",
            { class: "source" },
            model.id === "custom" ? `Edited from ${model.paper.short}` : model.paper.short,
          ),
      ),
    ),
    h("div", { class: "row actions" }, actions),
    !session.locked.length && h("div", { class: "pickers" }, field("Model", picker), field("Preset", presets)),
  ];
}

/**
 * On paper, the link that remakes what was printed.
 * @param {Session} session
 * @param {AbortSignal} signal
 */
function printedLink(session, signal) {
  const element = h("p", { class: "printed hint" });
  addEventListener("beforeprint", () => fill(element, urlOf(session.scenario.link)), { signal });
  return element;
}

/**
 * The figures of one view, and the sliders that the link's `embed` names.
 * @param {Session} session
 * @param {AbortSignal} signal
 * @param {boolean} both whether to show the running model beside a sweep
 */
export function stage(session, signal, both) {
  const { view, embed = "" } = session.keys;
  const [mode, ...named] = embed.split(":");
  const sliders = session.model.parameters.filter(({ key }) =>
    named.length ? named.includes(key) : session.scenario.axes.some(({ name }) => name === key),
  );
  const panels = viewNamed(view).panels(session, signal, both);
  const controls =
    mode !== "figure" &&
    h(
      "div",
      { class: "sliders" },
      sliders.map((parameter) => control(session, parameter, signal)),
    );
  return h(
    "div",
    { class: "stage" },
    mode !== "figure" && verdict(session, signal),
    mode !== "figure" && pinBar(session, signal),
    controls,
    h("div", { class: "panels" }, panels),
  );
}

/**
 * @param {Session} session
 * @param {AbortSignal} signal
 * @param {(thrown: unknown) => void} fail is told if a part that is built later cannot be
 */
export function explorer(session, signal, fail) {
  const { embed = "full", view } = session.keys;
  if (view === "survey") return surveyPage(session, signal);
  if (isLecture(session)) return presentation(session, signal);
  if (!embed.startsWith("full")) {
    const shown = stage(session, signal, false);
    panelSwitch(shown);
    return h(
      "main",
      { class: "embedded" },
      h("div", { class: "row spread" }, h("h1", {}, session.model.title), openLink(session, signal)),
      shown,
    );
  }
  const [panels, more] = [h("div", { class: "panels" }), h("div", { class: "more" })];
  const controls = h("section", { class: "controls", "aria-label": "Parameters" });
  const results = h(
    "div",
    { class: "results" },
    verdict(session, signal),
    pinBar(session, signal),
    namedFigure(session, signal),
  );
  const [aroundPanels, aroundTabs] = viewNamed(view).tab ? [more, results] : [results, more];
  aroundPanels.append(panels);
  const figures = [
    () => perModel(session, signal, panels, (own) => nowPanel(session, own)),
    () =>
      forEachModel(session, signal, (own) => panels.append(mapPanel(session, own, true), leadingControl(session, own))),
  ];
  const addControls = () => perModel(session, signal, controls, (own) => allControls(session, own));
  const addTabs = () => aroundTabs.append(tabs(session, signal));
  const title = perModel(session, signal, h("div", { class: "heading" }), (own) => heading(session, own));
  const stages = aroundTabs === results ? [addTabs, addControls, ...figures] : [...figures, addControls, addTabs];
  buildInStages(session, stages)?.catch(fail);
  return h("main", { class: "explorer" }, title, results, controls, more, printedLink(session, signal));
}
