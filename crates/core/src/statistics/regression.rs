//! Least squares on any subset of some columns. They are centred and of like size, so the normal equations are safe.

use super::student;
use nalgebra::{Cholesky, DMatrix, DVector, Dyn};

/// A column with less than this share of its square left, after the earlier ones, follows from them.
const COLLINEAR: f64 = 1e-10;
/// A column of everyday size whose mean square is below this varies only by rounding.
const CONSTANT: f64 = 1e-24;
/// A perfect fit keeps this share of the response's square, so that its t values are large and not undefined.
pub(super) const LEAST_RESIDUAL: f64 = 1e-15;

/// The cross products of some columns and then the response, about the means of their blocks.
pub(super) struct Regression {
    pub products: DMatrix<f64>,
    /// Over all the rows.
    pub means: Vec<f64>,
    pub rows: usize,
    pub blocks: usize,
}

/// Sums up a [`Regression`] row by row, so that no column is ever stored. A block's rows must come together.
pub(super) struct Sums {
    whole: Regression,
    block: Option<u32>,
    /// The block's first row. Sums are taken about it, which keeps them small.
    origin: Vec<f64>,
    offsets: Vec<f64>,
    block_sums: Vec<f64>,
    block_rows: f64,
}

impl Sums {
    /// `width` counts the response.
    pub fn new(width: usize) -> Self {
        let zeros = || vec![0.0; width];
        let whole = Regression { products: DMatrix::zeros(width, width), means: zeros(), rows: 0, blocks: 0 };
        Self { whole, block: None, origin: zeros(), offsets: zeros(), block_sums: zeros(), block_rows: 0.0 }
    }

    pub fn add(&mut self, block: u32, row: &[f64]) {
        if self.block != Some(block) {
            self.close_block();
            self.block = Some(block);
            self.origin.copy_from_slice(row);
            self.whole.blocks += 1;
        }
        for (i, value) in row.iter().enumerate() {
            self.offsets[i] = value - self.origin[i];
            self.block_sums[i] += self.offsets[i];
        }
        add_square(&mut self.whole.products, &self.offsets, 1.0);
        self.block_rows += 1.0;
        self.whole.rows += 1;
    }

    fn close_block(&mut self) {
        if self.block_rows > 0.0 {
            add_square(&mut self.whole.products, &self.block_sums, -1.0 / self.block_rows);
        }
        for (i, sum) in self.block_sums.iter_mut().enumerate() {
            self.whole.means[i] += std::mem::take(sum) + self.block_rows * self.origin[i];
        }
        self.block_rows = 0.0;
    }

    pub fn finish(mut self) -> Regression {
        self.close_block();
        let mut whole = self.whole;
        whole.means.iter_mut().for_each(|sum| *sum /= whole.rows as f64);
        whole.products.fill_lower_triangle_with_upper_triangle();
        whole
    }
}

/// Adds the outer product of `values` with themselves to the upper triangle.
fn add_square(products: &mut DMatrix<f64>, values: &[f64], weight: f64) {
    for (j, column) in products.as_mut_slice().chunks_exact_mut(values.len()).enumerate() {
        let factor = weight * values[j];
        column[..=j].iter_mut().zip(values).for_each(|(product, value)| *product += factor * value);
    }
}

/// The solution of some normal equations.
pub(super) struct Solution {
    pub slopes: Vec<f64>,
    /// The Cholesky factor of the cross products.
    factor: Cholesky<f64, Dyn>,
    pub log_determinant: f64,
    /// The part of the response's square that is accounted for.
    pub explained: f64,
}

