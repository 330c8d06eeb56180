//! Reads a table however it was saved: it finds the separator, the header and the decimal mark.

use crate::base::words::{self, quoted};
use crate::base::{Error, Result, limits};
use csv::StringRecord;
use serde::Serialize;

const MISSING: [&str; 12] = ["", "na", "n/a", "nan", "null", "none", "nd", "n.d.", ".", "-", "–", "?"];
/// The lines that are looked at to find the separator and the header.
const SAMPLE_LINES: usize = 200;

#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Column {
    pub name: String,
    /// Whether it holds numbers, and more of them than of words.
    pub numeric: bool,
    /// NaN where there is no number.
    #[serde(skip)]
    values: Vec<f64>,
    /// Why its numbers cannot be trusted.
    #[serde(skip)]
    doubt: Option<String>,
}

#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct Table {
    pub columns: Vec<Column>,
    pub rows: usize,
    /// The line of the file that each row is on.
    #[serde(skip)]
    lines: Vec<usize>,
}

/// The rows that hold anything, with their lines.
fn records(text: &str, separator: u8) -> impl Iterator<Item = (usize, StringRecord)> {
    let reader =
        csv::ReaderBuilder::new().delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let (mut line, mut counted) = (1, 0);
    let placed = reader.into_records().flatten().map(move |mut record| {
        // The reader's own count stops before the blank lines that it skips.
        let start = record.position().map_or(0, |position| position.byte() as usize);
        let start = start + text.as_bytes()[start..].iter().take_while(|&&byte| byte == b'\n').count();
        line += text.as_bytes()[counted..start].iter().filter(|&&byte| byte == b'\n').count();
        counted = start;
        if separator == b' ' {
            record = record.iter().filter(|field| !field.is_empty()).collect();
        }
        record.trim();
        (line, record)
    });
    placed.filter(|(_, record)| record.iter().any(|field| !field.is_empty()))
}

/// A cell's number if the decimal mark is a point, and if it is a comma.
fn readings(cell: &str) -> [Option<f64>; 2] {
    if let Some(value) = words::finite(cell).filter(|_| !cell.contains('.')) {
        return [Some(value); 2];
    }
    let bare: String = cell
        .trim_start_matches(['\'', '='])
        .trim_end_matches('%')
        .chars()
        .filter(|c| !c.is_whitespace() && !"\"'’".contains(*c))
        .collect();
    [('.', ','), (',', '.')].map(|(mark, grouping)| {
        let (whole, fraction) = bare.split_once(mark).unwrap_or((&bare, ""));
        let groups: Vec<&str> = whole.trim_start_matches(['-', '−', '+']).split(grouping).collect();
        let grouped = (1..=3).contains(&groups[0].len())
            && !groups[0].starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3);
        let point = if bare.contains(mark) { "." } else { "" };
        words::finite(&format!("{}{point}{fraction}", whole.replace(grouping, "")))
            .filter(|_| groups.len() == 1 || grouped)
    })
}

fn numbers_in(record: &StringRecord) -> usize {
    record.iter().filter(|cell| readings(cell) != [None; 2]).count()
}

/// The separator that gives the most numbers in rows as wide as a header above them, and that header's position.
fn layout(text: &str) -> Option<(u8, usize)> {
    let score = |separator: u8| {
        let sample: Vec<StringRecord> = records(text, separator).take(SAMPLE_LINES).map(|(_, record)| record).collect();
        let filled = |record: &StringRecord| record.iter().filter(|cell| !cell.is_empty()).count();
        let is_data = |record: &StringRecord| numbers_in(record) >= 2;
        // The header is the fullest row of words before the data, and the last if there are several.
        let data = (0..sample.len())
            .find(|&i| is_data(&sample[i]) && sample.get(i + 1).is_none_or(|next| numbers_in(next) > 0));
        let data = data.or_else(|| sample.iter().position(|record| numbers_in(record) == 1 && filled(record) > 1))?;
        let units = |record: &StringRecord| record.iter().all(|cell| cell.is_empty() || cell.starts_with(['(', '[']));
        let above = (0..data).filter(|&i| numbers_in(&sample[i]) == 0 && !units(&sample[i]));
        let header = above.max_by_key(|&i| {
            (filled(&sample[i]).min(filled(&sample[data]) - 1), sample[i].iter().any(|cell| !is_missing(cell)))
        });
        let header = header.unwrap_or(data.saturating_sub(1));
        let width = sample[header].len();
        let fitting = sample[header + 1..].iter().filter(|row| (width..=width + 1).contains(&row.len()));
        (width > 1).then(|| (fitting.map(numbers_in).sum::<usize>(), separator, header))
    };
    // Of equal scores the last wins, and a comma may be a decimal mark, so it comes first.
    [b' ', b',', b'|', b';', b'\t']
        .into_iter()
        .filter_map(score)
        .max_by_key(|(score, ..)| *score)
        .map(|(_, separator, header)| (separator, header))
}

