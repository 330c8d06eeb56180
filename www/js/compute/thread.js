// One worker, or its stand-in in the page.

import { kit } from "../engine.js";
import { serve } from "./serve.js";

/** A worker that has not started in this time is taken never to. */
const START_TIME = 6000;

/** Whether workers have turned out not to start here. */
export let barred = false;

/** @type {string | undefined} */
let script;

/**
 * How a worker begins. Its source is sent as text, as that of `serve` is.
 * @param {typeof wasm_bindgen} engine
 * @param {typeof serve} work
 */
function awaitModule(engine, work) {
  onmessage = ({ data: { module, rehearsed } }) => {
    const exports = /** @type {any} */ (engine).initSync({ module });
    if (!rehearsed) return work(engine, /** @type {any} */ (self), exports);
    try {
      engine.describe(rehearsed);
      engine.model(rehearsed);
      new engine.Job(engine.change(rehearsed, [])).free();
    } catch {
      // Opening the link will say what is wrong with it.
    }
    postMessage({ isRehearsed: true });
  };
}

/** It waits for the module. Only a classic worker from a blob starts in a sandboxed frame and on file://. */
function newWorker() {
  const start = `(${awaitModule})(wasm_bindgen, ${serve});`;
  script ??= URL.createObjectURL(new Blob([kit.bindings, "\n", start], { type: "text/javascript" }));
  return new Worker(script);
}

/** Workers that were started before anything needed them. @type {Set<Worker>} */
const spares = new Set();

/** Starts a worker while the engine is still on its way. If it cannot start, the first `Thread` will find that out. */
export function startSpare() {
  try {
    const worker = newWorker();
    worker.onerror = (event) => {
      event.preventDefault();
      spares.delete(worker);
    };
    spares.add(worker);
  } catch {
    // Then there is no spare.
  }
}

/** The page waits no longer than this for a rehearsal, in milliseconds. */
const REHEARSAL_TIME = 300;

/**
 * Has a spare worker read a link, if there is one. Threads share what is compiled, so the page need not stop for that.
 * @param {string} link
 * @returns {Promise<unknown>}
 */
export const rehearseElsewhere = (link) =>
  new Promise((resolve) => {
    const [worker] = spares;
    // A spare lacks the extras, and a call into them would leave its memory in disorder.
    if (!worker || kit.extras) return resolve(undefined);
    worker.onmessage = resolve;
    setTimeout(resolve, REHEARSAL_TIME);
    worker.postMessage({ module: kit.module, rehearsed: link });
  });

function spawn() {
  const [worker = newWorker()] = spares;
  spares.delete(worker);
  worker.postMessage({ module: kit.module });
  return worker;
}

export class Thread {
  /** @type {Worker | MessagePort | undefined} */
  #port;
  /** What was sent before it was ready, for a stand-in to take over; null once it is ready. @type {object[] | null} */
  #waiting = [];
  #timer = 0;
  #hasExtras = false;
  #receive;
  #died;

  /**
   * @param {(message: any) => void} receive
   * @param {() => void} died
   */
  constructor(receive, died) {
    this.#receive = receive;
    this.#died = died;
    if (barred) this.#standIn();
    else this.#startWorker();
  }

  #startWorker() {
    try {
      const worker = (this.#port = spawn());
      worker.onmessage = ({ data }) => this.#hear(data);
      worker.onerror = worker.onmessageerror = (/** @type {Event} */ event) => {
        event.preventDefault();
        if (this.#waiting) return this.#standIn();
        this.stop();
        this.#died();
      };
      this.#timer = setTimeout(() => this.#standIn(), START_TIME);
    } catch {
      this.#standIn();
    }
  }

  #standIn() {
    this.stop();
    barred = true;
    const { port1, port2 } = new MessageChannel();
    (this.#port = port1).onmessage = ({ data }) => this.#hear(data);
    serve(wasm_bindgen, port2);
    for (const early of this.#waiting ?? []) port1.postMessage(early);
  }

  /** @param {any} message */
  #hear(message) {
    if (message.isRehearsed) return;
    if (!message.ready) return this.#receive(message);
    clearTimeout(this.#timer);
    this.#waiting = null;
  }

  get ready() {
    return !this.#waiting;
  }

  /**
   * A worker is sent the extras ahead of the first message that could need them. A stand-in has the page's own.
   * @param {object} message
   */
  send(message) {
    this.#waiting?.push(message);
    if (kit.extras && !this.#hasExtras && !(this.#port instanceof MessagePort)) {
      this.#port?.postMessage({ extras: kit.extras });
      this.#hasExtras = true;
    }
    this.#port?.postMessage(message);
  }

  stop() {
    clearTimeout(this.#timer);
    if (!this.#port) return;
    this.#port.onmessage = null;
    if (this.#port instanceof MessagePort) this.#port.close();
    else this.#port.terminate();
  }
}

/** The longest that one question may take before its worker is taken for dead. */
const ANSWER_TIME = 15000;

/** A worker that answers questions. It starts at the first, and again after it has been lost. */
export class Helper {
  /** @type {Thread | undefined} */
  #thread;
  /** @type {Map<number, (message: {answer?: any, fault?: Fault}) => void>} */
  #asked = new Map();
  #questions = 0;

  start() {
    return (this.#thread ??= new Thread(
      (message) => this.#asked.get(message.id)?.(message),
      () => this.stop(),
    ));
  }

  stop() {
    this.#thread?.stop();
    this.#thread = undefined;
    for (const settle of this.#asked.values()) settle({ fault: { message: "The worker stopped. Try again." } });
  }

  /**
   * @param {string} question
   * @param {object} details
   * @param {number} patience the milliseconds that it may take
   * @returns {Promise<any>}
   */
  ask(question, details = {}, patience = ANSWER_TIME) {
    const [id, timer] = [++this.#questions, setTimeout(() => this.stop(), patience)];
    this.start().send({ ask: question, id, ...details });
    return new Promise((resolve, reject) => {
      this.#asked.set(id, ({ answer, fault }) => {
        clearTimeout(timer);
        this.#asked.delete(id);
        if (fault) reject(fault);
        else resolve(answer);
      });
    });
  }
}

const helper = new Helper();

/** Asks the one worker that runs the live lattice and reads tables. */
export const ask = helper.ask.bind(helper);
