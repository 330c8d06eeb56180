//! One outcome for each row of a table whose columns are parameters, such as draws from a posterior.

use super::{Column, Table, notes};
use crate::analysis::Body;
use crate::base::words::{self, exact, grouped, quoted, rounded};
use crate::base::{Error, Named, Result};
use crate::model::{Kind, Method, Tenure};
use crate::scenario::Scenario;
use serde::Serialize;

const ROW_NUMBERS: &str = "(row)";

/// A scenario, and the values that each row of a table puts in place of its own.
pub struct ParameterRows {
    base: Scenario,
    keys: Vec<String>,
    /// Each row's line in the file, and its value for each key.
    rows: Vec<(usize, Vec<String>)>,
    warnings: Vec<String>,
}

/// Who is left, and how.
#[derive(Clone, PartialEq, Serialize)]
pub struct End {
    pub survivors: Vec<String>,
    pub in_doubt: Vec<String>,
    pub kind: Kind,
    pub tenure: Tenure,
    pub coexistence: bool,
}

#[derive(Serialize)]
#[serde(untagged)]
pub enum Setting {
    Number(f64),
    Choice(String),
}

#[derive(Serialize)]
pub struct RowOutcome {
    pub line: usize,
    pub parameters: Named<Setting>,
    #[serde(flatten)]
    pub end: End,
    pub state: Named<f64>,
    pub outputs: Named<f64>,
    #[serde(skip)]
    warnings: Vec<String>,
}

#[derive(Serialize)]
struct Share {
    #[serde(flatten)]
    end: End,
    count: usize,
    share: f64,
}

/// Every share is of all rows, the unresolved among them.
#[derive(Serialize)]
pub struct RowsReport {
    pub link: String,
    pub verdict: String,
    pub warnings: Vec<String>,
    /// The share in which all competitors are known to persist.
    coexistence: f64,
    unresolved: f64,
    /// The share in which each species is known to persist.
    persistence: Named<f64>,
    /// The commonest first.
    outcomes: Vec<Share>,
    pub rows: Vec<RowOutcome>,
}

/// The link's key for a column. Stan writes `a[1,2]` or `a.1.2`, and R makes `a.1.2.` of the first.
fn key_of(column: &str) -> String {
    let Some((name, subscripts)) = column.split_once(['[', '.']) else { return column.into() };
    let subscripts: Vec<&str> = subscripts.split([',', '.', ']', ' ']).filter(|part| !part.is_empty()).collect();
    format!("{name}{}", subscripts.join("_"))
}

type KeyedColumn<'a> = (String, &'a Column);

/// The columns that name parameters, with their keys, and the names of the others.
fn matched<'a>(scenario: &Scenario, table: &'a Table) -> Result<(Vec<KeyedColumn<'a>>, Vec<&'a str>)> {
    let (mut used, mut unused): (Vec<(String, &Column)>, Vec<&str>) = Default::default();
    let declared = || scenario.model.parameters.iter().map(|parameter| parameter.key.as_str());
    for column in &table.columns {
        let spellings = [key_of(&column.name), column.name.replace('.', "_"), column.name.replace("(0)", "_0")];
        match spellings.into_iter().find(|key| key == "seed" || declared().any(|own| own == key)) {
            Some(key) if used.iter().any(|(own, _)| *own == key) => {
                return Err(Error::new(format!("Two columns give {key}. Remove one.")));
            }
            Some(key) => used.push((key, column)),
            None => unused.push(&column.name),
        }
    }
    if let Some(doubt) = used.iter().find_map(|(_, column)| column.doubt.as_ref()) {
        return Err(Error::new(doubt));
    }
    if used.is_empty() {
        let keys: Vec<&str> = declared().collect();
        let (columns, keys) = (notes::names(&unused), notes::names(&keys));
        return Err(Error::new(format!("No column is a parameter. The columns are {columns}. The model has {keys}.")));
    }
    Ok((used, unused))
}

/// A table needs two columns, so a file of only one is given a second.
fn table_of(bytes: &[u8]) -> Result<Table> {
    let is_one_name =
        |text: &String| text.lines().next().is_some_and(|line| !line.trim().contains([',', ';', '\t', '|', ' ']));
    let Some(text) = super::decode(bytes).ok().filter(is_one_name) else { return Table::read(bytes) };
    let second = |k: usize| if k == 0 { ROW_NUMBERS.into() } else { format!("row {k}") };
    let lines = text.trim_end().lines().enumerate().map(|(k, line)| format!("{}\t{line}\n", second(k)));
    Table::read(lines.collect::<String>().as_bytes())
}

fn percent(share: f64) -> String {
    format!("{}%", rounded(100.0 * share))
}

impl ParameterRows {
    pub fn read(scenario: &Scenario, bytes: &[u8]) -> Result<Self> {
        let table = &table_of(bytes)?;
        let (columns, mut unused) = matched(scenario, table)?;
        unused.retain(|name| *name != ROW_NUMBERS);
        let mut rows = Vec::new();
        for row in table.kept.iter().map(|&row| row as usize) {
            let value = |(key, column): &(String, &Column)| match (table.number(row, column), table.cell(row, column)) {
                (Some(number), _) => Ok(exact(number)),
                (None, "") => Err(Error::new(format!("Line {} has no value of {key}.", table.line(row)))),
                (None, word) => Ok(word.to_string()),
            };
            rows.push((table.line(row), columns.iter().map(value).collect::<Result<_>>()?));
        }
        if rows.is_empty() {
            return Err(Error::new("The table has no rows of values."));
        }
        let mut warnings = table.warnings.clone();
        if !unused.is_empty() {
            warnings.push(format!("Not used, since the model has no such parameter: {}.", notes::names(&unused)));
        }
        let keys: Vec<String> = columns.into_iter().map(|(key, _)| key).collect();
        let is_free = |key: &&str| !keys.iter().any(|own| own == key);
        let free = || scenario.model.parameters.iter().map(|parameter| parameter.key.as_str()).filter(is_free);
        for name in unused {
            let near = free().find(|key| words::position(&key_of(name), &[key]).is_some());
            warnings.extend(near.map(|key| format!("If the column {} is the model's {key}, rename it.", quoted(name))));
        }
        Ok(Self { base: scenario.with(&[("view", "outcome"), ("figure", "")])?, keys, rows, warnings })
    }

