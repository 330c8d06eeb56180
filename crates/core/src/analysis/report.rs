//! The answer to a scenario.

use super::Body;
use super::study::{Answer, Measures};
use crate::base::Named;
use crate::model::Kind;
use crate::scenario::{Scenario, View};
use serde::Serialize;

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
    /// What was assumed, clamped, left out or not settled, in sentences.
    pub warnings: Vec<String>,
    #[serde(flatten)]
    pub body: Body,
    #[serde(skip)]
    pub scenario: Scenario,
}

/// A warning for each of a typed model's outputs that is not a number.
fn undefined_outputs(scenario: &Scenario, body: &Body) -> Vec<String> {
    let is_undefined = |key: &str| match body {
        Body::Run(run) => {
            run.halted.is_none()
                && run.course.series.get(key).is_some_and(|values| values.iter().any(|value| value.is_nan()))
        }
        Body::Outcome(outcome) => {
            outcome.kind != Kind::Unresolved && outcome.outputs.get(key).is_some_and(|value| value.is_nan())
        }
        _ => false,
    };
    let outputs =
        scenario.model.outputs.iter().filter(|output| {
            scenario.source.is_some() && output.key != "richness" && !output.key.starts_with("invasion_")
        });
    let warning = |key: &str| {
        format!("The output {key} is undefined here, as 0/0 or the logarithm of a negative number would be.")
    };
    outputs.filter(|output| is_undefined(&output.key)).map(|output| warning(&output.key)).collect()
}

/// A warning if gaps are painted only after a run has ended.
fn late_gaps(scenario: &Scenario) -> Vec<String> {
    let first = scenario.events.iter().map(|stroke| f64::from(stroke.time)).find(|&time| time > scenario.until);
    let [unit, until] = [scenario.model.time_unit.clone(), crate::base::words::grouped(scenario.until)];
    let warning = |time| {
        format!("A gap is painted after {time} {unit}, but a run ends after {until}. So it has no part in this result.")
    };
    first.map(crate::base::words::grouped).map(warning).into_iter().collect()
}

impl Report {
    pub(crate) fn new(scenario: &Scenario, Answer { body, verdict, warnings }: Answer) -> Self {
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
            warnings: [
                scenario.model.warnings.clone(),
                warnings,
                undefined_outputs(scenario, &body),
                late_gaps(scenario),
            ]
            .concat(),
            body,
            scenario: scenario.clone(),
        }
    }

    /// Its JSON. Numbers keep full precision, and one that is not finite is `null`.
    pub fn json(&self) -> String {
        serde_json::to_string(self).unwrap_or_default()
    }
}

impl Measures for Report {
    /// One of the view's, or else a parameter or `until`.
    fn number(&self, name: &str) -> Option<f64> {
        self.body
            .measures()
            .number(name)
            .or_else(|| self.scenario.value(name))
            .or((name == "until").then_some(self.scenario.until))
    }

    fn word(&self, name: &str) -> Option<String> {
        self.body.measures().word(name)
    }
}
