//! The model language: text → tokens → declarations and syntax → a graph of operations → a tape, or MathML.

mod declarations;
pub(crate) mod file;
pub(crate) mod graph;
pub(crate) mod mathml;
mod parameter;
pub(crate) mod syntax;
pub(crate) mod tape;
pub(crate) mod tokens;

pub use declarations::{Preset, Quantity, Species};
pub use parameter::{Origin, Parameter};
