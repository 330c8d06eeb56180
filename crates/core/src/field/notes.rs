//! Lists of lines and names that are short enough for a warning.

use crate::base::words::{grouped, listed, quoted};

const MOST_NAMED: usize = 8;

/// "a, b and c", or the first few "and 120 more".
pub(super) fn some<T>(items: &[T], text: &dyn Fn(&T) -> String) -> String {
    let mut texts: Vec<String> = items.iter().take(MOST_NAMED).map(text).collect();
    if items.len() > MOST_NAMED {
        texts.push(format!("{} more", grouped((items.len() - MOST_NAMED) as f64)));
    }
    listed(&texts)
}

/// Whether any word of a text is in such a list.
pub(super) fn mentions(text: &str, list: &str) -> bool {
    words_of(text).iter().any(|word| is_among(word, list))
}

pub(super) fn names(names: &[&str]) -> String {
    some(names, &|name| quoted(name))
}

/// "line 4", or "lines 4 and 9".
pub(super) fn lines(lines: &[usize]) -> String {
    format!("{} {}", if lines.len() == 1 { "line" } else { "lines" }, some(lines, &usize::to_string))
}

/// The lower-case words and numbers of a name or a label.
pub(super) fn words_of(text: &str) -> Vec<String> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

/// Whether a list of words, with spaces between them, has this one in any case.
#[inline(never)]
pub(super) fn is_among(word: &str, list: &str) -> bool {
    list.as_bytes().split(|&byte| byte == b' ').any(|own| own.eq_ignore_ascii_case(word.as_bytes()))
}
