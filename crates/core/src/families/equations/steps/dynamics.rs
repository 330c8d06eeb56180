//! A model in steps at given parameter values. A lap is one whole cycle of whatever depends on time, or else one step.

use super::super::Equations;
use super::super::averages::moves;
use super::super::equilibria::Search;
use super::super::evaluator::Evaluator;
use super::super::periodicity::Forcing;
use super::super::totals::{self, Total};
use super::Steps;
use super::Years;
use super::joint_invasion::JointInvasion;
use super::lanes::SampledCell;
use super::matrix_step::MatrixSteps;
use super::stepper::Stepper;
use super::stored_years::StoredYears;
use super::trajectory::{Trajectory, groups};
use crate::base::words::rounded;
use crate::language::function::Function;
use crate::language::graph::Node;
use crate::model::{Attractor, Batch, Composition, Halt, Kind, Population, SolveOptions, State};
use crate::numerics::random::Stream;
use crate::numerics::{Interval, VariableSet};
use std::collections::VecDeque;

pub(super) const UNDERFLOWED: &str =
    "A density fell in one step to less than any number that can be held, and became 0.";

/// A segment is cut into this many batches, after half as many again to settle in.
pub(super) const BATCHES: usize = 32;
/// A large community under chance has more, so that this many are left when each control variate has taken one.
const SPARE_BATCHES: usize = 16;
/// The steps in a batch of the first round.
const FIRST_BATCH: usize = 2;
/// The error that one step may leave in a level.
pub(super) const ROUNDING: f64 = 1e-14;
/// The steps over which a total that seems conserved is put to the test.
const TRIAL_STEPS: usize = 50;

pub(super) struct StepDynamics {
    pub steps: Steps,
    /// Those in use, and a stepper at their start.
    pub equations: Equations,
    pub stepper: Stepper,
    pub options: SolveOptions,
    pub parameters: Vec<f64>,
    pub sizes: Vec<f64>,
    pub totals: Vec<Total>,
    pub forcing: Forcing,
    /// The steps in a lap. `None` if time never repeats.
    pub period: Option<usize>,
    /// The populations that each set of variables can give rise to.
    pub known_populations: Vec<(VariableSet, Vec<Population>)>,
    pub joint_invasions: Vec<JointInvasion>,
    pub matrix_steps: MatrixSteps,
    stored_years: StoredYears,
    pub taken: usize,
    pub clamped: VariableSet,
    /// What lanes found for the cells to come, each with its parameters, and for this one.
    pub prefetched: VecDeque<(Vec<f64>, Option<SampledCell>)>,
    pub sampled: Option<SampledCell>,
}

impl StepDynamics {
    pub fn new(steps: &Steps) -> Self {
        Self {
            steps: steps.clone(),
            equations: steps.drawn.clone(),
            stepper: Stepper::new(&steps.drawn, &[]),
            options: SolveOptions::default(),
            parameters: Vec::new(),
            sizes: Vec::new(),
            totals: Vec::new(),
            forcing: Forcing::NONE,
            period: Some(1),
            known_populations: Vec::new(),
            joint_invasions: Vec::new(),
            matrix_steps: MatrixSteps::default(),
            stored_years: StoredYears::default(),
            taken: 0,
            clamped: VariableSet::EMPTY,
            prefetched: VecDeque::new(),
            sampled: None,
        }
    }

    pub fn lap(&self) -> usize {
        self.period.unwrap_or(1)
    }

    /// The steps in a batch, in whole laps.
    pub fn batch_steps(&self, round: u32) -> usize {
        (FIRST_BATCH << round).next_multiple_of(self.lap())
    }

    pub fn present(&self, state: &State) -> VariableSet {
        self.equations.system.all().filter(|i| state.levels[i] > f64::NEG_INFINITY)
    }

    pub fn trajectory(&mut self, state: &State, invader: VariableSet) -> Trajectory {
        self.trajectory_with(state, &[invader])
    }

    pub fn trajectory_with(&mut self, state: &State, invaders: &[VariableSet]) -> Trajectory {
        let groups = groups(&self.populations(state), invaders);
        let mut trajectory = Trajectory::new(self.stepper.clone(), groups, &self.sizes, state);
        trajectory.sums = totals::sums_to_keep(&self.totals);
        let (stepper, years) = (&mut trajectory.stepper, self.years_from(state));
        if self.options.fast_paths.matrices {
            stepper.matrix_step = self.matrix_steps.among(stepper.reachable, &stepper.evaluator);
        }
        let is_stored = self.options.fast_paths.stored_years && years.has_normal_numbers();
        let replay = is_stored.then(|| self.stored_years.replay([self.options.seed, state.draws], &years));
        stepper.meet(years, replay);
        trajectory
    }

    /// The years that a trajectory from `state` meets.
    pub fn years_from(&self, state: &State) -> Years {
        Years::new(&self.equations.file.draws, Stream::new(self.options.seed, state.draws))
    }

    /// Takes in what a trajectory met, and gives the state that it reached.
    pub fn conclude(&mut self, trajectory: &Trajectory, from: &State) -> State {
        self.taken += trajectory.steps;
        self.clamped |= trajectory.stepper.clamped;
        let state =
            State { time: trajectory.stepper.time, skipped: 0.0, levels: trajectory.levels(), draws: from.draws + 1 };
        // Totals are found by trial, which can miss a rare event. So any that has changed is dropped.
        self.totals.retain(|total| total.roughly_holds_at(trajectory.stepper.x()));
        state
    }

    /// The end, if a trajectory could not be followed.
    pub fn failure(&self, outcome: Result<(), Halt>, trajectory: &Trajectory, state: &State) -> Option<Attractor> {
        let underflow = trajectory
            .stepper
            .has_underflowed
            .then(|| Halt { time: state.time, reason: format!("The outcome is unresolved. {UNDERFLOWED}") });
        underflow.or(outcome.err()).map(|halt| self.equations.undefined(state, Some(halt)))
    }

