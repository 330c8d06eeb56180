//! A typical size for each variable, and a typical rate. They change with the units just as the variables and time do,
//! so a threshold that is a share of one of them means the same in any units.

use super::evaluator::{Evaluator, support};
use super::system::System;
use crate::numerics::VariableSet;

#[derive(Clone, Default)]
pub(super) struct Scales {
    pub sizes: Vec<f64>,
    pub typical_rate: f64,
    /// The variables that start at 0, whose sizes are inferred.
    inferred: VariableSet,
}

impl Scales {
    /// Takes the scales of the point `x`. A variable that is 0 there has the size that its inflow would give it.
    pub fn measure(&mut self, evaluator: &mut Evaluator, x: &[f64]) {
        let (given, n) = (support(x), x.len());
        self.sizes.clear();
        self.sizes.extend(x.iter().map(|x| x.abs()));
        self.inferred = VariableSet::all(n) - given;
        let here = evaluator.move_to(x).compute_derivatives();
        // Only a variable's effect on itself, and a pair's effects on each other, are free of the variables' units.
        let mut squared: f64 = 0.0;
        let mut consider =
            |square: f64| squared = if square.abs() > squared && square.is_finite() { square.abs() } else { squared };
        for (i, value) in x.iter().enumerate() {
            (0..=i).for_each(|j| consider(here.effect(i, j) * here.effect(j, i)));
            if given.contains(i) {
                consider((here.rate(i) / value).powi(2));
            }
        }
        self.typical_rate = if squared > 0.0 { squared.sqrt() } else { 1.0 };
        if !self.inferred.is_empty() {
            self.infer(evaluator, x);
        }
    }

    fn infer(&mut self, evaluator: &mut Evaluator, x: &[f64]) {
        let mut point = x.to_vec();
        let mut unknown = self.inferred;
        loop {
            let here = evaluator.move_to(&point).compute_growth_rates();
            let fed = unknown.filter(|i| here.rate(i).is_normal());
            if fed.is_empty() {
                break;
            }
            for i in fed.iter() {
                self.sizes[i] = here.rate(i).abs() / self.typical_rate;
                point[i] = self.sizes[i];
            }
            unknown -= fed;
        }
        unknown.iter().for_each(|i| self.sizes[i] = 1.0);
    }

    /// A variable is at least as large as what a pulse adds to it.
    pub fn allow_for(&mut self, additions: &[f64]) {
        for (i, &added) in additions.iter().enumerate().filter(|(_, added)| **added > 0.0) {
            self.sizes[i] = if self.inferred.contains(i) { added } else { self.sizes[i].max(added) };
        }
    }

    /// Replaces an inferred size by the greatest value that a trajectory has shown.
    pub fn learn(&mut self, i: usize, peak: f64) {
        if self.inferred.contains(i) && peak.is_normal() {
            self.sizes[i] = peak;
            self.inferred -= VariableSet::only(i);
        }
    }
}

/// The levels of a [`State`](crate::model::State) for these values.
pub(super) fn levels_of(system: &System, x: &[f64]) -> Vec<f64> {
    x.iter().enumerate().map(|(i, &x)| if system.free.contains(i) { x } else { libm::log(x) }).collect()
}

/// A density that is present stays above 0, however deep its trough.
pub(super) fn values_of(system: &System, levels: &[f64]) -> Vec<f64> {
    let value = |(i, &level): (usize, &f64)| match level {
        _ if system.free.contains(i) => level,
        f64::NEG_INFINITY => 0.0,
        _ => libm::exp(level).max(1e-300),
    };
    levels.iter().enumerate().map(value).collect()
}
