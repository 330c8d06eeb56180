//! How a community moves: all that a family must say for `analysis` to find who persists.

use super::{Fate, Halt, Kind, Partition, Tenure, Values};
use crate::numerics::{Estimate, SpeciesSet, VariableSet, estimate};

/// How much work an answer is worth.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Care {
    /// One of many thousands of cells.
    Map,
    Curve,
    /// One scenario, looked at closely.
    Close,
}

/// What an analysis needs besides the parameters.
#[derive(Clone, Copy)]
pub(crate) struct SolveOptions {
    pub care: Care,
    pub seed: u64,
    /// The length of the scenario's own run. It matters only if there is no long run.
    pub until: f64,
    /// False to leave out the pulses, hold each draw at its mean and stop the clock at 0.
    pub forced: bool,
    /// Whether to split each invasion rate into its parts.
    pub splits: bool,
}

/// Where a community is.
#[derive(Clone, Debug, Default)]
pub(crate) struct State {
    pub time: f64,
    /// The time that has passed besides, while the clock was stopped or turned back to keep its digits.
    pub skipped: f64,
    /// The log of each density, which is minus infinity for one that is absent. A free variable has its own value.
    pub levels: Vec<f64>,
    /// How many stretches of random years it has met. The next is the same at all parameter values.
    pub draws: u64,
}

/// Variables that are absent together or present together, such as the seeds and the adults of one plant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Population {
    /// The variable that stands for its size.
    pub marker: usize,
    pub variables: VariableSet,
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

/// A stretch of a trajectory that has not arrived anywhere.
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
    /// Whether every start nearby has a cycle of its own, as in the classic model of predator and prey.
    pub is_one_of_a_family: bool,
    pub halt: Option<Halt>,
    pub note: String,
}

impl Attractor {
    /// Whether it is known exactly, so that following it for longer would add nothing.
    pub fn is_exact(&self) -> bool {
        self.kind == Kind::Equilibrium || self.period.is_some()
    }

    pub fn unresolved(self, note: impl Into<String>) -> Self {
        Self { kind: Kind::Unresolved, note: note.into(), ..self }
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

/// A community at given parameter values. Work comes in rounds, each twice as long as the one before.
pub(crate) trait Dynamics {
    /// Takes new values. If the outcome is evident at once, gives it, with what a run records in `outputs`.
    fn reset(&mut self, p: Values, options: SolveOptions, outputs: &mut [f64]) -> Option<Fate>;

    /// The start, or where that leads once any disturbance that never returns is over.
    fn start(&mut self) -> std::result::Result<State, Box<Attractor>>;

    /// Moves `state` on by one stretch.
    fn follow(&mut self, state: &mut State, round: u32) -> Progress;

    /// What a community that has not arrived is doing, from one more stretch.
    fn describe(&mut self, state: &State, round: u32) -> Attractor;

    /// The growth of the `invader`, while it is rare, on an attractor that lacks it.
    fn invade(&mut self, residents: &Attractor, invader: VariableSet, round: u32) -> Estimate;

    /// The same where its size is to be reported, and not just its sign used.
    fn invade_closely(&mut self, residents: &Attractor, invader: VariableSet, round: u32) -> Estimate {
        self.invade(residents, invader, round)
    }

    /// The parts of that `rate`, against the populations of its `rivals`. `None` if nothing fluctuates.
    fn partition(
        &mut self,
        residents: &Attractor,
        invader: VariableSet,
        rivals: &[VariableSet],
        rate: f64,
    ) -> Option<Partition>;

    /// What the partition takes for competition.
    fn competition(&self) -> &[String];

    /// The variables that are densities, and not free.
    fn densities(&self) -> VariableSet;

    /// The populations that are present or can appear.
    fn populations(&mut self, state: &State) -> Vec<Population>;

    /// Mends a state whose levels were changed by hand, so that it keeps whatever the model conserves.
    fn restore_totals(&mut self, state: &mut State);

    /// How a species comes to be present, in the community at `end`.
    fn source(&mut self, species: usize, end: &Attractor) -> Source;

    fn survivors(&self, attractor: &Attractor) -> SpeciesSet;

    /// Whether chance disturbs the variables that are present.
    fn is_random(&mut self, state: &State) -> bool;

    /// The other attractors that it knows of.
    fn other_ends(&mut self, end: &Attractor) -> Vec<Attractor>;

    /// Starts that may lead elsewhere.
    fn other_starts(&mut self, end: &Attractor) -> Vec<State>;

    /// The real part of the leading eigenvalue at an equilibrium, or at the one that a cycle's means lie on.
    fn leading_eigenvalue(&mut self, end: &Attractor) -> Option<f64>;

    /// For a community that moves in steps, the size of that eigenvalue.
    fn spectral_radius(&mut self, _end: &Attractor) -> Option<f64> {
        None
    }

    /// The work done since the reset, in units of the first round.
    fn effort(&self) -> f64;

    /// What was assumed or clamped since the reset.
    fn warnings(&self) -> Vec<String>;
}
