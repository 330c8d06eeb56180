//! Writes a sheet's cells as CSV, with each row on the line of its number.

use super::Book;
use super::dates;
use super::package::{Content, Step, attributes, damaged, raw_attribute, walk};
use crate::base::{Error, Result, limits};
use crate::numerics::order;

/// The size of Excel's grid.
const ROWS: usize = 1 << 20;
const COLUMNS: usize = 1 << 14;
/// Shared strings can make a sheet's text far longer than its file.
const MOST_TEXT: usize = 3 * limits::DATA_BYTES;

/// The row and the column of an address such as "B7", from 1.
fn place(address: &str) -> Option<(usize, usize)> {
    let (letters, digits) = address.split_at(address.find(|c: char| !c.is_ascii_uppercase())?);
    let column = letters.bytes().take(4).fold(0, |column, letter| 26 * column + usize::from(letter - b'A') + 1);
    Some((digits.parse().ok()?, column))
}

/// Cells of one column that are merged, as a site's name may be beside its plots.
struct Merge {
    column: usize,
    first: usize,
    last: usize,
}

/// The merges are listed after the cells that they apply to. Those that start first come last.
fn merges(xml: &str) -> Result<Vec<Merge>> {
    let mut merges = Vec::new();
    let after_cells = xml.rfind("sheetData>").map_or("", |end| &xml[end..]);
    let start = after_cells.find("mergeCells").and_then(|name| after_cells[..name].rfind('<'));
    let end = after_cells.rfind("mergeCells>").map(|name| name + "mergeCells>".len());
    walk(start.zip(end).and_then(|(start, end)| after_cells.get(start..end)).unwrap_or_default(), &mut |step| {
        if let Step::Open("mergeCell", element) = step
            && let Some((from, to)) = raw_attribute(element, "ref").unwrap_or_default().split_once(':')
            && let Some(((first, column), (last, _))) = place(from).zip(place(to))
            && last > first
        {
            merges.push(Merge { column, first, last });
        }
        Ok(())
    })?;
    order::sort(&mut merges, |merge| -(merge.first as f64));
    Ok(merges)
}

#[derive(Default)]
struct Writer {
    csv: String,
    /// The lines that are written.
    lines: usize,
    /// The cells of the present row.
    cells: Vec<String>,
    waiting: Vec<Merge>,
    /// The merges that reach the present row, with their text.
    open: Vec<(Merge, String)>,
    has_filled: bool,
}

impl Writer {
    fn cell(&mut self, column: usize) -> Result<&mut String> {
        if !(1..=COLUMNS).contains(&column) {
            return Err(damaged());
        }
        if self.cells.len() < column {
            self.cells.resize(column, String::new());
        }
        Ok(&mut self.cells[column - 1])
    }

    fn end_row(&mut self, row: usize) -> Result<()> {
        if row <= self.lines || row > ROWS || self.open.len() > COLUMNS {
            return Err(damaged());
        }
        let mut open = std::mem::take(&mut self.open);
        open.retain(|(merge, _)| merge.last >= row);
        for (merge, text) in &open {
            self.cell(merge.column)?.clone_from(text);
            self.has_filled = true;
        }
        while let Some(merge) = self.waiting.pop_if(|merge| merge.first <= row) {
            let text = self.cell(merge.column)?.clone();
            open.push((merge, text));
        }
        self.open = open;
        self.csv.extend(std::iter::repeat_n('\n', row - 1 - self.lines));
        // A sheet has no short rows, so each is as wide as the widest so far.
        for (i, cell) in self.cells.iter_mut().enumerate() {
            self.csv += if i > 0 { "," } else { "" };
            if cell.bytes().any(|byte| matches!(byte, b',' | b'"' | b'\n' | b'\r')) {
                self.csv += &format!("\"{}\"", cell.replace('"', "\"\"").replace(['\n', '\r'], " "));
            } else {
                self.csv += cell;
            }
            cell.clear();
        }
        self.csv.push('\n');
        self.lines = row;
        Ok(())
    }
}

/// The text, and whether any merged cell was repeated down its rows.
pub(super) fn csv(xml: &str, book: &Book) -> Result<(String, bool)> {
    let mut writer = Writer { waiting: merges(xml)?, ..Writer::default() };
    let (mut content, mut kind) = (Content::default(), String::new());
    let (mut row, mut column, mut is_date, mut bytes) = (0, 0, false, 0);
    walk(xml, &mut |step| {
        content.follow(&step);
        match step {
            Step::Open("row", element) => {
                row = raw_attribute(element, "r").and_then(|number| number.parse().ok()).unwrap_or(row + 1);
                column = 0;
            }
            Step::Open("c", element) => {
                column += 1;
                is_date = false;
                kind.clear();
                for (name, value) in attributes(element) {
                    match name {
                        "r" => column = place(&value).map_or(column, |place| place.1),
                        "s" => {
                            is_date = value.parse().is_ok_and(|style: usize| book.date_styles.get(style) == Some(&true))
                        }
                        "t" => kind += &value,
                        _ => {}
                    }
                }
                content.text.clear();
            }
            Step::Close("c") if !content.text.is_empty() => {
                let (text, cell) = (content.text.trim(), writer.cell(column)?);
                match kind.as_str() {
                    "s" => *cell += text.parse().ok().and_then(|index| book.shared(index)).ok_or_else(damaged)?,
                    "b" => *cell += if text == "1" { "TRUE" } else { "FALSE" },
                    "" | "n" if is_date => {
                        *cell = dates::text(text.parse::<f64>().map_err(|_| damaged())? + book.epoch)
                    }
                    _ => *cell += text,
                }
                bytes += cell.len();
            }
            Step::Close("row") => writer.end_row(row)?,
            _ => {}
        }
        if bytes.max(writer.csv.len()) > MOST_TEXT {
            return Err(Error::new(
                "The sheet is over the limit of 60 MB as text. Save just the columns that you need.",
            ));
        }
        Ok(())
    })?;
    Ok((writer.csv, writer.has_filled))
}
