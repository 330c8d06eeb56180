//! Refuses work that would not fit in memory, before any of it is done. A failed allocation would abort the program.

use crate::analysis::sweep::plan::{Part, Plan};
use crate::base::words::{grouped, significant};
use crate::base::{Error, Result};
use crate::scenario::{Scenario, View};

/// A cell's fate and counts while it is computed, and its outcome in the result.
const BYTES_FOR_A_CELL: u64 = 64;
/// One of a cell's numbers as a sum, in the result, and as text in a buffer that grows by doubling.
const BYTES_FOR_A_NUMBER: u64 = 48;
/// What a table adds: a row with its words, and each number again.
const BYTES_FOR_A_ROW: u64 = 200;
const BYTES_FOR_A_COLUMN: u64 = 48;
/// A shard holds each task and its piece, and each sample three times: alone, joined and compressed.
const BYTES_FOR_A_TASK: u64 = 112;
const BYTES_FOR_A_SAMPLED_NUMBER: u64 = 32;

/// The gigabytes in `bytes`, if the system refuses that many now.
fn lacking(bytes: u64) -> Option<f64> {
    let mut trial: Vec<u8> = Vec::new();
    let is_granted = usize::try_from(bytes).is_ok_and(|bytes| trial.try_reserve_exact(bytes).is_ok());
    // An allocation that is never used could be optimised away.
    std::hint::black_box(&trial);
    (!is_granted).then(|| significant(bytes as f64 / 1e9, 2))
}

impl Scenario {
    /// Refuses a sweep whose result would not fit in the memory that can be had, as JSON or `as_table`.
    #[doc(hidden)]
    pub fn check_memory(&self, as_table: bool) -> Result<()> {
        if self.view != View::Sweep {
            return Ok(());
        }
        let bytes_of = |part: &Part| {
            let derived = part.curve.scenario.outputs().len() - part.curve.scenario.model.outputs.len();
            let numbers = (part.width() + derived) as u64;
            let row = BYTES_FOR_A_ROW + BYTES_FOR_A_COLUMN * (numbers + self.axes.len() as u64);
            part.cells * (BYTES_FOR_A_CELL + BYTES_FOR_A_NUMBER * numbers + if as_table { row } else { 0 })
        };
        let Some(gigabytes) = lacking(Plan::new(self).parts.iter().map(bytes_of).sum()) else { return Ok(()) };
        Err(Error::new(format!(
            "The result for these {} cells needs about {gigabytes} GB of memory, which cannot be had here. Lower the sweep's counts, or compute it in parts with --shard and merge those on a larger machine.",
            grouped(self.grid_cells() as f64)
        )))
    }
}

/// Refuses one of so many shards, if it would not fit.
pub(super) fn check_shard(plan: &Plan, shards: u64) -> Result<()> {
    let bytes_of = |part: &Part| {
        let tasks = if part.is_adaptive() { part.cells } else { part.units() };
        tasks.div_ceil(shards).saturating_mul(BYTES_FOR_A_TASK + BYTES_FOR_A_SAMPLED_NUMBER * part.width() as u64)
    };
    let Some(gigabytes) = lacking(plan.parts.iter().map(bytes_of).fold(0, u64::saturating_add)) else { return Ok(()) };
    Err(Error::new(format!(
        "This shard needs about {gigabytes} GB of memory, which cannot be had here. Split the sweep into more shards."
    )))
}
