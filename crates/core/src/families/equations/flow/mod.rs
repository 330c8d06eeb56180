//! The [`Evidence`](crate::model::Evidence) on a model of rates.
//!
//! A trajectory is followed only until it falls into a stable equilibrium or nears a cycle that can be closed, so those
//! answers are exact however slowly they are reached.

mod chaos_test;
mod ends;
mod evidence;
mod invade;
mod observations;
mod orbit;
mod pulsed_lotka_volterra;
mod section;
mod segment_run;
mod troughs;

use super::averages::Averages;
use super::averaging::{Average, QUICK};
use super::equilibria::{Equilibrium, Search};
use super::evaluator::Evaluator;
use super::integrator::Integrator;
use super::periodicity::{Forcing, Periodicity};
use super::pulses::Pulses;
use super::scales::values_of;
use super::{Equations, totals};
use crate::base::words::rounded;
use crate::model::{Attractor, Budget, Composition, Coverage, Kind, RARE, SolveOptions, Stability, State};
use crate::numerics::random::Stream;
use crate::numerics::{Interval, VariableSet, linear};
use segment_run::{SegmentRun, Stop};

/// The solver's tolerance; and that for an unforced trajectory, until it is so near a cycle that a slow drift matters.
const TOLERANCE: f64 = 1e-9;
const ROUGH_TOLERANCE: f64 = 1e-7;
/// Under seasons the rounds up to this one are rough too. Every budget has a later one, which sees a slower drift.
const LAST_ROUGH_ROUND: u32 = 4;
/// The steps of the first round, for a model whose rates take up to `SMALL` operations. A larger one has fewer.
const FIRST_STEPS: usize = 150;
const SMALL: usize = 100;
/// No one cycle of a disturbance, nor all of one that never returns, may take more steps than this round has.
const LONGEST_ROUND: u32 = 10;
/// In usual time scales: longer than any batch or turn.
const LONG_SPAN: f64 = 1e9;
/// In e-folds: large enough for the solver to see, and too small to cross to another attractor.
const NUDGE: f64 = 1e-3;

/// The equilibria among one set of variables.
struct Known {
    search: Search,
    /// What the first search showed, once it has been made.
    coverage: Option<Coverage>,
    is_widened: bool,
}

impl Known {
    fn new(search: Search) -> Self {
        Self { search, coverage: None, is_widened: false }
    }
}

pub(super) struct Flow {
    equations: Equations,
    options: SolveOptions,
    /// For all that the start can reach, and for each part of that which has been asked about.
    main: Known,
    parts: Vec<Known>,
    /// The position among `parts` of the one in use.
    part: Option<usize>,
    pulses: Pulses,
    forcing: Forcing,
    /// If the disturbance is averaged: the variables that it affects, and what it makes them do.
    ripple: Option<(VariableSet, Kind)>,
    /// The communities with exact means under pulses, if those are the latest list.
    pulsed: Vec<pulsed_lotka_volterra::PulsedCommunity>,
    /// Whether the conserved totals have been sought. A cell that needs no trajectory does without them.
    has_totals: bool,
    /// Whether the last segment seemed closed and could not be, so that the next should be whole.
    closure_failed: bool,
    /// Whether the trajectory is known to circle an unstable cycle, which need not be found again.
    circles_unstable: bool,
    /// Whether the seasons have been found stiff, so that each trajectory need not find that out again.
    has_stiff_seasons: bool,
    /// The stable cycles that have been closed under a cycle of disturbance.
    cycles: Vec<Attractor>,
    /// The work since the reset: of the solver, and of the wide searches for equilibria.
    steps: usize,
    search_operations: usize,
    clamped: VariableSet,
}

impl Flow {
    pub fn new(equations: &Equations) -> Self {
        let search = Search::new(Evaluator::new(&equations.system, &[]), equations.patches);
        Self {
            equations: equations.clone(),
            options: SolveOptions::default(),
            main: Known::new(search),
            parts: Vec::new(),
            part: None,
            pulses: Pulses::none(equations.system.n),
            forcing: Forcing::NONE,
            ripple: None,
            pulsed: Vec::new(),
            has_totals: false,
            closure_failed: false,
            circles_unstable: false,
            has_stiff_seasons: false,
            cycles: Vec::new(),
            steps: 0,
            search_operations: 0,
            clamped: VariableSet::EMPTY,
        }
    }

    fn known(&mut self) -> &mut Known {
        self.part.map_or(&mut self.main, |k| &mut self.parts[k])
    }

    fn reachable(&self, state: &State) -> VariableSet {
        self.main
            .search
            .evaluator
            .reachable(self.equations.system.all().filter(|i| state.levels[i] > f64::NEG_INFINITY))
    }

