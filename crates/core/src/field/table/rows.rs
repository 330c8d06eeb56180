//! Takes in the rows below the header, and sets aside those that are not data.

use super::cells::{is_number, is_spreadsheet_error, is_word};
use super::layout::Layout;
use super::records::{Record, Records};
use super::{Aside, Table};
use crate::base::{Error, Result, limits};
use crate::field::notes;

struct Intake<'a> {
    layout: &'a Layout<'a>,
    /// The cells of a row, with its name if it has one.
    width: usize,
    /// For each cell, whether the first rows mostly have a number there.
    holds_numbers: Vec<bool>,
    /// Whether plots are named like "#3", so that # starts no comment.
    numbered_with_hash: bool,
    has_data: bool,
    has_ended: bool,
    /// The lines that are too long, and those that are too short.
    ragged: [Vec<usize>; 2],
}

/// Cells that are lined up with several spaces, and may hold single ones.
fn aligned_cells(text: &str) -> Vec<String> {
    text.split("  ").map(str::trim).filter(|cell| !cell.is_empty()).map(String::from).collect()
}

impl Intake<'_> {
    fn in_number_columns(&self, record: &Record, test: fn(&str) -> bool) -> usize {
        record.cells.iter().zip(&self.holds_numbers).filter(|(cell, numeric)| **numeric && test(cell)).count()
    }

    /// A quote that is never closed makes one cell of all that follows it.
    fn check_quotes(&self, record: &Record) -> Result<()> {
        let separator = char::from(self.layout.separator);
        let is_row = |line: &str| {
            let cells = || line.split(separator).map(str::trim);
            2 * cells().count() > self.width && cells().any(is_number) && separator != ' '
        };
        let swallows = |cell: &String| cell.lines().skip(1).any(is_row);
        let is_open = || record.text.bytes().filter(|&byte| byte == b'"').count() % 2 == 1;
        if record.text.contains('\n') && (is_open() || record.cells.iter().any(swallows)) {
            return Err(Error::new(format!(
                "A quotation mark on line {} is not closed, so the rows after it would be read as one cell. Close it or remove it.",
                record.line
            )));
        }
        Ok(())
    }

    fn aside(&mut self, record: &Record) -> Option<Aside> {
        let (first, header) = (&record.cells[0], &self.layout.header.cells);
        if self.has_ended {
            return Some(Aside::AnotherTable);
        }
        if record.cells.len() == header.len()
            && record.cells.iter().zip(header).all(|(cell, name)| cell.eq_ignore_ascii_case(name))
        {
            return Some(Aside::Header);
        }
        if first.starts_with('#') && !is_spreadsheet_error(first) && !(self.numbered_with_hash && record.numbers() > 0)
        {
            return Some(Aside::Comment);
        }
        if record.cells.iter().any(|cell| is_number(cell)) {
            return None;
        }
        let (words, has_numbers) = (self.in_number_columns(record, is_word), self.holds_numbers.contains(&true));
        if !self.has_data && words > 0 {
            return Some(Aside::Units);
        }
        let reorders = record.cells.len() == header.len() && record.cells.iter().all(|cell| header.contains(cell));
        let is_varied = record.cells.windows(2).all(|pair| pair[0].is_empty() || pair[0] != pair[1]);
        let is_heading = record.follows_gap && words > 0 && is_varied && 2 * record.words() > self.width;
        if self.has_data && (reorders || is_heading) {
            self.has_ended = true;
            return Some(Aside::AnotherTable);
        }
        let is_ragged =
            record.cells.len() > self.width || (self.layout.separator == b' ' && record.cells.len() < self.width);
        (record.cells.len() == 1 || (has_numbers && is_ragged)).then_some(Aside::Note)
    }

    /// Gives a row as many cells as there are columns, if it is plain which are which.
    fn square(&mut self, record: &mut Record) -> Result<()> {
        let (line, width, count) = (record.line, self.width, record.cells.len());
        if self.layout.separator == b' ' && count != width {
            record.cells = aligned_cells(record.text);
            if record.cells.len() != width || count < width {
                return Err(Error::new(format!(
                    "Line {line} has {count} cells, and the header {width}. With spaces between cells it cannot be told which are which. Save the table with commas or tabs."
                )));
            }
        } else if count < width {
            self.ragged[1].push(line);
        } else if record.cells[width..].iter().any(|cell| !cell.is_empty()) {
            if record.cells[width..].iter().any(|cell| is_number(cell)) || self.in_number_columns(record, is_word) > 0 {
                return Err(Error::new(format!(
                    "Line {line} has more cells than the header has names. Does a cell hold the separator, or is a comma both the separator and the decimal mark?"
                )));
            }
            self.ragged[0].push(line);
        }
        Ok(())
    }
}

/// Fills `table` with rows of `width` cells.
pub(super) fn take_in(table: &mut Table, text: &str, layout: &Layout, width: usize, hidden: &[usize]) -> Result<()> {
    let regular: Vec<&Record> = layout.sample.iter().filter(|row| row.cells.len() == width).collect();
    let mostly_numbers = |i: usize| {
        let count = |test: fn(&str) -> bool| regular.iter().filter(|row| test(&row.cells[i])).count();
        count(is_number) > count(is_word)
    };
    let hashed = layout.sample.iter().filter(|row| row.cells[0].starts_with('#') && row.numbers() > 0);
    let mut intake = Intake {
        layout,
        width,
        holds_numbers: (0..width).map(mostly_numbers).collect(),
        numbered_with_hash: 2 * hashed.count() > layout.sample.len(),
        has_data: false,
        has_ended: false,
        ragged: Default::default(),
    };
    let (mut records, mut record) = (Records::new(text, layout.separator), Record::default());
    while records.read(&mut record) {
        intake.check_quotes(&record)?;
        if record.line <= layout.header.line {
            continue;
        }
        let aside =
            if hidden.binary_search(&record.line).is_ok() { Some(Aside::Hidden) } else { intake.aside(&record) };
        if aside.is_none() {
            intake.square(&mut record)?;
            intake.has_data = true;
        }
        if (table.lines.len() + 1) * width > limits::DATA_CELLS {
            return Err(Error::new("The table is over the limit of 20 million cells."));
        }
        table.push(record.line, &record.cells[..width.min(record.cells.len())], aside);
    }
    let [long, short] = intake.ragged;
    if !long.is_empty() {
        table.warnings.push(format!("Text beyond the last named column is passed over, on {}.", notes::lines(&long)));
    }
    if !short.is_empty() {
        let lines = notes::lines(&short);
        table.warnings.push(format!("Cells are lacking on {lines}. The last columns are taken to be the empty ones."));
    }
    Ok(())
}
