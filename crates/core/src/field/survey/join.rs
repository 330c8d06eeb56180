//! Which rows belong to each plot, in the main table and in a table of plots.

use super::values::Source;
use crate::base::{Error, Result};
use crate::field::labels::Numbered;
use crate::field::notes;
use crate::field::table::Table;

/// Stands between the parts of a plot's name, such as its site and its number.
const BETWEEN: &str = " / ";

/// The name of each row's plot, or "".
fn keys(sources: &[Source], warnings: &mut Vec<String>) -> Vec<String> {
    let parts: Vec<Vec<&str>> = sources.iter().map(|source| source.labels(warnings)).collect();
    let key = |n: usize| {
        let own: Vec<&str> = parts.iter().map(|labels| labels[n]).collect();
        if own.contains(&"") { String::new() } else { own.join(BETWEEN) }
    };
    (0..sources[0].table.rows).map(key).collect()
}

pub(super) struct Join<'a> {
    pub table: &'a Table,
    pub count: usize,
    /// Each row's plot, or NaN, if plots have several rows. Otherwise the rows are the plots.
    pub plot_of: Option<Vec<f64>>,
    /// Each plot's first row, if plots have several.
    first_rows: Vec<usize>,
    /// Each plot's row in the table of plots.
    partners: Vec<Option<usize>>,
    /// Pairs of rows in the table of plots that name the same plot, and so must agree.
    repeats: Vec<[usize; 2]>,
}

impl<'a> Join<'a> {
    pub fn of_rows(table: &'a Table) -> Self {
        Self {
            table,
            count: table.rows,
            plot_of: None,
            first_rows: Vec::new(),
            partners: Vec::new(),
            repeats: Vec::new(),
        }
    }

