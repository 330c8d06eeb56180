//! Mathematics that knows no ecology.

pub mod contour;
pub(crate) mod linear;
pub mod order;
pub(crate) mod random;
pub(crate) mod torus;
