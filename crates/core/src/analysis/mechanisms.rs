//! The view `mechanisms`: whether each species can recover when rare, and what lets it.

use super::persistence::Solved;
use super::replicate::{Purpose, Replicate};
use super::signatures::{Points, Signatures};
use super::study::{Answer, Measures, UNREADABLE, prefixed};
use super::verdict::opening;
use super::{Assembly, Body, Ongoing, Piece, Resolution, Study, persistence, signatures};
use crate::base::Named;
use crate::base::words::{listed, rounded};
use crate::language::Species;
use crate::model::{Budget, Detail, Invasion, Partition, SolveOptions, Tenure};
use crate::numerics::{Estimate, Sign, SpeciesSet};
use crate::scenario::Scenario;
use serde::{Deserialize, Serialize};

/// The five parts of an invasion rate (Ellner, Snyder, Adler & Hooker 2019): each one's key and plain name.
pub const TERMS: [(&str, &str); 5] = [
    ("no_fluctuation", "With no fluctuation"),
    ("environment", "Response to the disturbance itself"),
    ("competition", "Response to fluctuating competition"),
    ("both_varying", "Both varying"),
    ("storage_effect", "Storage effect"),
];

const COLLAPSING_LOOP: &str = "The species replace one another in a loop that collapses, so they do not coexist.";

/// A mechanism is named if it gives more than this share of a rate.
const NOTABLE: f64 = 0.1;

#[derive(Serialize)]
#[non_exhaustive]
pub struct Mechanisms {
    pub invasion_rates: Named<f64>,
    /// The standard error of each rate: 0 where it is exact.
    pub invasion_errors: Named<f64>,
    /// Empty for a lattice, and where nothing fluctuates.
    pub partition: Named<Named<f64>>,
    /// Each species' rate in words.
    pub explanations: Named<String>,
    /// How the rates were found.
    pub method: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub signatures: Option<Signatures>,
}

#[derive(Default, Serialize, Deserialize)]
struct Findings {
    invasion: Invasion,
    immigrants: SpeciesSet,
    supplies: SpeciesSet,
    /// Whether the species take turns through ever deeper troughs.
    is_passing: bool,
    warnings: Vec<String>,
}

fn findings(scenario: &Scenario) -> Findings {
    let p = scenario.values();
    if let Some(family) = p.model.abilities().invasible {
        return Findings { invasion: family.invasion(p, scenario.seed), ..Findings::default() };
    }
    let options = SolveOptions { splits: true, ..persistence::options(scenario, Budget::SINGLE) };
    let Solved { fate, detail, .. } = persistence::solve(scenario, options);
    let Detail { invasion_rates: mut rates, partition, competition, immigrants, supplies, mut warnings, .. } = detail;
    rates.resize(scenario.species().len(), Estimate::UNKNOWN);
    let method = if scenario.has_lattice() {
        "Computed for the well-mixed landscape. On the lattice, the rates may differ."
    } else if rates.iter().any(|rate| rate.error > 0.0) {
        "Estimated along a long run of the community that settles without the species."
    } else {
        "Computed exactly, in the community that settles without the species."
    };
    let assumed = "The model names no competition, so the partition takes the residents' densities for it.";
    let split = match &competition[..] {
        _ if partition.is_empty() => String::new(),
        [] => format!(" {assumed}"),
        [first, .., last] if competition.len() > 3 => {
            format!(" The partition takes {first} to {last} for competition.")
        }
        names => format!(" The partition takes the equations' {} for competition.", listed(names)),
    };
    if !partition.is_empty() && competition.is_empty() && scenario.source.is_some() {
        warnings.push(format!("{assumed} To choose, add a line such as “competition: C”."));
    }
    Findings {
        invasion: Invasion { rates, partition, method: format!("{method}{split}") },
        immigrants,
        supplies,
        is_passing: fate.tenure == Tenure::Passing,
        warnings,
    }
}

fn explain(species: &Species, estimate: Estimate, terms: Option<&Partition>, unit: &str) -> String {
    let rate = estimate.value;
    let (name, time) =
        (opening(std::slice::from_ref(species), &species.called()), rounded(std::f64::consts::LN_2 / rate.abs()));
    let fate = match rate {
        _ if rate.is_nan() => return format!("{name} has no invasion rate that can be computed here."),
        f64::INFINITY => {
            return format!(
                "{name} recovers at once when rare: nothing holds back its first arrivals, so its rate is unlimited."
            );
        }
        f64::NEG_INFINITY => {
            return format!("{name} cannot recover when rare: it is lost outright, so its rate is minus infinity.");
        }
        _ if estimate.sign() == Sign::Unknown => {
            let (rate, error) = (rounded(rate), rounded(estimate.error));
            return format!(
                "{name} may or may not recover when rare: its rate of {rate} is too near 0, with an error of {error}."
            );
        }
        _ if rate == 0.0 => {
            return format!("{name} neither gains nor loses when rare, so nothing brings it back.");
        }
        _ if rate > 0.0 => format!("{name} recovers when rare: it doubles every {time} {unit}."),
        _ => format!("{name} cannot recover when rare: it halves every {time} {unit}."),
    };
    let Some(terms) = terms.filter(|terms| terms.terms().iter().all(|term| term.is_finite())) else { return fate };
    let (storage, nonlinearity) = (terms.storage_effect / rate, terms.relative_nonlinearity() / rate);
    let (cause, share) =
        if storage > nonlinearity { ("the storage effect", storage) } else { ("relative nonlinearity", nonlinearity) };
    let why = match (terms.no_fluctuation / rate, rate > 0.0) {
        (steady, true) if steady < 0.0 => format!("In a steady world it would fail; {cause} turns that round."),
        (steady, false) if steady < 0.0 => format!("In a steady world it would succeed; {cause} turns that round."),
        (steady, true) if share > steady => format!("Most of that growth comes from {cause}."),
        (steady, false) if share > steady => format!("Most of that loss comes from {cause}."),
        (_, true) if share > NOTABLE => format!("It would grow at mean conditions too, and {cause} adds to that."),
        (_, true) => "It would grow at mean conditions too: fluctuation does not do the work.".into(),
        (_, false) => "It would fail at mean conditions too, and fluctuation does not make up for that.".into(),
    };
    format!("{fate} {why}")
}

