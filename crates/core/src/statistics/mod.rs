//! Diversity indices, and the tests of shape that users' tables and simulated surveys share.

mod assess;
mod curve;
mod diversity;
mod parabola;
pub(crate) mod plots;
mod regression;
pub(crate) mod result;
pub mod shape;
mod stepwise;
mod student;
mod thinning;

pub(crate) use assess::{assess, shape_and_trend, shape_of};
pub(crate) use curve::p_in_words;
pub use diversity::{Diversity, DiversityIndex};

/// The level of every test of shape.
const SIGNIFICANT: f64 = 0.05;
