//! The phrases that several views' verdicts share.

use super::ensemble::Ensemble;
use crate::base::words::{capitalised, grouped, listed, rounded};
use crate::language::Species;
use crate::numerics::SpeciesSet;
use crate::scenario::Scenario;

/// How a sentence on what space changes begins.
pub(super) const WELL_MIXED: &str = "If offspring could land anywhere (well mixed)";

/// The commonest ends are named, and any others counted together.
const MOST_ENDS: usize = 4;
/// With more species than this, an end is too long to name.
const MOST_SPECIES: usize = 5;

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
        (1, 1) => opening(species, &format!("{} {one}", species[0].called())),
        (2, 2) => format!("Both species {many}"),
        (count, all) if count == all => format!("All {all} species {many}"),
        (count, all) if all > 5 && count > 1 => format!("{count} of {all} species {many}"),
        _ => format!("Only {} {}", all_called(species, survivors), agree(survivors, one, many)),
    }
}

/// "10,000 years".
pub(super) fn length_of(scenario: &Scenario, time: f64) -> String {
    format!("{} {}", if time.fract() == 0.0 { grouped(time) } else { rounded(time) }, scenario.model.time_unit)
}

/// The end of a sentence: in how many runs that holds, and how long they were unless that has been said.
pub(super) fn how_sure(scenario: &Scenario, species: &[Species], ensemble: &Ensemble, horizon: Option<f64>) -> String {
    let length = horizon.map_or(String::new(), |horizon| format!(" of {}", length_of(scenario, horizon)));
    let (runs, counts) = (grouped(ensemble.runs.into()), ensemble.counts());
    match (ensemble.runs, scenario.is_random()) {
        (1, true) => return format!(" in one run{length}."),
        (1, false) if horizon.is_some() => return format!(" in a run{length}."),
        (1, false) => return ".".into(),
        _ => {}
    }
    if counts.iter().all(|&count| count == 0 || count == ensemble.runs) {
        return format!(", in {runs} of {runs} runs{length}.");
    }
    let each = species
        .iter()
        .zip(counts)
        .take(5)
        .map(|(one, &count)| format!("{} in {}", one.called(), grouped(count.into())));
    format!(
        " in most runs. Of {runs} runs{length}, {}.",
        listed(&each.collect::<Vec<_>>()).replacen(" in ", " lasts in ", 1)
    )
}

/// What to say in place of who is left, if most runs do not end alike.
pub(super) fn disagreement(
    scenario: &Scenario,
    species: &[Species],
    ensemble: &Ensemble,
    length: f64,
) -> Option<String> {
    if ensemble.agrees() || ensemble.runs == 0 {
        return None;
    }
    let (runs, length) = (grouped(ensemble.runs.into()), length_of(scenario, length));
    if species.len() > MOST_SPECIES {
        let counts = || ensemble.endings().map(|(survivors, _)| survivors.len());
        let (fewest, most) = (counts().min()?, counts().max()?);
        let count = if fewest == most { most.to_string() } else { format!("{fewest} to {most}") };
        let all = species.len();
        return Some(format!("{count} of {all} species last {length}, in {runs} runs. Chance decides which."));
    }
    let mut endings: Vec<(SpeciesSet, u32)> = ensemble.endings().collect();
    crate::numerics::order::sort(&mut endings, |&(_, runs)| -f64::from(runs));
    Some(format!("Chance decides who is left. Of {runs} runs of {length}, {}.", counted_endings(species, &endings)))
}

/// "12 end with only A and 3 end with both", from each set of survivors with its runs, the commonest first.
pub(super) fn counted_endings(species: &[Species], endings: &[(SpeciesSet, u32)]) -> String {
    let tell = |&(survivors, runs): &(SpeciesSet, u32)| {
        let left = match (survivors.len(), species.len()) {
            (0, _) => "nothing".into(),
            (2, 2) => "both".into(),
            (1, 1) => species[0].called(),
            (count, all) if count == all => format!("all {all}"),
            (count, all) if all > MOST_SPECIES && count > 1 => format!("one set of {count} species"),
            _ => format!("only {}", all_called(species, survivors)),
        };
        format!("{} {} with {left}", grouped(runs.into()), if runs == 1 { "ends" } else { "end" })
    };
    let mut ends: Vec<String> = endings.iter().take(MOST_ENDS).map(tell).collect();
    let others: u32 = endings.iter().skip(MOST_ENDS).map(|(_, runs)| runs).sum();
    ends.extend((others > 0).then(|| format!("{} otherwise", grouped(others.into()))));
    listed(&ends)
}

/// `text` as the start of a sentence. A species with no label keeps its symbol's case, since `p` is not `P`.
pub(super) fn opening(species: &[Species], text: &str) -> String {
    let first = text.split([' ', ',']).next();
    if species.iter().any(|one| first == Some(&one.key) && one.label == one.key) {
        text.into()
    } else {
        capitalised(text)
    }
}
