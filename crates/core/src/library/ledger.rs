//! Each claim of a paper, beside what we compute. A claim's status is never written down: it follows from its checks.

use super::check::{self, Finding};
use crate::analysis::Report;
use crate::base::{Error, Result, records};
use crate::language::Origin;
use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub enum Status {
    #[serde(rename = "reproduced")]
    Reproduced,
    /// The model has values that were tuned to the paper's results, so the match is no evidence for the paper.
    #[serde(rename = "reproduced with calibrated values")]
    Calibrated,
    #[serde(rename = "differs")]
    Differs,
}

impl Status {
    pub fn name(self) -> &'static str {
        ["reproduced", "reproduced with calibrated values", "differs"][self as usize]
    }
}

#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Claim {
    pub paper: &'static str,
    /// Where the paper says it.
    pub source: &'static str,
    /// The claim, in our words.
    pub text: &'static str,
    pub links: Vec<&'static str>,
    /// Whether it takes more than a few seconds.
    pub slow: bool,
    /// Why we expect it to differ, if we do.
    #[serde(skip)]
    pub reason: &'static str,
    #[serde(skip)]
    fields: Vec<(&'static str, &'static str)>,
}

#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Ruling {
    pub status: Status,
    pub findings: Vec<Finding>,
    /// Empty unless it differs.
    pub reason: &'static str,
}

impl Claim {
    /// Rules on the claim, given the report of each of its links.
    pub fn judge(&self, reports: &[&Report]) -> Result<Ruling> {
        // A `given` is a premise of ours, such as that a printed condition holds. It cannot count against the paper.
        let mut findings = check::evaluate_all(&self.fields, "given", reports)?;
        if let Some(premise) = findings.iter().find(|finding| !finding.holds) {
            return Err(Error::new(format!("The premise “{}” of “{}” does not hold.", premise.label, self.text)));
        }
        findings.extend(check::evaluate_all(&self.fields, "check", reports)?);
        let calibrated = reports
            .iter()
            .flat_map(|report| &report.scenario.model().parameters)
            .any(|p| p.origin == Origin::Calibrated);
        let (status, reason) = match findings.iter().all(|finding| finding.holds) {
            true => (if calibrated { Status::Calibrated } else { Status::Reproduced }, ""),
            false if self.reason.is_empty() => (Status::Differs, "The cause is not known."),
            false => (Status::Differs, self.reason),
        };
        Ok(Ruling { status, findings, reason })
    }
}

pub fn ledger() -> Vec<Claim> {
    let files = [
        ("roxburgh", include_str!("../../library/ledger/roxburgh.txt")),
        ("miller", include_str!("../../library/ledger/miller.txt")),
        ("caswell", include_str!("../../library/ledger/caswell.txt")),
        ("wootton", include_str!("../../library/ledger/wootton.txt")),
        ("shurin", include_str!("../../library/ledger/shurin.txt")),
    ];
    let claim = |paper, record: records::Record| Claim {
        paper,
        source: record.get("source"),
        text: record.heading,
        links: record.all("link").collect(),
        slow: record.get("slow") == "yes",
        reason: record.get("reason"),
        fields: record.fields,
    };
    files
        .into_iter()
        .flat_map(|(paper, text)| records::parse(text).skip(1).map(move |record| claim(paper, record)))
        .collect()
}
