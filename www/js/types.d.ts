// The plain objects that the Rust side gives the page.

interface Parameter {
  key: string;
  label: string;
  meaning: string;
  symbol: [string, string];
  group: string;
  default: number;
  origin: "paper" | "calibrated" | "chosen" | "";
  valid: [number, number];
  slider: [number, number];
  log: boolean;
  whole: boolean;
  choices: string[];
}

interface Paper {
  id: string;
  short: string;
  question: string;
  citation: string;
}

interface Model {
  id: string;
  title: string;
  about: string;
  paper: Paper | null;
  cite: string;
  time_unit: string;
  parameters: Parameter[];
  presets: { id: string; label: string; changes: [string, string][] }[];
  rules: string[];
  notes: string[];
  warnings: string[];
  mathml: string[];
  text: string | null;
}

interface Axis {
  name: string;
  from: number;
  to: number;
  count: number;
  log: boolean;
}

interface Scenario {
  link: string;
  keys: Record<string, string>;
  views: string[];
  axes: Axis[];
  species: { key: string; label: string; variable: string; competitor: boolean }[];
  outputs: { key: string; label: string }[];
  /** Invasion rates, their parts and the niche, which a sweep computes only if it shows them. */
  mechanismOutputs: { key: string; label: string }[];
  hasLattice: boolean;
  isRandom: boolean;
  isExact: boolean;
  hasScript: boolean;
  parameters: string[];
  sizes: string[];
  sweepHasReplicates: boolean;
  /** The link of its pinned scenario, and what sets that apart. */
  pin: [link: string, difference: string] | null;
  fitsPage: boolean;
}

/** A refusal from the Rust side. */
interface Fault {
  message: string;
  key?: string | null;
  place?: { line: number; column: number } | null;
  undefined?: string | null;
}

interface Scale {
  from: number;
  to: number;
  log: boolean;
}

interface Frame {
  left: number;
  top: number;
  right: number;
  bottom: number;
  x: Scale;
  y: Scale;
}

interface FigureInfo {
  id: string;
  title: string;
  caption: string;
  turns: boolean;
}

interface Table {
  columns: string[];
  rows: (number | string | null)[][];
}

/** Link keys and their new values. An empty value puts a key back to its default. */
type Changes = Record<string, string | number>;

type Child = Node | string | number | false | null | undefined | Child[];

/** How a figure is shown: in pixels of its layout, and `scale` pixels of the canvas to each of those. */
interface FigureView {
  width: number;
  height?: number;
  dark: boolean;
  turn: number[];
  scale: number;
}

type Layout = [width: number, height: number, frame: Frame | null, description: string];

type PackedPart = "engine" | "extras" | "notices";

interface Window {
  /** From `unpack.js`, in the release only: the engine's bytes until they are taken, and the way to any other part's. */
  windthrowPacked?: { engine?: Promise<ArrayBuffer>; unpacked(part: PackedPart): Promise<ArrayBuffer> };
  windthrow: { load(link: string): Promise<object>; link(): string | null; result(): object | null };
}

interface Translation {
  source: string;
  /** Empty if there are problems. */
  text: string;
  assumptions: string[];
  problems: { line: number; message: string }[];
  /** One for each line of the program; none for a blank line or a comment. */
  fates: ({ fate: "translated" | "harmless" | "refused"; reason?: string } | null)[];
}

/** A figure on paper, in millimetres and points. */
interface PrintSize {
  width: number;
  /** Of the plotting area; none for the figure's own. */
  height?: number;
  typeSize: number;
  titled: boolean;
}

/** What Back restores of a page. */
interface EntryNotes {
  /** The explorer's open tab. */
  tab?: string;
  /** The panel in which a link was followed: its place among the page's panels, and on the screen. */
  place?: { panel: number; top: number };
}
