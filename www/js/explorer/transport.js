// Play, pause, step, reset and speed, and the clock that drives them.

import { button, h, newId, watchVisibility } from "../dom.js";
import { prefersStillness, wakefulness } from "../surroundings.js";

/** Each transport, by its element. @type {WeakMap<Element, Transport>} */
const transports = new WeakMap();

export class Transport {
  playing = !prefersStillness();
  #visible = false;
  #frame = 0;
  #last = 0;
  #tick;

  /**
   * @param {HTMLElement} watched the clock runs only while this can be seen
   * @param {AbortSignal} signal
   * @param {{tick: (seconds: number) => void, step: () => void, reset: () => void, play?: () => void}} actions
   */
  constructor(watched, signal, { tick, step, reset, play }) {
    this.#tick = tick;
    this.signal = signal;
    this.reset = reset;
    this.toggle = button(
      "",
      () => {
        this.setPlaying(!this.playing);
        if (this.playing) play?.();
      },
      { class: "primary play" },
    );
    this.speed = h("input", {
      type: "range",
      id: newId(),
      min: -3,
      max: 6,
      step: 1,
      value: 0,
      oninput: () => this.#describe(),
    });
    this.clock = h("span", { class: "clock" });
    const stepOnce = () => {
      this.setPlaying(false);
      step();
    };
    const speed = h("span", { class: "speed" }, h("label", { for: this.speed.id }, "Speed"), this.speed);
    this.element = h(
      "div",
      { class: "transport" },
      this.toggle,
      button("Step", stepOnce, { class: "step-once" }),
      button("Reset", reset),
      speed,
      this.clock,
    );
    watchVisibility(watched, signal, (visible) => {
      this.#visible = visible;
      this.wake();
    });
    wakefulness.addEventListener("change", () => this.wake(), { signal });
    this.#describe();
    transports.set(this.element, this);
  }

  /**
   * The one that drives a panel, for a lesson to run.
   * @param {Element} panel
   */
  static within(panel) {
    return transports.get(panel.querySelector(".transport") ?? panel);
  }

  /** What its clock shows. */
  get time() {
    return +(this.clock.textContent?.replaceAll(",", "").match(/\d\S*/)?.[0] ?? 0);
  }

  /** @param {number} doublings 0 for normal speed */
  setSpeed(doublings) {
    this.speed.valueAsNumber = doublings;
    this.#describe();
  }

  #describe() {
    this.toggle.textContent = this.playing ? "Pause" : "Play";
    this.speed.ariaValueText = `${2 ** this.speed.valueAsNumber} times normal`;
  }

  /** @param {boolean} playing */
  setPlaying(playing) {
    this.playing = playing;
    this.#describe();
    this.wake();
  }

  /** Ticks at the next frame, and at every frame after while it plays. */
  wake() {
    if (this.#frame || !this.#visible || !wakefulness.awake) return;
    this.#frame = requestAnimationFrame((now) => {
      this.#frame = 0;
      if (this.signal.aborted) return;
      const seconds = Math.min(0.1, (now - this.#last) / 1000);
      this.#last = now;
      this.#tick(this.playing ? seconds * 2 ** this.speed.valueAsNumber : 0);
      if (this.playing) this.wake();
    });
  }
}
