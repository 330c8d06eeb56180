//! How fast each species grows while it is rare, and why.

use crate::numerics::Estimate;
use serde::{Deserialize, Serialize};

/// The five parts of an invasion rate (Ellner, Snyder, Adler & Hooker 2019): each one's key and plain name.
pub const TERMS: [(&str, &str); 5] = [
    ("no_fluctuation", "Differences at mean conditions (Δ⁰)"),
    ("environment", "Variation in the environment itself (ΔE)"),
    ("competition", "Relative nonlinearity (ΔC)"),
    ("both_varying", "The two varying together (Δ(E#C))"),
    ("storage_effect", "The storage effect (Δ(EC))"),
];

/// Invasion rates, their parts if those are known, and how they were found.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Invasion {
    pub rates: Vec<Estimate>,
    pub partition: Vec<Partition>,
    pub method: String,
}

/// Which species to introduce on a lattice, and with what.
#[derive(Clone, Copy)]
pub(crate) struct InvasionTrial {
    pub species: usize,
    pub seed: u64,
    /// The length of the scenario's own runs.
    pub until: f64,
    /// The most nanoseconds to spend, by the lattice's own reckoning of its cost.
    pub patience: u64,
}

/// How a species fares on a lattice when it is rare.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) enum LatticeRate {
    Estimated(Estimate),
    /// It arrives from outside.
    Immigrant,
    /// It arises from other species.
    Fed,
}

/// What a partition held at its mean, each with that mean.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Held {
    pub environment: Vec<(String, f64)>,
    pub competition: Vec<(String, f64)>,
    /// Whether the residents act through several weighted sums, so that no term can be told from the others; and those sums.
    pub is_ambiguous: bool,
    pub candidates: Vec<String>,
    /// What the steady world is built from. `None` if nothing fluctuates for this invader.
    #[serde(skip)]
    pub mean_environment: Option<MeanEnvironment>,
}

/// The mean of each part of the environment, in an order that the family knows.
#[derive(Clone, Debug, Default)]
pub(crate) struct MeanEnvironment {
    pub overall: Vec<f64>,
    /// The same for each batch of a sample. Empty if the means are exact.
    pub batches: Vec<Vec<f64>>,
}

pub(crate) struct Split {
    pub terms: Partition,
    pub held: Held,
}

/// The parts of an invasion rate, which add up to it (Ellner, Snyder, Adler & Hooker 2019).
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Partition {
    pub no_fluctuation: f64,
    pub environment: f64,
    pub competition: f64,
    pub both_varying: f64,
    pub storage_effect: f64,
}

impl Partition {
    /// From the terms in the order of the fields.
    pub fn from_terms([no_fluctuation, environment, competition, both_varying, storage_effect]: [f64; 5]) -> Self {
        Self { no_fluctuation, environment, competition, both_varying, storage_effect }
    }

    /// Those of a rate in which nothing fluctuates. An unlimited rate has none.
    pub fn steady(rate: f64) -> Self {
        Self::from_terms(if rate.is_finite() { [rate, 0.0, 0.0, 0.0, 0.0] } else { [f64::NAN; 5] })
    }

    pub fn terms(self) -> [f64; 5] {
        [self.no_fluctuation, self.environment, self.competition, self.both_varying, self.storage_effect]
    }
}

/// Mean log growth with each source of fluctuation switched on or off.
pub(crate) struct Growth {
    pub steady: f64,
    pub environment_varies: f64,
    pub competition_varies: f64,
    pub both_independently: f64,
    pub actual: f64,
}

impl Growth {
    pub fn partition(&self) -> Partition {
        let environment = self.environment_varies - self.steady;
        let competition = self.competition_varies - self.steady;
        Partition {
            no_fluctuation: self.steady,
            environment,
            competition,
            both_varying: self.both_independently - self.steady - environment - competition,
            storage_effect: self.actual - self.both_independently,
        }
    }

    /// The five contributions to the invasion rate of `self` against `resident`.
    pub fn against(&self, resident: &Self) -> Partition {
        let (own, other) = (self.partition().terms(), resident.partition().terms());
        Partition::from_terms(std::array::from_fn(|k| own[k] - other[k]))
    }
}
