//! Turns one or two tables, and a question, into plots with their disturbance and diversity.

mod community;
mod gradient;
mod hints;
mod join;
mod values;

pub(super) use community::{Community, Index};

use super::labels::Numbered;
use super::table::{Table, no_column};
use super::{Fit, Question, notes};
use crate::base::words::quoted;
use crate::base::{Error, Result};
use crate::statistics::assess;
use crate::statistics::plots::{Gradient, Plots, Variable};
use join::Join;
use serde::Deserialize;
use values::Source;

/// How a survey was laid out and recorded. Start from the default, which is one independent plot in each row.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Design {
    /// The column of sites or blocks, whose plots are not independent.
    pub group: Option<String>,
    /// The categories of disturbance, from the least.
    pub order: Vec<String>,
    /// Whether to analyse the logarithm of disturbance.
    pub log_x: bool,
    /// Words and numbers that stand for no value.
    pub missing: Vec<String>,
    /// One column that names species, or a column for each, by name or as `first:last`. The question's y is then
    /// richness, Shannon or Simpson.
    pub species: Vec<String>,
    /// The column of abundances, beside one that names species.
    pub abundance: Option<String>,
    /// The columns that together name a plot.
    pub plot: Vec<String>,
}

/// The plots that a question is about, ready to be tested.
pub struct Survey {
    pub(super) plots: Plots,
    /// Those that have every habitat value too, if any habitat columns were chosen.
    pub(super) with_habitat: Option<Plots>,
    pub(super) gradient: Gradient,
    /// What diversity was computed from. Its plots are numbered as they were before any were left out.
    pub(super) community: Option<Community>,
    /// For each of those plots, whether it is in `plots`, and in `with_habitat`.
    pub(super) is_complete: [Vec<bool>; 2],
    warnings: Vec<String>,
}

/// The tables that columns are sought in, the main one first.
struct Tables<'a> {
    all: Vec<&'a Table>,
    missing: &'a [String],
}

impl<'a> Tables<'a> {
    fn in_main(&self, name: &str) -> Result<Source<'a>> {
        Ok(Source { table: self.all[0], column: self.all[0].find(name)?, missing: self.missing })
    }

    fn find(&self, name: &str) -> Result<Source<'a>> {
        for &table in &self.all {
            if let Some(column) = table.column(name)? {
                return Ok(Source { table, column, missing: self.missing });
            }
        }
        Err(no_column(name, &self.all))
    }

    fn sources(&self) -> Vec<Source<'a>> {
        let of = |&table: &&'a Table| {
            table.columns.iter().map(move |column| Source { table, column, missing: self.missing })
        };
        self.all.iter().flat_map(of).collect()
    }
}