impl Solution {
    /// `None` if the columns are collinear.
    pub fn of(products: DMatrix<f64>, moments: &[f64]) -> Option<Self> {
        let squares: Vec<f64> = (0..moments.len()).map(|i| products[(i, i)]).collect();
        let factor = products.cholesky()?;
        let mut log_determinant = 0.0;
        for (i, square) in squares.iter().enumerate() {
            let pivot = factor.l_dirty()[(i, i)].powi(2);
            if pivot < COLLINEAR * square {
                return None;
            }
            log_determinant += libm::log(pivot);
        }
        let mut solution = Self { slopes: Vec::new(), explained: 0.0, factor, log_determinant };
        solution.slopes = solution.solve(moments);
        solution.explained = dot(&solution.slopes, moments);
        Some(solution)
    }

    /// The inverse of the cross products, times a vector. What the vector lacks at its end is 0.
    pub fn solve(&self, vector: &[f64]) -> Vec<f64> {
        let mut padded = DVector::from_fn(self.factor.l_dirty().nrows(), |i, _| vector.get(i).copied().unwrap_or(0.0));
        self.factor.solve_mut(&mut padded);
        padded.data.into()
    }

    /// A weighted sum of the first slopes, and its variance for a residual variance of 1.
    pub fn combination(&self, weights: &[f64]) -> (f64, f64) {
        (dot(&self.slopes, weights), dot(&self.solve(weights), weights).max(0.0))
    }
}

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// A slope, and how well it is known.
#[derive(Clone, Copy)]
pub(super) struct Slope {
    pub value: f64,
    /// Its variance, for a residual variance of 1.
    pub leverage: f64,
    /// The variance of the residuals.
    pub variance: f64,
    pub freedom: f64,
}

impl Slope {
    pub fn error(self) -> f64 {
        (self.leverage * self.variance).sqrt()
    }

    pub fn t(self) -> f64 {
        if self.value == 0.0 { 0.0 } else { self.value / self.error() }
    }

    /// Two-sided.
    pub fn p(self) -> f64 {
        student::two_sided(self.t(), self.freedom)
    }
}

pub(super) struct Fitted {
    pub solution: Solution,
    pub r_squared: f64,
    variance: f64,
    freedom: f64,
}

impl Fitted {
    /// A weighted sum of the slopes.
    pub fn slope(&self, weights: &[f64]) -> Slope {
        let (value, leverage) = self.solution.combination(weights);
        Slope { value, leverage, variance: self.variance, freedom: self.freedom }
    }

    /// The slope of the last column.
    pub fn last(&self) -> Slope {
        let mut weights = vec![0.0; self.solution.slopes.len() - 1];
        weights.push(1.0);
        self.slope(&weights)
    }
}

impl Regression {
    /// The response's sum of squares.
    pub fn total(&self) -> f64 {
        self.products[(self.means.len() - 1, self.means.len() - 1)]
    }

    /// The normal equations of these columns.
    pub fn equations(&self, columns: &[usize]) -> (DMatrix<f64>, Vec<f64>) {
        let products = DMatrix::from_fn(columns.len(), columns.len(), |i, j| self.products[(columns[i], columns[j])]);
        (products, columns.iter().map(|&column| self.products[(column, self.means.len() - 1)]).collect())
    }

    /// `None` if the columns are collinear, or leave no degree of freedom.
    pub fn fit(&self, columns: &[usize]) -> Option<Fitted> {
        let freedom = self.rows.checked_sub(self.blocks + columns.len()).filter(|&freedom| freedom > 0)? as f64;
        if columns.iter().any(|&column| self.products[(column, column)] < CONSTANT * self.rows as f64) {
            return None;
        }
        let (products, moments) = self.equations(columns);
        let solution = Solution::of(products, &moments)?;
        let residual = (self.total() - solution.explained).max(LEAST_RESIDUAL * self.total());
        Some(Fitted { solution, r_squared: 1.0 - residual / self.total(), variance: residual / freedom, freedom })
    }

    /// Those of these columns that do not follow from the blocks and the ones before them.
    pub fn independent(&self, columns: std::ops::Range<usize>) -> Vec<usize> {
        let mut kept = Vec::new();
        for column in columns {
            kept.push(column);
            if self.fit(&kept).is_none() {
                kept.pop();
            }
        }
        kept
    }
}
