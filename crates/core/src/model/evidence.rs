//! The evidence that a family gives on a community. None of it says who persists: `analysis/persistence` decides that.

use super::{Attractor, Budget, Detail, Fate, Population, Progress, Source, Split, State, Values};
use crate::numerics::{Estimate, SpeciesSet, VariableSet};

/// The shortcuts to evidence. Each can be switched off, which changes the time taken and no verdict.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct FastPaths {
    /// The equilibria of quadratic rates are listed, so that a trajectory is seldom needed.
    pub equilibria: bool,
    /// The means of Lotka–Volterra competitors under pulses are solved for.
    pub pulsed_means: bool,
    /// Two species in random years are stepped in many cells of a map at once.
    pub lanes: bool,
    /// In random years, all that a community lacks are introduced in one run.
    pub joint_invasions: bool,
    /// Quadratic rates are evaluated from tables of coefficients, and not by the tape.
    pub tables: bool,
    /// In a step of many species, their weighted sums are one matrix product, and the absent are left out.
    pub matrices: bool,
    /// The normal numbers of random years are drawn once, for all the runs that meet them.
    pub stored_years: bool,
}

impl FastPaths {
    pub const ALL: Self = Self {
        equilibria: true,
        pulsed_means: true,
        lanes: true,
        joint_invasions: true,
        tables: true,
        matrices: true,
        stored_years: true,
    };
}

/// What an analysis needs besides the parameters.
#[derive(Clone, Copy)]
pub(crate) struct SolveOptions {
    pub budget: Budget,
    pub fast_paths: FastPaths,
    pub seed: u64,
    /// The length of the scenario's own run. It matters only if there is no long run.
    pub until: f64,
    /// False to leave out the pulses, hold each draw at its mean and stop the clock at 0.
    pub forced: bool,
    /// Whether to split each invasion rate into its parts.
    pub splits: bool,
}

impl Default for SolveOptions {
    fn default() -> Self {
        Self { budget: Budget::MAP, fast_paths: FastPaths::ALL, seed: 1, until: 0.0, forced: true, splits: false }
    }
}

/// What follows a small perturbation of an invariant state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stability {
    /// Something absent would grow.
    Invadable,
    Stable,
    /// The perturbation neither grows nor fades.
    Centre,
    Unstable,
    /// The rates of what is absent depend on its proportions, as with 0/0, so no one matrix tells its fate.
    Singular,
}

/// A set of variables with an invariant state of its own, known without following the start.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ListedCommunity {
    pub present: VariableSet,
    pub stability: Stability,
    /// The absent variables that grow when rare, or that may: the sign of those `in_doubt` is not known.
    pub invaders: VariableSet,
    pub in_doubt: VariableSet,
}

/// How far a list of communities can be trusted to hold every attractor.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Coverage {
    /// The list shows nothing about the attractors that it lacks.
    #[default]
    Partial,
    /// The equilibria come from a numerical search, which can miss one.
    Searched,
    /// Each community was reached by one run, in random years.
    Sampled,
    /// Every equilibrium is listed, and nothing can grow without limit. A cycle may still surround one.
    Complete,
    /// A theorem shows that there is no attractor but those listed.
    Proven,
}

#[derive(Default)]
pub(crate) struct Listing {
    pub communities: Vec<ListedCommunity>,
    pub coverage: Coverage,
}

/// What the variables of a community are.
pub(crate) trait Composition {
    /// The variables that are densities, and not free.
    fn densities(&self) -> VariableSet;

    /// The populations that are present or can appear.
    fn populations(&mut self, state: &State) -> Vec<Population>;

    /// Whether chance disturbs the variables that are present.
    fn is_random(&mut self, state: &State) -> bool;

    /// What counts as a lot of each variable.
    fn plenty(&self) -> Vec<f64>;

    /// Rescales a state whose levels were changed by hand, so that it keeps whatever the model conserves. Says whether
    /// that could be done.
    fn restore_totals(&mut self, _: &mut State) -> bool {
        true
    }

    /// How a species comes to be present, in the community at `end`.
    fn source(&mut self, species: usize, _end: &Attractor) -> Source {
        Source::Offspring(VariableSet::only(species))
    }

