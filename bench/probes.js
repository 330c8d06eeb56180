// Functions that run inside the page and watch what a user would see. Each is sent alone, so it can use no import.

/** Frames that showed a new step of the live lattice, and steps, each a second. */
export async function countFrames() {
  const [clock, speed, canvas] = [".clock", ".speed input", ".board canvas"].map((one) => document.querySelector(one));
  // 120 steps a second, so that a step is due at every frame.
  speed.value = "3";
  speed.dispatchEvent(new Event("input"));
  await new Promise((resolve) => setTimeout(resolve, 500));
  if (canvas.width < 512) throw new Error(`The lattice is drawn ${canvas.width} wide.`);
  // The clock is set together with the pixels.
  const step = () => Number(clock.textContent.replace(/\D/g, ""));
  const start = await new Promise(requestAnimationFrame);
  const first = step();
  let [now, last, frames] = [start, first, 0];
  while (now - start < 2000) {
    now = await new Promise(requestAnimationFrame);
    if (step() > last) frames++;
    last = step();
  }
  return { frames: (1000 * frames) / (now - start), steps: (1000 * (last - first)) / (now - start) };
}

/** Seconds from moving a slider by one step until the map is next drawn. @param {string} key */
export async function nudge(key) {
  const slider = document.querySelector(`.control[data-key=${key}] input[type=range]`);
  const start = performance.now();
  slider.stepUp();
  slider.dispatchEvent(new Event("input", { bubbles: true }));
  // A figure describes itself each time that it is drawn, and a stale one is not drawn.
  await new Promise((resolve, reject) => {
    const canvas = document.querySelector("[data-figure=map] canvas");
    new MutationObserver(resolve).observe(canvas, { attributeFilter: ["aria-label"] });
    setTimeout(reject, 10_000, new Error("The map was not redrawn."));
  });
  await new Promise((resolve) => setTimeout(resolve));
  return (performance.now() - start) / 1000;
}

/** Sets `firstPicture` to the seconds from navigation to the frame after the first drawing on a canvas. */
export function watchFirstPicture() {
  const context = CanvasRenderingContext2D.prototype;
  for (const name of ["fill", "stroke", "putImageData", "drawImage"]) {
    const draw = context[name];
    context[name] = function (...values) {
      if (this.canvas.isConnected) {
        context[name] = draw;
        requestAnimationFrame(() => setTimeout(() => (window.firstPicture ??= performance.now() / 1000)));
      }
      return draw.apply(this, values);
    };
  }
}

/** Keeps `longestTask`, in seconds. The browser reports no task under 50 ms. */
export function watchTasks() {
  window.longestTask = 0;
  new PerformanceObserver((tasks) => {
    for (const { duration } of tasks.getEntries()) window.longestTask = Math.max(window.longestTask, duration / 1000);
  }).observe({ type: "longtask" });
}
