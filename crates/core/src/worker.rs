//! Does a job's tasks. What a task gives depends on the scenario and the task alone.

use crate::base::{Error, Result};
use crate::job::{Task, Unit};
use crate::model::structure::Phase;
use crate::model::{Fate, Invasion, Method, Solvable, Solver};
use crate::views::outcome::{self, Solved};
use crate::views::plan::{self, Part};
use crate::views::thresholds::{Bisection, Border};
use crate::views::trial::{Purpose, Summary, Trial};
use crate::views::{mechanisms, phase};
use crate::{Scenario, View};
use serde::{Deserialize, Serialize};

/// About how long one call of `work` takes, in nanoseconds.
const SLICE: u64 = 1_000_000;

#[derive(Serialize, Deserialize)]
pub(crate) enum Product {
    Summary(Summary),
    Solved(Solved),
    Phase(Box<Phase>),
    Invasion(Invasion),
    Borders(Vec<Border>),
}

/// What a task gave.
#[derive(Default, Serialize, Deserialize)]
pub struct Piece {
    /// For a sweep's units: each one's fate, and their kept outputs end to end.
    pub(crate) fates: Vec<Fate>,
    pub(crate) outputs: Vec<f64>,
    /// For any other unit.
    pub(crate) products: Vec<Product>,
}

impl Piece {
    /// Bytes to pass between the workers of one program. They are no file format.
    pub fn to_bytes(&self) -> Vec<u8> {
        postcard::to_allocvec(self).unwrap_or_default()
    }

    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        postcard::from_bytes(bytes).map_err(|_| Error::new("A worker's answer was damaged."))
    }
}

/// A part's solver and parameter values.
type Bench = (Option<Box<dyn Solver>>, Vec<f64>);

/// The state of one thread or web worker.
pub struct Worker {
    scenario: Scenario,
    parts: Vec<Part>,
    benches: Vec<Bench>,
    outputs: Vec<f64>,
    task: Task,
    done: u64,
    trial: Option<Trial>,
    bisection: Option<Bisection>,
    piece: Piece,
}

impl Worker {
    pub fn new(scenario: &Scenario) -> Self {
        let parts = if scenario.view == View::Sweep { plan::parts(scenario) } else { Vec::new() };
        Self {
            scenario: scenario.clone(),
            benches: parts
                .iter()
                .map(|part| {
                    (part.scenario.model.abilities().solvable.map(Solvable::solver), part.scenario.parameters.clone())
                })
                .collect(),
            parts,
            outputs: Vec::new(),
            task: Task::default(),
            done: 0,
            trial: None,
            bisection: None,
            piece: Piece::default(),
        }
    }

    /// Does a whole task.
    pub fn run(&mut self, task: Task) -> Piece {
        self.begin(task);
        loop {
            if let Some(piece) = self.work() {
                return piece;
            }
        }
    }

    /// Drops any unfinished task, and takes this one.
    pub fn begin(&mut self, task: Task) {
        (self.task, self.done, self.trial, self.bisection, self.piece) = (task, 0, None, None, Piece::default());
    }

    /// Does a little of the task, so that its caller can stop between calls. Gives the piece once it is whole.
    pub fn work(&mut self) -> Option<Piece> {
        if self.done < self.task.count {
            let unit = self.task.first + self.done;
            let finished = match self.scenario.view {
                View::Sweep if self.task.refines => self.refine(unit),
                View::Sweep => self.sample(unit),
                _ => self.single(unit),
            };
            self.done += u64::from(finished);
        }
        (self.done == self.task.count).then(|| std::mem::take(&mut self.piece))
    }

    /// How many of the task's units are done, counting part of a long run.
    pub fn progress(&self) -> f64 {
        self.done as f64 + self.trial.as_ref().map_or(0.0, Trial::progress)
    }

    fn continue_trial(trial: &mut Option<Trial>, start: impl FnOnce() -> Trial) -> Option<Summary> {
        trial.get_or_insert_with(start).work(SLICE)?;
        trial.take().map(Trial::finish)
    }

    fn single(&mut self, unit: u64) -> bool {
        let scenario = &self.scenario;
        let run = |trial: &mut Option<Trial>, scenario: &Scenario, replicate: u64| {
            let (horizon, purpose) = match (scenario.view, scenario.method()) {
                (View::Outcome, Method::Simulated { judge, horizon }) => (horizon, Purpose::Outcome(judge)),
                (View::Mechanisms, _) => (scenario.until, Purpose::Signatures),
                _ => (scenario.until, Purpose::Course { series: replicate == 0 }),
            };
            Self::continue_trial(trial, || Trial::new(scenario, scenario.values(), replicate, horizon, purpose))
                .map(Product::Summary)
        };
        let product = match Unit::of(scenario, unit) {
            Unit::Replicate(k) => run(&mut self.trial, scenario, k),
            Unit::Baseline => run(&mut self.trial, &scenario.baseline().unwrap_or_else(|| scenario.clone()), 0),
            Unit::Solve => Some(Product::Solved(outcome::solve(scenario.values()))),
            Unit::Phase => Some(Product::Phase(Box::new(phase::compute(scenario)))),
            Unit::Invasion => Some(Product::Invasion(mechanisms::invasion(scenario))),
        };
        product.map(|product| self.piece.products.push(product)).is_some()
    }

    fn sample(&mut self, unit: u64) -> bool {
        let k = plan::part_of(&self.parts, unit);
        let (part, (solver, values)) = (&self.parts[k], &mut self.benches[k]);
        let (cell, replicate) = part.locate(unit);
        part.place(cell, values);
        let (scenario, p) = (&part.scenario, part.scenario.model.with(values));
        self.outputs.clear();
        self.outputs.resize(p.model.outputs.len() - 1, f64::NAN);
        let fate = match (p.model.family.method(p, scenario.until), solver) {
            (Method::Simulated { judge, horizon }, _) => {
                let start = || Trial::new(scenario, p, replicate, horizon, Purpose::Outcome(judge));
                let Some(summary) = Self::continue_trial(&mut self.trial, start) else { return false };
                if let Some(family) = p.model.abilities().simulated {
                    family.summarise(p, &summary.means, &summary.lost_at, &mut self.outputs);
                }
                outcome::simulated_fate(p, summary.survivors, summary.declining, summary.halt.is_some())
            }
            (Method::Exact, solver) => {
                solver.as_mut().map(|solver| solver.solve(p, &mut self.outputs, None)).unwrap_or_default()
            }
        };
        self.piece.fates.push(fate);
        self.piece.outputs.extend(part.kept.iter().map(|&i| self.outputs[i]));
        true
    }

    /// A unit of refinement is the gap after one cell of one part.
    fn refine(&mut self, unit: u64) -> bool {
        let axis = &self.scenario.axes[0];
        let (k, gap) = ((unit / axis.count as u64) as usize, (unit % axis.count as u64) as usize);
        let (part, (solver, values)) = (&self.parts[k], &mut self.benches[k]);
        self.outputs.resize(part.scenario.model.outputs.len() - 1, f64::NAN);
        let mut fate_at = |value: f64| {
            part.set(values, [value].into_iter());
            solver.as_mut().map(|solver| solver.solve(part.scenario.model.with(values), &mut self.outputs, None))
        };
        let bisection = self.bisection.get_or_insert_with(|| {
            Bisection::new(axis, gap, [gap, gap + 1].map(|i| fate_at(axis.value(i)).unwrap_or_default()))
        });
        if bisection.step(fate_at) {
            return false;
        }
        self.piece.products.extend(self.bisection.take().map(|done| Product::Borders(done.borders)));
        true
    }
}
