//! Splits text into rows of cells.

use super::cells::{is_number, is_word};
use csv::StringRecord;

/// A row as it stands in the file.
#[derive(Clone, Default)]
pub(super) struct Record<'a> {
    pub line: usize,
    /// Whether an empty line stands before it.
    pub follows_gap: bool,
    pub text: &'a str,
    pub cells: Vec<String>,
}

impl Record<'_> {
    fn count(&self, test: fn(&str) -> bool) -> usize {
        self.cells.iter().filter(|cell| test(cell)).count()
    }

    pub fn filled(&self) -> usize {
        self.count(|cell| !cell.is_empty())
    }

    pub fn numbers(&self) -> usize {
        self.count(is_number)
    }

    pub fn words(&self) -> usize {
        self.count(is_word)
    }
}

pub(super) struct Records<'a> {
    reader: csv::Reader<&'a [u8]>,
    fields: StringRecord,
    text: &'a str,
    separator: u8,
    /// The line that the reader has come to.
    line: usize,
}

impl<'a> Records<'a> {
    pub fn new(text: &'a str, separator: u8) -> Self {
        let reader = csv::ReaderBuilder::new()
            .delimiter(separator)
            .has_headers(false)
            .flexible(true)
            .from_reader(text.as_bytes());
        Self { reader, fields: StringRecord::new(), text, separator, line: 1 }
    }

    /// Reads the next row that holds anything. It goes into `record`, whose memory serves for millions of rows.
    pub fn read(&mut self, record: &mut Record<'a>) -> bool {
        let expected = self.line;
        loop {
            let start = self.reader.position().byte() as usize;
            if !self.reader.read_record(&mut self.fields).unwrap_or(false) {
                return false;
            }
            let span = self.text.get(start..self.reader.position().byte() as usize).unwrap_or_default();
            // The reader's own count stops before the blank lines that it skips.
            record.line = self.line + span.bytes().take_while(|&byte| byte == b'\n').count();
            record.follows_gap = record.line > expected;
            record.text = span.trim_matches('\n');
            self.line += span.bytes().filter(|&byte| byte == b'\n').count();
            let mut count = 0;
            for field in self.fields.iter().filter(|field| self.separator != b' ' || !field.is_empty()) {
                if count == record.cells.len() {
                    record.cells.push(String::new());
                }
                record.cells[count].clear();
                record.cells[count].push_str(unquoted(field.trim()));
                count += 1;
            }
            record.cells.truncate(count);
            if record.cells.iter().any(|cell| !cell.is_empty()) {
                return true;
            }
        }
    }
}

/// The reader leaves the quotes on a cell that has a space before them.
fn unquoted(cell: &str) -> &str {
    cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).map_or(cell, str::trim)
}
