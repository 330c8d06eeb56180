//! How fast each species grows while it is rare, and why.

use crate::numerics::Estimate;
use serde::{Deserialize, Serialize};

/// Invasion rates, their parts if those are known, and how they were found.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Invasion {
    pub rates: Vec<Estimate>,
    pub partition: Vec<Partition>,
    pub method: String,
}
/// The parts of an invasion rate, which add up to it (Ellner, Snyder, Adler & Hooker 2019).
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Partition {
    pub no_fluctuation: f64,
    pub environment: f64,
    pub competition: f64,
    pub both_varying: f64,
    pub storage_effect: f64,
}

impl Partition {
    /// From the terms in the order of the fields.
    pub fn from_terms([no_fluctuation, environment, competition, both_varying, storage_effect]: [f64; 5]) -> Self {
        Self { no_fluctuation, environment, competition, both_varying, storage_effect }
    }

    pub fn terms(self) -> [f64; 5] {
        [self.no_fluctuation, self.environment, self.competition, self.both_varying, self.storage_effect]
    }

    /// As Miller, Roxburgh & Shea count it.
    pub fn relative_nonlinearity(self) -> f64 {
        self.environment + self.competition + self.both_varying
    }
}
