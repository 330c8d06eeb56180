//! Reads each column that a question names into one value for each plot.

use super::community::{self, Community, Index};
use super::doubts::Stray;
use super::groups::{self, Suspect};
use super::join::Join;
use super::values::Source;
use super::{Design, gradient, hints};
use crate::base::words::{listed, quoted};
use crate::base::{Error, Result};
use crate::field::labels::Numbered;
use crate::field::notes;
use crate::field::table::{Column, Table, no_column};
use crate::statistics::plots::{Gradient, Habitat, Plots, Variable};

/// More categories than this are names of sites, and no habitat.
const MOST_CATEGORIES: usize = 20;

/// The tables that columns are sought in, the main one first.
pub(super) struct Tables<'a> {
    pub all: Vec<&'a Table>,
    pub missing: &'a [String],
}

impl<'a> Tables<'a> {
    pub fn in_main(&self, name: &str) -> Result<Source<'a>> {
        Ok(Source { table: self.all[0], column: self.all[0].find(name)?, missing: self.missing })
    }

    pub fn find(&self, name: &str) -> Result<Source<'a>> {
        for &table in &self.all {
            if let Some(column) = table.column(name)? {
                return Ok(Source { table, column, missing: self.missing });
            }
        }
        Err(no_column(name, &self.all))
    }

    /// One column, or else several that are joined by commas.
    pub fn find_all(&self, names: &str) -> Result<Vec<Source<'a>>> {
        self.find(names).map(|only| vec![only]).or_else(|_| names.split(',').map(|name| self.find(name)).collect())
    }

    fn sources(&self) -> Vec<Source<'a>> {
        let of = |&table: &&'a Table| {
            table.columns.iter().map(move |column| Source { table, column, missing: self.missing })
        };
        self.all.iter().flat_map(of).collect()
    }
}

/// Gathers the plots' values, and what there is to say about them.
pub(super) struct Reading<'a> {
    pub tables: Tables<'a>,
    pub join: Join<'a>,
    pub design: &'a Design,
    pub warnings: Vec<String>,
    pub strays: Vec<Stray>,
}

impl<'a> Reading<'a> {
    /// A column's value for each plot, with a warning of the plots that have none.
    fn variable(&mut self, source: &Source, values: Vec<f64>, fate: &str) -> Result<Variable> {
        let values = self.join.per_plot(source, values)?;
        let gaps = (0..values.len()).filter(|&plot| values[plot].is_nan());
        let rows: Vec<usize> = gaps.filter_map(|plot| self.join.row_in(source, plot)).collect();
        let named = |&n: &usize| match source.cell(n) {
            "" => format!("line {}", source.line(n)),
            cell => format!("line {} ({})", source.line(n), quoted(cell)),
        };
        if !rows.is_empty() {
            let place = if std::ptr::eq(source.table, self.join.table) { "" } else { " of the table of plots" };
            self.warnings.push(format!(
                "{fate}, with no value in {}{place}: {}.",
                source.name(),
                notes::some(&rows, &named)
            ));
        }
        Ok(Variable { name: source.column.name.clone(), values })
    }

    /// Queries a value of disturbance or of diversity that stands apart.
    fn query_stray(&mut self, source: &Source, values: &[f64], is_disturbance: bool) {
        if let Some((value, warning)) = source.stray(values) {
            self.warnings.push(warning);
            self.strays.push(Stray { column: source.column.name.clone(), value, is_disturbance });
        }
    }

    pub fn disturbance(&mut self, x: &Source) -> Result<(Variable, Gradient)> {
        let (values, gradient) = gradient::read(*x, &self.design.order, self.design.log_x, &mut self.warnings)?;
        if let Gradient::Plain = gradient {
            self.query_stray(x, &values, true);
        }
        self.warnings.extend(hints::label_as_number(x).filter(|_| self.design.order.is_empty()));
        Ok((self.variable(x, values, "Left out")?, gradient))
    }

    /// A number for each combination of labels in some columns.
    pub fn categories(&mut self, sources: &[Source], fate: &str) -> Result<Variable> {
        let names: Vec<&str> = sources.iter().map(|source| source.column.name.as_str()).collect();
        let mut combined = vec![0.0; self.join.count];
        for source in sources {
            let numbers = Numbered::of(&source.labels(&mut self.warnings)).numbers;
            let own = self.variable(source, numbers, fate)?.values;
            let mut seen = std::collections::BTreeMap::new();
            for (number, own) in combined.iter_mut().zip(own) {
                let next = seen.len() as f64;
                *number = if (*number + own).is_nan() {
                    f64::NAN
                } else {
                    *seen.entry([*number as u64, own as u64]).or_insert(next)
                };
            }
        }
        Ok(Variable { name: names.join(", "), values: combined })
    }

    pub fn habitat(&mut self, source: &Source) -> Result<Habitat> {
        const FATE: &str = "Left out where habitat is allowed for";
        if source.column.numeric {
            let values = self.numbers(source)?;
            self.warnings.extend(source.stray(&values).map(|(_, warning)| warning));
            return Ok(Habitat { variable: self.variable(source, values, FATE)?, is_categorical: false });
        }
        let variable = self.categories(&[*source], FATE)?;
        if variable.values.iter().any(|&category| category >= MOST_CATEGORIES as f64) {
            return Err(Error::new(format!(
                "{} has over {MOST_CATEGORIES} categories. If they are sites or blocks, choose it as the group (--group).",
                source.name()
            )));
        }
        Ok(Habitat { variable, is_categorical: true })
    }

