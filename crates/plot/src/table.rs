//! A result's numbers as a tidy table, and that table as CSV.

use serde::Serialize;
use windthrow_core::Named;
use windthrow_core::views::run::Course;
use windthrow_core::words::exact;

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Cell {
    Number(f64),
    Text(String),
}

impl From<f64> for Cell {
    fn from(value: f64) -> Self {
        Self::Number(value)
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

/// One row an observation, and one column a variable.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Table {
    pub columns: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
}

/// Quoted, and with a leading apostrophe if a spreadsheet would take it for a formula.
fn field(text: &str) -> String {
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    format!("\"{guard}{}\"", text.replace('"', "\"\"").replace(char::is_control, " "))
}

impl Table {
    pub(crate) fn new(columns: &[&str]) -> Self {
        Self { columns: columns.iter().map(|&name| name.into()).collect(), rows: Vec::new() }
    }

    pub(crate) fn of_course(course: &Course) -> Self {
        let series = &course.series.0;
        let row = |i: usize| {
            [course.time[i]].into_iter().chain(series.iter().map(|(_, values)| values[i])).map(Cell::from).collect()
        };
        Self {
            columns: ["time".into()].into_iter().chain(series.iter().map(|(key, _)| key.clone())).collect(),
            rows: (0..course.time.len()).map(row).collect(),
        }
    }

    /// A table with a row for each number, to be filled by [`Self::add`].
    pub(crate) fn of_quantities() -> Self {
        Self::new(&["quantity", "name", "value"])
    }

    pub(crate) fn add<'a>(&mut self, quantity: &str, values: impl IntoIterator<Item = (&'a str, f64)>) {
        self.rows.extend(values.into_iter().map(|(name, value)| vec![quantity.into(), name.into(), value.into()]));
    }

    pub(crate) fn add_named(&mut self, quantity: &str, values: &Named<f64>) {
        self.add(quantity, values.0.iter().map(|(name, value)| (name.as_str(), *value)));
    }

    /// Adds the standard errors of those invasion rates that are estimates.
    pub(crate) fn add_errors(&mut self, errors: &Named<f64>) {
        let estimated = errors.0.iter().filter(|(_, error)| *error > 0.0);
        self.add("invasion_error", estimated.map(|(name, error)| (name.as_str(), *error)));
    }

    /// CSV that R and pandas read with no options. A last column holds the link, in the first row.
    pub fn csv(&self, link: &str) -> String {
        let mut names: Vec<String> = Vec::new();
        for name in self.columns.iter().map(String::as_str).chain(["link"]) {
            let mut name = name.to_string();
            while names.contains(&name) {
                name.push('_');
            }
            names.push(name);
        }
        let mut text = names.iter().map(|name| field(name)).collect::<Vec<_>>().join(",") + "\n";
        for (i, row) in self.rows.iter().enumerate() {
            for cell in row {
                text += &match cell {
                    Cell::Number(value) if value.is_nan() => "NA".into(),
                    Cell::Number(value) if value.is_infinite() => (if *value > 0.0 { "Inf" } else { "-Inf" }).into(),
                    Cell::Number(value) => exact(*value),
                    Cell::Text(words) => field(words),
                };
                text.push(',');
            }
            text += &if i == 0 { field(link) + "\n" } else { "\n".into() };
        }
        text
    }
}
