//! Statements that are computed: `shape is peaked`, `opens = 12 ± 1`, `alpha > previous_alpha`.

use crate::analysis::Report;
use crate::base::words::rounded;
use crate::base::{Error, Result, records};
use crate::language::parser::parse_text;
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
    /// The link that shows it.
    pub link: String,
}

/// Evaluates `label | statement` on a report. Names that begin `previous_` are read from the report before it.
pub(super) fn evaluate(line: &str, report: &Report, previous: Option<&Report>) -> Result<Finding> {
    let (label, statement) = records::halves(line);
    let fault = |what: &str| Error::new(format!("The check “{statement}” cannot read {what}."));
    let finding = |expected: String, computed: String, holds| Finding {
        label: label.into(),
        expected,
        computed,
        holds,
        link: report.link.clone(),
    };
    if let Some((name, expected)) = statement.split_once(" is ") {
        let computed = report.word(name).ok_or_else(|| fault(name))?;
        let holds = expected.strip_prefix("not ").map_or(computed == expected, |other| computed != other);
        return Ok(finding(expected.into(), computed, holds));
    }
    let value = |text: &str| {
        let lookup = |name: &str| {
            name.strip_prefix("previous_").map_or_else(|| report.number(name), |name| previous?.number(name))
        };
        let (expr, mut unknown) = (parse_text(text)?, None);
        expr.visit_names(&mut |name, _| unknown = unknown.take().or(lookup(name).is_none().then(|| fault(name))));
        unknown.map_or_else(|| Ok(expr.value(&|name| lookup(name).unwrap_or(f64::NAN))), Err)
    };
    let (relation, margin) =
        statement.split_once(" ± ").map_or((statement, None), |(relation, margin)| (relation, Some(margin)));
    let sides = [" = ", " < ", " > "].into_iter().find_map(|sign| Some((sign, relation.split_once(sign)?)));
    let (sign, (left, right)) = sides.ok_or_else(|| fault("its sign"))?;
    let (left, right) = (value(left)?, value(right)?);
    let (holds, expected) = match (sign, margin) {
        (" < ", _) => (left < right, format!("below {}", rounded(right))),
        (" > ", _) => (left > right, format!("above {}", rounded(right))),
        (_, Some(margin)) => {
            ((left - right).abs() <= value(margin)?, format!("{} ± {}", rounded(right), rounded(value(margin)?)))
        }
        (_, None) => ((left - right).abs() <= 1e-7 * right.abs().max(1.0), rounded(right)),
    };
    Ok(finding(expected, rounded(if left.abs() < 1e-12 { 0.0 } else { left }), holds))
}

/// Evaluates each `check` on the report of the `link` before it.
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
