//! One replicate, run in slices so that it can be stopped, with memory that does not grow with its length.

use super::gap::Gap;
use super::signatures::{Observer, Points};
use crate::model::{Clock, Halt, Landscape, RARE, Simulation, Snapshot, Step, Stroke, SurvivalRule, Values};
use crate::numerics::SpeciesSet;
use crate::numerics::random::Stream;
use crate::scenario::Scenario;
use serde::{Deserialize, Serialize};
use std::collections::VecDeque;

/// A series is thinned to about this many points.
const SERIES_POINTS: f64 = 2000.0;

/// About how long one slice of a run takes, in nanoseconds.
const SLICE: u64 = 1_000_000;

/// A simulation, and the painted disturbances that still lie ahead of it.
pub(crate) struct Timeline {
    pub simulation: Box<dyn Simulation>,
    strokes: VecDeque<Stroke>,
    species: usize,
    /// The gap that was last painted.
    gap: Option<Gap>,
}

impl Timeline {
    pub fn new(scenario: &Scenario, p: Values, until: f64, replicate: u64) -> Self {
        let simulation = p.model.family.start(p, until, Stream::new(scenario.seed, replicate));
        let (strokes, species) = (scenario.events.iter().copied().collect(), p.model.species.len());
        let mut timeline = Self { simulation, strokes, species, gap: None };
        timeline.paint();
        timeline
    }

    fn paint(&mut self) {
        while let Some(stroke) =
            self.strokes.front().copied().filter(|stroke| f64::from(stroke.time) <= self.simulation.time())
        {
            self.clear(&stroke);
            self.strokes.pop_front();
        }
    }

    /// Paints a stroke now.
    pub fn clear(&mut self, stroke: &Stroke) {
        if let Some(landscape) = self.simulation.landscape() {
            landscape.paint(stroke);
            self.gap = Some(Gap::cleared(self.gap.take(), stroke, landscape, self.species));
        }
    }

    /// The rows of the gap that was last painted.
    pub fn gap(&self) -> Vec<f64> {
        self.gap.as_ref().map_or(Vec::new(), |gap| gap.rows.clone())
    }

    pub fn step(&mut self) -> Step {
        let (step, time) = (self.simulation.step(), self.simulation.time());
        if let (Step::Taken, Some(gap), Some(landscape)) = (&step, &mut self.gap, self.simulation.landscape()) {
            gap.record(landscape, time);
        }
        self.paint();
        step
    }
}

/// What a replicate is for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    /// The view `run`, with or without its series.
    Course {
        series: bool,
    },
    Outcome(SurvivalRule),
    Signatures,
    /// The whole lattice at the end.
    Landscape,
}

/// What happened in one replicate.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct History {
    pub survivors: SpeciesSet,
    /// The species that were there halfway through.
    pub halfway: SpeciesSet,
    /// The species that end above 0, but too rare to count as survivors.
    pub very_rare: SpeciesSet,
    pub warnings: Vec<String>,
    pub means: Vec<f64>,
    pub last: Vec<f64>,
    /// When each species was lost; NaN if it was not.
    pub lost_at: Vec<f64>,
    pub halt: Option<Halt>,
    /// Rows of the time and the variables.
    pub series: Vec<f64>,
    pub snapshot: Option<Snapshot>,
    /// Rows of the time since a gap was last painted, and each species' share of it.
    pub gap: Vec<f64>,
    pub points: Points,
}

impl History {
    /// How many fewer of the `counted` species it had at its end than halfway.
    pub fn richness_drop(&self, counted: SpeciesSet) -> f64 {
        let richness = |species: SpeciesSet| (species & counted).len() as f64;
        if self.halt.is_some() { f64::NAN } else { richness(self.halfway) - richness(self.survivors) }
    }
}

pub(crate) struct Replicate {
    timeline: Timeline,
    purpose: Purpose,
    horizon: f64,
    /// Means are over the times after this.
    from: f64,
    /// Sums and counts over the earlier and the later half of those times.
    sums: [(Vec<f64>, f64); 2],
    /// The position of each species' abundance among the variables.
    abundances: Vec<usize>,
    /// Every this many samples one enters the series, counting down to the next.
    thinning: (u64, u64),
    /// Whether an empty landscape stays empty, so that the rest of the run is known.
    stays_empty: bool,
    observer: Observer,
    history: History,
}

impl Replicate {
    pub fn new(scenario: &Scenario, p: Values, replicate: u64, horizon: f64, purpose: Purpose) -> Self {
        let family = &p.model.family;
        let (variables, timeline) = (family.variables(p), Timeline::new(scenario, p, horizon, replicate));
        let position =
            |species: crate::language::Species| variables.iter().position(|variable| variable.key == species.variable);
        let abundances: Vec<usize> = family.species(p).into_iter().filter_map(position).collect();
        let alive = timeline.simulation.alive();
        let late = matches!(purpose, Purpose::Outcome(_)) && scenario.burn_in == 0.0;
        let stride =
            if family.clock(p) == Clock::Continuous { 1 } else { (horizon / SERIES_POINTS).ceil().max(1.0) as u64 };
        let mut run = Self {
            purpose,
            horizon,
            from: if late { horizon / 2.0 } else { scenario.burn_in },
            sums: [(); 2].map(|()| (vec![0.0; variables.len()], 0.0)),
            thinning: (stride, 1),
            stays_empty: p.has_lattice()
                && timeline.simulation.stays_empty()
                && purpose != Purpose::Course { series: true },
            observer: Observer::default(),
            history: History {
                survivors: alive,
                last: vec![0.0; variables.len()],
                lost_at: (0..abundances.len()).map(|s| if alive.contains(s) { f64::NAN } else { 0.0 }).collect(),
                ..History::default()
            },
            abundances,
            timeline,
        };
        run.observe();
        run
    }

