// A field survey beside a lesson's text. It has the methods of `Scene`.

import { h } from "../dom.js";
import { conclusion } from "../survey/conclusion.js";
import { surveyPanels } from "../survey/panels.js";

export class SurveyScene {
  controls = h("div", { class: "stage" });
  #verdict;

  /**
   * @param {import("../session.js").Session} session
   * @param {AbortSignal} signal
   * @param {boolean} canChange whether the design and the quadrats are the student's to set
   */
  constructor(session, signal, canChange) {
    this.session = session;
    this.#verdict = conclusion(session, signal, false);
    this.element = h("div", { class: "field-work" }, surveyPanels(session, signal, canChange, this.#verdict));
    this.showVerdict(false);
  }

  /** The data are in view from the start, and only the verdict is held back. */
  hold() {}

  release() {}

  async watch() {
    await this.session.front.finished();
  }

  /** @param {boolean} isShown */
  showVerdict(isShown) {
    this.#verdict.hidden = !isShown;
  }
}
