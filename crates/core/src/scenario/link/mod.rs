//! Links: the text form of a scenario. `docs/links.md` lists the keys.

pub(crate) mod axis;
pub(crate) mod lesson_text;
pub(crate) mod lessons;
mod mangled;
pub(crate) mod pin;
mod read;
pub(crate) mod source;

pub(crate) use mangled::pairs;
pub(crate) use read::{fitted, read};

use crate::base::words::exact;
use crate::scenario::{Sampling, Scenario};

pub(crate) type Pairs = Vec<(String, String)>;

/// The version of the links that we write, and the newest that we read.
const VERSION: u32 = 1;

/// The value of `replicates` that sends runs where the outcome is in doubt.
const AUTO: &str = "auto";

const KEYS: [&str; 22] = [
    "version",
    "model",
    "preset",
    "view",
    "sweep",
    "seed",
    "replicates",
    "until",
    "burn-in",
    "show",
    "transect",
    "source",
    "events",
    "family",
    "compare",
    "figure",
    "embed",
    "lock",
    "lesson",
    "lesson-mode",
    "lecture-mode",
    pin::KEY,
];

/// Whether links use a name, so that no parameter can have it.
pub(super) fn is_key(name: &str) -> bool {
    let key = name.to_ascii_lowercase();
    KEYS.contains(&key.as_str()) || key == "page" || pairs(&format!("{key}=1")).is_ok_and(|pairs| pairs.is_empty())
}

/// Values are made only of characters that a URL's fragment allows, so nothing needs encoding.
pub(crate) fn join<'a>(pairs: impl Iterator<Item = &'a (String, String)>) -> String {
    format!("#{}", pairs.map(|(key, value)| format!("{key}={value}")).collect::<Vec<_>>().join("&"))
}

fn fields(values: &[f64]) -> String {
    values.iter().map(|&value| exact(value)).collect::<Vec<_>>().join(":")
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Listing {
    Full,
    /// Without the quiet parameters that have their defaults.
    Brief,
}

/// Every key, so that no later change of a default can change the scenario.
pub(crate) fn write(scenario: &Scenario, listing: Listing) -> Pairs {
    let model = &scenario.model;
    let list = |items: Vec<String>| items.join(",");
    let family = |(i, values): &(usize, Vec<f64>)| {
        let parameter = &model.parameters[*i];
        values.iter().fold(parameter.key.clone(), |text, &value| text + ":" + &parameter.text(value))
    };
    let head = [
        ("version", VERSION.to_string()),
        ("model", model.id.clone()),
        ("preset", scenario.preset.clone().unwrap_or_default()),
        ("view", scenario.view.name().into()),
        ("sweep", list(scenario.axes.iter().map(axis::Axis::text).collect())),
        ("show", if scenario.show.is_empty() { "outcome".into() } else { scenario.show.join(",") }),
        ("family", list(scenario.family.iter().map(family).collect())),
        ("compare", list(scenario.compare.iter().map(|model| model.id.clone()).collect())),
        ("transect", list(scenario.transects.iter().map(|line| fields(line)).collect())),
        ("seed", scenario.seed.to_string()),
        ("replicates", if scenario.is_auto { AUTO.into() } else { scenario.replicates.to_string() }),
        ("until", exact(scenario.until)),
        ("burn-in", exact(scenario.burn_in)),
    ];
    let tail = [
        ("events", list(scenario.events.iter().map(|e| fields(&[e.time.into(), e.x, e.y, e.radius])).collect())),
        (pin::KEY, scenario.pin.as_deref().map(pin::text).unwrap_or_default()),
        ("source", scenario.source.clone().unwrap_or_default()),
    ];
    let parameters = model.parameters.iter().zip(&scenario.parameters);
    let parameters = parameters
        .filter(|(p, value)| listing == Listing::Full || !p.is_quiet || p.default != **value)
        .map(|(p, &value)| (p.key.as_str(), p.text(value)));
    let sampling = scenario.sampling.iter().flat_map(|sampling| Sampling::KEYS.into_iter().zip(sampling.values()));
    let all = head.into_iter().chain(sampling).chain(parameters).chain(scenario.page.iter().cloned()).chain(tail);
    all.filter(|(_, value)| !value.is_empty()).map(|(key, value)| (key.to_string(), value)).collect()
}
