//! The structure behind a model's dynamics. Variables are given by their position in `variables`.

use super::diagram::Diagram;
use serde::{Deserialize, Serialize};

/// An equilibrium.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rest {
    pub state: Vec<f64>,
    pub stable: bool,
    /// Its real part. In steps it is the multiplier of greatest size, and that size is the spectral radius.
    pub leading_eigenvalue: f64,
    pub spectral_radius: Option<f64>,
}

/// The states that a model in steps goes on visiting, at one value of a parameter.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Visits {
    pub at: f64,
    pub states: Vec<Vec<f64>>,
}

/// Where one variable does not change. In three dimensions `lines` are its edges on the walls of the box.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Isocline {
    pub variable: usize,
    pub lines: Vec<Vec<Vec<f64>>>,
    pub facets: Vec<Vec<Vec<f64>>>,
}

/// A rate of change at a point of the picture.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Arrow {
    /// The consumer whose impact it is; none for the flow or the supply.
    pub variable: Option<usize>,
    pub from: Vec<f64>,
    pub change: Vec<f64>,
}

/// The plane or box of two or three variables.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Portrait {
    pub axes: Vec<usize>,
    /// Each axis runs from its floor to its reach. The floor is 0, unless a free variable goes below that.
    pub floor: Vec<f64>,
    pub reach: Vec<f64>,
    pub isoclines: Vec<Isocline>,
    pub flow: Vec<Arrow>,
    /// The supply and impact vectors.
    pub vectors: Vec<Arrow>,
    /// The states, with every variable, that the start passes through.
    pub trajectory: Vec<Vec<f64>>,
}

/// An equilibrium, followed along a parameter for as long as its stability stays the same.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Branch {
    pub stable: bool,
    pub at: Vec<f64>,
    pub states: Vec<Vec<f64>>,
}

/// Richness in the region and in a patch, as the competitors join the pool one by one.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Assembly {
    /// Whether the species that are not competitors, such as a predator, are present.
    pub with_others: bool,
    pub regional: Vec<u32>,
    pub local: Vec<f64>,
}

/// Parts that do not apply to a model are empty.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Phase {
    pub variables: Vec<String>,
    /// The point at which the matrix is taken: the equilibrium reached, or the one inside the cycle.
    pub state: Vec<f64>,
    pub equilibria: Vec<Rest>,
    pub diagrams: Vec<Diagram>,
    /// Row i, column j is the effect of variable j on the rate of variable i.
    pub community_matrix: Vec<Vec<f64>>,
    /// Row i, column j is the chance that a patch in state j is next in state i.
    pub transition_matrix: Vec<Vec<f64>>,
    /// Real and imaginary parts.
    pub eigenvalues: Vec<[f64; 2]>,
    /// The feedback at each level from 1 up, as in loop analysis. Stability needs all to be negative.
    pub feedback: Vec<f64>,
    pub portrait: Option<Portrait>,
    /// The parameter that the branches follow.
    pub along: String,
    pub branches: Vec<Branch>,
    /// Whether the model moves in steps, so that its eigenvalues are multipliers.
    pub in_steps: bool,
    /// The bifurcation diagram of a model in steps.
    pub visits: Vec<Visits>,
    pub assemblies: Vec<Assembly>,
    #[serde(skip)]
    pub(crate) warnings: Vec<String>,
}
