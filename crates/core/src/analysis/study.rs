//! What a view provides, so that whoever shares out the work need not know which view it is.
//!
//! A view's work is a numbered list of units. [`TaskRunner`] does them, in any order and on any thread, and writes a
//! record of each into a [`Piece`]. [`Assembly`] reads those records in order.

use super::{Body, Ongoing};
use crate::base::{Error, Named, Result};
use crate::scenario::Scenario;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// How to begin the two sides of a view's work.
pub(crate) struct Study {
    pub runner: fn(&Scenario) -> Box<dyn TaskRunner>,
    pub assembly: fn(&Scenario) -> Box<dyn Assembly>,
}

/// What a task gave.
#[derive(Default, Serialize, Deserialize)]
pub struct Piece {
    /// A record of each unit, in a form that only its view knows.
    pub(crate) bytes: Vec<u8>,
}

impl Piece {
    /// Bytes to pass between the workers of one program. They are no file format.
    pub fn to_bytes(&self) -> Vec<u8> {
        let length = self.bytes.len() as u64;
        [&length.to_le_bytes()[..], &self.bytes].concat()
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        match bytes.split_first_chunk() {
            Some((length, rest)) if u64::from_le_bytes(*length) == rest.len() as u64 => Ok(Self { bytes: rest.into() }),
            _ => Err(Error::new("A worker's answer was damaged.")),
        }
    }

    pub(super) fn write(&mut self, record: &impl Serialize) {
        self.bytes = postcard::to_extend(record, std::mem::take(&mut self.bytes)).unwrap_or_default();
    }

    pub(super) fn records<T: DeserializeOwned>(&self) -> impl Iterator<Item = T> {
        let mut unread = &self.bytes[..];
        std::iter::from_fn(move || {
            let (record, rest) = postcard::take_from_bytes(unread).ok()?;
            unread = rest;
            Some(record)
        })
    }
}

/// What a unit gives depends on the scenario and the unit alone.
pub(crate) trait TaskRunner {
    /// Does a little of a unit. Once it is done, writes its record and returns true.
    fn advance(&mut self, scenario: &Scenario, unit: u64, run: &mut Ongoing, piece: &mut Piece) -> bool;

    /// The same for one of the assembly's refinements.
    fn refine(&mut self, _unit: u64, _: &mut Piece) -> bool {
        true
    }

    /// How much of the refinement that is under way is done, from 0 to 1.
    fn refined(&self) -> f64 {
        0.0
    }

    /// Forgets any unit that is not finished. Those of the new task end before `end`.
    fn begin(&mut self, _end: u64) {}
}

/// A task runner that keeps nothing between calls is just a function.
impl<F: Fn(&Scenario, u64, &mut Ongoing, &mut Piece) -> bool> TaskRunner for F {
    fn advance(&mut self, scenario: &Scenario, unit: u64, run: &mut Ongoing, piece: &mut Piece) -> bool {
        self(scenario, unit, run, piece)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Resolution {
    Whole,
    /// No finer than a screen can show.
    Preview,
}

/// A view's own fields, and what they come to in words.
pub(crate) struct Answer {
    pub body: Body,
    pub verdict: String,
    /// What was assumed, clamped, left out or not settled.
    pub warnings: Vec<String>,
}

pub(crate) trait Assembly: Send + Sync {
    /// How many units there are, or a guess if later rounds will tell.
    fn units(&self) -> u64;

    /// How many units a task should have, even if they are slow, since they are quicker together.
    fn grain(&self) -> u64 {
        1
    }

    /// The units of a round, counted from 0, once all those of the round before are in. An empty round is the last.
    fn round(&self, number: u32) -> Vec<Range<u64>> {
        (number == 0).then(|| 0..self.units()).into_iter().collect()
    }

    /// Takes in the next piece, whose first record is of the unit `first`.
    fn absorb(&mut self, first: u64, piece: &Piece);

    fn answer(&self, scenario: &Scenario, resolution: Resolution) -> Answer;

    /// Whether there is something to show before all the units are in.
    fn has_preview(&self) -> bool {
        false
    }

    /// The further units that are called for once all the rounds are in.
    fn refinements(&self) -> Vec<u64> {
        Vec::new()
    }

    /// The share of the whole work that is set aside for those.
    fn refining_share(&self) -> f64 {
        0.0
    }

    fn absorb_refinement(&mut self, _unit: u64, _: &Piece) {}

    /// Whether a key of the link has a part in the work, given that the page does not keep it to itself.
    fn depends_on(&self, _: &Scenario, key: &str) -> bool {
        !["sweep", "family", "compare"].contains(&key)
    }

    /// Takes up a scenario that agrees in all those keys, unless it still needs other work.
    fn adopt(&mut self, _: &Scenario) -> bool {
        true
    }
}

/// The word for what a result does not show either way.
pub(crate) const UNREADABLE: &str = "unreadable";

/// The numbers and words of a result that the library's checks can name. `docs/architecture.md` lists them.
pub(crate) trait Measures {
    fn number(&self, name: &str) -> Option<f64>;

    fn word(&self, _name: &str) -> Option<String> {
        None
    }
}

/// The value that `name` gives as one of the prefixes and then a key.
pub(super) fn prefixed(name: &str, lists: &[(&str, &Named<f64>)]) -> Option<f64> {
    lists.iter().find_map(|(prefix, values)| values.get(name.strip_prefix(prefix)?).copied())
}

/// "N1+N2", or "none".
pub(super) fn joined(survivors: &[String]) -> String {
    if survivors.is_empty() { "none".into() } else { survivors.join("+") }
}
