//! What space changes: a lattice's curve beside that of the well-mixed landscape.
//!
//! The well-mixed curve is quick, so it is one refinement of the lattice's sweep, and no shard holds it.

use super::assembly::SweepAssembly;
use super::plan::Plan;
use super::runner::Sampler;
use super::verdict::{FEW_COMPETITORS, competitors, most_richness, spans};
use super::{Layer, Sweep};
use crate::analysis::verdict::WELL_MIXED;
use crate::analysis::{Assembly, Body, Ongoing, Piece, Resolution, TaskRunner};
use crate::scenario::Scenario;

/// The refinement's unit.
pub(super) const UNIT: u64 = u64::MAX;
/// A longer curve would take as long well mixed as a short one does on a lattice.
const MOST_CELLS: usize = 1000;
/// Its borders are placed to this share of the axis, which is still far finer than those of the lattice.
const PRECISION: f64 = 1e-4;

/// The well-mixed version of a sweep that is one curve of a lattice.
pub(super) fn well_mixed(scenario: &Scenario) -> Option<Scenario> {
    let [axis] = &scenario.axes[..] else { return None };
    let is_one_curve = scenario.family.is_empty() && scenario.compare.is_empty() && axis.count <= MOST_CELLS;
    scenario.baseline().filter(|_| scenario.has_lattice() && is_one_curve && axis.name != "side")
}

/// A worker's side: the whole well-mixed sweep, a little at a time.
pub(super) struct Comparison {
    scenario: Scenario,
    sampler: Sampler,
    cells: Piece,
    done: u64,
    /// The borders that are left to find, once the cells are in; and those found.
    gaps: Option<Vec<u64>>,
    borders: Vec<(u64, Piece)>,
}

impl Comparison {
    pub fn new(scenario: Scenario) -> Self {
        let mut sampler = Sampler::new(&scenario);
        sampler.precision = PRECISION;
        Self { sampler, scenario, cells: Piece::default(), done: 0, gaps: None, borders: Vec::new() }
    }

    /// Once it is done, writes its record and returns true.
    pub fn advance(&mut self, piece: &mut Piece) -> bool {
        if self.done < self.scenario.grid_cells() {
            self.done +=
                u64::from(self.sampler.advance(&self.scenario, self.done, &mut Ongoing::default(), &mut self.cells));
            return false;
        }
        let gaps = self.gaps.get_or_insert_with(|| assembled(&self.scenario, &self.cells, &[]).refinements());
        let Some(&gap) = gaps.last() else {
            piece.write(&(&self.cells, &self.borders));
            return true;
        };
        let mut border = Piece::default();
        if self.sampler.refine(gap, &mut border) {
            gaps.pop();
            self.borders.push((gap, border));
        }
        false
    }
}

fn assembled(scenario: &Scenario, cells: &Piece, borders: &[(u64, Piece)]) -> SweepAssembly {
    let mut assembled = SweepAssembly::new(Plan::new(scenario));
    assembled.absorb(0, cells);
    borders.iter().for_each(|(gap, border)| assembled.absorb_refinement(*gap, border));
    assembled
}

/// The well-mixed curve, from a worker's record.
pub(super) fn layer(scenario: &Scenario, record: &Piece) -> Option<Layer> {
    let (cells, borders): (Piece, Vec<(u64, Piece)>) = record.records().next()?;
    let scenario = well_mixed(scenario)?;
    match assembled(&scenario, &cells, &borders).answer(&scenario, Resolution::Whole).body {
        Body::Sweep(sweep) => Some(sweep.first),
        _ => None,
    }
}

/// The one sentence on what space changed.
pub(super) fn sentence(sweep: &Sweep, mixed: &Layer) -> String {
    let lattice = &sweep.first;
    if mixed.shape.is_none() {
        return "What would happen in a well-mixed landscape cannot be told.".into();
    }
    if !(2..=FEW_COMPETITORS).contains(&competitors(lattice)) {
        let [here, there] = [lattice, mixed].map(most_richness);
        return match here == there {
            true => format!("{WELL_MIXED}, the greatest richness would also be {here}."),
            false => {
                format!("{WELL_MIXED}, the greatest richness would be {there}, and not {here}.")
            }
        };
    }
    let together = |layer: &Layer| {
        layer.cells.iter().map(|&cell| layer.outcomes[cell as usize].coexistence).collect::<Vec<bool>>()
    };
    let (here, there) = (together(lattice), together(mixed));
    let has_more = |a: &[bool], b: &[bool]| a.iter().zip(b).any(|(a, b)| *a && !b);
    let change = match (has_more(&here, &there), has_more(&there, &here)) {
        (false, false) if there.contains(&true) => "they would coexist at the same values".into(),
        (false, false) => "they would never coexist either".into(),
        _ if !there.contains(&true) => "they would never coexist".into(),
        _ => format!("they would coexist {}", spans(&sweep.windows(mixed))),
    };
    format!("{WELL_MIXED}, {change}.")
}
