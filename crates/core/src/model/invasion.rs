//! How fast each species grows while it is rare, and why.

use serde::{Deserialize, Serialize};

/// Invasion rates, their parts if those are known, and how they were found.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Invasion {
    pub rates: Vec<f64>,
    pub partition: Vec<[f64; 5]>,
    pub method: String,
}
