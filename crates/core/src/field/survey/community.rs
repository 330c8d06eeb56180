//! Diversity from the abundances of species, in a column for each or a row for each.

use super::Design;
use super::species::{self, Names, folded};
use super::values::{Source, codes_among};
use crate::base::words::{exact, quoted};
use crate::base::{Error, Result};
use crate::field::labels::{Combined, Numbered};
use crate::field::notes::{self, is_among, mentions};
use crate::field::table::{Column, Table, is_missing, is_none};
use crate::numerics::order;
use crate::statistics::result::{Query, QueryKind};

/// Marks of presence, and the classes of cover that are not numbers.
const PRESENT: &str = "+ r x p t tr y yes true present <1 <1% 2m 2a 2b";
const ABSENT: &str = "n no false absent - – .";
/// What stands in place of a species in a plot that had none.
const NO_SPECIES: &str = "none nil empty nothing";
const NOT_SPECIES: &str = "total totals sum richness shannon simpson diversity";

#[derive(Clone, Copy, PartialEq)]
pub(in crate::field) enum Index {
    Richness,
    Shannon,
    Simpson,
}

impl Index {
    pub fn named(name: &str) -> Option<Self> {
        [Self::Richness, Self::Shannon, Self::Simpson]
            .into_iter()
            .find(|index| index.name().eq_ignore_ascii_case(name.trim()))
    }

    pub fn name(self) -> &'static str {
        ["richness", "Shannon", "Simpson"][self as usize]
    }

    /// What a species with this share of a plot adds to it.
    fn term(self, share: f64) -> f64 {
        match self {
            Self::Richness => 1.0,
            Self::Shannon => -share * libm::log(share),
            Self::Simpson => share * (1.0 - share),
        }
    }
}

/// One species in one plot. NaN is an abundance that is not known.
pub(in crate::field) struct Record {
    pub plot: u32,
    pub species: u32,
    pub abundance: f64,
}

/// The species that were found.
pub(in crate::field) struct Community {
    pub index: Index,
    pub species: Vec<String>,
    pub records: Vec<Record>,
    pub(super) queries: Vec<Query>,
    /// The species whose columns look like measurements.
    measured: Vec<String>,
}

/// Whether a cell could tell how much of a species there is.
pub(super) fn is_like_abundance(table: &Table, row: usize, column: &Column) -> bool {
    let cell = table.cell(row, column);
    table.number(row, column).is_some()
        || is_missing(cell)
        || is_none(cell)
        || is_among(cell, PRESENT)
        || is_among(cell, ABSENT)
}

/// Whether a column holds names, and not abundances.
pub(super) fn holds_names(table: &Table, column: &Column) -> bool {
    const SAMPLE: usize = 1000;
    let filled =
        table.kept.iter().map(|&row| row as usize).filter(|&row| !is_missing(table.cell(row, column))).take(SAMPLE);
    filled.map(|row| if is_like_abundance(table, row, column) { -1 } else { 1 }).sum::<i32>() > 0
}

/// Each row's name, from one column or from a genus and a species: the different names, and each row's number or NaN.
fn written_names(columns: &[Source], design: &Design) -> (Vec<String>, Vec<f64>) {
    let label = |source: &Source, n: usize| {
        let cell = source.cell(n);
        let is_nameless = is_missing(cell) || is_among(cell, NO_SPECIES) || cell.eq_ignore_ascii_case("no species");
        !source.is_declared_missing(n) && (!is_nameless || design.keep.iter().any(|own| own == cell))
    };
    let labels: Vec<Vec<&str>> = columns
        .iter()
        .map(|source| (0..source.table.rows).map(|n| if label(source, n) { source.cell(n) } else { "" }).collect())
        .collect();
    let Combined { numbers, first_rows } = Combined::of(&labels, |parts| parts.iter().all(|part| part.is_empty()));
    let name =
        |&n: &usize| labels.iter().map(|own| own[n]).filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" ");
    (first_rows.iter().map(name).collect(), numbers)
}

impl Community {
    fn new(index: Index, species: Vec<String>) -> Self {
        Self { index, species, records: Vec::new(), queries: Vec::new(), measured: Vec::new() }
    }

    fn add(&mut self, plot: usize, species: u32, abundance: f64) {
        self.records.extend((abundance != 0.0).then_some(Record { plot: plot as u32, species, abundance }));
    }

    /// The species of the plots that are analysed. The doubtful ones among them are queried.
    pub(super) fn counted(&mut self, is_complete: &[bool], design: &Design, warnings: &mut Vec<String>) -> Vec<String> {
        let mut is_found = vec![false; self.species.len()];
        self.records
            .iter()
            .filter(|record| is_complete[record.plot as usize])
            .for_each(|record| is_found[record.species as usize] = true);
        let counted: Vec<String> =
            self.species.iter().zip(is_found).filter(|(_, is_found)| *is_found).map(|(name, _)| name.clone()).collect();
        let measured: Vec<&str> = self.measured.iter().map(String::as_str).collect();
        self.queries.extend(species::queries(&counted, &measured, design, warnings));
        counted
    }

