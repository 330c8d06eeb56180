//! What a sweep has to compute, and in which order. Every worker and shard derives the same plan from the link.
//!
//! A sweep has one part for each curve of a family or a comparison. A part's units run through its cells from
//! coarse to fine, and then again for each further replicate.

use crate::base::{Error, Result, words};
use crate::language::{Quantity, Species};
use crate::model::{Clock, Method, Model};
use crate::{Axis, Scenario};
use std::sync::Arc;

/// Past this many cells, only richness and the outputs shown are kept.
const ALL_OUTPUTS_UP_TO: u64 = 512 * 512;

#[derive(Clone)]
pub(crate) struct Part {
    pub scenario: Scenario,
    pub label: String,
    /// Each axis's position among the parameters. A model that is compared may lack one.
    pub swept: Vec<Option<usize>>,
    /// Those of the corner of the sweep that has most.
    pub species: Vec<Species>,
    pub replicates: u32,
    pub simulated: bool,
    /// The positions, among the model's outputs after `richness`, of those that are kept.
    pub kept: Vec<usize>,
    /// The grid's cells, and one more with no disturbance if speeds of elimination need it.
    pub cells: u64,
    pub first_unit: u64,
}

impl Part {
    fn new(mut scenario: Scenario, label: String, first_unit: u64) -> Self {
        (scenario.family, scenario.compare) = (Vec::new(), Vec::new());
        let (model, grid) = (scenario.model.clone(), grid_cells(&scenario.axes));
        let is_kept = |&i: &usize| grid <= ALL_OUTPUTS_UP_TO || scenario.show.contains(&model.outputs[i + 1].key);
        let mut part = Self {
            swept: scenario.axes.iter().map(|axis| model.parameters.iter().position(|p| p.key == axis.name)).collect(),
            kept: (0..model.outputs.len() - 1).filter(is_kept).collect(),
            cells: grid + u64::from(has_speeds(&scenario)),
            species: Vec::new(),
            replicates: 1,
            simulated: false,
            label,
            first_unit,
            scenario,
        };
        for corner in part.corners() {
            let p = model.with(&corner);
            let simulated = model.family.method(p, part.scenario.until) != Method::Exact;
            part.simulated |= simulated;
            if simulated && model.family.is_random(p) {
                part.replicates = part.scenario.replicates;
            }
            part.species = std::cmp::max_by_key(model.family.species(p), std::mem::take(&mut part.species), Vec::len);
        }
        part
    }

    fn corners(&self) -> Vec<Vec<f64>> {
        let corner = |bits: usize| {
            let mut values = self.scenario.parameters.clone();
            self.set(
                &mut values,
                self.scenario.axes.iter().enumerate().map(|(k, axis)| axis.value((bits >> k & 1) * (axis.count - 1))),
            );
            values
        };
        (0..1 << self.swept.len()).map(corner).collect()
    }

    /// Puts a value for each axis into `values`.
    pub fn set(&self, values: &mut [f64], point: impl Iterator<Item = f64>) {
        self.swept.iter().zip(point).for_each(|(slot, value)| slot.iter().for_each(|&i| values[i] = value));
    }

    /// Puts a cell's values into `values`.
    pub fn place(&self, cell: u64, values: &mut [f64]) {
        let (axes, mut rest) = (&self.scenario.axes, cell as usize);
        if cell == grid_cells(axes) {
            return self.set(values, [0.0].into_iter());
        }
        let next = |axis: &Axis| {
            let i = rest % axis.count;
            rest /= axis.count;
            axis.value(i)
        };
        self.set(values, axes.iter().map(next));
    }

    pub fn units(&self) -> u64 {
        self.cells * u64::from(self.replicates)
    }

    /// The cell and the replicate of one of the plan's units.
    pub fn locate(&self, unit: u64) -> (u64, u64) {
        let (rank, replicate) = ((unit - self.first_unit) % self.cells, (unit - self.first_unit) / self.cells);
        let cell = match &self.scenario.axes[..] {
            axes if rank == grid_cells(axes) => rank,
            [x] => coarse_to_fine(rank, x.count as u64, 1),
            [x, y] => coarse_to_fine(rank, x.count as u64, y.count as u64),
            _ => rank,
        };
        (cell, replicate)
    }
}

