//! A model's text with a scenario's values written into it.

use super::Scenario;
use crate::base::words::exact;
use crate::base::{Error, Place, Result};
use crate::language::file::File;

/// The characters of the number, the name or the bracket that `rest` begins with.
fn token_length(rest: &[char]) -> usize {
    let is_number = rest.first().is_some_and(|c| c.is_ascii_digit() || *c == '.');
    let is_part = |&i: &usize| {
        let is_exponent_sign = is_number && i > 0 && "+-−".contains(rest[i]) && "eE".contains(rest[i - 1]);
        rest[i].is_alphanumeric() || "._".contains(rest[i]) || is_exponent_sign
    };
    (0..rest.len()).take_while(is_part).count().max(1).min(rest.len())
}

impl Scenario {
    /// The model's text, with this scenario's parameters and length of run as its own. It is no part of the interface.
    #[doc(hidden)]
    pub fn text_with_values(&self) -> Result<String> {
        let file = File::parse(self.model.text.as_deref().unwrap_or_default())?;
        let plain = Self::read_with_model("", &file.text)?;
        let (mut edits, mut added): (Vec<([Place; 2], String)>, String) = Default::default();
        // The text of a built-in chain has its own names for the starts, and lists states with fewer species first.
        let starts_only_in = |own: &Self, other: &Self| -> Vec<String> {
            let all = own.model.parameters.iter();
            let mut starts: Vec<_> =
                all.filter(|one| one.key.ends_with("_0") && other.value(&one.key).is_none()).collect();
            crate::numerics::order::sort(&mut starts, |start| start.label.matches('+').count() as f64);
            starts.into_iter().map(|start| start.key.clone()).collect()
        };
        let renamed: Vec<_> = starts_only_in(self, &plain).into_iter().zip(starts_only_in(&plain, self)).collect();
        let key_in_text =
            |key: &str| renamed.iter().find(|(own, _)| own == key).map_or(key.into(), |(_, in_text)| in_text.clone());
        for (parameter, &value) in self.model.parameters.iter().zip(&self.parameters) {
            let key = &key_in_text(&parameter.key);
            if plain
                .value(key)
                .map_or(value == parameter.default && !file.computed_starts.contains(key), |own| own == value)
            {
                continue;
            }
            let mut words = vec![parameter.text(value)];
            words.extend(parameter.choices.iter().filter(|choice| **choice != parameter.text(value)).cloned());
            match file.value_places.iter().find(|(own, [first, last])| own == key && first.line == last.line) {
                Some((_, places)) => edits.push((*places, words.join(" or "))),
                None => added += &format!("{key} = {}\n", words.join(" or ")),
            }
        }
        let mut lines: Vec<Vec<char>> = file.text.lines().map(|line| line.chars().collect()).collect();
        crate::numerics::order::sort(&mut edits, |([first, _], _)| -(first.column as f64));
        for ([first, last], value) in edits {
            let line = &mut lines[first.line - 1];
            let end = last.column - 1 + token_length(&line[last.column - 1..]);
            line.splice(first.column - 1..end, value.chars());
        }
        if self.until != plain.until {
            let setting = format!("until: {}", exact(self.until));
            match file.settings.entry("until") {
                Some((_, place)) => lines[place.line - 1] = setting.chars().collect(),
                None => added += &format!("{setting}\n"),
            }
        }
        let text = lines.iter().flat_map(|line| line.iter().chain(&['\n'])).collect::<String>() + &added;
        let saved = Self::read_with_model("", &text)?;
        let is_kept = |(parameter, &value): (&crate::language::Parameter, &f64)| {
            saved
                .model
                .find(&key_in_text(&parameter.key))
                .is_ok_and(|i| saved.model.parameters[i].text(saved.parameters[i]) == parameter.text(value))
        };
        match self.model.parameters.iter().zip(&self.parameters).find(|pair| !is_kept(*pair)) {
            Some((parameter, _)) => {
                Err(Error::new(format!("The value of {} cannot be written into the text.", parameter.key)))
            }
            None => Ok(text),
        }
    }
}