    /// NaN where a cell has no value.
    fn abundance(&self, source: &Source, n: usize) -> Result<f64> {
        let cell = source.cell(n);
        let fault = |what: &str| {
            Err(Error::new(format!("On line {}, {} has {}, {what}", source.line(n), source.name(), quoted(cell))))
        };
        match source.number(n) {
            Some(value) if value < 0.0 && codes_among(&mut [0.0, value].into_iter()).is_empty() => {
                fault("but an abundance cannot be below 0. If it means no value, say so (--missing).")
            }
            Some(value) => Ok(value),
            None if source.is_declared_missing(n) => Ok(f64::NAN),
            None if is_none(cell) || is_among(cell, ABSENT) => Ok(0.0),
            None if is_missing(cell) => Ok(f64::NAN),
            None if is_among(cell, PRESENT) && self.index == Index::Richness => Ok(1.0),
            None if is_among(cell, PRESENT) => {
                fault("which shows presence but is no amount. Only richness can be computed from it.")
            }
            None => fault("which is not an abundance. Is that column a species? If not, leave it out (--exclude)."),
        }
    }

    /// The codes among some abundances that stand for a missing value.
    fn codes(values: &mut dyn Iterator<Item = f64>, warnings: &mut Vec<String>) -> Vec<f64> {
        let codes = codes_among(&mut values.chain([0.0]));
        let warning =
            |&code: &f64| format!("Among the abundances, {} is taken as a code for a missing value.", exact(code));
        warnings.extend(codes.iter().map(warning));
        codes
    }

    /// From a row for each plot and a column for each species.
    pub(super) fn wide(index: Index, columns: &[Source], design: &Design, warnings: &mut Vec<String>) -> Result<Self> {
        let written: Vec<String> = columns.iter().map(|source| source.column.name.clone()).collect();
        let Names { species, places } =
            Names::of(&written, (0..columns.len()).map(|k| k.to_string()).collect(), design, warnings);
        let mut used: Vec<(u32, &Source)> =
            places.iter().zip(columns).filter_map(|(place, source)| Some(((*place)?, source))).collect();
        order::sort(&mut used, |(place, _)| f64::from(*place));
        let mut community = Self::new(index, species);
        let measured = written.into_iter().zip(species::measurements(columns)).filter(|(_, is_measured)| *is_measured);
        community.measured = measured.map(|(name, _)| name).collect();
        let (mut has_zeros, mut has_blanks) = (false, false);
        used.iter().try_for_each(|(_, source)| source.check_marks())?;
        for n in 0..columns[0].table.rows {
            for &(species, source) in &used {
                let is_blank = source.cell(n).is_empty();
                let abundance = if is_blank { 0.0 } else { community.abundance(source, n)? };
                has_blanks |= is_blank;
                has_zeros |= abundance == 0.0;
                community.add(n, species, abundance);
            }
        }
        warnings.extend(has_blanks.then(|| "An empty cell among the species is read as absent.".into()));
        if !has_zeros && design.missing.is_empty() && community.records.iter().any(|record| record.abundance.is_nan()) {
            warnings.push("No species has a 0, so a missing value among them is read as absent.".into());
            community.records.retain(|record| !record.abundance.is_nan());
        }
        let codes = Self::codes(&mut community.records.iter().map(|record| record.abundance), warnings);
        community
            .records
            .iter_mut()
            .filter(|record| codes.contains(&record.abundance))
            .for_each(|record| record.abundance = f64::NAN);
        community.records.dedup_by(|layer, first| {
            let is_same = (layer.plot, layer.species) == (first.plot, first.species);
            first.abundance += if is_same { layer.abundance } else { 0.0 };
            is_same
        });
        Ok(community)
    }

    /// Queries a word such as NA that was taken for no species, though it could be a code like the others.
    fn query_codes(&mut self, column: &Source, warnings: &mut Vec<String>, is_nameless: &dyn Fn(usize) -> bool) {
        let could_be_code =
            |cell: &str| !cell.is_empty() && cell.bytes().all(|byte| byte.is_ascii_uppercase()) && is_missing(cell);
        let word = (0..column.table.rows)
            .find(|&n| is_nameless(n) && could_be_code(column.cell(n)) && !column.is_declared_missing(n));
        let is_like_others =
            |word: &&str| self.species.iter().any(|name| name.len() <= word.len() + 2 && *name == name.to_uppercase());
        if let Some(word) = word.map(|n| column.cell(n)).filter(is_like_others) {
            warnings.push(format!(
                "{} is taken to mean no species. If it is a species' code, say so (--keep {word}).",
                quoted(word)
            ));
            self.queries.push(Query { kind: QueryKind::SpeciesCode, about: vec![word.into()] });
        }
    }

