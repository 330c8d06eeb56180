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
use crate::model::{Budget, Detail, Held, Invasion, Partition, SolveOptions, Tenure};
use crate::numerics::{Estimate, Sign, SpeciesSet};
use crate::scenario::Scenario;
use serde::{Deserialize, Serialize};

/// The five parts of an invasion rate (Ellner, Snyder, Adler & Hooker 2019): each one's key and plain name.
pub const TERMS: [(&str, &str); 5] = [
    ("no_fluctuation", "Differences at mean conditions (Δ⁰)"),
    ("environment", "Variation in the environment itself (ΔE)"),
    ("competition", "Relative nonlinearity (ΔC)"),
    ("both_varying", "The two varying together (Δ(E#C))"),
    ("storage_effect", "The storage effect (Δ(EC))"),
];

/// What a verdict calls each term after the first.
const CAUSES: [&str; 4] = [
    "variation in the environment itself (Jensen's inequality)",
    "relative nonlinearity",
    "the environment and competition varying together",
    "the storage effect",
];

const COLLAPSING_LOOP: &str = "The species replace one another in a loop that collapses, so they do not coexist.";

/// A mechanism is named if it gives more than this share of a rate.
const NOTABLE: f64 = 0.1;
const MOST_HELD_NAMED: usize = 4;

#[derive(Serialize)]
#[non_exhaustive]
pub struct Mechanisms {
    pub invasion_rates: Named<f64>,
    /// The standard error of each rate: 0 where it is exact.
    pub invasion_errors: Named<f64>,
    /// Empty for a lattice, and where nothing fluctuates.
    pub partition: Named<Named<f64>>,
    /// For each species' partition, the mean of all that was held as `environment` and as `competition`.
    pub held: Named<Named<Named<f64>>>,
    /// The rates with the environment at its mean and the residents settled anew. Empty where they are not known.
    pub steady_rates: Named<f64>,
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
    held: Vec<Held>,
    steady_rates: Vec<Estimate>,
    immigrants: SpeciesSet,
    supplies: SpeciesSet,
    /// Whether the species take turns through ever deeper troughs.
    is_passing: bool,
    warnings: Vec<String>,
}

/// A sentence on each role, with its first few parts and their means.
fn what_was_held(held: &[Held]) -> String {
    let sentence = |role: &str, parts: Vec<&(String, f64)>| {
        let is_first = |k: &usize| parts[..*k].iter().all(|(earlier, _)| *earlier != parts[*k].0);
        let text = |k: usize| {
            let name = &parts[k].0;
            let means = || parts.iter().filter(|(own, _)| own == name).map(|(_, mean)| *mean);
            let [least, most] = [f64::min, f64::max].map(|pick| rounded(means().reduce(pick).unwrap_or(f64::NAN)));
            if least == most {
                format!("{name} at {least}")
            } else {
                format!("{name} at {least} to {most} (by invader)")
            }
        };
        let mut texts: Vec<String> = (0..parts.len()).filter(is_first).map(text).collect();
        if texts.len() > MOST_HELD_NAMED {
            let more = format!("{} more", texts.len() - MOST_HELD_NAMED + 1);
            texts.splice(MOST_HELD_NAMED - 1.., [more]);
        }
        if texts.is_empty() { String::new() } else { format!(" As {role}, the partition holds {}.", listed(&texts)) }
    };
    let environment = held.iter().find(|held| !held.environment.is_empty()).map(|held| &held.environment);
    sentence("the environment", environment.into_iter().flatten().collect())
        + &sentence("competition", held.iter().flat_map(|held| &held.competition).collect())
}

fn findings(scenario: &Scenario) -> Findings {
    let p = scenario.values();
    if let Some(family) = p.model.abilities().invasible {
        return Findings { invasion: family.invasion(p, scenario.seed), ..Findings::default() };
    }
    let options = SolveOptions { splits: true, ..persistence::options(scenario, Budget::SINGLE) };
    let Solved { fate, detail, .. } = persistence::solve(scenario, options);
    let Detail { invasion_rates: mut rates, partition, held, immigrants, supplies, mut warnings, .. } = detail;
    rates.resize(scenario.species().len(), Estimate::UNKNOWN);
    let method = if scenario.has_lattice() {
        "Computed for the well-mixed landscape. On the lattice, the rates may differ."
    } else if rates.iter().any(|rate| rate.error > 0.0) {
        "Estimated along a long run of the community that settles without the species."
    } else {
        "Computed exactly, in the community that settles without the species."
    };
    let split = what_was_held(&held);
    if let Some(ambiguous) = held.iter().find(|held| held.is_ambiguous) {
        warnings.push(format!(
            "The residents act through no one sum, so the effect of fluctuation cannot be split into mechanisms. Name what stands for competition, as in “competition: C”. It could be {}.",
            ambiguous.candidates.join(", or ")
        ));
    }
    let has_environment = held.iter().any(|held| !held.environment.is_empty());
    let steady_rates = match held.iter().all(|held| held.is_draws_alone) {
        true if has_environment => {
            persistence::solve(scenario, SolveOptions { forced: false, splits: false, ..options }).detail.invasion_rates
        }
        true if !scenario.is_random() => rates.clone(),
        _ => Vec::new(),
    };
    Findings {
        invasion: Invasion { rates, partition, method: format!("{method}{split}") },
        held,
        steady_rates,
        immigrants,
        supplies,
        is_passing: fate.tenure == Tenure::Passing,
        warnings,
    }
}

fn explain(species: &Species, s: usize, findings: &Findings, unit: &str) -> String {
    let (estimate, terms) = (findings.invasion.rates[s], findings.invasion.partition.get(s));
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
    let [at_mean, fluctuations @ ..] = terms.terms().map(|term| term / rate);
    let greatest = CAUSES.into_iter().zip(fluctuations).max_by(|(_, a), (_, b)| a.total_cmp(b));
    let (cause, share) = match greatest {
        Some(greatest) if !findings.held.get(s).is_some_and(|held| held.is_ambiguous) => greatest,
        _ => ("fluctuation as a whole", 1.0 - at_mean),
    };
    // The first term is taken among residents that fluctuation has shaped, so it does not tell what a steady world would do.
    let why = match (findings.steady_rates.get(s).map(|steady| steady.sign()), rate > 0.0) {
        (Some(Sign::Negative), true) if share > NOTABLE => {
            format!("Without fluctuation it would fail; {cause} turns that round.")
        }
        (Some(Sign::Positive), false) if share > NOTABLE => {
            format!("Without fluctuation it would succeed; {cause} turns that round.")
        }
        (_, true) if share > at_mean => format!("The greatest part of that growth comes from {cause}."),
        (_, false) if share > at_mean => format!("The greatest part of that loss comes from {cause}."),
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
            _ => explain(&species[s], s, findings, &scenario.model.time_unit),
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
        held: Named::new(
            keys(),
            findings.held.iter().map(|held| {
                let roles = [("environment", &held.environment), ("competition", &held.competition)];
                Named(roles.map(|(role, means)| (role.to_string(), Named(means.clone()))).into())
            }),
        ),
        steady_rates: Named::new(keys(), findings.steady_rates.iter().map(|rate| rate.value)),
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
        prefixed(name, &[("invasion_", &self.invasion_rates), ("steady_", &self.steady_rates)]).or_else(|| {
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
