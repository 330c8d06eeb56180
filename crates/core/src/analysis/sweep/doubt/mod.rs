//! `replicates=auto`: runs go where the outcome is in doubt. `docs/links.md` gives the rule.
//!
//! The work comes in rounds, each chosen from all the runs of those before, so no worker's speed has a say in it.
//! A cell's runs are the first of those that the full sweep makes there. Stored links and shards rest on every
//! constant in this folder.

mod surroundings;
mod tally;
mod whole_cells;

pub(super) use surroundings::filled;
pub(crate) use tally::Tally;
pub(super) use whole_cells::WholeCells;
pub(crate) use whole_cells::whole_cell;

use super::Sweep;
use super::grid::Grid;
use super::plan::{Part, Plan};
use crate::base::words::grouped;
use serde::Serialize;
use std::ops::Range;
use surroundings::Surroundings;
use tally::CLEAR_LEAD;

/// The fewest runs at a point of a curve. With one, a window that a third of runs miss would be missed as often.
const LEAST_ON_A_CURVE: u32 = 2;
/// A lone outcome has no neighbours to bear it out, and is told in so many words. So it needs twice the lead.
const LEAD_ALONE: u32 = 2 * CLEAR_LEAD;
/// A cell is a close call if no more than this share of its runs agree with its outcome.
const CLOSE: f64 = 0.75;
/// About the runs that borders add to each line of cells across them. Only the progress bar rests on it.
const BORDER_RUNS: u64 = 50;

/// How much each cell of a layer rests on.
#[derive(Clone, Serialize)]
#[non_exhaustive]
pub struct Support {
    /// The runs made in each cell: 0 if it was inferred, and 1 if chance has no part in it.
    pub runs: Vec<u32>,
    /// The share of them that agree with its outcome, for the species on which they agree least.
    pub agreement: Vec<f64>,
    /// The runs that the full sweep makes in each cell.
    #[serde(skip)]
    pub most: u32,
    /// Whether the runs went by doubt, so that cells differ in how many they have.
    #[serde(skip)]
    pub is_adaptive: bool,
}

impl Support {
    pub(super) fn of(part: &Part, grid: &Grid, cells: &[usize]) -> Self {
        Self {
            runs: cells.iter().map(|&cell| grid.runs(cell)).collect(),
            agreement: cells.iter().map(|&cell| Tally::of(grid, cell).agreement()).collect(),
            most: part.curve.replicates,
            is_adaptive: part.is_adaptive(),
        }
    }

    /// Whether a cell's runs are so divided that more of them could well change its outcome.
    pub fn is_close(&self, cell: usize) -> bool {
        self.agreement[cell] <= CLOSE
    }
}

/// The further runs that a cell is to have in the next round.
fn wanted(part: &Part, grid: &Grid, around: &Surroundings, cell: usize) -> u32 {
    let tally = Tally::of(grid, cell);
    if tally.runs == 0 {
        return match around.is_probe(cell) {
            true if part.curve.scenario.axes.len() == 1 => LEAST_ON_A_CURVE,
            true => 1,
            false => u32::from(around.leaves_open(grid, cell)),
        };
    }
    if tally.is_unanimous() && !around.contradicts(grid, cell) {
        return 0;
    }
    // Runs at most double in a round, since the neighbour that raised the doubt may turn out to be a fluke.
    tally.shortfall(CLEAR_LEAD, part.curve.replicates).min(tally.runs)
}

/// The further runs that a lone outcome needs, after `runs` in which each species `lasted` so often.
pub(in crate::analysis) fn wanted_alone(runs: u32, lasted: &[u32], most: u32) -> u32 {
    Tally::counted(runs, lasted).shortfall(LEAD_ALONE, most)
}

/// The units of a round, in order. There are none once nothing is in doubt.
pub(super) fn round(plan: &Plan, grids: &[Grid], number: u32) -> Vec<Range<u64>> {
    let mut ranges: Vec<Range<u64>> = Vec::new();
    let mut add = |units: Range<u64>| match ranges.last_mut() {
        Some(last) if last.end == units.start => last.end = units.end,
        _ => ranges.push(units),
    };
    for (part, grid) in plan.parts.iter().zip(grids) {
        if !part.is_adaptive() {
            if number == 0 {
                add(part.first_unit..part.first_unit + part.units());
            }
            continue;
        }
        let around = Surroundings::new(&part.curve.scenario.axes);
        let mut units = Vec::new();
        for first in part.first_unit..part.first_unit + part.cells {
            let cell = part.locate(first).cell as usize;
            let done = grid.runs(cell);
            let replicates = done..done + wanted(part, grid, &around, cell);
            units.extend(replicates.map(|replicate| first + u64::from(replicate) * part.cells));
        }
        units.sort_unstable();
        units.into_iter().for_each(|unit| add(unit..unit + 1));
    }
    ranges
}

/// The units of all rounds: a guess, where runs go by doubt.
pub(super) fn expected_units(plan: &Plan) -> u64 {
    let of_part = |part: &Part| {
        let axes = &part.curve.scenario.axes;
        let least = if axes.len() == 1 { u64::from(LEAST_ON_A_CURVE) } else { 1 };
        let lines = part.cells / axes[0].count as u64;
        if part.is_adaptive() { part.units().min(least * part.cells + BORDER_RUNS * lines) } else { part.units() }
    };
    plan.parts.iter().map(of_part).sum()
}

/// What was left out, and what is still in doubt.
pub(super) fn warnings(sweep: &Sweep) -> Vec<String> {
    let supports = || sweep.layers().filter_map(|layer| layer.support.as_ref()).filter(|support| support.most > 1);
    let total = |each: &dyn Fn(&Support, usize) -> u32| -> f64 {
        supports().flat_map(|support| (0..support.runs.len()).map(|cell| f64::from(each(support, cell)))).sum()
    };
    let (made, full) = (total(&|support, cell| support.runs[cell]), total(&|support, _| support.most));
    let inferred = total(&|support, cell| u32::from(support.runs[cell] == 0));
    let close = total(&|support, cell| u32::from(support.is_close(cell)));
    let cases = grouped(total(&|_, _| 1));
    let mut warnings = Vec::new();
    if made < full {
        let mut text = format!(
            "This rests on {} of the full {} runs, made where the outcome was in doubt, so means and shares are rough.",
            grouped(made),
            grouped(full)
        );
        if inferred > 0.0 {
            text +=
                &format!(" The outcome in {} of the {cases} cases is inferred from those around.", grouped(inferred));
        }
        warnings.push(text);
    }
    if close > 0.0 {
        warnings.push(format!("In {} of the {cases} cases the runs are too divided to be sure.", grouped(close)));
    }
    warnings
}
