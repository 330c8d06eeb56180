//! What a model of rates answers to each request for evidence.

use super::super::equilibria::{Equilibrium, Search};
use super::super::periodicity::{Forcing, Periodicity};
use super::super::pulses::Pulses;
use super::super::scales::{levels_of, values_of};
use super::super::{Equations, partition, populations};
use super::segment_run::Stop;
use super::{Flow, pulsed_lotka_volterra};
use crate::model::budget::MOST_POPULATIONS_PROBED;
use crate::model::{
    Attractor, Communities, Composition, Detail, Evidence, Fate, Invasions, Kind, ListedCommunity, Listing, Population,
    Progress, Segment, SolveOptions, Source, Split, Stability, State, Trajectories, Values,
};
use crate::numerics::random::Stream;
use crate::numerics::{Estimate, SpeciesSet, VariableSet};

/// An invasion is followed for the steps of this round, and of later ones up to the last as it is doubled.
const INVASION_ROUNDS: [u32; 2] = [4, 9];
const PARTITION_ROUND: u32 = 7;
/// Those of DOP853 with its dense output.
const EVALUATIONS_IN_A_STEP: f64 = 15.0;

impl Composition for Flow {
    fn densities(&self) -> VariableSet {
        self.equations.densities()
    }

    fn populations(&mut self, state: &State) -> Vec<Population> {
        populations::all(&self.main.search.evaluator, self.reachable(state))
    }

    fn is_random(&mut self, state: &State) -> bool {
        self.pulses.random && self.pulses.affected().overlaps(self.reachable(state))
    }

    fn plenty(&self) -> Vec<f64> {
        self.main.search.plenty_of_each()
    }

    fn restore_totals(&mut self, state: &mut State) -> bool {
        self.find_totals();
        self.equations.restore_totals(&self.main.search.totals, state)
    }

    fn source(&mut self, species: usize, end: &Attractor) -> Source {
        let Search { evaluator, reachable, scales, .. } = &mut self.main.search;
        let x = &end.means[..scales.sizes.len()];
        populations::source(evaluator, self.equations.variables_of(species), *reachable, &scales.sizes, x)
    }

    fn species_on(&self, attractor: &Attractor) -> SpeciesSet {
        self.equations.species_present(&attractor.means)
    }
}

impl Communities for Flow {
    fn list(&mut self, state: &State) -> Listing {
        let reachable = self.reachable(state);
        self.pulsed.clear();
        if self.periodicity(reachable) != Periodicity::Steady {
            if !self.options.fast_paths.pulsed_means {
                return Listing::default();
            }
            let coverage =
                pulsed_lotka_volterra::list(&mut self.main.search, &self.pulses, reachable, &mut self.pulsed);
            return Listing { communities: self.pulsed.iter().map(|one| one.listed).collect(), coverage };
        }
        if !self.options.fast_paths.equilibria || !self.equations.system.is_quadratic() {
            return Listing::default();
        }
        let coverage = self.turn_to(state, reachable);
        let listed = self.known().search.found.iter().map(|known| ListedCommunity {
            present: known.support,
            stability: known.stability,
            invaders: known.invaders,
            in_doubt: VariableSet::EMPTY,
        });
        Listing { communities: listed.collect(), coverage }
    }

    fn listed_attractor(&mut self, position: usize, like: &State) -> Attractor {
        if let Some(community) = self.pulsed.get(position) {
            let kind = match self.pulses.periodicity(community.listed.present) {
                Periodicity::Steady => Kind::Equilibrium,
                Periodicity::Periodic(_) => Kind::Cycle,
                Periodicity::Irregular => Kind::Fluctuating,
            };
            let means = community.means;
            return Attractor { listed: Some(position), ..self.at_point(&means[..like.levels.len()], like, kind) };
        }
        let x = std::mem::take(&mut self.known().search.found[position].x);
        let end = self.at_equilibrium(&x, like);
        self.known().search.found[position].x = x;
        Attractor { listed: Some(position), ..end }
    }

