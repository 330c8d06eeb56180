// A large matrix or list: one slider, for whichever of its members is chosen.

import { field, fill, h, renewable, select } from "../dom.js";

/** A matrix or a list with more members than this gets no slider for each. */
const MOST_SLIDERS = 16;
const GROUP = "Values of ";

/**
 * The groups of parameters that are a large matrix or list.
 * @param {Parameter[]} parameters
 */
export function largeGroups(parameters) {
  /** @type {Map<string, number>} */
  const sizes = new Map();
  for (const { group } of parameters) sizes.set(group, (sizes.get(group) ?? 0) + 1);
  return [...sizes].filter(([group, size]) => group.startsWith(GROUP) && size > MOST_SLIDERS).map(([group]) => group);
}

/**
 * The parameters that a list of tick boxes offers: of a large matrix or list, only those that are `chosen`.
 * @param {Parameter[]} parameters
 * @param {Set<string>} chosen
 */
export function listable(parameters, chosen) {
  const large = largeGroups(parameters);
  return parameters.filter(({ key, group }) => chosen.has(key) || !large.includes(group));
}

/**
 * @param {Parameter[]} members by rows
 * @param {AbortSignal} signal
 * @param {(member: Parameter, signal: AbortSignal) => HTMLElement} control
 */
export function memberPicker(members, signal, control) {
  const name = members[0].group.slice(GROUP.length);
  const subscriptsOf = (/** @type {Parameter} */ { key }) => key.slice(name.length).split("_").filter(Boolean);
  const chosen = subscriptsOf(members[0]);
  const [holder, renew] = [h("div"), renewable(signal)];
  const show = () => {
    const member = members.find((one) => `${subscriptsOf(one)}` === `${chosen}`);
    fill(holder, member ? control(member, renew()) : h("p", { class: "hint" }, "This one is computed from others."));
  };
  const menus = chosen.map((first, axis) => {
    const subscripts = [...new Set(members.map((one) => subscriptsOf(one)[axis]))];
    const menu = select(
      subscripts.map((subscript) => [subscript, subscript]),
      first,
      (subscript) => {
        chosen[axis] = subscript;
        show();
      },
    );
    return field(`${chosen.length > 1 ? ["Row", "Column"][axis] : "Member"} of ${name}`, menu);
  });
  show();
  return [h("div", { class: "fields" }, menus), holder];
}
