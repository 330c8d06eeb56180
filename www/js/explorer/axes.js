// Chooses what a sweep varies, what it shows, and what it is compared with.

import { checkbox, field, fill, h, select } from "../dom.js";
import { changed, models } from "../engine.js";
import { valueAt } from "../scale.js";
import { refusals } from "./controls.js";

/** @typedef {import("../session.js").Session} Session */

/** @param {Axis[]} axes */
const written = (axes) =>
  axes.map(({ name, from, to, count, log }) => `${name}:${from}:${to}:${count}${log ? ":log" : ""}`).join();

/** @type {(items: {key: string, label: string}[]) => [string, string][]} */
export const labelled = (items) => items.map(({ key, label }) => [key, label]);

/** The outputs that give the path through the plane of niche and fitness differences. */
export const NICHE = ["overlap", "fitness_ratio"];

/** The further choices of what to show, in a group of their own. @param {Scenario} scenario */
function mechanismChoices({ mechanismOutputs, axes }) {
  const choices = labelled(mechanismOutputs);
  if (axes.length === 1 && choices.some(([key]) => key === NICHE[0]))
    choices.push([NICHE.join(), "Niche overlap and fitness ratio"]);
  const options = choices.map(([value, label]) => h("option", { value }, label));
  return options.length ? [h("optgroup", { label: "Why they coexist" }, options)] : [];
}

/**
 * An axis over a parameter's slider, as fine as the model can afford.
 * @param {Parameter} parameter
 * @param {boolean} exact
 * @param {number} dimensions
 * @returns {Axis}
 */
export function axisOver({ key, slider: [from, to], log, whole }, exact, dimensions) {
  const count = exact ? [201, 128][dimensions - 1] : [31, 12][dimensions - 1];
  return { name: key, from, to, log, count: whole ? Math.min(count, to - from + 1) : count };
}

/**
 * @param {Session} session
 * @param {AbortSignal} signal
 */
