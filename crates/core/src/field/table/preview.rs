//! A part of a table as it was read, small enough to show.

use super::{Column, Table};
use crate::numerics::order;
use serde::Serialize;

const FIRST_ROWS: usize = 40;
const LAST_ROWS: usize = 3;
/// Of each kind of row that is left out.
const MOST_MARKED: usize = 30;
const MOST_COLUMNS: usize = 30;
const LONGEST_CELL: usize = 40;

#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct PreviewRow {
    pub line: usize,
    pub cells: Vec<String>,
    /// Why it plays no part.
    pub left_out: Option<&'static str>,
}

#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Preview {
    pub columns: Vec<String>,
    pub rows: Vec<PreviewRow>,
    /// Whether it has every row and column.
    pub whole: bool,
}

impl Table {
    /// The first and last rows, and some of those that the reader left out or that a fit did, by its `left_out`.
    /// A wide table shows its first columns, and those that are `wanted`.
    pub fn preview(&self, left_out: &[usize], wanted: &[&str]) -> Preview {
        let count = self.lines.len();
        let mut rows: Vec<usize> = (0..count.min(FIRST_ROWS)).chain(count.saturating_sub(LAST_ROWS)..count).collect();
        rows.extend(self.aside.iter().take(MOST_MARKED).map(|&(row, _)| row as usize));
        rows.extend(
            left_out.iter().take(MOST_MARKED).filter_map(|&line| self.lines.binary_search(&(line as u32)).ok()),
        );
        order::sort(&mut rows, |&row| row as f64);
        rows.dedup();
        let is_shown = |column: &&Column| column.cell < MOST_COLUMNS || wanted.contains(&column.name.as_str());
        let mut columns: Vec<&Column> = self.columns.iter().filter(is_shown).collect();
        // Those with no name are listed last, and shown in their place.
        order::sort(&mut columns, |column| column.cell as f64);
        let shown = |&row: &usize| {
            let aside = self.aside.iter().find(|own| own.0 as usize == row).map(|own| own.1.reason());
            let is_unused = left_out.binary_search(&self.line(row)).is_ok();
            PreviewRow {
                line: self.line(row),
                cells: columns
                    .iter()
                    .map(|column| self.cell(row, column).chars().take(LONGEST_CELL).collect())
                    .collect(),
                left_out: aside.or(is_unused.then_some("not chosen, or lacking a value")),
            }
        };
        Preview {
            whole: rows.len() == count && columns.len() == self.columns.len(),
            rows: rows.iter().map(shown).collect(),
            columns: columns.iter().map(|column| column.name.clone()).collect(),
        }
    }
}
