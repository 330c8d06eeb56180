//! Which of the names in a table count as species, and which of those are doubtful.

use super::Design;
use super::values::Source;
use crate::base::words::quoted;
use crate::field::labels::Numbered;
use crate::field::notes::{self, is_among, words_of};
use crate::statistics::result::{Query, QueryKind};

/// What covers the ground and is no species, and what stands for no name.
const COVER: &str = "litter rock rocks stone stones gravel sand soil ground bareground baresoil water dung wood deadwood log \
    logs debris cwd thatch crust mud dead unknown unk unidentified indet other others total blank streu litière";
/// Words that may stand beside those without making a species of them.
const BESIDE_COVER: &str = "bare leaf open coarse fine woody standing exposed mineral cover percent pct plant plants material \
    matter and or cow cattle sp spp species";
const NEGATIONS: &str = "no none without kein keine sin aucun aucune pas geen";
/// What is recorded of a plot, beside its species.
const MEASUREMENTS: &str = "year yr month day date time season ph elevation elev altitude slope aspect lat latitude lon long \
    longitude easting northing x y area depth height temperature temp moisture rain rainfall precipitation plot site block \
    transect quadrat id replicate rep treatment age biomass";
const LAYERS: &str = "tree trees canopy subcanopy overstory overstorey understory understorey shrub shrubs herb herbs ground \
    field layer seedling seedlings sapling saplings juv juvenile adult t s h t1 t2 t3 s1 s2 hl jl e0 e1 e2 e3";
const UNNAMED: &str = "sp spp species morpho morphospecies taxon otu";

/// A name without its case and spacing.
pub(super) fn folded(name: &str) -> String {
    name.split([' ', '_']).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ").to_lowercase()
}

/// A name without the words at its end that tell a layer of vegetation.
fn without_layer(name: &str) -> String {
    let mut words = words_of(name);
    while let [.., before, last] = &words[..]
        && is_among(last, LAYERS)
        && !(last.len() == 1 && is_among(before, UNNAMED))
    {
        words.pop();
    }
    words.join(" ")
}

/// For each name, that of its species in any layer. R writes a repeated "ash" as "ash.1".
fn stems(names: &[String]) -> Vec<String> {
    let all = Numbered::of_owned(names);
    let is_repeat = |(stem, number): &(&str, &str)| number.parse::<u8>().is_ok() && all.find(stem).is_some();
    names
        .iter()
        .map(|name| without_layer(name.rsplit_once('.').filter(is_repeat).map_or(name, |(stem, _)| stem)))
        .collect()
}

fn is_no_species(name: &str) -> bool {
    let words = words_of(name);
    let is_cover = words.iter().any(|word| is_among(word, COVER))
        && words.iter().all(|word| is_among(word, COVER) || is_among(word, BESIDE_COVER));
    is_cover || (words.len() > 1 && is_among(&words[0], NEGATIONS) && words[1].len() > 2)
}

/// For each column among the species, whether its name or its values are those of a measurement.
pub(super) fn measurements(columns: &[Source]) -> Vec<bool> {
    const YEARS: std::ops::Range<f64> = 1800.0..2200.0;
    let all =
        |source: &Source, test: &dyn Fn(f64) -> bool| (0..source.table.rows).all(|n| source.number(n).is_none_or(test));
    let is_whole: Vec<bool> = columns.iter().map(|source| all(source, &|value| value.fract() == 0.0)).collect();
    let are_counts = 2 * is_whole.iter().filter(|&&is_whole| is_whole).count() > columns.len();
    let is_measurement = |(source, is_whole): (&Source, bool)| {
        let words = words_of(&source.column.name);
        let is_named_so = words.first().is_some_and(|word| is_among(word, MEASUREMENTS))
            || words.last().is_some_and(|word| word.len() > 1 && is_among(word, MEASUREMENTS));
        let is_everywhere = || (0..source.table.rows).all(|n| source.number(n).is_some_and(|value| value != 0.0));
        is_named_so || (is_everywhere() && ((are_counts && !is_whole) || all(source, &|value| YEARS.contains(&value))))
    };
    columns.iter().zip(is_whole).map(is_measurement).collect()
}

