/**
 * What a worker does. Its source is sent to each worker as text, so it may use nothing from outside itself.
 * Where workers cannot start, it runs in the page instead; it works in slices, so that stays responsive too.
 * @param {typeof wasm_bindgen} engine
 * @param {Pick<MessagePort, "onmessage" | "postMessage">} port
 * @param {WebAssembly.ModuleImports} [exports] the engine's, for the extras to import
 */
export function serve(engine, port, exports = {}) {
  const SLICE = 12;
  /** @type {{owner: number, link: string, task: Float64Array, begun?: boolean}[]} */
  let queue = [];
  /** @type {Map<number, wasm_bindgen.TaskWorker>} */
  const workers = new Map();
  let [running, spent] = [false, 0];
  /** @type {wasm_bindgen.Watch | undefined} */
  let watch;
  const tables = new engine.FieldTables();

  /**
   * @template R
   * @param {FieldQuestion} asked
   * @param {(question: wasm_bindgen.FieldQuestion) => R} use
   */
  function withQuestion(asked, use) {
    const question = new engine.FieldQuestion(asked.x, asked.y, asked.stepwise, asked.group, asked.missing);
    try {
      question.scale(asked.order, asked.log);
      question.community(asked.species, asked.abundance, asked.plot);
      question.arrangement(asked.conditions, asked.across, asked.byOrder);
      question.names(asked.exclude, asked.keep, asked.mergeLayers);
      return use(question);
    } finally {
      question.free();
    }
  }

  // A timer would be slowed to one a second in a hidden tab.
  const { port1: later, port2: soon } = new MessageChannel();
  later.onmessage = () => {
    const [next] = queue;
    if (!(running = !!next)) return;
    const worker = workers.get(next.owner) ?? new engine.TaskWorker(next.link);
    workers.set(next.owner, worker);
    if (!next.begun) worker.begin(next.task);
    const start = performance.now();
    const tell = (/** @type {number} */ progress) =>
      port.postMessage({ owner: next.owner, task: next.task, progress, isMidCase: true });
    const piece = worker.work(SLICE, tell);
    spent = (next.begun ? spent : 0) + performance.now() - start;
    next.begun = true;
    if (piece) queue.shift();
    port.postMessage(
      { owner: next.owner, task: next.task, piece, spent, progress: worker.progress() },
      piece ? [piece.buffer] : [],
    );
    soon.postMessage(0);
  };

  /** The copies of jobs that this worker draws. @type {Map<number, wasm_bindgen.Job>} */
  const copies = new Map();

  /** @param {{copy: number, events: import("./painter.js").JobEvent[]}} news */
  function updatedCopy({ copy, events }) {
    let job = /** @type {wasm_bindgen.Job} */ (copies.get(copy));
    for (const event of events) {
      if ("piece" in event) job.accept(event.task, event.piece);
      else if (job) job.adopt(event.link);
      else copies.set(copy, (job = new engine.Job(event.link)));
    }
    if (events.length) job.refresh();
    return job;
  }

  /**
   * @param {wasm_bindgen.Picture} picture
   * @param {number} scale
   */
  function offscreen(picture, scale) {
    // The drawing library checks that its context is of the class that a page's canvas has.
    globalThis.CanvasRenderingContext2D ??= /** @type {any} */ (OffscreenCanvasRenderingContext2D);
    const layout = picture.layout();
    const canvas = new OffscreenCanvas(Math.round(layout[0] * scale), Math.round(layout[1] * scale));
    Object.assign(canvas.getContext("2d") ?? {}, { lineJoin: "round", lineCap: "round" });
    if (!picture.paint(/** @type {any} */ (canvas), scale)) throw new Error("This worker cannot draw.");
    return { image: canvas.transferToImageBitmap(), layout };
  }

  /** @type {Record<string, (request: any) => unknown>} */
  const answers = {
    paint({ news, figure, view: { width, height, dark, turn, scale } }) {
      const [job, pinned] = news.map(updatedCopy);
      const style = new engine.Style(width, height, dark, turn[0], turn[1]);
      let picture;
      try {
        picture = pinned ? job.pictureBeside(pinned, figure, style, false) : job.picture(figure, style, false);
        return offscreen(picture, scale);
      } catch (fault) {
        // A figure that the result lacks is no failure of the worker.
        if (fault instanceof Error) throw fault;
      } finally {
        style.free();
        picture?.free();
      }
    },
    forgetCopy({ copy }) {
      copies.get(copy)?.free();
      copies.delete(copy);
    },
    frame({ link, dabs, steps, patience = SLICE, dark, seeds, withLegend }) {
      if (link) {
        const old = watch;
        watch = undefined;
        try {
          watch = new engine.Watch(link);
          if (old) watch.inherit(old);
        } finally {
          old?.free();
        }
      }
      if (!watch) throw new Error("The lattice was lost.");
      const painted = watch.advance(0, 0);
      for (const [x, y, radius] of dabs) watch.paint(x, y, radius);
      const [time, pixels] = [watch.advance(steps, patience), watch.pixels(dark, seeds)];
      return {
        painted,
        time,
        pixels,
        felled: watch.felled(painted),
        legend: withLegend && watch.legend(),
        alive: watch.alive(),
        seeds: watch.seeds(),
        halt: watch.halt(),
        gap: watch.gapHistory(),
        rows: [watch.history(0), watch.history(1), watch.pinnedHistory()],
      };
    },
    table({ which, bytes, sheet, decimal, hiddenRows }) {
      const sheets = engine.sheetsOf(bytes);
      try {
        return { sheets, outline: tables.read(which, bytes, sheet, decimal, hiddenRows) };
      } catch (fault) {
        if (fault instanceof Error) throw fault;
        // One sheet's fault must not hide the others.
        return { sheets, outline: null, fault };
      }
    },
    forget: ({ which }) => tables.forget(which),
    preview: ({ which, fitted, wanted }) => tables.preview(which, fitted, wanted),
    categories: (asked) => withQuestion(asked, (question) => tables.categories(question)),
    values: ({ column, most }) => tables.values(column, most),
    fit: (asked) => withQuestion(asked, (question) => tables.fit(question)),
    script: (asked) => withQuestion(asked, (question) => tables.script(question)),
    example: () => engine.exampleTable(),
  };

  port.onmessage = ({ data }) => {
    if (data.extras) {
      new WebAssembly.Instance(data.extras, { engine: exports });
    } else if (data.task) {
      queue.push(data);
      if (!running) soon.postMessage(0);
      running = true;
    } else if (data.drop) {
      queue = queue.filter(({ owner }) => owner !== data.drop);
      workers.get(data.drop)?.free();
      workers.delete(data.drop);
      port.postMessage({ dropped: data.drop });
    } else {
      try {
        const answer = /** @type {{pixels?: Uint8Array, image?: ImageBitmap}} */ (answers[data.ask](data));
        const picture = answer?.pixels?.buffer ?? answer?.image;
        port.postMessage({ id: data.id, answer }, picture ? [picture] : []);
      } catch (thrown) {
        port.postMessage({ id: data.id, fault: thrown instanceof Error ? { message: thrown.message } : thrown });
      }
    }
  };
  port.postMessage({ ready: true });
}
