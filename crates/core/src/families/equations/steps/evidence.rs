//! What a model in steps answers to each request for evidence.

use super::super::evaluator::support;
use super::super::periodicity::{Forcing, Periodicity};
use super::super::populations;
use super::super::scales::values_of;
use super::super::scales::{Scales, levels_of};
use super::Steps;
use super::continuation::EDGE;
use super::dynamics::{BATCHES, ROUNDING, StepDynamics, batch, batch_count};
use super::matrix_step::MatrixSteps;
use super::stepper::Stepper;
use crate::model::budget::MOST_POPULATIONS_PROBED;
use crate::model::{
    Attractor, Communities, Composition, Coverage, Detail, Evidence, Fate, Halt, Invasions, Kind, Listing, Population,
    Progress, Segment, SolveOptions, Source, Split, State, Trajectories, Values,
};
use crate::numerics::{Estimate, SpeciesSet, VariableSet};

/// No lap, nor the time before a disturbance that never returns is over, may take more operations than this.
const LONGEST_LAP: f64 = 2e6;
const LONGEST_TRANSIENT: f64 = 1e9;
/// A step costs so little that the search for fixed points gets only this part of the operations that rates get.
const SEARCH_SHARE: usize = 100;
/// A lot of a variable is this many times its typical size.
const PLENTY: f64 = 30.0;

impl Composition for StepDynamics {
    fn densities(&self) -> VariableSet {
        self.equations.densities()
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

    fn is_random(&mut self, state: &State) -> bool {
        !self.equations.file.draws.is_empty()
            && self.depends_on_chance(self.stepper.evaluator.reachable(self.present(state)))
    }

    fn plenty(&self) -> Vec<f64> {
        self.sizes.iter().map(|size| PLENTY * size).collect()
    }

    fn restore_totals(&mut self, state: &mut State) -> bool {
        self.equations.restore_totals(&self.totals, state)
    }

    fn source(&mut self, species: usize, end: &Attractor) -> Source {
        let own = self.equations.variables_of(species);
        let (reachable, x) = (self.stepper.reachable, &end.means[..self.sizes.len()]);
        // What can arise is a matter of any draw, and what consumes what is a matter of the mean.
        match populations::source(&mut self.stepper.evaluator, own, reachable, &self.sizes, x) {
            offspring @ Source::Offspring(_) => offspring,
            _ => match populations::source(&mut self.search().evaluator, own, reachable, &self.sizes, x) {
                Source::Offspring(_) => Source::Immigration,
                other => other,
            },
        }
    }

    fn species_on(&self, attractor: &Attractor) -> SpeciesSet {
        self.equations.species_present(&attractor.means)
    }
}

impl Communities for StepDynamics {
    fn list(&mut self, state: &State) -> Listing {
        match &self.sampled {
            Some(cell) if self.present(state) == cell.start_support => Listing {
                communities: cell.communities.iter().map(|one| one.listed).collect(),
                coverage: Coverage::Sampled,
            },
            _ => Listing::default(),
        }
    }

    fn listed_attractor(&mut self, position: usize, _: &State) -> Attractor {
        let Some(community) = self.sampled.as_ref().map(|cell| &cell.communities[position]) else {
            return Attractor::default();
        };
        Attractor {
            kind: community.kind,
            state: State { levels: levels_of(&self.equations.system, &community.last), ..State::default() },
            present: community.listed.present,
            means: community.means.clone(),
            listed: Some(position),
            ..Attractor::default()
        }
    }

    fn growth_by_density(&mut self, position: usize) -> Vec<Estimate> {
        self.sampled.as_ref().map_or(Vec::new(), |cell| cell.communities[position].growth_by_density.clone())
    }

    fn interior_equilibria(&mut self, state: &State) -> Vec<(Attractor, bool)> {
        if self.period != Some(1) || self.is_random(state) {
            return Vec::new();
        }
        let (system, mut search) = (self.equations.system.clone(), self.search());
        search.start = values_of(&system, &state.levels);
        search.restart();
        search.search();
        let mut found = search.found.clone();
        found.retain(|known| (support(&known.x) | system.free).includes(search.reachable));
        let mut equilibria = Vec::new();
        for known in found {
            let is_stable = search.multipliers(&known.x).iter().all(|[re, im]| re.hypot(*im) < 1.0 - EDGE);
            let state = State { levels: levels_of(&system, &known.x), ..state.clone() };
            let mut trajectory = self.trajectory(&state, VariableSet::EMPTY);
            if let Ok(end) = self.averaged(&mut trajectory, 1, Kind::Equilibrium) {
                equilibria.push((Attractor { kind: Kind::Equilibrium, state, period: Some(1.0), ..end }, is_stable));
            }
        }
        equilibria
    }

