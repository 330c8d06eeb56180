//! A penalised regression spline, as smooth as restricted maximum likelihood finds best (Wood 2011).

use super::spline::Basis;
use super::units::Units;
use crate::statistics::regression::{LEAST_RESIDUAL, Solution, dot};
use crate::statistics::{SIGNIFICANT, student};

const KNOTS: usize = 10;
/// The penalties that are tried for each unit, in tenths of a power of ten: from none to speak of, to a straight line.
const PENALTIES: std::ops::RangeInclusive<i32> = -120..=0;

pub(crate) struct Smooth {
    basis: Basis,
    /// The splines' coefficients come first.
    solution: Solution,
    /// The mean height of each spline over the units.
    centre: Vec<f64>,
    mean: f64,
    units: f64,
    variance: f64,
    /// How many standard errors make a 95% interval.
    reach: f64,
}

/// The curve's height at one x, or a difference of two heights.
#[derive(Clone, Copy)]
pub(super) struct Height {
    pub value: f64,
    pub error: f64,
}

/// Where the curve turns, and where else the turn could be.
#[derive(Clone, Copy)]
pub(crate) struct Summit {
    pub at: f64,
    pub interval: [f64; 2],
}

impl Smooth {
    /// The curve for an average block and an average habitat.
    pub fn new(units: &Units) -> Option<Self> {
        let basis = Basis::new(&units.levels, KNOTS.min(units.spare()))?;
        let (habitat, size) = (units.habitat.len(), basis.len());
        let regression = units.regress(units.ends(), size, &|x, heights| basis.fill(x, heights));
        let columns: Vec<usize> = (habitat..habitat + size).chain(regression.independent(0..habitat)).collect();
        let (products, moments) = regression.equations(&columns);
        // Every spline but the straight line is penalised.
        let penalised = (size - 1) as f64;
        let spare = (regression.rows - regression.blocks) as f64;
        let freedom = spare - (columns.len() as f64 - penalised);
        let attempt = |tenths: i32| {
            let penalty = units.len() as f64 * libm::exp10(f64::from(tenths) / 10.0);
            let mut stiffened = products.clone();
            for (i, j) in (0..size).flat_map(|i| (0..size).map(move |j| (i, j))) {
                stiffened[(i, j)] += penalty * basis.roughness[(i, j)];
            }
            let solution = Solution::of(stiffened, &moments)?;
            let residual = (regression.total() - solution.explained).max(LEAST_RESIDUAL * regression.total());
            let score = freedom * libm::log(residual) + solution.log_determinant - penalised * libm::log(penalty);
            Some((score, residual, solution))
        };
        let (_, residual, solution) = PENALTIES.filter_map(attempt).min_by(|a, b| a.0.total_cmp(&b.0))?;
        let influence = |(i, column): (usize, &[f64])| solution.solve(column)[i];
        let parameters: f64 = products.as_slice().chunks_exact(columns.len()).enumerate().map(influence).sum();
        (freedom >= 1.0).then(|| Self {
            centre: regression.means[habitat..habitat + size].to_vec(),
            mean: regression.means[habitat + size],
            units: units.len() as f64,
            variance: residual / freedom,
            reach: student::critical(SIGNIFICANT, (spare - parameters).max(1.0)),
            basis,
            solution,
        })
    }

    fn splines(&self, x: f64) -> Vec<f64> {
        let mut heights = vec![0.0; self.basis.len()];
        self.basis.fill(x, &mut heights);
        heights
    }

    /// How far the curve at x lies above where the splines have the heights `base`, and the leverage of that.
    fn above(&self, x: f64, base: &[f64]) -> (f64, f64) {
        let mut weights = self.splines(x);
        weights.iter_mut().zip(base).for_each(|(weight, base)| *weight -= base);
        self.solution.combination(&weights)
    }

    pub(super) fn at(&self, x: f64) -> Height {
        let (rise, leverage) = self.above(x, &self.centre);
        Height { value: self.mean + rise, error: (self.variance * (leverage + 1.0 / self.units)).sqrt() }
    }

    /// Rows of x, the curve, and the two edges of its 95% band.
    pub fn band(&self) -> Vec<[f64; 4]> {
        let row = |x: f64| {
            let Height { value, error } = self.at(x);
            [x, value, value - self.reach * error, value + self.reach * error]
        };
        self.basis.grid().into_iter().map(row).collect()
    }

    /// The highest point if `sign` is 1, and the lowest if it is −1, unless that is at an end. Its interval is the
    /// stretch around it in which the curve's height is not significantly different.
    pub(super) fn summit(&self, sign: f64) -> Option<Summit> {
        let grid = self.basis.grid();
        let top = highest(grid.iter().map(|&x| sign * dot(&self.splines(x), &self.solution.slopes)));
        if top == 0 || top == grid.len() - 1 {
            return None;
        }
        let base = self.splines(grid[top]);
        let differs = |x: &&f64| {
            let (drop, leverage) = self.above(**x, &base);
            drop.abs() > self.reach * (self.variance * leverage).sqrt()
        };
        let low = grid[..top].iter().rev().find(differs).unwrap_or(&grid[0]);
        let high = grid[top + 1..].iter().find(differs).unwrap_or(&grid[grid.len() - 1]);
        Some(Summit { at: grid[top], interval: [*low, *high] })
    }
}

/// The position of the first of the greatest values.
fn highest(values: impl Iterator<Item = f64>) -> usize {
    values.enumerate().fold((0, f64::NEG_INFINITY), |best, own| if own.1 > best.1 { own } else { best }).0
}
