//! Who persists, by one procedure for every kind of model. `docs/architecture.md` defines its terms.
//!
//! A family gives [`Evidence`], and a [`Budget`] limits how much. The steps are in [`AttractorFinder::conclude`]:
//!
//! 1. If the communities that the family can list leave just one end, that is the end (`listed`).
//! 2. Otherwise the start is followed, without chance (`deterministic`) or under it (`stochastic`). A falling
//!    population is not waited for: `thinning` tests whether it falls all the way, and `assembly` what follows.
//! 3. Each survivor must invade every community in which the others can settle without it (`recovery`). A community
//!    that it cannot invade is another end, and so is whatever another start leads to (`starts`).
//! 4. With several ends under chance, the start is followed again in independent runs (`conclusion`).

use crate::model::{Budget, Detail, Evidence, Fate, Kind, SolveOptions, Tenure, Values};
use crate::numerics::{Estimate, SpeciesSet};
use crate::scenario::Scenario;
use serde::{Deserialize, Serialize};

mod assembly;
mod communities;
mod conclusion;
mod deterministic;
mod finder;
mod graph;
mod hold;
pub(super) mod lattice;
mod listed;
mod rates;
mod recovery;
mod run;
mod stages;
mod starts;
mod stochastic;
#[cfg(test)]
mod tests;
mod thinning;

pub(super) use communities::{Census, Residents, census};
pub(super) use finder::AttractorFinder;
pub(super) use graph::has_positive_weights;
pub use hold::Hold;
pub(super) use hold::{held_by, lingering};

/// An outcome before its parts are named.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(super) struct Solved {
    pub fate: Fate,
    /// The outputs after `richness`.
    pub outputs: Vec<f64>,
    pub detail: Detail,
}

pub(super) fn options(scenario: &Scenario, budget: Budget) -> SolveOptions {
    let Scenario { fast_paths, seed, until, .. } = *scenario;
    SolveOptions { budget, fast_paths, seed, until, ..SolveOptions::default() }
}

/// The fate of the community. Fills `outputs` with the model's outputs after `richness`.
pub(super) fn decide(
    evidence: &mut dyn Evidence,
    p: Values,
    options: SolveOptions,
    outputs: &mut [f64],
    detail: Option<&mut Detail>,
) -> Fate {
    evidence.reset(p, options);
    let mut finder = AttractorFinder::new(evidence, options.budget);
    let conclusion = finder.conclude(detail.is_some());
    let (end, count) = (&conclusion.end, p.model.species.len());
    let fate = finder.fate_of(&conclusion, count);
    let written = finder.evidence.write_outputs(end, fate, outputs);
    if detail.is_none() && written == outputs.len() {
        return fate;
    }
    finder.stages.finish(stages::Stage::Replicates);
    let rates = finder.species_rates(end, fate, count);
    for (output, rate) in outputs[written..].iter_mut().zip(&rates) {
        *output = rate.estimate.value;
    }
    if let Some(detail) = detail {
        detail.warnings = conclusion.warnings.clone();
        finder.evidence.write_detail(end, fate, detail);
        rates::write(&rates, detail);
        if options.splits && end.halt.is_none() {
            (detail.partition, detail.held) =
                finder.partitions(&rates, &p.model.species).into_iter().map(|split| (split.terms, split.held)).unzip();
        }
        finder.write_ends(&conclusion, detail);
    }
    fate
}

/// The outcome in detail, for a family that is solvable.
pub(super) fn solve(scenario: &Scenario, options: SolveOptions) -> Solved {
    let p = scenario.values();
    let mut solved = Solved { outputs: vec![f64::NAN; p.model.outputs.len() - 1], ..Solved::default() };
    let Some(family) = p.model.abilities().solvable else { return solved };
    solved.fate = decide(&mut *family.evidence(), p, options, &mut solved.outputs, Some(&mut solved.detail));
    if options.forced && scenario.is_random() && solved.fate == Fate::lasting(SpeciesSet::EMPTY, Kind::Equilibrium) {
        let steady = solve(scenario, SolveOptions { forced: false, ..options });
        let is_held_by_numbers = |s| held_by(s, steady.fate, &steady.detail, SpeciesSet::EMPTY) == Some(Hold::Numbers);
        solved.detail.lost_to_chance = SpeciesSet::matching(p.model.species.len(), is_held_by_numbers);
    }
    solved
}

/// The invasion rates with the environment at the `means` that a partition gave, and the residents settled anew.
pub(super) fn steady_rates(scenario: &Scenario, means: &[f64], budget: Budget) -> Option<Vec<Estimate>> {
    let p = scenario.values();
    let mut evidence = p.model.abilities().solvable?.evidence().steady_world(p, means)?;
    let (mut outputs, mut detail) = (vec![f64::NAN; p.model.outputs.len() - 1], Detail::default());
    let options = SolveOptions { forced: false, ..options(scenario, budget) };
    decide(&mut *evidence, p, options, &mut outputs, Some(&mut detail));
    Some(detail.invasion_rates)
}

/// The fate alone, for a family that is solvable.
pub(super) fn fate(scenario: &Scenario, budget: Budget) -> Option<Fate> {
    let p = scenario.values();
    let mut evidence = p.model.abilities().solvable?.evidence();
    let mut outputs = vec![f64::NAN; p.model.outputs.len() - 1];
    Some(decide(&mut *evidence, p, options(scenario, budget), &mut outputs, None))
}

/// Whether an attractor is one that nearby starts also lead to, so that it can be one of several ends.
fn is_definite(end: &crate::model::Attractor) -> bool {
    end.kind != Kind::Unresolved && end.tenure != Tenure::Neutral
}
