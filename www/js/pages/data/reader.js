// The tables that the worker holds, and the questions that the page asks of them.

import { ask, barred } from "../../compute/thread.js";
import { faultOf } from "../../engine.js";

/** One byte past the limit is enough for the reader to name it. */
const MOST_BYTES = 20 * 2 ** 20 + 1;
/** Where there are no workers, a larger table would stall the page. */
const MOST_BYTES_IN_PAGE = 2 ** 20;
/** A phone may need this many milliseconds for the largest table. */
const PATIENCE = 180_000;

/** @typedef {{source: TableSource | null, options: string, sheets: string[], outline: TableOutline | null, fault?: unknown}} Reading */

export class Reader {
  /** @type {(Reading | undefined)[]} */
  #readings = [];
  #signal;

  /** @param {AbortSignal} signal ends its use of the worker, which another page may then want */
  constructor(signal) {
    this.#signal = signal;
  }

  /**
   * @param {string} question
   * @param {object} details
   */
  async ask(question, details) {
    this.#signal.throwIfAborted();
    try {
      return await ask(question, details, PATIENCE);
    } catch (thrown) {
      // A refusal has a key, if only a null one. After any other fault the worker may have lost its tables.
      if (!("key" in faultOf(thrown))) this.#readings = [];
      throw thrown;
    }
  }

  /**
   * Has the worker read a source, unless it holds that one already.
   * @param {number} which
   * @param {TableSource | null} source
   * @param {Choices} choices
   * @returns {Promise<Reading>}
   */
  async read(which, source, { decimal, hiddenRows }) {
    const [known, options] = [this.#readings[which], `${decimal} ${hiddenRows}`];
    if (known && known.source === source && known.options === options) return known;
    await this.ask("forget", { which });
    if (!source) return (this.#readings[which] = { source, options, sheets: [], outline: null });
    const blob = new Blob([source.content]);
    if (barred && blob.size > MOST_BYTES_IN_PAGE)
      throw new Error(
        "This site lets the page do no work in the background, so a table over 1 MB would freeze it. Open windthrow in a tab of its own, or use the command.",
      );
    const bytes = new Uint8Array(await blob.slice(0, MOST_BYTES).arrayBuffer());
    return (this.#readings[which] = {
      source,
      options,
      ...(await this.ask("table", { which, bytes, sheet: source.sheet, decimal, hiddenRows })),
    });
  }
}
