//! Writes a sheet's cells as CSV, with each row on the line of its number.

use super::Book;
use super::formats::{Format, date_text};
use super::package::{Content, Step, attributes, damaged, raw_attribute, unescaped, walk};
use crate::base::words::{exact, significant};
use crate::base::{Error, Result, limits};
use crate::field::table::cells::{UNCALCULATED, is_number};
use crate::numerics::order;
use std::borrow::Cow;
use std::collections::BTreeSet;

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

/// What a sheet's cells show only once all have been seen. A second pass acts on it.
#[derive(Default)]
pub(super) struct Corrections {
    /// The columns whose percentages are to be read as they show, since others beside them are stored so.
    pub percentages: BTreeSet<usize>,
    /// Whether a formula's 0 only holds the place of its value.
    pub has_placeholders: bool,
}

#[derive(Default)]
pub(super) struct Cells {
    pub csv: String,
    /// Whether any merged cell was repeated down its rows.
    pub has_merges: bool,
    pub hidden_rows: Vec<usize>,
    /// The rows with a formula that gives 0, and whether any formula gives something else.
    pub zero_formulas: Vec<usize>,
    pub has_results: bool,
    /// The columns with percentages that are stored as fractions, and those with numbers that are not.
    pub fractions: BTreeSet<usize>,
    pub hundredths: BTreeSet<usize>,
}

/// The cell that is being read.
#[derive(Default)]
struct Cell {
    row: usize,
    column: usize,
    kind: String,
    format: Format,
    has_formula: bool,
}

impl Cells {
    fn number<'a>(
        &mut self,
        cell: &Cell,
        text: &'a str,
        book: &Book,
        corrections: &Corrections,
    ) -> Result<Cow<'a, str>> {
        let value = || text.parse::<f64>().map_err(|_| damaged());
        let is_zero_formula = cell.has_formula && text == "0";
        self.zero_formulas.extend(is_zero_formula.then_some(cell.row));
        Ok(match cell.format {
            _ if text.is_empty() || is_zero_formula && corrections.has_placeholders => UNCALCULATED.into(),
            Format::Date => date_text(value()? + book.epoch).into(),
            Format::Percentage if corrections.percentages.contains(&cell.column) => {
                format!("{}%", exact(significant(100.0 * value()?, 15))).into()
            }
            Format::Percentage => {
                self.fractions.insert(cell.column);
                text.into()
            }
            Format::Number => {
                if !self.hundredths.contains(&cell.column) && value().is_ok_and(|value| value > 1.0) {
                    self.hundredths.insert(cell.column);
                }
                text.into()
            }
        })
    }

    fn text<'a>(
        &mut self,
        cell: &Cell,
        stored: &'a str,
        book: &'a Book,
        corrections: &Corrections,
    ) -> Result<Cow<'a, str>> {
        self.has_results |= cell.has_formula && !["", "0"].contains(&stored);
        let text = match cell.kind.as_str() {
            "" | "n" => return self.number(cell, stored, book, corrections),
            "s" => stored.parse().ok().and_then(|index| book.shared(index)).ok_or_else(damaged)?,
            "b" if stored == "1" => "TRUE",
            "b" => "FALSE",
            _ => stored,
        };
        if text.trim_end().ends_with('%') && is_number(text) {
            self.hundredths.insert(cell.column);
        }
        Ok(unescaped(text))
    }
}

pub(super) fn cells(xml: &str, book: &Book, corrections: &Corrections) -> Result<Cells> {
    let mut writer = Writer { waiting: merges(xml)?, ..Writer::default() };
    let (mut content, mut cell, mut cells, mut bytes) = (Content::default(), Cell::default(), Cells::default(), 0);
    walk(xml, &mut |step| {
        content.follow(&step);
        match step {
            Step::Open("row", element) => {
                cell.row = raw_attribute(element, "r").and_then(|number| number.parse().ok()).unwrap_or(cell.row + 1);
                cell.column = 0;
                let is_hidden = raw_attribute(element, "hidden").is_some_and(|flag| flag == "1" || flag == "true");
                cells.hidden_rows.extend(is_hidden.then_some(cell.row));
            }
            Step::Open("c", element) => {
                (cell.column, cell.format, cell.has_formula) = (cell.column + 1, Format::Number, false);
                cell.kind.clear();
                for (name, value) in attributes(element) {
                    let format = || value.parse().ok().and_then(|style: usize| book.formats.get(style)).copied();
                    match name {
                        "r" => cell.column = place(&value).map_or(cell.column, |place| place.1),
                        "s" => cell.format = format().unwrap_or_default(),
                        "t" => cell.kind += &value,
                        _ => {}
                    }
                }
                content.text.clear();
            }
            Step::Open("f", _) => cell.has_formula = true,
            Step::Close("c") if !content.text.trim().is_empty() || cell.has_formula => {
                let text = cells.text(&cell, content.text.trim(), book, corrections)?;
                *writer.cell(cell.column)? += &text;
                bytes += text.len();
            }
            Step::Close("row") => writer.end_row(cell.row)?,
            _ => {}
        }
        if bytes.max(writer.csv.len()) > MOST_TEXT {
            return Err(Error::new(
                "The sheet is over the limit of 60 MB as text. Save just the columns that you need.",
            ));
        }
        Ok(())
    })?;
    Ok(Cells { csv: writer.csv, has_merges: writer.has_filled, ..cells })
}
