//! Invasion rates on a lattice. Its survivors are counted from runs, and these rates say what holds each of them.

use crate::model::{Detail, InvasionTrial, LatticeRate};
use crate::numerics::{Estimate, SpeciesSet};
use crate::scenario::Scenario;

/// The most that one species' introductions may cost, in nanoseconds: for an outcome, and where rates are the question.
pub(in crate::analysis) const OUTCOME_PATIENCE: u64 = 6_000_000_000;
pub(in crate::analysis) const FULL_PATIENCE: u64 = 60_000_000_000;

/// Whether the scenario's rates come from [`rate`], one species at a time.
pub(in crate::analysis) fn applies(scenario: &Scenario) -> bool {
    scenario.has_lattice() && scenario.model.abilities().invasible.is_none()
}

pub(in crate::analysis) fn rate(scenario: &Scenario, species: usize, patience: u64) -> LatticeRate {
    let trial = InvasionTrial { species, seed: scenario.seed, until: scenario.until, patience };
    let spatial = scenario.model.abilities().spatial;
    spatial.map_or(LatticeRate::Estimated(Estimate::UNKNOWN), |family| family.invade(scenario.values(), trial))
}

/// The detail that some species' rates give, of `count` species in all.
pub(in crate::analysis) fn detail(rates: &[(usize, LatticeRate)], count: usize) -> Detail {
    let mut detail = Detail { invasion_rates: vec![Estimate::UNKNOWN; count], ..Detail::default() };
    for &(s, rate) in rates {
        match rate {
            LatticeRate::Estimated(estimate) => detail.invasion_rates[s] = estimate,
            LatticeRate::Immigrant => {
                detail.invasion_rates[s] = Estimate::exact(f64::INFINITY);
                detail.immigrants |= SpeciesSet::only(s);
            }
            LatticeRate::Fed => {
                detail.immigrants |= SpeciesSet::only(s);
                detail.fed |= SpeciesSet::only(s);
            }
        }
    }
    detail
}