    fn periodicity(&self, present: VariableSet) -> Periodicity {
        self.pulses.periodicity(present).with(self.forcing.periodicity)
    }

    fn steps_in(&self, round: u32) -> usize {
        (FIRST_STEPS * SMALL / self.equations.system.step_size().max(SMALL)).max(FIRST_STEPS / 10) << round
    }

    fn most_steps(&self) -> usize {
        self.steps_in(LONGEST_ROUND)
    }

    /// An integrator from `state`, with pulses on the `affected` variables. An unforced one keeps its own time, from 0.
    fn integrator(&self, state: &State, affected: VariableSet, periodicity: Periodicity) -> Integrator {
        let Search { evaluator, scales, .. } = &self.main.search;
        let tolerance =
            if periodicity == Periodicity::Steady && !self.closure_failed { ROUGH_TOLERANCE } else { TOLERANCE };
        let mut integrator = Integrator::new(evaluator.clone(), state, &scales.sizes, tolerance);
        if self.forcing.periodicity == Periodicity::Steady {
            integrator.frozen = Some(self.forcing.from);
        }
        if periodicity == Periodicity::Steady {
            integrator.skipped += std::mem::take(&mut integrator.time);
        }
        integrator.stiff = self.has_stiff_seasons;
        integrator.pulses = self.pulses.on(affected, integrator.time, Stream::new(self.options.seed, state.draws));
        integrator.coordinates.sums = totals::sums_to_keep(&self.main.search.totals);
        integrator
    }

    /// Makes `known` the equilibria among the variables that `state` can reach, and gives their coverage.
    fn turn_to(&mut self, state: &State, reachable: VariableSet) -> Coverage {
        self.part = self.parts.iter().position(|part| part.search.reachable == reachable);
        if self.part.is_none() && reachable != self.main.search.reachable {
            let mut search = self.main.search.clone();
            search.start = values_of(&self.equations.system, &state.levels);
            search.restart();
            self.part = Some(self.parts.len());
            self.parts.push(Known::new(search));
        }
        let Known { search, coverage, .. } = self.known();
        *coverage.get_or_insert_with(|| search.search_and_assess())
    }

    fn widen(&mut self) {
        let budget = if self.part.is_some() { Budget::MAP } else { self.options.budget };
        let Known { search, is_widened, .. } = self.known();
        if !std::mem::replace(is_widened, true) {
            search.search_widely(budget.search_operations);
            // Two ends that are both exactly on a threshold are the ends of a line of equilibria, and neither attracts.
            let is_poised = |known: &&mut Equilibrium| {
                known.stability == Stability::Stable && known.marginal || known.stability == Stability::Centre
            };
            let poised: Vec<&mut Equilibrium> = search.found.iter_mut().filter(is_poised).collect();
            if poised.len() > 1 {
                poised.into_iter().for_each(|known| known.stability = Stability::Centre);
            }
            self.search_operations += std::mem::take(&mut search.traced_operations);
        }
    }

    /// Takes one segment from `state`, and moves it on.
    fn segment_run(&mut self, state: &mut State, round: u32, averaged: bool) -> (SegmentRun, Option<Stop>) {
        let reachable = self.reachable(state);
        let periodicity = self.periodicity(reachable);
        let integrator = self.integrator(state, reachable, periodicity);
        let averages = averaged.then(|| Averages::new(&integrator.evaluator, 1));
        let (mut segment_run, steps) = (SegmentRun::new(integrator, averages), self.steps_in(round));
        let is_early = !averaged && !self.closure_failed && round <= LAST_ROUGH_ROUND;
        if is_early && self.forcing.periodicity != Periodicity::Steady && periodicity != Periodicity::Irregular {
            (segment_run.integrator.tolerance, segment_run.integrator.is_rough) = (ROUGH_TOLERANCE, true);
        }
        segment_run.stops_when_closed &= !self.closure_failed;
        let outcome = match periodicity {
            Periodicity::Steady => {
                self.turn_to(state, reachable);
                self.widen();
                segment_run.unforced(&mut self.known().search, steps)
            }
            Periodicity::Periodic(period) => segment_run.periodic(period, steps, self.most_steps()),
            Periodicity::Irregular => segment_run.irregular(steps, LONG_SPAN / self.main.search.scales.typical_rate),
        };
        state.levels = segment_run.integrator.levels();
        state.time = if periodicity == Periodicity::Steady { state.time } else { segment_run.integrator.time };
        state.skipped = segment_run.integrator.age() - state.time;
        state.draws += 1;
        self.clamped |= segment_run.integrator.clamped;
        self.has_stiff_seasons = segment_run.integrator.stiff && segment_run.integrator.has_seasons();
        self.check_totals(state);
        let stop = outcome.err().filter(|stop| !matches!(stop, Stop::Converged(k) if self.perturbs_focus(*k, state)));
        (segment_run, stop)
    }

