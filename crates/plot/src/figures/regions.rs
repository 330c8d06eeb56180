//! The names and patterns of outcomes, shared by curves, maps and tallies.

use crate::sheet::{Drawing, Swatch, Texture};
use windthrow_core::views::sweep::{Community, Layer};
use windthrow_core::{Kind, Species, Tenure};

/// What to call an outcome, from the most telling to the shortest.
pub(super) fn names(species: &[Species], outcome: &Community) -> Vec<String> {
    let survivors = &outcome.survivors;
    let label = |key: &String| species.iter().find(|one| one.key == *key).map_or(key.clone(), |one| one.label.clone());
    match (&survivors[..], species.len()) {
        _ if outcome.kind == Kind::Unresolved => vec!["Unresolved".into(), "?".into()],
        _ if outcome.tenure == Tenure::Passing => vec!["Taking turns".into(), "Turns".into()],
        ([_, _], 2) if outcome.tenure == Tenure::Neutral => vec!["Both, in a tie".into(), "Tie".into()],
        ([], 2) => vec!["Neither".into()],
        ([], _) => vec!["None".into()],
        (_, 7..) => vec![format!("{} species", survivors.len()), survivors.len().to_string()],
        ([_, _], 2) => vec!["Both persist".into(), "Both".into()],
        ([only], 2) => {
            let firsts = species.iter().map(|one| one.label.split(' ').next().unwrap_or_default()).collect::<Vec<_>>();
            let short =
                label(only).split(' ').next().filter(|_| firsts[0] != firsts[1]).map_or(only.clone(), str::to_string);
            vec![format!("{} only", label(only)), format!("{short} only"), short]
        }
        _ => {
            let rivals: Vec<&String> = species.iter().filter(|one| one.competitor).map(|one| &one.key).collect();
            // Where there is no room for the whole community, the competitors tell most.
            let gist = match rivals.iter().filter(|key| survivors.contains(key)).collect::<Vec<_>>()[..] {
                [only] if rivals.len() == 2 => Some(only.to_string()),
                [_, _] if rivals.len() == 2 => Some("Both".into()),
                _ => None,
            };
            [survivors.join(" + "), survivors.join("+")].into_iter().chain(gist).collect()
        }
    }
}

/// The pattern that marks an outcome, and what it means.
fn texture(outcome: &Community) -> (Texture, &'static str) {
    match (outcome.kind, outcome.tenure) {
        (Kind::Unresolved, _) => (Texture::Crosses, "cannot be told"),
        (Kind::Bistable, _) => (Texture::Slashes, "the start decides"),
        (_, Tenure::Passing) => (Texture::Troughs, "ever deeper troughs"),
        (_, Tenure::Neutral) => (Texture::Levels, "nothing restores the balance"),
        (Kind::Cycle, _) => (Texture::Dots, "cycles"),
        _ => (Texture::Plain, ""),
    }
}

/// Whether two outcomes go by one name.
pub(super) fn are_kin(a: &Community, b: &Community) -> bool {
    match [a, b].map(|outcome| outcome.kind == Kind::Unresolved) {
        [false, false] => a.survivors == b.survivors && a.tenure == b.tenure,
        [a, b] => a && b,
    }
}

/// Cycles are marked only where some community is at rest: a model that is always forced always cycles.
pub(super) fn texture_in(layer: &Layer, outcome: &Community) -> Texture {
    let rests = layer.outcomes.iter().any(|other| other.kind == Kind::Equilibrium && other.survivors.len() > 1);
    let forced = layer.outputs.0.iter().any(|(key, _)| key.starts_with("lost_") || key.starts_with("persistence_"))
        || layer.species.len() > 6;
    match texture(outcome).0 {
        Texture::Dots if forced && !rests => Texture::Plain,
        pattern => pattern,
    }
}

pub(super) fn full_name(species: &[Species], outcome: &Community) -> String {
    let (name, (_, kind)) = (names(species, outcome).remove(0), texture(outcome));
    if kind.is_empty() { name } else { format!("{name} ({kind})") }
}

/// The legend of a layer's outcomes.
pub(super) fn legend(sheet: &Drawing, layer: &Layer) -> Vec<(Swatch, String)> {
    let mut entries: Vec<(Swatch, String)> = Vec::new();
    let mut add = |swatch, label: String| {
        if entries.iter().all(|(_, known)| *known != label) {
            entries.push((swatch, label));
        }
    };
    // Along one axis, an outcome that holds only exactly on a threshold has no band.
    let banded = |outcome: &&Community| {
        let first = &layer.outcomes[layer.cells[0] as usize];
        let mut bands = [first].into_iter().chain(layer.transitions.iter().map(|change| &change.outcome));
        layer.thresholds.is_none() || bands.any(|band| are_kin(band, outcome) && band.kind == outcome.kind)
    };
    for outcome in layer.outcomes.iter().filter(banded).filter(|_| layer.species.len() <= 6) {
        add(
            Swatch::Area(sheet.theme.outcome(&layer.species, outcome), Texture::Plain),
            names(&layer.species, outcome).remove(0),
        );
    }
    for outcome in layer.outcomes.iter().filter(banded).filter(|outcome| texture_in(layer, outcome) != Texture::Plain) {
        let (pattern, meaning) = texture(outcome);
        add(Swatch::Area(sheet.theme.ink().faded(0.06), pattern), meaning[..1].to_uppercase() + &meaning[1..]);
    }
    entries
}

/// Says what the species' symbols stand for, where regions are named by them.
pub(super) fn key(sheet: &mut Drawing, species: &[Species]) {
    let meanings: Vec<String> = species
        .iter()
        .filter(|one| one.label != one.key)
        .map(|one| format!("{}: {}", one.key, windthrow_core::words::uncapitalised(&one.label)))
        .collect();
    if (3..=6).contains(&species.len()) && !meanings.is_empty() {
        sheet.note(&meanings.join(" · "));
    }
}
