//! Lotka–Volterra equations under pulses that remove a share. A species' log changes by a linear rate and the pulses'
//! toll, so in the long run its mean obeys the equations of an equilibrium, with the toll as a death rate.
//!
//! Where each species limits itself more than the others affect it, any two starts converge (Gopalsamy 1985), so there
//! is one attractor, it repeats with the pulses, and those means are exact.

use super::super::evaluator::Evaluator;
use super::super::pulses::Pulses;
use crate::numerics::{VariableSet, linear};

/// Every sub-community is tried, so there may be this many species at most.
const MOST_SPECIES: usize = 6;
/// A growth or a margin below this share of its terms is too close to call here.
const CLOSE_CALL: f64 = 1e-7;

/// Whether in some units each species' effect on itself outweighs all the others' effects on it.
fn is_self_limited(origin: &Evaluator, members: VariableSet) -> bool {
    let entry = |i: usize, j: usize| match i == j {
        true => -origin.derivative(i, i) * (1.0 - CLOSE_CALL),
        false => -origin.derivative(i, j).abs(),
    };
    let mut matrix: Vec<f64> = members.iter().flat_map(|i| members.iter().map(move |j| entry(i, j))).collect();
    let mut units = vec![1.0; members.len()];
    linear::solve(&mut matrix, &mut units) && units.iter().all(|unit| *unit > 0.0)
}

/// The means with just `face` present, if all of it persists and nothing else among `members` can invade.
fn closed_means(origin: &Evaluator, pulses: &Pulses, members: VariableSet, face: VariableSet) -> Option<Vec<f64>> {
    let growth = |i: usize| origin.growth_rate(i) + pulses.mean_log_survival(i);
    let mut matrix: Vec<f64> = face.iter().flat_map(|i| face.iter().map(move |j| origin.derivative(i, j))).collect();
    let mut solution: Vec<f64> = face.iter().map(|i| -growth(i)).collect();
    linear::solve(&mut matrix, &mut solution).then_some(())?;
    let mut x = vec![0.0; origin.system.n];
    face.iter().zip(solution).for_each(|(i, mean)| x[i] = mean);
    let is_clear = |i: usize| {
        let terms = || {
            face.iter()
                .map(|j| origin.derivative(i, j) * x[j])
                .chain([origin.growth_rate(i), pulses.mean_log_survival(i)])
        };
        let margin = CLOSE_CALL * terms().map(f64::abs).sum::<f64>();
        match face.contains(i) {
            true => -origin.derivative(i, i) * x[i] > margin,
            false => growth(i) == f64::NEG_INFINITY || terms().sum::<f64>() < -margin,
        }
    };
    members.iter().all(is_clear).then_some(x)
}

/// The long-run means of the `members`, if they can be had exactly.
pub(super) fn means(evaluator: &mut Evaluator, pulses: &Pulses, members: VariableSet) -> Option<Vec<f64>> {
    let system = &evaluator.system;
    let is_linear = system.recorded.iter().all(|&id| system.graph.reach[id].degree <= 1);
    let applies = system.is_lotka_volterra() && is_linear && !system.is_timed() && system.guards.is_empty();
    (applies && pulses.supplied().is_empty() && members.len() <= MOST_SPECIES).then_some(())?;
    evaluator.point().fill(0.0);
    let origin = evaluator.compute_derivatives();
    is_self_limited(origin, members).then_some(())?;
    members.subsets().find_map(|face| closed_means(origin, pulses, members, face))
}
