//! Richness along a line across a map. Each of its points is computed where it lies, as a unit of refinement.

use super::doubt::Tally;
use super::plan::Part;
use super::{AxisValues, Transect};
use crate::analysis::shape::Shape;
use crate::model::{Fate, Kind};
use crate::numerics::SpeciesSet;
use crate::scenario::Scenario;
use std::collections::BTreeMap;

/// A unit holds a point's share of each axis in so many bits, below a flag. So a worker needs no news of a line that
/// has moved, and a unit still fits the page's numbers.
const BITS: u32 = 25;
const FLAG: u64 = 1 << (2 * BITS + 2);
/// Shares are counted in these parts of an axis. Round shares, such as 0.63, are then exact.
const PARTS: f64 = 3e7;
/// A line has at least so many steps where outcomes need no runs, and never more than the most.
const LEAST_STEPS: f64 = 100.0;
const MOST_STEPS: f64 = 1000.0;

/// The shares of the two axes that a unit stands for, if it is a point.
pub(super) fn point_of(unit: u64) -> Option<[f64; 2]> {
    let share = |k: u32| ((unit >> (k * (BITS + 1))) & ((1 << BITS) - 1)) as f64 / PARTS;
    (FLAG..2 * FLAG).contains(&unit).then(|| [share(0), share(1)])
}

/// The units of a line's points, at even steps.
pub(super) fn units(part: &Part, scenario: &Scenario, line: &[f64; 4]) -> Vec<u64> {
    let place = |end: usize| [0, 1].map(|k| scenario.axes[k].share(line[end + k]).clamp(0.0, 1.0));
    let (start, end) = (place(0), place(2));
    let cells = |k: usize| (end[k] - start[k]).abs() * (scenario.axes[k].count - 1) as f64;
    let least = if part.curve.simulated || part.curve.random || start == end { 1.0 } else { LEAST_STEPS };
    let steps = cells(0).max(cells(1)).ceil().clamp(least, MOST_STEPS);
    let unit = |step: usize| {
        let [x, y] = [0, 1].map(|k| ((start[k] + (end[k] - start[k]) * step as f64 / steps) * PARTS).round() as u64);
        FLAG | y << (BITS + 1) | x
    };
    (0..=steps as usize).map(unit).collect()
}

/// The runs that have been made at one point.
pub(super) struct Runs {
    tally: Tally,
    lasted: Vec<u32>,
    is_open: bool,
}

impl Runs {
    pub fn new(species: usize) -> Self {
        Self { tally: Tally::new(species), lasted: vec![0; species], is_open: false }
    }

    pub fn count(&self) -> u32 {
        self.tally.runs
    }

    /// Adds a run, and gives the point's fate once it has as many as a cell would.
    pub fn add(&mut self, part: &Part, fate: Fate) -> Option<Fate> {
        let most = part.curve.replicates;
        if most == 1 {
            return Some(fate);
        }
        self.tally.add(fate);
        fate.survivors.iter().for_each(|s| self.lasted[s] += 1);
        self.is_open |= fate.kind == Kind::Unresolved;
        let survivors = SpeciesSet::matching(self.lasted.len(), |s| 2 * self.lasted[s] > self.count());
        // Runs that disagree on who lasts do not show that nothing does.
        let is_divided = survivors.is_empty() && 2 * self.lasted.iter().sum::<u32>() >= self.count();
        let kind = if self.is_open || is_divided { Kind::Unresolved } else { fate.kind };
        let is_enough = self.count() == most || (part.is_adaptive() && self.tally.is_complete(most));
        is_enough.then(|| Fate::lasting(survivors, kind))
    }
}

/// Until a point has been `computed`, it takes the nearest cell of the `map`.
pub(super) fn transect(
    units: &[u64],
    computed: &BTreeMap<u64, f64>,
    axes: &[AxisValues],
    map: &[f64],
    line: &[f64; 4],
) -> Transect {
    let nearest = |unit: u64| {
        let shares = point_of(unit).unwrap_or_default();
        let [x, y] = [0, 1].map(|k| (shares[k] * (axes[k].values.len() - 1) as f64).round() as usize);
        map[y * axes[0].values.len() + x]
    };
    let richness: Vec<f64> =
        units.iter().map(|unit| computed.get(unit).copied().unwrap_or_else(|| nearest(*unit))).collect();
    Transect { from: [line[0], line[1]], to: [line[2], line[3]], shape: Shape::of(&richness, 0.0), richness }
}
