//! Finds rows of totals, means and the like among the data.
//!
//! A label is not enough, since "total" may be a treatment and "SE" a plot. Its place or the arithmetic must agree.

use super::Table;
use crate::field::labels::Numbered;
use crate::field::notes::{self, is_among, words_of};

const SUMMARIES: &str = "total totals subtotal sum sums mean means average averages avg median overall gesamt summe \
    mittelwert moyenne somme suma promedio totale totaal";
/// These count only beside another summary.
const STATISTICS: &str =
    "sd se sem stdev std stddev deviation error dev var variance cv min max minimum maximum range count n all";
/// With fewer values than this above it, a row might equal their sum by chance.
const FEWEST_TERMS: usize = 3;
const LONGEST_LABEL: usize = 40;

struct Label {
    /// Among the rows of data.
    place: usize,
    text: String,
    /// Whether it is one of `SUMMARIES`.
    is_strong: bool,
    /// Whether it is the first cell that the row fills.
    leads: bool,
}

fn label_of(table: &Table, place: usize) -> Option<Label> {
    let cells = table.cells_of(table.kept[place] as usize).filter(|cell| !cell.is_empty());
    let mut texts = cells.enumerate().filter(|(_, cell)| cell.len() <= LONGEST_LABEL).take(3);
    texts.find_map(|(i, cell)| {
        cell.bytes().find(u8::is_ascii_alphabetic)?;
        let mut words = cell.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        let first = words.next()?;
        let last = words.next_back().unwrap_or(first);
        let says = |word: &str, list| word.ends_with(|c: char| c.is_alphabetic()) && is_among(word, list);
        let is_strong = says(first, SUMMARIES) || (last != first && says(last, SUMMARIES));
        let is_label = is_strong || (i == 0 && says(last, STATISTICS));
        is_label.then(|| Label { place, text: cell.to_lowercase(), is_strong, leads: i == 0 })
    })
}

/// How a row's numbers stand to those of some rows above it.
#[derive(Default)]
struct Arithmetic {
    numbers: usize,
    sums: usize,
    means: usize,
}

impl Arithmetic {
    fn of(table: &Table, above: std::ops::Range<usize>, fewest: usize) -> Self {
        let (row, mut found) = (table.kept[above.end] as usize, Self::default());
        for column in &table.columns {
            let Some(value) = table.number(row, column).filter(|value| *value != 0.0) else { continue };
            let terms = table.kept[above.clone()].iter().filter_map(|&row| table.number(row as usize, column));
            let (mut sum, mut count, mut filled) = (0.0, 0.0, 0);
            for term in terms {
                sum += term;
                count += 1.0;
                filled += usize::from(term != 0.0);
            }
            let decimals = table.cell(row, column).rsplit_once(['.', ',']).map_or(0, |(_, digits)| digits.len());
            let rounding = 0.501 * libm::exp10(-(decimals as f64)) + 1e-9 * value.abs();
            // Terms that were rounded for show do not quite add up.
            let slack = if decimals > 0 { 1e-3 * value.abs() } else { 0.0 };
            found.numbers += 1;
            found.sums += usize::from(filled >= fewest && (value - sum).abs() <= rounding + slack);
            found.means += usize::from(filled >= fewest && (value - sum / count).abs() <= rounding);
        }
        found
    }

    /// A subtotal may repeat its block's treatment, so half is enough.
    fn agrees(&self) -> bool {
        self.numbers > 0 && 2 * self.sums.max(self.means) >= self.numbers
    }
}

/// Whether the row at `place` sums or averages all before it, though no label that we know says so.
fn is_unlabelled_summary(table: &Table, place: usize) -> bool {
    let Arithmetic { numbers, sums, means } = Arithmetic::of(table, 0..place, FEWEST_TERMS);
    let lacks_name = || {
        let first = table.columns.iter().min_by_key(|column| column.cell);
        let is_blank = |row: &u32| first.is_some_and(|column| table.cell(*row as usize, column).is_empty());
        table.kept.iter().position(is_blank) == Some(place)
    };
    let is_sum = sums > 0 && (sums == numbers || (sums > 1 && 2 * sums >= numbers));
    is_sum || (means > 1 && means == numbers && lacks_name())
}

/// The places of the summaries among the rows of data, and a warning of labels that were taken as data.
pub(super) fn find(table: &Table) -> (Vec<usize>, Option<String>) {
    let count = table.kept.len();
    let labels: Vec<Label> = (0..count).filter_map(|place| label_of(table, place)).collect();
    // For each label, its rows, and those of them whose arithmetic agrees.
    let texts = Numbered::of(&labels.iter().map(|label| label.text.as_str()).collect::<Vec<_>>());
    let mut tallies = vec![(0, 0); texts.names.len()];
    let mut block = 0;
    for (label, &text) in labels.iter().zip(&texts.numbers) {
        let tally = &mut tallies[text as usize];
        tally.0 += 1;
        if label.is_strong {
            tally.1 += usize::from(Arithmetic::of(table, block..label.place, 2).agrees());
        }
        block = label.place + 1;
    }
    let is_plain = |(i, label): (usize, &Label)| {
        let (rows, agreeing) = tallies[texts.numbers[i] as usize];
        let is_at_end = count - label.place == labels.len() - i;
        let stands_out = rows == 1 && label.leads && (is_at_end || words_of(&label.text).len() == 1);
        label.is_strong && (stands_out || (2 * agreeing > rows && (label.leads || rows > 1 || is_at_end)))
    };
    let mut is_summary: Vec<bool> = labels.iter().enumerate().map(is_plain).collect();
    let leads = |name: &str| {
        table.kept.iter().any(|&row| table.cells_of(row as usize).take(1).any(|cell| cell.eq_ignore_ascii_case(name)))
    };
    let has_compass = is_summary.contains(&true) && (leads("sw") || leads("nw") || leads("w"));
    let forwards = (1..labels.len()).map(|i| (i, i - 1));
    for (own, beside) in forwards.clone().chain(forwards.rev().map(|(i, before)| (before, i))) {
        let label = &labels[own];
        let is_direction = has_compass && is_among(&label.text, "n se");
        is_summary[own] |=
            is_summary[beside] && label.leads && label.place.abs_diff(labels[beside].place) == 1 && !is_direction;
    }
    let chosen =
        |wanted: bool| labels.iter().zip(&is_summary).filter(move |(_, is)| **is == wanted).map(|(label, _)| label);
    let mut places: Vec<usize> = chosen(true).map(|label| label.place).collect();
    let last = (0..count).rev().find(|place| places.binary_search(place).is_err());
    if let Some(last) = last.filter(|&last| last > FEWEST_TERMS && is_unlabelled_summary(table, last)) {
        places.insert(places.partition_point(|&place| place < last), last);
    }
    let doubtful = chosen(false).filter(|label| label.is_strong && label.leads);
    let lines: Vec<usize> = doubtful.map(|label| table.line(table.kept[label.place] as usize)).collect();
    let warn = || {
        format!("Taken as data, though labelled like totals or means: {}. Remove any that are.", notes::lines(&lines))
    };
    (places, (!lines.is_empty()).then(warn))
}
