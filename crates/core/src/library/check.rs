//! The checks of a claim or a lesson: each is `label | statement`, and is computed on the link before it.

use super::statement::Subject;
use super::sweep_statement::{Count, SweepStatement};
use crate::analysis::{Measures, Report};
use crate::base::{Error, Result, records};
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