    /// From a row for each species in each plot, with its name in some `columns`. `plot_of` is NaN for a row with no plot.
    pub(super) fn long(
        index: Index,
        columns: &[Source],
        abundance: Option<Source>,
        plot_of: &[f64],
        design: &Design,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let (species, (written, numbers)) = (columns[0], written_names(columns, design));
        let keys: Vec<String> = written.iter().map(|name| folded(name)).collect();
        if Numbered::of_owned(&keys).names.len() < written.len() {
            warnings.push(format!(
                "In {}, names that differ only in case or spacing are taken as one species.",
                species.name()
            ));
        }
        let names = Names::of(&written, keys, design, warnings);
        let mut community = Self::new(index, names.species);
        community.query_codes(&species, warnings, &|n| numbers[n].is_nan());
        let mut amounts = vec![1.0; plot_of.len()];
        if let Some(source) = abundance {
            source.check_marks()?;
            amounts = (0..plot_of.len()).map(|n| community.abundance(&source, n)).collect::<Result<_>>()?;
            let codes = Self::codes(&mut amounts.iter().copied(), warnings);
            amounts.iter_mut().filter(|amount| codes.contains(amount)).for_each(|amount| *amount = f64::NAN);
        } else {
            warnings
                .push("No column of abundance was chosen (--abundance), so each row counts as one individual.".into());
        }
        let (mut records, mut nameless, mut unmeasured) = (Vec::new(), Vec::new(), Vec::new());
        for n in (0..plot_of.len()).filter(|&n| !plot_of[n].is_nan()) {
            if numbers[n].is_nan() {
                nameless.push(species.line(n));
                continue;
            }
            let Some(kind) = names.places[numbers[n] as usize] else { continue };
            if amounts[n].is_nan() && index == Index::Richness {
                unmeasured.push(species.line(n));
                amounts[n] = 1.0;
            }
            records.push([plot_of[n] as u32, kind, n as u32]);
        }
        order::sort(&mut records, |&[plot, kind, _]| f64::from(plot) * written.len() as f64 + f64::from(kind));
        let mut repeats = Vec::new();
        for rows in records.chunk_by(|a, b| a[..2] == b[..2]) {
            repeats.extend(rows[1..].iter().map(|row| species.line(row[2] as usize)));
            community.add(rows[0][0] as usize, rows[0][1], rows.iter().map(|row| amounts[row[2] as usize]).sum());
        }
        order::sort(&mut repeats, |&line| line as f64);
        let mut warn = |lines: &[usize], what: &str| {
            warnings.extend((!lines.is_empty()).then(|| format!("{what}: {}.", notes::lines(lines))))
        };
        warn(&nameless, "A row that names no species adds none to its plot");
        warn(&unmeasured, "A species that is listed with no abundance counts as present");
        if abundance.is_some() {
            warn(&repeats, "A species that is listed again for the same plot has its abundances added up");
        }
        Ok(community)
    }

    /// The index for each of `count` plots: 0 for an empty one, and NaN if an abundance is not known.
    pub(super) fn diversity(&self, count: usize) -> Vec<f64> {
        let records = || self.records.iter().map(|record| (record.plot as usize, record.abundance));
        let (mut totals, mut values) = (vec![0.0; count], vec![0.0; count]);
        records().for_each(|(plot, abundance)| totals[plot] += abundance);
        for (plot, abundance) in records() {
            values[plot] += if totals[plot].is_nan() { f64::NAN } else { self.index.term(abundance / totals[plot]) };
        }
        values
    }
}

/// The columns that some names and ranges pick out. A range is `first:last`, or `first:` to the end.
pub(super) fn columns<'a>(table: &'a Table, names: &[String]) -> Result<Vec<&'a Column>> {
    let mut is_picked = vec![false; 1 + table.columns.iter().map(|column| column.cell).max().unwrap_or(0)];
    for name in names {
        let ends = |(colon, _): (usize, &str)| {
            let (first, last) = (&name[..colon], &name[colon + 1..]);
            let last = if last.is_empty() { is_picked.len() - 1 } else { table.find(last).ok()?.cell };
            Some((table.find(first).ok()?.cell, last))
        };
        let (first, last) = match (table.column(name)?, name.match_indices(':').find_map(ends)) {
            (Some(column), _) => (column.cell, column.cell),
            (None, Some(ends)) => ends,
            (None, None) => {
                name.split(':').try_for_each(|end| table.find(end).map(drop))?;
                return Err(Error::new(format!("{} is not a range of columns. Write it as first:last.", quoted(name))));
            }
        };
        is_picked[first.min(last)..=first.max(last)].fill(true);
    }
    Ok(table.columns.iter().filter(|column| is_picked[column.cell]).collect())
}

/// Whether a column among the species sums them up, by its name or by its values.
pub(super) fn is_summary(candidate: &Source, all: &[Source]) -> bool {
    if mentions(&candidate.column.name, NOT_SPECIES) {
        return true;
    }
    let is_at_end = candidate.is(&all[0]) || candidate.is(&all[all.len() - 1]);
    let others =
        |n: usize| all.iter().filter(|source| !source.is(candidate)).filter_map(move |source| source.number(n));
    let holds = |expected: &dyn Fn(usize) -> f64| {
        (0..candidate.table.rows)
            .all(|n| candidate.number(n).is_some_and(|own| (own - expected(n)).abs() <= 1e-6 * own))
    };
    is_at_end
        && all.len() > 3
        && (holds(&|n| others(n).sum()) || holds(&|n| others(n).filter(|&value| value > 0.0).count() as f64))
}
