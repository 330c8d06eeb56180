//! The model language: text → tokens → statements → lines → a file with its indices expanded → a graph of operations →
//! a tape. MathML is written from the lines, before they are expanded.

mod algebra;
mod build;
mod cancellation;
pub(crate) mod chance;
mod declarations;
mod expand;
pub(crate) mod file;
pub(crate) mod function;
pub(crate) mod graph;
pub(crate) mod guards;
mod lines;
mod lists;
pub(crate) mod lookup;
pub(crate) mod mathml;
mod mistakes;
mod mixed;
mod names;
pub(crate) mod parameter;
pub(crate) mod parser;
pub(crate) mod program;
pub(crate) mod ranges;
mod settings;
mod statements;
pub(crate) mod syntax;
pub(crate) mod tape;
pub(crate) mod tokens;

pub use declarations::{Preset, Quantity, Species};
pub(crate) use parameter::LARGEST;
pub use parameter::{Origin, Parameter};
