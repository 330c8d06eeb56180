//! What keeps each species there.

use crate::analysis::replicate::Timeline;
use crate::model::{Detail, Fate, Kind, Step, Tenure};
use crate::numerics::{Sign, SpeciesSet};
use crate::scenario::Scenario;
use serde::Serialize;

/// A species that is lost in the end is still there for now if the scenario's own run ends with it above this share of
/// its peak. That run is given about this many nanoseconds.
const STILL_THERE: f64 = 0.01;
const PATIENCE: u64 = 200_000_000;

/// What keeps a species there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Hold {
    /// It grows when rare.
    Recovery,
    Immigration,
    /// It lasts, but would not come back if it were rare.
    Numbers,
    /// It is there for now, but is lost in the end.
    Time,
    /// It neither gains nor loses when rare.
    Neutral,
}

impl Hold {
    /// The word for it in results.
    pub fn name(self) -> &'static str {
        ["recovery", "immigration", "numbers", "time", "neutral"][self as usize]
    }
}

/// What holds species `s`. `None` if it is lost, or if that cannot be told. `lingering` are there for now.
pub(in crate::analysis) fn held_by(s: usize, fate: Fate, detail: &Detail, lingering: SpeciesSet) -> Option<Hold> {
    if fate.kind == Kind::Unresolved && !fate.known.contains(s) {
        return None;
    }
    if !fate.survivors.contains(s) {
        return lingering.contains(s).then_some(Hold::Time);
    }
    if detail.immigrants.contains(s) {
        return Some(Hold::Immigration);
    }
    match (fate.tenure, detail.invasion_rates.get(s).map_or(Sign::Unknown, |rate| rate.sign())) {
        (Tenure::Passing, _) => Some(Hold::Time),
        (_, Sign::Positive) => Some(Hold::Recovery),
        (Tenure::Neutral, _) | (_, Sign::Zero) => Some(Hold::Neutral),
        (_, Sign::Negative) => Some(Hold::Numbers),
        (_, Sign::Unknown) => None,
    }
}

/// The species that are lost in the end, but that a reader sees at the end of the scenario's own run.
pub(in crate::analysis) fn lingering(scenario: &Scenario, fate: Fate) -> SpeciesSet {
    let (species, variables) = (scenario.species(), scenario.variables());
    let lost = SpeciesSet::all(species.len()) - fate.survivors;
    if lost.is_empty() || fate.kind == Kind::Unresolved {
        return SpeciesSet::EMPTY;
    }
    let mut simulation = Timeline::new(scenario, scenario.values(), scenario.until, 0).simulation;
    let (mut values, mut spent) = (vec![0.0; variables.len()], 0);
    simulation.read(&mut values);
    let mut peaks = values.clone();
    while simulation.time() < scenario.until {
        spent += simulation.cost();
        if spent > PATIENCE || matches!(simulation.step(), Step::Halted(_)) {
            return SpeciesSet::EMPTY;
        }
        simulation.read(&mut values);
        peaks.iter_mut().zip(&values).for_each(|(peak, value)| *peak = peak.max(*value));
    }
    let position = |s: usize| variables.iter().position(|variable| variable.key == species[s].variable);
    lost.filter(|s| position(s).is_some_and(|i| values[i] > STILL_THERE * peaks[i]))
}