    /// Looks among the columns that have no other use for sites that were measured more than once.
    pub fn suspect_group(&mut self, taken: &[Source], x: &[f64]) -> Option<Suspect> {
        let taken: std::collections::BTreeSet<*const Column> =
            taken.iter().map(|source| std::ptr::from_ref(source.column)).collect();
        let mut others = self.tables.sources();
        others.retain(|other| !taken.contains(&std::ptr::from_ref(other.column)));
        let suspect = groups::suspect(&others, &self.join, x)?;
        let names = listed(&suspect.columns.iter().map(|name| quoted(name)).collect::<Vec<_>>());
        self.warnings.push(format!(
            "The rows share {} values of {names}, but all are taken as independent. If they are not, choose it as the group (--group '{}').",
            suspect.count,
            suspect.columns.join(",").replace(['\'', '\n'], " ")
        ));
        Some(suspect)
    }

    fn numbers(&mut self, source: &Source) -> Result<Vec<f64>> {
        if let Some(n) = source.first_class().filter(|_| source.column.numeric) {
            let (line, name, cell) = (source.line(n), source.name(), quoted(source.cell(n)));
            return Err(Error::new(format!(
                "On line {line}, {name} has {cell}, which is not one number. Write a number for it, or say that it means no value (--missing)."
            )));
        }
        source.numbers(false, &mut self.warnings)
    }

    /// Diversity as a column gives it.
    pub fn given_diversity(&mut self, name: &str, x: &Source) -> Result<Variable> {
        let advise = |error: Error| match hints::species_options(self.join.table, &x.column.name) {
            Some(options) => Error::new(format!(
                "{error} This looks like a table of species, from which diversity can be computed ({options})."
            )),
            None => error,
        };
        let y = self.tables.find(name).map_err(advise)?;
        if y.is(x) {
            return Err(Error::new(format!(
                "{} is chosen for both disturbance and diversity. Choose two columns.",
                y.name()
            )));
        }
        if !y.column.numeric {
            y.numbers(false, &mut Vec::new()).map_err(advise)?;
        }
        self.warnings.extend(hints::species_as_diversity(&y, &x.column.name).or_else(|| hints::label_as_number(&y)));
        let values = self.numbers(&y)?;
        self.query_stray(&y, &values, false);
        self.variable(&y, values, "Left out")
    }

    /// `taken` are the columns that have another use.
    pub fn community(
        &mut self,
        index: Index,
        species: &[Source],
        abundance: Option<Source>,
        taken: &[Source],
    ) -> Result<Community> {
        if let Some(plot_of) = &self.join.plot_of {
            let genus = self.join.table.columns.iter().find(|column| {
                hints::is_named(column, "genus") && species.iter().all(|own| own.column.cell != column.cell)
            });
            let is_one_word = |n: usize| !species[0].cell(n).contains([' ', '_']);
            if let Some(genus) = genus.filter(|_| (0..plot_of.len()).all(is_one_word)) {
                self.warnings.push(format!(
                    "The names leave out {}. If two genera share a species' name, choose both columns (--species).",
                    quoted(&genus.name)
                ));
            }
            return Community::long(index, species, abundance, plot_of, self.design, &mut self.warnings);
        }
        let (mut others, free): (Vec<Source>, Vec<Source>) =
            species.iter().partition(|source| taken.iter().any(|own| own.is(source)));
        let (summaries, species): (Vec<Source>, Vec<Source>) =
            free.iter().partition(|source| community::is_summary(source, &free));
        others.extend(summaries);
        if !others.is_empty() {
            self.warnings.push(format!("Not counted as species: {}.", notes::some(&others, &Source::name)));
        }
        if species.is_empty() {
            return Err(Error::new("None of the columns that were chosen as species is one."));
        }
        Community::wide(index, &species, self.design, &mut self.warnings)
    }

    pub fn computed_diversity(&mut self, community: &Community) -> Variable {
        let (values, table) = (community.diversity(self.join.count), self.join.table);
        let line = |plot: usize| table.line(table.kept[self.join.first_row(plot)] as usize);
        let lines_where =
            |test: &dyn Fn(usize) -> bool| (0..values.len()).filter(|&plot| test(plot)).map(line).collect::<Vec<_>>();
        let mut is_empty = vec![true; values.len()];
        community.records.iter().for_each(|record| is_empty[record.plot as usize] = false);
        let (unknown, empty) = (lines_where(&|plot| values[plot].is_nan()), lines_where(&|plot| is_empty[plot]));
        if !unknown.is_empty() {
            self.warnings
                .push(format!("Left out, with an abundance missing: the plots of {}.", notes::lines(&unknown)));
        }
        if !empty.is_empty() {
            self.warnings
                .push(format!("A plot with no species counts with a diversity of 0: {}.", notes::lines(&empty)));
        }
        Variable { name: community.index.name().into(), values }
    }

    /// The plots that have all of these values, and which those are.
    pub fn complete(
        &self,
        x: Variable,
        y: Variable,
        group: Option<Variable>,
        habitat: Vec<Habitat>,
    ) -> (Plots, Vec<bool>) {
        let mut plots = Plots { x, y, group, habitat, left_out: Vec::new() };
        let Plots { x, y, group, habitat, .. } = &mut plots;
        let all: Vec<&mut Variable> =
            [x, y].into_iter().chain(group).chain(habitat.iter_mut().map(|one| &mut one.variable)).collect();
        let is_complete: Vec<bool> =
            (0..self.join.count).map(|plot| all.iter().all(|one| !one.values[plot].is_nan())).collect();
        for variable in all {
            let mut keep = is_complete.iter();
            variable.values.retain(|_| keep.next() == Some(&true));
        }
        plots.left_out = self.join.lines_without(&is_complete);
        (plots, is_complete)
    }
}
