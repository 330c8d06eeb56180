// Keeps the keyboard's place when the control that has the focus is rebuilt, hidden or disabled.

const CONTROLS = "a[href], button, input, select, textarea, summary, [tabindex='0']";

/** @typedef {{element: HTMLElement, name: string, ancestors: HTMLElement[]}} Place */

/** @type {Place | undefined} */
let place;

/**
 * What a control has in common with the one that is built to replace it.
 * @param {HTMLElement} element
 */
function nameOf(element) {
  const { labels, type } = /** @type {HTMLInputElement} */ (element);
  const label = element.getAttribute("aria-label") ?? (labels?.[0] ?? element).textContent?.slice(0, 200);
  return [element.tagName, type, element.closest("fieldset")?.querySelector("legend")?.textContent, label].join("|");
}

/** @param {HTMLElement} element */
const isUsable = (element) => element.getClientRects().length > 0 && !element.matches(":disabled");

/** @param {HTMLElement} element */
function placeOf(element) {
  const ancestors = [];
  for (let above = element.parentElement; above; above = above.parentElement) ancestors.push(above);
  return { element, name: nameOf(element), ancestors };
}

/**
 * Gives the focus to a heading, from which a screen reader starts a new page.
 * @param {ParentNode} page
 */
export function focusHeading(page) {
  const heading = page.querySelector("h1");
  heading?.setAttribute("tabindex", "-1");
  heading?.focus({ preventScroll: true });
  return heading;
}

/**
 * Gives the focus to the control's replacement, or else to its nearest neighbour, or to a new page's heading.
 * @param {Place} lost
 * @param {HTMLElement} app
 */
function refocus({ name, ancestors }, app) {
  for (const ancestor of ancestors.filter((one) => app.contains(one))) {
    const controls = /** @type {HTMLElement[]} */ ([...ancestor.querySelectorAll(CONTROLS)]).filter(isUsable);
    const twin = controls.find((control) => nameOf(control) === name);
    for (const heir of twin ? [twin] : ancestor === app ? [] : controls) {
      // One in a closed `details` refuses it.
      heir.focus({ preventScroll: true });
      if (document.activeElement === heir) return;
    }
  }
  focusHeading(app);
}

/** @param {HTMLElement} app */
export function keepFocus(app) {
  app.addEventListener("focusin", ({ target }) => (place = placeOf(/** @type {HTMLElement} */ (target))));
  // Removing a control blurs it too, so whether the user left it shows only once the running script has ended.
  app.addEventListener("focusout", () =>
    queueMicrotask(() => {
      if (place && place.element !== document.activeElement && isUsable(place.element)) place = undefined;
    }),
  );
  const observer = new MutationObserver((changes) => {
    if (!place) return;
    const { element } = place;
    const isAffected =
      !element.isConnected || changes.some(({ type, target }) => type === "attributes" && target.contains(element));
    if (!isAffected || isUsable(element)) return;
    const lost = place;
    place = undefined;
    // A frame must not take the focus back from its host.
    if (document.hasFocus() && [element, document.body].some((one) => one === document.activeElement))
      refocus(lost, app);
  });
  observer.observe(app, { subtree: true, childList: true, attributeFilter: ["hidden", "disabled", "data-state"] });
}
