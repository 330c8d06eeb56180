//! The view `outcome`: who is left in the long run.

mod reason;
mod verdict;

pub use super::persistence::Hold;

use super::ensemble::{Agreement, Ensemble};
use super::persistence::{self, Solved, held_by, lattice};
use super::replicate::{History, Purpose, Replicate};
use super::study::{Answer, Measures, UNREADABLE, joined, prefixed};
use super::sweep::doubt;
use super::{Assembly, Body, Ongoing, Piece, Resolution, Study, ensemble, keys_of};
use crate::base::Named;
use crate::model::{Budget, Detail, Fate, Halt, Kind, LatticeRate, Method, SurvivalRule, Tenure, Values};
use crate::numerics::{Estimate, SpeciesSet};
use crate::scenario::{MEAN_RICHNESS, RICHNESS_DROP, Scenario};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// Richness is said to be still falling if a run loses this many species in its second half, on average.
pub(super) const STILL_FALLING: f64 = 0.3;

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
    /// The species whose fate is not known. For every other, `survivors` is a claim.
    pub in_doubt: Vec<String>,
    pub kind: Kind,
    #[serde(skip_serializing_if = "Tenure::is_lasting")]
    pub tenure: Tenure,
    /// What keeps each species there; none if it is lost, or if that cannot be told.
    pub held_by: Named<Option<Hold>>,
    /// The equilibrium, or the means over time.
    pub state: Named<f64>,
    /// On a cycle, the extremes of each variable.
    #[serde(skip_serializing_if = "Named::is_empty")]
    pub least: Named<f64>,
    #[serde(skip_serializing_if = "Named::is_empty")]
    pub greatest: Named<f64>,
    pub outputs: Named<f64>,
    /// Each species' growth while rare, and the standard error of that, which is 0 where it is exact.
    pub invasion_rates: Named<f64>,
    pub invasion_errors: Named<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub leading_eigenvalue: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub spectral_radius: Option<f64>,
    /// The survivors of the ends that other starts reach.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub alternatives: Vec<Vec<String>>,
    /// For a simulated outcome, or one that chance may decide, the share of runs in which each species lasted.
    #[serde(skip_serializing_if = "Named::is_empty")]
    pub persistence: Named<f64>,
    /// Under `replicates=auto`, or where chance may decide among several ends, the runs that were made.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub runs: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub losses: Option<Losses>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub halted: Option<Halt>,
    /// For a lattice, the survivors with no space, if those are settled.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub well_mixed: Option<Vec<String>>,
    /// Why it ends so, in a built-in model's own terms. The verdict says it too.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    #[serde(skip)]
    agreement: Agreement,
    #[serde(skip)]
    pub(crate) is_coexistence: bool,
}

/// The fate of simulated runs. It is open if they halted, or do not tell who is left.
pub(super) fn simulated_fate(p: Values, survivors: SpeciesSet, is_open: bool) -> Fate {
    let kind = match p.model.abilities().simulated {
        Some(_) if !is_open && survivors.is_empty() => Kind::Equilibrium,
        Some(family) if !is_open => family.kind(p),
        _ => Kind::Unresolved,
    };
    Fate::lasting(survivors, kind)
}

fn of_runs(p: Values, ensemble: &Ensemble, invasion: Detail) -> Solved {
    let fate = simulated_fate(p, ensemble.survivors(), ensemble.halt.is_some() || ensemble.has_no_sure_survivor());
    let lost_at: Vec<f64> =
        ensemble.losses.iter().map(|times| times.iter().sum::<f64>() / times.len() as f64).collect();
    let (state, mut outputs) = (ensemble.means(), vec![f64::NAN; p.model.outputs.len() - 1]);
    let detail = Detail { halt: ensemble.halt.clone(), ..invasion };
    if let Some(family) = p.model.abilities().simulated {
        family.summarise(p, &state, &lost_at, &mut outputs);
    }
    Solved { fate, outputs, detail: Detail { state, ..detail } }
}

