//! What a sweep has to compute, and in which order. Every worker and shard derives the same plan from the link.
//!
//! A sweep has one part for each of its curves. A part's units run through its cells from coarse to fine, and then
//! again for each further replicate.

use crate::model::Solvable;
use crate::scenario::{Axis, Curve, MechanismOutput, RICHNESS_DROP, Scenario};

/// Past this many cells, only richness and the outputs shown are kept.
const ALL_OUTPUTS_UP_TO: u64 = 512 * 512;

/// One curve's share of the plan.
pub(crate) struct Part {
    pub curve: Curve,
    /// The positions, among the model's outputs after `richness`, of those that are kept.
    pub kept: Vec<usize>,
    /// The outputs that follow those in a sample, each with its key; and whether the drop in richness comes last.
    pub mechanisms: Vec<(String, MechanismOutput)>,
    pub has_drop: bool,
    /// The grid's cells, and one more with no disturbance if speeds of elimination need it.
    pub cells: u64,
    pub first_unit: u64,
}

/// Where a unit belongs in its part.
pub(crate) struct Slot {
    pub cell: u64,
    pub replicate: u64,
}

impl Part {
    fn new(curve: Curve, first_unit: u64) -> Self {
        let Scenario { model, show, .. } = &curve.scenario;
        let grid = curve.scenario.grid_cells();
        let is_kept = |&i: &usize| grid <= ALL_OUTPUTS_UP_TO || show.contains(&model.outputs[i + 1].key);
        Self {
            kept: (0..model.outputs.len() - 1).filter(is_kept).collect(),
            mechanisms: curve.shown_mechanisms(),
            has_drop: curve.adds(RICHNESS_DROP),
            cells: grid + u64::from(curve.scenario.has_speeds()),
            first_unit,
            curve,
        }
    }

    /// Puts a cell's values into `values`.
    pub fn place(&self, cell: u64, values: &mut [f64]) {
        let scenario = &self.curve.scenario;
        if cell == scenario.grid_cells() {
            return self.curve.set(values, [0.0].into_iter());
        }
        let mut rest = cell as usize;
        let next = |axis: &Axis| {
            let i = rest % axis.count;
            rest /= axis.count;
            axis.value(i)
        };
        self.curve.set(values, scenario.axes.iter().map(next));
    }

    pub fn units(&self) -> u64 {
        self.cells * u64::from(self.curve.replicates)
    }

    /// Whether only those of its units are done that doubt calls for.
    pub fn is_adaptive(&self) -> bool {
        self.curve.scenario.is_auto && self.curve.replicates > 1
    }

    /// Whether it is a map whose cells are quicker together.
    pub fn uses_lanes(&self) -> bool {
        let Curve { scenario, simulated, resizes, .. } = &self.curve;
        let has_lanes = scenario.model.abilities().solvable.is_some_and(Solvable::has_lanes);
        has_lanes && scenario.fast_paths.lanes && scenario.axes.len() > 1 && !simulated && !resizes
    }

    /// The slot of one of the plan's units.
    pub fn locate(&self, unit: u64) -> Slot {
        let own = unit - self.first_unit;
        let rank = own % self.cells;
        let cell = match &self.curve.scenario.axes[..] {
            _ if rank == self.curve.scenario.grid_cells() => rank,
            [x] => coarse_to_fine(rank, x.count as u64, 1),
            [x, y] => coarse_to_fine(rank, x.count as u64, y.count as u64),
            _ => rank,
        };
        Slot { cell, replicate: own / self.cells }
    }

    /// The number of outputs in a sample.
    pub fn width(&self) -> usize {
        self.kept.len() + self.mechanisms.len() + usize::from(self.has_drop)
    }

    /// The keys of the outputs in a sample.
    pub fn output_keys(&self) -> Vec<String> {
        let kept = self.kept.iter().map(|&i| &self.curve.scenario.model.outputs[i + 1].key);
        kept.chain(self.mechanisms.iter().map(|(key, _)| key))
            .cloned()
            .chain(self.has_drop.then(|| RICHNESS_DROP.into()))
            .collect()
    }
}

pub(crate) struct Plan {
    pub parts: Vec<Part>,
}

impl Plan {
    pub fn new(scenario: &Scenario) -> Self {
        Self::of_curves(scenario.curves())
    }

    /// The plan of shards of version 1, in which outcomes under pulses or seasons were read from runs.
    pub fn of_first_shards(scenario: &Scenario) -> Self {
        let mut curves = scenario.curves();
        for curve in curves.iter_mut().filter(|curve| curve.forced) {
            curve.simulated = true;
            curve.replicates = if curve.random { scenario.replicates } else { 1 };
        }
        Self::of_curves(curves)
    }

    pub fn is_forced(&self) -> bool {
        self.parts.iter().any(|part| part.curve.forced)
    }

    fn of_curves(curves: Vec<Curve>) -> Self {
        let mut plan = Self { parts: Vec::new() };
        for curve in curves {
            plan.parts.push(Part::new(curve, plan.units()));
        }
        plan
    }

    pub fn units(&self) -> u64 {
        self.parts.last().map_or(0, |last| last.first_unit + last.units())
    }

    /// The position of the part that holds a unit.
    pub fn part_of(&self, unit: u64) -> usize {
        self.parts.partition_point(|part| part.first_unit <= unit) - 1
    }
}

/// The cell with this rank, when every cell on a grid of one spacing comes before those that halving it adds.
fn coarse_to_fine(rank: u64, width: u64, height: u64) -> u64 {
    let across = |length: u64, level: u32| ((length - 1) >> level) + 1;
    let Some(level) = (0..32).find(|&level| across(width, level + 1) * across(height, level + 1) <= rank) else {
        return 0;
    };
    let rank = rank - across(width, level + 1) * across(height, level + 1);
    // Even rows gain only their odd columns; odd rows are new.
    let (columns, odd_columns) = (across(width, level), across(width, level) / 2);
    let (pair, rest) = (rank / (odd_columns + columns), rank % (odd_columns + columns));
    let (x, y) = if rest < odd_columns { (2 * rest + 1, 2 * pair) } else { (rest - odd_columns, 2 * pair + 1) };
    (y * width + x) << level
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn coarse_to_fine_visits_every_cell_once_and_coarse_ones_first() {
        for (width, height) in [(1, 1), (1, 9), (40, 1), (8, 8), (13, 6), (5, 33)] {
            let mut cells: Vec<u64> = (0..width * height).map(|rank| coarse_to_fine(rank, width, height)).collect();
            let spacing = |cell: &u64| ((cell % width) | (cell / width)).trailing_zeros();
            assert!(cells.is_sorted_by(|a, b| spacing(a) >= spacing(b)));
            cells.sort_unstable();
            assert!(cells.into_iter().eq(0..width * height));
        }
    }
}
