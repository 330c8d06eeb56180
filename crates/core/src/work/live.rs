//! A lattice that runs as it is watched. It is the first replicate of its scenario, step for step.

use crate::analysis::Timeline;
use crate::base::{Error, Result, limits};
use crate::model::{Halt, Snapshot, Step, Stroke};
use crate::scenario::Scenario;
use std::collections::VecDeque;

/// The steps that the time course remembers.
const MEMORY: usize = 300;

struct Track {
    timeline: Timeline,
    /// Rows of the time and the variables.
    rows: VecDeque<f64>,
    row: Vec<f64>,
    halt: Option<Halt>,
}

impl Track {
    fn new(scenario: &Scenario) -> Self {
        let timeline = Timeline::new(scenario, scenario.values(), limits::UNTIL, 0);
        let mut track =
            Self { timeline, rows: VecDeque::new(), row: vec![0.0; scenario.variables().len() + 1], halt: None };
        track.record();
        track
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
}

impl Live {
    pub fn new(scenario: &Scenario) -> Result<Self> {
        if !scenario.has_lattice() {
            return Err(Error::new("This scenario has no lattice."));
        }
        Ok(Self { tracks: [scenario.clone()].iter().chain(&scenario.baseline()).map(Track::new).collect() })
    }

    pub fn step(&mut self) {
        for track in self.tracks.iter_mut().filter(|track| track.row[0] < limits::UNTIL && track.halt.is_none()) {
            match track.timeline.step() {
                Step::Halted(halt) => track.halt = Some(halt),
                _ => track.record(),
            }
        }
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
        track.timeline.simulation.landscape().into_iter().for_each(|landscape| landscape.paint(&stroke));
        track.rows.truncate(track.rows.len() - track.row.len());
        track.record();
    }

    /// The lattice now, at most `widest` cells a side.
    pub fn snapshot(&mut self, widest: usize) -> Option<Snapshot> {
        self.tracks[0].timeline.simulation.landscape().map(|landscape| Snapshot::of(landscape, widest))
    }

    /// The recent rows of the time and the variables: the lattice's, then the plain model's if there is one.
    pub fn history(&self) -> Vec<Vec<f64>> {
        self.tracks.iter().map(|track| track.rows.iter().copied().collect()).collect()
    }
}
