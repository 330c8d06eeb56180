//! A sweep's result as it builds up.

use super::grid::Grid;
use super::plan::{Part, Plan};
use super::thresholds::{Bisection, Border, Gap, Refinement};
use super::{AxisValues, Layer, Support, doubt, layer, sample, space, thresholds, transect};
use crate::analysis::study::Answer;
use crate::analysis::{Assembly, Piece, Resolution};
use crate::model::{Fate, Kind};
use crate::scenario::{Axis, Curve, Scenario};
use std::collections::BTreeMap;
use std::ops::Range;

/// A preview has at most this many cells along a map's side, and along a curve.
const PREVIEW_SIDE: usize = 320;
const PREVIEW_LENGTH: usize = 4000;
const CELLS_TO_FILL_LANES: u64 = 32;
/// The shares of the progress bar that are kept for a curve's thresholds, and for a well-mixed curve or transects.
const THRESHOLDS_SHARE: f64 = 0.5;
const LESSER_SHARE: f64 = 0.05;

pub(super) struct SweepAssembly {
    plan: Plan,
    grids: Vec<Grid>,
    /// The borders in each gap that has been refined.
    borders: BTreeMap<Gap, Vec<Border>>,
    /// The record of the well-mixed curve, if there is one.
    well_mixed: Piece,
    /// The richness at each point of a transect that has been computed, by its unit.
    points: BTreeMap<u64, f64>,
}

/// At most `most` of `count` positions, evenly spread from the first to the last.
fn spread(count: usize, most: usize) -> Vec<usize> {
    let kept = count.min(most) as u64;
    (0..kept).map(|i| (i * (count as u64 - 1) / (kept - 1).max(1)) as usize).collect()
}

impl SweepAssembly {
    pub fn new(plan: Plan) -> Self {
        Self {
            grids: plan.parts.iter().map(Grid::new).collect(),
            plan,
            borders: BTreeMap::new(),
            well_mixed: Piece::default(),
            points: BTreeMap::new(),
        }
    }

    fn axes(&self) -> &[Axis] {
        &self.plan.parts[0].curve.scenario.axes
    }

    /// A cell of a curve or a map if it is in, and else the nearest coarser one.
    fn stand_in(&self, part: usize, x: usize, y: usize) -> usize {
        let mut coarser = (0..30).map(|level| ((y >> level) * self.axes()[0].count + (x >> level)) << level);
        coarser.find(|&cell| self.grids[part].has(cell)).unwrap_or(0)
    }

    /// `picks` are the positions to report along each axis.
    fn layer(&self, k: usize, picks: &[Vec<usize>]) -> Layer {
        let part = &self.plan.parts[k];
        let own = |x: usize, y: usize| y * self.axes()[0].count + x;
        let list = |cell: &dyn Fn(usize, usize) -> usize| -> Vec<usize> {
            match picks {
                [xs] => xs.iter().map(|&x| cell(x, 0)).collect(),
                [xs, ys] => ys.iter().flat_map(|&y| xs.iter().map(move |&x| cell(x, y))).collect(),
                _ => (0..part.curve.scenario.grid_cells() as usize).collect(),
            }
        };
        let layer = if part.is_adaptive() && picks.len() > 1 {
            layer::layer(part, &doubt::filled(part, &self.grids[k]), &list(&own), None)
        } else {
            let cells = list(&|x, y| self.stand_in(k, x, y));
            layer::layer(part, &self.grids[k], &cells, (picks.len() == 1).then(|| self.borders_of(k)))
        };
        let is_random = self.plan.parts.iter().any(|part| part.curve.random);
        let support =
            (part.curve.scenario.is_auto || is_random).then(|| Support::of(part, &self.grids[k], &list(&own)));
        let mut layer = Layer { support, ..layer };
        if let [xs] = picks {
            layer.stand_ins = (0..xs.len()).filter(|&i| !self.grids[k].has(xs[i])).collect();
            for &i in layer.stand_ins.iter().filter(|_| part.curve.spatial) {
                layer.run_richness[i].clear();
            }
        }
        layer
    }

    /// The units of all transects' points, in rising order.
    fn wanted_points(&self) -> Vec<u64> {
        let (part, scenario) = (&self.plan.parts[0], &self.plan.parts[0].curve.scenario);
        let mut units: Vec<u64> =
            scenario.transects.iter().flat_map(|line| transect::units(part, scenario, line)).collect();
        units.sort_unstable();
        units.dedup();
        units
    }

    fn missing_points(&self) -> Vec<u64> {
        self.wanted_points().into_iter().filter(|unit| !self.points.contains_key(unit)).collect()
    }

    fn fates_beside(&self, gap: Gap) -> [Fate; 2] {
        [gap.after, gap.after + 1].map(|x| self.grids[gap.part].fate(self.stand_in(gap.part, x, 0)))
    }

    /// The gaps along a part's one axis over which the fate changes.
    fn changes(&self, part: usize) -> impl Iterator<Item = Gap> {
        let gaps = (0..self.axes()[0].count - 1).map(move |after| Gap { part, after });
        gaps.filter(|&gap| matches!(self.fates_beside(gap), [before, after] if before != after))
    }

