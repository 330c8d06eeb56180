//! The [`Dynamics`] of a model in steps. A lap is one whole cycle of whatever depends on time, or else one step.

use super::super::averages::moves;
use super::super::equilibria::Search;
use super::super::evaluator::{Evaluator, support};
use super::super::periodicity::{Forcing, Periodicity};
use super::super::scales::{Scales, levels_of};
use super::super::totals::{self, Total};
use super::super::{Equations, populations};
use super::draw_cache::DrawCache;
use super::lanes_of_cells::LaneStepper;
use super::stepper::Stepper;
use super::trajectory::{Trajectory, groups};
use super::trials::Site;
use super::{Steps, Years};
use crate::base::words::rounded;
use crate::language::function::Function;
use crate::language::graph::Node;
use crate::model::{
    Attractor, Batch, Care, Dynamics, Fate, Halt, Kind, Partition, Population, Progress, Segment, SolveOptions, Source,
    State, Values,
};
use crate::numerics::random::Stream;
use crate::numerics::{Estimate, Interval, SpeciesSet, VariableSet};

pub(super) const UNDERFLOWED: &str =
    "A density fell in one step to less than any number that can be held, and became 0.";

/// A stretch is cut into this many batches, after half as many again to settle in.
pub(super) const BATCHES: usize = 32;
/// The steps in a batch of the first round; and under chance, which must be averaged out, for each degree of care.
const FIRST_BATCH: usize = 2;
const FIRST_RANDOM_BATCH: [usize; 3] = [2, 4, 8];
/// No lap, nor the time before a disturbance that never returns is over, may take more operations than this.
const LONGEST_LAP: f64 = 2e6;
const LONGEST_TRANSIENT: f64 = 1e9;
/// The error that one step may leave in a level.
pub(super) const ROUNDING: f64 = 1e-14;
/// Other starts make a variable this much scarcer, or everything this much richer, than at the end.
const SCARCER: f64 = 1e-4;
const RICHER: f64 = 30.0;
/// With more variables than this, following a start for each would take many times longer than the answer.
const MOST_PROBED: usize = 6;
/// The steps over which a total that seems conserved is put to the test.
const TRIAL_STEPS: usize = 50;

pub(super) struct StepDynamics {
    steps: Steps,
    /// Those in use, and a stepper at their start.
    pub equations: Equations,
    pub stepper: Stepper,
    pub options: SolveOptions,
    parameters: Vec<f64>,
    pub sizes: Vec<f64>,
    pub totals: Vec<Total>,
    forcing: Forcing,
    /// The steps in a lap. `None` if time never repeats.
    pub period: Option<usize>,
    /// The populations that each set of variables can give rise to.
    known_populations: Vec<(VariableSet, Vec<Population>)>,
    pub taken: usize,
    clamped: VariableSet,
    draw_cache: DrawCache,
}

impl StepDynamics {
    pub fn new(steps: &Steps) -> Self {
        Self {
            steps: steps.clone(),
            equations: steps.drawn.clone(),
            stepper: Stepper::new(&steps.drawn, &[]),
            options: SolveOptions { care: Care::Map, seed: 0, until: 0.0, forced: true, splits: false },
            parameters: Vec::new(),
            sizes: Vec::new(),
            totals: Vec::new(),
            forcing: Forcing::NONE,
            period: Some(1),
            known_populations: Vec::new(),
            taken: 0,
            clamped: VariableSet::EMPTY,
            draw_cache: DrawCache::default(),
        }
    }

    pub fn lap(&self) -> usize {
        self.period.unwrap_or(1)
    }

    /// The steps in a batch, in whole laps.
    pub fn batch_steps(&self, round: u32, is_random: bool) -> usize {
        let first = if is_random { FIRST_RANDOM_BATCH[self.options.care as usize] } else { FIRST_BATCH };
        (first << round).next_multiple_of(self.lap())
    }

    fn present(&self, state: &State) -> VariableSet {
        self.equations.system.all().filter(|i| state.levels[i] > f64::NEG_INFINITY)
    }

    pub fn trajectory(&mut self, state: &State, invader: VariableSet) -> Trajectory {
        let groups = groups(&self.populations(state), invader);
        let (draws, SolveOptions { seed, care, splits, .. }) = (&self.equations.file.draws, self.options);
        let years = match care == Care::Close || splits {
            true => Years::new(draws, Stream::new(seed, state.draws)),
            false => self.draw_cache.years(draws, seed, state.draws),
        };
        Trajectory::new(self.stepper.clone(), groups, &self.sizes, state, years)
    }

