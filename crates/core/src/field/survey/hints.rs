//! Signs, in the names and the values of columns, that a table is not what the question takes it for.

use super::values::Source;
use crate::field::notes::{is_among, mentions, words_of};
use crate::field::table::{Column, Table};

const PLOTS: &str = "plot plotid quadrat releve relevé sample sampleid station site siteid";
pub(super) const GROUPS: &str = "site siteid block transect plot plotid stand location locality station";
const SPECIES: &str = "species sp spp taxon taxa";
const ABUNDANCES: &str = "abundance count cover individuals biomass density";
/// Words that may stand beside those without changing their sense.
const FILLERS: &str = "id no nr number num code name";
/// Fewer columns of numbers than this, side by side, are not taken for species.
const FEWEST_SPECIES: usize = 5;

/// Whether a column's name is one of these words, as in "Site", "plot_id" or "Sample no.".
pub(super) fn is_named(column: &Column, list: &str) -> bool {
    let words = words_of(&column.name);
    mentions(&column.name, list) && words.iter().all(|word| is_among(word, list) || is_among(word, FILLERS))
}

/// The options that would read this as a table of species, if it looks like one.
pub(super) fn species_options(table: &Table, x: &str) -> Option<String> {
    let named = |list: &str| table.columns.iter().find(|column| is_named(column, list));
    if let (Some(plot), Some(species)) = (named(PLOTS), named(SPECIES)) {
        let abundance = named(ABUNDANCES);
        let is_list = !species.numeric || (abundance.is_some() && words_of(&species.name).len() > 1);
        let abundance = abundance.map(|column| format!(" --abundance '{}'", column.name)).unwrap_or_default();
        return is_list.then(|| format!("--y richness --plot '{}' --species '{}'{abundance}", plot.name, species.name));
    }
    let is_sparse = |column: &&Column| {
        let is_absent = |&row: &u32| matches!(table.cell(row as usize, column), "0" | "");
        column.numeric && table.kept.iter().take(1000).any(is_absent)
    };
    let run = table
        .columns
        .split(|column| !column.numeric || column.name == x || is_named(column, PLOTS))
        .max_by_key(|run| run.len())?;
    let is_wide = run.len() >= FEWEST_SPECIES && 2 * run.iter().filter(is_sparse).count() > run.len();
    is_wide.then(|| format!("--y richness --species '{}:{}'", run[0].name, run[run.len() - 1].name))
}

/// A warning if diversity is read from a column that seems to be one species, or their codes.
pub(super) fn species_as_diversity(y: &Source, x: &str) -> Option<String> {
    let is_index = words_of(&y.column.name)
        .iter()
        .any(|word| word.contains("rich") || is_among(word, "shannon simpson diversity"));
    let options = species_options(y.table, x).filter(|_| !is_index && !is_named(y.column, "species"))?;
    Some(format!(
        "This looks like a table of species, yet {} is taken as diversity. Diversity can be computed from the species ({options}).",
        y.name()
    ))
}

/// A warning if a column that was chosen as a measurement is named like a label.
pub(super) fn label_as_number(source: &Source) -> Option<String> {
    let is_label = is_named(source.column, PLOTS) || is_named(source.column, GROUPS) || is_named(source.column, "id");
    is_label.then(|| {
        format!("{} is named like a label, and not a measurement. Is it the column that you meant?", source.name())
    })
}
