//! A result's numbers as a tidy table, and that table as CSV.

use serde::Serialize;
use windthrow_core::views::run::Course;
use windthrow_core::views::sweep::Sweep;
use windthrow_core::words::exact;
use windthrow_core::{Body, Named, Report};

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

    fn of_sweep(sweep: &Sweep, most: usize) -> Self {
        let (outputs, many) = (&sweep.first.outputs.0, !sweep.curves.is_empty());
        let names = sweep
            .axes
            .iter()
            .map(|axis| axis.name.as_str())
            .chain(many.then_some("curve"))
            .chain(["survivors", "kind"]);
        let mut table = Self::new(&names.chain(outputs.iter().map(|(key, _)| key.as_str())).collect::<Vec<_>>());
        let stride = (sweep.first.cells.len() * (1 + sweep.curves.len())).div_ceil(most).max(1);
        for layer in sweep.layers() {
            for (i, &outcome) in layer.cells.iter().enumerate().step_by(stride) {
                let (outcome, mut rest) = (&layer.outcomes[outcome as usize], i);
                let mut row = Vec::with_capacity(table.columns.len());
                for axis in &sweep.axes {
                    row.push(axis.values[rest % axis.values.len()].into());
                    rest /= axis.values.len();
                }
                let survivors = if outcome.survivors.is_empty() { "none".into() } else { outcome.survivors.join("+") };
                row.extend(
                    many.then_some(layer.label.as_str())
                        .into_iter()
                        .chain([survivors.as_str(), outcome.kind.name()])
                        .map(Cell::from),
                );
                row.extend(
                    outputs
                        .iter()
                        .map(|(key, _)| Cell::from(layer.outputs.get(key).map_or(f64::NAN, |values| values[i]))),
                );
                table.rows.push(row);
            }
        }
        table
    }

    /// The result's own numbers. A sweep is thinned evenly to about `most` rows.
    pub fn of(report: &Report, most: usize) -> Self {
        let mut table = Self::new(&["quantity", "name", "value"]);
        let mut add = |quantity: &str, values: &Named<f64>| {
            table.rows.extend(
                values.0.iter().map(|(name, value)| vec![quantity.into(), name.as_str().into(), (*value).into()]),
            )
        };
        match &report.body {
            Body::Run(run) => return Self::of_course(&run.course),
            Body::Sweep(sweep) => return Self::of_sweep(sweep, most),
            Body::Outcome(outcome) => {
                add(
                    "survives",
                    &Named(
                        outcome
                            .species
                            .iter()
                            .map(|key| (key.clone(), f64::from(u8::from(outcome.survivors.contains(key)))))
                            .collect(),
                    ),
                );
                add("persistence", &outcome.persistence);
                add("state", &outcome.state);
                add("output", &outcome.outputs);
                add("invasion_rate", &outcome.invasion_rates);
                add(
                    "stability",
                    &Named(
                        outcome
                            .leading_eigenvalue
                            .map(|value| ("leading_eigenvalue".into(), value))
                            .into_iter()
                            .collect(),
                    ),
                );
            }
            Body::Mechanisms(why) => {
                add("invasion_rate", &why.invasion_rates);
                for (term, _) in windthrow_core::views::mechanisms::TERMS {
                    add(
                        term,
                        &Named(
                            why.partition
                                .0
                                .iter()
                                .filter_map(|(species, terms)| Some((species.clone(), *terms.get(term)?)))
                                .collect(),
                        ),
                    );
                }
            }
            Body::Phase(phase) => {
                let by_variable =
                    |values: &[f64]| Named(phase.variables.iter().cloned().zip(values.iter().copied()).collect());
                for (k, rest) in phase.equilibria.iter().enumerate() {
                    add(
                        &format!("{}_equilibrium_{}", if rest.stable { "stable" } else { "unstable" }, k + 1),
                        &by_variable(&rest.state),
                    );
                }
                for (row, variable) in
                    phase.community_matrix.iter().chain(&phase.transition_matrix).zip(&phase.variables)
                {
                    add(&format!("matrix_row_{variable}"), &by_variable(row));
                }
            }
            _ => {}
        }
        table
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
