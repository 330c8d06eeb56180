//! `windthrow ledger`: each claim of the papers, recomputed.

use crate::compute;
use serde_json::json;
use windthrow_core::library::{Claim, Difference, Finding, Ruling, Status, ledger};
use windthrow_core::{PAPERS, Result, Scenario};

const KEY: &str = "\
Calibrated values were tuned until the model matched the paper, so such a match is not evidence for the paper.
Only “does not hold” counts against a paper. A misprint may be in the paper or in our copy of it.
";

/// `tell` is given the number of each link, from 1, as its work starts.
fn rule(claim: &Claim, tell: impl Fn(usize)) -> Result<Ruling> {
    let mut reports = Vec::new();
    for (link, number) in claim.links.iter().zip(1..) {
        tell(number);
        reports.push(compute::report(&Scenario::read(link)?));
    }
    claim.judge(&reports.iter().collect::<Vec<_>>())
}

fn rule_all(claims: &[Claim], show_progress: bool) -> Result<Vec<Ruling>> {
    let rule_one = |(claim, place): (&Claim, usize)| {
        rule(claim, |link| {
            if show_progress && link == 1 {
                eprintln!("Claim {place} of {}: {}", claims.len(), claim.text);
            }
            if show_progress && claim.slow {
                eprintln!("    slow: part {link} of {}", claim.links.len());
            }
        })
    };
    claims.iter().zip(1..).map(rule_one).collect()
}

fn line(finding: &Finding, is_claimed: bool) -> String {
    let Finding { label, computed, expected, example, .. } = finding;
    let whose = if is_claimed { "claimed" } else { "we expect" };
    let example = if example.is_empty() { String::new() } else { format!("        {example}\n") };
    format!("{label}: {computed} ({whose}: {expected})\n{example}")
}

fn entry(claim: &Claim, ruling: &Ruling) -> String {
    let mut text = format!("\n[{}] {} ({})\n", ruling.name(), claim.text, claim.source);
    for finding in &ruling.findings {
        text += &format!("    {}{}", if finding.premise { "Given, " } else { "" }, line(finding, !finding.premise));
    }
    if !ruling.reason.is_empty() {
        text += &format!("    Why: {}\n", ruling.reason);
    }
    if !ruling.note.is_empty() {
        text += &format!("    Note: {}\n", ruling.note);
    }
    for aside in &ruling.asides {
        text += &format!("    Aside, {}", line(aside, false));
    }
    text + &claim.links.iter().map(|link| format!("    #{link}\n")).collect::<String>()
}

fn totals(rulings: &[Ruling]) -> String {
    let agreements = [Status::Reproduced, Status::Calibrated].map(Status::name);
    let names = agreements.into_iter().chain(Difference::ALL.iter().map(|difference| difference.name()));
    let count = |name| format!("{:>4}  {name}\n", rulings.iter().filter(|ruling| ruling.name() == name).count());
    names.map(count).collect()
}

pub fn recompute(all: bool, json: bool) -> Result<String> {
    let (claims, skipped): (Vec<Claim>, Vec<Claim>) = ledger().into_iter().partition(|claim| all || !claim.slow);
    let rulings = rule_all(&claims, all)?;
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
    text += &totals(&rulings);
    text += KEY;
    if !skipped.is_empty() {
        text += &format!("{} slow claims were left out. Add --all to run them.\n", skipped.len());
    }
    Ok(text)
}
