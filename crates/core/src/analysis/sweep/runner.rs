//! A worker's side of a sweep: the samples of its cells, and then the borders between them.

use super::plan::{Part, Plan, Slot};
use super::sample;
use super::space::{self, Comparison};
use super::thresholds::{Bisection, Evaluation, FORCED_PRECISION, PRECISION, Refinement};
use super::transect::{self, Runs};
use crate::analysis::mechanisms::swept;
use crate::analysis::replicate::{Purpose, Replicate};
use crate::analysis::{Ongoing, Piece, TaskRunner, outcome, persistence};
use crate::model::{Budget, Evidence, Fate, Method, Solvable, SolveOptions};
use crate::numerics::SpeciesSet;
use crate::scenario::{Curve, Scenario};
use std::ops::Range;

/// The cells that are tried together, where a model allows it. They take some milliseconds.
const CELLS_AT_ONCE: u64 = 256;

/// What is kept from cell to cell of one part, to save making it again.
struct Scratch {
    evidence: Option<Box<dyn Evidence>>,
    parameters: Vec<f64>,
    /// The model's outputs after `richness`.
    outputs: Vec<f64>,
    richness_drop: f64,
}

impl Scratch {
    fn new(Scenario { model, parameters, .. }: &Scenario) -> Self {
        Self {
            evidence: model.abilities().solvable.map(Solvable::evidence),
            parameters: parameters.clone(),
            outputs: vec![f64::NAN; model.outputs.len() - 1],
            richness_drop: f64::NAN,
        }
    }

    /// Has the evidence on these units of a map worked out together.
    fn prefetch(&mut self, part: &Part, units: Range<u64>, options: SolveOptions) {
        let place = |unit: u64| {
            part.place(part.locate(unit).cell, &mut self.parameters);
            self.parameters.clone()
        };
        let parameters: Vec<Vec<f64>> = units.map(place).collect();
        let cells: Vec<_> = parameters.iter().map(|values| part.curve.scenario.model.with(values)).collect();
        if let Some(evidence) = &mut self.evidence {
            evidence.prefetch(&cells, options);
        }
    }

    /// The fate at its parameters, with its outputs. `None` while a run is still under way.
    fn sample(&mut self, curve: &Curve, options: SolveOptions, replicate: u64, run: &mut Ongoing) -> Option<Fate> {
        self.outputs.fill(f64::NAN);
        self.richness_drop = f64::NAN;
        if !curve.resizes {
            return self.sample_of(&curve.scenario, options, replicate, run);
        }
        let Ok(sized) = curve.scenario.sized_for(&self.parameters) else { return Some(Fate::default()) };
        let mut own = Self::new(&sized);
        let fate = own.sample_of(&sized, options, replicate, run)?;
        self.richness_drop = own.richness_drop;
        for (value, output) in self.outputs.iter_mut().zip(&curve.scenario.model.outputs[1..]) {
            // A species that this cell lacks has no abundance there.
            let lacking =
                if curve.species.iter().any(|species| species.variable == output.key) { 0.0 } else { f64::NAN };
            *value = sized.model.outputs[1..]
                .iter()
                .position(|own| own.key == output.key)
                .map_or(lacking, |k| own.outputs[k]);
        }
        let position = |s: usize| curve.species.iter().position(|species| species.key == sized.model.species[s].key);
        let [survivors, in_doubt] = [fate.survivors, fate.in_doubt(sized.model.species.len())]
            .map(|own| own.iter().filter_map(position).collect());
        let known =
            if fate.known.is_empty() { SpeciesSet::EMPTY } else { SpeciesSet::all(curve.species.len()) - in_doubt };
        Some(Fate { survivors, known, ..fate })
    }

    /// The part's mechanism outputs at its parameters. They do not depend on the replicate, so only the first has them.
    fn mechanisms(&self, part: &Part, replicate: u64) -> Vec<f64> {
        let scenario = &part.curve.scenario;
        let cell = (replicate == 0 && !part.mechanisms.is_empty()).then(|| scenario.sized_for(&self.parameters));
        let Some(Ok(cell)) = cell else { return vec![f64::NAN; part.mechanisms.len()] };
        let wanted: Vec<_> = part.mechanisms.iter().map(|(_, output)| output.clone()).collect();
        // A rate that is drawn needs more precision than its sign does.
        swept::values(&cell, &wanted, if scenario.axes.len() == 1 { Budget::SINGLE } else { Budget::CURVE })
    }

    fn sample_of(
        &mut self,
        scenario: &Scenario,
        options: SolveOptions,
        replicate: u64,
        run: &mut Ongoing,
    ) -> Option<Fate> {
        let p = scenario.model.with(&self.parameters);
        let Method::Simulated { rule, horizon } = p.model.family.method(p, scenario.until) else {
            let Some(evidence) = self.evidence.as_deref_mut() else { return Some(Fate::default()) };
            return Some(persistence::decide(evidence, p, options, &mut self.outputs, None));
        };
        let history = run.advance(|| Replicate::new(scenario, p, replicate, horizon, Purpose::Outcome(rule)))?;
        if let Some(family) = p.model.abilities().simulated {
            family.summarise(p, &history.means, &history.lost_at, &mut self.outputs);
        }
        self.richness_drop = history.richness_drop(scenario.model.counted);
        Some(outcome::simulated_fate(p, history.survivors, history.halt.is_some()))
    }
}

