//! The growth of a rare species in a chain, at an equilibrium of the others or on their cycle.

use super::equilibrium::{dominant, modulus, states_of};
use super::rules::{Shares, Transitions, frequencies};
use crate::model::Batch;
use crate::model::dynamics::long_run_rate;
use crate::numerics::{Estimate, SpeciesSet};

/// A cycle is followed for this many batches of steps, after as many to settle in.
const BATCHES: usize = 32;
const STEPS_IN_A_BATCH: usize = 200;
/// Growth this close to none is rounding error.
const ROUNDING: f64 = 1e-9;

/// The shares at each step, once the start is forgotten.
pub(super) fn settled_course(chain: &Transitions, start: Shares) -> impl Iterator<Item = Shares> {
    let steps = BATCHES * STEPS_IN_A_BATCH;
    std::iter::successors(Some(start), |x| Some(chain.step(x))).skip(steps).take(steps + 1)
}

/// The log growth factor of a species that is rare at the equilibrium `x` of the `residents`.
pub(super) fn rate_at(chain: &Transitions, x: &Shares, residents: SpeciesSet, invader: usize) -> Estimate {
    let joined = states_of(residents | SpeciesSet::only(invader)) - states_of(residents);
    Estimate::exact(libm::log(modulus(dominant(chain, x, joined)))).beyond(ROUNDING)
}

/// The same on a cycle: the growth of the invader's patches under each step's Jacobian in turn.
pub(super) fn rate_on_cycle(chain: &Transitions, start: Shares, residents: SpeciesSet, invader: usize) -> Estimate {
    let joined = states_of(residents | SpeciesSet::only(invader)) - states_of(residents);
    let mut patches = vec![1.0; joined.len()];
    let shares: Vec<Shares> = settled_course(chain, start).collect();
    let mut grow = |x: &Shares| {
        let jacobian = chain.jacobian(x, joined);
        patches = jacobian.chunks(joined.len()).map(|row| row.iter().zip(&patches).map(|(a, b)| a * b).sum()).collect();
        let total: f64 = patches.iter().sum();
        patches.iter_mut().for_each(|share| *share /= total);
        libm::log(total)
    };
    let gains: Vec<f64> =
        shares.chunks_exact(STEPS_IN_A_BATCH).map(|batch| batch.iter().map(&mut grow).sum()).collect();
    let ends: Vec<[f64; 3]> = shares.iter().step_by(STEPS_IN_A_BATCH).map(frequencies).collect();
    let batch = |pair: &[[f64; 3]]| Batch {
        duration: STEPS_IN_A_BATCH as f64,
        gains: (0..3).map(|i| libm::log(pair[1][i] / pair[0][i])).collect(),
        control_variates: Vec::new(),
    };
    let batches: Vec<Batch> = ends.windows(2).map(batch).collect();
    long_run_rate(&batches[1..], &gains[1..], residents.iter().collect()).beyond(ROUNDING)
}
