//! Seeded random models of every kind. A map's cell, a curve's point and the single outcome must agree with one
//! another, and all of them with a long, plain run. `CASES=200` draws more of each design.

mod model;

use crate::*;
use model::{Community, Design, Disturbance, Record};

/// A species is clearly kept above this mean density, and clearly lost below this log density.
const COMMON: f64 = 0.01;
const GONE: f64 = -40.0;
const PLAIN_RUNS_UNDER_CHANCE: u64 = 4;
/// An end with a smaller share than this would come in all those runs less than once in a thousand times.
const LEAST_SHARE: f64 = 0.17;

/// What one view says of one community.
#[derive(Debug, PartialEq)]
struct Claim {
    /// For each species, whether it persists; `None` if it is in doubt.
    persists: Vec<Option<bool>>,
    kind: String,
    tenure: Value,
}

impl Claim {
    fn of(outcome: &Value, count: usize) -> Self {
        Self {
            persists: (0..count).map(|s| persists(outcome, &format!("N{s}"))).collect(),
            kind: outcome["kind"].as_str().unwrap().into(),
            tenure: outcome["tenure"].clone(),
        }
    }

    fn is_resolved(&self) -> bool {
        self.kind != "unresolved"
    }

    /// A smaller budget may leave more in doubt, and may say nothing else.
    fn agrees_with(&self, other: &Self) -> bool {
        let clash = |(a, b): (&Option<bool>, &Option<bool>)| a.zip(*b).is_some_and(|(a, b)| a != b);
        if self.is_resolved() && other.is_resolved() {
            self == other
        } else {
            !self.persists.iter().zip(&other.persists).any(clash)
        }
    }
}

/// Whether a species persists, if every plain run leaves no doubt.
fn plain_fate(records: &[Record], is_held_by_numbers: bool) -> Option<bool> {
    let is_kept = |one: &Record| one.late_means[1] > COMMON && one.late_means[1] > 0.8 * one.late_means[0];
    let is_lost = |one: &Record| one.last_log_density < GONE && (!is_held_by_numbers || one.early_log_density < GONE);
    if records.iter().all(is_kept) {
        Some(true)
    } else if records.iter().all(is_lost) {
        Some(false)
    } else {
        None
    }
}

#[derive(Default)]
struct Score {
    faults: Vec<String>,
    communities: usize,
    /// In a map, a curve and the single outcome.
    unresolved: [usize; 3],
    missed_attractors: usize,
    species: usize,
    checked_by_plain_runs: usize,
}

impl Score {
    fn add(&mut self, community: &Community, seed: u64) {
        let (text, keys) = (community.text(), community.keys());
        let cell = |axes: &str| result_of(&text, &format!("{keys}&sweep={axes}"))["outcomes"][0].take();
        let outcome = result_of(&text, &keys);
        let mut claims =
            [&cell("m:1:1:1,q:1:1:1"), &cell("m:1:1:1"), &outcome].map(|one| Claim::of(one, community.len()));
        let count = if community.is_random() { PLAIN_RUNS_UNDER_CHANCE } else { 1 };
        let runs: Vec<Vec<Record>> = (0..count).map(|run| community.plain_run(seed + run)).collect();
        let needs_numbers = outcome["held_by"].as_object().unwrap().values().any(|hold| hold == "numbers");
        // A short search may miss a second attractor, unless a survivor's failure to recover shows that there is one.
        let has_missed =
            |claim: &Claim| claim.is_resolved() && claim.kind != "bistable" && outcome["kind"] == "bistable";
        if !needs_numbers && claims.iter().any(has_missed) {
            self.missed_attractors += 1;
            claims.iter_mut().filter(|claim| has_missed(claim)).for_each(|claim| claim.kind = "bistable".into());
        }
        let mut is_sound = claims.iter().all(|a| claims.iter().all(|b| a.agrees_with(b)));
        let mut fates = Vec::new();
        for s in 0..community.len() {
            let records: Vec<Record> = runs.iter().map(|run| run[s]).collect();
            let fate = plain_fate(&records, community.is_random() && outcome["held_by"][format!("N{s}")] == "numbers");
            // Where species take turns, any of them may be in a trough when a plain run ends.
            let is_contradicted =
                |claim: &Claim| claim.tenure != "passing" && claim.persists[s].zip(fate).is_some_and(|(a, b)| a != b);
            // Where chance decides, the claim is a share of runs, which must make the plain runs plausible.
            match outcome["persistence"][format!("N{s}")].as_f64().filter(|share| *share > 0.0 && *share < 1.0) {
                Some(share) => {
                    is_sound &= fate.is_none_or(|lasts| if lasts { share } else { 1.0 - share } > LEAST_SHARE)
                }
                None => is_sound &= !claims.iter().any(is_contradicted),
            }
            self.species += 1;
            self.checked_by_plain_runs += usize::from(fate.is_some());
            fates.push(fate);
        }
        is_sound &= !needs_numbers || outcome["kind"] == "bistable" || outcome["kind"] == "unresolved";
        for (count, claim) in self.unresolved.iter_mut().zip(&claims) {
            *count += usize::from(!claim.is_resolved());
        }
        self.communities += 1;
        if !is_sound {
            self.faults.push(format!("{text}{keys}\nmap, curve, outcome: {claims:?}\nplain runs: {fates:?}\n"));
        }
    }
}

