//! A lattice that runs as it is watched. It is the first replicate of its scenario, step for step.

use super::ages::Ages;
use crate::analysis::Timeline;
use crate::base::{Error, Result, limits};
use crate::model::{Clock, Halt, Snapshot, Step, Stroke};
use crate::scenario::Scenario;
use std::collections::VecDeque;

/// The steps that the time course remembers.
const MEMORY: usize = 300;
/// Ages take a look at every cell in every step, so they are kept only where a screen can show single plants.
const WIDEST_AGED: usize = 128;
/// Rates are sampled a fixed number of times in a run, so theirs starts this long and is made again when it runs out.
const FIRST_HORIZON: f64 = 500.0;

struct Track {
    scenario: Scenario,
    horizon: f64,
    timeline: Timeline,
    /// Rows of the time and the variables.
    rows: VecDeque<f64>,
    row: Vec<f64>,
    halt: Option<Halt>,
}

impl Track {
    fn new(scenario: &Scenario) -> Self {
        let has_rates = !scenario.has_lattice() && scenario.model.family.clock(scenario.values()) == Clock::Continuous;
        Self::until(scenario, if has_rates { FIRST_HORIZON } else { limits::UNTIL })
    }

    fn until(scenario: &Scenario, horizon: f64) -> Self {
        let mut track = Self {
            scenario: scenario.clone(),
            horizon,
            timeline: Timeline::new(scenario, scenario.values(), horizon, 0),
            rows: VecDeque::new(),
            row: vec![0.0; scenario.variables().len() + 1],
            halt: None,
        };
        track.record();
        track
    }

    /// Says whether it can go on.
    fn step(&mut self) -> bool {
        if self.row[0] >= self.horizon || self.halt.is_some() {
            return false;
        }
        match self.timeline.step() {
            Step::Halted(halt) => self.halt = Some(halt),
            Step::Pending => {}
            _ => self.record(),
        }
        self.halt.is_none()
    }

    /// Keeps up with the lattice.
    fn reach(&mut self, time: f64) {
        if time > self.horizon && self.halt.is_none() {
            *self = Self::until(&self.scenario, 2.0 * self.horizon);
        }
        while self.row[0] < time && self.step() {}
    }

    fn record(&mut self) {
        self.row[0] = self.timeline.simulation.time();
        self.timeline.simulation.read(&mut self.row[1..]);
        self.rows.extend(&self.row);
        self.rows.drain(..self.rows.len().saturating_sub((MEMORY + 1) * self.row.len()));
    }
}

/// A running lattice and, if it has one, the plain model beside it.
pub struct Live {
    tracks: Vec<Track>,
    pinned: Option<Track>,
    ages: Option<Ages>,
    struck_at: Option<f64>,
}

impl Live {
    pub fn new(scenario: &Scenario) -> Result<Self> {
        if !scenario.has_lattice() {
            return Err(Error::new("This scenario has no lattice."));
        }
        let mut tracks: Vec<Track> = [scenario.clone()].iter().chain(&scenario.baseline()).map(Track::new).collect();
        let landscape = tracks[0].timeline.simulation.landscape();
        let ages = landscape.filter(|own| own.holds_plants() && own.side() <= WIDEST_AGED).map(|own| Ages::new(own));
        let pinned = scenario.pin().map(Track::new);
        Ok(Self { tracks, pinned, ages, struck_at: None })
    }

    pub fn step(&mut self) {
        let has_moved = self.tracks[0].step();
        let time = self.time();
        for track in self.tracks[1..].iter_mut().chain(&mut self.pinned) {
            track.reach(time);
        }
        if let (true, Some(ages), Some(landscape)) =
            (has_moved, &mut self.ages, self.tracks[0].timeline.simulation.landscape())
            && ages.step(landscape)
        {
            self.struck_at = Some(time);
        }
    }

    /// When many plants last fell at once, on a lattice whose ages are kept.
    pub fn struck_at(&self) -> Option<f64> {
        self.struck_at
    }

    /// The positions of the species that are on the lattice now.
    pub fn alive(&self) -> Vec<usize> {
        self.tracks[0].timeline.simulation.alive().iter().collect()
    }

    /// Why the lattice has stopped, if it has.
    pub fn halt(&self) -> Option<&Halt> {
        self.tracks[0].halt.as_ref()
    }

    pub fn time(&self) -> f64 {
        self.tracks[0].row[0]
    }

    /// Clears a disc now. Its centre and radius are shares of the side, as the link's `events` give them.
    pub fn paint(&mut self, x: f64, y: f64, radius: f64) {
        let (stroke, track) = (Stroke { time: self.time() as u32, x, y, radius }, &mut self.tracks[0]);
        track.timeline.clear(&stroke);
        if let (Some(ages), Some(landscape)) = (&mut self.ages, track.timeline.simulation.landscape()) {
            ages.look(landscape);
        }
        track.rows.truncate(track.rows.len() - track.row.len());
        track.record();
    }

    /// The lattice now, at most `widest` cells a side.
    pub fn snapshot(&mut self, widest: usize) -> Option<Snapshot> {
        let mut snapshot = Snapshot::of(self.tracks[0].timeline.simulation.landscape()?, widest);
        if let Some(ages) = self.ages.as_ref().filter(|ages| ages.held.len() == snapshot.cells.len()) {
            snapshot.ages.clone_from(&ages.held);
            snapshot.fallen.clone_from(&ages.fallen);
        }
        Some(snapshot)
    }

    /// The recent rows of the time and the variables: the lattice's, then the plain model's if there is one.
    pub fn history(&self) -> Vec<Vec<f64>> {
        self.tracks.iter().map(|track| track.rows.iter().copied().collect()).collect()
    }

    /// Rows of the time since a gap was last painted, and each species' share of that gap.
    pub fn gap_history(&self) -> Vec<f64> {
        self.tracks[0].timeline.gap()
    }

    /// The same as [`history`](Self::history) for the pinned scenario, which runs alongside.
    pub fn pinned_history(&self) -> Vec<f64> {
        self.pinned.iter().flat_map(|track| &track.rows).copied().collect()
    }
}