    fn is_roughly_reached(&mut self, position: usize, start: Option<&State>) -> bool {
        let start = start.map(|start| {
            let mut start = start.clone();
            self.equations.restore_totals(&[], &mut start);
            values_of(&self.equations.system, &start.levels)
        });
        self.known().search.is_roughly_reached(position, start)
    }

    fn interior_equilibria(&mut self, state: &State) -> Vec<(Attractor, bool)> {
        let (reachable, free) = (self.reachable(state), self.equations.system.free);
        if self.periodicity(reachable) != Periodicity::Steady {
            return Vec::new();
        }
        self.turn_to(state, reachable);
        self.widen();
        let mut found = self.known().search.found.clone();
        found.retain(|known| (known.support | free).includes(reachable));
        found.iter().map(|known| (self.at_equilibrium(&known.x, state), known.stability == Stability::Stable)).collect()
    }

    fn equilibria(&mut self, like: &State) -> Vec<State> {
        let (system, reachable) = (self.equations.system.clone(), self.main.search.reachable);
        let as_start = |known: &Equilibrium| State { levels: levels_of(&system, &known.x), ..like.clone() };
        let is_stable = |known: &&Equilibrium| known.stability == Stability::Stable;
        if self.periodicity(reachable) == Periodicity::Steady {
            return self.main.search.found.iter().filter(is_stable).map(as_start).collect();
        }
        if system.is_lotka_volterra() || self.pulses.random || reachable.len() > MOST_POPULATIONS_PROBED {
            return Vec::new();
        }
        // Where everyone has several equilibria with no disturbance, each may become a cycle under it.
        let mut search = self.main.search.clone();
        search.search();
        search.search_widely(0);
        search.found.retain(|known| known.support == reachable);
        search.found.iter().filter(|_| search.found.len() > 1).filter(is_stable).map(as_start).collect()
    }
}

impl Trajectories for Flow {
    fn start(&mut self) -> Result<State, Box<Attractor>> {
        let Search { evaluator, start, .. } = &mut self.main.search;
        let mut state = State { levels: levels_of(&self.equations.system, start), ..State::default() };
        if self.equations.may_start_badly() && self.equations.check_start(start).is_err() {
            return Err(Box::new(self.equations.undefined(&state, None)));
        }
        if let Err(halt) = evaluator.move_to(start).check_guards(0.0) {
            return Err(Box::new(self.equations.undefined(&state, Some(halt))));
        }
        if self.options.forced && self.equations.system.is_timed() {
            let (forcing, start) = (Forcing::of(evaluator), start.clone());
            self.transient(&mut state, forcing.as_ref().map_or(self.options.until, |forcing| forcing.from))?;
            match forcing.filter(|forcing| state.time >= forcing.from) {
                Some(forcing) => self.forcing = forcing,
                None => return Err(self.without_long_run(&state, &start)),
            }
            let search = &mut self.main.search;
            search.evaluator.silent = self.forcing.silent.clone();
            search.start = values_of(&self.equations.system, &state.levels);
            search.restart();
        }
        self.average_quick_disturbance();
        Ok(state)
    }

    fn follow(&mut self, state: &mut State, round: u32) -> Progress {
        self.find_totals();
        let reachable = self.reachable(state);
        if reachable.is_empty() {
            return Progress::Arrived(Box::new(self.at_equilibrium(&vec![0.0; state.levels.len()], state)));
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
        self.find_totals();
        let mut state = state.clone();
        let unforced = self.periodicity(self.reachable(&state)) == Periodicity::Steady;
        let (segment_run, stop) = self.segment_run(&mut state, round, true);
        self.steps += segment_run.integrator.steps;
        stop.and_then(|stop| self.end_of(stop, &state))
            .or_else(|| self.lasting(segment_run, &state, unforced))
            .unwrap_or_default()
    }

    fn effort(&self) -> f64 {
        self.steps as f64 / self.steps_in(0) as f64
    }

    fn operations(&self) -> f64 {
        let of_solver = self.steps as f64 * EVALUATIONS_IN_A_STEP * self.equations.system.step_size() as f64;
        of_solver + self.search_operations as f64
    }
}

impl Invasions for Flow {
    fn invasion_rate(&mut self, residents: &Attractor, invader: VariableSet, doublings: u32) -> Estimate {
        if residents.listed.is_some() && residents.kind != Kind::Equilibrium && invader.len() == 1 {
            return pulsed_lotka_volterra::invasion_rate(
                &mut self.main.search.evaluator,
                &self.pulses,
                &residents.means,
                invader,
            );
        }
        let [first, last] = INVASION_ROUNDS;
        self.follow_invader(residents, invader, last.min(first + doublings), &mut None)
    }

