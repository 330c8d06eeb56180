//! The states, trajectories and attractors of a community, in a form that every family shares.

use super::{Halt, Kind, Tenure};
use crate::numerics::{Estimate, VariableSet, estimate};

/// Where a community is.
#[derive(Clone, Debug, Default)]
pub(crate) struct State {
    pub time: f64,
    /// The time that has passed besides, while the clock was stopped or turned back to keep its digits.
    pub skipped: f64,
    /// The log of each density, which is minus infinity for one that is absent. A free variable has its own value.
    pub levels: Vec<f64>,
    /// The number of the next random stream, which is the same at all parameter values.
    pub draws: u64,
}

/// Variables that are absent together or present together, such as the seeds and the adults of one plant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Population {
    /// The variable that stands for its size.
    pub marker: usize,
    pub variables: VariableSet,
}

impl Population {
    /// Whether a community has it. The marker may be missing all the same, if it is a patch shared with a lost species.
    pub fn is_in(self, present: VariableSet) -> bool {
        self.variables.overlaps(present)
    }
}

/// What happened between two moments.
#[derive(Clone)]
pub(crate) struct Batch {
    pub duration: f64,
    /// The change in each variable's level.
    pub gains: Vec<f64>,
    /// For each kind of chance event, how much more of it came than comes on average.
    pub control_variates: Vec<f64>,
}

/// The estimated long-run rate of `gains`, one for each batch. The `steady` variables are taken not to change in the
/// long run, which removes the noise that they share with it.
pub(crate) fn long_run_rate(batches: &[Batch], gains: &[f64], steady: VariableSet) -> Estimate {
    let column = |value: &dyn Fn(&Batch) -> f64| batches.iter().map(value).collect::<Vec<f64>>();
    let kinds = batches.first().map_or(0, |batch| batch.control_variates.len());
    let mut control_variates: Vec<Vec<f64>> = (0..kinds).map(|k| column(&|batch| batch.control_variates[k])).collect();
    let mut others: Vec<Vec<f64>> = steady.iter().map(|i| column(&|batch| batch.gains[i])).collect();
    for controls in [&mut control_variates, &mut others] {
        controls.retain(|control| control.iter().all(|gain| gain.is_finite()));
    }
    estimate::rate_under_chance(gains, &column(&|batch| batch.duration), &control_variates, &others)
}

/// One round of a trajectory that has not arrived anywhere.
#[derive(Clone, Default)]
pub(crate) struct Segment {
    pub batches: Vec<Batch>,
    /// The lowest and the highest level of each variable.
    pub troughs: Vec<f64>,
    pub peaks: Vec<f64>,
    /// A rate below this cannot be told from 0.
    pub rounding: f64,
}

impl Segment {
    /// How fast a variable's level rises, once the `steady` ones have adjusted to it.
    pub fn growth(&self, variable: usize, steady: VariableSet) -> Estimate {
        let gains: Vec<f64> = self.batches.iter().map(|batch| batch.gains[variable]).collect();
        long_run_rate(&self.batches, &gains, steady - VariableSet::only(variable)).beyond(self.rounding)
    }

    /// Whether a variable's level keeps returning to one range, with no trend and no random walk.
    pub fn is_stationary(&self, variable: usize) -> bool {
        let gains: Vec<f64> = self.batches.iter().map(|batch| batch.gains[variable]).collect();
        let is_still = gains.iter().sum::<f64>().abs() <= self.rounding * self.duration();
        !gains.is_empty() && (is_still || estimate::is_stationary(&gains))
    }

    pub fn duration(&self) -> f64 {
        self.batches.iter().map(|batch| batch.duration).sum()
    }
}

/// Where a community ends: a point, a cycle, chaos, or a stationary random state.
#[derive(Clone, Debug, Default)]
pub(crate) struct Attractor {
    pub kind: Kind,
    pub tenure: Tenure,
    /// A point on it.
    pub state: State,
    /// The variables that are not 0 throughout.
    pub present: VariableSet,
    /// The means over time of everything that a run records, and on a cycle its extremes.
    pub means: Vec<f64>,
    pub least: Vec<f64>,
    pub greatest: Vec<f64>,
    /// The length of a cycle that has closed.
    pub period: Option<f64>,
    /// For an equilibrium of averaged rates: what the densities do about it, on a scale too small to follow.
    pub ripple: Option<Kind>,
    /// Its position among the listed communities, if it is one of them.
    pub listed: Option<usize>,
    pub halt: Option<Halt>,
    pub note: String,
}

impl Attractor {
    /// Whether it is known exactly, so that following it for longer would add nothing.
    pub fn is_exact(&self) -> bool {
        self.kind == Kind::Equilibrium || self.period.is_some()
    }

    pub fn unresolved(self, note: impl Into<String>) -> Self {
        Self { kind: Kind::Unresolved, ripple: None, note: note.into(), ..self }
    }
}

pub(crate) enum Progress {
    /// It has reached an attractor that is known exactly, or can go no further.
    Arrived(Box<Attractor>),
    Moving(Segment),
}

/// How a species comes to be present.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Source {
    /// Only from its own kind. These are the variables that must all be 0 for it to stay absent.
    Offspring(VariableSet),
    Immigration,
    /// From other variables, as the recovered come from the infected.
    Others,
    /// Its rate is negative even at 0, as under a fixed harvest.
    Drained,
    /// It flows in and is consumed, as a nutrient is.
    Supply,
}
