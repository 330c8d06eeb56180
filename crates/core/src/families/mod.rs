//! The kinds of model, each of which says how its community moves, and the catalogue of built-in ones.

mod annual;
mod catalogue;
mod chain;
mod episodic;
mod equations;
#[cfg(test)]
mod evaluator_tests;
mod introductions;
mod lattice;
mod patches;

pub use catalogue::{Heading, built_in, headings, models};
pub(crate) use catalogue::{custom, resized};
