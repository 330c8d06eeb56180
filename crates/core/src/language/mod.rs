//! The model language: text → tokens → declarations and syntax → a graph of operations → a tape, or MathML.

mod algebra;
mod declarations;
pub(crate) mod file;
pub(crate) mod function;
pub(crate) mod graph;
pub(crate) mod mathml;
mod mistakes;
mod parameter;
pub(crate) mod parser;
pub(crate) mod syntax;
pub(crate) mod tape;
pub(crate) mod tokens;

pub use declarations::{Preset, Quantity, Species};
pub(crate) use parameter::LARGEST;
pub use parameter::{Origin, Parameter};
