//! The equation compiler: text → tokens → syntax → a graph of operations → a tape that evaluates fast.

pub(crate) mod graph;
pub(crate) mod mathml;
pub(crate) mod syntax;
pub(crate) mod tape;
pub(crate) mod tokens;
