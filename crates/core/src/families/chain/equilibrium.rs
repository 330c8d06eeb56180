//! The equilibria of a chain, found without waiting for them.
//!
//! Given the species' frequencies `f`, the chain is linear and its settled shares are exact. So an equilibrium is a
//! root in at most three unknowns, sought for each set of species, and then tested for invasion and for stability.

use super::rules::{Shares, StateSet, Transitions, apply, frequencies, leaving, state_of};
use crate::model::{RARE, Stability};
use crate::numerics::SpeciesSet;
use crate::numerics::linear::{self, Eigenvalue};

/// Growth this close to none is rounding error.
const NEUTRAL: f64 = 1e-9;
/// The steps that are taken towards a rest with no disturbance, before its slowest changes are solved for.
const STEPS_TO_REST: u32 = 20_000;

#[derive(Clone, Copy)]
pub(super) struct Equilibrium {
    pub shares: Shares,
    pub present: SpeciesSet,
    pub invaders: SpeciesSet,
    pub stability: Stability,
}

/// The occupied states made of no species but `species`.
pub(super) fn states_of(species: SpeciesSet) -> StateSet {
    species.subsets().skip(1).map(state_of).collect()
}

pub(super) fn modulus([re, im]: Eigenvalue) -> f64 {
    (re * re + im * im).sqrt()
}

/// The eigenvalue of largest modulus among `states`.
pub(super) fn dominant(chain: &Transitions, x: &Shares, states: StateSet) -> Eigenvalue {
    let values = linear::eigenvalues(&chain.jacobian(x, states)).unwrap_or(vec![[f64::NAN; 2]]);
    values.into_iter().max_by(|a, b| modulus(*a).total_cmp(&modulus(*b))).unwrap_or_default()
}

pub(super) fn distance(a: &Shares, b: &Shares) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).sum()
}

/// The equilibrium at which exactly `species` are present, by Newton's method from `guess`.
pub(super) fn root(chain: &Transitions, species: SpeciesSet, guess: [f64; 3]) -> Option<Shares> {
    // This ratio is nearly linear in f, and has no root where a species is absent.
    let excess = |f: [f64; 3]| {
        let settled = frequencies(&chain.settled(f));
        [0, 1, 2].map(|i| f[i] / settled[i] - 1.0)
    };
    let n = species.len();
    let mut f = [0, 1, 2].map(|i| if species.contains(i) { guess[i] } else { 0.0 });
    let mut falls = 0;
    for _ in 0..60 {
        let here = excess(f);
        if species.iter().all(|i| here[i].abs() < 1e-13) {
            return Some(chain.settled(f));
        }
        let (mut slopes, mut change) = ([0.0; 9], [0.0; 3]);
        for (column, j) in species.iter().enumerate() {
            let (mut moved, nudge) = (f, 1e-7 * f[j].max(1e-4));
            moved[j] += nudge;
            let there = excess(moved);
            species.iter().enumerate().for_each(|(row, i)| slopes[row * n + column] = (there[i] - here[i]) / nudge);
            change[column] = -here[j];
        }
        if !linear::solve(&mut slopes, &mut change[..n]) {
            return None;
        }
        falls += u32::from(species.iter().zip(change).any(|(i, change)| f[i] + change <= 0.0));
        if falls > 6 {
            return None;
        }
        species
            .iter()
            .zip(change)
            .for_each(|(i, change)| f[i] = if f[i] + change > 0.0 { (f[i] + change).min(1.0) } else { f[i] / 10.0 });
    }
    None
}

fn can_invade(chain: &Transitions, x: &Shares, invader: usize) -> bool {
    let mut f = frequencies(x);
    f[invader] = 1e-100;
    frequencies(&chain.settled(f))[invader] > f[invader] * (1.0 + NEUTRAL)
}

/// Whether a small perturbation of its own species fades at an equilibrium.
pub(super) fn holds_together(chain: &Transitions, shares: &Shares, present: SpeciesSet) -> bool {
    modulus(dominant(chain, shares, states_of(present))) <= 1.0 + NEUTRAL
}

/// An equilibrium for each subset of the `pool` that has one. The search begins `near` some shares.
pub(super) fn equilibria(chain: &Transitions, pool: SpeciesSet, near: &Shares) -> Vec<Equilibrium> {
    let guesses = [frequencies(near).map(|f| f.clamp(1e-3, 1.0)), [0.3; 3]];
    let mut found: Vec<Equilibrium> = Vec::new();
    for present in pool.subsets() {
        let Some(shares) = guesses.iter().find_map(|guess| root(chain, present, *guess)) else { continue };
        // On a threshold, rounding makes a second root in which the invader is barely there.
        if found.iter().any(|known| known.stability == Stability::Stable && distance(&known.shares, &shares) < RARE) {
            continue;
        }
        let invaders = (pool - present).filter(|i| can_invade(chain, &shares, i));
        let stability = match invaders.is_empty() {
            false => Stability::Invadable,
            true if holds_together(chain, &shares, present) => Stability::Stable,
            true => Stability::Unstable,
        };
        found.push(Equilibrium { shares, present, invaders, stability });
    }
    found
}

/// With no disturbance, patches can be stuck for good in several states, and then history decides their shares.
pub(super) fn is_frozen(chain: &Transitions, x: &Shares, present: SpeciesSet) -> bool {
    let matrix = chain.matrix(frequencies(x).map(|f| if f > NEUTRAL { f } else { 0.0 }));
    let mut stuck = present.subsets().map(state_of).filter(|&state| leaving(&matrix, state) == 0.0);
    stuck.any(|state| x[state] < 1.0 - NEUTRAL)
}

/// Steps until nothing changes, then lets the slowest changes run their course at the final frequencies. Also says
/// whether that is a rest.
pub(super) fn step_to_rest(chain: &Transitions, mut x: Shares) -> (Shares, bool) {
    let mut moved = 0.0;
    for _ in 0..STEPS_TO_REST {
        let next = chain.step(&x);
        (moved, x) = (distance(&next, &x), next);
        if moved < 1e-14 {
            break;
        }
    }
    let mut matrix = chain.matrix(frequencies(&x).map(|f| if f > NEUTRAL { f } else { 0.0 }));
    for _ in 0..50 {
        matrix = matrix.map(|row| {
            let row = apply(&matrix, &row);
            let total: f64 = row.iter().sum();
            row.map(|chance| if total > 0.0 { chance / total } else { 0.0 })
        });
    }
    let rest = apply(&matrix, &x);
    if distance(&chain.step(&rest), &rest) < 1e-12 { (rest, true) } else { (x, moved < 1e-14) }
}
