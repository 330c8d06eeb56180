//! A model with a value for each of its parameters.

use super::Model;
use crate::base::Result;

/// A model's parameter values, by name.
#[derive(Clone, Copy)]
pub(crate) struct Values<'a> {
    pub model: &'a Model,
    pub all: &'a [f64],
}

impl Values<'_> {
    pub fn find(&self, key: &str) -> Option<f64> {
        self.model.parameters.iter().position(|parameter| parameter.key == key).map(|i| self.all[i])
    }

    /// A parameter that the model's own file declares.
    pub fn get(&self, key: &str) -> f64 {
        self.find(key).unwrap_or_else(|| panic!("{} does not declare {key}", self.model.id))
    }

    pub fn has_lattice(&self) -> bool {
        self.model.abilities().spatial.is_some_and(|spatial| spatial.has_lattice(*self))
    }

    /// Refuses initial shares that leave less than nothing empty.
    pub fn check_shares(&self) -> Result<()> {
        let initial =
            || self.model.parameters.iter().zip(self.all).filter(|(p, _)| p.group == "Start" && p.key.ends_with("_0"));
        let sum: f64 = initial().map(|(_, share)| share).sum();
        if sum <= 1.0 + 1e-12 {
            return Ok(());
        }
        let keys: Vec<&str> = initial().filter(|(_, share)| **share > 0.0).map(|(p, _)| p.key.as_str()).collect();
        let (keys, sum) = (keys.join(" + "), crate::base::words::significant(sum, 12));
        Err(crate::base::Error::new(format!(
            "The initial shares {keys} sum to {sum}, but may not sum to more than 1. Lower one."
        )))
    }
}
