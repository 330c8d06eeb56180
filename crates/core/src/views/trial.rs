//! One replicate, run in slices so that it can be stopped, with memory that does not grow with its length.

use super::signatures::{Observer, Points};
use crate::Scenario;
use crate::model::{Clock, Halt, Judge, RARE, Simulation, Snapshot, Step, Stroke, Values};
use crate::numerics::SpeciesSet;
use crate::numerics::random::Stream;
use serde::{Deserialize, Serialize};
use std::collections::VecDeque;

/// A series is thinned to about this many points.
const SERIES_POINTS: f64 = 2000.0;

/// A simulation, and the painted disturbances that still lie ahead of it.
pub(crate) struct Timeline {
    pub simulation: Box<dyn Simulation>,
    strokes: VecDeque<Stroke>,
}

impl Timeline {
    pub fn new(scenario: &Scenario, p: Values, until: f64, replicate: u64) -> Self {
        let simulation = p.model.family.start(p, until, Stream::new(scenario.seed, replicate));
        let mut timeline = Self { simulation, strokes: scenario.events.iter().copied().collect() };
        timeline.paint();
        timeline
    }

    fn paint(&mut self) {
        while let Some(stroke) =
            self.strokes.front().copied().filter(|stroke| f64::from(stroke.time) <= self.simulation.time())
        {
            self.simulation.landscape().into_iter().for_each(|landscape| landscape.paint(&stroke));
            self.strokes.pop_front();
        }
    }

    pub fn step(&mut self) -> Step {
        let step = self.simulation.step();
        self.paint();
        step
    }
}

/// What a trial is for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    /// The view `run`, with or without its series.
    Course {
        series: bool,
    },
    Outcome(Judge),
    Signatures,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Summary {
    pub survivors: SpeciesSet,
    /// Whether a survivor was still in steep decline at the end.
    pub declining: bool,
    pub means: Vec<f64>,
    pub last: Vec<f64>,
    /// When each species was lost; NaN if it was not.
    pub lost_at: Vec<f64>,
    pub halt: Option<Halt>,
    /// Rows of the time and the variables.
    pub series: Vec<f64>,
    pub snapshot: Option<Snapshot>,
    pub points: Points,
}

pub(crate) struct Trial {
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
    summary: Summary,
}

impl Trial {
    pub fn new(scenario: &Scenario, p: Values, replicate: u64, horizon: f64, purpose: Purpose) -> Self {
        let family = &p.model.family;
        let (variables, timeline) = (family.variables(p), Timeline::new(scenario, p, horizon, replicate));
        let position =
            |species: crate::language::Species| variables.iter().position(|variable| variable.key == species.variable);
        let abundances: Vec<usize> = family.species(p).into_iter().filter_map(position).collect();
        let alive = timeline.simulation.alive();
        let late = matches!(purpose, Purpose::Outcome(_)) && scenario.burn_in == 0.0;
        let stride =
            if family.clock() == Clock::Continuous { 1 } else { (horizon / SERIES_POINTS).ceil().max(1.0) as u64 };
        let mut trial = Self {
            purpose,
            horizon,
            from: if late { horizon / 2.0 } else { scenario.burn_in },
            sums: [(); 2].map(|()| (vec![0.0; variables.len()], 0.0)),
            thinning: (stride, 1),
            stays_empty: p.has_lattice() && purpose != Purpose::Course { series: true },
            observer: Observer::default(),
            summary: Summary {
                survivors: alive,
                last: vec![0.0; variables.len()],
                lost_at: (0..abundances.len()).map(|s| if alive.contains(s) { f64::NAN } else { 0.0 }).collect(),
                ..Summary::default()
            },
            abundances,
            timeline,
        };
        trial.observe();
        trial
    }