    /// Takes a cell, and gives it with each population's variables, if it can start and chance disturbs it.
    pub fn site(&mut self, p: Values, options: SolveOptions) -> Option<(Site, Vec<VariableSet>)> {
        self.reset(p, options, &mut []).is_none().then_some(())?;
        self.stepper.evaluator.check_guards(0.0).ok()?;
        self.depends_on_chance(self.stepper.reachable).then_some(())?;
        let start = self.stepper.x().to_vec();
        let state = State { levels: levels_of(&self.equations.system, &start), ..State::default() };
        let populations = self.populations(&state).iter().map(|one| one.variables).collect();
        Some((
            Site { registers: self.stepper.evaluator.registers.clone(), sizes: self.sizes.clone(), start },
            populations,
        ))
    }

    pub fn lanes_of_cells(&self) -> LaneStepper {
        LaneStepper::new(
            &self.equations.system,
            Years::new(&self.equations.file.draws, Stream::new(self.options.seed, 0)),
        )
    }

    /// Takes in what a trajectory met, and gives the state that it reached.
    pub fn conclude(&mut self, trajectory: &Trajectory, from: &State) -> State {
        self.taken += trajectory.steps;
        self.clamped |= trajectory.stepper.clamped;
        let state =
            State { time: trajectory.stepper.time, skipped: 0.0, levels: trajectory.levels(), draws: from.draws + 1 };
        // A total was found by trial, and a rare event may have been missed. If it has changed, it is none.
        self.totals.retain(|total| total.roughly_holds_at(trajectory.stepper.x()));
        state
    }

    /// The end, if a trajectory could not be followed.
    fn failure(&self, outcome: Result<(), Halt>, trajectory: &Trajectory, state: &State) -> Option<Attractor> {
        let end = Attractor {
            means: vec![f64::NAN; self.equations.recorded.len()],
            state: state.clone(),
            ..Attractor::default()
        };
        let underflow = trajectory
            .stepper
            .has_underflowed
            .then(|| Halt { time: state.time, reason: format!("The outcome is unresolved. {UNDERFLOWED}") });
        underflow.or(outcome.err()).map(|halt| Attractor { halt: Some(halt), ..end })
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

    fn without_long_run(&mut self, state: &State, why: &str) -> Box<Attractor> {
        let mut trajectory = self.trajectory(state, VariableSet::EMPTY);
        let end = self.averaged(&mut trajectory, 1, Kind::Unresolved).unwrap_or_default();
        let means =
            if end.means.is_empty() { vec![f64::NAN; self.equations.recorded.len()] } else { end.means.clone() };
        let note = format!("{why} These are the values at time {}.", rounded(state.time));
        Box::new(Attractor { state: state.clone(), means, ..end }.unresolved(note))
    }

    fn find_totals(&mut self, state: &State) {
        let mut trajectory = self.trajectory(state, VariableSet::EMPTY);
        let (x, reachable) = (trajectory.stepper.x().to_vec(), trajectory.stepper.reachable);
        let times = Interval::new(state.time, state.time + self.lap() as f64);
        self.totals = totals::find(&mut trajectory.stepper.evaluator.clone(), reachable, &x, &self.sizes, times);
        if !self.totals.is_empty() && trajectory.advance(TRIAL_STEPS.max(self.lap())).is_ok() {
            self.totals.retain(|total| total.holds_at(trajectory.stepper.x()));
        }
    }

    /// The search for the fixed points of the equations with no chance in them.
    fn search(&self) -> Search {
        let skeleton = &self.steps.skeleton;
        let mut search = Search::new(Evaluator::new(&skeleton.system, &self.parameters), skeleton.patches);
        search.reset(&self.parameters);
        search.totals = self.totals.clone();
        search
    }

    fn greatest_multiplier(&mut self, end: &Attractor) -> Option<[f64; 2]> {
        let is_fixed = end.kind == Kind::Equilibrium && self.period == Some(1) && !self.is_random(&end.state);
        is_fixed.then(|| self.search().multipliers(&end.means[..self.sizes.len()]).first().copied())?
    }
}

impl Dynamics for StepDynamics {
    fn reset(&mut self, p: Values, options: SolveOptions, outputs: &mut [f64]) -> Option<Fate> {
        self.equations = if options.forced { &self.steps.drawn } else { &self.steps.skeleton }.clone();
        self.stepper = Stepper::new(&self.equations, p.all);
        self.stepper.is_frozen = !options.forced;
        let start = self.stepper.x().to_vec();
        if self.equations.check_start(&start).is_err() {
            outputs.fill(f64::NAN);
            return Some(Fate::default());
        }
        let mut scales = Scales::default();
        scales.measure(&mut self.stepper.evaluator, &start);
        self.sizes = scales.sizes;
        self.options = options;
        self.parameters = p.all.into();
        self.forcing = Forcing::NONE;
        self.period = Some(1);
        self.known_populations.clear();
        self.totals.clear();
        self.taken = 0;
        self.clamped = VariableSet::EMPTY;
        None
    }