    /// Rows that agree in all the `key` columns are one plot.
    pub fn by_key(key: &[Source<'a>], warnings: &mut Vec<String>) -> Self {
        let plot_of = match key {
            [only] => Numbered::of(&only.labels(warnings)).numbers,
            _ => Numbered::of_owned(&keys(key, warnings)).numbers,
        };
        let (mut first_rows, mut nameless) = (Vec::new(), Vec::new());
        for (n, &plot) in plot_of.iter().enumerate() {
            nameless.extend(plot.is_nan().then(|| key[0].line(n)));
            first_rows.extend((plot == first_rows.len() as f64).then_some(n));
        }
        warnings.extend(
            (!nameless.is_empty()).then(|| format!("Left out, with no plot named: {}.", notes::lines(&nameless))),
        );
        Self {
            table: key[0].table,
            count: first_rows.len(),
            plot_of: Some(plot_of),
            first_rows,
            partners: Vec::new(),
            repeats: Vec::new(),
        }
    }

    pub fn first_row(&self, plot: usize) -> usize {
        self.first_rows.get(plot).copied().unwrap_or(plot)
    }

    /// The columns of `key` that `plots` has too. If it has none, its column that holds the most of the plots' names.
    fn shared_key(key: &[Source<'a>], plots: &'a Table, warnings: &mut Vec<String>) -> Result<[Vec<Source<'a>>; 2]> {
        let (mut own, mut theirs) = (Vec::new(), Vec::new());
        for source in key {
            if let Some(column) = plots.column(&source.column.name)? {
                own.push(*source);
                theirs.push(Source { table: plots, column, ..*source });
            }
        }
        if let ([only], true) = (key, own.is_empty()) {
            let names = Numbered::of(&only.labels(&mut Vec::new()));
            let matches = |source: &Source| {
                let labels = Numbered::of(&source.labels(&mut Vec::new()));
                labels.names.iter().filter(|name| names.find(name).is_some()).count()
            };
            let candidates = plots.columns.iter().map(|column| Source { table: plots, column, ..*only });
            let found: Vec<Source> = candidates.filter(|source| 2 * matches(source) > names.names.len()).collect();
            if let [source] = found[..] {
                warnings.push(format!(
                    "The tables are joined by {} and {}, which hold the same names.",
                    only.name(),
                    source.name()
                ));
                return Ok([vec![*only], vec![source]]);
            }
        }
        if own.is_empty() {
            return Err(Error::new(format!(
                "The table of plots has no column {} to join by. Give it that name in both tables.",
                key[0].name()
            )));
        }
        Ok([own, theirs])
    }

    /// Finds each plot's row in a table of plots.
    pub fn attach(&mut self, key: &[Source<'a>], plots: &'a Table, warnings: &mut Vec<String>) -> Result<()> {
        let [own, theirs] = Self::shared_key(key, plots, warnings)?;
        let (own_keys, their_keys) = (keys(&own, &mut Vec::new()), keys(&theirs, warnings));
        let listed = Numbered::of_owned(&their_keys);
        let (mut rows, mut repeats): (Vec<usize>, Vec<(usize, usize)>) = Default::default();
        for (n, &number) in listed.numbers.iter().enumerate().filter(|(_, number)| !number.is_nan()) {
            if (number as usize) < rows.len() { repeats.push((number as usize, n)) } else { rows.push(n) }
        }
        let (mut is_used, mut unmatched) = (vec![false; rows.len()], Vec::new());
        for plot in 0..self.count {
            let name = own_keys[self.first_row(plot)].as_str();
            let found = listed.find(name);
            found.into_iter().for_each(|number| is_used[number] = true);
            unmatched.extend(found.is_none().then_some(name));
            self.partners.push(found.map(|number| rows[number]));
        }
        repeats.retain(|&(number, _)| is_used[number]);
        if !repeats.is_empty() {
            let names: Vec<&str> = repeats.iter().map(|&(number, _)| listed.names[number]).collect();
            warnings.push(format!("The table of plots repeats {}. Each counts once.", notes::names(&names)));
        }
        self.repeats = repeats.into_iter().map(|(number, n)| [rows[number], n]).collect();
        let unused: Vec<&str> =
            listed.names.iter().zip(is_used).filter(|(_, used)| !used).map(|(name, _)| *name).collect();
        if unmatched.len() == self.count {
            let (one, other) = (notes::names(&unmatched), notes::names(&unused));
            return Err(Error::new(format!("No plot is in both tables. One has {one}, and the other {other}.")));
        }
        if !unmatched.is_empty() {
            let chosen = if plots.all_rows().len() > plots.rows { "chosen " } else { "" };
            warnings
                .push(format!("Left out, with no {chosen}row in the table of plots: {}.", notes::names(&unmatched)));
        }
        if !unused.is_empty() {
            warnings.push(format!(
                "Left out, since only the table of plots has them: {}. To count a plot with no species, give it a row with an abundance of 0.",
                notes::names(&unused)
            ));
        }
        Ok(())
    }

    /// Pairs the rows of the main table with those of a table of plots, as they come.
    pub fn attach_by_order(&mut self, plots: &Table, warnings: &mut Vec<String>) -> Result<()> {
        let (own, theirs) = (self.table.all_rows(), plots.all_rows());
        if own.len() != theirs.len() {
            let (own, theirs) = (own.len(), theirs.len());
            return Err(Error::new(format!(
                "The tables have {own} and {theirs} rows of data, so they cannot be joined by their order."
            )));
        }
        warnings.push(
            "The tables are joined by the order of their rows. Nothing shows whether that is the same in both.".into(),
        );
        let partner = |row: &u32| plots.kept.binary_search(&theirs[own.binary_search(row).ok()?]).ok();
        self.partners = self.table.kept.iter().map(partner).collect();
        Ok(())
    }

    /// The row of a source's table that speaks for a plot.
    pub fn row_in(&self, source: &Source, plot: usize) -> Option<usize> {
        if std::ptr::eq(source.table, self.table) { Some(self.first_row(plot)) } else { self.partners[plot] }
    }

    /// A value for each plot, from one for each row of a source's table.
    pub fn per_plot(&self, source: &Source, values: Vec<f64>) -> Result<Vec<f64>> {
        if !std::ptr::eq(source.table, self.table) {
            let differ = |&&[first, second]: &&[usize; 2]| values[first].to_bits() != values[second].to_bits();
            if let Some([first, second]) = self.repeats.iter().find(differ).map(|rows| rows.map(|n| source.line(n))) {
                return Err(Error::new(format!(
                    "The table of plots has one plot on both line {first} and line {second}, and they differ in {}. If it takes several columns to name a plot, choose them all (--plot site,plot).",
                    source.name()
                )));
            }
            return Ok(self.partners.iter().map(|row| row.map_or(f64::NAN, |n| values[n])).collect());
        }
        let Some(plot_of) = &self.plot_of else { return Ok(values) };
        let mut rows: Vec<Option<usize>> = vec![None; self.count];
        for n in (0..values.len()).filter(|&n| !values[n].is_nan() && !plot_of[n].is_nan()) {
            let first = *rows[plot_of[n] as usize].get_or_insert(n);
            if values[first] != values[n] {
                return Err(Error::new(format!(
                    "Lines {} and {} are of one plot, but differ in {}. If it takes several columns to name a plot, choose them all (--plot site,plot).",
                    source.line(first),
                    source.line(n),
                    source.name()
                )));
            }
        }
        Ok(rows.into_iter().map(|row| row.map_or(f64::NAN, |n| values[n])).collect())
    }

    /// The lines of the main table that play no part if only these plots do.
    pub fn lines_without(&self, is_complete: &[bool]) -> Vec<usize> {
        let is_used = |n: usize| match &self.plot_of {
            Some(plot_of) => !plot_of[n].is_nan() && is_complete[plot_of[n] as usize],
            None => is_complete[n],
        };
        self.table.lines_except(&is_used)
    }
}
