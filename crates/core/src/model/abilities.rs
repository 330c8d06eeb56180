//! What only some kinds of model can do.

use super::diagram::Diagram;
use super::structure::Phase;
use super::{Attractor, Evidence, Invasion, InvasionTrial, Kind, LatticeRate, Values};
use crate::base::Result;
use crate::numerics::Estimate;

/// The abilities that a family has. Callers ask for an ability, and never which family they hold.
#[derive(Clone, Copy, Default)]
pub(crate) struct Abilities<'a> {
    pub solvable: Option<&'a dyn Solvable>,
    pub simulated: Option<&'a dyn Simulated>,
    pub spatial: Option<&'a dyn Spatial>,
    pub comparable: Option<&'a dyn Comparable>,
    pub invasible: Option<&'a dyn Invasible>,
    pub structured: Option<&'a dyn Structured>,
    pub scriptable: Option<&'a dyn Scriptable>,
    /// Whether its simulations report each year's [`Pressure`](super::Pressure).
    pub reports_pressure: bool,
}

/// Its long run can be found without a run of fixed length.
pub(crate) trait Solvable {
    fn evidence(&self) -> Box<dyn Evidence>;

    /// Whether the cells of a map are quicker together, through [`Evidence::prefetch`].
    fn has_lanes(&self) -> bool {
        false
    }

    /// What a reader of a sweep should know, from the values at its corners.
    fn cautions(&self, _corners: &[Values]) -> Vec<String> {
        Vec::new()
    }
}

/// Its outcome can be read from runs.
pub(crate) trait Simulated {
    /// The outputs after `richness` of one run, from its late means and the time at which it lost each species.
    fn summarise(&self, _: Values, _means: &[f64], _lost_at: &[f64], _outputs: &mut [f64]) {}

    /// The kind of an outcome in which something survives.
    fn kind(&self, p: Values) -> Kind;
}

/// It can run on a lattice.
pub(crate) trait Spatial {
    fn has_lattice(&self, p: Values) -> bool;

    /// A species' invasion rate on the lattice. A family that is [`Invasible`] gives its rates there instead.
    fn invade(&self, _: Values, _: InvasionTrial) -> LatticeRate {
        LatticeRate::Estimated(Estimate::UNKNOWN)
    }
}

/// A parameter's key, and the value of it that gives a plainer version of the model.
pub(crate) struct Baseline {
    pub key: &'static str,
    pub value: f64,
}

/// It has a plain version to compare with: the well-mixed chain, or chronic disturbance.
pub(crate) trait Comparable {
    fn baseline(&self, p: Values) -> Option<Baseline>;
}

/// It has more to say of invasion than its evidence does.
pub(crate) trait Invasible {
    fn invasion(&self, p: Values, seed: u64) -> Invasion;

    /// The rates with the environment at its mean and the residents settled anew. Empty if they are not known.
    fn steady_rates(&self, _: Values) -> Vec<Estimate> {
        Vec::new()
    }
}

/// A parameter's position, and the values along which equilibria are followed.
#[derive(Clone, Copy)]
pub(crate) struct Gradient<'a> {
    pub parameter: usize,
    pub values: &'a [f64],
}

/// Its dynamics have a structure that can be drawn.
pub(crate) trait Structured {
    /// Who affects whom, or what turns into what, at the given values of the variables or else at the start.
    fn diagram(&self, p: Values, state: Option<&[f64]>) -> Option<Diagram>;

    /// `end` is where the start leads with no forcing.
    fn phase(&self, p: Values, gradient: Gradient, end: Option<&Attractor>) -> Phase;
}

/// A language that a model can be exported to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    R,
    Python,
}

/// The run that a script is to reproduce.
pub(crate) struct ScriptedRun<'a> {
    pub link: &'a str,
    pub seed: u64,
    pub until: f64,
}

/// Its time course can be written out as a program.
pub(crate) trait Scriptable {
    fn script(&self, p: Values, run: ScriptedRun, language: Language) -> Result<String>;
}
