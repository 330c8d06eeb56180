//! The view `mechanisms`: whether each species can recover when rare, and what lets it.

use super::replicate::{Purpose, Replicate};
use super::signatures::{Points, Signatures};
use super::study::{Answer, Measures, prefixed};
use super::{Assembly, Body, Ongoing, Piece, Resolution, Study, outcome, signatures};
use crate::base::Named;
use crate::base::words::{capitalised, rounded};
use crate::language::Species;
use crate::model::{Invasion, Partition};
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

#[derive(Serialize)]
#[non_exhaustive]
pub struct Mechanisms {
    pub invasion_rates: Named<f64>,
    /// Empty for a model that is not one of annual plants.
    pub partition: Named<Named<f64>>,
    /// Each species' rate in words.
    pub explanations: Named<String>,
    /// How the rates were found.
    pub method: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub signatures: Option<Signatures>,
}

fn invasion(scenario: &Scenario) -> Invasion {
    let p = scenario.values();
    p.model.abilities().invasible.map(|family| family.invasion(p, scenario.seed)).unwrap_or_else(|| {
        let mut rates = if scenario.is_exact() || scenario.has_lattice() {
            outcome::solve(p).detail.invasion_rates
        } else {
            Vec::new()
        };
        rates.resize(scenario.species().len(), f64::NAN);
        let method = if scenario.has_lattice() {
            "Computed for the well-mixed chain. On the lattice, local dispersal makes recovery harder."
        } else if scenario.is_exact() {
            "Computed exactly, in the community that settles without the species."
        } else {
            "Invasion rates are not computed under pulses or other forcing. Turn those off to see them."
        };
        Invasion { rates, partition: Vec::new(), method: method.into() }
    })
}

fn explain(species: &Species, rate: f64, terms: Option<&Partition>, unit: &str) -> String {
    let (name, time) = (capitalised(&species.called()), rounded(std::f64::consts::LN_2 / rate.abs()));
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
        _ if rate.abs() < 1e-9 => {
            return format!("{name} neither gains nor loses when rare, so nothing brings it back.");
        }
        _ if rate > 0.0 => format!("{name} recovers when rare: it doubles every {time} {unit}."),
        _ => format!("{name} cannot recover when rare: it halves every {time} {unit}."),
    };
    let Some(terms) =
        terms.filter(|terms| terms.terms().iter().all(|term| term.is_finite()) && terms.no_fluctuation * rate < 0.0)
    else {
        return fate;
    };
    let cause = if terms.storage_effect / rate > terms.relative_nonlinearity() / rate {
        "the storage effect"
    } else {
        "relative nonlinearity"
    };
    format!(
        "{fate} In a steady world it would {}; {cause} turns that round.",
        if rate > 0.0 { "fail" } else { "succeed" }
    )
}

fn answer(scenario: &Scenario, invasion: &Invasion, points: &Points) -> Answer {
    let species = scenario.species();
    let keys = || species.iter().map(|species| &species.key);
    let terms = |parts: &Partition| {
        Named(TERMS.iter().zip(parts.terms()).map(|((key, _), term)| (key.to_string(), term)).collect())
    };
    let words = invasion
        .rates
        .iter()
        .enumerate()
        .map(|(s, &rate)| explain(&species[s], rate, invasion.partition.get(s), &scenario.model.time_unit));
    let explanations: Vec<String> = words.collect();
    let verdict = explanations.join(" ");
    let mechanisms = Mechanisms {
        invasion_rates: Named::new(keys(), invasion.rates.iter().copied()),
        partition: Named::new(keys(), invasion.partition.iter().map(terms)),
        explanations: Named::new(keys(), explanations),
        method: invasion.method.clone(),
        signatures: scenario.model.abilities().reports_pressure.then(|| signatures::read(points, &species)),
    };
    Answer { body: Body::Mechanisms(mechanisms), verdict }
}

pub(super) const STUDY: Study = Study { labour: |_| Box::new(advance), assembly };

/// The first unit finds the invasion rates, and each later one watches a run for the signatures.
#[derive(Serialize, Deserialize)]
enum Record {
    Invasion(Invasion),
    Watched(Points),
}

fn advance(scenario: &Scenario, unit: u64, run: &mut Ongoing, piece: &mut Piece) -> bool {
    let start = || Replicate::new(scenario, scenario.values(), unit - 1, scenario.until, Purpose::Signatures);
    let record = match unit {
        0 => Some(Record::Invasion(invasion(scenario))),
        _ => run.advance(start).map(|history| Record::Watched(history.points)),
    };
    record.map(|record| piece.write(&record)).is_some()
}

struct Evidence {
    runs: u32,
    invasion: Invasion,
    points: Points,
}

fn assembly(scenario: &Scenario) -> Box<dyn Assembly> {
    let runs = if scenario.model.abilities().reports_pressure { scenario.runs() } else { 0 };
    Box::new(Evidence { runs, invasion: Invasion::default(), points: Points::default() })
}

impl Assembly for Evidence {
    fn units(&self) -> u64 {
        1 + u64::from(self.runs)
    }

    fn absorb(&mut self, _: u64, piece: &Piece) {
        for record in piece.records() {
            match record {
                Record::Invasion(invasion) => self.invasion = invasion,
                Record::Watched(points) => self.points.absorb(points),
            }
        }
    }

    fn answer(&self, scenario: &Scenario, _: Resolution) -> Answer {
        answer(scenario, &self.invasion, &self.points)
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
        let word = signature.present.map_or("unreadable", |present| if present { "present" } else { "absent" });
        Some(word.into())
    }
}
