//! `windthrow lesson`: checks a lesson's text against the model.

use crate::compute;
use std::fmt::Write;
use windthrow_core::library::plan::{Plan, Review, Step, StepKind};
use windthrow_core::{Error, Report, Result, Scenario, library};

fn answer(step: &Step, review: &Review) -> String {
    let right = review.findings.iter().take(step.choices.len()).find(|finding| finding.holds);
    match step.kind {
        StepKind::Reading => "only explains".into(),
        StepKind::Open => "is yours to judge".into(),
        StepKind::Choice => format!("has the answer “{}”", right.map_or("", |finding| &finding.label)),
        StepKind::Number => format!("has the answer {}", review.findings[0].expected),
        StepKind::Notebook | StepKind::Challenge => "is met by its solution".into(),
    }
}

/// Each step's answer, and the lesson's link. Every step at fault is named in the error.
pub fn check(name: &str, text: &str) -> Result<String> {
    let plan = Plan::read(text).map_err(|error| Error::new(format!("{name}: {error}")))?;
    let (mut told, mut faults) = (String::new(), Vec::new());
    for (position, step) in plan.steps.iter().enumerate() {
        let compute = |link: &String| Scenario::read(link).map(|scenario| compute::report(&scenario));
        let reports: Vec<Report> = plan.links_to_review(position)?.iter().map(compute).collect::<Result<_>>()?;
        match plan.review(position, &reports.iter().collect::<Vec<_>>()) {
            Review { fault: Some(fault), .. } => faults.push(format!("{name}: {fault}")),
            review => _ = writeln!(told, "{}. “{}” {}.", position + 1, step.title, answer(step, &review)),
        }
    }
    if !faults.is_empty() {
        return Err(Error::new(faults.join("\n")));
    }
    Ok(format!("{told}\n#lesson={}\n", library::lesson_id(&plan.text)?))
}
