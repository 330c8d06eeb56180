//! A worker's side of a sweep: the samples of its cells, and then the borders between them.

use super::plan::{Part, Plan, Slot};
use super::sample;
use super::thresholds::{Bisection, FORCED_PRECISION, Gap, PRECISION};
use crate::analysis::replicate::{Purpose, Replicate};
use crate::analysis::{Labour, Ongoing, Piece, outcome, persistence};
use crate::model::{Inquiry, Method, Solvable, Solver};
use crate::scenario::Scenario;

/// What is kept from cell to cell of one part, to save making it again.
struct Scratch {
    solver: Option<Solver>,
    parameters: Vec<f64>,
    /// The model's outputs after `richness`.
    outputs: Vec<f64>,
}

pub(super) struct Sampler {
    plan: Plan,
    inquiry: Inquiry,
    scratch: Vec<Scratch>,
    bisection: Option<Bisection>,
}

impl Sampler {
    pub fn new(scenario: &Scenario) -> Self {
        let plan = Plan::new(scenario);
        let scratch = |part: &Part| {
            let Scenario { model, parameters, .. } = &part.curve.scenario;
            Scratch {
                solver: model.abilities().solvable.map(Solvable::solver),
                parameters: parameters.clone(),
                outputs: vec![f64::NAN; model.outputs.len() - 1],
            }
        };
        let inquiry = persistence::inquiry(scenario, super::care(scenario));
        Self { inquiry, scratch: plan.parts.iter().map(scratch).collect(), plan, bisection: None }
    }
}

impl Labour for Sampler {
    fn advance(&mut self, _: &Scenario, unit: u64, run: &mut Ongoing, piece: &mut Piece) -> bool {
        let k = self.plan.part_of(unit);
        let (part, Scratch { solver, parameters, outputs }) = (&self.plan.parts[k], &mut self.scratch[k]);
        let Slot { cell, replicate } = part.locate(unit);
        part.place(cell, parameters);
        let scenario = &part.curve.scenario;
        let p = scenario.model.with(parameters);
        outputs.fill(f64::NAN);
        let fate = match p.model.family.method(p, scenario.until) {
            Method::Simulated { judge, horizon } => {
                let start = || Replicate::new(scenario, p, replicate, horizon, Purpose::Outcome(judge));
                let Some(history) = run.advance(start) else { return false };
                if let Some(family) = p.model.abilities().simulated {
                    family.summarise(p, &history.means, &history.lost_at, outputs);
                }
                outcome::simulated_fate(p, history.survivors, history.halt.is_some())
            }
            Method::Exact | Method::Forced => solver
                .as_mut()
                .map(|solver| persistence::decide(solver, p, self.inquiry, outputs, None))
                .unwrap_or_default(),
        };
        sample::write(&mut piece.bytes, fate, part.kept.iter().map(|&i| outputs[i]));
        true
    }

    fn refine(&mut self, unit: u64, piece: &mut Piece) -> bool {
        let axis = &self.plan.parts[0].curve.scenario.axes[0];
        let gap = Gap::of_unit(unit, axis);
        let (curve, Scratch { solver, parameters, outputs }) =
            (&self.plan.parts[gap.part].curve, &mut self.scratch[gap.part]);
        let mut fate_at = |value: f64| {
            curve.set(parameters, [value].into_iter());
            solver.as_mut().map(|solver| {
                persistence::decide(solver, curve.scenario.model.with(parameters), self.inquiry, outputs, None)
            })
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
        self.bisection = None;
    }
}