    /// The species whose abundance on an attractor is not 0.
    fn species_on(&self, attractor: &Attractor) -> SpeciesSet {
        attractor.present.iter().collect()
    }
}

/// The invariant states that are known without following the start.
pub(crate) trait Communities {
    /// Those among the variables that `state` can reach. Positions below are in the latest list.
    fn list(&mut self, state: &State) -> Listing;

    fn listed_attractor(&mut self, position: usize, like: &State) -> Attractor;

    /// For a [`Coverage::Searched`] list: whether a rough trajectory reaches a community, from `start` or else from the
    /// state that the list was made for.
    fn is_roughly_reached(&mut self, _position: usize, _start: Option<&State>) -> bool {
        false
    }

    /// For a [`Coverage::Sampled`] list: the growth of what a community lacks, when that is held at each of several
    /// densities from plenty down.
    fn growth_by_density(&mut self, _position: usize) -> Vec<Estimate> {
        Vec::new()
    }

    /// The equilibria of the whole community that a wide search finds, and that may lead to attractors.
    fn equilibria(&mut self, _like: &State) -> Vec<State> {
        Vec::new()
    }

    /// The equilibria that a search finds with every variable that `state` can reach, each with whether it is stable.
    fn interior_equilibria(&mut self, _state: &State) -> Vec<(Attractor, bool)> {
        Vec::new()
    }
}

/// Trajectories, in rounds that are each twice as long as the one before.
pub(crate) trait Trajectories {
    /// The start, or where that leads once any disturbance that never returns is over.
    fn start(&mut self) -> Result<State, Box<Attractor>>;

    /// Moves `state` on by one round.
    fn follow(&mut self, state: &mut State, round: u32) -> Progress;

    /// What a community that has not arrived is doing, from one more round.
    fn describe(&mut self, state: &State, round: u32) -> Attractor {
        match self.follow(&mut state.clone(), round) {
            Progress::Arrived(end) => *end,
            Progress::Moving(_) => Attractor::default(),
        }
    }

    /// The work done since the reset, in units of the first round.
    fn effort(&self) -> f64 {
        0.0
    }

    /// The same work, with any search for equilibria, in operations of arithmetic, roughly, which cost alike in every family.
    fn operations(&self) -> f64 {
        0.0
    }
}

/// Growth when rare.
pub(crate) trait Invasions {
    /// The long-run log growth of the `invader`, while it is rare, on an attractor that lacks it. Where that must be
    /// estimated, the run is doubled in length so many times.
    fn invasion_rate(&mut self, residents: &Attractor, invader: VariableSet, doublings: u32) -> Estimate;

    /// The parts of that `rate`, against the populations of its `rivals`. `None` if nothing fluctuates.
    fn partition(
        &mut self,
        _residents: &Attractor,
        _invader: VariableSet,
        _rivals: &[VariableSet],
        _rate: f64,
    ) -> Option<Split> {
        None
    }

    /// The evidence on the same model with its environment at the `means` that a partition gave. It is to be asked
    /// with no forcing.
    fn steady_world(&self, _: Values, _means: &[f64]) -> Option<Box<dyn Evidence>> {
        None
    }
}

/// All the evidence on a community at given parameter values. No answer depends on the values that came before.
pub(crate) trait Evidence: Composition + Communities + Trajectories + Invasions {
    fn reset(&mut self, p: Values, options: SolveOptions);

    /// The batch interface: works out ahead, for all these cells at once, the communities that each will list.
    fn prefetch(&mut self, _cells: &[Values], _: SolveOptions) {}

    /// Writes the first of the model's outputs after `richness`, and gives their number. The rest are invasion rates.
    fn write_outputs(&mut self, end: &Attractor, fate: Fate, outputs: &mut [f64]) -> usize;

    /// Adds the long-run state, its eigenvalues, and any warning about it.
    fn write_detail(&mut self, end: &Attractor, fate: Fate, detail: &mut Detail);

    /// What was assumed or clamped since the reset.
    fn warnings(&self) -> Vec<String> {
        Vec::new()
    }
}
