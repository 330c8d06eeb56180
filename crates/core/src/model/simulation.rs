//! One run of a model through time.

use super::Landscape;
use crate::numerics::SpeciesSet;
use serde::{Deserialize, Serialize};

/// Why a run ended early.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Halt {
    pub time: f64,
    pub reason: String,
}

impl Halt {
    pub(crate) fn undefined(time: f64, what: &str) -> Self {
        let reason = format!(
            "The equations cannot be followed past time {}: {what} is undefined or infinite there. Look for a division by 0, or a root or log of 0 or less.",
            crate::base::words::rounded(time)
        );
        Self { time, reason }
    }

    pub(crate) fn blow_up(time: f64) -> Self {
        let reason =
            format!("The solution blows up at time {}: it grows without limit.", crate::base::words::rounded(time));
        Self { time, reason }
    }
}

pub(crate) enum Step {
    /// The next sample is ready.
    Taken,
    /// Some work was done; call again.
    Pending,
    Halted(Halt),
}

/// What two competitors met in the last step.
#[derive(Clone, Copy)]
pub(crate) struct Pressure {
    pub disturbed: bool,
    pub competition: [f64; 2],
}

/// One run through time.
pub(crate) trait Simulation {
    fn step(&mut self) -> Step;
    fn time(&self) -> f64;
    /// The value of each of the family's variables.
    fn read(&self, values: &mut [f64]);
    /// The means since the last sample, if samples alone would misjudge them.
    fn recent_means(&self) -> Option<&[f64]> {
        None
    }
    /// The species alive now.
    fn alive(&self) -> SpeciesSet;
    /// Roughly how many nanoseconds a step takes, so that work can be sliced without a clock.
    fn cost(&self) -> u64;

    /// What it has had to clamp so far.
    fn warnings(&self) -> Vec<String> {
        Vec::new()
    }

    /// Whether a lattice that has lost every species stays as it is.
    fn stays_empty(&self) -> bool {
        true
    }

    fn pressure(&self) -> Option<Pressure> {
        None
    }

    fn landscape(&mut self) -> Option<&mut dyn Landscape> {
        None
    }
}

/// Below this a species counts as lost from a run: a density in our own models, and a share of its peak in any other.
pub(crate) const RARE: f64 = 1e-6;
