//! How the solver sees each variable: in units of its own typical size, so that no unit of the user's matters.
//!
//! A variable that is a factor of its own rate is followed as its logarithm, so it can neither turn negative nor be
//! lost to rounding. Any other density is held at 0 for as long as its rate is negative. One that cannot appear is left
//! out.

use super::system::System;
use crate::numerics::VariableSet;
use crate::numerics::exponential::bounded_exp;

/// A value past this has blown up.
const HUGE: f64 = 1e100;

#[derive(Clone)]
pub(super) struct Coordinates {
    pub logged: VariableSet,
    pub free: VariableSet,
    pub reachable: VariableSet,
    /// The variables that a negative rate holds at 0.
    pub held: VariableSet,
    /// Logged variables that the others see as next to nothing, whatever their logarithm does.
    pub held_rare: VariableSet,
    /// The sums that rounding error must not be allowed to change, each with its value.
    pub sums: Vec<(VariableSet, f64)>,
    pub sizes: Vec<f64>,
    log_sizes: Vec<f64>,
}

/// The density of what is held rare, as a share of its typical size.
const RARE_SHARE: f64 = 1e-60;

impl Coordinates {
    /// The `awaited` variables are at 0 until a pulse adds to them, so they have no logarithm.
    pub fn new(system: &System, reachable: VariableSet, awaited: VariableSet, sizes: &[f64]) -> Self {
        Self {
            logged: (system.per_capita & reachable) - awaited,
            free: system.free,
            reachable,
            held: VariableSet::EMPTY,
            held_rare: VariableSet::EMPTY,
            sums: Vec::new(),
            sizes: sizes.into(),
            log_sizes: sizes.iter().map(|size| size.ln()).collect(),
        }
    }

    /// The coordinate for a level, as a [`State`](crate::model::State) has it.
    pub fn of_level(&self, i: usize, level: f64) -> f64 {
        if self.free.contains(i) {
            level / self.sizes[i]
        } else if self.logged.contains(i) {
            level - self.log_sizes[i]
        } else {
            (level - self.log_sizes[i]).exp()
        }
    }

    pub fn level(&self, i: usize, y: f64) -> f64 {
        if self.free.contains(i) {
            y * self.sizes[i]
        } else if self.logged.contains(i) {
            y + self.log_sizes[i]
        } else {
            self.unlogged(i, y).ln()
        }
    }

    pub fn levels(&self, y: &[f64]) -> Vec<f64> {
        y.iter().enumerate().map(|(i, &y)| self.level(i, y)).collect()
    }

    #[inline]
    fn unlogged(&self, i: usize, y: f64) -> f64 {
        if self.free.contains(i) || y > 0.0 && !self.is_still(i) { y * self.sizes[i] } else { 0.0 }
    }

    /// A logarithm may go on falling, but the density that others see stays above 0.
    #[inline(always)]
    pub fn values(&self, y: &[f64], x: &mut [f64]) {
        let n = y.len();
        let (x, log_sizes) = (&mut x[..n], &self.log_sizes[..n]);
        let mut logged = self.logged.iter();
        while let Some(i) = logged.next() {
            let j = logged.next().unwrap_or(i);
            [x[i], x[j]] = bounded_exp([y[i] + log_sizes[i], y[j] + log_sizes[j]]);
        }
        for i in (VariableSet::all(n) - self.logged).iter() {
            x[i] = self.unlogged(i, y[i]);
        }
        for i in self.held_rare.iter() {
            x[i] = RARE_SHARE * self.sizes[i];
        }
        for &(members, value) in &self.sums {
            super::totals::rescale(x, members, value);
        }
    }

    /// The densities that are not logged, and so can reach 0.
    pub fn floored(&self) -> VariableSet {
        self.reachable - self.logged - self.free
    }

    #[inline]
    pub fn is_still(&self, i: usize) -> bool {
        !(self.reachable - self.held).contains(i)
    }

    pub fn has_blown_up(&self, y: &[f64]) -> bool {
        let limit = |i: usize| {
            if self.logged.contains(i) {
                100.0 * std::f64::consts::LN_10 - self.log_sizes[i]
            } else {
                HUGE / self.sizes[i]
            }
        };
        (self.reachable - self.held_rare)
            .iter()
            .any(|i| if self.free.contains(i) { y[i].abs() } else { y[i] } > limit(i))
    }
}
