//! Numbers and lists as people read and type them.

use crate::base::{Error, Result};

/// The shortest text that reads back as the same number.
pub fn exact(value: f64) -> String {
    if value != 0.0 && !(1e-5..1e16).contains(&value.abs()) { format!("{value:e}") } else { format!("{}", value + 0.0) }
}

/// `value` rounded to `digits` significant digits.
pub fn significant(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// About three digits, for a reader. What is not a finite number is said in words.
pub fn rounded(value: f64) -> String {
    match value {
        v if v.is_nan() => "undefined".into(),
        f64::INFINITY => "unlimited".into(),
        f64::NEG_INFINITY => "minus infinity".into(),
        v if (1e3..1e12).contains(&v.abs()) => grouped(v),
        v => exact(significant(v, if v.abs() >= 100.0 { 4 } else { 3 })).replace('-', "−"),
    }
}

/// A whole number with its thousands separated.
pub fn grouped(value: f64) -> String {
    let digits = format!("{:.0}", value.abs());
    let mut text = String::from(if value < 0.0 { "−" } else { "" });
    for (i, digit) in digits.chars().enumerate() {
        if i > 0 && (digits.len() - i) % 3 == 0 {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// "a", "a and b", "a, b and c".
pub(crate) fn listed(items: &[String]) -> String {
    match items {
        [] => String::new(),
        [only] => only.clone(),
        [rest @ .., last] => format!("{} and {last}", rest.join(", ")),
    }
}

pub(crate) fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().map(|first| first.to_uppercase().chain(letters).collect()).unwrap_or_default()
}

/// A label as it stands inside a sentence. One that starts with a symbol, such as "N1 at the start", keeps its capital.
pub fn uncapitalised(label: &str) -> String {
    let mut letters = label.chars();
    match (letters.next(), letters.clone().next()) {
        (Some(first), Some(second))
            if second.is_lowercase() && letters.clone().nth(1).is_some_and(|third| !third.is_ascii_digit()) =>
        {
            first.to_lowercase().chain(letters).collect()
        }
        _ => label.into(),
    }
}

/// A user's text, short enough to stand in a message.
pub(crate) fn quoted(text: &str) -> String {
    let short: String = text.chars().filter(|c| !c.is_control()).take(40).collect();
    format!("“{short}{}”", if text.chars().count() > 40 { "…" } else { "" })
}

/// The choice that is the fewest edits from `word`.
pub(crate) fn nearest<'a>(word: &str, choices: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word: String = word.chars().take(40).collect::<String>().to_lowercase();
    choices.into_iter().min_by_key(|choice| {
        let choice = choice.to_lowercase();
        // A word that was cut short is near to whatever it begins.
        if word.len() > 2 && choice.starts_with(&word) { 1 } else { 2 * strsim::osa_distance(&word, &choice) }
    })
}

/// The position of `word` among `choices`, allowing a difference of case that is unambiguous.
pub(crate) fn position(word: &str, choices: &[&str]) -> Option<usize> {
    choices.iter().position(|choice| *choice == word).or_else(|| {
        let mut alike = (0..choices.len()).filter(|&i| choices[i].eq_ignore_ascii_case(word));
        alike.next().filter(|_| alike.next().is_none())
    })
}

/// A finite number in the plain form that programs write.
pub(crate) fn finite(text: &str) -> Option<f64> {
    text.trim().replace(['−', '–'], "-").parse().ok().filter(|value: &f64| value.is_finite())
}

/// Reads a number as it is typed: `0,5`, `1e-3`, a typographic minus, stray spaces.
pub fn typed_number(text: &str) -> Result<f64> {
    let bare: String = text.chars().filter(|c| !c.is_whitespace()).collect();
    let unreadable = || Error::new(format!("{} is not a number. Type one like 0.5 or 1e-3.", quoted(text.trim())));
    let Some((whole, rest)) = bare.split_once(',') else { return finite(&bare).ok_or_else(unreadable) };
    let digits = whole.trim_start_matches(['-', '−', '–', '+']);
    let grouping = (1..=3).contains(&digits.len())
        && !digits.starts_with('0')
        && rest.split('.').next().is_some_and(|groups| {
            groups.split(',').all(|group| group.len() == 3 && group.bytes().all(|b| b.is_ascii_digit()))
        });
    match (finite(&format!("{whole}.{rest}")), finite(&bare.replace(',', "")).filter(|_| grouping)) {
        (Some(decimal), Some(thousands)) => Err(Error::new(format!(
            "Does {bare} mean {} or {}? Type the one that you mean.",
            exact(thousands),
            exact(decimal)
        ))),
        (decimal, thousands) => decimal.or(thousands).ok_or_else(unreadable),
    }
}

/// The first word of one of some labels, if no other begins with it: "Stronger" of "Stronger competitor".
#[doc(hidden)]
pub fn telling_word<'a>(labels: &[&'a str], own: usize) -> Option<&'a str> {
    let first = |label: &'a str| label.split(' ').next().unwrap_or_default();
    let alike = labels.iter().filter(|label| first(label).eq_ignore_ascii_case(first(labels[own])));
    (alike.count() == 1).then(|| first(labels[own]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_as_people_type_them() {
        let cases =
            [("0,5", 0.5), (" 1e-3 ", 1e-3), ("−2", -2.0), ("10 000", 1e4), ("0,125", 0.125), ("2,000,000", 2e6)];
        for (text, value) in cases {
            assert_eq!(typed_number(text), Ok(value), "{text}");
        }
        for text in ["", "NaN", "1e999", "inf", "1,2,3", "one"] {
            assert!(typed_number(text).is_err(), "{text}");
        }
    }

    #[test]
    fn an_ambiguous_comma_gets_a_question() {
        assert!(typed_number("1,000").unwrap_err().message.starts_with("Does 1,000 mean 1000 or 1?"));
    }

    #[test]
    fn exact_text_reads_back() {
        for value in [0.1 + 0.2, 1e-30, 3e22, -0.0, 12345.678] {
            assert_eq!(finite(&exact(value)), Some(value));
        }
    }
}
