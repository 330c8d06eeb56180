//! The outputs that explain coexistence. They cost more than an outcome, so a sweep has them only if `show` names them.

use super::{Curve, Scenario};
use crate::language::Quantity;
use crate::model::TERMS;

/// Species are named by their keys, since a sweep's cells may differ in which they have.
#[derive(Clone, PartialEq)]
pub(crate) enum MechanismOutput {
    Rate(String),
    /// `term` is a position in [`TERMS`].
    Term {
        term: usize,
        species: String,
    },
    Overlap,
    FitnessRatio,
}

impl Curve {
    /// Those that it can have, unless its text has taken their names.
    pub(super) fn mechanism_outputs(&self) -> Vec<(Quantity, MechanismOutput)> {
        let model = &self.scenario.model;
        let (abilities, mut all) = (model.abilities(), Vec::new());
        let has_parts = abilities.solvable.is_some() && !self.simulated;
        for one in &self.species {
            let rate = Quantity::new(format!("invasion_{}", one.key), format!("Growth when rare: {}", one.label));
            all.push((rate, MechanismOutput::Rate(one.key.clone())));
        }
        for (term, (key, name)) in TERMS.iter().enumerate().filter(|_| has_parts) {
            for one in &self.species {
                let part = Quantity::new(format!("{key}_{}", one.key), format!("{name}: {}", one.label));
                all.push((part, MechanismOutput::Term { term, species: one.key.clone() }));
            }
        }
        if has_parts && self.species.iter().filter(|one| one.competitor).count() == 2 {
            all.push((Quantity::new("overlap", "Niche overlap"), MechanismOutput::Overlap));
            all.push((Quantity::new("fitness_ratio", "Fitness ratio"), MechanismOutput::FitnessRatio));
        }
        all.retain(|(quantity, _)| model.outputs.iter().all(|declared| declared.key != quantity.key));
        all
    }

    /// Those that are shown, each with its key.
    pub fn shown_mechanisms(&self) -> Vec<(String, MechanismOutput)> {
        let shown =
            self.mechanism_outputs().into_iter().filter(|(quantity, _)| self.scenario.show.contains(&quantity.key));
        shown.map(|(quantity, output)| (quantity.key, output)).collect()
    }
}

impl Scenario {
    /// What its sweep can draw besides [`outputs`](Self::outputs): invasion rates, their parts, and the niche.
    pub fn mechanism_outputs(&self) -> Vec<Quantity> {
        let all = Curve::new(self.clone(), String::new()).mechanism_outputs();
        all.into_iter().map(|(quantity, _)| quantity).collect()
    }
}
