//! The lines `key: value` of a model text, and its presets.

use super::Preset;
use crate::base::words::{self, quoted};
use crate::base::{Error, Place, Result};

const KEYS: [&str; 23] = [
    "title",
    "about",
    "paper",
    "cite",
    "time",
    "abundance",
    "until",
    "replicates",
    "axes",
    "show",
    "competitors",
    "richness",
    "extinct",
    "patches",
    "picture",
    "valid",
    "rule",
    "note",
    "family",
    "uses",
    "states",
    "competition",
    "environment",
];

#[derive(Clone, Default)]
pub(crate) struct Settings {
    entries: Vec<(&'static str, String, Place)>,
    pub presets: Vec<Preset>,
}

fn preset(id: &str, value: &str, place: Place) -> Result<Preset> {
    let (changes, label) = value.split_once(['"', '“']).unwrap_or((value, id));
    let changes = changes.split('=').map(str::trim).collect::<Vec<_>>().join("=");
    let pair = |text: &str| text.split_once('=').map(|(key, value)| (key.into(), value.trim_end_matches(',').into()));
    let changes = changes.split_whitespace().map(pair).collect::<Option<_>>();
    let changes = changes.ok_or_else(|| Error::at(place, "Write a preset like this: preset calm: m=0 r=2 \"Calm\""))?;
    let label = label.trim_end_matches(['"', '”']).into();
    Ok(Preset { id: id.trim().replace([' ', '\t'], "-"), label, changes, place })
}

impl Settings {
    /// Reads `key: value` or `preset id: key=value "Label"`, if the line is one.
    pub(super) fn read(&mut self, line: &str, number: usize) -> Result<bool> {
        let plain = |key: &str| key.chars().all(|c| c.is_ascii_alphanumeric() || " \t-_".contains(c));
        let Some((key, value)) = line.split_once(':').filter(|(key, _)| plain(key)) else { return Ok(false) };
        let place = Place { line: number, column: key.len() + 2 };
        let value: String = value.split(" #").next().unwrap_or_default().trim().replace(char::is_control, " ");
        if let Some(id) = key.trim().strip_prefix("preset ") {
            self.presets.push(preset(id, &value, place)?);
            return Ok(true);
        }
        let known = words::position(key.trim(), &KEYS).ok_or_else(|| {
            let near = words::nearest(key.trim(), KEYS).unwrap_or_default();
            let message =
                format!("{} is not a setting. Did you mean {near}? Start a comment with #.", quoted(key.trim()));
            Error::at(Place { line: number, column: 1 }, message)
        })?;
        self.set(KEYS[known], value, place);
        Ok(true)
    }

    /// The first value of a key is the one that counts.
    pub fn set(&mut self, key: &'static str, value: String, place: Place) {
        self.entries.push((key, value, place));
    }

    pub fn entry(&self, key: &str) -> Option<(&str, Place)> {
        self.entries.iter().find(|(known, ..)| *known == key).map(|(_, value, place)| (value.as_str(), *place))
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.entry(key).map(|(value, _)| value)
    }

    pub fn every(&self, key: &str) -> Vec<String> {
        self.entries.iter().filter(|(known, ..)| *known == key).map(|(_, value, _)| value.clone()).collect()
    }

    pub fn number(&self, key: &str) -> Result<Option<f64>> {
        let read = |(text, place)| {
            let value = words::finite(text).filter(|value| *value >= 0.0);
            value.ok_or_else(|| Error::at(place, format!("{key} takes a number, 0 or more.")))
        };
        self.entry(key).map(read).transpose()
    }

    /// The positions among `known` of the names that a setting lists. `N[i]` stands for `N1`, `N2` and so on.
    pub fn names<'a>(&self, key: &str, known: impl Iterator<Item = &'a str>) -> Result<Option<Vec<usize>>> {
        let Some((list, place)) = self.entry(key) else { return Ok(None) };
        let known: Vec<&str> = known.collect();
        let find = |name: &str| {
            let found: Vec<usize> = match name.trim_end_matches(']').split_once('[') {
                Some((stem, number)) if number.parse::<u32>().is_ok() => {
                    words::position(&format!("{stem}{number}"), &known).into_iter().collect()
                }
                Some((stem, _)) => {
                    let is_member = |k: &usize| known[*k].strip_prefix(stem).is_some_and(|n| n.parse::<u32>().is_ok());
                    (0..known.len()).filter(is_member).collect()
                }
                None => words::position(name, &known).into_iter().collect(),
            };
            let message = || format!("{key} lists {}, which is not one of {}.", quoted(name), known.join(", "));
            if found.is_empty() { Err(Error::at(place, message())) } else { Ok(found) }
        };
        let lists = list.split([',', ' ']).filter(|name| !name.is_empty()).map(find).collect::<Result<Vec<_>>>()?;
        Ok(Some(lists.concat()))
    }
}
