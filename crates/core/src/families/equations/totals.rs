//! Weighted sums of the variables that the equations never change, such as all the nitrogen in a closed system.
//! Some hold only from the given start, as frequencies that sum to 1 do.

use super::evaluator::Evaluator;
use super::scales::values_of;
use super::system::System;
use crate::model::State;
use crate::numerics::linear::{self, Eigenvalue};
use crate::numerics::random::Stream;
use crate::numerics::{Interval, VariableSet, order};

/// Rates that cancel to this share of their size, at every point tried, cancel exactly.
const CANCELS: f64 = 1e-10;
/// Points tried beyond one for each variable. They are spread over this many e-folds about the typical sizes.
const SPARE_POINTS: usize = 6;
const SPREAD: f64 = 6.0;
/// Restoring several totals takes turns at them.
const MOST_TURNS: u32 = 200;
/// Every subset of up to this many variables is tried as a sum that holds from the start. Of more, only all together.
const MOST_IN_SUBSETS: usize = 8;
/// In steps, a sum that is this much too large, and makes up at least this share of that in a step, keeps itself.
const EXCESS: f64 = 0.01;

#[derive(Clone)]
pub(super) struct Total {
    pub weights: Vec<f64>,
    pub value: f64,
    /// For a plain sum that holds only at this value, its variables. Rounding error may grow away from such a sum, so
    /// it is restored as the community is followed.
    pub simplex: Option<VariableSet>,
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
        totals.push(Total { value: dot(&weights, start), weights, simplex: None });
    }
    let counted: VariableSet = among.filter(|i| totals.iter().any(|total| total.weights[i] != 0.0));
    totals.extend(simplices(evaluator, among - counted, start, sizes, times));
    totals
}

/// The plain sums of densities that keep the value that they have at `start`, though no other.
pub(super) fn simplices(
    evaluator: &mut Evaluator,
    among: VariableSet,
    start: &[f64],
    sizes: &[f64],
    times: Interval,
) -> Vec<Total> {
    let among = among - evaluator.system.free;
    let here = evaluator.move_to(start).compute_growth_rates();
    let rates: Vec<f64> = (0..start.len()).map(|i| here.rate(i)).collect();
    let candidates: Vec<VariableSet> =
        if among.len() <= MOST_IN_SUBSETS { among.subsets().collect() } else { vec![among] };
    let (mut totals, mut counted) = (Vec::new(), VariableSet::EMPTY);
    for members in candidates.into_iter().filter(|members| members.len() > 1) {
        let value: f64 = members.iter().map(|i| start[i]).sum();
        let holds_at_first = value > 0.0 && cancel(members.iter().map(|i| rates[i]), 0.0);
        if holds_at_first && !members.overlaps(counted) && needs_keeping(evaluator, members, value, sizes, times) {
            let weights = (0..start.len()).map(|i| f64::from(u8::from(members.contains(i)))).collect();
            totals.push(Total { weights, value, simplex: Some(members) });
            counted |= members;
        }
    }
    evaluator.set_time(times.low);
    totals
}

fn cancel(terms: impl Iterator<Item = f64> + Clone, rounding: f64) -> bool {
    terms.clone().sum::<f64>().abs() <= CANCELS * terms.map(f64::abs).sum::<f64>() + rounding
}

