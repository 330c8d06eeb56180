//! The [`Dynamics`] of an equation model.
//!
//! A trajectory is followed only until it falls into a stable equilibrium or nears a cycle that can be closed, so those
//! answers are exact however slowly they are reached. For most quadratic equations the equilibria alone settle it.

mod chaos_test;
mod ends;
mod invade;
mod observations;
mod orbit;
mod pulsed_lotka_volterra;
mod section;
mod segment_run;
mod troughs;

use super::averages::Averages;
use super::equilibria::{Equilibrium, Evident, Search, Stability};
use super::evaluator::{Evaluator, support};
use super::integrator::Integrator;
use super::periodicity::{Forcing, Periodicity};
use super::pulses::Pulses;
use super::scales::{levels_of, values_of};
use super::{Equations, partition, populations, totals};
use crate::base::words::rounded;
use crate::model::{
    Attractor, Care, Dynamics, Fate, Kind, Partition, Population, Progress, RARE, Segment, SolveOptions, Source, State,
    Values,
};
use crate::numerics::random::Stream;
use crate::numerics::{Estimate, Interval, SpeciesSet, VariableSet, linear};
use segment_run::{SegmentRun, Stop};

/// The solver's tolerance; and that for an unforced trajectory, until it is so near a cycle that a slow drift matters.
const TOLERANCE: f64 = 1e-9;
const ROUGH_TOLERANCE: f64 = 1e-7;
/// The steps of the first round, for a model whose rates take up to `SMALL` operations. A larger one has fewer.
const FIRST_STEPS: usize = 150;
const SMALL: usize = 100;
/// The same in a map of unforced quadratic equations, whose ends are all but known beforehand.
const HASTY_FIRST_STEPS: usize = 90;
/// No one cycle of a disturbance, nor all of one that never returns, may take more steps than this round has.
const LONGEST_ROUND: u32 = 10;
const PARTITION_ROUND: u32 = 7;
/// In usual time scales: longer than any batch or turn.
const LONG_SPAN: f64 = 1e9;
/// With more species than this a swing may well be chaos, so even a map follows it.
const MOST_UNFOLLOWED: usize = 3;
/// Other starts make a variable this much scarcer, or everything this much richer, than at the end.
const SCARCER: f64 = 1e-4;
const RICHER: f64 = 30.0;
/// With more variables than this, following a start for each would take many times longer than the answer.
const MOST_PROBED: usize = 6;
/// Two equilibria that agree to this share in every variable are one.
const SAME: f64 = 1e-5;
/// In e-folds: large enough for the solver to see, and too small to cross to another attractor.
const NUDGE: f64 = 1e-3;

/// The equilibria among one set of variables.
struct Known {
    search: Search,
    evident: Option<Evident>,
    /// Whether the first search has been made, and the wider one.
    deduced: bool,
    widened: bool,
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
    /// Whether the last stretch seemed closed and could not be, so that the next should be whole.
    closure_failed: bool,
    /// Whether the trajectory is known to circle an unstable cycle, which need not be found again.
    circles_unstable: bool,
    steps: usize,
    clamped: VariableSet,
}

