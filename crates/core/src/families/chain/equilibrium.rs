//! The long run of a chain, found without waiting for it.
//!
//! Given the species' frequencies `f`, the chain is linear and its settled shares are exact. So an equilibrium is a
//! root in at most three unknowns, sought for each set of species, and then tested for invasion and for stability.

use super::rules::{Shares, StateSet, Transitions, apply, frequencies, leaving, state_of};
use crate::model::{Fate, Kind, RARE};
use crate::numerics::SpeciesSet;
use crate::numerics::linear::{self, Eigenvalue};

/// Growth this close to none is rounding error.
const NEUTRAL: f64 = 1e-9;
const LONGEST_WALK: u32 = 200_000;

pub(super) struct End {
    pub fate: Fate,
    pub shares: Shares,
    pub alternatives: Vec<SpeciesSet>,
}

fn survivors(x: &Shares) -> SpeciesSet {
    SpeciesSet::matching(3, |i| frequencies(x)[i] > RARE)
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

fn distance(a: &Shares, b: &Shares) -> f64 {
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

/// The equilibria that none of the `present` species can invade: the stable ones, and the rest.
fn uninvadable(chain: &Transitions, present: SpeciesSet, near: &Shares) -> (Vec<Shares>, Vec<Shares>) {
    let guesses = [frequencies(near).map(|f| f.clamp(1e-3, 1.0)), [0.3; 3]];
    let (mut stable, mut unstable) = (Vec::<Shares>::new(), Vec::new());
    for species in present.subsets() {
        let Some(x) = guesses.iter().find_map(|guess| root(chain, species, *guess)) else { continue };
        if (present - species).iter().any(|i| can_invade(chain, &x, i))
            || stable.iter().any(|known| distance(known, &x) < RARE)
        {
            continue;
        }
        let holds = modulus(dominant(chain, &x, states_of(species))) <= 1.0 + NEUTRAL;
        (if holds { &mut stable } else { &mut unstable }).push(x);
    }
    (stable, unstable)
}

/// With no disturbance, patches can be stuck for good in several states, and then history decides their shares.
fn is_frozen(chain: &Transitions, x: &Shares, present: SpeciesSet) -> bool {
    let matrix = chain.matrix(frequencies(x).map(|f| if f > NEUTRAL { f } else { 0.0 }));
    let mut stuck = present.subsets().map(state_of).filter(|&state| leaving(&matrix, state) == 0.0);
    stuck.any(|state| x[state] < 1.0 - NEUTRAL)
}

/// Steps until nothing changes, then lets the slowest changes run their course at the final frequencies.
fn walk_to_rest(chain: &Transitions, mut x: Shares) -> End {
    let mut moved = 0.0;
    for _ in 0..LONGEST_WALK / 10 {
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
    let (shares, kind) = match distance(&chain.step(&rest), &rest) < 1e-12 {
        true => (rest, Kind::Equilibrium),
        false => (x, if moved < 1e-14 { Kind::Equilibrium } else { Kind::Unresolved }),
    };
    End { fate: Fate::lasting(survivors(&shares), kind), shares, alternatives: Vec::new() }
}

pub(super) fn long_run(chain: &Transitions, start: Shares) -> End {
    let mut x = (0..8).fold(start, |x, _| chain.step(&x));
    let present = SpeciesSet::matching(3, |i| frequencies(&x)[i] > 0.0);
    let end = |shares: &Shares, kind| End {
        fate: Fate::lasting(survivors(shares), kind),
        shares: *shares,
        alternatives: Vec::new(),
    };
    let (mut walked, mut stride) = (0, 32);
    loop {
        let (stable, unstable) = uninvadable(chain, present, &x);
        let mut all = stable.iter().chain(&unstable).peekable();
        if chain.disturbance == 0.0 && (all.peek().is_none() || all.any(|x| is_frozen(chain, x, present))) {
            return walk_to_rest(chain, x);
        }
        match (&stable[..], &unstable[..]) {
            ([only], []) => return end(only, Kind::Equilibrium),
            ([], [.., widest]) if walked > 0 => return end(widest, Kind::Cycle),
            _ => {}
        }
        if let Some(reached) = stable.iter().find(|shares| distance(shares, &x) < 1e-3) {
            let alternatives: Vec<SpeciesSet> =
                stable.iter().filter(|other| *other != reached).map(survivors).collect();
            let kind = if alternatives.is_empty() { Kind::Equilibrium } else { Kind::Bistable };
            return End { alternatives, ..end(reached, kind) };
        }
        if walked >= LONGEST_WALK / 4 {
            return walk_to_rest(chain, x);
        }
        x = (0..stride).fold(x, |x, _| chain.step(&x));
        (walked, stride) = (walked + stride, stride * 4);
    }
}
