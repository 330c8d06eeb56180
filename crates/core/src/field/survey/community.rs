//! Diversity from the abundances of species, in a column for each or a row for each.

use super::values::{Source, codes_among};
use crate::base::words::{exact, quoted};
use crate::base::{Error, Result};
use crate::field::labels::Numbered;
use crate::field::notes::{self, is_among, mentions};
use crate::field::table::{Column, Table, is_missing, is_none};
use crate::numerics::order;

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

/// The species that were found: a plot and an abundance for each. NaN is an abundance that is not known.
pub(in crate::field) struct Community {
    pub index: Index,
    pub plots: Vec<u32>,
    pub abundances: Vec<f64>,
}

impl Community {
    fn new(index: Index) -> Self {
        Self { index, plots: Vec::new(), abundances: Vec::new() }
    }

    fn add(&mut self, plot: usize, abundance: f64) {
        if abundance != 0.0 {
            self.plots.push(plot as u32);
            self.abundances.push(abundance);
        }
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
            None => fault("which is not an abundance. Is that column a species?"),
        }
    }

    fn blank_codes(values: &mut [f64], warnings: &mut Vec<String>) {
        for code in codes_among(&mut values.iter().copied().chain([0.0])) {
            warnings.push(format!("Among the abundances, {} is taken as a code for a missing value.", exact(code)));
            values.iter_mut().filter(|value| **value == code).for_each(|value| *value = f64::NAN);
        }
    }

    /// From a row for each plot and a column for each species.
    pub(super) fn wide(index: Index, species: &[Source], warnings: &mut Vec<String>) -> Result<Self> {
        let mut community = Self::new(index);
        let (mut has_zeros, mut has_blanks) = (false, false);
        species.iter().try_for_each(Source::check_marks)?;
        for n in 0..species[0].table.rows {
            for source in species {
                let is_blank = source.cell(n).is_empty();
                let abundance = if is_blank { 0.0 } else { community.abundance(source, n)? };
                has_blanks |= is_blank;
                has_zeros |= abundance == 0.0;
                community.add(n, abundance);
            }
        }
        warnings.extend(has_blanks.then(|| "An empty cell among the species is read as absent.".into()));
        if !has_zeros && species[0].missing.is_empty() && community.abundances.iter().any(|value| value.is_nan()) {
            warnings.push("No species has a 0, so a missing value among them is read as absent.".into());
            let Self { plots, abundances, .. } = std::mem::replace(&mut community, Self::new(index));
            let known = plots.into_iter().zip(abundances).filter(|(_, abundance)| !abundance.is_nan());
            known.for_each(|(plot, abundance)| community.add(plot as usize, abundance));
        }
        Self::blank_codes(&mut community.abundances, warnings);
        Ok(community)
    }

    /// From a row for each species in each plot. `plot_of` is NaN for a row with no plot.
    pub(super) fn long(
        index: Index,
        species: Source,
        abundance: Option<Source>,
        plot_of: &[f64],
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let mut community = Self::new(index);
        let mut amounts = vec![1.0; plot_of.len()];
        if let Some(source) = abundance {
            source.check_marks()?;
            amounts = (0..plot_of.len()).map(|n| community.abundance(&source, n)).collect::<Result<_>>()?;
            Self::blank_codes(&mut amounts, warnings);
        } else {
            warnings
                .push("No column of abundance was chosen (--abundance), so each row counts as one individual.".into());
        }
        let names_species = |n: usize| {
            let cell = species.cell(n);
            !is_missing(cell)
                && !is_among(cell, NO_SPECIES)
                && !cell.eq_ignore_ascii_case("no species")
                && !species.is_declared_missing(n)
        };
        let written = Numbered::of(
            &(0..plot_of.len()).map(|n| if names_species(n) { species.cell(n) } else { "" }).collect::<Vec<_>>(),
        );
        let folded: Vec<String> = written
            .names
            .iter()
            .map(|name| {
                name.split([' ', '_']).filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ").to_lowercase()
            })
            .collect();
        let kinds = Numbered::of_owned(&folded);
        if kinds.names.len() < written.names.len() {
            warnings.push(format!(
                "In {}, names that differ only in case or spacing are taken as one species.",
                species.name()
            ));
        }
        let (mut records, mut nameless, mut unmeasured) = (Vec::new(), Vec::new(), Vec::new());
        for n in (0..plot_of.len()).filter(|&n| !plot_of[n].is_nan()) {
            if written.numbers[n].is_nan() {
                nameless.push(species.line(n));
                continue;
            }
            if amounts[n].is_nan() && index == Index::Richness {
                unmeasured.push(species.line(n));
                amounts[n] = 1.0;
            }
            records.push([plot_of[n] as u32, kinds.numbers[written.numbers[n] as usize] as u32, n as u32]);
        }
        order::sort(&mut records, |&[plot, kind, _]| f64::from(plot) * kinds.names.len() as f64 + f64::from(kind));
        let mut repeats = Vec::new();
        for rows in records.chunk_by(|a, b| a[..2] == b[..2]) {
            repeats.extend(rows[1..].iter().map(|row| species.line(row[2] as usize)));
            community.add(rows[0][0] as usize, rows.iter().map(|row| amounts[row[2] as usize]).sum());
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
        let records = || self.plots.iter().map(|&plot| plot as usize).zip(&self.abundances);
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