    /// Long steps can damp a swing that should grow, and so land on an unstable focus. Every nudge leads the same way
    /// from one, so this gives it a nudge, and says so.
    fn perturbs_focus(&mut self, equilibrium: usize, state: &mut State) -> bool {
        let search = &mut self.known().search;
        let Equilibrium { x, support, stability, .. } = search.found[equilibrium].clone();
        let leading = || linear::eigenvalues(&search.jacobian(&x, support))?.first().copied();
        let is_focus = (stability == Stability::Unstable).then(leading).flatten().is_some_and(|[_, im]| im != 0.0);
        if is_focus {
            for (i, rank) in (support & self.densities()).iter().zip(1..) {
                state.levels[i] += NUDGE / f64::from(rank);
            }
            self.restore_totals(state);
        }
        is_focus
    }

    fn find_totals(&mut self) {
        if std::mem::replace(&mut self.has_totals, true) {
            return;
        }
        let Search { evaluator, start, scales, reachable, totals, .. } = &mut self.main.search;
        let span = match self.forcing.periodicity {
            Periodicity::Steady => 0.0,
            Periodicity::Periodic(period) => period,
            Periodicity::Irregular => 100.0 / scales.typical_rate,
        };
        let times = Interval::new(self.forcing.from, self.forcing.from + span);
        *totals = totals::find(evaluator, *reachable - self.pulses.affected(), start, &scales.sizes, times);
        if !totals.is_empty() {
            self.main.coverage = None;
            self.parts.clear();
            self.part = None;
        }
    }

    /// Puts steady rates in place of pulses and seasons that are too quick to follow.
    fn average_quick_disturbance(&mut self) {
        let Search { evaluator, start, scales, reachable, .. } = &mut self.main.search;
        let cycle = match self.forcing.periodicity {
            Periodicity::Steady => None,
            Periodicity::Periodic(period) => Some(Interval::new(self.forcing.from, self.forcing.from + period)),
            Periodicity::Irregular => return,
        };
        if cycle.map_or(self.pulses.interval, Interval::width) * scales.typical_rate > QUICK
            || cycle.is_none() && self.pulses.affected().is_empty()
        {
            return;
        }
        let Some(average) = Average::of(evaluator, start, &self.pulses, cycle) else { return };
        evaluator.average = Some(average);
        let affected = if cycle.is_some() { *reachable } else { self.pulses.affected() };
        self.ripple = Some((affected, if self.pulses.random { Kind::Fluctuating } else { Kind::Cycle }));
        self.pulses = Pulses::none(start.len());
        self.forcing.periodicity = Periodicity::Steady;
    }

    /// Drops any total that has changed. Totals are found by trial, which can miss a brief disturbance.
    fn check_totals(&mut self, state: &State) {
        if !self.main.search.totals.is_empty() {
            let x = values_of(&self.equations.system, &state.levels);
            self.main.search.totals.retain(|total| total.roughly_holds_at(&x));
        }
    }

    /// Goes through the time in which the equations change in ways that will not return.
    fn transient(&mut self, state: &mut State, until: f64) -> Result<(), Box<Attractor>> {
        let mut integrator =
            Integrator::new(self.main.search.evaluator.clone(), state, &self.main.search.scales.sizes, TOLERANCE);
        integrator.pulses = self.pulses.on(self.equations.system.all(), 0.0, Stream::new(self.options.seed, 0));
        let moved = integrator.advance(until, self.most_steps(), &mut |_| true);
        *state = State { time: integrator.time, levels: integrator.levels(), skipped: 0.0, draws: 1 };
        self.clamped |= integrator.clamped;
        self.main.search.evaluator.set_time(integrator.time);
        moved.map_err(|halt| Box::new(self.halted(halt, state)))
    }

    fn without_long_run(&mut self, state: &State, start: &[f64]) -> Box<Attractor> {
        let mut x = values_of(&self.equations.system, &state.levels);
        self.densities().filter(|i| x[i] < RARE * start[i]).iter().for_each(|i| x[i] = 0.0);
        let note = format!(
            "Time goes on changing the equations in ways that neither repeat nor die away, so no long run can be found. These are the values at time {}.",
            rounded(state.time)
        );
        Box::new(self.at_point(&x, state, Kind::Unresolved).unresolved(note))
    }
}