    fn partition(
        &mut self,
        residents: &Attractor,
        invader: VariableSet,
        rivals: &[VariableSet],
        rate: f64,
    ) -> Option<Split> {
        let mut moments = Some(Vec::new());
        self.follow_invader(residents, invader, PARTITION_ROUND, &mut moments);
        let Search { evaluator, scales, .. } = &mut self.main.search;
        let has_pulses = self.pulses.affected().overlaps(residents.present | invader);
        let is_one_cycle = residents.is_exact() && !matches!(self.forcing.periodicity, Periodicity::Irregular);
        let invasion = partition::Invasion { invader, rivals, rate, has_pulses, is_one_cycle, sizes: &scales.sizes };
        partition::split(&self.equations.file, evaluator, invasion, moments?)
    }

    fn steady_world(&self, p: Values, means: &[f64]) -> Option<Box<dyn Evidence>> {
        Some(Box::new(Self::new(&self.equations.steady_world(p, means)?)))
    }
}

impl Evidence for Flow {
    fn reset(&mut self, p: Values, options: SolveOptions) {
        let (Equations { system, pulses, .. }, search) = (&self.equations, &mut self.main.search);
        if options.forced && pulses.are_on(p) {
            self.pulses = pulses.pulses(p, Stream::new(0, 0));
        } else if !self.pulses.affected().is_empty() {
            self.pulses = Pulses::none(system.n);
        }
        if !options.fast_paths.tables {
            search.evaluator.drop_tables();
        }
        search.evaluator.supplied = self.pulses.supplied();
        search.evaluator.silent.clear();
        search.evaluator.set_time(0.0);
        search.reset(p.all);
        search.scales.allow_for(&self.pulses.additions);
        self.options = options;
        self.forcing = Forcing::NONE;
        self.ripple = None;
        self.has_totals = false;
        self.main.coverage = None;
        self.main.is_widened = false;
        self.parts.clear();
        self.part = None;
        self.closure_failed = false;
        self.has_stiff_seasons = false;
        self.cycles.clear();
        self.steps = 0;
        self.search_operations = 0;
        self.clamped = VariableSet::EMPTY;
    }

    fn warnings(&self) -> Vec<String> {
        self.equations.of_clamped(self.clamped).into_iter().chain(self.forcing.warning()).collect()
    }

    fn write_outputs(&mut self, end: &Attractor, _: Fate, outputs: &mut [f64]) -> usize {
        outputs[..end.means.len()].copy_from_slice(&end.means);
        end.means.len()
    }

    fn write_detail(&mut self, end: &Attractor, _: Fate, detail: &mut Detail) {
        self.equations.write_detail(end, detail);
        if self.ripple.is_some() {
            detail.warnings.push("The disturbance comes round so quickly that its average is used. Within one of its cycles, nothing changes by more than about a thousandth.".into());
        }
        let (system, search) = (&self.equations.system, &self.main.search);
        let is_on_equilibrium = end.least.is_empty() && end.kind != Kind::Cycle || system.is_lotka_volterra();
        let is_unforced = self.periodicity(search.reachable) == Periodicity::Steady && self.ripple.is_none();
        let x = &end.means[..system.n];
        if is_on_equilibrium && is_unforced && x.iter().all(|x| x.is_finite()) {
            self.find_totals();
            detail.leading_eigenvalue = Some(self.main.search.leading_eigenvalue(x));
        }
    }
}
