//! Reads a column as numbers or as labels, with the codes that people write among them.

use crate::base::words::{exact, quoted, rounded};
use crate::base::{Error, Result};
use crate::field::labels::Numbered;
use crate::field::notes;
use crate::field::table::{Column, Table, is_missing, is_none};
use crate::statistics::plots::range;

/// A code such as 9999 is taken for one only if it is this many times the size of every real value.
const CODE_GAP: f64 = 5.0;
/// A value is queried if it lies this many times the others' range beyond them.
const OUTLIER_GAP: f64 = 4.0;
/// Round numbers that people write for "never" or "not known".
const ROUND_CODES: [f64; 4] = [99.0, 100.0, 1000.0, 9000.0];

/// One column of one table.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub table: &'a Table,
    pub column: &'a Column,
    /// What the user says stands for no value.
    pub missing: &'a [String],
}

/// Whether a value is written like a code for no value: −9, −99, 999, −9999.9, −8888 and so on.
fn looks_like_code(value: f64) -> bool {
    if value > -9.0 && value < 999.0 {
        return false;
    }
    let digits = |digit: f64, least: i32| (least..10).map(move |count| digit * (10f64.powi(count) - 1.0) / 9.0);
    let is_nines =
        digits(9.0, 1).any(|nines| [0.0, 0.9, 0.99].iter().any(|rest| (value.abs() - nines - rest).abs() < 1e-6));
    is_nines || value == -32768.0 || digits(8.0, 3).chain(digits(7.0, 3)).any(|code| value == -code)
}

/// The codes among these values: those that look like one, and lie far from the rest.
pub(super) fn codes_among(values: &mut dyn Iterator<Item = f64>) -> Vec<f64> {
    let (mut codes, mut low, mut high) = (Vec::new(), f64::INFINITY, f64::NEG_INFINITY);
    for value in values.filter(|value| !value.is_nan()) {
        if !looks_like_code(value) {
            (low, high) = (low.min(value), high.max(value));
        } else if !codes.contains(&value) {
            codes.push(value);
        }
    }
    codes.retain(|&code| {
        low <= high && if code < 0.0 { code < CODE_GAP * low.min(0.0) } else { code > CODE_GAP * high }
    });
    codes
}

/// Whether a cell gives a bound or a class, such as ">5", "10+" or "3-5".
pub(super) fn is_class(cell: &str) -> bool {
    let is_number = |text: &str| text.trim().trim_end_matches('%').replace(',', ".").trim().parse::<f64>().is_ok();
    let bound =
        cell.strip_prefix(['<', '>', '≤', '≥']).map(|rest| rest.trim_start_matches('=')).or(cell.strip_suffix('+'));
    let span = ["-", "–", " to "].iter().find_map(|dash| cell.split_once(dash));
    cell.contains(|c: char| c.is_ascii_digit())
        && (bound.is_some_and(is_number) || span.is_some_and(|(low, high)| is_number(low) && is_number(high)))
}

impl<'a> Source<'a> {
    pub fn name(&self) -> String {
        quoted(&self.column.name)
    }

