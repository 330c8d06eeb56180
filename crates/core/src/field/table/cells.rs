//! What one cell holds, and which decimal mark a column uses.

use crate::field::notes::is_among;

const MISSING: &str = "na n/a n.a. <na> nan null nd n.d. missing . - -- – — ?";
const SPREADSHEET_ERRORS: &str = "#n/a #div/0! #value! #ref! #num! #name? #null! #uncalc";
/// Stands for the value of a formula that was never calculated.
pub(super) const UNCALCULATED: &str = "#UNCALC";
/// No number is written with more characters than this.
const LONGEST_NUMBER: usize = 64;
/// A float holds this many digits exactly, so one division by a power of ten rounds correctly.
const EXACT_DIGITS: usize = 15;

/// Whether a cell says that it has no value.
pub(in crate::field) fn is_missing(cell: &str) -> bool {
    cell.is_empty() || (cell.len() < 8 && (is_among(cell, MISSING) || is_spreadsheet_error(cell)))
}

pub(super) fn is_spreadsheet_error(cell: &str) -> bool {
    cell.starts_with('#') && is_among(cell, SPREADSHEET_ERRORS)
}

/// A word that may mean 0, or no value, or the lowest category.
pub(in crate::field) fn is_none(cell: &str) -> bool {
    cell.len() < 5 && is_among(cell, "none nil zero")
}

pub(super) fn is_number(cell: &str) -> bool {
    readings(cell) != [None; 2]
}

pub(super) fn is_word(cell: &str) -> bool {
    !is_number(cell) && !is_missing(cell) && !is_none(cell)
}

/// Reads a number whose decimal mark is `mark`. Thousands may be set off, but only in threes.
fn read_with(text: &str, mark: char, grouping: char) -> Option<f64> {
    let (mut plain, mut length) = ([0u8; LONGEST_NUMBER], 0);
    let (mut digits, mut is_grouped, mut is_whole) = (0, false, true);
    for c in text.chars() {
        let is_gap = c.is_whitespace() || c == '\'' || c == '’';
        if is_whole && digits > 0 && (c == grouping || is_gap) {
            let is_group = if is_grouped { digits == 3 } else { digits <= 3 && plain[length - digits] != b'0' };
            if !is_group {
                return None;
            }
            (digits, is_grouped) = (0, true);
            continue;
        }
        let byte = match c {
            '0'..='9' | '+' | '-' | 'e' | 'E' => c as u8,
            '０'..='９' => b'0' + (u32::from(c) - u32::from('０')) as u8,
            '−' | '–' | '－' => b'-',
            '．' if mark == '.' => b'.',
            _ if c == mark => b'.',
            _ if is_gap && digits == 0 && !is_grouped => continue,
            _ => return None,
        };
        is_whole &= !matches!(byte, b'.' | b'e' | b'E');
        digits += usize::from(is_whole && byte.is_ascii_digit());
        *plain.get_mut(length)? = byte;
        length += 1;
    }
    let value: f64 = std::str::from_utf8(&plain[..length]).ok()?.parse().ok()?;
    (value.is_finite() && (!is_grouped || digits == 3)).then_some(value)
}

/// The readings of digits with at most one mark, which cannot be one of thousands. Nearly every number is like that.
fn plain_readings(cell: &str) -> Option<[Option<f64>; 2]> {
    if cell.is_empty() || cell.len() > EXACT_DIGITS {
        return None;
    }
    let (mut digits, mut scale, mut mark) = (0u64, 1u64, None);
    for byte in cell.bytes() {
        match byte {
            b'0'..=b'9' => {
                digits = 10 * digits + u64::from(byte - b'0');
                scale *= if mark.is_some() { 10 } else { 1 };
            }
            b'.' | b',' if mark.is_none() => mark = Some(byte),
            _ => return None,
        }
    }
    let value = Some(digits as f64 / scale as f64);
    match mark {
        None => Some([value; 2]),
        Some(_) if scale == 1 || scale == 1000 => None,
        Some(b'.') => Some([value, None]),
        Some(_) => Some([None, value]),
    }
}

/// A cell's number if the decimal mark is a point, and if it is a comma.
pub(super) fn readings(cell: &str) -> [Option<f64>; 2] {
    if let Some(both) = plain_readings(cell) {
        return both;
    }
    let bare = cell.trim_start_matches(['\'', '=', '"']).trim_end_matches(['%', '"', '\'']).trim();
    [read_with(bare, '.', ','), read_with(bare, ',', '.')]
}

/// What a column's cells show about it.
#[derive(Default)]
pub(super) struct Census {
    pub numbers: usize,
    pub words: usize,
    /// The cells that only a decimal point can read, and those that only a comma can.
    pub votes: [usize; 2],
    /// The first row that the two marks read differently.
    pub ambiguous: Option<usize>,
    /// The first row with a formula that was never calculated.
    pub uncalculated: Option<usize>,
}

impl Census {
    pub fn count(&mut self, row: usize, cell: &str) {
        match readings(cell) {
            [None, None] if cell == UNCALCULATED => self.uncalculated = self.uncalculated.or(Some(row)),
            [None, None] => return self.words += usize::from(!is_missing(cell) && !is_none(cell)),
            [Some(point), Some(comma)] if point != comma => self.ambiguous = self.ambiguous.or(Some(row)),
            [Some(_), Some(_)] => {}
            [point, _] => self.votes[usize::from(point.is_none())] += 1,
        }
        self.numbers += 1;
    }
}

/// The mark that more cells need: 0 for a point, and 1 for a comma.
pub(super) fn winner([point, comma]: [usize; 2]) -> Option<usize> {
    (point != comma).then_some(usize::from(comma > point))
}

#[cfg(test)]
mod tests {
    use super::{read_with, readings};

    #[test]
    fn the_quick_reading_is_the_full_one() {
        for digits in (0..2000u64).map(|i| (i * i * i * 7919 % 10u64.pow(1 + i as u32 % 14)).to_string()) {
            for (place, mark) in (0..=digits.len()).flat_map(|place| [(place, ""), (place, "."), (place, ",")]) {
                let cell = format!("{}{mark}{}", &digits[..place], &digits[place..]);
                assert_eq!(readings(&cell), [read_with(&cell, '.', ','), read_with(&cell, ',', '.')], "{cell}");
            }
        }
    }

    #[test]
    fn numbers_are_read_under_each_mark_that_fits() {
        let cases = [
            ("1,234", [Some(1234.0), Some(1.234)]),
            ("0,125", [None, Some(0.125)]),
            ("1.234,5", [None, Some(1234.5)]),
            ("−1 234.5", [Some(-1234.5), None]),
            ("1'234'567", [Some(1234567.0); 2]),
            ("1,5e-3", [None, Some(1.5e-3)]),
            ("=\"12\"", [Some(12.0); 2]),
            ("12 %", [Some(12.0); 2]),
            ("１２", [Some(12.0); 2]),
        ];
        for (cell, expected) in cases {
            assert_eq!(readings(cell), expected, "{cell}");
        }
        for cell in ["5 11", "3-5", "1.2.2020", "1e999", "inf", ">5", "5+", "e", "-", "12,34,567.5x"] {
            assert_eq!(readings(cell), [None; 2], "{cell}");
        }
    }
}
