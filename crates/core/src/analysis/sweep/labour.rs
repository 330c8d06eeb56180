//! A worker's side of a sweep: the samples of its cells, and then the borders between them.

use super::plan::{Part, Plan, Slot};
use super::sample;
use super::space::{self, Comparison};
use super::thresholds::{Bisection, FORCED_PRECISION, Gap, PRECISION};
use crate::analysis::replicate::{Purpose, Replicate};
use crate::analysis::{Labour, Ongoing, Piece, outcome, persistence};
use crate::model::{Fate, Inquiry, Method, Solvable, Solver};
use crate::scenario::{Curve, Scenario};

/// What is kept from cell to cell of one part, to save making it again.
struct Scratch {
    solver: Option<Solver>,
    parameters: Vec<f64>,
    /// The model's outputs after `richness`.
    outputs: Vec<f64>,
}

impl Scratch {
    fn new(Scenario { model, parameters, .. }: &Scenario) -> Self {
        Self {
            solver: model.abilities().solvable.map(Solvable::solver),
            parameters: parameters.clone(),
            outputs: vec![f64::NAN; model.outputs.len() - 1],
        }
    }

    /// The fate at its parameters, with its outputs. `None` while a run is still under way.
    fn sample(&mut self, curve: &Curve, inquiry: Inquiry, replicate: u64, run: &mut Ongoing) -> Option<Fate> {
        self.outputs.fill(f64::NAN);
        if !curve.resizes {
            return self.sample_of(&curve.scenario, inquiry, replicate, run);
        }
        let Ok(sized) = curve.scenario.sized_for(&self.parameters) else { return Some(Fate::default()) };
        let mut own = Self::new(&sized);
        let fate = own.sample_of(&sized, inquiry, replicate, run)?;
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
        Some(Fate { survivors: fate.survivors.iter().filter_map(position).collect(), ..fate })
    }

    fn sample_of(&mut self, scenario: &Scenario, inquiry: Inquiry, replicate: u64, run: &mut Ongoing) -> Option<Fate> {
        let p = scenario.model.with(&self.parameters);
        let Method::Simulated { judge, horizon } = p.model.family.method(p, scenario.until) else {
            let decide = |solver| persistence::decide(solver, p, inquiry, &mut self.outputs, None);
            return Some(self.solver.as_mut().map(decide).unwrap_or_default());
        };
        let history = run.advance(|| Replicate::new(scenario, p, replicate, horizon, Purpose::Outcome(judge)))?;
        if let Some(family) = p.model.abilities().simulated {
            family.summarise(p, &history.means, &history.lost_at, &mut self.outputs);
        }
        Some(outcome::simulated_fate(p, history.survivors, history.halt.is_some()))
    }
}

pub(super) struct Sampler {
    plan: Plan,
    inquiry: Inquiry,
    scratch: Vec<Scratch>,
    bisection: Option<Bisection>,
    comparison: Option<Box<Comparison>>,
}

impl Sampler {
    pub fn new(scenario: &Scenario) -> Self {
        let plan = Plan::new(scenario);
        let scratch = |part: &Part| Scratch::new(&part.curve.scenario);
        let inquiry = persistence::inquiry(scenario, super::care(scenario));
        Self { inquiry, scratch: plan.parts.iter().map(scratch).collect(), plan, bisection: None, comparison: None }
    }
}

impl Labour for Sampler {
    fn advance(&mut self, _: &Scenario, unit: u64, run: &mut Ongoing, piece: &mut Piece) -> bool {
        let k = self.plan.part_of(unit);
        let (part, scratch) = (&self.plan.parts[k], &mut self.scratch[k]);
        let Slot { cell, replicate } = part.locate(unit);
        part.place(cell, &mut scratch.parameters);
        let Some(fate) = scratch.sample(&part.curve, self.inquiry, replicate, run) else { return false };
        sample::write(&mut piece.bytes, fate, part.kept.iter().map(|&i| scratch.outputs[i]));
        true
    }

    fn refine(&mut self, unit: u64, piece: &mut Piece) -> bool {
        if unit == space::UNIT {
            let begin =
                || space::well_mixed(&self.plan.parts[0].curve.scenario).map(|mixed| Box::new(Comparison::new(mixed)));
            self.comparison = self.comparison.take().or_else(begin);
            self.comparison.take_if(|comparison| comparison.advance(piece));
            return self.comparison.is_none();
        }
        let axis = &self.plan.parts[0].curve.scenario.axes[0];
        let gap = Gap::of_unit(unit, axis);
        let (curve, scratch) = (&self.plan.parts[gap.part].curve, &mut self.scratch[gap.part]);
        let mut fate_at = |value: f64| {
            curve.set(&mut scratch.parameters, [value].into_iter());
            scratch.sample(curve, self.inquiry, 0, &mut Ongoing::default())
        };
        let bisection = self.bisection.get_or_insert_with(|| {
            let ends = [gap.after, gap.after + 1].map(|i| fate_at(axis.value(i)).unwrap_or_default());
            Bisection::new(axis, gap.after, ends).with_precision(if curve.forced {
                FORCED_PRECISION
            } else {
                PRECISION
            })
        });
        if bisection.step(fate_at) {
            return false;
        }
        piece.write(&bisection.borders);
        self.bisection = None;
        true
    }

    fn abandon(&mut self) {
        self.comparison = None;
        self.bisection = None;
    }
}
