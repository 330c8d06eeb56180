//! Finds a table's separator and its row of column names, from its first lines.

use super::cells::{is_missing, is_number, is_word};
use super::records::{Record, Records};
use crate::base::{Error, Result, limits};
use crate::field::notes::{is_among, mentions, words_of};
use crate::numerics::order;

const SAMPLE_LINES: usize = 200;
/// Enough of the start for a few dozen rows of the widest table.
const SAMPLE_BYTES: usize = 1 << 20;
/// Of equal scores the last wins, and a comma may be a decimal mark, so it comes early.
pub(super) const SEPARATORS: [u8; 5] = [b' ', b',', b'|', b';', b'\t'];
const UNITS: &str = "id n no nr number count counts per text string character factor integer int numeric float code name \
    unit units unitless none index class percent m m2 m² m3 cm mm km km2 ha g kg mg l y yr yrs year years d days c deg \
    degrees times spp ind";
const IDENTIFIERS: &str = "id plot plots site sites sample quadrat transect station name no";

pub(super) const NO_TABLE: &str = "No table was found. It needs a row of column names, then rows of values, with commas, semicolons or tabs between them.";

pub(super) struct Layout<'a> {
    pub separator: u8,
    /// The lines above the column names.
    pub above: Vec<usize>,
    pub header: Record<'a>,
    /// Other rows of words that have a cell for each column.
    pub aliases: Vec<Vec<String>>,
    /// The first rows below the header.
    pub sample: Vec<Record<'a>>,
}

fn median(mut counts: Vec<usize>) -> usize {
    order::sort(&mut counts, |&count| count as f64);
    counts.get(counts.len() / 2).copied().unwrap_or(0)
}

/// Whether a row reads as units or types, and not as names.
fn is_units(record: &Record) -> bool {
    let is_unit = |cell: &&String| {
        cell.starts_with(['(', '[']) || is_missing(cell) || words_of(cell).iter().all(|word| is_among(word, UNITS))
    };
    2 * record.cells.iter().filter(is_unit).count() > record.cells.len()
}

/// The first row of data, if rows of data have at least `needed` numbers. What comes above the header may have some too.
fn first_data(sample: &[Record], numbers: &[usize], needed: usize) -> Option<usize> {
    let filled: Vec<usize> = sample.iter().map(Record::filled).collect();
    let holds_data = |i: usize| numbers[i] >= needed && filled[i] > 1;
    let starts_data = |i: &usize| holds_data(*i) && numbers.get(i + 1).is_none_or(|&next| next > 0);
    let first = (0..sample.len()).find(starts_data)?;
    // A row of words that is fuller than all before it, with most of the data below it, is the header after all.
    let is_header = |&i: &usize| {
        let (before, after) = ((0..i).filter(|&i| holds_data(i)), (i..sample.len()).filter(|&i| holds_data(i)));
        numbers[i] == 0 && filled[..i].iter().all(|&earlier| earlier < filled[i]) && after.count() >= before.count()
    };
    let first =
        (first..sample.len()).find(is_header).map_or(Some(first), |header| (header..sample.len()).find(starts_data))?;
    let rest = || (first..sample.len()).filter(|&i| filled[i] > 1);
    (2 * rest().filter(|&i| holds_data(i)).count() >= rest().count()).then_some(first)
}

/// The header is the fullest row of words above the data, and the last if there are several.
fn find_header(sample: &[Record]) -> Option<usize> {
    let numbers: Vec<usize> = sample.iter().map(Record::numbers).collect();
    let Some((needed, data)) =
        [2, 1].into_iter().find_map(|needed| Some((needed, first_data(sample, &numbers, needed)?)))
    else {
        // A list of species, or of treatments, may hold no number at all.
        let usual = median(sample.iter().map(Record::filled).collect());
        return sample.iter().position(|record| record.filled() >= usual.max(2));
    };
    // R leaves the column of row names without a name.
    let full = median(sample[data..].iter().map(Record::filled).collect()).max(3) - 1;
    let could_name = |&i: &usize| {
        let has_gap = || sample[i].cells.iter().any(|cell| !cell.is_empty() && is_missing(cell));
        2 * sample[i].filled() > full && (numbers[i] == 0 || (numbers[i] < needed && !has_gap()))
    };
    let merit =
        |&i: &usize| (sample[i].filled().min(full), numbers[i] == 0, !is_units(&sample[i]), sample[i].words() > 1);
    // With no such row, the names may be numbers, such as species codes.
    let header = (0..data).filter(could_name).max_by_key(merit).unwrap_or(data);
    // A title can be as full as a header of codes, but it is not as wide.
    let is_title = sample[header].cells.len() + 1 < sample[data].cells.len();
    let has_names = || sample.get(data + 1).is_some_and(|next| next.words() < sample[data].words());
    Some(if is_title && has_names() { data } else { header })
}

