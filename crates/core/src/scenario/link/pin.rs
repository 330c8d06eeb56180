//! The key `pin-at`: a second scenario, to draw on the first one's axes.
//!
//! The key has a hyphen so that no parameter of a user's model can have its name.

use super::{Listing, Pairs, read, write};
use crate::base::words::quoted;
use crate::base::{Error, Result};
use crate::scenario::Scenario;

pub(crate) const KEY: &str = "pin-at";

/// Beside its parameters, the keys that a pin has for itself. It takes the rest from the link.
const OWN: [&str; 6] = ["model", "seed", "until", "burn-in", "events", "source"];
/// The keys of the question that both are asked.
const QUESTION: [&str; 6] = ["view", "sweep", "show", "family", "compare", "replicates"];

fn own_pairs(scenario: &Scenario) -> Pairs {
    let mut pairs = write(scenario, Listing::Brief);
    pairs.retain(|(key, _)| OWN.contains(&key.as_str()) || !super::KEYS.contains(&key.as_str()));
    pairs
}

/// `key:value`, joined by commas, with one item for each event.
pub(super) fn text(pin: &Scenario) -> String {
    let mut items = Vec::new();
    for (key, values) in own_pairs(pin) {
        items.extend(values.split(',').map(|value| format!("{key}:{value}")));
    }
    items.join(",")
}

fn pairs_of(text: &str) -> Result<Pairs> {
    let mut pairs = Pairs::new();
    for item in text.split(',').map(str::trim) {
        let Some((key, value)) = item.split_once(':') else {
            return Err(Error::new(format!("it takes key:value, not {}. Was the link cut off?", quoted(item))));
        };
        let is_among = |keys: &[&str]| keys.iter().any(|own| own.eq_ignore_ascii_case(key));
        if is_among(&super::KEYS) && !is_among(&OWN) && key != "preset" {
            return Err(Error::new(format!("{key} cannot be set: the pin takes it from the link.")));
        }
        match pairs.iter_mut().find(|(own, _)| own == key && key == "events") {
            Some((_, events)) => *events += &format!(",{value}"),
            None => pairs.push((key.into(), value.into())),
        }
    }
    Ok(pairs)
}

/// A pin that names no model, source or preset has the link's values, but for those that it gives.
pub(super) fn parse(text: &str, scenario: &Scenario) -> Result<Scenario> {
    let parse = || {
        let mut pairs = pairs_of(text)?;
        let has = |pairs: &Pairs, key: &str| pairs.iter().any(|(own, _)| own.eq_ignore_ascii_case(key));
        let mut inherited = own_pairs(scenario);
        if has(&pairs, "model") || has(&pairs, "source") {
            inherited.clear();
        } else if has(&pairs, "preset") {
            inherited.retain(|(key, _)| key == "model" || key == "source");
        }
        let is_given = |key: &str| {
            let names = |own: &str| scenario.model.find(own).is_ok_and(|i| scenario.model.parameters[i].key == key);
            pairs.iter().any(|(own, _)| own == key || names(own) || OWN.contains(&key) && own.eq_ignore_ascii_case(key))
        };
        inherited.retain(|(key, _)| !is_given(key));
        pairs.extend(inherited);
        // Its values may suit the link's axes and not its model's own, or the other way about.
        let axes = question(scenario).into_iter().filter(|(key, _)| key == "sweep");
        read(pairs.iter().cloned().chain(axes).collect()).or_else(|_| read(pairs))
    };
    parse().map_err(|error| Error::of_key(KEY, format!("In {KEY}, {}", error.message)))
}

fn question(scenario: &Scenario) -> Pairs {
    let mut pairs = write(scenario, Listing::Brief);
    pairs.retain(|(key, _)| QUESTION.contains(&key.as_str()));
    pairs
}

impl Scenario {
    /// The scenario that its link has pinned. Only its model and its values are of use: [`Self::pinned`] has the view.
    pub fn pin(&self) -> Option<&Self> {
        self.pin.as_deref()
    }

    /// The pinned scenario in this one's view and on its axes, or else why it cannot be put there.
    pub fn pinned(&self) -> Option<Result<Self>> {
        let pin = self.pin()?;
        let with = |question: Pairs| read([own_pairs(pin), question].concat());
        let asked = with(question(self)).or_else(|error| {
            let mut question = question(self);
            question.retain(|(key, _)| key == "view" || key == "replicates");
            if self.view == crate::scenario::View::Sweep { Err(error) } else { with(question) }
        });
        Some(asked.map_err(|error| {
            let reason = match self.axes.iter().find(|axis| pin.model.find(&axis.name).is_err()) {
                Some(axis) if error.key.as_deref() != Some("view") => format!("Its model has no {}.", axis.name),
                _ => error.message,
            };
            Error::of_key(KEY, format!("The pinned scenario cannot be drawn on these axes. {reason}"))
        }))
    }

    /// What sets the pinned scenario apart from this one, in a few words. It is empty if nothing does.
    pub fn pin_difference(&self) -> String {
        const MOST_NAMED: usize = 3;
        let Some(pin) = self.pin() else { return String::new() };
        if pin.model.title != self.model.title {
            return pin.model.title.clone();
        }
        let (ours, mut differences) = (self.keys(), Vec::new());
        differences.extend((pin.source != self.source).then(|| "other equations".to_string()));
        differences.extend((pin.events != self.events).then(|| "other painting".to_string()));
        for (key, value) in pin.keys() {
            let parameter = pin.model.parameters.iter().find(|parameter| parameter.key == key);
            let name = match (parameter, key.as_str()) {
                (Some(parameter), _) => crate::base::words::uncapitalised(&parameter.label),
                (None, "seed") => "seed".into(),
                (None, "until") => "length of a run".into(),
                (None, "burn-in") => "time to settle".into(),
                _ => continue,
            };
            if ours.iter().any(|(own, other)| *own == key && *other != value) {
                differences.push(format!("{name} = {value}"));
            }
        }
        if differences.len() > MOST_NAMED + 1 {
            let more = differences.split_off(MOST_NAMED).len();
            differences.push(format!("and {more} more"));
        }
        differences.join(", ")
    }
}
