//! Brings the tables into the form that a survey reads: only the chosen rows, and no plots in columns.

use super::community::{self, holds_names};
use super::values::Source;
use super::{Design, Question};
use crate::base::words::{grouped, quoted};
use crate::base::{Error, Result};
use crate::field::labels::{Combined, Numbered};
use crate::field::notes;
use crate::field::table::{Column, Table, no_column};
use std::borrow::Cow;

/// What stands for a line of a table whose plots were in columns.
pub(super) const LINES_ARE_COLUMNS: &str = "Since the plots are in columns, a plot's line is the number of its column.";

pub(super) struct Arranged<'a> {
    pub table: Cow<'a, Table>,
    pub plots: Option<Cow<'a, Table>>,
    /// The main table's columns that name species, or that hold their abundances, by their places among its columns.
    pub species: Vec<usize>,
    /// Whether they name species.
    pub is_long: bool,
    /// The columns that name a plot.
    pub key: Vec<String>,
    pub is_transposed: bool,
    pub warnings: Vec<String>,
}

/// The rows in which a column has one of some values, or none of them.
struct Condition<'a> {
    column: &'a str,
    is_negated: bool,
    values: Vec<&'a str>,
}

fn conditions(design: &Design) -> Result<Vec<Condition<'_>>> {
    let mut all: Vec<Condition> = Vec::new();
    for text in &design.conditions {
        let unreadable =
            || Error::new(format!("{} chooses no rows. Write COLUMN=VALUE, or COLUMN!=VALUE.", quoted(text)));
        let (left, value) = text.split_once('=').ok_or_else(unreadable)?;
        let (column, is_negated, value) =
            (left.trim_end_matches('!').trim(), left.ends_with('!'), value.trim_start_matches('=').trim());
        match all.iter_mut().find(|own| (own.column, own.is_negated) == (column, is_negated)) {
            Some(own) => own.values.push(value),
            None => all.push(Condition { column, is_negated, values: vec![value] }),
        }
    }
    Ok(all)
}

impl Condition<'_> {
    /// For each row of data, whether it is chosen. `None` if the table has no such column.
    fn test(&self, table: &Table) -> Result<Option<Vec<bool>>> {
        let Some(column) = table.column(self.column)? else { return Ok(None) };
        let source = Source { table, column, missing: &[] };
        let labels = source.labels(&mut Vec::new());
        let label = |n: usize| if labels[n].is_empty() { source.cell(n) } else { labels[n] };
        let mut is_matched = vec![false; table.rows];
        let mut mark = |value: &str| {
            let number = value.parse::<f64>().ok();
            let rows = (0..table.rows)
                .filter(|&n| label(n).eq_ignore_ascii_case(value) || (number.is_some() && source.number(n) == number));
            rows.map(|n| is_matched[n] = true).count() > 0
        };
        for value in &self.values {
            // A value that no cell has whole may be a list.
            if !mark(value) && !value.split(',').all(|part| mark(part.trim())) {
                let (name, held) = (source.name(), notes::names(&Numbered::of(&labels).names));
                return Err(Error::new(format!("No row has {} in {name}. It holds {held}.", quoted(value))));
            }
        }
        Ok(Some(is_matched.into_iter().map(|is_matched| is_matched != self.is_negated).collect()))
    }
}

