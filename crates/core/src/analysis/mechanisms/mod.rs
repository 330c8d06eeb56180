//! The view `mechanisms`: whether each species can recover when rare, and what lets it.

mod niche;
mod steady;
pub(super) mod swept;
mod words;

pub use crate::model::TERMS;
pub use niche::Niche;

use super::persistence::{Solved, lattice};
use super::replicate::{Purpose, Replicate};
use super::signatures::{Points, Signatures};
use super::study::{Answer, Measures, UNREADABLE, prefixed};
use super::verdict::opening;
use super::{Assembly, Body, Ongoing, Piece, Resolution, Study, persistence, signatures};
use crate::base::Named;
use crate::model::{Budget, Detail, Held, Invasion, LatticeRate, Partition, SolveOptions, Tenure};
use crate::numerics::{Estimate, Sign, SpeciesSet};
use crate::scenario::Scenario;
use serde::{Deserialize, Serialize};
use words::{COLLAPSING_LOOP, LATTICE_METHOD, explain, kept_by_arrivals, on_a_lattice, on_a_loop, what_was_held};

#[derive(Serialize)]
#[non_exhaustive]
pub struct Mechanisms {
    pub invasion_rates: Named<f64>,
    /// The standard error of each rate: 0 where it is exact.
    pub invasion_errors: Named<f64>,
    /// For a lattice, the rates of the well-mixed landscape. The partition, the steady rates and the niche are of that too.
    #[serde(skip_serializing_if = "Named::is_empty")]
    pub well_mixed: Named<f64>,
    #[serde(skip_serializing_if = "Named::is_empty")]
    pub well_mixed_errors: Named<f64>,
    /// Empty for Roxburgh's lattices, and where nothing fluctuates.
    pub partition: Named<Named<f64>>,
    /// For each species' partition, the mean of all that was held as `environment` and as `competition`.
    pub held: Named<Named<Named<f64>>>,
    /// The rates with the environment at its mean and the residents settled anew. Empty where they are not known.
    pub steady_rates: Named<f64>,
    /// For two competitors, where it is defined; and a sentence that gives it, or says why it is not.
    pub niche: Option<Niche>,
    pub niche_note: String,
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
    niche: (Option<Niche>, String),
    held: Vec<Held>,
    steady_rates: Vec<Estimate>,
    immigrants: SpeciesSet,
    supplies: SpeciesSet,
    /// Whether the species take turns through ever deeper troughs.
    is_passing: bool,
    warnings: Vec<String>,
}