    /// The cell in the nth row of data.
    pub fn cell(&self, n: usize) -> &'a str {
        self.table.cell(self.table.kept[n] as usize, self.column)
    }

    pub fn line(&self, n: usize) -> usize {
        self.table.line(self.table.kept[n] as usize)
    }

    pub fn is(&self, other: &Source) -> bool {
        std::ptr::eq(self.column, other.column)
    }

    pub fn is_declared_missing(&self, n: usize) -> bool {
        self.is_missing_in(self.table.kept[n] as usize)
    }

    fn is_missing_in(&self, row: usize) -> bool {
        let is_same = |code: &String| {
            let (cell, number) = (self.table.cell(row, self.column), || self.table.number(row, self.column));
            code.trim().eq_ignore_ascii_case(cell) || code.parse().is_ok_and(|code: f64| number() == Some(code))
        };
        self.missing.iter().any(is_same)
    }

    pub fn number(&self, n: usize) -> Option<f64> {
        self.table.number(self.table.kept[n] as usize, self.column).filter(|_| !self.is_declared_missing(n))
    }

    pub fn check_marks(&self) -> Result<()> {
        self.column.doubt.as_ref().map_or(Ok(()), |doubt| Err(Error::new(doubt)))
    }

    /// The first row with a bound or a class in place of a number.
    pub fn first_class(&self) -> Option<usize> {
        let could_be = |n: usize| self.cell(n).contains(|c: char| !c.is_ascii_digit() && c != '.' && c != ',');
        (0..self.table.rows).find(|&n| {
            could_be(n) && self.number(n).is_none() && is_class(self.cell(n)) && !self.is_declared_missing(n)
        })
    }

    fn lines_where(&self, test: &dyn Fn(usize) -> bool) -> Vec<usize> {
        (0..self.table.rows).filter(|&n| test(n)).map(|n| self.line(n)).collect()
    }

    /// A number for each row of data, or NaN. "None" can be a control's disturbance, and elsewhere is Python's word
    /// for no value.
    pub fn numbers(&self, is_disturbance: bool, warnings: &mut Vec<String>) -> Result<Vec<f64>> {
        self.check_marks()?;
        let name = self.name();
        let mut values: Vec<f64> = (0..self.table.rows).map(|n| self.number(n).unwrap_or(f64::NAN)).collect();
        if !self.column.numeric && (self.missing.is_empty() || values.iter().all(|value| value.is_nan())) {
            return Err(Error::new(format!("The column {name} does not hold numbers.")));
        }
        warnings.extend(self.mixed_percentages(&values));
        let mut codes = codes_among(&mut values.iter().copied());
        // 99 and −1 are often real, so they count as codes only in a measurement that never comes near them.
        let is_plain = |value: &f64| !codes.contains(value) && ![-1.0, 99.0].contains(value);
        let [low, high] = range(&values.iter().copied().filter(is_plain).collect::<Vec<_>>());
        for (code, is_far) in [(99.0, 99.0 > CODE_GAP * high), (-1.0, low > 1.0 && !is_disturbance)] {
            if is_far && low < high && values.contains(&code) {
                codes.push(code);
            }
        }
        for code in codes {
            let lines = notes::lines(&self.lines_where(&|n| values[n] == code));
            warnings.push(format!("In {name}, {} is taken as a code for a missing value, on {lines}.", exact(code)));
            values.iter_mut().filter(|value| **value == code).for_each(|value| *value = f64::NAN);
        }
        let is_zero = |n: usize| {
            is_none(self.cell(n)) && (is_disturbance || self.cell(n) != "None") && !self.is_declared_missing(n)
        };
        // A column that writes 0 elsewhere probably means something else by the word.
        if let Some(first) =
            (0..values.len()).find(|&n| values[n].is_nan() && is_zero(n)).filter(|_| range(&values)[0] > 0.0)
        {
            let (word, lines) = (quoted(self.cell(first)), notes::lines(&self.lines_where(&is_zero)));
            warnings
                .push(format!("In {name}, {word} is read as 0, on {lines}. If it means no value, say so (--missing)."));
            (0..values.len()).filter(|&n| is_zero(n)).for_each(|n| values[n] = 0.0);
        }
        Ok(values)
    }

    /// A least or greatest value that lies far from all the others, or that could be a code, with a warning of it.
    pub fn stray(&self, values: &[f64]) -> Option<(f64, String)> {
        let is_stray = |&end: &f64| {
            let (mut others, mut own, mut low, mut high) = (0, 0, f64::INFINITY, f64::NEG_INFINITY);
            for &value in values.iter().filter(|value| !value.is_nan()) {
                if value == end {
                    own += 1;
                } else {
                    (others, low, high) = (others + 1, low.min(value), high.max(value));
                }
            }
            let gap = (low - end).max(end - high) / (high - low);
            // Evenly spaced levels such as −1, 0 and 1 are a design.
            let is_only_negative = end < 0.0 && low >= 0.0 && end.fract() == 0.0 && high > -end;
            let is_like_code =
                looks_like_code(end) || is_only_negative || (ROUND_CODES.contains(&end) && own > 1 && gap > 1.0);
            let is_rare = 4 * others > 3 * values.len();
            high > low && (is_like_code || (gap > OUTLIER_GAP && is_rare))
        };
        let stray = range(values).into_iter().find(is_stray)?;
        let (name, value, lines) =
            (self.name(), rounded(stray), notes::lines(&self.lines_where(&|n| values[n] == stray)));
        let warning = format!(
            "In {name}, {value} on {lines} stands out from the other values, and was kept. If it means no value, say so (--missing)."
        );
        Some((stray, warning))
    }

    /// A warning if some cells are percentages, and others seem to be the same as fractions.
    fn mixed_percentages(&self, values: &[f64]) -> Option<String> {
        let is_marked = |n: usize| self.cell(n).ends_with('%');
        (0..values.len()).find(|&n| is_marked(n) && values[n] > 1.0)?;
        let fractions = self.lines_where(&|n| !is_marked(n) && values[n] > 0.0 && values[n] < 1.0);
        let (name, lines) = (self.name(), notes::lines(&fractions));
        (!fractions.is_empty()).then(|| {
            format!("In {name}, 20% is read as 20, and {lines} may hold fractions such as 0.2. If so, write them all one way.")
        })
    }

    /// A label for each row of data, or "". A name that is written once, above the rest of its rows, is carried down.
    pub fn labels(&self, warnings: &mut Vec<String>) -> Vec<&'a str> {
        // The row that holds a name may not be among those that were chosen.
        let rows = self.table.all_rows();
        let cell = |n: usize| self.table.cell(rows[n] as usize, self.column);
        let label = |n: usize| if is_missing(cell(n)) || self.is_missing_in(rows[n] as usize) { "" } else { cell(n) };
        let mut labels: Vec<&str> = (0..rows.len()).map(label).collect();
        let blanks = (0..labels.len()).filter(|&n| cell(n).is_empty()).count();
        if 2 * blanks >= labels.len()
            && blanks > 0
            && !labels[0].is_empty()
            && Numbered::of(&labels).names.len() + blanks == labels.len()
        {
            warnings.push(format!(
                "Each name in {} is written once, so it is taken to hold for the empty cells below it.",
                self.name()
            ));
            for n in (1..labels.len()).filter(|&n| cell(n).is_empty()) {
                labels[n] = labels[n - 1];
            }
        }
        let (mut rows, mut chosen) = (rows.iter(), self.table.kept.iter().peekable());
        labels.retain(|_| rows.next().is_some_and(|row| chosen.next_if_eq(&row).is_some()));
        labels
    }
}
