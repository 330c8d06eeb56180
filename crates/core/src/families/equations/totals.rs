//! Weighted sums of the variables that the equations never change, such as all the nitrogen in a closed system.

use super::evaluator::Evaluator;
use super::scales::{levels_of, values_of};
use super::system::System;
use crate::model::State;
use crate::numerics::random::Stream;
use crate::numerics::{Interval, VariableSet};

/// Rates that cancel to this share of their size, at every point tried, cancel exactly.
const CANCELS: f64 = 1e-10;
/// Points tried beyond one for each variable. They are spread over this many e-folds about the typical sizes.
const SPARE_POINTS: usize = 6;
const SPREAD: f64 = 6.0;
/// Restoring several totals takes turns at them.
const MOST_TURNS: u32 = 200;

#[derive(Clone)]
pub(super) struct Total {
    pub weights: Vec<f64>,
    pub value: f64,
}

impl Total {
    /// By how much `x` exceeds it, and the size of the terms that make it up.
    pub fn excess(&self, x: &[f64]) -> (f64, f64) {
        let terms = || self.weights.iter().zip(x).map(|(weight, x)| weight * x);
        (terms().sum::<f64>() - self.value, terms().map(f64::abs).sum::<f64>())
    }

    fn holds_within(&self, share: f64, x: &[f64]) -> bool {
        let (excess, size) = self.excess(x);
        excess.abs() <= share * size.max(self.value.abs())
    }

    /// To the precision of a root.
    pub fn holds_at(&self, x: &[f64]) -> bool {
        self.holds_within(1e-7, x)
    }

    /// To the precision of a long run of the solver.
    pub fn roughly_holds_at(&self, x: &[f64]) -> bool {
        self.holds_within(1e-4, x)
    }
}

/// The totals of the variables in `among`, with their values at `start`. The equations are tried at the given `times`.
pub(super) fn find(
    evaluator: &mut Evaluator,
    among: VariableSet,
    start: &[f64],
    sizes: &[f64],
    times: Interval,
) -> Vec<Total> {
    let mut stream = Stream::new(0, 0);
    let reachable = evaluator.reachable(super::evaluator::support(start));
    let mut columns = vec![Vec::new(); start.len()];
    for _ in 0..among.len() + SPARE_POINTS {
        for (i, x) in evaluator.point().iter_mut().enumerate() {
            *x = if reachable.contains(i) { sizes[i] * (SPREAD * (stream.uniform() - 0.5)).exp() } else { 0.0 };
        }
        evaluator.set_time(times.low + times.width() * stream.uniform());
        let here = evaluator.compute_growth_rates();
        among.iter().for_each(|i| columns[i].push(here.rate(i)));
    }
    evaluator.set_time(times.low);
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    // Each column is made independent of the earlier ones. One that vanishes is a combination of them.
    let mut independent: Vec<(Vec<f64>, Vec<f64>)> = Vec::new();
    let mut totals = Vec::new();
    for i in among.iter().filter(|&i| columns[i].iter().all(|rate| rate.is_finite())) {
        let (mut rest, mut weights) = (columns[i].clone(), vec![0.0; start.len()]);
        let length = dot(&rest, &rest).sqrt();
        weights[i] = 1.0;
        for (column, recipe) in independent.iter().chain(&independent) {
            let share = dot(&rest, column) / dot(column, column);
            rest.iter_mut().zip(column).for_each(|(rest, part)| *rest -= share * part);
            weights.iter_mut().zip(recipe).for_each(|(weight, part)| *weight -= share * part);
        }
        if dot(&rest, &rest).sqrt() > CANCELS * length {
            independent.push((rest, weights));
            continue;
        }
        for j in among.iter().filter(|&j| j != i) {
            let is_rounding = weights[j].abs() * dot(&columns[j], &columns[j]).sqrt() <= CANCELS * length;
            weights[j] = if is_rounding { 0.0 } else { weights[j] };
        }
        totals.push(Total { value: dot(&weights, start), weights });
    }
    totals
}

/// Scales the variables of each total until all have their values again. Says whether that could be done.
pub(super) fn restore(totals: &[Total], x: &mut [f64]) -> bool {
    for _ in 0..MOST_TURNS {
        let mut worst: f64 = 0.0;
        for total in totals {
            let (excess, size) = total.excess(x);
            let change = if size > 0.0 { (-excess / size).clamp(-0.9, 0.9) } else { 0.0 };
            worst = worst.max(change.abs());
            for (x, weight) in x.iter_mut().zip(&total.weights).filter(|(_, weight)| **weight != 0.0) {
                *x *= 1.0 + change * (weight * *x).signum();
            }
        }
        if worst <= 4.0 * f64::EPSILON {
            break;
        }
    }
    totals.iter().all(|total| total.holds_at(x))
}

/// Restores the totals in a state whose levels were changed by hand.
pub(super) fn restore_totals(totals: &[Total], system: &System, state: &mut State) {
    if !totals.is_empty() {
        let mut x = values_of(system, &state.levels);
        restore(totals, &mut x);
        state.levels = levels_of(system, &x);
    }
}