impl Flow {
    pub fn new(equations: &Equations) -> Self {
        let search = Search::new(Evaluator::new(&equations.system, &[]), equations.patches);
        Self {
            equations: equations.clone(),
            options: SolveOptions { care: Care::Map, seed: 0, until: 0.0, forced: false, splits: false },
            main: Known { search, evident: None, deduced: false, widened: false },
            parts: Vec::new(),
            part: None,
            pulses: Pulses::none(equations.system.n),
            forcing: Forcing::NONE,
            closure_failed: false,
            circles_unstable: false,
            steps: 0,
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

    fn is_hasty(&self) -> bool {
        self.options.care == Care::Map && self.equations.system.is_quadratic()
    }

    fn steps_in(&self, round: u32) -> usize {
        let first = if self.is_hasty() && !self.options.forced { HASTY_FIRST_STEPS } else { FIRST_STEPS };
        (first * SMALL / self.equations.system.step_size().max(SMALL)).max(first / 10) << round
    }

    fn most_steps(&self) -> usize {
        self.steps_in(LONGEST_ROUND)
    }

    /// A path from `state`, with pulses on the `affected` variables. An unforced one keeps its own time, from 0.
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
        integrator.pulses = self.pulses.on(affected, integrator.time, Stream::new(self.options.seed, state.draws));
        integrator
    }

    /// Makes `known` the equilibria among the variables that `state` can reach.
    fn turn_to(&mut self, state: &State, reachable: VariableSet) {
        self.part = self.parts.iter().position(|part| part.search.reachable == reachable);
        if self.part.is_none() && reachable != self.main.search.reachable {
            let mut search = self.main.search.clone();
            search.start = values_of(&self.equations.system, &state.levels);
            search.restart();
            self.part = Some(self.parts.len());
            self.parts.push(Known { search, evident: None, deduced: false, widened: false });
        }
        let known = self.known();
        if !known.deduced {
            known.search.found.clear();
            known.evident = known.search.deduce();
            known.deduced = true;
        }
    }

    fn widen(&mut self) {
        let care = if self.part.is_some() { self.options.care.min(Care::Curve) } else { self.options.care };
        let Known { search, widened, .. } = self.known();
        if !std::mem::replace(widened, true) {
            search.search_widely(care);
            // Two ends that are both exactly on a threshold are the ends of a line of equilibria, and neither attracts.
            let is_poised = |known: &&mut Equilibrium| {
                known.stability == Stability::Stable && known.marginal || known.stability == Stability::Centre
            };
            let poised: Vec<&mut Equilibrium> = search.found.iter_mut().filter(is_poised).collect();
            if poised.len() > 1 {
                poised.into_iter().for_each(|known| known.stability = Stability::Centre);
            }
        }
    }

    /// Takes one stretch from `state`, and moves it on.
    fn segment_run(&mut self, state: &mut State, round: u32, averaged: bool) -> (SegmentRun, Option<Stop>) {
        let reachable = self.reachable(state);
        let periodicity = self.periodicity(reachable);
        let integrator = self.integrator(state, reachable, periodicity);
        let averages = averaged.then(|| Averages::new(&integrator.evaluator, 1));
        let (mut segment_run, steps) = (SegmentRun::new(integrator, averages), self.steps_in(round));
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

    /// A total was found by trial, and a brief disturbance may have been missed. If it has changed, it is none.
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

impl Dynamics for Flow {
    fn reset(&mut self, p: Values, options: SolveOptions, outputs: &mut [f64]) -> Option<Fate> {
        let (Equations { system, pulses, .. }, search) = (&self.equations, &mut self.main.search);
        let forced = options.forced && (system.is_timed() || pulses.are_on(p));
        let pulses = forced.then(|| pulses.pulses(p, Stream::new(0, 0)));
        search.evaluator.supplied = pulses.as_ref().map_or(VariableSet::EMPTY, Pulses::supplied);
        search.evaluator.silent.clear();
        search.evaluator.set_time(0.0);
        search.reset(p.all);
        if self.equations.may_start_badly() && self.equations.check_start(&search.start).is_err() {
            outputs.fill(f64::NAN);
            return Some(Fate::default());
        }
        if let Some(pulses) = pulses.as_ref().filter(|_| options.care != Care::Close)
            && let Some(x) = pulsed_lotka_volterra::means(&mut search.evaluator, pulses, search.reachable)
        {
            let kind = match pulses.periodicity(support(&x)) {
                Periodicity::Steady => Kind::Equilibrium,
                Periodicity::Periodic(_) => Kind::Cycle,
                Periodicity::Irregular => Kind::Fluctuating,
            };
            search.evaluator.move_to(&x).record(outputs);
            return Some(Fate::lasting(self.equations.survivors(outputs), kind));
        }
        self.main.deduced = !forced;
        self.main.evident = if forced { None } else { search.deduce() };
        let evident = match self.main.evident {
            Some(Evident::Rests(k) | Evident::AlwaysRests(k)) if options.care != Care::Close => {
                Some((k, Kind::Equilibrium))
            }
            Some(Evident::SwingsAbout(k))
                if options.care == Care::Map && search.found[k].support.len() <= MOST_UNFOLLOWED =>
            {
                Some((k, Kind::Cycle))
            }
            _ => None,
        };
        let mut is_sound = |k: usize| {
            let points = [&search.start, &search.found[k].x];
            system.guards.is_empty() || points.iter().all(|x| search.evaluator.move_to(x).check_guards(0.0).is_ok())
        };
        if let Some((k, kind)) = evident.filter(|(k, _)| is_sound(*k)) {
            search.evaluator.move_to(&search.found[k].x).record(outputs);
            return Some(Fate::lasting(self.equations.survivors(outputs), kind));
        }
        self.options = SolveOptions { forced, ..options };
        self.pulses = pulses.unwrap_or_else(|| Pulses::none(system.n));
        search.scales.allow_for(&self.pulses.additions);
        self.forcing = Forcing::NONE;
        self.main.widened = false;
        self.parts.clear();
        self.closure_failed = false;
        self.steps = 0;
        self.clamped = VariableSet::EMPTY;
        None
    }

    fn start(&mut self) -> Result<State, Box<Attractor>> {
        let (system, start) = (self.equations.system.clone(), self.main.search.start.clone());
        let mut state = State { levels: levels_of(&system, &start), ..State::default() };
        let checked = self.main.search.evaluator.move_to(&start).check_guards(0.0);
        checked.map_err(|halt| Box::new(self.halted(halt, &state)))?;
        if self.options.forced && system.is_timed() {
            let forcing = Forcing::of(&self.main.search.evaluator);
            self.transient(&mut state, forcing.as_ref().map_or(self.options.until, |forcing| forcing.from))?;
            match forcing.filter(|forcing| state.time >= forcing.from) {
                Some(forcing) => self.forcing = forcing,
                None => return Err(self.without_long_run(&state, &start)),
            }
            let search = &mut self.main.search;
            search.evaluator.silent = self.forcing.silent.clone();
            search.start = values_of(&system, &state.levels);
            search.restart();
        }
        let Search { evaluator, start, scales, reachable, totals, .. } = &mut self.main.search;
        let span = match self.forcing.periodicity {
            Periodicity::Steady => 0.0,
            Periodicity::Periodic(period) => period,
            Periodicity::Irregular => 100.0 / scales.typical_rate,
        };
        let times = Interval::new(self.forcing.from, self.forcing.from + span);
        *totals = totals::find(evaluator, *reachable - self.pulses.affected(), start, &scales.sizes, times);
        self.main.deduced &= totals.is_empty();
        Ok(state)
    }

    fn follow(&mut self, state: &mut State, round: u32) -> Progress {
        let (reachable, n) = (self.reachable(state), self.equations.system.n);
        if reachable.is_empty() && self.periodicity(reachable) != Periodicity::Steady {
            return Progress::Arrived(Box::new(self.at_equilibrium(&vec![0.0; n], state)));
        }
        if self.periodicity(reachable) == Periodicity::Steady {
            self.turn_to(state, reachable);
            // A close look follows the whole community even so, in case a cycle surrounds its equilibrium.
            let trusted = self.options.care != Care::Close || self.part.is_some();
            if let (true, Some(Evident::Rests(k))) | (_, Some(Evident::AlwaysRests(k))) =
                (trusted, self.known().evident)
            {
                let x = self.known().search.found[k].x.clone();
                return Progress::Arrived(Box::new(self.at_equilibrium(&x, state)));
            }
        }
        self.circles_unstable &= round > 0;
        let (mut segment_run, stop) = self.segment_run(state, round, false);
        let seemed_closed = matches!(stop, Some(Stop::Closed));
        let segment = segment_run.observations.segment(
            &segment_run.integrator.coordinates,
            segment_run.integrator.tolerance * segment_run.integrator.steps as f64,
        );
        let is_whole = self.reachable(state) == reachable;
        let end = stop
            .and_then(|stop| self.end_of(stop, state))
            .or_else(|| is_whole.then(|| self.cycle(&mut segment_run, state, round))?);
        self.closure_failed = end.is_none() && (seemed_closed || self.closure_failed && round > 0);
        self.steps += segment_run.integrator.steps;
        for (i, (&trough, &peak)) in segment.troughs.iter().zip(&segment.peaks).enumerate() {
            let size = if self.densities().contains(i) { peak.exp() } else { peak.abs().max(trough.abs()) };
            self.main.search.scales.learn(i, size);
        }
        match end {
            Some(end) => Progress::Arrived(Box::new(end)),
            None if is_whole => Progress::Moving(segment),
            None => Progress::Moving(Segment { batches: Vec::new(), ..segment }),
        }
    }

    fn describe(&mut self, state: &State, round: u32) -> Attractor {
        let mut state = state.clone();
        let unforced = self.periodicity(self.reachable(&state)) == Periodicity::Steady;
        let (segment_run, stop) = self.segment_run(&mut state, round, true);
        self.steps += segment_run.integrator.steps;
        stop.and_then(|stop| self.end_of(stop, &state))
            .or_else(|| self.lasting(segment_run, &state, unforced))
            .unwrap_or_default()
    }

    fn invade(&mut self, residents: &Attractor, invader: VariableSet, round: u32) -> Estimate {
        self.invasion_rate(residents, invader, round, &mut None)
    }

    fn partition(
        &mut self,
        residents: &Attractor,
        invader: VariableSet,
        rivals: &[VariableSet],
        rate: f64,
    ) -> Option<Partition> {
        let mut moments = Some(Vec::new());
        self.invasion_rate(residents, invader, PARTITION_ROUND, &mut moments);
        let Search { evaluator, scales, .. } = &mut self.main.search;
        let has_pulses = self.pulses.affected().overlaps(residents.present | invader);
        let invasion = partition::Invasion { invader, rivals, rate, has_pulses, sizes: &scales.sizes };
        partition::split(&self.equations.file, evaluator, invasion, moments?)
    }

    fn competition(&self) -> &[String] {
        &self.equations.file.competition
    }

    fn densities(&self) -> VariableSet {
        self.equations.system.all() - self.equations.system.free
    }

    fn populations(&mut self, state: &State) -> Vec<Population> {
        populations::all(&self.main.search.evaluator, self.reachable(state))
    }

    fn restore_totals(&mut self, state: &mut State) {
        totals::restore_totals(&self.main.search.totals, &self.equations.system, state);
    }

    fn source(&mut self, species: usize, end: &Attractor) -> Source {
        let Search { evaluator, reachable, scales, .. } = &mut self.main.search;
        populations::source(
            evaluator,
            self.equations.variables_of(species),
            *reachable,
            &scales.sizes,
            &end.means[..scales.sizes.len()],
        )
    }

    fn survivors(&self, attractor: &Attractor) -> SpeciesSet {
        self.equations.survivors(&attractor.means)
    }

    fn is_random(&mut self, state: &State) -> bool {
        self.pulses.periodicity(self.reachable(state)) == Periodicity::Irregular
    }

    fn other_ends(&mut self, end: &Attractor) -> Vec<Attractor> {
        let search = &self.main.search;
        if self.periodicity(search.reachable) != Periodicity::Steady {
            return Vec::new();
        }
        let near = |i: usize, x: f64| {
            (x - end.means[i]).abs()
                <= SAME * x.abs().max(if self.densities().contains(i) { 0.0 } else { search.scales.sizes[i] })
        };
        let is_end = |x: &[f64]| end.kind == Kind::Equilibrium && x.iter().enumerate().all(|(i, &x)| near(i, x));
        let stable = search.found.iter().filter(|known| known.stability == Stability::Stable && !is_end(&known.x));
        let points: Vec<Vec<f64>> = stable.map(|known| known.x.clone()).collect();
        points.iter().map(|x| self.at_point(x, &end.state, Kind::Equilibrium)).collect()
    }

    fn other_starts(&mut self, end: &Attractor) -> Vec<State> {
        let (system, search) = (&self.equations.system, &self.main.search);
        let unforced = self.periodicity(search.reachable) == Periodicity::Steady;
        let is_close = self.options.care == Care::Close;
        let x = &end.means[..system.n];
        let rich = search.rich_start(x);
        let mut starts: Vec<Vec<f64>> = Vec::new();
        if unforced && search.reachable.len() == 1 || search.reachable.len() > MOST_PROBED {
            // One variable can only come to rest, and all its equilibria are known.
        } else if unforced && system.is_quadratic() && !is_close {
            let is_alone = search.found.iter().filter(|known| known.stability == Stability::Stable).count() == 1;
            starts.extend(rich.filter(|_| is_alone && end.kind == Kind::Equilibrium && !system.is_lotka_volterra()));
        } else {
            let densities = search.reachable - system.free;
            let mixed: Vec<f64> = (0..x.len())
                .map(|i| if densities.contains(i) && x[i] == 0.0 { search.start[i] } else { x[i] })
                .collect();
            let scaled = |which: VariableSet, by: f64| {
                mixed.iter().enumerate().map(|(i, x)| if which.contains(i) { x * by } else { *x }).collect()
            };
            starts.extend(rich);
            starts.push(scaled(densities, RICHER));
            starts.extend(densities.iter().map(|i| scaled(VariableSet::only(i), SCARCER)));
        }
        starts.retain_mut(|x| {
            let sum: f64 = x.iter().sum();
            if self.equations.patches && sum > 1.0 {
                x.iter_mut().for_each(|share| *share /= sum);
            }
            totals::restore(&search.totals, x) && search.evaluator.reachable(support(x)) == search.reachable
        });
        starts.iter().map(|x| State { levels: levels_of(system, x), ..end.state.clone() }).collect()
    }

    fn leading_eigenvalue(&mut self, end: &Attractor) -> Option<f64> {
        let (system, search) = (&self.equations.system, &self.main.search);
        let is_on_equilibrium =
            end.halt.is_none() && (end.least.is_empty() && end.kind != Kind::Cycle || system.is_lotka_volterra());
        let x = &end.means[..system.n];
        let applies = is_on_equilibrium
            && self.periodicity(search.reachable) == Periodicity::Steady
            && x.iter().all(|x| x.is_finite());
        applies.then(|| self.main.search.leading_eigenvalue(x))
    }

    fn effort(&self) -> f64 {
        self.steps as f64 / self.steps_in(0) as f64
    }

    fn warnings(&self) -> Vec<String> {
        let mut warnings = self.equations.of_clamped(self.clamped);
        if self.main.search.reachable.len() > MOST_PROBED && self.main.evident.is_none() {
            warnings.push(format!(
                "With more than {MOST_PROBED} variables, other starts are not followed. Some may end differently."
            ));
        }
        warnings.extend(self.forcing.warning());
        warnings
    }
}
