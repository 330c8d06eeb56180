//! Who persists, by one rule for every kind of model: a species coexists stably if it can grow back when rare.
//!
//! A family says how its community moves, or gives exact rates where it has them. Whether a species is lost, and what
//! holds one that is not, is decided here.

use crate::language::Species;
use crate::model::{
    Care, Detail, Dynamics, Fate, Kind, Partition, Solvable, SolveOptions, Solver, Source, State, Tenure, Values,
};
use crate::numerics::{Estimate, SpeciesSet};
use crate::scenario::Scenario;
use serde::{Deserialize, Serialize};

pub(super) mod duels;
mod finder;
mod hold;
mod pair;
mod succession;
#[cfg(test)]
mod tests;
mod trail;

pub(super) use finder::AttractorFinder;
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

pub(super) fn options(scenario: &Scenario, care: Care) -> SolveOptions {
    SolveOptions { care, seed: scenario.seed, until: scenario.until, forced: true, splits: false }
}

/// The fate of the community, with its outputs after `richness`. Any beyond what a run records are the invasion rates.
pub(super) fn decide(
    solver: &mut Solver,
    p: Values,
    options: SolveOptions,
    outputs: &mut [f64],
    detail: Option<&mut Detail>,
) -> Fate {
    match solver {
        Solver::Exact(exact) => exact.solve(p, outputs, detail),
        Solver::Rivals(rivals) => pair::decide(&mut **rivals, p, outputs, detail),
        Solver::Dynamics(dynamics) => match dynamics.reset(p, options, outputs) {
            Some(evident) => evident,
            None => follow(&mut **dynamics, p, options, outputs, detail),
        },
    }
}

/// The outcome in detail, for a family that has a solver.
pub(super) fn solve(scenario: &Scenario, options: SolveOptions) -> Solved {
    let p = scenario.values();
    let mut solved = Solved { outputs: vec![f64::NAN; p.model.outputs.len() - 1], ..Solved::default() };
    if let Some(mut solver) = p.model.abilities().solvable.map(Solvable::solver) {
        solved.fate = decide(&mut solver, p, options, &mut solved.outputs, Some(&mut solved.detail));
    }
    solved
}

fn follow(
    dynamics: &mut dyn Dynamics,
    p: Values,
    options: SolveOptions,
    outputs: &mut [f64],
    detail: Option<&mut Detail>,
) -> Fate {
    let start = dynamics.start();
    let mut finder = AttractorFinder::new(dynamics, options.care);
    let end = match &start {
        Ok(start) => finder.long_run(start),
        Err(end) => (**end).clone(),
    };
    let warnings = finder.dynamics.warnings();
    let other_starts = finder.other_starts(&end);
    let others = finder.alternatives(&end, &other_starts);
    let kind = if others.is_empty() { end.kind } else { Kind::Bistable };
    let fate = Fate { survivors: finder.dynamics.survivors(&end), kind, tenure: end.tenure };
    let (means, rates) = outputs.split_at_mut(end.means.len());
    means.copy_from_slice(&end.means);
    if detail.is_none() && rates.is_empty() {
        return fate;
    }
    let count = p.model.species.len();
    let sources: Vec<Source> = (0..count).map(|s| finder.dynamics.source(s, &end)).collect();
    let start = start.map(|start| finder.nearer(start, &end));
    let rate = |(s, source): (usize, &Source)| match (&start, source) {
        (Ok(start), Source::Offspring(variables)) if end.halt.is_none() => {
            finder.invasion_rate(start, *variables, &end)
        }
        (_, Source::Offspring(_)) => Estimate::UNKNOWN,
        _ if end.kind == Kind::Unresolved => Estimate::UNKNOWN,
        (_, Source::Drained) => Estimate::exact(f64::NEG_INFINITY),
        // Newcomers arrive however rare it is, unless what feeds it is lost too.
        _ => Estimate::exact(if fate.survivors.contains(s) { f64::INFINITY } else { f64::NEG_INFINITY }),
    };
    let estimates: Vec<Estimate> = sources.iter().enumerate().map(rate).collect();
    for (output, estimate) in rates.iter_mut().zip(&estimates) {
        *output = if estimate.value.is_finite() { estimate.value } else { f64::NAN };
    }
    let Some(detail) = detail else { return fate };
    detail.invasion_rates = estimates;
    if let (Ok(start), true) = (&start, options.splits && end.halt.is_none()) {
        detail.partition = partition(&mut finder, start, &sources, &p.model.species, &detail.invasion_rates);
        detail.competition = finder.dynamics.competition().into();
    }
    detail.immigrants = SpeciesSet::matching(count, |s| !matches!(sources[s], Source::Offspring(_) | Source::Drained));
    detail.fed = SpeciesSet::matching(count, |s| sources[s] == Source::Others);
    detail.supplies = SpeciesSet::matching(count, |s| sources[s] == Source::Supply);
    detail.alternatives = others.iter().map(|other| finder.dynamics.survivors(other)).collect();
    detail.leading_eigenvalue = finder.dynamics.leading_eigenvalue(&end);
    detail.spectral_radius = finder.dynamics.spectral_radius(&end);
    detail.warnings = warnings;
    if end.kind == Kind::Cycle && !end.is_exact() && end.tenure != Tenure::Passing {
        detail.warnings.push(
            "Each turn of the cycle differs a little from the last, so its means and extremes are approximate.".into(),
        );
    }
    detail.note = match end.kind {
        Kind::Cycle if kind == Kind::Bistable && end.tenure == Tenure::Lasting => {
            "From this start the densities cycle.".into()
        }
        _ => end.note,
    };
    if end.kind == Kind::Cycle {
        detail.least = end.least;
        detail.greatest = end.greatest;
    }
    detail.state = end.means;
    detail.halt = end.halt;
    fate
}

/// The parts of each species' rate, or none if nothing fluctuates for any.
fn partition(
    finder: &mut AttractorFinder,
    start: &State,
    sources: &[Source],
    species: &[Species],
    rates: &[Estimate],
) -> Vec<Partition> {
    let own = |source: &Source| if let Source::Offspring(variables) = source { Some(*variables) } else { None };
    let mut rivals: Vec<_> =
        sources.iter().zip(species).filter(|(_, one)| one.competitor).filter_map(|(source, _)| own(source)).collect();
    rivals.dedup();
    let split = |(source, rate): (&Source, &Estimate)| {
        finder.partition(start, own(source).filter(|_| rate.value.is_finite())?, &rivals, rate.value)
    };
    let parts: Vec<Option<Partition>> = sources.iter().zip(rates).map(split).collect();
    if parts.iter().all(Option::is_none) && !finder.dynamics.is_random(start) {
        return Vec::new();
    }
    let steady = |rate: &Estimate| {
        Partition::from_terms(if rate.value.is_finite() { [rate.value, 0.0, 0.0, 0.0, 0.0] } else { [f64::NAN; 5] })
    };
    parts.into_iter().zip(rates).map(|(parts, rate)| parts.unwrap_or_else(|| steady(rate))).collect()
}
