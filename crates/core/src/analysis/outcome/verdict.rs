//! An outcome in plain sentences.

use super::{Losses, Solved};
use crate::analysis::ensemble::Ensemble;
use crate::analysis::verdict::{agree, all_called, how_sure, who};
use crate::base::words::{capitalised, rounded};
use crate::language::Species;
use crate::model::{Kind, Method};
use crate::numerics::SpeciesSet;
use crate::scenario::Scenario;

/// Why, as far as the invasion rates tell.
fn by_invasion(scenario: &Scenario, species: &[Species], survivors: SpeciesSet, rates: &[f64]) -> String {
    let lost = SpeciesSet::all(species.len()) - survivors;
    let starts_absent = |s: usize| scenario.value(&format!("{}_0", species[s].variable)) == Some(0.0);
    let absent = lost.filter(starts_absent);
    let failing = (lost - absent) & SpeciesSet::matching(rates.len(), |s| rates[s] <= 1e-9);
    let mut reasons = Vec::new();
    if !absent.is_empty() {
        reasons.push(format!(
            "{} {} absent and never {}.",
            all_called(species, absent),
            agree(absent, "starts", "start"),
            agree(absent, "arrives", "arrive")
        ));
    }
    if !failing.is_empty() && !survivors.is_empty() {
        let fate = agree(failing, "cannot recover once it is rare", "cannot recover once they are rare");
        reasons.push(format!("{} {fate}.", all_called(species, failing)));
    } else if !failing.is_empty() {
        reasons.push("Losses outweigh growth, even with no competition.".into());
    } else if lost.is_empty() && rates.len() > 1 && rates.iter().all(|rate| *rate > 0.0) {
        reasons.push("Each can recover when it is rare.".into());
    }
    reasons.iter().map(|reason| capitalised(reason)).collect::<Vec<_>>().join(" ")
}

fn of_losses(scenario: &Scenario, losses: &Losses) -> String {
    let unit = &scenario.model.time_unit;
    let loser =
        scenario.species().iter().find(|one| one.key == losses.species).map(Species::called).unwrap_or_default();
    if !losses.median.is_finite() {
        return String::new();
    }
    let typical = format!("Half of the runs have lost {loser} after {} {unit}", rounded(losses.median));
    match losses.baseline {
        _ if scenario.baseline().is_none() => typical + ".",
        time if time.is_nan() => format!("{typical}; steady disturbance of the same average does not lose it."),
        time => format!("{typical}, against {} under steady disturbance of the same average.", rounded(time)),
    }
}

pub(super) fn of_outcome(
    scenario: &Scenario,
    solved: &Solved,
    ensemble: Option<&Ensemble>,
    losses: Option<&Losses>,
) -> String {
    let (Solved { fate, detail, .. }, species) = (solved, scenario.species());
    if let Some(halt) = &detail.halt {
        return halt.reason.clone();
    }
    let who = who(&species, fate.survivors, "persists", "persist");
    let first = match (ensemble, scenario.method(), fate.kind) {
        (_, _, Kind::Unresolved) => format!("The outcome is unresolved. {who} so far."),
        (Some(_), Method::Simulated { .. }, _) if losses.is_some_and(|losses| losses.median.is_finite()) => who + ".",
        (Some(ensemble), Method::Simulated { horizon, .. }, _) => {
            who + &how_sure(scenario, &species, ensemble, horizon)
        }
        (_, _, Kind::Cycle) => who + ", rising and falling in cycles.",
        (_, _, Kind::Bistable) => {
            let end = |&other: &SpeciesSet| match other {
                _ if other == fate.survivors => "the same species in other numbers".into(),
                SpeciesSet::EMPTY => "nothing".into(),
                _ => all_called(&species, other),
            };
            let others = detail.alternatives.iter().take(3).map(end).collect::<Vec<String>>().join(", or ");
            format!("{who} from this start. The start decides: another would leave {others}.")
        }
        _ => who + ".",
    };
    let reason = match losses {
        Some(losses) => of_losses(scenario, losses),
        None if detail.note.is_empty() && fate.kind != Kind::Bistable => {
            by_invasion(scenario, &species, fate.survivors, &detail.invasion_rates)
        }
        None => detail.note.clone(),
    };
    format!("{first} {reason}").trim_end().into()
}