    /// The means and extremes over some steps.
    pub fn averaged(&self, trajectory: &mut Trajectory, steps: usize, kind: Kind) -> Result<Attractor, Halt> {
        let (count, system) = (self.equations.recorded.len(), &self.equations.system);
        let (mut values, mut sums) = (vec![0.0; count], vec![0.0; count]);
        let (mut least, mut greatest) = (vec![f64::INFINITY; count], vec![f64::NEG_INFINITY; count]);
        for _ in 0..steps {
            trajectory.stepper.evaluator.record(&mut values);
            for (k, &value) in values.iter().enumerate() {
                sums[k] += value;
                least[k] = if value < least[k] { value } else { least[k] };
                greatest[k] = if value > greatest[k] { value } else { greatest[k] };
            }
            trajectory.step()?;
        }
        let is_still = system.all().iter().all(|i| !moves(least[i], greatest[i]));
        Ok(Attractor {
            kind: if is_still { Kind::Equilibrium } else { kind },
            present: system.all().filter(|i| greatest[i] > 0.0) | system.free,
            means: sums.iter().map(|sum| sum / steps as f64).collect(),
            least,
            greatest,
            ..Attractor::default()
        })
    }

    /// Whether the next values of the `present` variables depend on any draw that can vary.
    pub fn depends_on_chance(&self, present: VariableSet) -> bool {
        let Evaluator { system, registers, silent, .. } = &self.stepper.evaluator;
        let (graph, mut zero) = (&system.graph, Vec::new());
        let last = system.nexts.iter().copied().max().filter(|_| !self.equations.file.draws.is_empty());
        let Some(last) = last else { return false };
        graph.vanishing(last, present, registers, silent, &mut zero);
        let mut is_random: Vec<bool> = Vec::with_capacity(last + 1);
        for (id, node) in graph.nodes[..=last].iter().enumerate() {
            is_random.push(match *node {
                _ if zero[id] => false,
                Node::Input(_) => true,
                // A toss with a chance of 0 or 1.
                Node::Call(Function::Less, a, b) if self.is_uniform(graph.nodes[a]) && !graph.reach[b].varies() => {
                    registers[b] > 0.0 && registers[b] < 1.0
                }
                _ => node.operands().is_some_and(|(a, b)| is_random[a] || is_random[b]),
            });
        }
        present.iter().any(|i| is_random[system.nexts[i]])
    }

    fn is_uniform(&self, node: Node) -> bool {
        matches!(node, Node::Input(k) if !self.equations.file.draws[k].distribution.is_gaussian())
    }

    pub fn without_long_run(&mut self, state: &State, why: &str) -> Box<Attractor> {
        let mut trajectory = self.trajectory(state, VariableSet::EMPTY);
        let end = self.averaged(&mut trajectory, 1, Kind::Unresolved).unwrap_or_default();
        let means =
            if end.means.is_empty() { vec![f64::NAN; self.equations.recorded.len()] } else { end.means.clone() };
        let note = format!("{why} These are the values at time {}.", rounded(state.time));
        Box::new(Attractor { state: state.clone(), means, ..end }.unresolved(note))
    }

    pub fn find_totals(&mut self, state: &State) {
        let mut trajectory = self.trajectory(state, VariableSet::EMPTY);
        let (x, reachable) = (trajectory.stepper.x().to_vec(), trajectory.stepper.reachable);
        let times = Interval::new(state.time, state.time + self.lap() as f64);
        self.totals = totals::find(&mut trajectory.stepper.evaluator.clone(), reachable, &x, &self.sizes, times);
        if !self.totals.is_empty() && trajectory.advance(TRIAL_STEPS.max(self.lap())).is_ok() {
            self.totals.retain(|total| total.holds_at(trajectory.stepper.x()));
        }
    }

    /// The search for the fixed points of the equations with no chance in them.
    pub fn search(&self) -> Search {
        let skeleton = &self.steps.skeleton;
        let mut search = Search::new(Evaluator::new(&skeleton.system, &self.parameters), skeleton.patches);
        search.reset(&self.parameters);
        search.totals = self.totals.clone();
        search
    }

    pub fn greatest_multiplier(&mut self, end: &Attractor) -> Option<[f64; 2]> {
        let is_fixed = end.kind == Kind::Equilibrium && self.period == Some(1) && !self.is_random(&end.state);
        is_fixed.then(|| self.search().multipliers(&end.means[..self.sizes.len()]).first().copied())?
    }
}

/// The batches for an estimate whose controls are a trajectory's draws and the `steady` variables.
pub(super) fn batch_count(trajectory: &Trajectory, steady: VariableSet) -> usize {
    match trajectory.control_variates.len() {
        0 => BATCHES,
        draws => BATCHES.max(draws + steady.len() + SPARE_BATCHES),
    }
}

/// What happens over some steps from the pooled levels `before`, which are then those after.
pub(super) fn batch(
    trajectory: &mut Trajectory,
    steps: usize,
    before: &mut Vec<f64>,
    populations: &[Population],
) -> Result<Batch, Halt> {
    trajectory.control_variates.iter_mut().for_each(|(_, sum)| *sum = 0.0);
    trajectory.advance(steps)?;
    let after = trajectory.pooled_levels(populations);
    let gains =
        before.iter().zip(&after).map(|(before, after)| if before == after { 0.0 } else { after - before }).collect();
    *before = after;
    let control_variates = trajectory.control_variates.iter().map(|(_, sum)| *sum).collect();
    Ok(Batch { duration: steps as f64, gains, control_variates })
}
