//! A table with only some of its rows, or with its rows and columns exchanged.

use super::{Aside, Column, Table, summaries};
use crate::field::labels::Numbered;

impl Table {
    /// Its rows of data, before any were chosen.
    pub(in crate::field) fn all_rows(&self) -> &[u32] {
        self.before_choice.as_deref().unwrap_or(&self.kept)
    }

    /// `is_chosen` has a flag for each row of data.
    pub(in crate::field) fn choose(&mut self, is_chosen: &[bool]) {
        self.before_choice.get_or_insert_with(|| self.kept.clone());
        let mut flags = is_chosen.iter();
        self.kept.retain(|_| flags.next() == Some(&true));
        self.rows = self.kept.len();
    }

    /// The first column, if it has no name, as R leaves that of row names.
    pub(in crate::field) fn row_names(&self) -> Option<&Column> {
        self.columns.iter().find(|column| column.cell == 0 && column.name == "column 1")
    }

    /// The rows of data, after any rows of words below the header.
    pub(in crate::field) fn labelled_rows(&self) -> (Vec<usize>, usize) {
        let mut rows: Vec<usize> =
            self.aside.iter().filter(|own| own.1 == Aside::Units).map(|own| own.0 as usize).collect();
        let words = rows.len();
        rows.extend(self.kept.iter().map(|&row| row as usize));
        (rows, words)
    }

    /// A row for each of `columns`, whose line is that column's number. The first of `names` is for their own names, and
    /// the others for `rows`.
    pub(in crate::field) fn transposed(&self, columns: &[&Column], rows: &[usize], names: Vec<String>) -> Self {
        let mut table = Self { width: names.len(), warnings: self.warnings.clone(), ..Self::default() };
        for column in columns {
            let text = |&row: &usize| match self.number(row, column) {
                Some(number) => number.to_string(),
                None => self.cell(row, column).into(),
            };
            let cells: Vec<String> = [column.name.clone()].into_iter().chain(rows.iter().map(text)).collect();
            table.push(column.cell + 1, &cells, None);
        }
        table.name_columns(names, b',', true, None);
        let (summaries, doubt) = summaries::find(&table);
        table.set_aside(&summaries);
        table.warnings.extend(doubt);
        table
    }

    /// A column's different values, as they first appear, up to `most`. It is no part of the interface.
    #[doc(hidden)]
    pub fn values(&self, name: &str, most: usize) -> Vec<String> {
        let Ok(Some(column)) = self.column(name) else { return Vec::new() };
        let cells: Vec<&str> = self.labelled_rows().0.into_iter().map(|row| self.cell(row, column)).collect();
        Numbered::of(&cells).names.into_iter().take(most).map(String::from).collect()
    }
}