    pub fn count(&self) -> usize {
        self.rows.len()
    }

    /// The scenario of a row, or why its values are not valid.
    pub fn scenario(&self, row: usize) -> Result<Scenario> {
        let (line, values) = &self.rows[row];
        let changes: Vec<(&String, &String)> = self.keys.iter().zip(values).collect();
        self.base.with(&changes).map_err(|error| Error::new(format!("Line {line}: {error}")))
    }

    pub fn compute(&self, row: usize) -> Result<RowOutcome> {
        let (report, (line, values)) = (self.scenario(row)?.compute(), &self.rows[row]);
        let Body::Outcome(outcome) = report.body else { return Err(Error::new("This model has no outcome.")) };
        let setting =
            |text: &String| words::finite(text).map_or_else(|| Setting::Choice(text.clone()), Setting::Number);
        Ok(RowOutcome {
            line: *line,
            parameters: Named::new(&self.keys, values.iter().map(setting)),
            end: End {
                survivors: outcome.survivors,
                in_doubt: outcome.in_doubt,
                kind: outcome.kind,
                tenure: outcome.tenure,
                coexistence: outcome.is_coexistence,
            },
            state: outcome.state,
            outputs: outcome.outputs,
            warnings: outcome.halted.map(|halt| halt.reason).into_iter().chain(report.warnings).collect(),
        })
    }

    fn verdict(&self, rows: &[RowOutcome]) -> String {
        let count = |is_so: &dyn Fn(&End) -> bool| rows.iter().filter(|row| is_so(&row.end)).count();
        let of_all = |count: usize| {
            let share = percent(count as f64 / rows.len() as f64);
            format!("{} of {} rows ({share})", grouped(count as f64), grouped(rows.len() as f64))
        };
        let species = self.base.species();
        let is_simulated = matches!(self.base.method(), Method::Simulated { .. });
        let (claim, claimed) = match species.iter().filter(|one| one.competitor).count() {
            2.. if is_simulated => {
                ("The species in question all last to the end of a run", count(&|end| end.coexistence))
            }
            2.. => ("The species in question all coexist", count(&|end| end.coexistence)),
            _ => (
                "Every species persists",
                count(&|end| end.survivors.len() == species.len() && end.in_doubt.is_empty()),
            ),
        };
        let mut verdict = format!("{claim} in {}.", of_all(claimed));
        let [open, bistable] = [Kind::Unresolved, Kind::Bistable].map(|kind| count(&|end| end.kind == kind));
        if bistable > 0 {
            verdict += &format!(" In {}, another start would end otherwise.", of_all(bistable));
        }
        if open > 0 {
            verdict += &format!(" In {} the outcome cannot be told, so the share may be higher.", of_all(open));
        }
        verdict
    }

    /// The rows' own warnings. Those that differ only in their numbers are given once, by the first.
    fn warnings_of(rows: &[RowOutcome]) -> Vec<String> {
        let pattern = |text: &str| text.replace(|c: char| !c.is_alphabetic() || c == 'e', "");
        let mut kinds: Vec<(String, &String, Vec<usize>)> = Vec::new();
        for (row, warning) in rows.iter().flat_map(|row| row.warnings.iter().map(move |warning| (row, warning))) {
            let own = pattern(warning);
            match kinds.iter_mut().find(|(other, ..)| *other == own) {
                Some((.., lines)) if lines.last() == Some(&row.line) => {}
                Some((.., lines)) => lines.push(row.line),
                None => kinds.push((own, warning, vec![row.line])),
            }
        }
        let placed = |(_, warning, lines): (String, &String, Vec<usize>)| match lines.len() {
            count if count == rows.len() => warning.clone(),
            _ => format!("For {} of the table: {warning}", notes::lines(&lines)),
        };
        kinds.into_iter().map(placed).collect()
    }

    pub fn report(&self, rows: Vec<RowOutcome>) -> RowsReport {
        let share =
            |is_so: &dyn Fn(&End) -> bool| rows.iter().filter(|row| is_so(&row.end)).count() as f64 / rows.len() as f64;
        let mut outcomes: Vec<Share> = Vec::new();
        for row in &rows {
            match outcomes.iter_mut().find(|outcome| outcome.end == row.end) {
                Some(outcome) => outcome.count += 1,
                None => outcomes.push(Share { end: row.end.clone(), count: 1, share: 0.0 }),
            }
        }
        for outcome in &mut outcomes {
            outcome.share = outcome.count as f64 / rows.len() as f64;
        }
        crate::numerics::order::sort(&mut outcomes, |outcome| -outcome.share);
        let species: Vec<String> = self.base.species().into_iter().map(|one| one.key).collect();
        let persists = |key: &String| share(&|end| end.survivors.contains(key) && !end.in_doubt.contains(key));
        RowsReport {
            link: self.base.link(),
            verdict: self.verdict(&rows),
            warnings: [self.warnings.clone(), Self::warnings_of(&rows)].concat(),
            coexistence: share(&|end| end.coexistence),
            unresolved: share(&|end| end.kind == Kind::Unresolved),
            persistence: Named::new(&species, species.iter().map(persists)),
            outcomes,
            rows,
        }
    }
}
