//! The [`Dynamics`] of an equation model.
//!
//! A trajectory is followed only until it falls into a stable equilibrium or nears a cycle that can be closed, so those
//! answers are exact however slowly they are reached. For most quadratic equations the equilibria alone settle it.

mod ends;
mod invade;
mod logbook;
mod orbit;
mod section;
mod tolled;
mod troughs;
mod twins;
mod walk;

use super::averages::Averages;
use super::equilibria::{Equilibrium, Evident, Search, Standing};
use super::evaluator::{Evaluator, support};
use super::path::Path;
use super::pulses::Pulses;
use super::rhythm::{Forcing, Rhythm};
use super::scales::{levels_of, values_of};
use super::{Equations, partition, populations, totals};
use crate::base::words::rounded;
use crate::model::{
    Attractor, Care, Dynamics, Fate, Inquiry, Kind, Partition, Population, Progress, RARE, Source, State, Stretch,
    Values,
};
use crate::numerics::random::Stream;
use crate::numerics::{Estimate, Interval, SpeciesSet, VariableSet, linear};
use walk::{Stop, Walk};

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
    inquiry: Inquiry,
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
            inquiry: Inquiry { care: Care::Map, seed: 0, until: 0.0, forced: false, splits: false },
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

    fn rhythm(&self, present: VariableSet) -> Rhythm {
        self.pulses.rhythm(present).with(self.forcing.rhythm)
    }

    fn is_hasty(&self) -> bool {
        self.inquiry.care == Care::Map && self.equations.system.is_quadratic()
    }

    fn steps_in(&self, round: u32) -> usize {
        let first = if self.is_hasty() && !self.inquiry.forced { HASTY_FIRST_STEPS } else { FIRST_STEPS };
        (first * SMALL / self.equations.system.step_size().max(SMALL)).max(first / 10) << round
    }

    fn most_steps(&self) -> usize {
        self.steps_in(LONGEST_ROUND)
    }

    /// A path from `state`, with pulses on the `struck` variables. An unforced one keeps its own time, from 0.
    fn path(&self, state: &State, struck: VariableSet, rhythm: Rhythm) -> Path {
        let Search { evaluator, scales, .. } = &self.main.search;
        let tolerance = if rhythm == Rhythm::Steady && !self.closure_failed { ROUGH_TOLERANCE } else { TOLERANCE };
        let mut path = Path::new(evaluator.clone(), state, &scales.sizes, tolerance);
        if self.forcing.rhythm == Rhythm::Steady {
            path.frozen = Some(self.forcing.from);
        }
        if rhythm == Rhythm::Steady {
            path.skipped += std::mem::take(&mut path.time);
        }
        path.pulses = self.pulses.on(struck, path.time, Stream::new(self.inquiry.seed, state.draws));
        path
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
        let care = if self.part.is_some() { self.inquiry.care.min(Care::Curve) } else { self.inquiry.care };
        let Known { search, widened, .. } = self.known();
        if !std::mem::replace(widened, true) {
            search.search_widely(care);
            // Two ends that are both exactly on a threshold are the ends of a line of equilibria, and neither attracts.
            let is_poised = |known: &&mut Equilibrium| {
                known.standing == Standing::Stable && known.marginal || known.standing == Standing::Centre
            };
            let poised: Vec<&mut Equilibrium> = search.found.iter_mut().filter(is_poised).collect();
            if poised.len() > 1 {
                poised.into_iter().for_each(|known| known.standing = Standing::Centre);
            }
        }
    }

    /// Takes one stretch from `state`, and moves it on.
    fn walk(&mut self, state: &mut State, round: u32, averaged: bool) -> (Walk, Option<Stop>) {
        let reachable = self.reachable(state);
        let rhythm = self.rhythm(reachable);
        let path = self.path(state, reachable, rhythm);
        let averages = averaged.then(|| Averages::new(&path.evaluator, 1));
        let (mut walk, steps) = (Walk::new(path, averages), self.steps_in(round));
        walk.stops_when_closed &= !self.closure_failed;
        let outcome = match rhythm {
            Rhythm::Steady => {
                self.turn_to(state, reachable);
                self.widen();
                walk.unforced(&mut self.known().search, steps)
            }
            Rhythm::Periodic(period) => walk.periodic(period, steps, self.most_steps()),
            Rhythm::Irregular => walk.irregular(steps, LONG_SPAN / self.main.search.scales.pace),
        };
        state.levels = walk.path.levels();
        state.time = if rhythm == Rhythm::Steady { state.time } else { walk.path.time };
        state.skipped = walk.path.age() - state.time;
        state.draws += 1;
        self.clamped |= walk.path.clamped;
        self.check_totals(state);
        let stop = outcome.err().filter(|stop| !matches!(stop, Stop::Caught(k) if self.sets_swinging(*k, state)));
        (walk, stop)
    }

    /// Long steps can damp a swing that should grow, and so land on an unstable focus. Every nudge leads the same way
    /// from one, so this gives it a nudge, and says so.
    fn sets_swinging(&mut self, equilibrium: usize, state: &mut State) -> bool {
        let search = &mut self.known().search;
        let Equilibrium { x, support, standing, .. } = search.found[equilibrium].clone();
        let leading = || linear::eigenvalues(&search.jacobian(&x, support))?.first().copied();
        let is_focus = (standing == Standing::Unstable).then(leading).flatten().is_some_and(|[_, im]| im != 0.0);
        if is_focus {
            for (i, rank) in (support & self.densities()).iter().zip(1..) {
                state.levels[i] += NUDGE / f64::from(rank);
            }
            self.mend(state);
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
    fn prelude(&mut self, state: &mut State, until: f64) -> Result<(), Box<Attractor>> {
        let mut path = Path::new(self.main.search.evaluator.clone(), state, &self.main.search.scales.sizes, TOLERANCE);
        path.pulses = self.pulses.on(self.equations.system.all(), 0.0, Stream::new(self.inquiry.seed, 0));
        let moved = path.advance(until, self.most_steps(), &mut |_| true);
        *state = State { time: path.time, levels: path.levels(), skipped: 0.0, draws: 1 };
        self.clamped |= path.clamped;
        self.main.search.evaluator.set_time(path.time);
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
    fn reset(&mut self, p: Values, inquiry: Inquiry, outputs: &mut [f64]) -> Option<Fate> {
        let (Equations { system, pulses, .. }, search) = (&self.equations, &mut self.main.search);
        let forced = inquiry.forced && (system.is_timed() || pulses.are_on(p));
        let pulses = forced.then(|| pulses.pulses(p, Stream::new(0, 0)));
        search.evaluator.supplied = pulses.as_ref().map_or(VariableSet::EMPTY, Pulses::supplied);
        search.evaluator.silent.clear();
        search.evaluator.set_time(0.0);
        search.reset(p.all);
        if self.equations.may_start_badly() && self.equations.check_start(&search.start).is_err() {
            outputs.fill(f64::NAN);
            return Some(Fate::default());
        }
        if let Some(pulses) = pulses.as_ref().filter(|_| inquiry.care != Care::Close)
            && let Some(x) = tolled::means(&mut search.evaluator, pulses, search.reachable)
        {
            let kind = match pulses.rhythm(support(&x)) {
                Rhythm::Steady => Kind::Equilibrium,
                Rhythm::Periodic(_) => Kind::Cycle,
                Rhythm::Irregular => Kind::Fluctuating,
            };
            search.evaluator.move_to(&x).record(outputs);
            return Some(Fate::lasting(self.equations.survivors(outputs), kind));
        }
        self.main.deduced = !forced;
        self.main.evident = if forced { None } else { search.deduce() };
        let evident = match self.main.evident {
            Some(Evident::Rests(k) | Evident::AlwaysRests(k)) if inquiry.care != Care::Close => {
                Some((k, Kind::Equilibrium))
            }
            Some(Evident::SwingsAbout(k))
                if inquiry.care == Care::Map && search.found[k].support.len() <= MOST_UNFOLLOWED =>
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
        self.inquiry = Inquiry { forced, ..inquiry };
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
        if self.inquiry.forced && system.is_timed() {
            let forcing = Forcing::of(&self.main.search.evaluator);
            self.prelude(&mut state, forcing.as_ref().map_or(self.inquiry.until, |forcing| forcing.from))?;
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
        let span = match self.forcing.rhythm {
            Rhythm::Steady => 0.0,
            Rhythm::Periodic(period) => period,
            Rhythm::Irregular => 100.0 / scales.pace,
        };
        let times = Interval::new(self.forcing.from, self.forcing.from + span);
        *totals = totals::find(evaluator, *reachable - self.pulses.struck(), start, &scales.sizes, times);
        self.main.deduced &= totals.is_empty();
        Ok(state)
    }

    fn follow(&mut self, state: &mut State, round: u32) -> Progress {
        let (reachable, n) = (self.reachable(state), self.equations.system.n);
        if reachable.is_empty() && self.rhythm(reachable) != Rhythm::Steady {
            return Progress::Arrived(Box::new(self.at_equilibrium(&vec![0.0; n], state)));
        }
        if self.rhythm(reachable) == Rhythm::Steady {
            self.turn_to(state, reachable);
            // A close look follows the whole community even so, in case a cycle surrounds its equilibrium.
            let trusted = self.inquiry.care != Care::Close || self.part.is_some();
            if let (true, Some(Evident::Rests(k))) | (_, Some(Evident::AlwaysRests(k))) =
                (trusted, self.known().evident)
            {
                let x = self.known().search.found[k].x.clone();
                return Progress::Arrived(Box::new(self.at_equilibrium(&x, state)));
            }
        }
        self.circles_unstable &= round > 0;
        let (mut walk, stop) = self.walk(state, round, false);
        let seemed_closed = matches!(stop, Some(Stop::Closed));
        let stretch = walk.book.stretch(&walk.path.coordinates, walk.path.tolerance * walk.path.steps as f64);
        let is_whole = self.reachable(state) == reachable;
        let end = stop
            .and_then(|stop| self.end_of(stop, state))
            .or_else(|| is_whole.then(|| self.cycle(&mut walk, state, round))?);
        self.closure_failed = end.is_none() && (seemed_closed || self.closure_failed && round > 0);
        self.steps += walk.path.steps;
        for (i, (&trough, &peak)) in stretch.troughs.iter().zip(&stretch.peaks).enumerate() {
            let size = if self.densities().contains(i) { peak.exp() } else { peak.abs().max(trough.abs()) };
            self.main.search.scales.learn(i, size);
        }
        match end {
            Some(end) => Progress::Arrived(Box::new(end)),
            None if is_whole => Progress::Moving(stretch),
            None => Progress::Moving(Stretch { batches: Vec::new(), ..stretch }),
        }
    }

    fn describe(&mut self, state: &State, round: u32) -> Attractor {
        let mut state = state.clone();
        let unforced = self.rhythm(self.reachable(&state)) == Rhythm::Steady;
        let (walk, stop) = self.walk(&mut state, round, true);
        self.steps += walk.path.steps;
        stop.and_then(|stop| self.end_of(stop, &state))
            .or_else(|| self.lasting(walk, &state, unforced))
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
        let has_pulses = self.pulses.struck().overlaps(residents.present | invader);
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

    fn mend(&mut self, state: &mut State) {
        totals::mend(&self.main.search.totals, &self.equations.system, state);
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
        self.pulses.rhythm(self.reachable(state)) == Rhythm::Irregular
    }

    fn other_ends(&mut self, end: &Attractor) -> Vec<Attractor> {
        let search = &self.main.search;
        if self.rhythm(search.reachable) != Rhythm::Steady {
            return Vec::new();
        }
        let near = |i: usize, x: f64| {
            (x - end.means[i]).abs()
                <= SAME * x.abs().max(if self.densities().contains(i) { 0.0 } else { search.scales.sizes[i] })
        };
        let is_end = |x: &[f64]| end.kind == Kind::Equilibrium && x.iter().enumerate().all(|(i, &x)| near(i, x));
        let stable = search.found.iter().filter(|known| known.standing == Standing::Stable && !is_end(&known.x));
        let points: Vec<Vec<f64>> = stable.map(|known| known.x.clone()).collect();
        points.iter().map(|x| self.at_point(x, &end.state, Kind::Equilibrium)).collect()
    }

    fn other_starts(&mut self, end: &Attractor) -> Vec<State> {
        let (system, search) = (&self.equations.system, &self.main.search);
        let unforced = self.rhythm(search.reachable) == Rhythm::Steady;
        let is_close = self.inquiry.care == Care::Close;
        let x = &end.means[..system.n];
        let rich = search.rich_start(x);
        let mut starts: Vec<Vec<f64>> = Vec::new();
        if unforced && search.reachable.len() == 1 || search.reachable.len() > MOST_PROBED {
            // One variable can only come to rest, and all its equilibria are known.
        } else if unforced && system.is_quadratic() && !is_close {
            let is_alone = search.found.iter().filter(|known| known.standing == Standing::Stable).count() == 1;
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
        let applies =
            is_on_equilibrium && self.rhythm(search.reachable) == Rhythm::Steady && x.iter().all(|x| x.is_finite());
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
