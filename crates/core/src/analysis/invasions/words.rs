//! What an invasion graph shows, in sentences.

use super::super::persistence::{Census, Residents};
use super::super::verdict::{agree, all_called, opening};
use super::graph::{Graph, with_sign};
use super::{Invasions, MOST_SPECIES};
use crate::base::words::capitalised;
use crate::language::Species;
use crate::model::{Fate, Kind, Tenure};
use crate::numerics::{Sign, SpeciesSet};
use crate::scenario::Scenario;

/// More ends than this are counted, and not named.
const MOST_ENDS_NAMED: usize = 3;

/// "N1 alone", "N1 and N2", "all but N3".
fn name(species: &[Species], members: SpeciesSet) -> String {
    let absent = SpeciesSet::all(species.len()) - members;
    match (members.len(), absent.len()) {
        (0, _) => "no species".into(),
        (1, _) => format!("{} alone", all_called(species, members)),
        (2, 0) => "both species".into(),
        (count, 0) => format!("all {count} species"),
        (4.., 1 | 2) => format!("all but {}", all_called(species, absent)),
        _ => all_called(species, members),
    }
}

/// How a community behaves, and who can invade it.
pub(super) fn description(species: &[Species], residents: &Residents) -> String {
    let behaviour = match (residents.kind, residents.is_stable) {
        _ if residents.species.is_empty() => "Nothing lives here yet.",
        (Kind::Equilibrium, true) => "This community is at a stable equilibrium.",
        (Kind::Cycle, true) => "This community rises and falls in cycles.",
        (_, true) => "This community fluctuates.",
        (_, false) => "This balance is not stable: after a small change, its members do not return to it.",
    };
    let mut sentences = vec![behaviour.to_string()];
    for (sign, one, many) in [
        (Sign::Positive, "can invade", "can invade"),
        (Sign::Negative, "cannot invade", "cannot invade"),
        (Sign::Zero, "neither gains nor loses when rare", "neither gain nor lose when rare"),
        (Sign::Unknown, "may or may not invade", "may or may not invade"),
    ] {
        let those = with_sign(residents, sign);
        if !those.is_empty() {
            sentences.push(opening(species, &format!("{} {}.", all_called(species, those), agree(those, one, many))));
        }
    }
    sentences.join(" ")
}

pub(super) fn verdict(species: &[Species], graph: &Graph, invasions: &Invasions, fate: Option<Fate>) -> String {
    if graph.communities.is_empty() {
        return "No community could be worked out.".into();
    }
    if graph.pool.is_empty() {
        return "No species here has to invade: each arrives from outside, or comes from another.".into();
    }
    let named = |positions: &[usize], separator: &str| {
        positions.iter().map(|&k| name(species, graph.communities[k].species)).collect::<Vec<_>>().join(separator)
    };
    let (ends, turn) = (&invasions.ends[..], &graph.shortest_loop[..]);
    let turn = || format!("from {}, and back", named(turn, " to "));
    let is_whole = |k: usize| graph.communities[k].rates.is_empty();
    let main = match ends {
        _ if invasions.permanent == Some(true) => {
            "all species return from any loss: every community that lacks one can be invaded.".into()
        }
        [] if invasions.cyclic => {
            format!("the species chase one another in a loop, {}. No community is an end.", turn())
        }
        [] => "no community is both stable and sure to keep out every invader.".into(),
        [only] if is_whole(*only) => {
            format!("the only end has {}, but that does not show that all return from any loss.", named(ends, ""))
        }
        [_] => format!("the only end has {}, and no other species can invade it.", named(ends, "")),
        _ if ends.len() > MOST_ENDS_NAMED => {
            format!("the order of arrival matters, or the numbers that arrive: there are {} ends.", ends.len())
        }
        _ => format!(
            "the order of arrival matters, or the numbers that arrive: the end can have {}.",
            named(ends, ", or ")
        ),
    };
    let main = if invasions.complete { capitalised(&main) } else { format!("Among the communities found, {main}") };
    let loops = match (invasions.cyclic, invasions.permanent) {
        (true, Some(true)) => {
            format!(" They can chase one another {}, but every loop leads to their coexistence.", turn())
        }
        (true, _) if !ends.is_empty() => format!(" The species can also chase one another in a loop, {}.", turn()),
        _ => String::new(),
    };
    let collapse = match fate.map(|fate| fate.tenure) {
        Some(Tenure::Passing) => " From this start the troughs deepen at every turn, so species are lost in the end.",
        Some(Tenure::Neutral) => " From this start the outcome is neutral: nothing restores the balance.",
        _ => "",
    };
    format!("{main}{loops}{collapse}")
}

/// `whole` is the census of all the species, and `unresolved` the number of sets whose fate is not known.
pub(super) fn warnings(scenario: &Scenario, whole: &Census, unresolved: usize) -> Vec<String> {
    let (species, mut warnings) = (scenario.species(), whole.warnings.clone());
    if species.len() > MOST_SPECIES {
        warnings.push(format!(
            "With more than {MOST_SPECIES} species, only the communities left by removing one species are worked out."
        ));
    }
    if unresolved > 0 {
        let sets = if unresolved == 1 { "one set".into() } else { format!("{unresolved} sets") };
        warnings.push(format!("The fate of {sets} of species could not be told, so communities may be missing."));
    }
    if !whole.never_present.is_empty() {
        let verbs = agree(whole.never_present, "starts at 0, so it is", "start at 0, so they are");
        warnings.push(opening(&species, &format!("{} {verbs} left out.", all_called(&species, whole.never_present))));
    }
    if scenario.has_lattice() {
        warnings.push("The graph is that of the well-mixed landscape. On the lattice, the rates may differ.".into());
    }
    warnings
}