fn is_missing(cell: &str) -> bool {
    MISSING.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// A column's cells under both decimal marks, until the file shows which it uses.
#[derive(Default)]
struct Draft {
    values: [Vec<f64>; 2],
    /// The cells that only one of the marks can read.
    votes: [usize; 2],
    words: usize,
    /// The first cell that the two marks read differently.
    ambiguous: Option<(usize, String)>,
}

impl Draft {
    fn push(&mut self, line: usize, cell: &str) {
        let both = readings(cell);
        match both {
            [None, None] => self.words += usize::from(!is_missing(cell)),
            [Some(a), Some(b)] if a != b && self.ambiguous.is_none() => self.ambiguous = Some((line, cell.into())),
            [Some(_), Some(_)] => {}
            [point, _] => self.votes[usize::from(point.is_none())] += 1,
        }
        // A cell that only one mark can read means the same whatever its neighbours use.
        (0..2).for_each(|mark| self.values[mark].push(both[mark].or(both[1 - mark]).unwrap_or(f64::NAN)));
    }

    fn finish(mut self, name: String, file_votes: [usize; 2], separator: u8) -> Column {
        let decided = |[point, comma]: [usize; 2]| (point != comma).then_some(usize::from(comma > point));
        let plain_point = self
            .ambiguous
            .as_ref()
            .is_none_or(|(_, cell)| separator == b',' || (separator != b';' && cell.contains('.')));
        let mark = decided(self.votes).or(decided(file_votes)).or(plain_point.then_some(0));
        let doubt = self.ambiguous.filter(|_| mark.is_none()).map(|(line, cell)| {
            format!("On line {line}, {} in the column {} could be a decimal or a number of thousands. Save the table with decimal points and no separators of thousands.", quoted(&cell), quoted(&name))
        });
        let values = std::mem::take(&mut self.values[mark.unwrap_or(0)]);
        Column { name, numeric: values.iter().filter(|value| !value.is_nan()).count() > self.words, values, doubt }
    }
}

impl Table {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        if bytes.len() > limits::DATA_BYTES {
            return Err(Error::new("The data file is over the limit of 20 MB."));
        }
        let text = super::decode(bytes)?;
        let none = || {
            Error::new(
                "No table was found. It needs a row of column names, then rows of numbers, with commas, semicolons or tabs between them.",
            )
        };
        let (separator, header) = layout(&text).ok_or_else(none)?;
        let mut rows = records(&text, separator).skip(header).peekable();
        let (_, head) = rows.next().ok_or_else(none)?;
        if numbers_in(&head) == head.len() {
            return Err(Error::new("The table starts with numbers. Add a row of column names above them."));
        }
        // R's write.table gives the rows names, and no heading for them.
        let longer = rows.peek().is_some_and(|(_, row)| row.len() == head.len() + 1 && !row[head.len()].is_empty());
        let (skip, mut lines) = (usize::from(longer), Vec::new());
        let mut drafts: Vec<Draft> = head.iter().take(1000).map(|_| Draft::default()).collect();
        // A row of data may start with # too, as in plot #3 or a spreadsheet's #DIV/0!.
        for (line, row) in rows.filter(|(_, row)| *row != head && (!row[0].starts_with('#') || numbers_in(row) > 0)) {
            if row.iter().skip(head.len() + skip).any(|cell| !cell.is_empty()) {
                return Err(Error::new(format!(
                    "Line {line} has more cells than the header has names. Is a comma both the separator and the decimal mark?"
                )));
            }
            if lines.len() * drafts.len() > limits::DATA_BYTES {
                return Err(Error::new("The table is over the limit of 20 million cells."));
            }
            drafts
                .iter_mut()
                .enumerate()
                .for_each(|(i, draft)| draft.push(line, row.get(i + skip).unwrap_or_default()));
            lines.push(line);
        }
        let votes = [0, 1].map(|mark| drafts.iter().map(|draft| draft.votes[mark]).sum());
        let named = head.iter().zip(drafts).filter(|(name, _)| !name.is_empty());
        let columns =
            named.map(|(name, draft)| draft.finish(name.trim_matches('"').into(), votes, separator)).collect();
        Ok(Self { columns, rows: lines.len(), lines })
    }

    pub(super) fn find(&self, name: &str) -> Result<usize> {
        let names: Vec<&str> = self.columns.iter().map(|column| column.name.as_str()).collect();
        if names.iter().filter(|own| **own == name.trim()).count() > 1 {
            return Err(Error::new(format!("Two columns are named {}. Rename one.", quoted(name))));
        }
        words::position(name.trim(), &names).ok_or_else(|| {
            let near = words::nearest(name, names.iter().copied()).unwrap_or_default();
            let all: Vec<String> = names.iter().take(20).map(|name| quoted(name)).collect();
            Error::new(format!(
                "There is no column {}. The nearest is {}. The columns are {}.",
                quoted(name),
                quoted(near),
                all.join(", ")
            ))
        })
    }

    /// The given columns over the rows in which all have numbers, and the lines of the other rows.
    pub(super) fn complete_rows(&self, columns: &[usize]) -> Result<(Vec<Vec<f64>>, Vec<usize>)> {
        let columns: Vec<&Column> = columns.iter().map(|&i| &self.columns[i]).collect();
        for column in &columns {
            let wordy =
                (!column.numeric).then(|| format!("The column {} does not hold numbers.", quoted(&column.name)));
            column.doubt.clone().or(wordy).map_or(Ok(()), |message| Err(Error::new(message)))?;
        }
        let (kept, dropped): (Vec<usize>, Vec<usize>) =
            (0..self.rows).partition(|&row| columns.iter().all(|column| !column.values[row].is_nan()));
        let values = columns.iter().map(|column| kept.iter().map(|&row| column.values[row]).collect()).collect();
        Ok((values, dropped.into_iter().map(|row| self.lines[row]).collect()))
    }
}
