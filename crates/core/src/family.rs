//! The one interface behind which lattices, annual plants, patch chains and equations all sit.

use crate::base::Result;
use crate::equations::Equations;
use crate::model::{Model, Quantity, Species};
use crate::numerics::random::Stream;
use crate::numerics::torus::Disc;
use crate::views::diagram::Diagram;
use crate::views::mechanisms::Invasion;
use crate::views::phase::Phase;
use serde::{Deserialize, Serialize};

/// A model's parameter values, by name.
#[derive(Clone, Copy)]
pub(crate) struct Values<'a> {
    pub model: &'a Model,
    pub all: &'a [f64],
}

impl Values<'_> {
    pub fn find(&self, key: &str) -> Option<f64> {
        self.model.parameters.iter().position(|parameter| parameter.key == key).map(|i| self.all[i])
    }

    /// A parameter that the model's own file declares.
    pub fn get(&self, key: &str) -> f64 {
        self.find(key).unwrap_or_else(|| panic!("{} does not declare {key}", self.model.id))
    }

    /// Refuses initial shares that leave less than nothing empty.
    pub fn check_shares(&self) -> Result<()> {
        let initial =
            || self.model.parameters.iter().zip(self.all).filter(|(p, _)| p.group == "Start" && p.key.ends_with("_0"));
        let sum: f64 = initial().map(|(_, share)| share).sum();
        if sum <= 1.0 + 1e-12 {
            return Ok(());
        }
        let keys: Vec<&str> = initial().filter(|(_, share)| **share > 0.0).map(|(p, _)| p.key.as_str()).collect();
        let (keys, sum) = (keys.join(" + "), crate::base::words::significant(sum, 12));
        Err(crate::base::Error::new(format!(
            "The initial shares {keys} sum to {sum}, but may not sum to more than 1. Lower one."
        )))
    }
}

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

/// Who survives, one bit a species, and how.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Fate {
    pub survivors: u64,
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
    pub alternatives: Vec<u64>,
    pub halt: Option<Halt>,
    /// The reason, in words, if the invasion rates do not tell it.
    pub note: String,
}

/// Finds long-run outcomes without a fixed run. It may keep scratch space, but no answer depends on an earlier one.
pub(crate) trait Solver {
    /// Fills `outputs` with the model's outputs after `richness`.
    fn solve(&mut self, p: Values, outputs: &mut [f64], detail: Option<&mut Detail>) -> Fate;
}

/// Why a run ended early.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Halt {
    pub time: f64,
    pub reason: String,
}

impl Halt {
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

/// One run through time.
pub(crate) trait Simulation {
    fn step(&mut self) -> Step;
    fn time(&self) -> f64;
    /// The value of each of the family's variables.
    fn read(&self, values: &mut [f64]);
    /// The species alive now.
    fn alive(&self) -> u64;
    /// Roughly how many nanoseconds a step takes, so that work can be sliced without a clock.
    fn cost(&self) -> u64;

    /// Whether the last step was disturbed, and the competition that each species met in it.
    fn pressure(&self) -> (bool, [f64; 2]) {
        (false, [f64::NAN; 2])
    }

    fn landscape(&mut self) -> Option<&mut dyn Landscape> {
        None
    }
}

/// A disturbance painted by hand at the end of a step: a disc, in shares of the lattice's side.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct Stroke {
    pub time: u32,
    pub x: f64,
    pub y: f64,
    pub radius: f64,
}

impl Stroke {
    pub fn disc(&self, side: u32) -> Disc {
        Disc::from_shares(self.x, self.y, self.radius, side)
    }
}

/// The flags of one cell of a lattice. The low three bits are the species that hold it.
pub mod cell {
    pub const SPECIES: u8 = 7;
    /// Its plant is too young to seed.
    pub const YOUNG: u8 = 8;
    /// It was disturbed lately.
    pub const GAP: u8 = 16;
}

/// The cells of a simulation that has them. Neither painting nor looking draws a random number.
pub(crate) trait Landscape {
    fn side(&self) -> usize;
    fn paint(&mut self, stroke: &Stroke);
    /// Sets the flags of every cell, row by row.
    fn cells(&self, cells: &mut [u8]);

    /// Whether a cell holds one plant, and is not a patch that several species can share.
    fn holds_plants(&self) -> bool {
        true
    }

    /// The mean number of live seeds of each species under every cell.
    fn seed_bank(&self) -> Option<Vec<[f32; 2]>> {
        None
    }
}

/// How a run decides who survived.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Judge {
    AliveAtEnd,
    /// The same, but the run ends as soon as one of these species is lost.
    UntilLost(u64),
    /// By mean density over the second half of the run.
    LateMean,
}

/// How the outcome is found at some parameter values.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Method {
    Exact,
    Simulated { judge: Judge, horizon: f64 },
}

/// The density below which a species counts as lost, where the model does not say otherwise.
pub(crate) const RARE: f64 = 1e-6;

pub(crate) trait Family: Send + Sync {
    /// Refuses values that are each valid but not together.
    fn check(&self, _: Values) -> Result<()> {
        Ok(())
    }

    fn species(&self, p: Values) -> Vec<Species> {
        p.model.species.clone()
    }

    /// What a run records.
    fn variables(&self, p: Values) -> Vec<Quantity> {
        self.species(p).into_iter().map(|species| Quantity::new(species.variable, species.label)).collect()
    }

    /// Whether a run draws random numbers.
    fn is_random(&self, p: Values) -> bool;

    fn has_lattice(&self, _: Values) -> bool {
        false
    }

    fn start(&self, p: Values, until: f64, stream: Stream) -> Box<dyn Simulation>;

    fn method(&self, p: Values, until: f64) -> Method;

    /// For a family whose method can be `Exact`.
    fn solver(&self) -> Option<Box<dyn Solver>> {
        None
    }

    /// The outputs after `richness` of one simulated run, from its late means and the time at which it lost each species.
    fn summarise(&self, _: Values, _means: &[f64], _lost_at: &[f64], _outputs: &mut [f64]) {}

    /// The kind of a simulated outcome in which something survives.
    fn simulated_kind(&self, p: Values) -> Kind {
        if self.is_random(p) { Kind::Fluctuating } else { Kind::Cycle }
    }

    /// Why a simulated outcome is as it is.
    fn explain(&self, _: Values, _survivors: u64) -> &'static str {
        ""
    }

    /// A parameter and the value that gives the plain version to compare with: the chain, or chronic disturbance.
    fn baseline(&self, _: Values) -> Option<(&'static str, f64)> {
        None
    }

    /// Invasion rates and their parts, if there is more to say than the solver's rates.
    fn invasion(&self, _: Values, _seed: u64) -> Option<Invasion> {
        None
    }

    /// Whether its simulations report `pressure`.
    fn has_signatures(&self) -> bool {
        false
    }

    /// Who affects whom, or what turns into what, at the given values of the variables.
    fn diagram(&self, _: Values, _state: Option<&[f64]>) -> Option<Diagram> {
        None
    }

    fn has_phase(&self) -> bool {
        false
    }

    /// The phase view. Equilibria are followed along the parameter `along` over the given values.
    fn phase(&self, _: Values, _along: (usize, &[f64])) -> Phase {
        Phase::default()
    }

    fn equations(&self) -> Option<&Equations> {
        None
    }
}