/// What a positive rate means on a loop that collapses.
fn on_a_loop(species: &Species, rate: Estimate) -> Option<String> {
    let name = opening(std::slice::from_ref(species), &species.called());
    (rate.sign() == Sign::Positive)
        .then(|| format!("{name} can invade in its turn, but comes back from a deeper trough each time."))
}

fn answer(scenario: &Scenario, findings: &Findings, points: &Points) -> Answer {
    let (species, invasion) = (scenario.species(), &findings.invasion);
    let keys = || species.iter().map(|species| &species.key);
    let terms = |parts: &Partition| {
        Named(TERMS.iter().zip(parts.terms()).map(|((key, _), term)| (key.to_string(), term)).collect())
    };
    let words = invasion.rates.iter().enumerate().map(|(s, &rate)| {
        let name = opening(&species, &species[s].called());
        match rate.sign() {
            _ if findings.supplies.contains(s) => format!("{name} is supplied from outside."),
            Sign::Positive if findings.immigrants.contains(s) => {
                format!("{name} is kept there by new arrivals, so it need not recover by itself.")
            }
            Sign::Negative if findings.immigrants.contains(s) => {
                format!("{name} cannot take hold, as nothing brings it new arrivals.")
            }
            _ => explain(&species[s], rate, invasion.partition.get(s), &scenario.model.time_unit),
        }
    });
    let explanations: Vec<String> = words.collect();
    let collapse = findings.is_passing.then_some(COLLAPSING_LOOP.to_string());
    let explanations: Vec<String> = match &collapse {
        Some(_) => species
            .iter()
            .zip(explanations)
            .zip(&invasion.rates)
            .map(|((one, words), rate)| on_a_loop(one, *rate).unwrap_or(words))
            .collect(),
        None => explanations,
    };
    let verdict = collapse.into_iter().chain(explanations.iter().cloned()).collect::<Vec<_>>().join(" ");
    let mechanisms = Mechanisms {
        invasion_rates: Named::new(keys(), invasion.rates.iter().map(|rate| rate.value)),
        invasion_errors: Named::new(keys(), invasion.rates.iter().map(|rate| rate.error)),
        partition: Named::new(keys(), invasion.partition.iter().map(terms)),
        explanations: Named::new(keys(), explanations),
        method: invasion.method.clone(),
        signatures: scenario.model.abilities().reports_pressure.then(|| signatures::read(points, &species)),
    };
    Answer { body: Body::Mechanisms(mechanisms), verdict, warnings: findings.warnings.clone() }
}

pub(super) const STUDY: Study = Study { runner: |_| Box::new(advance), assembly };

/// The first unit finds the invasion rates, and each later one watches a run for the signatures.
#[derive(Serialize, Deserialize)]
enum Record {
    Invasion(Findings),
    Watched(Points),
}

fn advance(scenario: &Scenario, unit: u64, run: &mut Ongoing, piece: &mut Piece) -> bool {
    let start = || Replicate::new(scenario, scenario.values(), unit - 1, scenario.until, Purpose::Signatures);
    let record = match unit {
        0 => Some(Record::Invasion(findings(scenario))),
        _ => run.advance(start).map(|history| Record::Watched(history.points)),
    };
    record.map(|record| piece.write(&record)).is_some()
}

struct Evidence {
    runs: u32,
    findings: Findings,
    points: Points,
}

fn assembly(scenario: &Scenario) -> Box<dyn Assembly> {
    let runs = if scenario.model.abilities().reports_pressure { scenario.runs() } else { 0 };
    Box::new(Evidence { runs, findings: Findings::default(), points: Points::default() })
}

impl Assembly for Evidence {
    fn units(&self) -> u64 {
        1 + u64::from(self.runs)
    }

    fn absorb(&mut self, _: u64, piece: &Piece) {
        for record in piece.records() {
            match record {
                Record::Invasion(findings) => self.findings = findings,
                Record::Watched(points) => self.points.absorb(points),
            }
        }
    }

    fn answer(&self, scenario: &Scenario, _: Resolution) -> Answer {
        answer(scenario, &self.findings, &self.points)
    }
}

impl Measures for Mechanisms {
    fn number(&self, name: &str) -> Option<f64> {
        prefixed(name, &[("invasion_", &self.invasion_rates)]).or_else(|| {
            let (term, species) = name.rsplit_once('_')?;
            self.partition.get(species)?.get(term).copied()
        })
    }

    fn word(&self, name: &str) -> Option<String> {
        let signature = match name {
            "subadditivity" => &self.signatures.as_ref()?.subadditivity,
            "nonlinearity" => &self.signatures.as_ref()?.nonlinearity,
            _ => return None,
        };
        let word = signature.present.map_or(UNREADABLE, |present| if present { "present" } else { "absent" });
        Some(word.into())
    }
}
