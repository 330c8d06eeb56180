//! Turns one or two tables, and a question, into plots with their disturbance and diversity.

mod arrangement;
mod community;
mod doubts;
mod gradient;
mod groups;
mod hints;
mod join;
mod reading;
mod species;
mod values;

pub(super) use community::{Community, Index};

use super::table::Table;
use super::{Fit, Question};
use crate::base::words::{exact, quoted};
use crate::base::{Error, Result};
use crate::statistics::assess;
use crate::statistics::plots::{Gradient, Habitat, Plots};
use crate::statistics::result::{Query, QueryKind};
use arrangement::{Arranged, LINES_ARE_COLUMNS};
use doubts::Stray;
use groups::Suspect;
use join::Join;
use reading::{Reading, Tables};
use serde::Deserialize;
use values::Source;

/// How a survey was laid out and recorded. Start from the default, which is one independent plot in each row.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Design {
    /// The column of sites or blocks, whose plots are not independent. Several are joined by commas.
    pub group: Option<String>,
    /// The categories of disturbance, from the least.
    pub order: Vec<String>,
    /// Whether to analyse the logarithm of disturbance.
    pub log_x: bool,
    /// Words and numbers that stand for no value.
    pub missing: Vec<String>,
    /// One column that names species, or two for genus and species, or a column for each species, by name or as
    /// `first:last`. The question's y is then richness, Shannon or Simpson.
    pub species: Vec<String>,
    /// The column of abundances, beside one that names species.
    pub abundance: Option<String>,
    /// The columns that together name a plot.
    pub plot: Vec<String>,
    /// Whether the species are in rows, and the plots in columns. That is also found out where the tables show it.
    pub plots_across: bool,
    /// Whether the two tables list their plots in the same order, and are joined by that.
    pub join_by_order: bool,
    /// The rows to use, as `COLUMN=VALUE` or `COLUMN!=VALUE`. A row needs one of the values of each column.
    pub conditions: Vec<String>,
    /// Names that are no species.
    pub exclude: Vec<String>,
    /// Names that are species, however they look.
    pub keep: Vec<String>,
    /// Whether a species that is named with its layer, as in "ash (shrub)", counts once.
    pub merge_layers: bool,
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
    pub(super) warnings: Vec<String>,
    counted: Vec<String>,
    suspect: Option<Suspect>,
    strays: Vec<Stray>,
}

/// Refuses a design whose parts do not go together.
fn check(design: &Design, Arranged { key, is_long, plots, .. }: &Arranged) -> Result<()> {
    let (is_long, has_plots) = (*is_long, plots.is_some());
    let fault = if design.join_by_order && (is_long || !has_plots) {
        "Joining by the order of rows needs two tables that each have one row for each plot."
    } else if key.is_empty() && is_long {
        "With species listed in one column, choose the column that names the plot too (--plot)."
    } else if key.is_empty() && has_plots && !design.join_by_order {
        "To join the two tables, choose the column that names the plot in both (--plot), or say that their rows are in the same order (--join-by-order)."
    } else if design.abundance.is_some() && !is_long {
        "A column of abundance goes with one column that names the species (--species)."
    } else if !key.is_empty() && !is_long && !has_plots {
        "The plot's column is for a list of species, or for joining a table of plots. For rows that share a site, choose a group (--group)."
    } else {
        return Ok(());
    };
    Err(Error::new(fault))
}

impl Survey {
    /// Columns are sought in `table`, and then in the table of `plots`.
    pub fn new(table: &Table, plots: Option<&Table>, question: &Question, design: &Design) -> Result<Self> {
        let arranged = Arranged::new(table, plots, question, design)?;
        check(design, &arranged)?;
        let speaks_of_lines = |text: &str| arranged.is_transposed && (text.contains("line") || text.contains("Line"));
        let mut survey =
            Self::of_arranged(&arranged, question, design).map_err(|error| match speaks_of_lines(&error.message) {
                true => Error { message: format!("{} {LINES_ARE_COLUMNS}", error.message), ..error },
                false => error,
            })?;
        if survey.warnings[table.warnings.len() + arranged.warnings.len()..]
            .iter()
            .any(|warning| speaks_of_lines(warning))
        {
            survey.warnings.push(LINES_ARE_COLUMNS.into());
        }
        if arranged.is_transposed {
            survey.with_habitat.iter_mut().chain([&mut survey.plots]).for_each(|plots| plots.left_out.clear());
        }
        Ok(survey)
    }

