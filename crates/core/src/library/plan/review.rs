//! Checks a lesson against the model before it is handed out.

use super::{Plan, Step, StepKind, Test, fault, with_changes};
use crate::analysis::Report;
use crate::base::words::quoted;
use crate::base::{Error, Result};
use crate::library::{Finding, evaluate};
use crate::scenario::Scenario;
use serde::Serialize;

/// A step that depends on chance, or on a student's values, is also tried as these would meet it.
const TRIAL_STUDENTS: [&str; 3] = ["trial 1", "trial 2", "trial 3"];

/// What the model says of a step.
#[derive(Default, Serialize)]
pub struct Review {
    /// For its choices or goals, and then its checks, as far as they could be read.
    pub findings: Vec<Finding>,
    pub verdict: String,
    /// Why the step cannot be assigned, if it cannot.
    pub fault: Option<Error>,
}

/// A step as one student would meet it.
struct Trial {
    step: Step,
    /// With any solution in place of the student's work.
    links: Vec<String>,
    /// A challenge before the student has moved anything.
    start: Option<String>,
}

impl Trial {
    fn all_links(&self) -> impl Iterator<Item = &String> {
        self.links.iter().chain(&self.start)
    }
}

fn finding(test: &Test, reports: &[&Report]) -> Result<Finding> {
    let previous = test.link.checked_sub(1).map(|before| reports[before]);
    let found = evaluate(&test.source.replace('?', "0"), reports[test.link], previous);
    Ok(Finding { label: test.label.clone(), ..found.map_err(|error| fault(test.line, error.message))? })
}

fn findings(tests: &[Test], reports: &[&Report]) -> Result<Vec<Finding>> {
    tests.iter().map(|test| finding(test, reports)).collect()
}

/// The position of the one choice that holds.
fn right_choice(choices: &[Test], found: &[Finding]) -> Result<usize> {
    if let Some(unread) = found.iter().position(|finding| !finding.readable) {
        return Err(fault(choices[unread].line, "The model cannot tell whether this choice is right."));
    }
    match (0..found.len()).filter(|&i| found[i].holds).collect::<Vec<_>>()[..] {
        [only] => Ok(only),
        [] => Err(fault(choices[0].line, "No choice is right. Add the one that the model gives.")),
        ref several => {
            Err(fault(choices[0].line, format!("{} choices are right, and only one may be.", several.len())))
        }
    }
}

/// Gives the right choice, if the step has choices.
fn judge(Trial { step, start, .. }: &Trial, reports: &[&Report], review: &mut Review) -> Result<Option<usize>> {
    let (found, checks) = (findings(&step.choices, reports)?, findings(&step.checks, reports)?);
    review.findings = [found.clone(), checks.clone()].concat();
    findings(&step.readouts, reports)?;
    let are_met = |goals: &[Finding]| goals.iter().all(|goal| goal.holds);
    if step.kind == StepKind::Number && !found[0].readable {
        return Err(fault(step.choices[0].line, "The model cannot tell what this number is."));
    } else if step.kind.has_goals() && !are_met(&found) {
        return Err(fault(step.line, "The solution does not meet every goal."));
    } else if start.is_some() && are_met(&findings(&step.choices, &reports[reports.len() - 1..])?) {
        return Err(fault(
            step.line,
            "The goals are met before the student has moved anything. Change the link's values.",
        ));
    }
    let right = (step.kind == StepKind::Choice).then(|| right_choice(&step.choices, &found)).transpose()?;
    match step.checks.iter().zip(&checks).find(|(_, finding)| !finding.holds) {
        Some((check, _)) => Err(fault(check.line, format!("The model does not bear out the check “{}”.", check.label))),
        None => Ok(right),
    }
}

impl Plan {
    fn trial(&self, position: usize, student: Option<&str>) -> Result<Trial> {
        let mut step = self.steps[position].for_student(student)?;
        if student.is_some() && step.varied.is_empty() {
            // Checks may quote the numbers of the author's own seed.
            step.checks.clear();
        }
        let tests = step.choices.iter().chain(&step.checks).chain(&step.readouts);
        let mut links = step.links[..tests.map(|test| test.link + 1).max().unwrap_or(0)].to_vec();
        if let Some(first) = links.first_mut() {
            if let Some(source) = step.notebook.map(|source| &self.steps[source]) {
                *first = with_changes(&source.for_student(student)?.links[0], &source.changes.0)?;
            }
            if step.kind.is_marked_after_changes() || step.notebook.is_some() {
                *first = with_changes(first, &step.changes.0)?;
            }
        }
        Ok(Trial { start: (step.kind == StepKind::Challenge).then(|| step.links[0].clone()), links, step })
    }

    fn trials(&self, position: usize) -> Result<Vec<Trial>> {
        let first = self.trial(position, None)?;
        let by_chance = |link: &String| {
            Scenario::read(link).is_ok_and(|one| one.is_random() && !one.is_exact() || one.has_lattice())
        };
        let differs = !first.step.varied.is_empty() || first.links.iter().any(by_chance);
        let others = TRIAL_STUDENTS.iter().filter(|_| differs).map(|student| self.trial(position, Some(student)));
        [Ok(first)].into_iter().chain(others).collect()
    }

    /// The links whose results [`Self::review`] needs, in order.
    pub fn links_to_review(&self, position: usize) -> Result<Vec<String>> {
        Ok(self.trials(position)?.iter().flat_map(Trial::all_links).cloned().collect())
    }

    pub fn review(&self, position: usize, reports: &[&Report]) -> Review {
        let mut review = Review {
            verdict: reports.first().map_or(String::new(), |first| first.verdict.clone()),
            ..Review::default()
        };
        review.fault = self.judge_all(position, reports, &mut review).err();
        review
    }

    fn judge_all(&self, position: usize, mut reports: &[&Report], review: &mut Review) -> Result<()> {
        let mut authors = None;
        for (i, trial) in self.trials(position)?.iter().enumerate() {
            let own =
                reports.split_off(..trial.all_links().count()).ok_or_else(|| Error::new("A result is missing."))?;
            if i == 0 {
                authors = judge(trial, own, review)?;
                continue;
            }
            let cause = if trial.step.varied.is_empty() { "With another seed" } else { "With one student's values" };
            let right = judge(trial, own, &mut Review::default())
                .map_err(|error| Error { message: format!("{cause}, this fails. {}", error.message), ..error })?;
            if let Some(other) = right.filter(|_| right != authors && !trial.step.is_personal) {
                let (label, line) = (quoted(&trial.step.choices[other].label), trial.step.choices[other].line);
                let advice =
                    "Choose values with a surer outcome, or add “vary: seed” if each run may have its own answer.";
                return Err(fault(
                    line,
                    format!("Chance decides this question: with another seed, {label} is right. {advice}"),
                ));
            }
        }
        Ok(())
    }
}
