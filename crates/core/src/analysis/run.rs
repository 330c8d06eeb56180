//! The view `run`: the course of time.

use super::ensemble::{Agreement, Ensemble};
use super::replicate::{Purpose, Replicate};
use super::study::{Answer, Measures, UNREADABLE, joined, prefixed};
use super::verdict::{agree, all_called, disagreement, how_sure, opening, who};
use super::{Assembly, Body, Ongoing, Piece, Resolution, Study, TaskRunner, ensemble, keys_of, persistence};
use crate::base::Named;
use crate::model::{Budget, Fate, Halt, Kind, Method, Snapshot, Tenure};
use crate::numerics::SpeciesSet;
use crate::scenario::Scenario;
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
        Self::of_columns(scenario.variables().into_iter().map(|variable| variable.key).collect(), rows)
    }

    /// From rows of the time and each species' share of a gap.
    pub fn of_gap(scenario: &Scenario, rows: &[f64]) -> Self {
        Self::of_columns(scenario.species().into_iter().map(|species| species.variable).collect(), rows)
    }

    fn of_columns(keys: Vec<String>, rows: &[f64]) -> Self {
        let column = |i: usize| rows.iter().skip(i).step_by(keys.len() + 1).copied().collect();
        Self { time: column(0), series: Named::new(keys.iter(), (1..).map(column)) }
    }

    /// In a gap, the commonest species once it is half as full as it ever gets; and the commonest at the end.
    pub fn first_and_last(&self) -> Option<[&str; 2]> {
        let cover = |i: usize| self.series.0.iter().map(|(_, shares)| shares[i]).sum::<f64>();
        let fullest = (0..self.time.len()).map(cover).reduce(f64::max).filter(|most| *most > 0.0)?;
        let half_full = (0..self.time.len()).find(|&i| 2.0 * cover(i) >= fullest)?;
        let commonest = |i: usize| Some(self.series.0.iter().max_by(|a, b| a.1[i].total_cmp(&b.1[i]))?.0.as_str());
        Some([commonest(half_full)?, commonest(self.time.len() - 1)?])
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
    /// Each species' share of the gap that was last painted, against the time since then.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gap: Option<Course>,
    /// The lattice at the end of the first replicate.
    #[serde(skip)]
    pub snapshot: Option<Snapshot>,
    /// How far most runs agree with the `survivors`.
    #[serde(skip)]
    agreement: Agreement,
}

pub(super) const STUDY: Study = Study {
    runner: |_| Box::new(Runner::default()),
    assembly: |scenario| Box::new(Runs(Ensemble::new(scenario.baseline().is_some(), scenario.runs()))),
};

#[derive(Default)]
struct Runner {
    /// The species that come back from any trough, once a run has needed to know.
    returning: Option<SpeciesSet>,
}

/// The species that persist in the long run, however this one run went.
fn returning(scenario: &Scenario) -> SpeciesSet {
    let is_sure =
        |fate: &Fate| fate.tenure != Tenure::Passing && (fate.kind != Kind::Bistable || !scenario.is_random());
    let fate = persistence::fate(scenario, Budget::MAP).filter(is_sure);
    fate.map_or(SpeciesSet::EMPTY, |fate| fate.survivors - fate.in_doubt(scenario.species().len()))
}

impl TaskRunner for Runner {
    fn advance(&mut self, scenario: &Scenario, unit: u64, run: &mut Ongoing, piece: &mut Piece) -> bool {
        let start = || {
            let (scenario, replicate) = ensemble::member(scenario, scenario.baseline(), unit);
            let purpose = Purpose::Course { series: replicate == 0 };
            Replicate::new(&scenario, scenario.values(), replicate, scenario.until, purpose)
        };
        let Some(mut history) = run.advance(start) else { return false };
        if !history.very_rare.is_empty() && !matches!(scenario.method(), Method::Simulated { .. }) {
            history.very_rare &= *self.returning.get_or_insert_with(|| returning(scenario));
            history.survivors |= history.very_rare;
        }
        piece.write(&history);
        true
    }
}

struct Runs(Ensemble);

impl Assembly for Runs {
    fn units(&self) -> u64 {
        self.0.units()
    }

    fn absorb(&mut self, _: u64, piece: &Piece) {
        self.0.extend(piece.records());
    }

    fn answer(&self, scenario: &Scenario, _: Resolution) -> Answer {
        let (ensemble, species, variables) = (&self.0, scenario.species(), scenario.variables());
        let named = |values: Vec<f64>| Named::new(variables.iter().map(|variable| &variable.key), values);
        let run = Run {
            course: Course::from_rows(scenario, &ensemble.first.series),
            last: named(ensemble.first.last.clone()),
            survivors: keys_of(&species, ensemble.survivors()),
            persistence: Named::new(species.iter().map(|species| &species.key), ensemble.persistence()),
            mean: named(ensemble.means()),
            baseline: ensemble.baseline.as_ref().map(|plain| Course::from_rows(scenario, &plain.series)),
            halted: ensemble.halt.clone(),
            gap: (!ensemble.first.gap.is_empty()).then(|| Course::of_gap(scenario, &ensemble.first.gap)),
            snapshot: ensemble.first.snapshot.clone(),
            agreement: ensemble.agreement(scenario.model.counted),
        };
        let mut verdict = match &ensemble.halt {
            Some(halt) => halt.reason.clone(),
            None => disagreement(scenario, &species, ensemble, scenario.until).unwrap_or_else(|| {
                let who = who(&species, ensemble.survivors(), "is there at the end", "are there at the end");
                who + &how_sure(scenario, &species, ensemble, Some(scenario.until))
            }),
        };
        let in_troughs = ensemble.first.very_rare & ensemble.first.survivors;
        if !in_troughs.is_empty() && ensemble.runs == 1 {
            let rest = agree(
                in_troughs,
                "is very rare then, but only in a trough: it comes back",
                "are very rare then, but only in troughs: they come back",
            );
            verdict += &format!(" {}", opening(&species, &format!("{} {rest}.", all_called(&species, in_troughs))));
        }
        Answer { body: Body::Run(run), verdict, warnings: ensemble.first.warnings.clone() }
    }
}

impl Measures for Run {
    fn number(&self, name: &str) -> Option<f64> {
        if let Some(species) = name.strip_prefix("gap_max_") {
            return self.gap.as_ref()?.series.get(species)?.iter().copied().reduce(f64::max);
        }
        if let Some(values) = name.strip_prefix("variance_").and_then(|key| self.course.series.get(key)) {
            let mean = values.iter().sum::<f64>() / values.len() as f64;
            return Some(values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / values.len() as f64);
        }
        prefixed(name, &[("final_", &self.last), ("mean_", &self.mean), ("persistence_", &self.persistence)])
    }

    fn word(&self, name: &str) -> Option<String> {
        let in_gap =
            |k: usize| self.gap.as_ref().map(|gap| gap.first_and_last().map_or(UNREADABLE, |both| both[k]).into());
        match name {
            "survivors" if self.agreement == Agreement::Species => Some(joined(&self.survivors)),
            "survivors" => Some(UNREADABLE.into()),
            "gap_first" => in_gap(0),
            "gap_last" => in_gap(1),
            _ => None,
        }
    }
}
