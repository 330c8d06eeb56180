//! What every layer needs: errors, limits, named values and numbers in words.

mod error;
pub mod limits;
mod named;
pub(crate) mod progress;
pub(crate) mod records;
pub mod words;

pub use error::{Error, Place, Result};
pub use named::Named;
