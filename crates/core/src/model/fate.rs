//! What becomes of a community in the long run.

use super::{Halt, Partition};
use crate::language::Species;
use crate::numerics::{Estimate, SpeciesSet};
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

/// Whether the survivors hold their places.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Tenure {
    #[default]
    Lasting,
    /// Nothing restores their balance after a nudge.
    Neutral,
    /// They take turns, through ever deeper troughs, so a real population would be lost.
    Passing,
}

impl Tenure {
    /// In the order of the numbers that shard files give them.
    pub(crate) const ALL: [Self; 3] = [Self::Lasting, Self::Neutral, Self::Passing];

    /// The word for it in results.
    pub fn name(self) -> &'static str {
        ["lasting", "neutral", "passing"][self as usize]
    }

    pub(crate) fn is_lasting(&self) -> bool {
        *self == Self::Lasting
    }
}

/// Who survives, and how.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Fate {
    pub survivors: SpeciesSet,
    pub kind: Kind,
    pub tenure: Tenure,
    /// If the kind is unresolved, the species whose fate is known all the same. Otherwise it is empty.
    pub known: SpeciesSet,
}

impl Fate {
    pub fn lasting(survivors: SpeciesSet, kind: Kind) -> Self {
        Self { survivors, kind, tenure: Tenure::Lasting, known: SpeciesSet::EMPTY }
    }

    /// The species, among so many, whose fate is not known.
    pub fn in_doubt(self, count: usize) -> SpeciesSet {
        if self.kind == Kind::Unresolved { SpeciesSet::all(count) - self.known } else { SpeciesSet::EMPTY }
    }

    /// Whether its survivors are known to stay, and so may be counted.
    pub fn is_settled(self) -> bool {
        self.kind != Kind::Unresolved && self.tenure != Tenure::Passing
    }

    /// Whether there are several competitors, and all of them are known to hold their places.
    pub(crate) fn is_coexistence(self, species: &[Species]) -> bool {
        let competitors = SpeciesSet::matching(species.len(), |s| species[s].competitor);
        competitors.len() > 1 && self.survivors.includes(competitors) && self.is_settled() && self.tenure.is_lasting()
    }
}

/// What the outcome view tells beyond a cell of a sweep.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Detail {
    /// The long-run value or mean of each variable.
    pub state: Vec<f64>,
    /// On a cycle, the least and the greatest value of each variable.
    pub least: Vec<f64>,
    pub greatest: Vec<f64>,
    pub invasion_rates: Vec<Estimate>,
    /// Their parts, if those were asked for and something fluctuates; and what was held for each.
    pub partition: Vec<Partition>,
    pub held: Vec<super::Held>,
    /// The species that need no parents of their own; those of them that come from other variables; and those that are
    /// only a supply, such as a nutrient.
    pub immigrants: SpeciesSet,
    pub fed: SpeciesSet,
    pub supplies: SpeciesSet,
    pub leading_eigenvalue: Option<f64>,
    pub spectral_radius: Option<f64>,
    /// The survivors of the other stable ends.
    pub alternatives: Vec<SpeciesSet>,
    /// Where chance may decide among them: each set of survivors with the runs that ended so, the commonest first.
    pub endings: Vec<(SpeciesSet, u32)>,
    /// The species that are lost, but would be held by their numbers if chance did not disturb them.
    pub lost_to_chance: SpeciesSet,
    pub halt: Option<Halt>,
    /// The reason, in words, if the invasion rates do not tell it.
    pub note: String,
    pub warnings: Vec<String>,
}
