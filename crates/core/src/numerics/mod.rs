//! Mathematics that knows no ecology.

pub mod contour;
pub(crate) mod linear;
pub mod order;
pub(crate) mod random;
mod set;
pub(crate) mod torus;

pub(crate) use set::{Set, SpeciesSet};
