//! The niche overlap and fitness ratio of two competitors, as Carroll, Cardinale & Nisbet (2011) define them.

use super::super::persistence::{self, Residents};
use super::super::verdict::opening;
use crate::base::words::rounded;
use crate::model::Budget;
use crate::numerics::{Estimate, Sign, SpeciesSet};
use crate::scenario::Scenario;
use serde::{Deserialize, Serialize};

/// Every set of the other species is tried, so there may be this many at most.
const MOST_OTHERS: usize = 3;

/// Both competitors invade when the ratio lies between the overlap and its inverse.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Niche {
    pub overlap: f64,
    /// Above 1, it favours the first competitor.
    pub fitness_ratio: f64,
}

/// Each competitor's growth when rare with both absent, if the rest of the community settles in just one way.
fn rates_alone(scenario: &Scenario, pair: [usize; 2], budget: Budget) -> Option<[Estimate; 2]> {
    let p = scenario.values();
    let rest = SpeciesSet::matching(p.model.species.len(), |s| !pair.contains(&s));
    if rest.len() > MOST_OTHERS {
        return None;
    }
    let mut evidence = p.model.abilities().solvable?.evidence();
    let options = persistence::options(scenario, budget);
    // What feeds on the competitors is lost without them, so each part of the rest is tried.
    let parts = rest.subsets().flat_map(|part| persistence::census(&mut *evidence, p, options, part).communities);
    let is_closed = |one: &Residents| {
        one.is_stable && one.rates.iter().all(|(s, rate)| pair.contains(s) || rate.sign() == Sign::Negative)
    };
    let closed: Vec<Residents> = parts.filter(is_closed).collect();
    let only = closed.first().filter(|first| closed.iter().all(|other| other.is_same(first)))?;
    Some([only.rate_of(pair[0])?, only.rate_of(pair[1])?])
}

/// The niche, and a sentence that gives it or says why there is none. Both are empty unless there are two competitors.
pub(super) fn of(scenario: &Scenario, invasion_rates: &[Estimate], budget: Budget) -> (Option<Niche>, String) {
    let species = scenario.species();
    let competitors: Vec<usize> = (0..species.len()).filter(|&s| species[s].competitor).collect();
    let (Ok(pair), Some(_)) = (<[usize; 2]>::try_from(competitors), scenario.model.abilities().solvable) else {
        return (None, String::new());
    };
    let refused = |reason: String| (None, format!("Niche overlap is not defined here. {}", opening(&species, &reason)));
    let Some(alone) = rates_alone(scenario, pair, budget) else {
        return refused("there is no one rate at which each competitor grows without the other.".into());
    };
    let mut sensitivities = [0.0; 2];
    for ((sensitivity, s), alone) in sensitivities.iter_mut().zip(pair).zip(alone) {
        let (name, invading) = (species[s].called(), invasion_rates[s]);
        if alone.sign() != Sign::Positive {
            return refused(format!("{name} does not surely grow by itself."));
        }
        if !alone.value.is_finite() || !invading.value.is_finite() {
            return refused(format!("{name} needs a finite growth rate when rare, both with its rival and without."));
        }
        if !alone.is_above(invading) {
            return refused(format!("{name} is not clearly slowed by its rival."));
        }
        *sensitivity = 1.0 - invading.value / alone.value;
    }
    let [first, second] = sensitivities;
    let niche = Niche { overlap: (first * second).sqrt(), fitness_ratio: (second / first).sqrt() };
    let sentence = format!(
        "By the definition of Carroll, Cardinale & Nisbet (2011), the niche overlap is {} and the fitness ratio is {}.",
        rounded(niche.overlap),
        rounded(niche.fitness_ratio)
    );
    (Some(niche), sentence)
}