    /// Takes in the simulation's present sample, and says whether the trial is over.
    fn observe(&mut self) -> bool {
        let (simulation, summary) = (&self.timeline.simulation, &mut self.summary);
        let (time, alive) = (simulation.time(), simulation.alive());
        simulation.read(&mut summary.last);
        for s in ((alive - summary.survivors) | (summary.survivors - alive)).iter() {
            summary.lost_at[s] = if alive.contains(s) { f64::NAN } else { time };
        }
        summary.survivors = alive;
        let emptied = self.stays_empty && alive.is_empty();
        let watched = matches!(self.purpose, Purpose::Outcome(Judge::UntilLost(watched)) if !alive.includes(watched));
        let weight = f64::from(u8::from(time > self.from))
            + if emptied { self.horizon - time.max(self.from.floor()) } else { 0.0 };
        if weight > 0.0 || watched {
            let (sums, count) = &mut self.sums[usize::from(2.0 * time > self.from + self.horizon)];
            let weight = weight.max(1.0);
            sums.iter_mut().zip(&summary.last).for_each(|(sum, value)| *sum += weight * value);
            *count += weight;
        }
        let mut over = time >= self.horizon || emptied || watched;
        match self.purpose {
            Purpose::Course { series: true } => {
                self.thinning.1 -= 1;
                if self.thinning.1 == 0 || over {
                    self.thinning.1 = self.thinning.0;
                    summary.series.push(time);
                    summary.series.extend(&summary.last);
                }
            }
            Purpose::Signatures => over |= !self.observer.watch(&**simulation, &summary.last, time > self.from),
            _ => {}
        }
        if over {
            self.horizon = time;
        }
        over
    }

    /// Works for about `nanoseconds`, and returns what is left of them if the trial is over.
    pub fn work(&mut self, mut nanoseconds: u64) -> Option<u64> {
        while self.timeline.simulation.time() < self.horizon {
            match self.timeline.step() {
                Step::Taken if self.observe() => break,
                Step::Halted(halt) => {
                    self.summary.halt = Some(halt);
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

    pub fn finish(mut self) -> Summary {
        let ([(early, earlier), (late, later)], summary) = (&self.sums, &mut self.summary);
        summary.means = early.iter().zip(late).map(|(early, late)| (early + late) / (earlier + later)).collect();
        if summary.halt.is_some() {
            summary.survivors = SpeciesSet::EMPTY;
            summary.means.fill(f64::NAN);
            summary.last.fill(f64::NAN);
        } else if self.purpose == Purpose::Outcome(Judge::LateMean) && earlier + later > 0.0 {
            summary.survivors =
                SpeciesSet::matching(self.abundances.len(), |s| summary.means[self.abundances[s]] > RARE);
            summary.declining = summary
                .survivors
                .iter()
                .map(|s| self.abundances[s])
                .any(|i| late[i] / later < 0.8 * early[i] / earlier);
        }
        if self.purpose == (Purpose::Course { series: true }) {
            summary.snapshot = self.timeline.simulation.landscape().map(|landscape| Snapshot::of(landscape, 256));
        }
        summary.points = self.observer.points;
        self.summary
    }
}

/// What the replicates so far add up to. They are added in order, so that sums round the same way everywhere.
#[derive(Default)]
pub(crate) struct Tally {
    pub runs: u32,
    alive: Vec<u32>,
    sums: Vec<f64>,
    pub declining: bool,
    pub halt: Option<Halt>,
    /// For each species, the times at which runs lost it.
    pub losses: Vec<Vec<f64>>,
    pub first: Summary,
    pub baseline: Option<Summary>,
    pub points: Points,
}

impl Tally {
    pub fn add(&mut self, mut summary: Summary) {
        let species = summary.lost_at.len();
        self.alive.resize(species, 0);
        self.losses.resize(species, Vec::new());
        self.sums.resize(summary.means.len(), 0.0);
        summary.survivors.iter().for_each(|s| self.alive[s] += 1);
        self.sums.iter_mut().zip(&summary.means).for_each(|(sum, mean)| *sum += mean);
        self.losses
            .iter_mut()
            .zip(&summary.lost_at)
            .for_each(|(losses, &time)| losses.extend(Some(time).filter(|time| !time.is_nan())));
        self.declining |= summary.declining;
        self.halt = self.halt.take().or(summary.halt.clone());
        self.points.absorb(std::mem::take(&mut summary.points));
        self.runs += 1;
        if self.runs == 1 {
            self.first = summary;
        }
    }

    /// The species alive in more than half of the runs.
    pub fn survivors(&self) -> SpeciesSet {
        SpeciesSet::matching(self.alive.len(), |s| 2 * self.alive[s] > self.runs)
    }

    pub fn counts(&self) -> &[u32] {
        &self.alive
    }

    pub fn persistence(&self) -> impl Iterator<Item = f64> {
        self.alive.iter().map(|&count| f64::from(count) / f64::from(self.runs))
    }

    pub fn means(&self) -> Vec<f64> {
        self.sums.iter().map(|sum| sum / f64::from(self.runs)).collect()
    }
}