pub(crate) fn grid_cells(axes: &[Axis]) -> u64 {
    axes.iter().map(|axis| axis.count as u64).product()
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

/// Whether the sweep is one of Roxburgh's, with a bar for how fast the loser is lost.
pub(crate) fn has_speeds(scenario: &Scenario) -> bool {
    matches!(&scenario.axes[..], [axis] if axis.name == "interval") && scenario.model.abilities().reports_pressure
}

/// The scenario's values, carried over to another model wherever that has the same parameter.
fn carried_to(scenario: &Scenario, model: &Arc<Model>) -> Scenario {
    let value = |p: &crate::language::Parameter| {
        scenario
            .value(&p.key)
            .and_then(|value| p.accept(value).ok())
            .filter(|_| p.group != "Start")
            .unwrap_or(p.default)
    };
    Scenario {
        model: model.clone(),
        source: None,
        preset: None,
        page: Vec::new(),
        parameters: model.parameters.iter().map(value).collect(),
        ..scenario.clone()
    }
}

pub(crate) fn parts(scenario: &Scenario) -> Vec<Part> {
    let mut parts: Vec<Part> = Vec::new();
    for base in [scenario.clone()].into_iter().chain(scenario.compare.iter().map(|model| carried_to(scenario, model))) {
        let title = if scenario.compare.is_empty() { Vec::new() } else { vec![base.model.title.clone()] };
        let mut variants = vec![(base.parameters.clone(), title)];
        for (key, values) in scenario.family.iter().map(|(i, values)| (&scenario.model.parameters[*i].key, values)) {
            let Some(i) = base.model.parameters.iter().position(|p| p.key == *key) else { continue };
            let with = |(parameters, label): &(Vec<f64>, Vec<String>), value: f64| {
                let (mut parameters, name) =
                    (parameters.clone(), format!("{key} = {}", base.model.parameters[i].text(value)));
                parameters[i] = value;
                (parameters, [label.clone(), vec![name]].concat())
            };
            variants = variants.iter().flat_map(|variant| values.iter().map(|&value| with(variant, value))).collect();
        }
        for (parameters, label) in variants {
            let first_unit = parts.last().map_or(0, |part| part.first_unit + part.units());
            parts.push(Part::new(Scenario { parameters, ..base.clone() }, label.join(", "), first_unit));
        }
    }
    parts
}

/// The part that holds a unit.
pub(crate) fn part_of(parts: &[Part], unit: u64) -> usize {
    parts.partition_point(|part| part.first_unit <= unit) - 1
}

/// Refuses a sweep that leaves the valid values somewhere. The limits are all linear, so its corners tell.
pub(crate) fn check(scenario: &Scenario) -> Result<()> {
    for (k, part) in parts(scenario).iter().enumerate() {
        let model = &part.scenario.model;
        let fail = |error: Error| match k {
            0 => Error::of_key("sweep", format!("At a corner of the sweep: {}", error.message)),
            _ => Error::of_key(
                if scenario.compare.is_empty() { "family" } else { "compare" },
                format!("For {}: {}", part.label, error.message),
            ),
        };
        for corner in part.corners() {
            model.parameters.iter().zip(&corner).try_for_each(|(p, &value)| p.accept(value).map(drop)).map_err(fail)?;
            model.family.check(model.with(&corner)).map_err(fail)?;
        }
        if model.family.clock() == Clock::Steps && scenario.until.fract() != 0.0 {
            return Err(fail(Error::new(format!("until={} must be a whole number.", words::exact(scenario.until)))));
        }
    }
    Ok(())
}

pub(crate) fn outputs(scenario: &Scenario) -> Vec<Quantity> {
    let (mut outputs, part) = (scenario.model.outputs.clone(), Part::new(scenario.clone(), String::new(), 0));
    if part.simulated && part.species.len() <= 8 {
        let lasting = |one: &Species| {
            Quantity::new(format!("persistence_{}", one.key), format!("Share of runs in which {} lasts", one.called()))
        };
        outputs.extend(part.species.iter().map(lasting));
    }
    outputs.extend(has_speeds(scenario).then(|| Quantity::new("speed", "Speed of elimination")));
    outputs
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
