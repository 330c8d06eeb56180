//! The results of the five views.

pub(crate) mod grid;
pub mod mechanisms;
pub mod outcome;
pub mod phase;
pub(crate) mod plan;
pub mod run;
pub mod shape;
pub mod signatures;
pub mod sweep;
pub(crate) mod thresholds;
pub(crate) mod trial;
pub(crate) mod verdict;

use crate::language::Species;
use crate::numerics::SpeciesSet;
use crate::{Scenario, View};
use serde::Serialize;

pub use crate::base::Named;
pub use crate::model::diagram;

/// The keys of the `chosen` species.
pub(crate) fn keys_of(species: &[Species], chosen: SpeciesSet) -> Vec<String> {
    chosen.iter().filter_map(|s| species.get(s)).map(|species| species.key.clone()).collect()
}

/// The fields that are a view's own.
#[derive(Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Body {
    Run(run::Run),
    Outcome(outcome::Outcome),
    Sweep(sweep::Sweep),
    Phase(phase::Phase),
    Mechanisms(mechanisms::Mechanisms),
}

#[derive(Serialize)]
#[serde(untagged)]
enum Setting {
    Number(f64),
    Choice(String),
}

/// The answer to a scenario.
#[derive(Serialize)]
#[non_exhaustive]
pub struct Report {
    pub link: String,
    model: String,
    view: View,
    parameters: Named<Setting>,
    /// What it comes to, in plain words.
    pub verdict: String,
    #[serde(flatten)]
    pub body: Body,
    #[serde(skip)]
    pub scenario: Scenario,
}

impl Report {
    pub(crate) fn new(scenario: &Scenario, body: Body, verdict: String) -> Self {
        let declared = &scenario.model.parameters;
        let setting = |(p, &value): (&crate::language::Parameter, &f64)| {
            if p.choices.is_empty() { Setting::Number(value) } else { Setting::Choice(p.text(value)) }
        };
        Self {
            link: scenario.link(),
            model: scenario.model.id.clone(),
            view: scenario.view,
            parameters: Named::new(
                declared.iter().map(|p| &p.key),
                declared.iter().zip(&scenario.parameters).map(setting),
            ),
            verdict,
            body,
            scenario: scenario.clone(),
        }
    }

    /// Its JSON. Numbers keep full precision, and one that is not finite is `null`.
    pub fn json(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }
}