/// Keeps the rows that meet every condition on this table's columns, and marks those conditions as `met`.
fn choose(
    table: &mut Cow<Table>,
    conditions: &[Condition],
    met: &mut [bool],
    name: &str,
    warnings: &mut Vec<String>,
) -> Result<()> {
    let (mut is_chosen, mut used) = (vec![true; table.rows], Vec::new());
    for (condition, is_met) in conditions.iter().zip(met) {
        let Some(passes) = condition.test(table)? else { continue };
        is_chosen.iter_mut().zip(passes).for_each(|(is_chosen, passes)| *is_chosen &= passes);
        let verb = if condition.is_negated { "is not" } else { "is" };
        let values: Vec<String> = condition.values.iter().map(|value| quoted(value)).collect();
        used.push(format!("{} {verb} {}", quoted(condition.column), values.join(" or ")));
        *is_met = true;
    }
    if used.is_empty() {
        return Ok(());
    }
    let (all, used) = (grouped(table.rows as f64), used.join(", and "));
    table.to_mut().choose(&is_chosen);
    if table.rows == 0 {
        return Err(Error::new(format!("There is no row where {used}.")));
    }
    warnings.push(format!("Of the {all} {name}, only the {} are used where {used}.", grouped(table.rows as f64)));
    Ok(())
}

/// A warning of the plots of a list that lose all their rows, where others lose only some.
fn emptied_plots(whole: &Table, chosen: &Table, key: &[String]) -> Option<String> {
    let labels = |name: &String| {
        Some(Source { table: whole, column: whole.column(name).ok()??, missing: &[] }.labels(&mut Vec::new()))
    };
    let labels: Vec<Vec<&str>> =
        key.iter().map(labels).collect::<Option<_>>().filter(|_| !key.is_empty() && chosen.rows < whole.rows)?;
    let plots = Combined::of(&labels, |parts| parts.contains(&""));
    // For each plot, whether it loses a row, and whether it keeps one.
    let mut fates = vec![[false; 2]; plots.first_rows.len()];
    for (row, plot) in whole.kept.iter().zip(&plots.numbers).filter(|(_, plot)| !plot.is_nan()) {
        fates[*plot as usize][usize::from(chosen.kept.binary_search(row).is_ok())] = true;
    }
    let emptied: Vec<&str> = plots
        .first_rows
        .iter()
        .zip(&fates)
        .filter(|(_, fate)| !fate[1])
        .map(|(&n, _)| labels[labels.len() - 1][n])
        .collect();
    (!emptied.is_empty() && fates.contains(&[true; 2])).then(|| {
        format!("Left out, with no chosen row, and not counted as plots with no species: {}.", notes::names(&emptied))
    })
}

/// Whether the species are in rows and the plots in columns, though the design does not say so.
fn has_plots_across(
    table: &Table,
    names: &Column,
    plots: Option<&Table>,
    question: &Question,
    design: &Design,
) -> Result<bool> {
    if design.abundance.is_some()
        || design.plot.iter().any(|name| table.column(name).is_ok_and(|found| found.is_some()))
    {
        return Ok(false);
    }
    let has = |table: &Table, column: &Column, rows: &[usize], name: &str| {
        rows.iter().any(|&row| table.cell(row, column) == name)
    };
    let Some(plots) = plots else {
        return Ok(table.column(&question.x)?.is_none() && has(table, names, &table.labelled_rows().0, &question.x));
    };
    let listed = |column: &Column| {
        let labels = Numbered::of(&Source { table: plots, column, missing: &[] }.labels(&mut Vec::new()));
        table.columns.iter().filter(|own| labels.find(&own.name).is_some()).count()
    };
    Ok(plots.columns.iter().any(|column| listed(column) > 1))
}

