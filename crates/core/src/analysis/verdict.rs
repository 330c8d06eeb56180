//! The phrases that several views' verdicts share.

use super::ensemble::Ensemble;
use crate::base::words::{capitalised, grouped, listed, rounded};
use crate::language::Species;
use crate::numerics::SpeciesSet;
use crate::scenario::Scenario;

pub(super) fn all_called(species: &[Species], set: SpeciesSet) -> String {
    listed(&set.iter().filter_map(|s| species.get(s)).map(Species::called).collect::<Vec<_>>())
}

pub(super) fn agree(set: SpeciesSet, one: &str, many: &str) -> String {
    (if set.len() == 1 { one } else { many }).into()
}

/// "Both species persist", "Only the resource persists".
pub(super) fn who(species: &[Species], survivors: SpeciesSet, one: &str, many: &str) -> String {
    match (survivors.len(), species.len()) {
        (0, 2) => format!("Neither species {one}"),
        (0, _) => format!("No species {one}"),
        (1, 1) => capitalised(&format!("{} {one}", species[0].called())),
        (2, 2) => format!("Both species {many}"),
        (count, all) if count == all => format!("All {all} species {many}"),
        (count, all) if all > 5 && count > 1 => format!("{count} of {all} species {many}"),
        _ => format!("Only {} {}", all_called(species, survivors), agree(survivors, one, many)),
    }
}

pub(super) fn how_sure(scenario: &Scenario, species: &[Species], ensemble: &Ensemble, horizon: f64) -> String {
    let length = format!(
        "{} {}",
        if horizon.fract() == 0.0 { grouped(horizon) } else { rounded(horizon) },
        scenario.model.time_unit
    );
    let (runs, counts) = (grouped(ensemble.runs.into()), ensemble.counts());
    if ensemble.runs == 1 {
        return format!(" in {} run of {length}.", if scenario.is_random() { "one" } else { "a" });
    }
    if counts.iter().all(|&count| count == 0 || count == ensemble.runs) {
        return format!(", in {runs} of {runs} runs of {length}.");
    }
    let each = species
        .iter()
        .zip(counts)
        .take(5)
        .map(|(one, &count)| format!("{} in {}", one.called(), grouped(count.into())));
    format!(
        " in most runs. Of {runs} runs of {length}, {}.",
        listed(&each.collect::<Vec<_>>()).replacen(" in ", " lasts in ", 1)
    )
}
