//! Mathematics that knows no ecology.

pub mod contour;
pub(crate) mod estimate;
pub(crate) mod exponential;
pub(crate) mod game;
mod interval;
pub(crate) mod lanes;
pub(crate) mod linear;
pub mod order;
pub(crate) mod quantiles;
pub(crate) mod random;
mod set;
pub(crate) mod torus;

pub(crate) use estimate::{Estimate, Sign};
pub(crate) use interval::Interval;
pub(crate) use set::{Set, SpeciesSet, VariableSet};
