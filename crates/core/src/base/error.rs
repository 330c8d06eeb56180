//! Errors are values that name the key, the value and the remedy.

use serde::Serialize;
use std::fmt;

/// A result whose error is windthrow's.
pub type Result<T> = std::result::Result<T, Error>;

/// A place in a model file, counted from 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Place {
    pub line: usize,
    pub column: usize,
}

/// Why a link, a model or a table was refused.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Error {
    pub message: String,
    /// The link key at fault, if leaving it out might help.
    pub key: Option<String>,
    /// Where in the model text the fault lies.
    pub place: Option<Place>,
    /// A name that the model text uses but never sets.
    pub undefined: Option<String>,
}

impl Error {
    /// An error with a message alone.
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), key: None, place: None, undefined: None }
    }

    pub(crate) fn at(place: Place, message: impl Into<String>) -> Self {
        Self { place: Some(place), ..Self::new(message) }
    }

    pub(crate) fn of_key(key: &str, message: impl Into<String>) -> Self {
        Self { key: Some(key.into()), ..Self::new(message) }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(Place { line, column }) = self.place {
            write!(f, "Line {line}, column {column}: ")?;
        }
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
