//! The command `fit`.

use clap::{Args, ValueEnum};
use std::path::{Path, PathBuf};
use windthrow_core::field::{DecimalMark, Design, Question, ReadOptions, Survey, Table};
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

#[derive(Clone, Copy, ValueEnum)]
enum Decimal {
    #[value(alias = ".", alias = "dot")]
    Point,
    #[value(alias = ",")]
    Comma,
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
    /// Habitat columns to select among, of numbers or categories, joined by commas; the shape is then tested again
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',', num_args = 1..)]
    stepwise: Vec<String>,
    /// The site or block column, or several joined by commas: rows that share a value are not independent
    #[arg(long, value_name = "COLUMNS")]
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
    /// Use only the rows with this value, or with != those without it; may be repeated
    #[arg(long = "where", value_name = "COLUMN=VALUE")]
    conditions: Vec<String>,
    /// The decimal mark, where the table does not show it
    #[arg(long, value_enum, value_name = "MARK", ignore_case = true)]
    decimal: Option<Decimal>,
    /// Read a workbook's hidden rows too
    #[arg(long)]
    hidden_rows: bool,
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
    /// The column that names species, or GENUS,SPECIES, or a column for each: names or FIRST:LAST, joined by commas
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
    /// Join that table by the order of its rows
    #[arg(long)]
    join_by_order: bool,
    /// The species are in rows, and each other column is a plot
    #[arg(long)]
    plots_across: bool,
    /// Names that are no species, joined by commas
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    exclude: Vec<String>,
    /// Names that are species, though they look like none, such as the code NA
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    keep: Vec<String>,
    /// Count a species once if it is named with its layer, as in "ash (tree)" and "ash (shrub)"
    #[arg(long)]
    merge_layers: bool,
}

impl Request {
    fn table(&self, path: &Path, sheet: Option<&String>) -> Result<Table> {
        let mut options = ReadOptions::default();
        options.sheet = sheet.cloned();
        options.with_hidden_rows = self.hidden_rows;
        options.decimal = self.decimal.map(|mark| match mark {
            Decimal::Point => DecimalMark::Point,
            Decimal::Comma => DecimalMark::Comma,
        });
        Table::read_with(&crate::read(path, limits::DATA_BYTES)?, &options)
    }

    fn survey(self) -> Result<Survey> {
        let table = self.table(&self.file, self.sheet.as_ref())?;
        let sheet = self.community.plots_sheet.as_ref();
        let plots = self.community.plots.as_ref().or(sheet.map(|_| &self.file));
        let plots = plots.map(|path| self.table(path, sheet)).transpose();
        let plots = plots.map_err(|error| Error::new(format!("Table of plots: {error}")))?;
        let mut design = Design::default();
        design.group = self.group;
        design.order = self.order;
        design.log_x = self.log_x;
        design.missing = self.missing;
        design.conditions = self.conditions;
        design.species = self.community.species;
        design.abundance = self.community.abundance;
        design.plot = self.community.plot;
        design.join_by_order = self.community.join_by_order;
        design.plots_across = self.community.plots_across;
        design.exclude = self.community.exclude;
        design.keep = self.community.keep;
        design.merge_layers = self.community.merge_layers;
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
