// The analysis of a user's table, as the Rust side gives it, and what the page keeps of their work.

interface Entry {
  column: string;
  r_squared: number;
  slope: number;
  p: number;
  p_positive: number;
}

interface FittedLine {
  from: number;
  to: number;
  n: number;
  slope: number;
  p: number;
}

interface TwoLines {
  below: FittedLine;
  above: FittedLine;
}

interface Polynomial {
  coefficients: number[];
  r_squared: number;
  p: number;
}

interface Stepwise {
  n: number;
  selected: Entry[];
  added: Entry | null;
  verdict: string;
  two_lines: TwoLines | null;
}

interface Query {
  kind: "group" | "code" | "not-species" | "layers" | "species-code";
  about: string[];
}

interface Fit {
  counted: string[];
  queries: Query[];
  x: string;
  y: string;
  verdict: string;
  n: number;
  warnings: string[];
  order: string[];
  log_offset: number | null;
  trend: FittedLine;
  two_lines: TwoLines | null;
  linear: Polynomial;
  quadratic: Polynomial;
  end_slopes: { at: number; slope: number; p: number }[];
  mitchell_olds_shaw: { shape: string; note: string };
  stepwise: Stepwise | null;
}

interface TableOutline {
  rows: number;
  columns: { name: string; numeric: boolean }[];
  sheet: string | null;
  hidden_rows: number;
  warnings: string[];
}

interface TablePreview {
  columns: string[];
  rows: { line: number; cells: string[]; left_out: string | null }[];
  whole: boolean;
}

/** A table as the user gave it: a file, or pasted text. */
interface TableSource {
  name: string;
  content: Blob | string;
  sheet?: string;
}

/** A column is "" until the user chooses it. */
interface Choices {
  layout: "column" | "wide" | "long" | "across";
  x: string;
  y: string;
  index: string;
  first: string;
  last: string;
  species: string;
  abundance: string;
  plot: string;
  within: string;
  group: string;
  scale: "numbers" | "log" | "categories";
  order: string[];
  /** Whether the order is more than a guess. */
  ordered: boolean;
  missing: string;
  stepwise: string[];
  genus: string;
  groupWith: string;
  where: { column: string; values: string[] }[];
  exclude: string[];
  keep: string[];
  mergeLayers: boolean;
  decimal: string;
  hiddenRows: boolean;
}

interface FieldQuestion {
  x: string;
  y: string;
  stepwise: string[];
  group?: string;
  missing: string[];
  order: string[];
  log: boolean;
  species: string[];
  abundance?: string;
  plot: string[];
  conditions: string[];
  across: boolean;
  byOrder: boolean;
  exclude: string[];
  keep: string[];
  mergeLayers: boolean;
}
