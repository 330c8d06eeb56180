//! Newton's method for equilibria, and rough steps towards them. Both work in shares of each variable's own size.

use super::Search;
use crate::numerics::VariableSet;
use crate::numerics::linear::{self, largest};

/// The steps after which a rough trajectory that has not arrived is given up for a close one.
pub(super) const MOST_ROUGH_STEPS: usize = 120;
/// A rough step aims to change no variable by more than about this share of itself plus its typical size. For shares
/// of patches, that size is a little of the commonest.
const ROUGH_CHANGE: f64 = 0.3;
const A_LITTLE: f64 = 0.15;
const MOST_ITERATIONS: u32 = 50;
/// Convergence is quadratic, so after a step of this share the root is good to the last digits.
const CONVERGED: f64 = 1e-8;
/// A root's rate is below this share of what its derivatives could change it by.
const RESIDUAL: f64 = 1e-6;
/// A trace of damping, as a share of the usual rates, lets a line of equilibria be met and not stepped over.
const DAMPING: f64 = 1e-10;
/// A density that a step would make negative is cut to this share. One that keeps falling has no root above 0.
const CUT: f64 = 0.05;
const MOST_FALLS: u32 = 4;
/// A root this many times a variable's typical size is at infinity, and one this small a share of it is rounding.
const FAR: f64 = 1e40;
const NEAR: f64 = 1e-7;

impl Search {
    /// Moves the `movable` variables of `self.x` to where their rates are 0. It takes the rates per capita, which have
    /// no root where a member of `face` is 0.
    pub(super) fn newton(&mut self, face: VariableSet, movable: VariableSet) -> bool {
        let (size, free) = (movable.len(), self.free());
        let damping = DAMPING * self.scales.typical_rate;
        let mut falls = 0;
        for _ in 0..MOST_ITERATIONS {
            let here = self.evaluator.move_to(&self.x).compute_derivatives();
            for (row, i) in movable.iter().enumerate() {
                let unit = Self::unit(&self.scales, free, i, self.x[i]);
                let per_unit = if here.system.is_per_capita(i) { 1.0 } else { 1.0 / unit };
                let entries = &mut self.matrix[row * size..][..size];
                movable.iter().zip(entries.iter_mut()).for_each(|(j, entry)| *entry = here.derivative(i, j) * per_unit);
                let growth = here.growth_rate(i) * per_unit;
                let dilution = if here.system.is_per_capita(i) || free.contains(i) { 0.0 } else { growth };
                entries[row] -= (damping + dilution) / unit;
                self.change[row] = -growth;
            }
            if !self.totals.is_empty() {
                self.pull_to_totals(face, movable);
            }
            if !linear::solve(&mut self.matrix, &mut self.change[..size]) {
                return false;
            }
            let (mut worst, mut fell) = (0.0, false);
            for (i, &change) in movable.iter().zip(&self.change) {
                let (x, typical) = (&mut self.x[i], self.scales.sizes[i]);
                let is_free = free.contains(i);
                worst = f64::max(worst, change.abs() / (x.abs() + if is_free { typical } else { NEAR * typical }));
                let falls = *x + change <= 0.0 && !is_free;
                fell |= falls;
                *x = if falls { *x * CUT } else { *x + change };
                if x.abs() > FAR * typical {
                    return false;
                }
            }
            falls += u32::from(fell);
            if falls > MOST_FALLS {
                return false;
            }
            if !fell && worst < CONVERGED {
                return movable.iter().all(|i| self.is_root_of(i, face));
            }
        }
        false
    }

    /// Whether a tiny move of the variables would make a rate 0, at the evaluator's point. A step is also short where
    /// the rate merely fades, as `exp(-N)` does.
    fn is_root_of(&self, i: usize, face: VariableSet) -> bool {
        let (here, free) = (&self.evaluator, self.free());
        let reach = |j: usize| {
            here.derivative(i, j).abs() * (Self::unit(&self.scales, free, j, self.x[j]) + NEAR * self.scales.sizes[j])
        };
        here.growth_rate(i).abs() <= RESIDUAL * face.iter().map(reach).sum::<f64>()
    }

    /// Adds to Newton's equations a pull on each total towards its value, which takes away the line of equilibria that
    /// the total would make, and moves none that keeps it.
    fn pull_to_totals(&mut self, face: VariableSet, movable: VariableSet) {
        let size = movable.len();
        for total in self.totals.iter().filter(|_| face == movable) {
            let (excess, bulk) = total.excess(&self.x);
            for (row, i) in movable.iter().enumerate().filter(|_| bulk > 0.0) {
                let pull = self.scales.typical_rate / bulk * (total.weights[i] * self.x[i] / bulk);
                movable
                    .iter()
                    .enumerate()
                    .for_each(|(column, j)| self.matrix[row * size + column] -= pull * total.weights[j]);
                self.change[row] += pull * excess;
            }
        }
    }

    /// Moves `x` by one linearly implicit Euler step of about `step`, and gives the size for the next. It only sketches
    /// where a trajectory goes, in a tenth of the work that a proper solver takes to start.
    pub(super) fn rough_step(&mut self, x: &mut [f64], step: f64) -> f64 {
        let (n, free) = (x.len(), self.free());
        let commonest = if self.patches { largest(x) } else { 0.0 };
        let here = self.evaluator.move_to(x).compute_derivatives();
        let per_unit = &mut self.terms[..n];
        for (i, row) in self.matrix.chunks_exact_mut(n).enumerate() {
            per_unit[i] = 1.0 / (x[i].abs() + if self.patches { A_LITTLE * commonest } else { self.scales.sizes[i] });
            let own = here.system.is_per_capita(i);
            let weight = -per_unit[i] * if own { x[i] } else { 1.0 };
            row.iter_mut().enumerate().for_each(|(j, entry)| *entry = here.derivative(i, j) * weight);
            row[i] += per_unit[i] * (1.0 / step - if own { here.growth_rate(i) } else { 0.0 });
            self.change[i] = here.rate(i) * per_unit[i];
        }
        if !linear::solve(&mut self.matrix, &mut self.change) {
            return step / 2.0;
        }
        let (mut moved, mut sunk) = (0.0, false);
        for (i, (&x, &change)) in x.iter().zip(&self.change).enumerate() {
            moved = f64::max(moved, change.abs() * per_unit[i]);
            // Too long a step turns an invader's growth into a plunge below 0.
            sunk |= x + change < 0.0 && x > 0.0 && !free.contains(i);
        }
        if !sunk && moved < 2.0 * ROUGH_CHANGE {
            for (i, (x, change)) in x.iter_mut().zip(&self.change).enumerate() {
                *x = if free.contains(i) { *x + change } else { (*x + change).max(0.0) };
            }
        }
        step * if sunk { 0.3 } else { (ROUGH_CHANGE / moved).clamp(0.2, 3.0) }
    }
}
