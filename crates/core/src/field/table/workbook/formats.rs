//! How a workbook shows its numbers. It stores a date as a count of days, and Excel makes a date of a class typed as
//! "3-5", so that count must never pass for a measurement.

use super::package::{Step, attribute, walk};
use crate::base::Result;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Format {
    #[default]
    Number,
    Percentage,
    /// Or a time.
    Date,
}

fn format_of(code: &str) -> Format {
    let code = code.to_ascii_lowercase();
    // Text in quotes or brackets, and a character after a backslash, stand for themselves.
    let (mut closer, mut letters) = (None, code.chars());
    while let Some(letter) = letters.next() {
        let is_elapsed_time = || letters.as_str().trim_start_matches(['h', 'm', 's']).starts_with(']');
        match (closer, letter) {
            (Some(end), _) => closer = Some(end).filter(|&end| end != letter),
            (_, '"') => closer = Some('"'),
            (_, '[') if is_elapsed_time() => return Format::Date,
            (_, '[') => closer = Some(']'),
            (_, '\\' | '_' | '*') => _ = letters.next(),
            (_, 'd' | 'y' | 'm' | 'h' | 's') => return Format::Date,
            (_, '%') => return Format::Percentage,
            _ => {}
        }
    }
    Format::Number
}

/// The format of each style of cell.
pub(super) fn of_styles(xml: &str) -> Result<Vec<Format>> {
    let (mut own, mut styles, mut is_listing) = (Vec::new(), Vec::new(), false);
    walk(xml, &mut |step| {
        let id = |element| attribute(element, "numFmtId").parse::<u32>().unwrap_or(0);
        match step {
            Step::Open("numFmt", element) => own.push((id(element), format_of(&attribute(element, "formatCode")))),
            Step::Open("cellXfs", _) => is_listing = true,
            Step::Close("cellXfs") => is_listing = false,
            Step::Open("xf", element) if is_listing => styles.push(match id(element) {
                9 | 10 => Format::Percentage,
                14..=22 | 27..=36 | 45..=47 | 50..=58 => Format::Date,
                id => own.iter().find(|(other, _)| *other == id).map_or(Format::Number, |(_, format)| *format),
            }),
            _ => {}
        }
        Ok(())
    })?;
    Ok(styles)
}

/// A count of days from 30 December 1899 as year, month and day. Less than one day is a time.
pub(super) fn date_text(serial: f64) -> String {
    if serial < 1.0 {
        let minutes = (serial * 1440.0).round() as u32;
        return format!("{:02}:{:02}", minutes / 60, minutes % 60);
    }
    // Counted in years that start in March, from the year 0, so that a leap day comes last.
    let days = serial.min(3e6) as u32 + 693_899;
    let century = (4 * days + 3) / 146_097;
    let in_century = days - 146_097 * century / 4;
    let year = (4 * in_century + 3) / 1461;
    let in_year = in_century - 1461 * year / 4;
    let month = (5 * in_year + 2) / 153;
    let day = in_year - (153 * month + 2) / 5 + 1;
    format!("{}-{:02}-{day:02}", 100 * century + year + month / 10, (month + 2) % 12 + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dates_are_told_from_numbers_and_written_out() {
        assert_eq!(
            [36585.0, 45292.0, 45356.7, 0.75].map(date_text),
            ["2000-02-29", "2024-01-01", "2024-03-05", "18:00"]
        );
        let codes = [
            (Format::Date, &["d-mmm", "[h]", "[hh]:mm", "[$-409]h AM/PM"][..]),
            (Format::Number, &["0.0\" m\"", "[Red]0.0", "[Magenta]0", "0\\m", "General", "0\"%\""]),
            (Format::Percentage, &["0.0%"]),
        ];
        for (format, codes) in codes {
            codes.iter().for_each(|code| assert_eq!(format_of(code), format, "{code}"));
        }
    }
}