    /// Takes in the simulation's present sample, and says whether the replicate is over.
    fn observe(&mut self) -> bool {
        let (simulation, history) = (&self.timeline.simulation, &mut self.history);
        let (time, alive) = (simulation.time(), simulation.alive());
        simulation.read(&mut history.last);
        for s in ((alive - history.survivors) | (history.survivors - alive)).iter() {
            history.lost_at[s] = if alive.contains(s) { f64::NAN } else { time };
        }
        history.survivors = alive;
        if 2.0 * time <= self.horizon {
            history.halfway = alive;
        }
        let emptied = self.stays_empty && alive.is_empty();
        let watched =
            matches!(self.purpose, Purpose::Outcome(SurvivalRule::UntilLost(watched)) if !alive.includes(watched));
        let weight = f64::from(u8::from(time > self.from))
            + if emptied { self.horizon - time.max(self.from.floor()) } else { 0.0 };
        if weight > 0.0 || watched {
            let (sums, count) = &mut self.sums[usize::from(2.0 * time > self.from + self.horizon)];
            let weight = weight.max(1.0);
            sums.iter_mut()
                .zip(simulation.recent_means().unwrap_or(&history.last))
                .for_each(|(sum, value)| *sum += weight * value);
            *count += weight;
        }
        let mut over = time >= self.horizon || emptied || watched;
        match self.purpose {
            Purpose::Course { series: true } => {
                self.thinning.1 -= 1;
                if self.thinning.1 == 0 || over {
                    self.thinning.1 = self.thinning.0;
                    history.series.push(time);
                    history.series.extend(&history.last);
                }
            }
            Purpose::Signatures => over |= !self.observer.watch(&**simulation, &history.last, time > self.from),
            _ => {}
        }
        if over {
            self.horizon = time;
        }
        over
    }

    /// Works for about `nanoseconds`, and returns what is left of them if the replicate is over.
    pub fn work(&mut self, mut nanoseconds: u64) -> Option<u64> {
        while self.timeline.simulation.time() < self.horizon {
            match self.timeline.step() {
                Step::Taken if self.observe() => break,
                Step::Halted(halt) => {
                    self.history.halt = Some(halt);
                    break;
                }
                _ => nanoseconds = nanoseconds.checked_sub(self.timeline.simulation.cost())?,
            }
        }
        Some(nanoseconds)
    }

    pub fn progress(&self) -> f64 {
        self.timeline.simulation.time() / self.horizon.max(f64::MIN_POSITIVE)
    }

    pub fn finish(mut self) -> History {
        let ([(early, earlier), (late, later)], history) = (&self.sums, &mut self.history);
        history.means = early.iter().zip(late).map(|(early, late)| (early + late) / (earlier + later)).collect();
        if history.halt.is_some() {
            history.survivors = SpeciesSet::EMPTY;
            history.means.fill(f64::NAN);
            history.last.fill(f64::NAN);
        } else if self.purpose == Purpose::Outcome(SurvivalRule::LateMean) && earlier + later > 0.0 {
            history.survivors =
                SpeciesSet::matching(self.abundances.len(), |s| history.means[self.abundances[s]] > RARE);
        }
        history.very_rare =
            SpeciesSet::matching(self.abundances.len(), |s| history.last[self.abundances[s]] > 0.0) - history.survivors;
        if self.purpose == (Purpose::Course { series: true }) {
            history.snapshot = self.timeline.simulation.landscape().map(|landscape| Snapshot::of(landscape, 256));
            history.gap = self.timeline.gap();
        }
        if self.purpose == Purpose::Landscape && history.halt.is_none() {
            let whole =
                |landscape: &mut dyn Landscape| Snapshot { seed_bank: None, ..Snapshot::of(landscape, usize::MAX) };
            history.snapshot = self.timeline.simulation.landscape().map(whole);
        }
        history.warnings = self.timeline.simulation.warnings();
        history.points = self.observer.points;
        self.history
    }
}

/// The replicate that a worker is in the middle of, if any.
#[derive(Default)]
pub(crate) struct Ongoing(Option<Replicate>);

impl Ongoing {
    /// Runs for one slice, first calling `start` if no run is under way. Gives the run's history once it is over.
    pub fn advance(&mut self, start: impl FnOnce() -> Replicate) -> Option<History> {
        self.0.get_or_insert_with(start).work(SLICE)?;
        self.0.take().map(Replicate::finish)
    }

    /// From 0 to 1.
    pub fn progress(&self) -> f64 {
        self.0.as_ref().map_or(0.0, Replicate::progress)
    }
}
