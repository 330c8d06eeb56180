//! Many competitors in random years, against the exact answer that their linear equations give.

use crate::*;

const SPECIES: usize = 16;
/// Passes of Gauss–Seidel, far more than these matrices need to reach rounding error.
const PASSES: usize = 20_000;

/// The long-run mean of each species in `ricker-many`, which is 0 for those that are lost.
///
/// A survivor's mean log growth is 0, and no lost species can invade. The matrix of competition is positive definite,
/// so these conditions have one solution, which projected Gauss–Seidel finds.
fn exact_means(m: f64, q: f64) -> [f64; SPECIES] {
    let mut means = [0.0; SPECIES];
    for i in (0..SPECIES).cycle().take(PASSES * SPECIES) {
        let rank = (i + 1) as f64;
        let growth = 1.0 + 0.25 * (2.4 * rank).sin() - m * rank / SPECIES as f64;
        let crowding: f64 = means.iter().enumerate().map(|(j, mean)| q.powi(i.abs_diff(j) as i32) * mean).sum();
        means[i] = (means[i] + growth - crowding).max(0.0);
    }
    means
}

/// How many fates an outcome tells. Each that it tells must be right.
#[track_caller]
fn fates_told(outcome: &Value, m: f64, q: f64) -> usize {
    let mut told = 0;
    for (s, mean) in exact_means(m, q).into_iter().enumerate() {
        let species = format!("N{}", s + 1);
        if let Some(claim) = persists(outcome, &species) {
            assert_eq!(claim, mean > 0.0, "{species} at m = {m}, q = {q}");
            told += 1;
        }
    }
    told
}

#[test]
fn a_map_of_sixteen_species_tells_nine_fates_in_ten_and_none_wrongly() {
    let map = result_of(&example("hard/ricker-many"), "sweep=m:0.1:0.9:3,q:0.45:0.85:3");
    let cells = cell_outcomes(&map);
    let told_in = |(cell, outcome): (usize, &&Value)| {
        let (m, q) = (0.1 + 0.4 * (cell % 3) as f64, 0.45 + 0.2 * (cell / 3) as f64);
        fates_told(outcome, m, q)
    };
    let told: usize = cells.iter().enumerate().map(told_in).sum();
    assert!(10 * told >= 9 * SPECIES * cells.len(), "only {told} fates are told");
}

#[test]
fn the_single_outcome_of_sixteen_species_has_the_exact_survivors_and_means() {
    let (m, q) = (0.3, 0.6);
    let outcome = result_of(&example("hard/ricker-many"), &format!("m={m}&q={q}"));
    assert_eq!(fates_told(&outcome, m, q), SPECIES);
    for (s, mean) in exact_means(m, q).into_iter().enumerate() {
        assert_near(&outcome["state"][format!("N{}", s + 1)], mean, 0.01);
    }
}
