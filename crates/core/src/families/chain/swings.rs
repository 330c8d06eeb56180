//! Invasion on whatever the others settle to, and what the shares do when they do not settle.

use super::equilibrium::{dominant, long_run, modulus, states_of};
use super::rules::{STATES, Shares, Transitions, frequencies, occupants, state_of};
use crate::model::dynamics::long_run_rate;
use crate::model::{Batch, Kind};
use crate::numerics::{Estimate, SpeciesSet};

/// A swing is followed for this many batches of steps, after as many to settle in.
const BATCHES: usize = 32;
const STEPS_IN_A_BATCH: usize = 200;
/// Growth this close to none is rounding error.
const ROUNDING: f64 = 1e-9;

/// The shares at each step, once the start is forgotten.
pub(super) fn walk(chain: &Transitions, start: Shares) -> impl Iterator<Item = Shares> {
    let steps = BATCHES * STEPS_IN_A_BATCH;
    std::iter::successors(Some(start), |x| Some(chain.step(x))).skip(steps).take(steps + 1)
}

/// The log growth factor of a species that is rare at the equilibrium `x` of the `residents`.
fn rate_at(chain: &Transitions, x: &Shares, residents: SpeciesSet, invader: usize) -> f64 {
    let joined = states_of(residents | SpeciesSet::only(invader)) - states_of(residents);
    libm::log(modulus(dominant(chain, x, joined)))
}

/// The same on a swing: the growth of the invader's patches under each step's Jacobian in turn.
fn rate_on_swing(chain: &Transitions, start: Shares, residents: SpeciesSet, invader: usize) -> Estimate {
    let joined = states_of(residents | SpeciesSet::only(invader)) - states_of(residents);
    let mut patches = vec![1.0; joined.len()];
    let shares: Vec<Shares> = walk(chain, start).collect();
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
    long_run_rate(&batches[1..], &gains[1..], residents.iter().collect())
}

pub(super) fn invasion_rate(chain: &Transitions, start: Shares, invader: usize) -> Estimate {
    let mut without = [0.0; STATES];
    for state in 0..STATES {
        without[state_of(occupants(state) - SpeciesSet::only(invader))] += start[state];
    }
    let residents = long_run(chain, without);
    match residents.fate.kind {
        Kind::Unresolved => Estimate::UNKNOWN,
        Kind::Cycle => rate_on_swing(chain, without, residents.fate.survivors, invader),
        _ => Estimate::exact(rate_at(chain, &residents.shares, residents.fate.survivors, invader)),
    }
    .beyond(ROUNDING)
}

/// Whether three species replace one another in a circle that attracts: each falls, while it is down, by more than it
/// can make up in the same time, so that the troughs deepen for ever (Hofbauer & Sigmund 1998).
pub(super) fn troughs_deepen(chain: &Transitions) -> bool {
    let mut deepening = 1.0;
    for resident in 0..3 {
        let only = SpeciesSet::only(resident);
        let Some(x) = super::equilibrium::root(chain, only, [0.5; 3]) else { return false };
        let [a, b] = [1, 2].map(|k| rate_at(chain, &x, only, (resident + k) % 3));
        if a * b >= 0.0 {
            return false;
        }
        deepening *= -a.min(b) / a.max(b);
    }
    deepening > 1.0
}