    fn start(&mut self) -> Result<State, Box<Attractor>> {
        let system = self.equations.system.clone();
        let mut state = State { levels: levels_of(&system, &self.stepper.evaluator.start()), ..State::default() };
        if self.options.forced && system.is_timed() {
            let size = system.step_tape.len().max(1) as f64;
            let forcing =
                Forcing::of(&self.stepper.evaluator).filter(|forcing| forcing.from * size < LONGEST_TRANSIENT);
            let transient =
                forcing.as_ref().map_or(self.options.until.min(LONGEST_TRANSIENT / size), |forcing| forcing.from);
            let mut trajectory = self.trajectory(&state, VariableSet::EMPTY);
            let outcome = trajectory.advance(transient.ceil() as usize);
            state = self.conclude(&trajectory, &state);
            self.failure(outcome, &trajectory, &state).map_or(Ok(()), |end| Err(Box::new(end)))?;
            let endless = "Time goes on changing the equations in ways that neither repeat nor die away, so no long run can be found.";
            self.forcing = forcing.ok_or_else(|| self.without_long_run(&state, endless))?;
            self.stepper.evaluator.silent = self.forcing.silent.clone();
            self.known_populations.clear();
            self.period = match Periodicity::Periodic(1.0).with(self.forcing.periodicity) {
                Periodicity::Periodic(period) if period * size > LONGEST_LAP => {
                    return Err(self
                        .without_long_run(&state, "One cycle of the disturbance takes more steps than are allowed."));
                }
                Periodicity::Periodic(period) => Some(period as usize),
                _ => None,
            };
        }
        self.find_totals(&state);
        Ok(state)
    }

    fn follow(&mut self, state: &mut State, round: u32) -> Progress {
        let (is_random, populations) = (self.is_random(state), self.populations(state));
        let (mut trajectory, steps) = (self.trajectory(state, VariableSet::EMPTY), self.batch_steps(round, is_random));
        let (reachable, mut batches) = (trajectory.stepper.reachable, Vec::with_capacity(BATCHES));
        let outcome = trajectory.advance(steps * BATCHES / 2).and_then(|()| {
            trajectory.take_extremes();
            let mut before = trajectory.pooled_levels(&populations);
            (0..BATCHES).try_for_each(|_| {
                batches.push(batch(&mut trajectory, steps, &mut before, &populations)?);
                Ok(())
            })
        });
        *state = self.conclude(&trajectory, state);
        let is_whole = trajectory.stepper.reachable == reachable;
        let end = self.failure(outcome, &trajectory, state).or_else(|| self.exact_end(state, round));
        if let Some(end) = end {
            return Progress::Arrived(Box::new(end));
        }
        let extremes = trajectory.take_extremes();
        let [troughs, peaks] = [0, 1].map(|end| extremes.iter().map(|ends| ends[end]).collect());
        Progress::Moving(Segment {
            batches: if is_whole { batches } else { Vec::new() },
            troughs,
            peaks,
            rounding: ROUNDING,
        })
    }

    fn describe(&mut self, state: &State, round: u32) -> Attractor {
        let is_random = self.is_random(state);
        let (mut trajectory, steps) =
            (self.trajectory(state, VariableSet::EMPTY), self.batch_steps(round, is_random) * BATCHES);
        let averaged = self.averaged(&mut trajectory, steps, Kind::Fluctuating);
        let later = self.conclude(&trajectory, state);
        if let Some(end) = self.failure(averaged.as_ref().map(drop).map_err(Halt::clone), &trajectory, &later) {
            return end;
        }
        let end = Attractor { state: later, ..averaged.unwrap_or_default() };
        if is_random { end } else { self.classify_oscillation(end, state, round) }
    }

    fn invade(&mut self, residents: &Attractor, invader: VariableSet, round: u32) -> Estimate {
        self.invasion_rate(residents, invader, round, self.options.care.min(Care::Curve))
    }

    fn invade_closely(&mut self, residents: &Attractor, invader: VariableSet, round: u32) -> Estimate {
        self.invasion_rate(residents, invader, round, Care::Close)
    }

    fn partition(
        &mut self,
        residents: &Attractor,
        invader: VariableSet,
        rivals: &[VariableSet],
        rate: f64,
    ) -> Option<Partition> {
        self.split(residents, invader, rivals, rate)
    }

    fn competition(&self) -> &[String] {
        &self.equations.file.competition
    }

    fn densities(&self) -> VariableSet {
        self.equations.system.all() - self.equations.system.free
    }

    fn populations(&mut self, state: &State) -> Vec<Population> {
        let present = self.present(state);
        if let Some((_, known)) = self.known_populations.iter().find(|(set, _)| *set == present) {
            return known.clone();
        }
        let evaluator = &self.stepper.evaluator;
        let found = populations::all(evaluator, evaluator.reachable(present));
        self.known_populations.push((present, found.clone()));
        found
    }

