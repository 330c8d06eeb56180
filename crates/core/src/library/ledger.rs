//! Each claim of a paper, beside what we compute. Whether a claim is reproduced is never written down: it follows
//! from its checks. An entry says only what a failure would mean.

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

/// What a claim that differs says about the paper.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub enum Difference {
    /// The paper's own model contradicts it, under the paper's own conditions.
    #[serde(rename = "does not hold")]
    DoesNotHold,
    /// A slip in the paper or in our copy of it. The corrected form holds.
    #[serde(rename = "misprint")]
    Misprint,
    /// We had to supply rules or values, so the fault may be ours.
    #[serde(rename = "our reconstruction differs")]
    Reconstruction,
    /// No check fails, but one cannot be read; or one fails for no cause that we know.
    #[serde(rename = "cannot be told")]
    Untold,
}

impl Difference {
    pub const ALL: &[Self] = &[Self::DoesNotHold, Self::Misprint, Self::Reconstruction, Self::Untold];

    pub fn name(self) -> &'static str {
        ["does not hold", "misprint", "our reconstruction differs", "cannot be told"][self as usize]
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
    /// How we expect it to differ, if we do.
    #[serde(skip)]
    pub difference: Option<Difference>,
    #[serde(skip)]
    note: &'static str,
    #[serde(skip)]
    fields: Vec<(&'static str, &'static str)>,
}

#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Ruling {
    pub status: Status,
    /// There exactly when the status is [`Status::Differs`].
    pub difference: Option<Difference>,
    pub findings: Vec<Finding>,
    /// Empty unless it differs.
    pub reason: &'static str,
    /// What we find beyond the paper's grid, conditions or words. It has no part in the status.
    pub asides: Vec<Finding>,
    /// How we read the claim, and what the asides come to. Empty if one of them does not hold.
    pub note: &'static str,
}

impl Ruling {
    /// The status in a reader's words: that of a claim that differs says how.
    pub fn name(&self) -> &'static str {
        self.difference.map_or(self.status.name(), Difference::name)
    }
}

impl Claim {
    /// Rules on the claim, given the report of each of its links.
    pub fn judge(&self, reports: &[&Report]) -> Result<Ruling> {
        // A `given` is a premise of ours, such as that a printed condition holds. It cannot count against the paper.
        let mut findings = check::evaluate_all(&self.fields, "given", reports)?;
        if let Some(premise) = findings.iter().find(|finding| !finding.holds) {
            return Err(Error::new(format!("The premise “{}” of “{}” does not hold.", premise.label, self.text)));
        }
        findings.iter_mut().for_each(|finding| finding.premise = true);
        findings.extend(check::evaluate_all(&self.fields, "check", reports)?);
        let (difference, reason) = self.explain(&findings).unzip();
        let mut parameters = reports.iter().flat_map(|report| &report.scenario.model().parameters);
        let status = match difference {
            Some(_) => Status::Differs,
            None if parameters.any(|p| p.origin == Origin::Calibrated) => Status::Calibrated,
            None => Status::Reproduced,
        };
        let asides = check::evaluate_all(&self.fields, "aside", reports)?;
        let note = if asides.iter().all(|aside| aside.holds) { self.note } else { "" };
        Ok(Ruling { status, difference, findings, reason: reason.unwrap_or_default(), asides, note })
    }

    /// How and why it differs, if it does. The entry's reason is given only for the kind of result that it is about.
    fn explain(&self, findings: &[Finding]) -> Option<(Difference, &'static str)> {
        if findings.iter().all(|finding| finding.holds) {
            return None;
        }
        let fails = findings.iter().any(|finding| finding.readable && !finding.holds);
        Some(match self.difference {
            Some(expected) if fails == (expected != Difference::Untold) => (expected, self.reason),
            _ if fails => (Difference::Untold, "A check fails, and the cause is not known."),
            _ => (Difference::Untold, "What a check measures cannot be read."),
        })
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
    let claim = |paper, record: records::Record<'static>| Claim {
        paper,
        source: record.get("source"),
        text: record.heading,
        links: record.all("link").collect(),
        slow: record.get("slow") == "yes",
        reason: record.get("reason"),
        difference: Difference::ALL.iter().copied().find(|one| one.name() == record.get("differs")),
        note: record.get("note"),
        fields: record.fields,
    };
    files
        .into_iter()
        .flat_map(|(paper, text)| records::parse(text).skip(1).map(move |record| claim(paper, record)))
        .collect()
}
