//! The view `outcome`: who is left in the long run.

mod verdict;

use super::ensemble::Ensemble;
use super::replicate::{Purpose, Replicate};
use super::study::{Answer, Measures, joined, prefixed};
use super::{Assembly, Body, Ongoing, Piece, Resolution, Study, ensemble, keys_of};
use crate::base::Named;
use crate::model::{Clock, Detail, Fate, Halt, Judge, Kind, Method, Solvable, Values};
use crate::numerics::SpeciesSet;
use crate::scenario::Scenario;
use serde::{Deserialize, Serialize};

/// When the runs lost the species whose loss ends a run.
#[derive(Serialize)]
#[non_exhaustive]
pub struct Losses {
    pub species: String,
    /// One time for each run that lost it, in rising order.
    pub times: Vec<f64>,
    /// Over all runs; not finite if half of them kept it.
    pub median: f64,
    /// The time under the plain version of the model, and the shares of runs that took more and less.
    pub baseline: f64,
    pub longer: f64,
    pub shorter: f64,
}

#[derive(Serialize)]
#[non_exhaustive]
pub struct Outcome {
    pub species: Vec<String>,
    pub survivors: Vec<String>,
    pub kind: Kind,
    /// The equilibrium, or the means over time.
    pub state: Named<f64>,
    pub outputs: Named<f64>,
    #[serde(skip_serializing_if = "Named::is_empty")]
    pub invasion_rates: Named<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub leading_eigenvalue: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub spectral_radius: Option<f64>,
    /// The survivors of the ends that other starts reach.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub alternatives: Vec<Vec<String>>,
    /// For a simulated outcome, the share of runs in which each species lasted.
    #[serde(skip_serializing_if = "Named::is_empty")]
    pub persistence: Named<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub losses: Option<Losses>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub halted: Option<Halt>,
}

/// An outcome before its parts are named.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Solved {
    pub fate: Fate,
    /// The outputs after `richness`.
    pub outputs: Vec<f64>,
    pub detail: Detail,
}

/// The exact outcome, for a family that has a solver.
pub(crate) fn solve(p: Values) -> Solved {
    let mut solved = Solved { outputs: vec![f64::NAN; p.model.outputs.len() - 1], ..Solved::default() };
    if let Some(mut solver) = p.model.abilities().solvable.map(Solvable::solver) {
        solved.fate = solver.solve(p, &mut solved.outputs, Some(&mut solved.detail));
    }
    solved
}

/// The fate of simulated runs. Steep decline leaves it open, unless it may be chance or the model has its own rule.
pub(crate) fn simulated_fate(p: Values, survivors: SpeciesSet, declining: bool, halted: bool) -> Fate {
    let kind = match survivors {
        _ if halted || (declining && !p.model.family.is_random(p) && p.model.family.clock() == Clock::Continuous) => {
            Kind::Unresolved
        }
        SpeciesSet::EMPTY => Kind::Equilibrium,
        _ => p.model.abilities().simulated.map_or(Kind::Unresolved, |family| family.kind(p)),
    };
    Fate { survivors, kind }
}

fn of_runs(p: Values, ensemble: &Ensemble) -> Solved {
    let fate = simulated_fate(p, ensemble.survivors(), ensemble.declining, ensemble.halt.is_some());
    let lost_at: Vec<f64> =
        ensemble.losses.iter().map(|times| times.iter().sum::<f64>() / times.len() as f64).collect();
    let (state, mut outputs) = (ensemble.means(), vec![f64::NAN; p.model.outputs.len() - 1]);
    let simulated = p.model.abilities().simulated;
    if let Some(family) = simulated {
        family.summarise(p, &state, &lost_at, &mut outputs);
    }
    let note = match fate.kind {
        Kind::Unresolved => "A species that is still there was falling steeply at the end; a longer run may lose it.",
        _ => simulated.map_or("", |family| family.explain(p, fate.survivors)),
    };
    Solved {
        fate,
        outputs,
        detail: Detail { state, halt: ensemble.halt.clone(), note: note.into(), ..Detail::default() },
    }
}

fn losses(scenario: &Scenario, ensemble: &Ensemble) -> Option<Losses> {
    let Method::Simulated { judge: Judge::UntilLost(watched), .. } = scenario.method() else { return None };
    let s = watched.iter().next()?;
    let mut times = ensemble.losses.get(s)?.clone();
    crate::numerics::order::sort(&mut times, |&time| time);
    let runs = ensemble.runs as usize;
    let ranked = |rank: usize| times.get(rank).copied().unwrap_or(f64::INFINITY);
    let baseline = ensemble.baseline.as_ref().unwrap_or(&ensemble.first).lost_at[s];
    let share = |count: usize| if baseline.is_nan() { f64::NAN } else { count as f64 / runs as f64 };
    Some(Losses {
        species: scenario.species()[s].key.clone(),
        median: (ranked((runs - 1) / 2) + ranked(runs / 2)) / 2.0,
        baseline,
        longer: share(runs - times.partition_point(|&time| time <= baseline)),
        shorter: share(times.partition_point(|&time| time < baseline)),
        times,
    })
}

