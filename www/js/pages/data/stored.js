// Tables as the browser's storage holds them, which is as text.

/** Storage takes some 5 million characters in all. */
const MOST_BYTES = 1.5e6;
/** One byte past the reader's limit is enough for it to name that limit. */
const MOST_READ = 20 * 2 ** 20 + 1;

/** @typedef {{name: string, sheet?: string, content?: string, base64?: string, sameFile?: boolean} | null} Stored */

/** @type {WeakMap<Blob, string>} */
const encodings = new WeakMap();

/**
 * A file's bytes as they are now. The file itself cannot be read once it has been saved anew.
 * @param {File} file
 * @returns {Promise<TableSource>}
 */
export async function sourceOf(file) {
  const bytes = new Uint8Array(await file.slice(0, MOST_READ).arrayBuffer());
  const content = new Blob([bytes]);
  if (bytes.length <= MOST_BYTES) {
    const letters = [];
    for (let i = 0; i < bytes.length; i += 8192) letters.push(String.fromCharCode(...bytes.subarray(i, i + 8192)));
    encodings.set(content, btoa(letters.join("")));
  }
  return { name: file.name, content };
}

/**
 * @param {(TableSource | null)[]} sources
 * @returns {Stored[]}
 */
export const packed = (sources) =>
  sources.map((source, which) => {
    if (!source) return null;
    const { name, sheet, content } = source;
    if (typeof content === "string") return { name, content };
    const sameFile = which > 0 && content === sources[0]?.content;
    return { name, sheet, sameFile, base64: sameFile ? undefined : encodings.get(content) };
  });

/** @param {string} base64 */
function decoded(base64) {
  const letters = atob(base64);
  const content = new Blob([new Uint8Array(letters.length).map((_, i) => letters.charCodeAt(i))]);
  encodings.set(content, base64);
  return content;
}

/**
 * The two sources, and the names of any that could not be stored.
 * @param {Stored[] | null} tables
 */
export function unpacked(tables) {
  /** @type {(TableSource | null)[]} */
  const sources = [];
  const lost = new Set();
  for (const table of [tables?.[0], tables?.[1]]) {
    const file = table?.sameFile ? sources[0]?.content : table?.base64 && decoded(table.base64);
    const content = table?.content ?? file;
    sources.push(table && content ? { name: table.name, sheet: table.sheet, content } : null);
    if (table && !content) lost.add(table.name);
  }
  return { sources, lost: /** @type {string[]} */ ([...lost]) };
}
