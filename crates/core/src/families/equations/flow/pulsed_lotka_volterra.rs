//! Lotka–Volterra equations under pulses that remove a share. A species' log changes at a linear rate and by the pulses,
//! so its long-run mean obeys the equations of an equilibrium in which the pulses are a death rate.
//!
//! Where each species of a community limits itself more than the others affect it, any two starts converge
//! (Gopalsamy 1985). The community then has one attractor, which repeats with the pulses.

use super::super::equilibria::Search;
use super::super::evaluator::Evaluator;
use super::super::pulses::Pulses;
use crate::model::{Coverage, ListedCommunity, Stability};
use crate::numerics::{Estimate, VariableSet, linear};

/// Every sub-community is tried, so there may be this many species at most.
const MOST_SPECIES: usize = 6;
/// A growth or a margin below this share of its terms is too close to call here.
const CLOSE_CALL: f64 = 1e-7;

pub(super) struct PulsedCommunity {
    pub listed: ListedCommunity,
    pub means: [f64; MOST_SPECIES],
}

/// Whether in some units each species' effect on itself outweighs all the others' effects on it.
fn is_self_limited(origin: &Evaluator, members: VariableSet) -> bool {
    let entry = |i: usize, j: usize| match i == j {
        true => -origin.derivative(i, i) * (1.0 - CLOSE_CALL),
        false => -origin.derivative(i, j).abs(),
    };
    solve(members, entry, |_| 1.0).is_some_and(|units| members.iter().all(|i| units[i] > 0.0))
}

/// Solves linear equations among the `members`. The others are 0.
fn solve(
    members: VariableSet,
    entry: impl Fn(usize, usize) -> f64,
    right: impl Fn(usize) -> f64,
) -> Option<[f64; MOST_SPECIES]> {
    let (count, mut matrix, mut values) = (members.len(), [0.0; MOST_SPECIES * MOST_SPECIES], [0.0; MOST_SPECIES]);
    for (row, i) in members.iter().enumerate() {
        values[row] = right(i);
        for (column, j) in members.iter().enumerate() {
            matrix[row * count + column] = entry(i, j);
        }
    }
    if !linear::solve(&mut matrix[..count * count], &mut values[..count]) {
        return None;
    }
    let mut solution = [0.0; MOST_SPECIES];
    for (i, value) in members.iter().zip(values) {
        solution[i] = value;
    }
    Some(solution)
}

/// A species' mean growth where the others have these means, and the margin within which that is too close to call.
fn growth(origin: &Evaluator, log_survival: f64, means: &[f64], i: usize) -> (f64, f64) {
    let effects = (0..origin.system.n).map(|j| origin.derivative(i, j) * means[j]);
    let terms = effects.chain([origin.growth_rate(i), log_survival]);
    let size = if log_survival.is_finite() { terms.clone().map(f64::abs).sum() } else { 0.0 };
    (terms.sum(), CLOSE_CALL * size)
}

fn at_origin(evaluator: &mut Evaluator) -> &Evaluator {
    evaluator.point().fill(0.0);
    evaluator.compute_derivatives()
}

pub(super) fn invasion_rate(
    evaluator: &mut Evaluator,
    pulses: &Pulses,
    means: &[f64],
    invader: VariableSet,
) -> Estimate {
    let Some(i) = invader.iter().next() else { return Estimate::UNKNOWN };
    let (rate, margin) = growth(at_origin(evaluator), pulses.mean_log_survival(i), means, i);
    Estimate::exact(rate).beyond(margin * CLOSE_CALL)
}

/// Fills `found` with the communities among the `members`. It stays empty if the equations are of another kind, or if
/// any species is too close to its threshold.
pub(super) fn list(
    search: &mut Search,
    pulses: &Pulses,
    members: VariableSet,
    found: &mut Vec<PulsedCommunity>,
) -> Coverage {
    let system = &search.evaluator.system;
    let has_linear_outputs = system.recorded.iter().all(|&id| system.graph.reach[id].degree <= 1);
    let is_plain = system.is_lotka_volterra() && has_linear_outputs && !system.is_timed() && system.guards.is_empty();
    if !is_plain || !pulses.supplied().is_empty() || system.n > MOST_SPECIES {
        return Coverage::Partial;
    }
    let log_survivals: [f64; MOST_SPECIES] =
        std::array::from_fn(|i| if i < system.n { pulses.mean_log_survival(i) } else { 0.0 });
    let origin = at_origin(&mut search.evaluator);
    let has_one_attractor = is_self_limited(origin, members);
    for present in members.filter(|i| log_survivals[i].is_finite()).subsets() {
        let means = solve(present, |i, j| origin.derivative(i, j), |i| -origin.growth_rate(i) - log_survivals[i]);
        let Some(means) = means.filter(|means| present.iter().all(|i| means[i] > 0.0)) else { continue };
        let mut invaders = VariableSet::EMPTY;
        for i in (members - present).iter() {
            let (rate, margin) = growth(origin, log_survivals[i], &means, i);
            if rate.abs() <= margin {
                found.clear();
                return Coverage::Partial;
            }
            invaders |= VariableSet::only(i).filter(|_| rate > 0.0);
        }
        // Unless it limits itself, a community's means do not show what it does about them.
        let stability = match invaders.is_empty() {
            false => Stability::Invadable,
            true if has_one_attractor || is_self_limited(origin, present) => Stability::Stable,
            true => Stability::Unstable,
        };
        found.push(PulsedCommunity {
            listed: ListedCommunity { present, stability, invaders, in_doubt: VariableSet::EMPTY },
            means,
        });
    }
    if has_one_attractor {
        Coverage::Proven
    } else if search.is_food_web() {
        Coverage::Complete
    } else {
        Coverage::Partial
    }
}