/// The species that some written names stand for.
pub(super) struct Names {
    pub species: Vec<String>,
    /// For each written name, its place among those; none if it is left out.
    pub places: Vec<Option<u32>>,
}

impl Names {
    /// Written names that have the same key are one species.
    pub fn of(written: &[String], keys: Vec<String>, design: &Design, warnings: &mut Vec<String>) -> Self {
        let excluded: Vec<String> = design.exclude.iter().map(|name| folded(name)).collect();
        let excluded = Numbered::of_owned(&excluded);
        let mut keys = if design.merge_layers { stems(written) } else { keys };
        let (mut left_out, mut is_found) = (Vec::new(), vec![false; excluded.names.len()]);
        for (name, key) in written.iter().zip(&mut keys) {
            if let Some(number) =
                excluded.find(&folded(name)).or_else(|| excluded.find(key).filter(|_| design.merge_layers))
            {
                is_found[number] = true;
                left_out.push(name.as_str());
                key.clear();
            }
        }
        if !left_out.is_empty() {
            warnings.push(format!("Not counted as species, as you asked: {}.", notes::names(&left_out)));
        }
        let absent: Vec<&str> =
            excluded.names.iter().zip(is_found).filter(|(_, is_found)| !is_found).map(|(name, _)| *name).collect();
        if !absent.is_empty() {
            warnings.push(format!("No species is named {}, so that leaves out nothing.", notes::names(&absent)));
        }
        let numbers = Numbered::of_owned(&keys).numbers;
        let mut species: Vec<String> = Vec::new();
        for ((name, key), &number) in written.iter().zip(&keys).zip(&numbers) {
            if number == species.len() as f64 {
                species.push(name.clone());
            } else if design.merge_layers && !number.is_nan() {
                species[number as usize].clone_from(key);
            }
        }
        Self { species, places: numbers.iter().map(|&number| (!number.is_nan()).then_some(number as u32)).collect() }
    }
}

/// What is doubtful among the species that were counted. `measured` are those whose columns look like measurements.
pub(super) fn queries(
    counted: &[String],
    measured: &[&str],
    design: &Design,
    warnings: &mut Vec<String>,
) -> Vec<Query> {
    let is_confirmed = |name: &str| design.keep.iter().any(|own| folded(own) == folded(name));
    let doubtful: Vec<&str> = counted
        .iter()
        .map(String::as_str)
        .filter(|name| (is_no_species(name) || measured.contains(name)) && !is_confirmed(name))
        .collect();
    let mut queries = Vec::new();
    if !doubtful.is_empty() {
        warnings.push(format!(
            "Counted as species, though they may be none: {}. Leave out any that are not (--exclude).",
            notes::names(&doubtful)
        ));
        queries.push(Query { kind: QueryKind::NotSpecies, about: doubtful.into_iter().map(String::from).collect() });
    }
    let stems = stems(counted);
    let stems = Numbered::of_owned(&stems);
    let mut sizes = vec![0; stems.names.len()];
    stems.numbers.iter().filter(|stem| !stem.is_nan()).for_each(|&stem| sizes[stem as usize] += 1);
    let is_repeated =
        |(name, stem): &(&String, &f64)| !stem.is_nan() && sizes[**stem as usize] > 1 && !is_confirmed(name);
    let repeated: Vec<String> =
        counted.iter().zip(&stems.numbers).filter(is_repeated).map(|(name, _)| name.clone()).collect();
    if !repeated.is_empty() {
        warnings.push(format!(
            "Counted apart, though they may be the same species in several layers: {}. Each species can count once (--merge-layers).",
            notes::some(&repeated, &|name| quoted(name))
        ));
        queries.push(Query { kind: QueryKind::Layers, about: repeated });
    }
    queries
}