    /// The borders along a part's one axis: refined where that is done, and else midway between grid points.
    fn borders_of(&self, part: usize) -> Vec<Border> {
        let axis = &self.axes()[0];
        let within = |gap: Gap| {
            let midway = || Bisection::new(axis, gap.after, self.fates_beside(gap)).borders();
            self.borders.get(&gap).cloned().unwrap_or_else(midway)
        };
        thresholds::merged(axis, self.changes(part).flat_map(within))
    }
}

impl Assembly for SweepAssembly {
    fn grain(&self) -> u64 {
        if self.plan.parts.iter().all(Part::uses_lanes) { CELLS_TO_FILL_LANES } else { 1 }
    }

    fn units(&self) -> u64 {
        doubt::expected_units(&self.plan)
    }

    fn round(&self, number: u32) -> Vec<Range<u64>> {
        doubt::round(&self.plan, &self.grids, number)
    }

    fn absorb(&mut self, first: u64, piece: &Piece) {
        let (mut unread, mut outputs) = (&piece.bytes[..], Vec::new());
        for unit in first..self.plan.units() {
            let k = self.plan.part_of(unit);
            let part = &self.plan.parts[k];
            outputs.resize(part.width(), f64::NAN);
            let Some(fate) = sample::read(&mut unread, &mut outputs) else { return };
            self.grids[k].add(part.locate(unit).cell as usize, fate, &outputs);
        }
    }

    fn has_preview(&self) -> bool {
        self.grids[0].has(0) && self.axes().len() <= 2
    }

    fn answer(&self, scenario: &Scenario, resolution: Resolution) -> Answer {
        let axes = self.axes();
        let most = match (resolution, axes.len()) {
            (Resolution::Preview, 1) => PREVIEW_LENGTH,
            (Resolution::Preview, 2) => PREVIEW_SIDE,
            _ => usize::MAX,
        };
        let picks: Vec<Vec<usize>> = axes.iter().map(|axis| spread(axis.count, most)).collect();
        let values = |(axis, picks): (&Axis, &Vec<usize>)| AxisValues {
            name: axis.name.clone(),
            values: picks.iter().map(|&i| axis.value(i)).collect(),
            log: axis.log,
        };
        let started = (0..self.grids.len()).filter(|&k| k == 0 || self.grids[k].has(0));
        let layers = started.map(|k| self.layer(k, &picks)).collect();
        let well_mixed = space::layer(scenario, &self.well_mixed).filter(|mixed| mixed.cells.len() == picks[0].len());
        super::answer(
            scenario,
            &self.plan,
            axes.iter().zip(&picks).map(values).collect(),
            layers,
            well_mixed,
            &self.points,
        )
    }

    fn refinements(&self) -> Vec<u64> {
        let [axis] = self.axes() else { return self.missing_points() };
        let exact =
            (0..self.grids.len()).filter(|&k| !self.plan.parts[k].curve.simulated && !self.plan.parts[k].curve.random);
        let is_compared = self.plan.parts.len() == 1 && space::well_mixed(&self.plan.parts[0].curve.scenario).is_some();
        let gaps: Vec<Gap> = exact.flat_map(|k| self.changes(k)).collect();
        let unit = |&gap: &Gap| {
            let borders_on_bistability = self.fates_beside(gap).iter().any(|fate| fate.kind == Kind::Bistable);
            Refinement { gap, borders_on_bistability, gaps: gaps.len() }.unit(axis)
        };
        gaps.iter().map(unit).chain(is_compared.then_some(space::UNIT)).collect()
    }

    fn refining_share(&self) -> f64 {
        let Curve { scenario, simulated, random, .. } = &self.plan.parts[0].curve;
        match self.axes() {
            [_] if !simulated && !random => THRESHOLDS_SHARE,
            [_] if scenario.has_lattice() => LESSER_SHARE,
            _ if !scenario.transects.is_empty() => LESSER_SHARE,
            _ => 0.0,
        }
    }

    fn absorb_refinement(&mut self, unit: u64, piece: &Piece) {
        match unit {
            space::UNIT => self.well_mixed.bytes.clone_from(&piece.bytes),
            _ if transect::point_of(unit).is_some() => {
                self.points.extend(piece.records().next().map(|richness| (unit, richness)))
            }
            _ => {
                let Refinement { gap, .. } = Refinement::of_unit(unit, &self.axes()[0]);
                self.borders.extend(piece.records().next().map(|borders| (gap, borders)));
            }
        }
    }

    fn depends_on(&self, scenario: &Scenario, key: &str) -> bool {
        // The value of a swept parameter only places the crosshair.
        scenario.axes.iter().all(|axis| axis.name != key)
    }

    fn adopt(&mut self, scenario: &Scenario) -> bool {
        let plan = Plan::new(scenario);
        let keeps_the_same =
            plan.parts.iter().zip(&self.plan.parts).all(|(new, old)| new.output_keys() == old.output_keys());
        if keeps_the_same {
            self.plan = plan;
            let wanted = self.wanted_points();
            self.points.retain(|unit, _| wanted.binary_search(unit).is_ok());
        }
        keeps_the_same
    }
}