fn losses(scenario: &Scenario, ensemble: &Ensemble) -> Option<Losses> {
    let Method::Simulated { rule: SurvivalRule::UntilLost(watched), .. } = scenario.method() else { return None };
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

/// The number of survivors that richness counts.
pub(super) fn richness(scenario: &Scenario, fate: Fate) -> f64 {
    (fate.survivors & scenario.model.counted).len() as f64
}

/// The outcome and its verdict. `ensemble` is there if it was simulated.
fn answer(
    scenario: &Scenario,
    solved: &Solved,
    lingering: SpeciesSet,
    ensemble: Option<&Ensemble>,
    well_mixed: Option<Fate>,
) -> Answer {
    let (Solved { fate, outputs, detail }, species, variables) = (solved, scenario.species(), scenario.variables());
    let keys = || species.iter().map(|species| &species.key);
    let by_variable =
        |values: &[f64]| Named::new(variables.iter().map(|variable| &variable.key), values.iter().copied());
    let all_outputs = [if detail.halt.is_some() { f64::NAN } else { richness(scenario, *fate) }]
        .into_iter()
        .chain(outputs.iter().copied());
    let rate = |s: usize| detail.invasion_rates.get(s).copied().unwrap_or(Estimate::UNKNOWN);
    let holds: Vec<Option<Hold>> = (0..species.len()).map(|s| held_by(s, *fate, detail, lingering)).collect();
    let replicates: u32 = detail.endings.iter().map(|(_, runs)| runs).sum();
    let persistence: Vec<f64> = match ensemble {
        Some(ensemble) => ensemble.persistence().collect(),
        None if replicates > 0 => {
            let lasted = |s: usize| {
                detail.endings.iter().filter(|(survivors, _)| survivors.contains(s)).map(|(_, runs)| runs).sum::<u32>()
            };
            (0..species.len()).map(|s| f64::from(lasted(s)) / f64::from(replicates)).collect()
        }
        None if scenario.method() == Method::Forced => {
            (0..species.len()).map(|s| u8::from(fate.survivors.contains(s)).into()).collect()
        }
        None => Vec::new(),
    };
    let mut outcome = Outcome {
        species: keys().cloned().collect(),
        survivors: keys_of(&species, fate.survivors),
        in_doubt: keys_of(&species, fate.in_doubt(species.len())),
        kind: fate.kind,
        tenure: fate.tenure,
        held_by: Named::new(keys(), holds.iter().copied()),
        state: by_variable(&detail.state),
        least: by_variable(&detail.least),
        greatest: by_variable(&detail.greatest),
        outputs: Named::new(scenario.model.outputs.iter().map(|output| &output.key), all_outputs),
        invasion_rates: Named::new(keys(), (0..).map(|s| rate(s).value)),
        invasion_errors: Named::new(keys(), (0..).map(|s| rate(s).error)),
        leading_eigenvalue: detail.leading_eigenvalue,
        spectral_radius: detail.spectral_radius,
        alternatives: detail.alternatives.iter().map(|&survivors| keys_of(&species, survivors)).collect(),
        persistence: Named::new(keys(), persistence),
        runs: ensemble
            .filter(|_| scenario.is_auto)
            .map(|ensemble| ensemble.runs)
            .or((replicates > 0).then_some(replicates)),
        losses: ensemble.and_then(|ensemble| losses(scenario, ensemble)),
        halted: detail.halt.clone(),
        well_mixed: well_mixed.filter(|mixed| mixed.is_settled()).map(|mixed| keys_of(&species, mixed.survivors)),
        reason: None,
        is_coexistence: fate.is_coexistence(&species),
        agreement: match (ensemble, detail.endings.first()) {
            (Some(ensemble), _) => ensemble.agreement(scenario.model.counted),
            (None, Some((_, runs))) if 4 * runs < 3 * replicates => Agreement::None,
            (None, _) => Agreement::Species,
        },
    };
    let mut warnings = detail.warnings.clone();
    if let Some(ensemble) = ensemble.filter(|_| scenario.has_lattice()) {
        let [halfway, last] = ensemble.mean_richness(scenario.model.counted);
        for (key, value) in [(MEAN_RICHNESS, last), (RICHNESS_DROP, halfway - last)] {
            if outcome.outputs.get(key).is_none() {
                outcome.outputs.0.push((key.into(), value));
            }
        }
        warnings.extend((halfway - last >= STILL_FALLING).then(|| verdict::still_falling(halfway, last)));
    }
    outcome.reason = reason::of(scenario, &outcome, *fate, detail, ensemble);
    let reason = outcome.reason.as_deref();
    let sentences = verdict::Sentences { scenario, species: &species, fate: *fate, detail, holds: &holds, reason };
    let mut verdict = sentences.verdict(ensemble, outcome.losses.as_ref());
    verdict.extend(
        well_mixed.filter(|_| fate.kind != Kind::Unresolved).map(|mixed| format!(" {}", sentences.of_space(mixed))),
    );
    Answer { body: Body::Outcome(outcome), verdict, warnings }
}

pub(super) const STUDY: Study = Study { runner: |_| Box::new(advance), assembly };

/// The plain version of the model, if the time of a loss is to be compared with it.
fn baseline(scenario: &Scenario) -> Option<Scenario> {
    let is_timed = matches!(scenario.method(), Method::Simulated { rule: SurvivalRule::UntilLost(_), .. });
    scenario.baseline().filter(|_| is_timed)
}

/// The units are the runs, if it is simulated, and then one that finds the outcome or the invasion rates. On a lattice of
/// patches there follows one for each species, of which only the survivors' are done.
#[derive(Serialize, Deserialize)]
enum Record {
    Run(History),
    Rates { rates: Vec<Estimate>, well_mixed: Option<Fate> },
    Solved { solved: Solved, lingering: SpeciesSet },
    Introduced { species: usize, rate: LatticeRate },
}

/// The fate of a lattice's community with no space.
fn well_mixed(scenario: &Scenario) -> Option<Fate> {
    let mixed = scenario.baseline().filter(|_| scenario.has_lattice())?;
    persistence::fate(&mixed, Budget::CURVE)
}

fn ensemble_for(scenario: &Scenario) -> Option<Ensemble> {
    matches!(scenario.method(), Method::Simulated { .. })
        .then(|| Ensemble::new(baseline(scenario).is_some(), scenario.runs()))
}

fn advance(scenario: &Scenario, unit: u64, run: &mut Ongoing, piece: &mut Piece) -> bool {
    let runs = ensemble_for(scenario).map_or(0, |ensemble| ensemble.units());
    let record = match scenario.method() {
        Method::Simulated { rule, horizon } if unit < runs => {
            let start = || {
                let (scenario, replicate) = ensemble::member(scenario, baseline(scenario), unit);
                Replicate::new(&scenario, scenario.values(), replicate, horizon, Purpose::Outcome(rule))
            };
            let Some(history) = run.advance(start) else { return false };
            Record::Run(history)
        }
        Method::Simulated { .. } if unit > runs => {
            let species = (unit - runs - 1) as usize;
            Record::Introduced { species, rate: lattice::rate(scenario, species, lattice::OUTCOME_PATIENCE) }
        }
        Method::Simulated { .. } => {
            let invasion =
                scenario.model.abilities().invasible.map(|family| family.invasion(scenario.values(), scenario.seed));
            Record::Rates { rates: invasion.unwrap_or_default().rates, well_mixed: well_mixed(scenario) }
        }
        Method::Exact | Method::Forced => {
            let solved = persistence::solve(scenario, persistence::options(scenario, Budget::SINGLE));
            Record::Solved { lingering: persistence::lingering(scenario, solved.fate), solved }
        }
    };
    piece.write(&record);
    true
}

#[derive(Default)]
struct Evidence {
    ensemble: Option<Ensemble>,
    /// Whether runs stop once they leave no doubt.
    is_adaptive: bool,
    rates: Vec<Estimate>,
    /// Whether each survivor is introduced among the others once the runs are in, and what that gave.
    introduces: bool,
    introduced: Vec<(usize, LatticeRate)>,
    well_mixed: Option<Fate>,
    solved: Solved,
    lingering: SpeciesSet,
}

fn assembly(scenario: &Scenario) -> Box<dyn Assembly> {
    // A median time of loss needs all its runs.
    let is_adaptive =
        scenario.is_auto && !matches!(scenario.method(), Method::Simulated { rule: SurvivalRule::UntilLost(_), .. });
    let introduces = lattice::applies(scenario);
    Box::new(Evidence { ensemble: ensemble_for(scenario), is_adaptive, introduces, ..Evidence::default() })
}

impl Evidence {
    /// The introductions, unless they have been made or the runs leave no sure survivors.
    fn introductions(&self) -> Vec<Range<u64>> {
        let is_due = |runs: &&Ensemble| self.introduces && self.introduced.is_empty() && runs.agrees();
        let survivors = self.ensemble.as_ref().filter(is_due).map_or(SpeciesSet::EMPTY, Ensemble::survivors);
        survivors.iter().map(|s| self.units() + s as u64).map(|unit| unit..unit + 1).collect()
    }

    fn invasion(&self, species: usize) -> Detail {
        match self.introduced.is_empty() {
            true => Detail { invasion_rates: self.rates.clone(), ..Detail::default() },
            false => lattice::detail(&self.introduced, species),
        }
    }

    fn runs_of_round(&self, number: u32) -> Vec<Range<u64>> {
        let Some(ensemble) = self.ensemble.as_ref().filter(|_| self.is_adaptive) else {
            return (number == 0).then(|| 0..self.units()).into_iter().collect();
        };
        let (done, rates) = (u64::from(ensemble.runs), ensemble.units());
        let lasted = if done == 0 { &[0] } else { ensemble.counts() };
        let runs = done..done + u64::from(doubt::wanted_alone(ensemble.runs, lasted, rates as u32));
        let rates = (number == 0).then_some(rates..rates + 1);
        [runs].into_iter().chain(rates).filter(|units| !units.is_empty()).collect()
    }
}

impl Assembly for Evidence {
    fn units(&self) -> u64 {
        self.ensemble.as_ref().map_or(0, Ensemble::units) + 1
    }

    fn round(&self, number: u32) -> Vec<Range<u64>> {
        let runs = self.runs_of_round(number);
        if runs.is_empty() { self.introductions() } else { runs }
    }

    fn absorb(&mut self, _: u64, piece: &Piece) {
        for record in piece.records() {
            match (record, &mut self.ensemble) {
                (Record::Run(history), Some(ensemble)) => ensemble.extend([history].into_iter()),
                (Record::Run(_), None) => {}
                (Record::Rates { rates, well_mixed }, _) => {
                    self.rates = rates;
                    self.well_mixed = well_mixed;
                }
                (Record::Introduced { species, rate }, _) => self.introduced.push((species, rate)),
                (Record::Solved { solved, lingering }, _) => {
                    self.solved = solved;
                    self.lingering = lingering;
                }
            }
        }
    }

    fn has_preview(&self) -> bool {
        self.ensemble.as_ref().is_some_and(|ensemble| ensemble.runs > 0)
    }

    fn answer(&self, scenario: &Scenario, _: Resolution) -> Answer {
        match self.ensemble.as_ref().filter(|ensemble| ensemble.runs > 0) {
            Some(ensemble) => answer(
                scenario,
                &of_runs(scenario.values(), ensemble, self.invasion(scenario.species().len())),
                SpeciesSet::EMPTY,
                Some(ensemble),
                self.well_mixed,
            ),
            None => answer(scenario, &self.solved, self.lingering, None, None),
        }
    }
}

impl Measures for Outcome {
    fn number(&self, name: &str) -> Option<f64> {
        match (name, &self.losses) {
            ("richness" | "surviving", _) if self.kind == Kind::Unresolved || self.agreement == Agreement::None => {
                Some(f64::NAN)
            }
            ("surviving", _) if self.state.get(name).is_none() => Some(self.survivors.len() as f64),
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
            "survivors" if self.kind == Kind::Unresolved || self.agreement != Agreement::Species => {
                Some(UNREADABLE.into())
            }
            "survivors" => Some(joined(&self.survivors)),
            "kind" => Some(self.kind.name().into()),
            _ => {
                let key = name.strip_prefix("held_")?;
                let unheld = if self.survivors.iter().any(|one| one == key) { UNREADABLE } else { "nothing" };
                Some(self.held_by.get(key)?.map_or(unheld, Hold::name).into())
            }
        }
    }
}