pub(crate) fn richness(scenario: &Scenario, fate: Fate, outputs: &[f64]) -> f64 {
    // A run that broke down has no richness, which is not the same as none.
    let broken =
        fate.kind == Kind::Unresolved && fate.survivors.is_empty() && outputs.iter().all(|value| value.is_nan());
    if broken { f64::NAN } else { (fate.survivors & scenario.model.counted).len() as f64 }
}

/// The outcome and its verdict. `ensemble` is there if it was simulated.
fn answer(scenario: &Scenario, solved: &Solved, ensemble: Option<&Ensemble>) -> Answer {
    let (Solved { fate, outputs, detail }, species) = (solved, scenario.species());
    let by_species = |values: Vec<f64>| Named::new(species.iter().map(|species| &species.key), values);
    let all_outputs = [richness(scenario, *fate, outputs)].into_iter().chain(outputs.iter().copied());
    let outcome = Outcome {
        species: keys_of(&species, SpeciesSet::all(species.len())),
        survivors: keys_of(&species, fate.survivors),
        kind: fate.kind,
        state: Named::new(scenario.variables().iter().map(|variable| &variable.key), detail.state.iter().copied()),
        outputs: Named::new(scenario.model.outputs.iter().map(|output| &output.key), all_outputs),
        invasion_rates: by_species(detail.invasion_rates.clone()),
        leading_eigenvalue: detail.leading_eigenvalue,
        spectral_radius: detail.spectral_radius,
        alternatives: detail.alternatives.iter().map(|&survivors| keys_of(&species, survivors)).collect(),
        persistence: by_species(ensemble.into_iter().flat_map(Ensemble::persistence).collect()),
        losses: ensemble.and_then(|ensemble| losses(scenario, ensemble)),
        halted: detail.halt.clone(),
    };
    let verdict = verdict::of_outcome(scenario, solved, ensemble, outcome.losses.as_ref());
    Answer { body: Body::Outcome(outcome), verdict }
}

pub(super) const STUDY: Study = Study { labour: |_| Box::new(advance), assembly };

/// The plain version of the model, if the time of a loss is to be compared with it.
fn baseline(scenario: &Scenario) -> Option<Scenario> {
    let is_timed = matches!(scenario.method(), Method::Simulated { judge: Judge::UntilLost(_), .. });
    scenario.baseline().filter(|_| is_timed)
}

fn advance(scenario: &Scenario, unit: u64, run: &mut Ongoing, piece: &mut Piece) -> bool {
    let Method::Simulated { judge, horizon } = scenario.method() else {
        piece.write(&solve(scenario.values()));
        return true;
    };
    let start = || {
        let (scenario, replicate) = ensemble::member(scenario, baseline(scenario), unit);
        Replicate::new(&scenario, scenario.values(), replicate, horizon, Purpose::Outcome(judge))
    };
    run.advance(start).map(|history| piece.write(&history)).is_some()
}

enum Evidence {
    Solved(Solved),
    Runs(Box<Ensemble>),
}

fn assembly(scenario: &Scenario) -> Box<dyn Assembly> {
    Box::new(match scenario.method() {
        Method::Exact => Evidence::Solved(Solved::default()),
        Method::Simulated { .. } => {
            Evidence::Runs(Box::new(Ensemble::new(baseline(scenario).is_some(), scenario.runs())))
        }
    })
}

impl Assembly for Evidence {
    fn units(&self) -> u64 {
        match self {
            Self::Solved(_) => 1,
            Self::Runs(ensemble) => ensemble.units(),
        }
    }

    fn absorb(&mut self, _: u64, piece: &Piece) {
        match self {
            Self::Solved(solved) => *solved = piece.records().next().unwrap_or_default(),
            Self::Runs(ensemble) => ensemble.extend(piece.records()),
        }
    }

    fn has_preview(&self) -> bool {
        matches!(self, Self::Runs(ensemble) if ensemble.runs > 0)
    }

    fn answer(&self, scenario: &Scenario, _: Resolution) -> Answer {
        match self {
            Self::Solved(solved) => answer(scenario, solved, None),
            Self::Runs(ensemble) if ensemble.runs == 0 => answer(scenario, &Solved::default(), None),
            Self::Runs(ensemble) => answer(scenario, &of_runs(scenario.values(), ensemble), Some(ensemble)),
        }
    }
}

impl Measures for Outcome {
    fn number(&self, name: &str) -> Option<f64> {
        match (name, &self.losses) {
            ("leading_eigenvalue", _) => self.leading_eigenvalue,
            ("spectral_radius", _) => self.spectral_radius,
            ("median_loss", Some(losses)) => Some(losses.median),
            ("baseline_loss", Some(losses)) => Some(losses.baseline),
            ("longer", Some(losses)) => Some(losses.longer),
            ("shorter", Some(losses)) => Some(losses.shorter),
            _ => prefixed(
                name,
                &[
                    ("", &self.state),
                    ("", &self.outputs),
                    ("invasion_", &self.invasion_rates),
                    ("persistence_", &self.persistence),
                ],
            ),
        }
    }

    fn word(&self, name: &str) -> Option<String> {
        match name {
            "survivors" => Some(joined(&self.survivors)),
            "kind" => Some(self.kind.name().into()),
            _ => None,
        }
    }
}
