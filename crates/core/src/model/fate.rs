//! What becomes of a community in the long run.

use super::Halt;
use crate::numerics::SpeciesSet;
use serde::{Deserialize, Serialize};

/// What a community does in the long run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Kind {
    Equilibrium,
    Cycle,
    Fluctuating,
    /// The start decides among several ends.
    Bistable,
    #[default]
    Unresolved,
}

impl Kind {
    /// Every kind, in the order of the numbers that shard files give them.
    pub(crate) const ALL: [Self; 5] =
        [Self::Equilibrium, Self::Cycle, Self::Fluctuating, Self::Bistable, Self::Unresolved];

    /// The word for it in results.
    pub fn name(self) -> &'static str {
        ["equilibrium", "cycle", "fluctuating", "bistable", "unresolved"][self as usize]
    }
}

/// Who survives, and how.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Fate {
    pub survivors: SpeciesSet,
    pub kind: Kind,
}

/// What the outcome view tells beyond a cell of a sweep.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Detail {
    /// The long-run value or mean of each variable.
    pub state: Vec<f64>,
    pub invasion_rates: Vec<f64>,
    pub leading_eigenvalue: Option<f64>,
    pub spectral_radius: Option<f64>,
    /// The survivors of the other stable ends.
    pub alternatives: Vec<SpeciesSet>,
    pub halt: Option<Halt>,
    /// The reason, in words, if the invasion rates do not tell it.
    pub note: String,
}
