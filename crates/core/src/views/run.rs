//! The view `run`: the course of time.

use super::trial::Tally;
use super::{Named, keys_of};
use crate::Scenario;
use crate::model::{Halt, Snapshot};
use serde::Serialize;

/// Variables through time.
#[derive(Clone, Default, Serialize)]
#[non_exhaustive]
pub struct Course {
    pub time: Vec<f64>,
    pub series: Named<Vec<f64>>,
}

impl Course {
    /// From rows of the time and the scenario's variables.
    pub fn from_rows(scenario: &Scenario, rows: &[f64]) -> Self {
        let variables = scenario.variables();
        let column = |i: usize| rows.iter().skip(i).step_by(variables.len() + 1).copied().collect();
        Self { time: column(0), series: Named::new(variables.iter().map(|variable| &variable.key), (1..).map(column)) }
    }
}

#[derive(Serialize)]
#[non_exhaustive]
pub struct Run {
    /// The first replicate, thinned when long.
    #[serde(flatten)]
    pub course: Course,
    #[serde(rename = "final")]
    pub last: Named<f64>,
    pub survivors: Vec<String>,
    pub persistence: Named<f64>,
    pub mean: Named<f64>,
    /// The plain version: the chain for a lattice of patches, or chronic disturbance for episodic.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub baseline: Option<Course>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub halted: Option<Halt>,
    /// The lattice at the end of the first replicate.
    #[serde(skip)]
    pub snapshot: Option<Snapshot>,
}

pub(crate) fn assemble(scenario: &Scenario, tally: &Tally) -> Run {
    let (species, variables) = (scenario.species(), scenario.variables());
    let named = |values: Vec<f64>| Named::new(variables.iter().map(|variable| &variable.key), values);
    Run {
        course: Course::from_rows(scenario, &tally.first.series),
        last: named(tally.first.last.clone()),
        survivors: keys_of(&species, tally.survivors()),
        persistence: Named::new(species.iter().map(|species| &species.key), tally.persistence()),
        mean: named(tally.means()),
        baseline: tally.baseline.as_ref().map(|plain| Course::from_rows(scenario, &plain.series)),
        halted: tally.halt.clone(),
        snapshot: tally.first.snapshot.clone(),
    }
}
