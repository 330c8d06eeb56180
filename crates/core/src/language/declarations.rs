//! What a model text declares besides its parameters and equations.

use crate::base::{Place, words};
use serde::Serialize;

/// A species, a variable or an output, with its plain name.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Quantity {
    pub key: String,
    pub label: String,
}

impl Quantity {
    pub(crate) fn new(key: impl Into<String>, label: impl Into<String>) -> Self {
        let (key, label) = (key.into(), label.into());
        Self { label: if label.is_empty() { key.clone() } else { label }, key }
    }
}

/// A species of a scenario.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Species {
    pub key: String,
    pub label: String,
    /// The variable that measures its abundance.
    pub variable: String,
    /// Whether it is one of the competitors whose coexistence is in question.
    pub competitor: bool,
}

impl Species {
    /// "the weaker competitor", or just its name if it has no label.
    pub(crate) fn called(&self) -> String {
        if self.label == self.key {
            return self.key.clone();
        }
        let lower = words::uncapitalised(&self.label);
        if self.label.ends_with(|c: char| c.is_ascii_digit()) { lower } else { format!("the {lower}") }
    }
}

/// Named changes to the defaults.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Preset {
    pub id: String,
    pub label: String,
    /// Link keys and their values.
    pub changes: Vec<(String, String)>,
    #[serde(skip)]
    pub(crate) place: Place,
}
