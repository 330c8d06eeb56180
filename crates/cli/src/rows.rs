//! `run --rows`: one outcome for each row of a table of parameters.

use crate::compute::progress_bar;
use crate::output::Format;
use rayon::prelude::*;
use std::path::Path;
use windthrow_core::field::{ParameterRows, RowOutcome, RowsReport, Setting};
use windthrow_core::{Error, Result, Scenario, limits};
use windthrow_plot::Cell;

fn cells(row: &RowOutcome, outputs: &[&String]) -> Vec<Cell> {
    let parameters = row.parameters.0.iter().map(|(_, setting)| match setting {
        Setting::Number(value) => Cell::from(*value),
        Setting::Choice(word) => Cell::from(word.as_str()),
    });
    let end = [&row.end.survivors.join(" "), &row.end.in_doubt.join(" "), row.end.kind.name(), row.end.tenure.name()];
    let outputs = outputs.iter().map(|key| Cell::from(row.outputs.get(key).copied().unwrap_or(f64::NAN)));
    let [line, coexistence] = [row.line as f64, u8::from(row.end.coexistence).into()].map(Cell::from);
    [line].into_iter().chain(parameters).chain(end.map(Cell::from)).chain([coexistence]).chain(outputs).collect()
}

fn csv(report: &RowsReport) -> String {
    let first = &report.rows[0];
    let outputs: Vec<&String> = first.outputs.0.iter().map(|(key, _)| key).collect();
    let mut table = windthrow_plot::Table::default();
    table.columns.push("line".into());
    table.columns.extend(first.parameters.0.iter().map(|(key, _)| key.clone()));
    table.columns.extend(["survivors", "in_doubt", "kind", "tenure", "coexistence"].map(String::from));
    table.columns.extend(outputs.iter().map(|key| key.to_string()));
    table.rows = report.rows.iter().map(|row| cells(row, &outputs)).collect();
    table.csv(&report.link)
}

pub fn answer(scenario: &Scenario, path: &Path, format: Format) -> Result<String> {
    if format.is_figure() {
        return Err(Error::new("--rows gives a table, and no figure. Use --format json or csv."));
    }
    let named = |error: Error| Error::new(format!("{}: {error}", path.display()));
    let rows = ParameterRows::read(scenario, &crate::read(path, limits::DATA_BYTES)?).map_err(named)?;
    let all = || (0..rows.count()).into_par_iter();
    // A bad row is refused before any time is spent on the others.
    all().find_map_first(|row| rows.scenario(row).err()).map_or(Ok(()), |error| Err(named(error)))?;
    let bar = progress_bar(rows.count() as u64);
    let outcomes = all().with_max_len(1).map(|row| rows.compute(row)).inspect(|_| bar.inc(1)).collect::<Result<_>>();
    bar.finish_and_clear();
    let report = rows.report(outcomes?);
    for warning in &report.warnings {
        eprintln!("warning: {warning}");
    }
    if format == Format::Csv {
        eprintln!("{}", report.verdict);
        return Ok(csv(&report));
    }
    serde_json::to_string(&report).map(|json| json + "\n").map_err(|error| Error::new(error.to_string()))
}
