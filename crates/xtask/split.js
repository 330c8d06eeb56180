// Splits the bound module in two: the engine, and the extras that only some pages need. The extras share the engine's
// memory and call its functions, so nothing is sent twice. The engine calls them through a table that they fill.

import binaryen from "binaryen";
import { readFileSync, writeFileSync } from "node:fs";

/** The ways into the extras. Whatever only these reach goes with them. `www/js/main.js` knows which links need them. */
const ENTRY_FUNCTIONS = [/import::translate_from(::h\w+)?$/];
const ENTRY_EXPORTS = [
  /^fieldtables_(read|values|preview|categories|fit|script)$/,
  /^fit(Numbers|Picture)$/,
  /^sheetsOf$/,
  /^exampleTable$/,
];
/** The ways into a panic. Nothing prints its message in a browser, so the code that builds the message is left out. */
const PANICS = /^(core|alloc)\b.*::(panic(_fmt|_bounds_check|_const_\w+|_already_\w+)?|\w+_fail(ed)?|handle_error)$/;
const TABLE = "extras";
/** The name under which the extras import the engine's exports. */
const ENGINE = "engine";

const [whole, enginePath, extrasPath] = process.argv.slice(2);
const bytes = readFileSync(whole);
const { MVP, SIMD128, BulkMemory, BulkMemoryOpt, NontrappingFPToInt, SignExt } = binaryen.Features;
const { ReferenceTypes, Multivalue, MutableGlobals } = binaryen.Features;

function read() {
  const module = binaryen.readBinary(bytes);
  const features = [SIMD128, BulkMemory, BulkMemoryOpt, NontrappingFPToInt, SignExt, ReferenceTypes, Multivalue];
  module.setFeatures(features.reduce((all, one) => all | one, MVP | MutableGlobals));
  for (const { name, params, results } of functionsOf(module).filter(({ name }) => PANICS.test(name))) {
    module.removeFunction(name);
    module.addFunction(name, params, results, [], module.unreachable());
  }
  return module;
}

/** @type {<T>(count: number, item: (position: number) => T) => T[]} */
const listOf = (count, item) => Array.from({ length: count }, (_, position) => item(position));
/** @param {binaryen.Module} module */
const functionsOf = (module) =>
  listOf(module.getNumFunctions(), (i) => binaryen.getFunctionInfo(module.getFunctionByIndex(i)));
/** @param {binaryen.Module} module */
const exportsOf = (module) => listOf(module.getNumExports(), (i) => binaryen.getExportInfo(module.getExportByIndex(i)));
/** @param {binaryen.Module} module */
const globalsOf = (module) => listOf(module.getNumGlobals(), (i) => binaryen.getGlobalInfo(module.getGlobalByIndex(i)));
/** @param {binaryen.Module} module */
const tablesOf = (module) => listOf(module.getNumTables(), (i) => binaryen.getTableInfo(module.getTableByIndex(i)));
/** @param {binaryen.Module} module */
const dropUnused = (module) => module.runPasses(["remove-unused-module-elements"]);

/** @param {binaryen.Module} module */
function entriesOf(module) {
  /** @type {<T extends {name: string}>(patterns: RegExp[], items: T[]) => T[]} */
  const matching = (patterns, items) =>
    patterns.flatMap((pattern) => {
      const found = items.filter(({ name }) => pattern.test(name));
      if (!found.length) throw new Error(`Nothing in the module is called ${pattern}.`);
      return found;
    });
  const exported = matching(ENTRY_EXPORTS, exportsOf(module)).map(({ value }) => value);
  return [...new Set([...matching(ENTRY_FUNCTIONS, functionsOf(module)).map(({ name }) => name), ...exported])];
}

/**
 * The whole module, in which each entry only calls its place in the table.
 * @param {string[]} entries
 */
function withStubs(entries) {
  const module = read();
  module.addTable(TABLE, entries.length, entries.length);
  module.addTableExport(TABLE, TABLE);
  entries.forEach((name, place) => {
    const { params, results } = binaryen.getFunctionInfo(module.getFunction(name));
    const operands = binaryen.expandType(params).map((type, i) => module.local.get(i, type));
    const call = module.call_indirect(TABLE, module.i32.const(place), operands, params, results);
    module.removeFunction(name);
    module.addFunction(name, params, results, [], call);
  });
  return module;
}

/**
 * What the entries reach beyond the `shared` functions, with the names under which it imports the rest.
 * @param {string[]} entries
 * @param {Set<string>} shared
 */
function extrasOf(entries, shared) {
  const module = read();
  for (const { name } of exportsOf(module)) module.removeExport(name);
  while (module.getNumElementSegments())
    module.removeElementSegment(binaryen.getElementSegmentInfo(module.getElementSegmentByIndex(0)).name);
  // This drops the data, which is the engine's to place.
  module.setMemory(0, -1, null, [], false, false, "0");
  module.addMemoryImport("0", ENGINE, "memory", false);
  tablesOf(module).forEach(({ name }, i) => module.addTableImport(name, ENGINE, `t${i}`));
  globalsOf(module).forEach(({ name, type, mutable }, i) => {
    module.removeGlobal(name);
    module.addGlobalImport(name, ENGINE, `g${i}`, type, mutable);
  });
  functionsOf(module).forEach(({ name, params, results, module: from }, i) => {
    if (entries.includes(name) || !(from || shared.has(name))) return;
    module.removeFunction(name);
    module.addFunctionImport(name, ENGINE, `f${i.toString(36)}`, params, results);
  });
  module.addTable(TABLE, entries.length, entries.length);
  module.addTableImport(TABLE, ENGINE, TABLE);
  module.addActiveElementSegment(TABLE, TABLE, entries, module.i32.const(0));
  dropUnused(module);
  return module;
}

const entries = entriesOf(read());
const bare = withStubs(entries);
dropUnused(bare);
const extras = extrasOf(entries, new Set(functionsOf(bare).map(({ name }) => name)));
const engine = withStubs(entries);
/** @param {{module: string | null, name: string}} item */
const isImported = ({ module, name }) => module === ENGINE && name !== TABLE;
for (const { name, base } of functionsOf(extras).filter(isImported)) engine.addFunctionExport(name, base);
for (const { name, base } of globalsOf(extras).filter(isImported)) engine.addGlobalExport(name, base);
for (const { name, base } of tablesOf(extras).filter(isImported)) engine.addTableExport(name, base);
dropUnused(engine);
for (const [module, path] of [
  [engine, enginePath],
  [extras, extrasPath],
]) {
  if (!module.validate()) throw new Error(`The module for ${path} is not valid.`);
  writeFileSync(path, module.emitBinary());
}