/// Whether the sum of the `members` stays at `value` wherever it has that value, and is not drawn back to it anyway.
fn needs_keeping(evaluator: &mut Evaluator, members: VariableSet, value: f64, sizes: &[f64], times: Interval) -> bool {
    let mut stream = Stream::new(0, 1);
    let is_in_steps = !evaluator.system.nexts.is_empty();
    let rounding = if is_in_steps { CANCELS * value } else { 0.0 };
    let mut is_drawn_back = is_in_steps;
    for _ in 0..SPARE_POINTS {
        let mut x: Vec<f64> = sizes.iter().map(|size| size * libm::exp(SPREAD * (stream.uniform() - 0.5))).collect();
        rescale(&mut x, members, value);
        evaluator.set_time(times.low + times.width() * stream.uniform());
        let here = evaluator.move_to(&x).compute_growth_rates();
        if !cancel(members.iter().map(|i| here.rate(i)), rounding) {
            return false;
        }
        rescale(&mut x, members, (1.0 + EXCESS) * value);
        let here = evaluator.move_to(&x).compute_growth_rates();
        let change: f64 = members.iter().map(|i| here.rate(i)).sum();
        is_drawn_back &= (1.0 + change / (EXCESS * value)).abs() < 1.0 - EXCESS;
    }
    !is_drawn_back
}

/// Scales the `members` so that they sum to `value`.
#[inline]
pub(super) fn rescale(x: &mut [f64], members: VariableSet, value: f64) {
    let sum: f64 = members.iter().map(|i| x[i]).sum();
    for i in members.iter().filter(|_| sum > 0.0) {
        x[i] *= value / sum;
    }
}

/// The variables and the value of each sum that must be restored as a community is followed.
pub(super) fn sums_to_keep(totals: &[Total]) -> Vec<(VariableSet, f64)> {
    totals.iter().filter_map(|total| Some((total.simplex?, total.value))).collect()
}

/// The eigenvalues of a step's Jacobian for the perturbations that keep the totals, the greatest in size first. The
/// Jacobian is among the variables in `keep`, each in its own `unit`.
pub(super) fn multipliers_within(
    totals: &[Total],
    jacobian: &[f64],
    keep: VariableSet,
    unit: impl Fn(usize) -> f64,
) -> Option<Vec<Eigenvalue>> {
    let normals: Vec<Vec<f64>> =
        totals.iter().map(|total| keep.iter().map(|i| total.weights[i] * unit(i)).collect()).collect();
    let (projected, removed) = linear::project(jacobian, normals);
    let mut multipliers = if keep.is_empty() { Vec::new() } else { linear::eigenvalues(&projected)? };
    order::sort(&mut multipliers, |[re, im]| -re.hypot(*im));
    multipliers.truncate(keep.len() - removed);
    Some(multipliers)
}

/// Scales the variables of each total until all have their values again. Says whether that could be done. The
/// `fixed` variables stay as they are.
pub(super) fn restore(totals: &[Total], x: &mut [f64], fixed: VariableSet) -> bool {
    for _ in 0..MOST_TURNS {
        let mut worst: f64 = 0.0;
        for total in totals {
            let (excess, size) = total.excess(x);
            let size = size - fixed.iter().map(|i| (total.weights[i] * x[i]).abs()).sum::<f64>();
            let change = if size > 0.0 { (-excess / size).clamp(-0.9, 0.9) } else { 0.0 };
            worst = worst.max(change.abs());
            for i in (0..x.len()).filter(|&i| total.weights[i] != 0.0 && !fixed.contains(i)) {
                x[i] *= 1.0 + change * (total.weights[i] * x[i]).signum();
            }
        }
        if worst <= 4.0 * f64::EPSILON {
            break;
        }
    }
    totals.iter().all(|total| total.holds_at(x))
}

/// Restores the totals in a state whose levels were changed by hand. Says whether that could be done.
pub(super) fn restore_levels(totals: &[Total], system: &System, state: &mut State) -> bool {
    if totals.is_empty() {
        return true;
    }
    let before = values_of(system, &state.levels);
    let mut x = before.clone();
    let is_restored = restore(totals, &mut x, VariableSet::EMPTY);
    for i in (0..x.len()).filter(|&i| x[i] != before[i]) {
        // A level can be far below any value, so it is shifted and not worked out afresh.
        state.levels[i] = if system.free.contains(i) { x[i] } else { state.levels[i] + libm::log(x[i] / before[i]) };
    }
    is_restored
}
