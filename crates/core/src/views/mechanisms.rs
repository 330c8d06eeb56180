//! The view `mechanisms`: whether each species can recover when rare, and what lets it.

use super::signatures::{self, Signatures};
use super::trial::Tally;
use super::{Named, outcome};
use crate::Scenario;
use crate::base::words::{capitalised, rounded};
use crate::language::Species;
use crate::model::{Invasion, Partition};
use serde::Serialize;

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

pub(crate) fn invasion(scenario: &Scenario) -> Invasion {
    let p = scenario.values();
    p.model.abilities().invasible.map(|family| family.invasion(p, scenario.seed)).unwrap_or_else(|| {
        let mut rates = if scenario.is_exact() || scenario.has_lattice() {
            outcome::solve(p).detail.invasion_rates
        } else {
            Vec::new()
        };
        rates.resize(scenario.species().len(), f64::NAN);
        let method = match () {
            () if scenario.has_lattice() => {
                "Computed for the well-mixed chain. On the lattice, local dispersal makes recovery harder."
            }
            () if scenario.is_exact() => "Computed exactly, in the community that settles without the species.",
            () => "Invasion rates are not computed under pulses or other forcing. Turn those off to see them.",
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

pub(crate) fn assemble(scenario: &Scenario, invasion: &Invasion, tally: &Tally) -> (Mechanisms, String) {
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
        signatures: scenario.model.abilities().reports_pressure.then(|| signatures::read(&tally.points, &species)),
    };
    (mechanisms, verdict)
}