impl<'a> Layout<'a> {
    /// The layout, and how well the rows fit it.
    fn with(text: &'a str, separator: u8) -> Option<((usize, usize), Self)> {
        let (mut records, mut record) = (Records::new(text, separator), Record::default());
        let (mut sample, mut bytes) = (Vec::new(), 0);
        while sample.len() < SAMPLE_LINES && bytes < SAMPLE_BYTES && records.read(&mut record) {
            bytes += record.text.len();
            sample.push(record.clone());
        }
        let below = sample.split_off(find_header(&sample)? + 1);
        let header = sample.pop()?;
        let width = header.cells.len();
        // Names of several words make rows longer where spaces separate the cells.
        let widest = if separator == b' ' { 2 * width } else { width + 1 };
        let fitting = || below.iter().filter(|row| (width..=widest).contains(&row.cells.len()));
        let (numbers, rows) = (fitting().map(Record::numbers).sum::<usize>(), fitting().count());
        // Any prose has spaces.
        if width < 2 || below.is_empty() || (separator == b' ' && numbers < below.len()) {
            return None;
        }
        let neighbours = sample.last().into_iter().chain(below.first());
        let aliases = neighbours.filter(|row| row.cells.len() == width && row.numbers() == 0);
        let layout = Self {
            separator,
            above: sample.iter().map(|record| record.line).collect(),
            aliases: aliases.map(|row| row.cells.clone()).collect(),
            header,
            sample: below,
        };
        Some(((numbers, rows), layout))
    }

    /// By the separator that gives the most numbers in rows as wide as a header above them.
    pub fn find(text: &'a str, separators: &[u8]) -> Result<Self> {
        let start = &text[..(0..=2 * SAMPLE_BYTES).rev().find(|&end| text.is_char_boundary(end)).unwrap_or(0)];
        let layouts = separators.iter().filter_map(|&separator| Self::with(start, separator));
        let too_wide = |count: usize| {
            Error::new(format!(
                "The table has {count} columns, which is over the limit of 10,000. Give species in rows: plot, species, abundance."
            ))
        };
        let (_, layout) = layouts.max_by_key(|(score, _)| *score).ok_or_else(|| {
            let first_line = text.lines().next().unwrap_or_default();
            let cells = separators.iter().map(|&separator| first_line.split(char::from(separator)).count()).max();
            cells.filter(|&cells| cells > limits::DATA_COLUMNS).map_or_else(|| Error::new(NO_TABLE), too_wide)
        })?;
        let names = &layout.header.cells;
        if layout.header.filled() > limits::DATA_COLUMNS {
            return Err(too_wide(names.len()));
        }
        if layout.header.numbers() == names.len() {
            return Err(Error::new("The table starts with numbers. Add a row of column names above them."));
        }
        Ok(layout)
    }

    /// Whether each row starts with a name of its own that has no heading, as R's `write.table` leaves it.
    pub fn has_row_names(&self) -> Result<bool> {
        let width = self.header.cells.len();
        let rows: Vec<&Record> =
            self.sample.iter().filter(|row| row.numbers() > 0 && !row.text.starts_with('#')).collect();
        let is_longer = |row: &&Record| row.cells.len() == width + 1;
        let is_new = |i: usize| rows[..i].iter().all(|earlier| earlier.cells[0] != rows[i].cells[0]);
        if rows.is_empty() || !rows.iter().all(is_longer) || !(0..rows.len()).all(is_new) {
            return Ok(false);
        }
        let in_last = |test: fn(&str) -> bool| rows.iter().filter(|row| test(&row.cells[width])).count();
        let are_counted = rows.iter().enumerate().all(|(i, row)| row.cells[0] == (i + 1).to_string());
        let could_be_names = rows.iter().all(|row| is_word(&row.cells[0]) || row.cells[0].parse::<u32>().is_ok());
        if in_last(|cell| !cell.is_empty()) == 0 || !could_be_names {
            return Ok(false);
        }
        if rows.iter().all(|row| row.text.starts_with('"')) {
            return Ok(true);
        }
        let names_plots = mentions(&self.header.cells[0], IDENTIFIERS);
        let are_names = are_counted || rows.iter().all(|row| is_word(&row.cells[0]));
        match (in_last(is_number) > in_last(is_word), are_names && !names_plots) {
            (true, true) => Ok(true),
            (false, true) => Ok(2 * in_last(|cell| !cell.is_empty()) > rows.len()),
            (false, false) => Ok(false),
            (true, false) if are_counted && rows.iter().all(|row| is_word(&row.cells[1])) => Ok(true),
            (true, false) if self.separator == b' ' => Ok(false),
            (true, false) => Err(Error::new(format!(
                "Every row has one cell more than line {} has names. Name each column, the first too. Or is a comma both the separator and the decimal mark?",
                self.header.line
            ))),
        }
    }
}
