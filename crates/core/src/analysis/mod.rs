//! Who persists, and why. Each view is one module here, which owns its tasks, its result and its verdict.

use crate::language::Species;
use crate::numerics::SpeciesSet;
use crate::scenario::View;
use serde::Serialize;

mod ensemble;
mod gap;
pub mod invasions;
pub mod mechanisms;
pub mod outcome;
mod persistence;
pub mod phase;
mod replicate;
mod report;
pub mod run;
pub mod signatures;
mod study;
pub mod survey;
pub mod sweep;
mod verdict;

pub use crate::statistics::shape;
pub(crate) use replicate::{Ongoing, Timeline};
pub use report::Report;
pub use study::Piece;
pub(crate) use study::{Assembly, Measures, Resolution, Study, TaskRunner, UNREADABLE};

/// The fields that are a view's own.
#[derive(Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Body {
    Run(run::Run),
    Outcome(outcome::Outcome),
    Sweep(sweep::Sweep),
    Phase(phase::Phase),
    Mechanisms(mechanisms::Mechanisms),
    Invasions(invasions::Invasions),
    Survey(survey::Survey),
}

impl Body {
    fn measures(&self) -> &dyn Measures {
        match self {
            Self::Run(run) => run,
            Self::Outcome(outcome) => outcome,
            Self::Sweep(sweep) => sweep,
            Self::Phase(phase) => phase,
            Self::Mechanisms(mechanisms) => mechanisms,
            Self::Invasions(invasions) => invasions,
            Self::Survey(survey) => survey,
        }
    }
}

pub(crate) fn study(view: View) -> Study {
    match view {
        View::Run => run::STUDY,
        View::Outcome => outcome::STUDY,
        View::Sweep => sweep::STUDY,
        View::Phase => phase::STUDY,
        View::Mechanisms => mechanisms::STUDY,
        View::Invasions => invasions::STUDY,
        View::Survey => survey::STUDY,
    }
}

/// The keys of the `chosen` species.
fn keys_of(species: &[Species], chosen: SpeciesSet) -> Vec<String> {
    chosen.iter().filter_map(|s| species.get(s)).map(|species| species.key.clone()).collect()
}
