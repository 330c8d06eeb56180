// The analysis of a user's table, as the Rust side gives it.

interface Entry {
  column: string;
  r_squared: number;
  slope: number;
  p: number;
  p_positive: number;
}

interface Fit {
  x: string;
  y: string;
  verdict: string;
  n: number;
  left_out: number[];
  linear: { coefficients: number[]; r_squared: number; p: number };
  quadratic: { coefficients: number[]; r_squared: number; p: number };
  stepwise: { n: number; selected: Entry[]; added: Entry | null; left_out: number[] } | null;
}
