//! A user's own field data: reading the table, and testing the shape of diversity against disturbance.

mod assess;
mod curve;
mod example;
mod labels;
mod notes;
mod parabola;
mod plots;
mod regression;
mod result;
mod script;
mod stepwise;
mod student;
mod survey;
mod table;
mod text;
mod thinning;

pub use example::example;
pub use result::{EndSlope, Entry, Fit, Grouping, Line, ParabolaTest, Polynomial, Stepwise, Turn, TwoLines};
pub use survey::{Design, Survey};
pub use table::{Column, Preview, PreviewRow, Table};
pub use text::decode;

use crate::base::Result;
use serde::Deserialize;

/// The level of every test of shape.
const SIGNIFICANT: f64 = 0.05;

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
