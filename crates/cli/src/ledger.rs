//! `windthrow ledger`: each claim of the papers, recomputed.

use crate::compute;
use serde_json::json;
use windthrow_core::library::{Claim, Ruling, Status, ledger};
use windthrow_core::{PAPERS, Report, Result, Scenario};

fn rule(claim: &Claim) -> Result<Ruling> {
    let reports: Vec<Report> =
        claim.links.iter().map(|link| Ok(compute::report(&Scenario::read(link)?))).collect::<Result<_>>()?;
    claim.judge(&reports.iter().collect::<Vec<_>>())
}

fn entry(claim: &Claim, ruling: &Ruling) -> String {
    let mut text = format!("\n[{}] {} ({})\n", ruling.status.name(), claim.text, claim.source);
    for finding in &ruling.findings {
        text += &format!("    {}: {} (claimed: {})\n", finding.label, finding.computed, finding.expected);
    }
    if !ruling.reason.is_empty() {
        text += &format!("    Why: {}\n", ruling.reason);
    }
    text + &claim.links.iter().map(|link| format!("    #{link}\n")).collect::<String>()
}

pub fn recompute(all: bool, json: bool) -> Result<String> {
    let (claims, skipped): (Vec<Claim>, Vec<Claim>) = ledger().into_iter().partition(|claim| all || !claim.slow);
    let rulings: Vec<Ruling> = claims.iter().map(rule).collect::<Result<_>>()?;
    let rows = || claims.iter().zip(&rulings);
    if json {
        return Ok(format!(
            "{}\n",
            json!(rows().map(|(claim, ruling)| json!({ "claim": claim, "ruling": ruling })).collect::<Vec<_>>())
        ));
    }
    let mut text = String::new();
    for paper in PAPERS {
        text += &format!("== {} ==\n", paper.short);
        text.extend(rows().filter(|(claim, _)| claim.paper == paper.id).map(|(claim, ruling)| entry(claim, ruling)));
        text.push('\n');
    }
    let count = |status: Status| {
        format!("{} {}", rulings.iter().filter(|ruling| ruling.status == status).count(), status.name())
    };
    text += &[Status::Reproduced, Status::Calibrated, Status::Differs].map(count).join(", ");
    text += ".\nCalibrated values were tuned until the model matched the paper, so such a match is not evidence for the paper.\n";
    if !skipped.is_empty() {
        text += &format!("{} slow claims were left out. Add --all to run them.\n", skipped.len());
    }
    Ok(text)
}
