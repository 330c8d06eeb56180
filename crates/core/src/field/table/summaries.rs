//! Finds rows of totals, means and the like among the data.
//!
//! A label is not enough, since "total" may be a treatment and "SE" a plot. Its place or the arithmetic must agree.
//! In a language whose labels we do not know, the arithmetic is enough if it could hardly agree by chance.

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
/// Summaries with no telling label are sought among so many last rows.
const LAST_ROWS: usize = 8;
/// A mean is precise if its rounding is under this share of its column's range.
const PRECISE: f64 = 0.01;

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

/// The numbers in one column of some rows.
#[derive(Clone, Copy)]
struct Totals {
    count: f64,
    /// Those that are not 0.
    filled: usize,
    sum: f64,
    squares: f64,
    least: f64,
    greatest: f64,
}

impl Totals {
    const NONE: Self =
        Self { count: 0.0, filled: 0, sum: 0.0, squares: 0.0, least: f64::INFINITY, greatest: f64::NEG_INFINITY };

    fn add(&mut self, value: f64) {
        self.count += 1.0;
        self.filled += usize::from(value != 0.0);
        self.sum += value;
        self.squares += value * value;
        (self.least, self.greatest) = (self.least.min(value), self.greatest.max(value));
    }

    fn statistics(&self) -> [f64; 8] {
        let variance = (self.squares - self.sum * self.sum / self.count) / (self.count - 1.0);
        let (mean, deviation) = (self.sum / self.count, variance.sqrt());
        [self.sum, mean, variance, deviation, deviation / self.count.sqrt(), self.least, self.greatest, self.count]
    }
}

/// Adds a row of data to the totals of some runs of rows.
fn add_row<const RUNS: usize>(table: &Table, place: usize, mut runs: [&mut [Totals]; RUNS]) {
    for (k, column) in table.columns.iter().enumerate() {
        if let Some(value) = table.number(table.kept[place] as usize, column) {
            runs.iter_mut().for_each(|totals| totals[k].add(value));
        }
    }
}

/// How a row's numbers stand to those of some other rows.
#[derive(Default)]
struct Arithmetic {
    numbers: usize,
    sums: usize,
    means: usize,
    /// The means that have so many digits that a plot's own value would seldom match.
    precise_means: usize,
    statistics: usize,
}

impl Arithmetic {
    fn of(table: &Table, place: usize, others: &[Totals], fewest: usize) -> Self {
        let (row, mut found) = (table.kept[place] as usize, Self::default());
        for (column, totals) in table.columns.iter().zip(others) {
            let Some(value) = table.number(row, column).filter(|value| *value != 0.0) else { continue };
            let decimals = table.cell(row, column).rsplit_once(['.', ',']).map_or(0, |(_, digits)| digits.len());
            let rounding = 0.501 * libm::exp10(-(decimals as f64)) + 1e-9 * value.abs();
            // Terms that were rounded for show do not quite add up.
            let slack = if decimals > 0 { 1e-3 * value.abs() } else { 0.0 };
            let is_near = |expected: f64, margin: f64| totals.filled >= fewest && (value - expected).abs() <= margin;
            let is_mean = is_near(totals.sum / totals.count, rounding);
            found.numbers += 1;
            found.sums += usize::from(is_near(totals.sum, rounding + slack));
            found.means += usize::from(is_mean);
            found.precise_means +=
                usize::from(is_mean && decimals > 0 && rounding < PRECISE * (totals.greatest - totals.least));
            found.statistics +=
                usize::from(totals.statistics().into_iter().any(|expected| is_near(expected, rounding)));
        }
        found
    }

    /// Of the row that follows some rows.
    fn below(table: &Table, above: std::ops::Range<usize>) -> Self {
        let mut totals = vec![Totals::NONE; table.columns.len()];
        above.clone().for_each(|place| add_row(table, place, [&mut totals]));
        Self::of(table, above.end, &totals, 2)
    }

    /// A subtotal may repeat its block's treatment, so half is enough.
    fn agrees(&self) -> bool {
        self.numbers > 0 && 2 * self.sums.max(self.means) >= self.numbers
    }
}

/// For each row of data, whether its first cell is unlike the others: empty, or a word among numbers and codes.
fn odd_names(table: &Table) -> Vec<bool> {
    let is_odd = |&row: &u32| {
        let name = table.cells_of(row as usize).next().unwrap_or_default();
        name.is_empty() || (name.len() > 2 && !name.bytes().any(|byte| byte.is_ascii_digit()))
    };
    let odd: Vec<bool> = table.kept.iter().map(is_odd).collect();
    if 3 * odd.iter().filter(|&&is_odd| is_odd).count() <= odd.len() { odd } else { vec![false; odd.len()] }
}

/// The rows that sum up all before them, or all since the last summary, together with those that are `labelled` so.
fn with_unlabelled(table: &Table, labelled: &[usize]) -> Vec<usize> {
    let (count, odd) = (table.kept.len(), odd_names(table));
    let last = (0..count).rev().find(|place| labelled.binary_search(place).is_err());
    let mut all = vec![Totals::NONE; table.columns.len()];
    let (mut block, mut places) = (all.clone(), Vec::new());
    for (place, &is_odd) in odd.iter().enumerate() {
        let (is_last, is_at_end) = (Some(place) == last, place + LAST_ROWS >= count);
        let follows_summary = places.last().is_some_and(|before| before + 1 == place);
        let sums_up = |others: &[Totals]| {
            let Arithmetic { numbers, sums, means, precise_means, statistics } =
                Arithmetic::of(table, place, others, FEWEST_TERMS);
            let is_whole = |matches: usize| matches == numbers && numbers > 1;
            let is_sum = is_whole(sums)
                || (is_last && sums == numbers && sums > 0)
                || ((is_last || is_odd) && sums > 1 && 2 * sums >= numbers);
            let is_mean = is_whole(means) && (is_odd || (precise_means > 1 && (is_last || follows_summary)));
            is_sum || is_mean || (is_whole(statistics) && follows_summary && is_at_end && is_odd)
        };
        let could_be = place > FEWEST_TERMS && (is_odd || is_at_end);
        if labelled.binary_search(&place).is_ok() || (could_be && sums_up(&all)) || (is_odd && sums_up(&block)) {
            places.push(place);
            block.fill(Totals::NONE);
        } else {
            add_row(table, place, [&mut all, &mut block]);
        }
    }
    places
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
            tally.1 += usize::from(Arithmetic::below(table, block..label.place).agrees());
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
    let places = with_unlabelled(table, &chosen(true).map(|label| label.place).collect::<Vec<_>>());
    let doubtful =
        chosen(false).filter(|label| label.is_strong && label.leads && places.binary_search(&label.place).is_err());
    let lines: Vec<usize> = doubtful.map(|label| table.line(table.kept[label.place] as usize)).collect();
    let warn = || {
        format!("Taken as data, though labelled like totals or means: {}. Remove any that are.", notes::lines(&lines))
    };
    (places, (!lines.is_empty()).then(warn))
}
