//! A user's own field data: reading the table, and testing the shape of diversity against disturbance.

mod assess;
mod curve;
mod example;
mod parabola;
mod plots;
mod regression;
mod result;
mod stepwise;
mod student;
mod table;
mod text;
mod thinning;

pub use example::example;
pub use result::{EndSlope, Entry, Fit, Grouping, Line, ParabolaTest, Polynomial, Stepwise, Turn, TwoLines};
pub use table::{Column, Table};
pub use text::decode;

use crate::base::words::quoted;
use crate::base::{Error, Result};
use plots::{Gradient, Plots, Variable};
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

/// Tests the shape of one column against another.
pub fn fit(table: &Table, question: &Question) -> Result<Fit> {
    let (x, y) = (table.find(&question.x)?, table.find(&question.y)?);
    if x == y {
        let name = quoted(&table.columns[x].name);
        return Err(Error::new(format!("{name} is chosen for both disturbance and diversity. Choose two columns.")));
    }
    let plots = |habitat: &[String]| -> Result<Plots> {
        let mut columns = vec![x, y];
        for column in habitat.iter().map(|name| table.find(name)).collect::<Result<Vec<_>>>()? {
            columns.extend(Some(column).filter(|column| !columns[1..].contains(column)));
        }
        let (values, left_out) = table.complete_rows(&columns)?;
        let named = |(&column, values): (&usize, _)| Variable { name: table.columns[column].name.clone(), values };
        let mut all: Vec<Variable> = columns.iter().zip(values).map(named).collect();
        Ok(Plots { x: all.remove(0), y: all.remove(0), group: None, habitat: all, left_out })
    };
    let with_habitat = (!question.stepwise.is_empty()).then(|| plots(&question.stepwise)).transpose()?;
    assess::assess(&plots(&[])?, with_habitat.as_ref(), &Gradient::Plain)
}