    fn equilibria(&mut self, like: &State) -> Vec<State> {
        let reachable = self.stepper.reachable;
        if self.depends_on_chance(reachable) || reachable.len() > MOST_POPULATIONS_PROBED {
            return Vec::new();
        }
        let mut search = self.search();
        search.search();
        search.search_widely(self.options.budget.search_operations / SEARCH_SHARE);
        let system = &self.equations.system;
        let with_everyone = search.found.iter().filter(|known| support(&known.x) | system.free == reachable);
        with_everyone.map(|known| State { levels: levels_of(system, &known.x), ..like.clone() }).collect()
    }
}

impl Trajectories for StepDynamics {
    fn start(&mut self) -> Result<State, Box<Attractor>> {
        let system = self.equations.system.clone();
        let mut state = State { levels: levels_of(&system, &self.stepper.evaluator.start()), ..State::default() };
        if self.equations.check_start(self.stepper.x()).is_err() {
            return Err(Box::new(self.equations.undefined(&state, None)));
        }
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
        // Lanes leave out any cell whose totals could matter.
        if self.sampled.is_none() {
            self.find_totals(&state);
        }
        Ok(state)
    }

    fn follow(&mut self, state: &mut State, round: u32) -> Progress {
        let populations = self.populations(state);
        let (mut trajectory, steps) = (self.trajectory(state, VariableSet::EMPTY), self.batch_steps(round));
        let (reachable, mut batches) = (trajectory.stepper.reachable, Vec::with_capacity(BATCHES));
        let outcome = trajectory.advance(steps * BATCHES / 2).and_then(|()| {
            trajectory.take_extremes();
            let mut before = trajectory.pooled_levels(&populations);
            (0..batch_count(&trajectory, reachable)).try_for_each(|_| {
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
        let (mut trajectory, steps) = (self.trajectory(state, VariableSet::EMPTY), self.batch_steps(round) * BATCHES);
        let averaged = self.averaged(&mut trajectory, steps, Kind::Fluctuating);
        let later = self.conclude(&trajectory, state);
        if let Some(end) = self.failure(averaged.as_ref().map(drop).map_err(Halt::clone), &trajectory, &later) {
            return end;
        }
        let end = Attractor { state: later, ..averaged.unwrap_or_default() };
        if is_random { end } else { self.classify_oscillation(end, state, round) }
    }

    fn effort(&self) -> f64 {
        self.taken as f64 / (2 * BATCHES * self.batch_steps(0)) as f64
    }

    fn operations(&self) -> f64 {
        self.taken as f64 * self.equations.system.step_size() as f64
    }
}

impl Invasions for StepDynamics {
    fn invasion_rate(&mut self, residents: &Attractor, invader: VariableSet, doublings: u32) -> Estimate {
        let sampled = self
            .sampled
            .as_ref()
            .zip(residents.listed)
            .and_then(|(cell, position)| cell.communities[position].rate_of(invader));
        sampled.unwrap_or_else(|| self.follow_invader(residents, invader, doublings))
    }

    fn partition(
        &mut self,
        residents: &Attractor,
        invader: VariableSet,
        rivals: &[VariableSet],
        rate: f64,
    ) -> Option<Split> {
        self.split(residents, invader, rivals, rate)
    }

    fn steady_world(&self, p: Values, means: &[f64]) -> Option<Box<dyn Evidence>> {
        let steady = self.steps.drawn.steady_world(p, means)?;
        Some(Box::new(Self::new(&Steps { drawn: steady.clone(), skeleton: steady })))
    }
}

impl Evidence for StepDynamics {
    fn reset(&mut self, p: Values, options: SolveOptions) {
        if options.forced != self.options.forced {
            self.equations = if options.forced { &self.steps.drawn } else { &self.steps.skeleton }.clone();
        }
        self.stepper = Stepper::new(&self.equations, p.all);
        self.stepper.is_frozen = !options.forced;
        let (start, mut scales) = (self.stepper.x().to_vec(), Scales::default());
        scales.measure(&mut self.stepper.evaluator, &start);
        self.stepper.evaluator.move_to(&start);
        self.sizes = scales.sizes;
        self.options = options;
        self.parameters = p.all.into();
        self.sampled =
            self.prefetched.pop_front().filter(|(parameters, _)| parameters == p.all).and_then(|(_, cell)| cell);
        self.forcing = Forcing::NONE;
        self.period = Some(1);
        self.known_populations.clear();
        self.joint_invasions.clear();
        self.matrix_steps = MatrixSteps::default();
        self.totals.clear();
        self.taken = 0;
        self.clamped = VariableSet::EMPTY;
    }

    fn prefetch(&mut self, cells: &[Values], options: SolveOptions) {
        self.prefetched.clear();
        let sampled = self.sample_in_lanes(cells, options);
        self.prefetched = cells.iter().map(|p| p.all.to_vec()).zip(sampled).collect();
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
        let greatest = self.greatest_multiplier(end);
        detail.leading_eigenvalue = greatest.map(|[re, _]| re);
        detail.spectral_radius = greatest.map(|[re, im]| re.hypot(im));
    }
}
