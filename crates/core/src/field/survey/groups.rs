//! Finds the columns that name sites which were measured more than once.

use super::hints::{GROUPS, is_named};
use super::join::Join;
use super::values::Source;
use crate::field::labels::Combined;
use crate::field::notes::mentions;
use crate::statistics::plots::distinct;
use std::collections::BTreeMap;

/// A column with more different values than this names single plots, or is a measurement.
const MOST_GROUPS: usize = 5000;
/// Pairs are tried among so many columns, each with so many values at most.
const MOST_PAIRED: usize = 8;
const MOST_PAIRED_VALUES: usize = 100;
/// A column named with one of these only restates the disturbance.
const TREATMENTS: &str = "treatment treat trt level class category regime intensity severity frequency";

/// Columns whose rows may not be independent.
pub(super) struct Suspect {
    pub columns: Vec<String>,
    /// Each plot's group.
    pub groups: Vec<f64>,
    pub count: usize,
}

/// How likely some columns are to name sites. The least is the likeliest.
#[derive(Default, PartialEq, PartialOrd)]
struct Rank {
    has_weak_structure: bool,
    has_other_name: bool,
    is_numeric: bool,
    count: usize,
}

/// Each plot's label, or "".
pub(super) fn labels_of_plots<'a>(source: &Source<'a>, join: &Join) -> Vec<&'a str> {
    let labels = source.labels(&mut Vec::new());
    (0..join.count).map(|plot| join.row_in(source, plot).map_or("", |n| labels[n])).collect()
}

/// How many values some labels have, if at most `most`, and whether each value has one level of disturbance.
fn census<Label: Ord>(labels: impl Iterator<Item = Option<Label>>, x: &[f64], most: usize) -> Option<(usize, bool)> {
    let (mut levels, mut has_one_level, mut labelled) = (BTreeMap::new(), true, 0);
    for (label, &level) in
        labels.zip(x).filter(|(_, level)| !level.is_nan()).filter_map(|(label, level)| Some((label?, level)))
    {
        has_one_level &= *levels.entry(label).or_insert(level) == level;
        labelled += 1;
        if levels.len() > most {
            return None;
        }
    }
    (levels.len() > 1 && levels.len() < labelled && 2 * labelled > x.len()).then_some((levels.len(), has_one_level))
}

fn filled<'a>(label: &&'a str) -> Option<&'a str> {
    Some(*label).filter(|label| !label.is_empty())
}

/// The likeliest of `sources` to name sites: one that is called so, or else one or two columns with few values, each of
/// which has one level of the disturbance `x`.
pub(super) fn suspect(sources: &[Source], join: &Join, x: &[f64]) -> Option<Suspect> {
    let known: Vec<f64> = x.iter().copied().filter(|value| !value.is_nan()).collect();
    let (levels, most) = (distinct(&known).len(), MOST_GROUPS.min(known.len() / 2));
    let mut best: Option<(Rank, Vec<&Source>)> = None;
    let mut pairable: Vec<(&Source, Vec<&str>)> = Vec::new();
    for source in sources {
        let (labels, is_called_so) = (labels_of_plots(source, join), is_named(source.column, GROUPS));
        let Some((count, has_one_level)) =
            census(labels.iter().map(filled), x, if is_called_so { x.len() } else { most })
        else {
            continue;
        };
        let only_restates = count == levels && (source.column.numeric || mentions(&source.column.name, TREATMENTS));
        let rank = Rank {
            has_weak_structure: !has_one_level || count == levels && !is_called_so,
            has_other_name: !is_called_so,
            is_numeric: source.column.numeric,
            count,
        };
        if (is_called_so || has_one_level && !only_restates) && best.as_ref().is_none_or(|(own, _)| rank < *own) {
            best = Some((rank, vec![source]));
        }
        if count <= MOST_PAIRED_VALUES && pairable.len() < MOST_PAIRED && !has_one_level {
            pairable.push((source, labels));
        }
    }
    for (k, (first, own)) in pairable.iter().enumerate().filter(|_| best.is_none()).collect::<Vec<_>>() {
        for (second, other) in &pairable[k + 1..] {
            let pairs = own.iter().zip(other).map(|(a, b)| filled(a).zip(filled(b)));
            if let Some((count, true)) = census(pairs, x, most)
                && best.as_ref().is_none_or(|(own, _)| count < own.count)
            {
                best = Some((Rank { count, ..Rank::default() }, vec![first, second]));
            }
        }
    }
    let (Rank { count, .. }, columns) = best?;
    let labels: Vec<Vec<&str>> = columns.iter().map(|source| labels_of_plots(source, join)).collect();
    let numbers = Combined::of(&labels, |parts| parts.contains(&"")).numbers;
    // A plot with no label is a group of its own.
    let groups = numbers.iter().zip(x.len()..).map(|(&group, own)| if group.is_nan() { own as f64 } else { group });
    Some(Suspect {
        columns: columns.iter().map(|source| source.column.name.clone()).collect(),
        groups: groups.collect(),
        count,
    })
}