/// Gathers the plots' values, and what there is to say about them.
struct Reading<'a> {
    tables: Tables<'a>,
    join: Join<'a>,
    warnings: Vec<String>,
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

    fn measurement(&mut self, source: &Source, fate: &str) -> Result<Variable> {
        if let Some(n) = source.first_class().filter(|_| source.column.numeric) {
            let (line, name, cell) = (source.line(n), source.name(), quoted(source.cell(n)));
            return Err(Error::new(format!(
                "On line {line}, {name} has {cell}, which is not one number. Write a number for it, or say that it means no value (--missing)."
            )));
        }
        let values = source.numbers(false, &mut self.warnings)?;
        self.warnings.extend(source.outlier(&values));
        self.variable(source, values, fate)
    }

    /// Diversity as a column gives it.
    fn given_diversity(&mut self, name: &str, x: &Source) -> Result<Variable> {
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
        self.measurement(&y, "Left out")
    }

    /// `taken` are the columns that have another use.
    fn community(
        &mut self,
        index: Index,
        species: &[Source],
        abundance: Option<Source>,
        taken: &[Source],
    ) -> Result<Community> {
        if let Some(plot_of) = &self.join.plot_of {
            return Community::long(index, species[0], abundance, plot_of, &mut self.warnings);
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
        Community::wide(index, &species, &mut self.warnings)
    }

    fn computed_diversity(&mut self, community: &Community) -> Variable {
        let (values, table) = (community.diversity(self.join.count), self.join.table);
        let line = |plot: usize| table.line(table.kept[self.join.first_row(plot)] as usize);
        let lines_where =
            |test: &dyn Fn(usize) -> bool| (0..values.len()).filter(|&plot| test(plot)).map(line).collect::<Vec<_>>();
        let mut is_empty = vec![true; values.len()];
        community.plots.iter().for_each(|&plot| is_empty[plot as usize] = false);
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
    fn complete(
        &self,
        x: Variable,
        y: Variable,
        group: Option<Variable>,
        habitat: Vec<Variable>,
    ) -> (Plots, Vec<bool>) {
        let mut plots = Plots { x, y, group, habitat, left_out: Vec::new() };
        let Plots { x, y, group, habitat, .. } = &mut plots;
        let all: Vec<&mut Variable> = [x, y].into_iter().chain(group).chain(habitat).collect();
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

/// Refuses a design whose parts do not go together.
fn check(design: &Design, is_long: bool, has_plots: bool) -> Result<()> {
    let fault = if design.plot.is_empty() && is_long {
        "With species listed in one column, choose the column that names the plot too (--plot)."
    } else if design.plot.is_empty() && has_plots {
        "To join the two tables, choose the column that names the plot in both (--plot)."
    } else if design.abundance.is_some() && !is_long {
        "A column of abundance goes with one column that names the species (--species)."
    } else if !design.plot.is_empty() && !is_long && !has_plots {
        "The plot's column is for a list of species, or for joining a table of plots. For rows that share a site, choose a group (--group)."
    } else {
        return Ok(());
    };
    Err(Error::new(fault))
}

impl Survey {
    /// Columns are sought in `table`, and then in the table of `plots`.
    pub fn new(table: &Table, plots: Option<&Table>, question: &Question, design: &Design) -> Result<Self> {
        let tables = Tables { all: [table].into_iter().chain(plots).collect(), missing: &design.missing };
        let source = |column| Source { table, column, missing: &design.missing };
        let species: Vec<Source> = community::columns(table, &design.species)?.into_iter().map(source).collect();
        let is_long = species.len() == 1;
        check(design, is_long, plots.is_some())?;
        let key: Vec<Source> = design.plot.iter().map(|name| tables.in_main(name)).collect::<Result<_>>()?;
        let abundance = design.abundance.as_deref().map(|name| tables.in_main(name)).transpose()?;
        let x = tables.find(&question.x)?;
        let group = design.group.as_deref().map(|name| tables.find(name)).transpose()?;

        let mut warnings = table.warnings.clone();
        warnings
            .extend(plots.iter().flat_map(|plots| &plots.warnings).map(|warning| format!("Table of plots: {warning}")));
        let mut join = if is_long { Join::by_key(&key, &mut warnings) } else { Join::of_rows(table) };
        if let Some(plots) = plots {
            join.attach(&key, plots, &mut warnings)?;
        }
        let mut reading = Reading { tables, join, warnings };

        // Diversity cannot be its own habitat, and no column counts twice.
        let given_y = if species.is_empty() { reading.tables.find(&question.y).ok() } else { None };
        let mut habitat: Vec<Source> = Vec::new();
        for name in &question.stepwise {
            let own = reading.tables.find(name)?;
            habitat.extend(Some(own).filter(|own| !habitat.iter().chain(&given_y).any(|other| other.is(own))));
        }
        let community = if species.is_empty() {
            None
        } else {
            let index = Index::named(&question.y).ok_or_else(|| {
                Error::new(format!(
                    "From species, diversity is computed as richness, Shannon or Simpson, and not {}.",
                    quoted(&question.y)
                ))
            })?;
            let taken: Vec<Source> = [x].iter().chain(&group).chain(&key).chain(&habitat).copied().collect();
            Some(reading.community(index, &species, abundance, &taken)?)
        };
        let y = match &community {
            Some(community) => reading.computed_diversity(community),
            None => reading.given_diversity(&question.y, &x)?,
        };
        let (values, gradient) = gradient::read(x, &design.order, design.log_x, &mut reading.warnings)?;
        reading.warnings.extend(hints::label_as_number(&x).filter(|_| design.order.is_empty()));
        let disturbance = reading.variable(&x, values, "Left out")?;
        let groups = match &group {
            Some(source) => {
                let numbers = Numbered::of(&source.labels(&mut reading.warnings)).numbers;
                Some(reading.variable(source, numbers, "Left out")?)
            }
            None => {
                let mut others = reading.tables.sources();
                others.retain(|other| !other.is(&x));
                reading.warnings.extend(hints::unused_group(&others, &reading.join));
                None
            }
        };
        let (mut with_habitat, mut has_habitat) = (None, Vec::new());
        if !question.stepwise.is_empty() {
            let read = |source: &Source| match source.is(&x) {
                true => Ok(disturbance.clone()),
                false => reading.measurement(source, "Left out where habitat is allowed for"),
            };
            let habitat = habitat.iter().map(read).collect::<Result<_>>()?;
            let (plots, is_complete) = reading.complete(disturbance.clone(), y.clone(), groups.clone(), habitat);
            (with_habitat, has_habitat) = (Some(plots), is_complete);
        }
        let (plots, is_complete) = reading.complete(disturbance, y, groups, Vec::new());
        Ok(Self {
            plots,
            with_habitat,
            gradient,
            community,
            is_complete: [is_complete, has_habitat],
            warnings: reading.warnings,
        })
    }

    /// Tests the shape of diversity against disturbance.
    pub fn fit(&self) -> Result<Fit> {
        // What was left out is often why too little remains.
        let explain = |error: Error| match self.plots.left_out.is_empty() {
            true => error,
            false => Error::new(format!("{error} {}", self.warnings.join(" "))),
        };
        let mut fit = assess(&self.plots, self.with_habitat.as_ref(), &self.gradient).map_err(explain)?;
        fit.warnings.splice(0..0, self.warnings.iter().cloned());
        Ok(fit)
    }
}

impl Table {
    /// A column's different values in their likeliest order, for [`Design::order`]. Empty if they are too many.
    pub fn categories(&self, name: &str, missing: &[String]) -> Result<Vec<String>> {
        let source = Source { table: self, column: self.find(name)?, missing };
        Ok(gradient::Categories::of(source, &[]).likely_order().0)
    }
}
