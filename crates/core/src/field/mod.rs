//! A user's own field data: reading the table, and testing the shape of diversity against disturbance.

mod example;
mod labels;
mod notes;
mod parameter_rows;
mod script;
mod survey;
mod table;
mod text;

pub use crate::statistics::result::{
    EndSlope, Entry, Fit, Grouping, Line, ParabolaTest, Polynomial, Query, QueryKind, Stepwise, Turn, TwoLines,
};
pub use example::example;
#[doc(hidden)]
pub use parameter_rows::{ParameterRows, RowOutcome, RowsReport, Setting};
pub use survey::{Design, Survey};
pub use table::{Column, DecimalMark, Preview, PreviewRow, ReadOptions, Table};
pub use text::decode;

use crate::base::Result;
use serde::Deserialize;

/// The columns to analyse.
#[derive(Clone, Debug, Default, Deserialize)]
pub struct Question {
    /// Disturbance. With `stepwise`, it is also the predictor that is added last.
    pub x: String,
    /// Diversity.
    pub y: String,
    /// Habitat columns to select among.
    pub stepwise: Vec<String>,
}

/// Tests the shape of one column against another, with each row as an independent plot. A [`Survey`] allows more.
pub fn fit(table: &Table, question: &Question) -> Result<Fit> {
    Survey::new(table, None, question, &Design::default())?.fit()
}
