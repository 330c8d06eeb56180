//! The checks of a claim or a lesson: each is `label | statement`, and is computed on the link before it.

use super::statement::Subject;
use super::sweep_statement::{Count, SweepStatement};
use crate::analysis::{Measures, Report};
use crate::base::{Error, Result, records};
use crate::scenario::{Scenario, View};
use serde::Serialize;

/// A check, and how it came out.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// What is measured, in words.
    pub label: String,
    pub expected: String,
    pub computed: String,
    pub holds: bool,
    /// False if what it measures cannot be read. It then does not hold, but has not failed either.
    pub readable: bool,
    /// Whether `computed` is a number that is to be above or below another.
    pub bounded: bool,
    /// Whether it is a premise of ours, and no part of what the paper claims.
    pub premise: bool,
    /// Of a check on many cases, the one that tells most. Empty if there is none.
    pub example: String,
    /// The link that shows it.
    pub link: String,
}

/// A sweep's link, with the outputs that a statement measures on show. `None` if it names none.
fn showing(link: &str, statement: &str) -> Option<String> {
    const PREFIXES: [&str; 9] = ["", "shape_", "max_", "min_", "peak_", "peaks_", "first_", "last_", "rises_"];
    let scenario = Scenario::read(link).ok().filter(|scenario| scenario.view() == View::Sweep)?;
    let claimed = statement.split(" where ").next()?;
    let words: Vec<&str> = claimed.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
    let is_named = |key: &String| PREFIXES.iter().any(|prefix| words.contains(&format!("{prefix}{key}").as_str()));
    let mut named: Vec<String> = scenario.outputs().into_iter().map(|output| output.key).filter(is_named).collect();
    // A map draws one output.
    named.truncate(if scenario.axes().len() == 1 { usize::MAX } else { 1 });
    let is_about_outcomes =
        ["opens", "closes", "windows", "sequence", "coexisting", "survivors"].iter().any(|word| words.contains(word));
    named.extend((named.is_empty() && is_about_outcomes).then(|| "outcome".into()));
    (!named.is_empty()).then(|| scenario.with(&[("show", named.join(","))]).ok())?.map(|shown| shown.link())
}

/// Evaluates `label | statement` on a report. Names that begin `previous_` are read from `previous`.
pub fn evaluate(line: &str, report: &Report, previous: Option<&Report>) -> Result<Finding> {
    let (label, statement) = records::halves(line);
    let Count { comparison, example } = match SweepStatement::read(statement) {
        Some(sweep_statement) => sweep_statement.count(report, previous)?,
        None => {
            let subject = Subject { own: report, previous: previous.map(|report| report as &dyn Measures) };
            Count { comparison: subject.test(statement)?, example: None }
        }
    };
    let (example, link) = example.unwrap_or_else(|| (String::new(), report.link.clone()));
    let link = showing(&link, statement).unwrap_or(link);
    Ok(Finding {
        label: label.into(),
        expected: comparison.expected,
        computed: comparison.computed,
        holds: comparison.holds == Some(true),
        readable: comparison.holds.is_some(),
        bounded: comparison.is_bound,
        premise: false,
        example,
        link,
    })
}

/// Evaluates each line with this key on the report of the `link` before it.
pub(super) fn evaluate_all(fields: &[(&str, &str)], key: &str, reports: &[&Report]) -> Result<Vec<Finding>> {
    let mut seen = 0usize;
    let mut findings = Vec::new();
    for (own, line) in fields {
        seen += usize::from(*own == "link");
        if *own == key {
            let report = |back: usize| reports.get(seen.checked_sub(back)?).copied();
            findings.push(evaluate(
                line,
                report(1).ok_or_else(|| Error::new("A check needs the result of its link."))?,
                report(2),
            )?);
        }
    }
    Ok(findings)
}