pub(super) struct Sampler {
    plan: Plan,
    options: SolveOptions,
    scratch: Vec<Scratch>,
    /// The end of the task, and that of the units whose evidence has been fetched ahead.
    end: u64,
    prefetched_to: u64,
    /// The share of the axis to which a border is placed, unless the solver allows less.
    pub precision: f64,
    bisection: Option<Bisection>,
    comparison: Option<Box<Comparison>>,
    /// The runs at a point of a transect, and the one that is under way.
    point: Option<(Runs, Ongoing)>,
}

impl Sampler {
    pub fn new(scenario: &Scenario) -> Self {
        let plan = Plan::new(scenario);
        let options = persistence::options(scenario, super::budget(scenario));
        Self {
            options,
            scratch: plan.parts.iter().map(|part| Scratch::new(&part.curve.scenario)).collect(),
            plan,
            end: 0,
            prefetched_to: 0,
            precision: PRECISION,
            bisection: None,
            comparison: None,
            point: None,
        }
    }

    /// The end of those of the task's units that are in a part.
    fn end_in(&self, part: usize, unit: u64) -> u64 {
        let part = &self.plan.parts[part];
        self.end.max(unit + 1).min(part.first_unit + part.units())
    }

    /// Writes the richness at some shares of a map's axes, unless it needs more work.
    fn write_point(&mut self, shares: [f64; 2], piece: &mut Piece) -> bool {
        let (part, scratch) = (&self.plan.parts[0], &mut self.scratch[0]);
        let scenario = &part.curve.scenario;
        let (runs, run) = self.point.get_or_insert_with(|| (Runs::new(part.curve.species.len()), Ongoing::default()));
        part.curve.set(&mut scratch.parameters, scenario.axes.iter().zip(shares).map(|(axis, share)| axis.at(share)));
        let sampled = scratch.sample(&part.curve, self.options, runs.count().into(), run);
        let Some(fate) = sampled.and_then(|fate| runs.add(part, fate)) else { return false };
        piece.write(&if fate.is_settled() { outcome::richness(scenario, fate) } else { f64::NAN });
        self.point = None;
        true
    }

    /// Writes the sample of a unit in part `k`, unless a run is still under way.
    fn write(&mut self, k: usize, unit: u64, run: &mut Ongoing, piece: &mut Piece) -> bool {
        let end = self.end_in(k, unit).min(unit + CELLS_AT_ONCE);
        let (part, scratch) = (&self.plan.parts[k], &mut self.scratch[k]);
        if unit >= self.prefetched_to {
            if part.uses_lanes() {
                scratch.prefetch(part, unit..end, self.options);
            }
            self.prefetched_to = end;
        }
        let Slot { cell, replicate } = part.locate(unit);
        part.place(cell, &mut scratch.parameters);
        let Some(fate) = scratch.sample(&part.curve, self.options, replicate, run) else { return false };
        let further =
            scratch.mechanisms(part, replicate).into_iter().chain(part.has_drop.then_some(scratch.richness_drop));
        sample::write(&mut piece.bytes, fate, part.kept.iter().map(|&i| scratch.outputs[i]).chain(further));
        true
    }
}

impl TaskRunner for Sampler {
    fn advance(&mut self, _: &Scenario, unit: u64, run: &mut Ongoing, piece: &mut Piece) -> bool {
        self.write(self.plan.part_of(unit), unit, run, piece)
    }

    fn refine(&mut self, unit: u64, piece: &mut Piece) -> bool {
        if let Some(shares) = transect::point_of(unit) {
            return self.write_point(shares, piece);
        }
        if unit == space::UNIT {
            let begin =
                || space::well_mixed(&self.plan.parts[0].curve.scenario).map(|mixed| Box::new(Comparison::new(mixed)));
            self.comparison = self.comparison.take().or_else(begin);
            self.comparison.take_if(|comparison| comparison.advance(piece));
            return self.comparison.is_none();
        }
        let axis = &self.plan.parts[0].curve.scenario.axes[0];
        let refinement @ Refinement { gap, borders_on_bistability, .. } = Refinement::of_unit(unit, axis);
        let (curve, scratch) = (&self.plan.parts[gap.part].curve, &mut self.scratch[gap.part]);
        // If further starts found no second attractor at either end of the gap, they are not followed again.
        let further_starts = if borders_on_bistability { self.options.budget.further_starts } else { 0 };
        let mut evaluate = |value: f64, most_operations: f64| {
            let budget = Budget { further_starts, most_operations, ..self.options.budget };
            curve.set(&mut scratch.parameters, [value].into_iter());
            let fate = scratch.sample(curve, SolveOptions { budget, ..self.options }, 0, &mut Ongoing::default());
            let operations = scratch.evidence.as_ref().map_or(0.0, |evidence| evidence.operations());
            Evaluation { fate: fate.unwrap_or_default(), operations }
        };
        let bisection = self.bisection.get_or_insert_with(|| {
            let ends = [gap.after, gap.after + 1].map(|i| evaluate(axis.value(i), f64::INFINITY));
            // The gap's ends stand for the curve's points, whose cost a worker does not know.
            let points = ends[0].operations.midpoint(ends[1].operations) * self.plan.units() as f64;
            let precision = if curve.forced { self.precision.max(FORCED_PRECISION) } else { self.precision };
            Bisection::new(axis, gap.after, ends.map(|end| end.fate))
                .limited_to(precision, refinement.allowance(points))
        });
        if bisection.step(evaluate) {
            return false;
        }
        piece.write(&bisection.borders());
        self.bisection = None;
        true
    }

    fn refined(&self) -> f64 {
        self.bisection.as_ref().map_or(0.0, Bisection::progress)
    }

    fn begin(&mut self, end: u64) {
        self.end = end;
        self.prefetched_to = 0;
        self.comparison = None;
        self.point = None;
        self.bisection = None;
    }
}