fn findings(scenario: &Scenario) -> Findings {
    let p = scenario.values();
    if let Some(family) = p.model.abilities().invasible {
        return Findings {
            invasion: family.invasion(p, scenario.seed),
            steady_rates: family.steady_rates(p),
            ..Findings::default()
        };
    }
    if p.model.abilities().solvable.is_none() {
        return Findings::default();
    }
    let options = SolveOptions { splits: true, ..persistence::options(scenario, Budget::SINGLE) };
    let Solved { fate, detail, .. } = persistence::solve(scenario, options);
    let Detail { invasion_rates: mut rates, partition, held, immigrants, supplies, mut warnings, .. } = detail;
    rates.resize(scenario.species().len(), Estimate::UNKNOWN);
    let method = if scenario.has_lattice() {
        "The well-mixed rates are computed in the community that settles without the species."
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
    let steady_rates = steady::rates(scenario, &held, &rates);
    Findings {
        invasion: Invasion { rates, partition, method: format!("{method}{split}") },
        held,
        niche: Default::default(),
        steady_rates,
        immigrants,
        supplies,
        is_passing: fate.tenure == Tenure::Passing,
        warnings,
    }
}

fn with_niche(scenario: &Scenario, findings: Findings) -> Findings {
    let (niche, note) = niche::of(scenario, &findings.invasion.rates, Budget::SINGLE);
    let place = if scenario.has_lattice() && !note.is_empty() { " That is for the well-mixed landscape." } else { "" };
    Findings { niche: (niche, note + place), ..findings }
}

/// Each species' rate in words, where there is no lattice of patches.
fn explanations(scenario: &Scenario, findings: &Findings) -> Vec<String> {
    let species = scenario.species();
    let words = findings.invasion.rates.iter().enumerate().map(|(s, &rate)| {
        let name = opening(&species, &species[s].called());
        match rate.sign() {
            Sign::Positive if findings.is_passing => on_a_loop(&name),
            _ if findings.supplies.contains(s) => format!("{name} is supplied from outside."),
            Sign::Positive if findings.immigrants.contains(s) => kept_by_arrivals(&name),
            Sign::Negative if findings.immigrants.contains(s) => {
                format!("{name} cannot take hold, as nothing brings it new arrivals.")
            }
            _ => explain(&species[s], s, findings, &scenario.model.time_unit),
        }
    });
    words.collect()
}

fn answer(scenario: &Scenario, Evidence { findings, points, introduced, .. }: &Evidence) -> Answer {
    let (species, invasion) = (scenario.species(), &findings.invasion);
    let keys = || species.iter().map(|species| &species.key);
    let terms = |parts: &Partition| {
        Named(TERMS.iter().zip(parts.terms()).map(|((key, _), term)| (key.to_string(), term)).collect())
    };
    let (rates, well_mixed, explanations, method) = if lattice::applies(scenario) {
        let words = |&(s, rate): &(usize, LatticeRate)| {
            let name = opening(&species, &species[s].called());
            on_a_lattice(&name, rate, invasion.rates.get(s).copied(), &scenario.model.time_unit)
        };
        let method = format!("{LATTICE_METHOD} {}", invasion.method).trim_end().to_string();
        let own = lattice::detail(introduced, species.len()).invasion_rates;
        (own, &invasion.rates[..], introduced.iter().map(words).collect(), method)
    } else {
        (invasion.rates.clone(), &[][..], explanations(scenario, findings), invasion.method.clone())
    };
    let collapse = (findings.is_passing && !lattice::applies(scenario)).then_some(COLLAPSING_LOOP.to_string());
    let verdict = collapse.into_iter().chain(explanations.iter().cloned()).collect::<Vec<_>>().join(" ");
    let mechanisms = Mechanisms {
        invasion_rates: Named::new(keys(), rates.iter().map(|rate| rate.value)),
        invasion_errors: Named::new(keys(), rates.iter().map(|rate| rate.error)),
        well_mixed: Named::new(keys(), well_mixed.iter().map(|rate| rate.value)),
        well_mixed_errors: Named::new(keys(), well_mixed.iter().map(|rate| rate.error)),
        partition: Named::new(keys(), invasion.partition.iter().map(terms)),
        held: Named::new(
            keys(),
            findings.held.iter().map(|held| {
                let roles = [("environment", &held.environment), ("competition", &held.competition)];
                Named(roles.map(|(role, means)| (role.to_string(), Named(means.clone()))).into())
            }),
        ),
        steady_rates: Named::new(keys(), findings.steady_rates.iter().map(|rate| rate.value)),
        niche: findings.niche.0,
        niche_note: findings.niche.1.clone(),
        explanations: Named::new(keys(), explanations),
        method,
        signatures: scenario.model.abilities().reports_pressure.then(|| signatures::read(points, &species)),
    };
    Answer { body: Body::Mechanisms(mechanisms), verdict, warnings: findings.warnings.clone() }
}

pub(super) const STUDY: Study = Study { runner: |_| Box::new(advance), assembly };

/// The first unit finds the invasion rates, and each later one watches a run for the signatures, or else introduces one
/// species on a lattice of patches.
#[derive(Serialize, Deserialize)]
enum Record {
    Invasion(Findings),
    Watched(Points),
    Introduced(usize, LatticeRate),
}

fn advance(scenario: &Scenario, unit: u64, run: &mut Ongoing, piece: &mut Piece) -> bool {
    let start = || Replicate::new(scenario, scenario.values(), unit - 1, scenario.until, Purpose::Signatures);
    let record = match unit {
        0 => Some(Record::Invasion(with_niche(scenario, findings(scenario)))),
        _ if lattice::applies(scenario) => {
            let species = unit as usize - 1;
            Some(Record::Introduced(species, lattice::rate(scenario, species, lattice::FULL_PATIENCE)))
        }
        _ => run.advance(start).map(|history| Record::Watched(history.points)),
    };
    record.map(|record| piece.write(&record)).is_some()
}

#[derive(Default)]
struct Evidence {
    units: u64,
    findings: Findings,
    points: Points,
    introduced: Vec<(usize, LatticeRate)>,
}

fn assembly(scenario: &Scenario) -> Box<dyn Assembly> {
    let later = match scenario.model.abilities().reports_pressure {
        true => scenario.runs().into(),
        false if lattice::applies(scenario) => scenario.species().len() as u64,
        false => 0,
    };
    Box::new(Evidence { units: 1 + later, ..Evidence::default() })
}

impl Assembly for Evidence {
    fn units(&self) -> u64 {
        self.units
    }

    fn absorb(&mut self, _: u64, piece: &Piece) {
        for record in piece.records() {
            match record {
                Record::Invasion(findings) => self.findings = findings,
                Record::Watched(points) => self.points.absorb(points),
                Record::Introduced(species, rate) => self.introduced.push((species, rate)),
            }
        }
    }

    fn answer(&self, scenario: &Scenario, _: Resolution) -> Answer {
        answer(scenario, self)
    }
}

impl Measures for Mechanisms {
    fn number(&self, name: &str) -> Option<f64> {
        match name {
            "overlap" => return Some(self.niche?.overlap),
            "fitness_ratio" => return Some(self.niche?.fitness_ratio),
            _ => {}
        }
        let rates =
            [("invasion_", &self.invasion_rates), ("steady_", &self.steady_rates), ("mixed_", &self.well_mixed)];
        prefixed(name, &rates).or_else(|| {
            let of_term =
                |(term, _): &(&str, &str)| self.partition.get(name.strip_prefix(term)?.strip_prefix('_')?)?.get(term);
            TERMS.iter().find_map(of_term).copied()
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