export function axisControls(session, signal) {
  const [problem, attempt] = refusals();
  const [main, more] = [h("div", { class: "fields" }), h("div")];
  const free = session.model.parameters.filter(
    ({ key }) => !session.locked.includes(key) || session.scenario.axes.some(({ name }) => name === key),
  );
  const named = (/** @type {string} */ key) => /** @type {Parameter} */ (free.find((one) => one.key === key));

  /** A new sweep drops whatever no longer fits it. @param {Axis[]} axes */
  const setAxes = (axes) => {
    const choices = [
      {},
      { transect: "" },
      { transect: "", family: "", compare: "" },
      { transect: "", family: "", compare: "", show: "outcome" },
    ];
    const renamed = axes.map(({ name }) => name).join() !== session.scenario.axes.map(({ name }) => name).join();
    choices
      .slice(+renamed)
      .some((dropped) => attempt(() => session.change(/** @type {Changes} */ ({ sweep: written(axes), ...dropped }))));
  };
  /** @type {(k: number, key: string) => void} */
  const choose = (k, key) => {
    const old = session.scenario.axes.slice(0, 2);
    const names = old.map(({ name }) => name);
    if (names[1 - k] === key) names[1 - k] = names[k];
    names[k] = key;
    const kept = names.filter(Boolean);
    const exact = session.scenario.isExact && !kept.some((name) => name === "side" || name.startsWith("pulse_"));
    setAxes(
      kept.map((name) => {
        const [fresh, before] = [axisOver(named(name), exact, kept.length), old.find((axis) => axis.name === name)];
        const span = before && named(name).whole ? Math.abs(before.to - before.from) + 1 : Infinity;
        return {
          ...(before ?? fresh),
          count: before && kept.length === old.length && exact ? before.count : Math.min(fresh.count, span),
        };
      }),
    );
  };

  /** Each brings one field up to date. A rebuild would swallow the Tab or the click that left the field. @type {(() => void)[]} */
  let refreshers = [];

  /** @type {(axis: Axis, k: number) => HTMLElement} */
  const range = (axis, k) => {
    const set = (/** @type {Partial<Axis>} */ part) =>
      setAxes(session.scenario.axes.map((own, i) => (i === k ? { ...own, ...part } : own)));
    const number = (/** @type {string} */ label, /** @type {"from" | "to" | "count"} */ key) => {
      const input = h("input", { type: "text", inputmode: "decimal" });
      refreshers.push(() => (input.value = `${session.scenario.axes[k][key]}`));
      input.addEventListener("change", () => {
        let value = NaN;
        if (attempt(() => (value = wasm_bindgen.typedNumber(input.value)))) set({ [key]: value });
      });
      return field(label, input);
    };
    // A log axis cannot reach 0, so it starts a little above.
    const log = checkbox("Log scale", axis.log, (on) => {
      const { from, to } = session.scenario.axes[k];
      set({ log: on, from: on && from <= 0 ? (named(axis.name).whole ? 1 : to / 100) : from });
    });
    return h(
      "fieldset",
      { class: "fields" },
      h("legend", {}, named(axis.name).label),
      number("From", "from"),
      number("To", "to"),
      number("Points", "count"),
      log,
    );
  };

  /** The parameter that has a curve for each value, then those values. */
  const familyKey = () => session.keys.family?.split(",")[0].split(":") ?? [""];
  const family = () => {
    const [name] = familyKey();
    const others = free.filter(({ key }) => session.scenario.axes.every((axis) => axis.name !== key));
    const menu = select([["", "One curve"], ...labelled(others)], name, (key) => {
      const spread = (/** @type {Parameter} */ { slider: [from, to], log, whole, choices }) =>
        choices.length
          ? choices
          : [0.2, 0.5, 0.8]
              .map((share) => valueAt({ from, to, log }, share))
              .map((value) => (whole ? Math.round(value) : +value.toPrecision(2)));
      attempt(() => session.change({ family: key && [key, ...spread(named(key))].join(":") }));
    });
    const input = h("input", { type: "text" });
    refreshers.push(() => (input.value = familyKey().slice(1).join(" ")));
    const read = (/** @type {string} */ word) =>
      named(name).choices.length ? word : wasm_bindgen.typedNumber(word.replace(/,$/, ""));
    input.addEventListener("change", () =>
      attempt(() =>
        session.change({
          family: [
            name,
            ...input.value
              .trim()
              .split(/[\s;]+/)
              .map(read),
          ].join(":"),
        }),
      ),
    );
    return h(
      "div",
      { class: "fields" },
      field("A curve for each value of", menu),
      name && field("Values, with spaces between", input),
    );
  };

  const comparisons = () => {
    const chosen = session.keys.compare?.split(",") ?? [];
    const kin = models().filter(
      ({ id, paper }) => chosen.includes(id) || (paper === session.model.paper?.id && id !== session.model.id),
    );
    const toggle = (/** @type {string} */ id) => (/** @type {boolean} */ on) =>
      attempt(() =>
        session.change({ compare: (on ? [...chosen, id] : chosen.filter((other) => other !== id)).join() }),
      );
    return (
      kin.length > 0 &&
      h(
        "fieldset",
        { class: "checks" },
        h("legend", {}, "Compare with"),
        kin.map(({ id, title }) => checkbox(title, chosen.includes(id), toggle(id))),
      )
    );
  };

  const element = h(
    "div",
    { class: "axes" },
    main,
    h("details", {}, h("summary", {}, "Ranges and comparisons"), more),
    problem,
  );
  const build = () => {
    const { keys, scenario } = session;
    refreshers = [];
    const shows = select([["outcome", "Who persists"], ...labelled(scenario.outputs)], "", (show) =>
      attempt(() => session.change({ show })),
    );
    shows.append(...mechanismChoices(scenario));
    if (![...shows.options].some(({ value }) => value === keys.show))
      shows.add(new Option("Several outputs", keys.show));
    shows.value = keys.show;
    fill(
      main,
      field(
        "Across",
        select(labelled(free), scenario.axes[0].name, (key) => choose(0, key)),
      ),
      field(
        "Up",
        select([["", "Nothing"], ...labelled(free)], scenario.axes[1]?.name ?? "", (key) => choose(1, key)),
      ),
      field("Show", shows),
    );
    fill(more, scenario.axes.map(range), family(), comparisons());
  };
  let [built, refreshed] = ["", ""];
  session.watch(signal, () => {
    const { keys, scenario } = session;
    const axes = scenario.axes.map(({ name, log }) => `${name}:${log}`);
    const layout = [
      axes,
      keys.show,
      familyKey()[0],
      keys.compare,
      scenario.outputs.length,
      scenario.mechanismOutputs.length,
    ].join(" ");
    const numbers = [layout, keys.sweep, keys.family].join(" ");
    if (layout !== built) build();
    if (numbers !== refreshed) for (const refresh of refreshers) refresh();
    [built, refreshed] = [layout, numbers];
  });
  return element;
}

/**
 * The link of a sweep over other axes, showing other outputs.
 * @param {Session} session
 * @param {Axis[]} axes
 * @param {string} show
 */
export const sweepLink = (session, axes, show) =>
  changed(session.scenario.link, {
    view: "sweep",
    sweep: written(axes),
    show,
    transect: "",
    family: "",
    compare: "",
    figure: "",
  });
