//! The questions that a link can ask. Each is answered by the module of `analysis` that has its name.

use crate::model::Values;
use serde::Serialize;

/// What a link asks to see.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum View {
    Run,
    Outcome,
    Sweep,
    Phase,
    Mechanisms,
    Invasions,
    Survey,
}

impl View {
    pub(crate) const ALL: [Self; 7] =
        [Self::Run, Self::Outcome, Self::Sweep, Self::Phase, Self::Mechanisms, Self::Invasions, Self::Survey];

    /// The word for it in a link.
    pub fn name(self) -> &'static str {
        ["run", "outcome", "sweep", "phase", "mechanisms", "invasions", "survey"][self as usize]
    }

    pub(super) fn suits(self, p: Values) -> bool {
        let abilities = p.model.abilities();
        match self {
            Self::Run | Self::Outcome | Self::Sweep => true,
            Self::Phase => abilities.structured.is_some(),
            Self::Mechanisms => {
                abilities.invasible.is_some() || abilities.solvable.is_some() || abilities.spatial.is_some()
            }
            Self::Invasions => abilities.solvable.is_some(),
            Self::Survey => p.has_lattice(),
        }
    }

    /// Whether it makes one run unless the link asks for more.
    pub(super) fn is_of_one_run(self) -> bool {
        matches!(self, Self::Run | Self::Mechanisms)
    }
}