    fn of_arranged(arranged: &Arranged, question: &Question, design: &Design) -> Result<Self> {
        let (table, plots) = (&*arranged.table, arranged.plots.as_deref());
        let tables = Tables { all: [table].into_iter().chain(plots).collect(), missing: &design.missing };
        let source = |&place: &usize| Source { table, column: &table.columns[place], missing: &design.missing };
        let species: Vec<Source> = arranged.species.iter().map(source).collect();
        let key: Vec<Source> = arranged.key.iter().map(|name| tables.in_main(name)).collect::<Result<_>>()?;
        let abundance = design.abundance.as_deref().map(|name| tables.in_main(name)).transpose()?;
        let x = tables.find(&question.x)?;
        let group = design.group.as_deref().map(|names| tables.find_all(names)).transpose()?.unwrap_or_default();

        let mut warnings = [&table.warnings[..], &arranged.warnings].concat();
        warnings
            .extend(plots.iter().flat_map(|plots| &plots.warnings).map(|warning| format!("Table of plots: {warning}")));
        let mut join = if arranged.is_long { Join::by_key(&key, &mut warnings) } else { Join::of_rows(table) };
        match plots {
            Some(plots) if design.join_by_order => join.attach_by_order(plots, &mut warnings)?,
            Some(plots) => join.attach(&key, plots, &mut warnings)?,
            None => {}
        }
        let mut reading = Reading { tables, join, design, warnings, strays: Vec::new() };

        // Diversity cannot be its own habitat, and no column counts twice.
        let given_y = if species.is_empty() { reading.tables.find(&question.y).ok() } else { None };
        let mut habitat: Vec<Source> = Vec::new();
        for name in &question.stepwise {
            let own = reading.tables.find(name)?;
            habitat.extend(Some(own).filter(|own| !habitat.iter().chain(&given_y).any(|other| other.is(own))));
        }
        let mut community = if species.is_empty() {
            None
        } else {
            let index = Index::named(&question.y).ok_or_else(|| {
                Error::new(format!(
                    "From species, diversity is computed as richness, Shannon or Simpson, and not {}.",
                    quoted(&question.y)
                ))
            })?;
            let choosing =
                design.conditions.iter().filter_map(|text| reading.tables.find(text.split(['!', '=']).next()?).ok());
            let taken: Vec<Source> =
                [x].iter().chain(&group).chain(&key).chain(&habitat).copied().chain(choosing).collect();
            Some(reading.community(index, &species, abundance, &taken)?)
        };
        let y = match &community {
            Some(community) => reading.computed_diversity(community),
            None => reading.given_diversity(&question.y, &x)?,
        };
        let (disturbance, gradient) = reading.disturbance(&x)?;
        let groups = (!group.is_empty()).then(|| reading.categories(&group, "Left out")).transpose()?;
        let used: Vec<Source> = [x].iter().chain(&given_y).chain(&species).chain(&abundance).copied().collect();
        let mut suspect = group.is_empty().then(|| reading.suspect_group(&used, &disturbance.values)).flatten();
        let (mut with_habitat, mut has_habitat) = (None, Vec::new());
        if !question.stepwise.is_empty() {
            let read = |source: &Source| match source.is(&x) {
                true => Ok(Habitat { variable: disturbance.clone(), is_categorical: false }),
                false => reading.habitat(source),
            };
            let habitat = habitat.iter().map(read).collect::<Result<_>>()?;
            let (plots, is_complete) = reading.complete(disturbance.clone(), y.clone(), groups.clone(), habitat);
            (with_habitat, has_habitat) = (Some(plots), is_complete);
        }
        let (plots, is_complete) = reading.complete(disturbance, y, groups, Vec::new());
        if let Some(suspect) = &mut suspect {
            let mut keep = is_complete.iter();
            suspect.groups.retain(|_| keep.next() == Some(&true));
        }
        let counted = community.as_mut().map(|own| own.counted(&is_complete, design, &mut reading.warnings));
        Ok(Self {
            plots,
            with_habitat,
            gradient,
            community,
            is_complete: [is_complete, has_habitat],
            warnings: reading.warnings,
            counted: counted.unwrap_or_default(),
            suspect,
            strays: reading.strays,
        })
    }

    /// The different values of disturbance in the chosen rows. Empty if they are too many. It is no part of the interface.
    #[doc(hidden)]
    pub fn categories(
        table: &Table,
        plots: Option<&Table>,
        question: &Question,
        design: &Design,
    ) -> Result<Vec<String>> {
        let Arranged { table, plots, .. } = Arranged::new(table, plots, question, design)?;
        let tables = Tables { all: [&*table].into_iter().chain(plots.as_deref()).collect(), missing: &design.missing };
        Ok(gradient::Categories::of(tables.find(&question.x)?, &[]).likely_order().0)
    }

    fn queries(&self) -> Vec<Query> {
        let group = self.suspect.iter().map(|suspect| Query { kind: QueryKind::Group, about: suspect.columns.clone() });
        let codes = self.strays.iter().map(|stray| Query { kind: QueryKind::Code, about: vec![exact(stray.value)] });
        group.chain(codes).chain(self.community.iter().flat_map(|community| community.queries.clone())).collect()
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
        (fit.counted, fit.queries) = (self.counted.clone(), self.queries());
        doubts::qualify(&mut fit, &self.plots, &self.gradient, self.suspect.as_ref(), &self.strays);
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