impl<'a> Arranged<'a> {
    pub fn new(table: &'a Table, plots: Option<&'a Table>, question: &Question, design: &Design) -> Result<Self> {
        let columns = community::columns(table, &design.species)?;
        let is_long = columns.len() == 1
            || (columns.len() <= 3 && !columns.is_empty() && columns.iter().all(|column| holds_names(table, column)));
        if design.plots_across && !is_long {
            return Err(Error::new(
                "With a plot in each column, choose the column that names the species (--species).",
            ));
        }
        let is_across =
            design.plots_across || (is_long && has_plots_across(table, columns[0], plots, question, design)?);
        let place = |column: &&Column| table.columns.iter().position(|own| std::ptr::eq(own, *column));
        let mut all = Self {
            table: Cow::Borrowed(table),
            plots: plots.map(Cow::Borrowed),
            species: columns.iter().filter_map(place).collect(),
            is_long,
            key: design.plot.clone(),
            is_transposed: is_across,
            warnings: Vec::new(),
        };
        let conditions = conditions(design)?;
        let mut met = vec![false; conditions.len()];
        choose(&mut all.table, &conditions, &mut met, "rows", &mut all.warnings)?;
        if is_across {
            all.transpose()?;
            choose(&mut all.table, &conditions, &mut met, "plots", &mut all.warnings)?;
        } else if is_long {
            all.warnings.extend(emptied_plots(table, &all.table, &design.plot));
        }
        if let Some(plots) = &mut all.plots {
            choose(plots, &conditions, &mut met, "rows of the table of plots", &mut all.warnings)?;
        }
        if let Some((unmet, _)) = conditions.iter().zip(met).find(|(_, is_met)| !is_met) {
            return Err(no_column(unmet.column, &[table].into_iter().chain(plots).collect::<Vec<_>>()));
        }
        all.key_by_row_names(design)?;
        Ok(all)
    }

    /// R writes the plots' names in a first column that has no name of its own.
    fn key_by_row_names(&mut self, design: &Design) -> Result<()> {
        let Some(names) =
            self.table.row_names().filter(|_| self.plots.is_some() && !self.is_long && !design.join_by_order)
        else {
            return Ok(());
        };
        let is_wanted = match &self.key[..] {
            [] => self.plots.as_ref().is_some_and(|plots| plots.row_names().is_some()),
            [only] => self.table.column(only)?.is_none(),
            _ => false,
        };
        if is_wanted {
            self.warnings.push("The first column has no name, and is taken to name the plots.".into());
            self.key = vec![names.name.clone()];
        }
        Ok(())
    }

    /// Makes a row of each plot's column, and a column of each species' row.
    fn transpose(&mut self) -> Result<()> {
        let table = &*self.table;
        let naming: Vec<&Column> = self.species.iter().map(|&place| &table.columns[place]).collect();
        let others = table.columns.iter().filter(|column| naming.iter().all(|own| own.cell != column.cell));
        let (words, plots): (Vec<&Column>, Vec<&Column>) = others.partition(|column| holds_names(table, column));
        if let Some(doubt) = plots.iter().find_map(|column| column.doubt.as_ref()) {
            return Err(Error::new(doubt));
        }
        let name = |&row: &usize| {
            naming.iter().map(|column| table.cell(row, column)).collect::<Vec<_>>().join(" ").trim().to_string()
        };
        let (rows, of_words) = table.labelled_rows();
        let nameless: Vec<usize> =
            rows[of_words..].iter().filter(|row| name(row).is_empty()).map(|&row| table.line(row)).collect();
        let first_species = 1 + rows[..of_words].iter().filter(|row| !name(row).is_empty()).count();
        let rows: Vec<usize> = rows.into_iter().filter(|row| !name(row).is_empty()).collect();
        let key = self.key.first().cloned().unwrap_or("plot".into());
        let transposed =
            table.transposed(&plots, &rows, [key.clone()].into_iter().chain(rows.iter().map(name)).collect());
        self.warnings.push(format!(
            "Each of {} columns is taken as a plot, and each row as a species.",
            grouped(transposed.rows as f64)
        ));
        if !words.is_empty() {
            let words = notes::some(&words, &|column| quoted(&column.name));
            self.warnings.push(format!("Not taken as plots, since they hold words: {words}."));
        }
        if !nameless.is_empty() {
            self.warnings.push(format!("Left out, with no species named: {} of the file.", notes::lines(&nameless)));
        }
        self.species = (first_species..transposed.columns.len()).collect();
        (self.table, self.is_long) = (Cow::Owned(transposed), false);
        self.key = if self.plots.is_some() { vec![key] } else { Vec::new() };
        Ok(())
    }
}