/// `most_unresolved` is the share allowed in a map, a curve and the single outcome.
fn check(in_steps: bool, disturbances: &[Disturbance], speeds: &[f64], most_unresolved: [f64; 3]) {
    let mut score = Score::default();
    for (d, &disturbance) in disturbances.iter().enumerate() {
        for case in 0..cases(24) {
            let design = Design {
                in_steps,
                disturbance,
                has_allee_effects: case % 2 == 1,
                has_stages: in_steps && case % 3 == 2,
                speed: speeds[case / 6 % speeds.len()],
            };
            let seed = 1_000_000 * d as u64 + 10 * case as u64;
            score.add(&Community::draw(design, seed), seed + 1);
        }
    }
    let shares = score.unresolved.map(|count| count as f64 / score.communities as f64);
    println!("{} communities, unresolved {shares:?}, {} attractors missed", score.communities, score.missed_attractors);
    assert!(100 * score.missed_attractors <= score.communities, "{} attractors missed", score.missed_attractors);
    assert!(score.faults.is_empty(), "{} faults:\n{}", score.faults.len(), score.faults.join("\n"));
    assert!(shares.iter().zip(most_unresolved).all(|(share, most)| *share <= most), "unresolved: {shares:?}");
    assert!(
        10 * score.checked_by_plain_runs > 8 * score.species,
        "{} of {}",
        score.checked_by_plain_runs,
        score.species
    );
}

const SLOW: [f64; 3] = [1e-2, 1e-4, 1e-7];

#[test]
fn rates_under_regular_disturbance_agree() {
    check(false, &[Disturbance::None, Disturbance::Seasons, Disturbance::Pulses], &[1.0], [0.02, 0.02, 0.0]);
}

#[test]
fn very_slow_rates_agree() {
    check(false, &[Disturbance::None, Disturbance::Seasons, Disturbance::Pulses], &SLOW, [0.05, 0.05, 0.02]);
}

#[test]
fn rates_under_random_pulses_agree() {
    check(false, &[Disturbance::RandomPulses], &[1.0], [0.15, 0.1, 0.05]);
}

#[test]
fn steps_without_chance_agree() {
    check(true, &[Disturbance::None, Disturbance::Seasons], &[1.0, 1e-2, 1e-4, 1e-7], [0.02, 0.02, 0.0]);
}

#[test]
fn steps_in_random_years_agree() {
    check(true, &[Disturbance::RandomYears], &[1.0, 1.0, 0.2, 0.05], [0.15, 0.1, 0.05]);
}
