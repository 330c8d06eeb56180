//! The command `fit`.

use clap::{Args, ValueEnum};
use std::path::{Path, PathBuf};
use windthrow_core::field::{Design, Question, Survey, Table};
use windthrow_core::{Error, Result, limits};
use windthrow_plot::{Look, Theme};

const FIGURE_WIDTH: f64 = 560.0;

#[derive(Clone, Copy, Default, ValueEnum)]
enum Format {
    #[default]
    Json,
    /// A script that repeats the analysis
    R,
    Svg,
}

#[derive(Args)]
pub struct Request {
    /// A table, as text or .xlsx
    file: PathBuf,
    /// The disturbance column
    #[arg(long, value_name = "COLUMN")]
    x: String,
    /// The diversity column; with --species, one of richness, shannon and simpson
    #[arg(long, value_name = "COLUMN")]
    y: String,
    /// Habitat columns to select among, joined by commas; the shape is then tested again
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',', num_args = 1..)]
    stepwise: Vec<String>,
    /// The site or block column: rows that share a value are not independent
    #[arg(long, value_name = "COLUMN")]
    group: Option<String>,
    /// Take disturbance as categories, in this order from the least
    #[arg(long, value_name = "A,B,C", value_delimiter = ',', allow_hyphen_values = true)]
    order: Vec<String>,
    /// Take disturbance on a log scale
    #[arg(long, conflicts_with = "order")]
    log_x: bool,
    /// Words or numbers that stand for no value, joined by commas
    #[arg(long, value_name = "CODES", value_delimiter = ',', allow_hyphen_values = true)]
    missing: Vec<String>,
    /// A workbook's sheet, by name or number
    #[arg(long, value_name = "SHEET")]
    sheet: Option<String>,
    #[arg(long, value_enum, default_value_t, ignore_case = true)]
    format: Format,
    #[command(flatten, next_help_heading = "Tables of species")]
    community: Community,
}

#[derive(Args)]
struct Community {
    /// The one column that names species, or a column for each: names or FIRST:LAST, joined by commas
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    species: Vec<String>,
    /// The column of abundances, beside one that names species
    #[arg(long, value_name = "COLUMN")]
    abundance: Option<String>,
    /// The column that names the plot, or several joined by commas
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    plot: Vec<String>,
    /// A table of plots to join by --plot, if the disturbance is there
    #[arg(long, value_name = "FILE")]
    plots: Option<PathBuf>,
    /// The sheet of that table, in the same workbook unless --plots names another
    #[arg(long, value_name = "SHEET")]
    plots_sheet: Option<String>,
}

fn read_table(path: &Path, sheet: Option<&str>) -> Result<Table> {
    Table::read_sheet(&crate::read(path, limits::DATA_BYTES)?, sheet)
}

impl Request {
    fn survey(self) -> Result<Survey> {
        let Community { species, abundance, plot, plots, plots_sheet } = self.community;
        let table = read_table(&self.file, self.sheet.as_deref())?;
        let plots = plots.or(plots_sheet.is_some().then_some(self.file));
        let plots = plots.map(|path| read_table(&path, plots_sheet.as_deref())).transpose();
        let plots = plots.map_err(|error| Error::new(format!("Table of plots: {error}")))?;
        let mut design = Design::default();
        design.group = self.group;
        design.order = self.order;
        design.log_x = self.log_x;
        design.missing = self.missing;
        design.species = species;
        design.abundance = abundance;
        design.plot = plot;
        Survey::new(&table, plots.as_ref(), &Question { x: self.x, y: self.y, stepwise: self.stepwise }, &design)
    }

    pub fn answer(self) -> Result<Vec<u8>> {
        let format = self.format;
        let survey = self.survey()?;
        let fit = survey.fit()?;
        for warning in &fit.warnings {
            eprintln!("warning: {warning}");
        }
        let text = match format {
            Format::Json => serde_json::to_string(&fit).map_err(|error| Error::new(error.to_string()))? + "\n",
            Format::R => survey.r_script(),
            Format::Svg => windthrow_plot::draw_fit(&fit, &Look::new(FIGURE_WIDTH, Theme::Light)).svg("#page=data"),
        };
        Ok(text.into_bytes())
    }
}
