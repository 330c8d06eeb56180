//! The names and patterns of outcomes, shared by curves, maps and tallies.

use crate::palette::FEW;
use crate::sheet::{Drawing, Swatch, Texture};
use windthrow_core::views::sweep::{Community, Layer};
use windthrow_core::words::uncapitalised;
use windthrow_core::{Kind, Species, Tenure};

/// The first word of a label, if that tells a competitor from its rivals: "Weaker" for the weaker consumer.
fn epithet<'a>(species: &[Species], one: &'a Species) -> &'a str {
    let first = |one: &Species| one.label.split(' ').next().unwrap_or_default().len();
    let word = &one.label[..first(one)];
    let is_shared = species.iter().filter(|other| other.label[..first(other)] == *word).count() > 1;
    if is_shared { &one.label } else { word }
}

/// "both consumers", where the labels of the two rivals end alike.
fn both(rivals: &[&Species]) -> Option<String> {
    let [one, other] = rivals else { return None };
    let noun = |one: &Species| one.label.split_once(' ').map(|(_, noun)| noun.to_string());
    let noun = noun(one).filter(|own| Some(own) == noun(other).as_ref() && own.chars().all(char::is_lowercase))?;
    Some(if noun == "prey" || noun.ends_with('s') { format!("Both {noun}") } else { format!("Both {noun}s") })
}

/// "Resource + weaker consumer".
fn sum(labels: &[&str]) -> String {
    let word = |(k, label): (usize, &&str)| if k == 0 { label.to_string() } else { uncapitalised(label) };
    labels.iter().enumerate().map(word).collect::<Vec<_>>().join(" + ")
}

/// The names of a community drawn from three to six species. Where there is little room, the competitors tell most.
fn community_names(species: &[Species], present: &[&Species]) -> Vec<String> {
    let rivals: Vec<&Species> = species.iter().filter(|one| one.competitor).collect();
    let (left, others): (Vec<&Species>, Vec<&Species>) = present.iter().partition(|one| one.competitor);
    let pair = both(&rivals).filter(|_| left.len() == 2);
    let mut labels: Vec<&str> =
        present.iter().map(|one| pair.as_deref().filter(|_| one.competitor).unwrap_or(&one.label)).collect();
    labels.dedup();
    let mut names =
        vec![if labels.len() == 1 && pair.is_none() { format!("{} only", labels[0]) } else { sum(&labels) }];
    let epithets: Vec<&str> = left.iter().map(|one| epithet(species, one)).collect();
    let gist = if rivals.len() == 2 && left.len() == 2 { "Both".into() } else { sum(&epithets) };
    if left.is_empty() {
        names.push(sum(&labels));
    } else {
        let company: Vec<&str> =
            [gist.as_str()].into_iter().chain(others.iter().map(|one| one.label.as_str())).collect();
        names.push(sum(&company));
        names.extend((present.len() == species.len()).then(|| "All".into()));
        names.extend((rivals.len() == 2).then_some(gist));
    }
    names
}

/// What to call an outcome, from the most telling to the shortest.
pub(super) fn names(species: &[Species], outcome: &Community) -> Vec<String> {
    let present: Vec<&Species> = species.iter().filter(|one| outcome.survivors.contains(&one.key)).collect();
    match (&present[..], species.len()) {
        _ if outcome.kind == Kind::Unresolved => vec!["Unresolved".into(), "?".into()],
        _ if outcome.tenure == Tenure::Passing => vec!["Taking turns".into(), "Turns".into()],
        ([_, _], 2) if outcome.tenure == Tenure::Neutral => vec!["Both, in a tie".into(), "Tie".into()],
        ([], 2) => vec!["Neither".into()],
        ([], _) => vec!["None".into()],
        (_, count) if count > FEW => vec![format!("{} species", present.len()), present.len().to_string()],
        ([_, _], 2) => vec!["Both persist".into(), "Both".into()],
        ([only], 2) => {
            let short = epithet(species, only);
            vec![format!("{} only", only.label), format!("{short} only"), short.into()]
        }
        _ => community_names(species, &present),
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

/// Whether two layers have the same outcomes in the same places.
pub(super) fn are_alike(a: &Layer, b: &Layer) -> bool {
    let is_same = |(a, b): (&Community, &Community)| are_kin(a, b) && a.kind == b.kind;
    a.cells == b.cells && a.thresholds == b.thresholds && a.outcomes.iter().zip(&b.outcomes).all(is_same)
}

/// Cycles are marked only where some community is at rest: a model that is always forced always cycles.
pub(super) fn texture_in(layer: &Layer, outcome: &Community) -> Texture {
    let rests = layer.outcomes.iter().any(|other| other.kind == Kind::Equilibrium && other.survivors.len() > 1);
    let forced = layer.outputs.0.iter().any(|(key, _)| key.starts_with("lost_") || key.starts_with("persistence_"))
        || layer.species.len() > FEW;
    match texture(outcome).0 {
        Texture::Dots if forced && !rests => Texture::Plain,
        pattern => pattern,
    }
}

pub(super) fn full_name(species: &[Species], outcome: &Community) -> String {
    let (name, (_, kind)) = (names(species, outcome).remove(0), texture(outcome));
    if kind.is_empty() { name } else { format!("{name} ({kind})") }
}

/// The outcomes that can be seen. Along one axis, one that holds only exactly on a threshold has no band.
fn visible(layer: &Layer) -> impl Iterator<Item = &Community> {
    layer.outcomes.iter().filter(|outcome| {
        let first = &layer.outcomes[layer.cells[0] as usize];
        let mut bands = [first].into_iter().chain(layer.transitions.iter().map(|change| &change.outcome));
        layer.thresholds.is_none() || bands.any(|band| are_kin(band, outcome) && band.kind == outcome.kind)
    })
}

/// The legend of the outcomes of some layers: their colours, and then their patterns.
pub(super) fn legend(sheet: &Drawing, layers: &[&Layer]) -> Vec<(Swatch, String)> {
    let (mut colours, mut patterns) = (Vec::new(), Vec::new());
    for layer in layers {
        let swatch = |outcome: &Community| Swatch::Area(sheet.theme.outcome(&layer.species, outcome), Texture::Plain);
        let entry = |outcome: &Community| (swatch(outcome), names(&layer.species, outcome).remove(0));
        // One that is unresolved goes by its pattern alone.
        let counted = || visible(layer).filter(|outcome| outcome.kind != Kind::Unresolved);
        if layer.species.len() <= FEW {
            colours.extend(counted().map(entry));
        } else if colours.is_empty() {
            let count = |outcome: &&Community| outcome.survivors.len();
            colours.extend([counted().min_by_key(count), counted().max_by_key(count)].into_iter().flatten().map(entry));
        }
        for outcome in visible(layer).filter(|outcome| texture_in(layer, outcome) != Texture::Plain) {
            let (pattern, meaning) = texture(outcome);
            let swatch = Swatch::Area(sheet.theme.ink().faded(0.06), pattern);
            patterns.push((swatch, meaning[..1].to_uppercase() + &meaning[1..]));
        }
    }
    let mut entries: Vec<(Swatch, String)> = Vec::new();
    for (swatch, label) in colours.into_iter().chain(patterns) {
        if entries.iter().all(|(_, known)| *known != label) {
            entries.push((swatch, label));
        }
    }
    entries
}
