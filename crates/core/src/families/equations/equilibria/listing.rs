//! The list of equilibria, and how far it can be trusted to hold every attractor.

use super::super::evaluator::support;
use super::newton::MOST_ROUGH_STEPS;
use super::{Equilibrium, Search, TrappingRegions};
use crate::model::{Coverage, Stability};
use crate::numerics::VariableSet;

/// A lot of a variable is this many times the most that any equilibrium has, or else this share of all patches.
const PLENTY: f64 = 3.0;
const PLENTY_OF_PATCHES: f64 = 0.5;

/// With fewer variables than this, every sub-community is searched quickly enough.
const FEWEST_IN_CASCADE: usize = 7;
/// An effect or a growth below this share of its terms is rounding error.
const CANCELS: f64 = 1e-12;

impl Search {
    /// Makes the first search for equilibria, and says how far its list can be trusted.
    pub fn search_and_assess(&mut self) -> Coverage {
        self.found.clear();
        if self.solve_cascade() {
            return Coverage::Proven;
        }
        self.search();
        let system = &self.evaluator.system;
        if !self.is_exhaustive() || !system.is_quadratic() {
            Coverage::Partial
        } else if !system.is_lotka_volterra() {
            Coverage::Searched
        } else if self.totals.is_empty() && self.is_food_web() {
            Coverage::Complete
        } else {
            Coverage::Partial
        }
    }

    /// For Lotka–Volterra equations in which no species is affected by one that it affects, as in a strict hierarchy.
    /// Each in its turn then settles as a logistic population does, in what those before it leave. Says whether they are such.
    fn solve_cascade(&mut self) -> bool {
        let system = &self.evaluator.system;
        if system.n < FEWEST_IN_CASCADE || !system.is_lotka_volterra() || !self.totals.is_empty() {
            return false;
        }
        self.evaluator.point().fill(0.0);
        let origin = self.evaluator.compute_derivatives();
        let mut waiting = self.reachable;
        self.x.fill(0.0);
        while !waiting.is_empty() {
            let feels = |i: usize, j: usize| {
                (origin.derivative(i, j) * self.scales.sizes[j]).abs()
                    > CANCELS * (origin.derivative(i, i) * self.scales.sizes[i]).abs()
            };
            let next = waiting
                .iter()
                .find(|&i| origin.derivative(i, i) < 0.0 && waiting.iter().all(|j| j == i || !feels(i, j)));
            let Some(i) = next else { return false };
            let terms = || {
                (self.reachable - waiting)
                    .iter()
                    .map(|j| origin.derivative(i, j) * self.x[j])
                    .chain([origin.growth_rate(i)])
            };
            let (growth, size) = (terms().sum::<f64>(), terms().map(f64::abs).sum::<f64>());
            self.x[i] = if growth > CANCELS * size { -growth / origin.derivative(i, i) } else { 0.0 };
            waiting -= VariableSet::only(i);
        }
        let (x, invaders) = (self.x.clone(), VariableSet::EMPTY);
        self.found.push(Equilibrium {
            support: support(&x),
            x,
            stability: Stability::Stable,
            invaders,
            marginal: false,
        });
        true
    }

    /// Whether a rough trajectory reaches the equilibrium at this position, from `start` or else from the search's own.
    pub fn is_roughly_reached(&mut self, position: usize, start: Option<Vec<f64>>) -> bool {
        let trapping = TrappingRegions::new(self);
        let mut x = start.unwrap_or_else(|| self.ahead.clone());
        let mut step = 0.5 / self.scales.typical_rate;
        for _ in 0..MOST_ROUGH_STEPS {
            if let Some(reached) = trapping.containing(&self.found, &x) {
                return reached == position;
            }
            step = self.rough_step(&mut x, step);
        }
        false
    }

    /// What counts as a lot of each variable.
    pub fn plenty_of_each(&self) -> Vec<f64> {
        if self.patches {
            return vec![PLENTY_OF_PATCHES; self.start.len()];
        }
        self.reach().iter().zip(&self.scales.sizes).map(|(reach, size)| PLENTY * reach.max(*size)).collect()
    }

    /// For Lotka–Volterra equations: whether all growth traces back to a self-limited producer, so that nothing
    /// can grow without limit.
    pub fn is_food_web(&mut self) -> bool {
        self.evaluator.point().fill(0.0);
        let origin = self.evaluator.compute_derivatives();
        let mut fed = VariableSet::EMPTY;
        loop {
            let limited = |i: usize| {
                origin.derivative(i, i) < 0.0 || (origin.derivative(i, i) == 0.0 && origin.growth_rate(i) < 0.0)
            };
            let pays = |i: usize, j: usize| {
                origin.derivative(i, j) <= 0.0 || (fed.contains(j) && origin.derivative(j, i) < 0.0)
            };
            let next = self.reachable.filter(|i| limited(i) && self.reachable.iter().all(|j| pays(i, j)));
            if next == fed {
                return fed == self.reachable;
            }
            fed = next;
        }
    }
}
