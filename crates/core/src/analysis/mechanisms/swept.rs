//! Invasion rates, their parts and the niche, as outputs of one cell of a sweep.

use super::niche;
use crate::analysis::persistence::{self, lattice};
use crate::model::{Budget, Invasion, Partition, SolveOptions};
use crate::scenario::{MechanismOutput, Scenario};

fn invasion(cell: &Scenario, wanted: &[MechanismOutput], budget: Budget) -> Invasion {
    let (p, species) = (cell.values(), cell.species());
    if let Some(family) = p.model.abilities().invasible {
        return family.invasion(p, cell.seed);
    }
    if lattice::applies(cell) {
        let is_wanted = |s: &usize| wanted.contains(&MechanismOutput::Rate(species[*s].key.clone()));
        let rates: Vec<_> =
            (0..species.len()).filter(is_wanted).map(|s| (s, lattice::rate(cell, s, lattice::FULL_PATIENCE))).collect();
        return Invasion { rates: lattice::detail(&rates, species.len()).invasion_rates, ..Invasion::default() };
    }
    let splits = wanted.iter().any(|output| matches!(output, MechanismOutput::Term { .. }));
    let solved = persistence::solve(cell, SolveOptions { splits, ..persistence::options(cell, budget) });
    let (rates, mut partition) = (solved.detail.invasion_rates, solved.detail.partition);
    if partition.is_empty() {
        partition = rates.iter().map(|rate| Partition::steady(rate.value)).collect();
    }
    Invasion { rates, partition, ..Invasion::default() }
}

/// Each is NaN where it is not defined.
pub(in crate::analysis) fn values(cell: &Scenario, wanted: &[MechanismOutput], budget: Budget) -> Vec<f64> {
    let (species, invasion) = (cell.species(), invasion(cell, wanted, budget));
    let position = |key: &str| species.iter().position(|one| one.key == key);
    let wants_niche =
        wanted.iter().any(|output| matches!(output, MechanismOutput::Overlap | MechanismOutput::FitnessRatio));
    let has_rates = invasion.rates.len() == species.len();
    let niche = (wants_niche && has_rates).then(|| niche::of(cell, &invasion.rates, budget).0).flatten();
    let value = |output: &MechanismOutput| match output {
        MechanismOutput::Rate(key) => Some(invasion.rates.get(position(key)?)?.value),
        MechanismOutput::Term { term, species } => Some(invasion.partition.get(position(species)?)?.terms()[*term]),
        MechanismOutput::Overlap => Some(niche?.overlap),
        MechanismOutput::FitnessRatio => Some(niche?.fitness_ratio),
    };
    wanted.iter().map(|output| value(output).unwrap_or(f64::NAN)).collect()
}