    fn restore_totals(&mut self, state: &mut State) {
        totals::restore_totals(&self.totals, &self.equations.system, state);
    }

    fn source(&mut self, species: usize, end: &Attractor) -> Source {
        let (mut search, own) = (self.search(), self.equations.variables_of(species));
        let (reachable, x) = (self.stepper.reachable, &end.means[..self.sizes.len()]);
        // What can arise is a matter of any draw, and what consumes what is a matter of the mean.
        match populations::source(&mut self.stepper.evaluator, own, reachable, &self.sizes, x) {
            offspring @ Source::Offspring(_) => offspring,
            _ => match populations::source(&mut search.evaluator, own, reachable, &self.sizes, x) {
                Source::Offspring(_) => Source::Immigration,
                other => other,
            },
        }
    }

    fn survivors(&self, attractor: &Attractor) -> SpeciesSet {
        self.equations.survivors(&attractor.means)
    }

    fn is_random(&mut self, state: &State) -> bool {
        !self.equations.file.draws.is_empty()
            && self.depends_on_chance(self.stepper.evaluator.reachable(self.present(state)))
    }

    fn other_ends(&mut self, _: &Attractor) -> Vec<Attractor> {
        Vec::new()
    }

    fn other_starts(&mut self, end: &Attractor) -> Vec<State> {
        let (system, reachable) = (self.equations.system.clone(), self.stepper.reachable);
        let (densities, start) = (reachable - system.free, self.stepper.evaluator.start());
        let is_random = self.depends_on_chance(reachable);
        // Where each can invade the rest, a map does not spend many more years on the small hope of another end.
        if reachable.len() > MOST_PROBED || is_random && self.options.care == Care::Map && end.present == reachable {
            return Vec::new();
        }
        let usual = |i: usize| {
            [end.means[i], start[i], self.sizes[i]].into_iter().find(|x| *x != 0.0 || !densities.contains(i))
        };
        let scaled = |which: VariableSet, by: f64| {
            (0..system.n)
                .map(|i| {
                    usual(i).filter(|_| reachable.contains(i)).unwrap_or(0.0) * if which.contains(i) { by } else { 1.0 }
                })
                .collect()
        };
        let mut starts: Vec<Vec<f64>> = vec![scaled(densities, RICHER)];
        let populations = populations::all(&self.stepper.evaluator, reachable);
        starts.extend(populations.iter().map(|one| scaled(one.variables, SCARCER)));
        starts.extend(populations.is_empty().then(|| scaled(densities, SCARCER)));
        if self.options.care > Care::Map && !is_random {
            let mut search = self.search();
            search.search();
            search.search_widely(self.options.care);
            starts.extend(
                search.found.into_iter().map(|known| known.x).filter(|x| support(x) | system.free == reachable),
            );
        }
        starts.retain_mut(|x| {
            let sum: f64 = x.iter().sum();
            if self.equations.patches && sum > 1.0 {
                x.iter_mut().for_each(|share| *share /= sum);
            }
            totals::restore(&self.totals, x)
        });
        starts.iter().map(|x| State { levels: levels_of(&system, x), ..end.state.clone() }).collect()
    }

    fn leading_eigenvalue(&mut self, end: &Attractor) -> Option<f64> {
        self.greatest_multiplier(end).map(|[re, _]| re)
    }

    fn spectral_radius(&mut self, end: &Attractor) -> Option<f64> {
        self.greatest_multiplier(end).map(|[re, im]| re.hypot(im))
    }

    fn effort(&self) -> f64 {
        let first = self.batch_steps(0, !self.equations.file.draws.is_empty());
        self.taken as f64 / (2 * BATCHES * first) as f64
    }

    fn warnings(&self) -> Vec<String> {
        let mut warnings = self.equations.of_clamped(self.clamped);
        if self.stepper.reachable.len() > MOST_PROBED {
            warnings.push(format!(
                "With more than {MOST_PROBED} variables, other starts are not followed. Some may end differently."
            ));
        }
        warnings.extend(self.forcing.warning());
        warnings
    }
}

/// What happens over some steps from the pooled levels `before`, which are then those after.
pub(super) fn batch(
    trajectory: &mut Trajectory,
    steps: usize,
    before: &mut Vec<f64>,
    populations: &[Population],
) -> Result<Batch, Halt> {
    trajectory.control_variates.fill(0.0);
    trajectory.advance(steps)?;
    let after = trajectory.pooled_levels(populations);
    let gains =
        before.iter().zip(&after).map(|(before, after)| if before == after { 0.0 } else { after - before }).collect();
    *before = after;
    Ok(Batch { duration: steps as f64, gains, control_variates: trajectory.control_variates.clone() })
}
