//! Dates, which a workbook stores as counts of days. Excel makes one of a class typed as "3-5", so that count must
//! never pass for a measurement.

use super::package::{Step, attribute, walk};
use crate::base::Result;

fn shows_date(code: &str) -> bool {
    // Text in quotes or brackets, and a character after a backslash, stand for themselves.
    let (mut closer, mut letters) = (None, code.chars());
    while let Some(letter) = letters.next() {
        match (closer, letter) {
            (Some(end), _) => closer = Some(end).filter(|&end| end != letter),
            (_, '"') => closer = Some('"'),
            (_, '[') => closer = Some(']'),
            (_, '\\' | '_' | '*') => _ = letters.next(),
            (_, 'd' | 'D' | 'y' | 'Y' | 'm' | 'M') => return true,
            _ => {}
        }
    }
    false
}

/// For each style of cell, whether it shows a date or a time.
pub(super) fn styles(xml: &str) -> Result<Vec<bool>> {
    let (mut own_dates, mut styles, mut is_listing) = (Vec::new(), Vec::new(), false);
    walk(xml, &mut |step| {
        let format = |element| attribute(element, "numFmtId").parse::<u32>().unwrap_or(0);
        match step {
            Step::Open("numFmt", element) if shows_date(&attribute(element, "formatCode")) => {
                own_dates.push(format(element))
            }
            Step::Open("cellXfs", _) => is_listing = true,
            Step::Close("cellXfs") => is_listing = false,
            Step::Open("xf", element) if is_listing => {
                let format = format(element);
                styles.push(matches!(format, 14..=22 | 27..=36 | 45..=47 | 50..=58) || own_dates.contains(&format));
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(styles)
}

/// A count of days from 30 December 1899 as year, month and day. Less than one day is a time.
pub(super) fn text(serial: f64) -> String {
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
        assert_eq!([36585.0, 45292.0, 45356.7, 0.75].map(text), ["2000-02-29", "2024-01-01", "2024-03-05", "18:00"]);
        assert_eq!(
            ["d-mmm", "0.0\" m\"", "[Red]0.0", "0\\m", "General"].map(shows_date),
            [true, false, false, false, false]
        );
    }
}
