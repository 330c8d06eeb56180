//! The trends and troughs of a trajectory that has not yet arrived.

use crate::base::progress;
use crate::model::budget::{DEEP_TROUGH, DEEPENING, NEGLIGIBLE_DEPTH};
use crate::model::{Attractor, Evidence, Population, Progress, Segment, State};
use crate::numerics::{Sign, VariableSet};

/// A round is compared with this many before it.
const REMEMBERED_ROUNDS: usize = 2;

/// What the rounds so far have shown.
#[derive(Clone, Default)]
pub(super) struct Run {
    pub state: State,
    pub populations: Vec<Population>,
    pub last: Segment,
    earlier: Vec<Segment>,
    /// The highest level of each variable.
    pub peaks: Vec<f64>,
    /// Whether a trend may be only part of a slow swing, and so counts only if it sets a new low or high.
    pub has_slow_swings: bool,
    /// The depth of the deepest trough in each round.
    depths: Vec<f64>,
}

impl Run {
    pub fn new(state: State) -> Self {
        Self { peaks: state.levels.clone(), state, ..Self::default() }
    }

    /// Follows one more round. Gives the attractor, if it arrives at one that is known exactly.
    pub fn advance(&mut self, evidence: &mut dyn Evidence, round: u32) -> Option<Attractor> {
        progress::tell();
        let segment = match evidence.follow(&mut self.state, round) {
            Progress::Arrived(end) => return Some(*end),
            Progress::Moving(segment) => segment,
        };
        for (peak, level) in self.peaks.iter_mut().zip(&segment.peaks) {
            *peak = peak.max(*level);
        }
        let before = std::mem::replace(&mut self.last, segment);
        if !before.peaks.is_empty() {
            self.earlier.push(before);
        }
        if self.earlier.len() > REMEMBERED_ROUNDS {
            self.earlier.remove(0);
        }
        self.populations = evidence.populations(&self.state);
        self.depths.push(self.populations.iter().map(|one| self.trough_depth(one)).fold(0.0, f64::max));
        None
    }

    /// The e-folds from a population's peak down to its lowest level in the last round.
    pub fn trough_depth(&self, population: &Population) -> f64 {
        let depth = self.peaks[population.marker] - self.last.troughs[population.marker];
        if depth.is_finite() { depth } else { 0.0 }
    }

    /// The e-folds from a population's peak down to its highest level in the last round.
    pub fn depth(&self, population: &Population) -> f64 {
        self.peaks[population.marker] - self.last.peaks[population.marker]
    }

    pub fn is_negligible(&self, population: &Population) -> bool {
        self.depth(population) > NEGLIGIBLE_DEPTH
    }

    pub fn troughs_deepen(&self) -> bool {
        matches!(self.depths[..], [.., a, b, c] if b > DEEPENING * a && c > DEEPENING * b)
    }

    pub fn has_deep_troughs(&self) -> bool {
        self.depths.last().is_some_and(|depth| *depth > DEEP_TROUGH)
    }

    pub fn present(&self) -> VariableSet {
        VariableSet::matching(self.peaks.len(), |i| self.state.levels[i] > f64::NEG_INFINITY)
    }

    /// Which way a variable is clearly going, if it has gone by more than `least` e-folds in the last round.
    pub fn trend(&self, variable: usize, least: f64) -> Sign {
        let negligible =
            self.populations.iter().filter(|one| self.is_negligible(one)).flat_map(|one| one.variables.iter());
        let growth = self.last.growth(variable, self.present() - negligible.collect());
        let is_beyond = |then: &Segment| match growth.value < 0.0 {
            true => self.last.peaks[variable] < then.peaks[variable],
            false => self.last.troughs[variable] > then.troughs[variable],
        };
        let may_be_swing = self.has_slow_swings && !self.earlier.iter().all(is_beyond);
        if growth.value.abs() * self.last.duration() >= least && !may_be_swing { growth.sign() } else { Sign::Unknown }
    }

    pub fn is_falling(&self, population: &Population) -> bool {
        match self.trend(population.marker, 0.0) {
            Sign::Negative => true,
            Sign::Positive => false,
            Sign::Zero | Sign::Unknown => self.is_negligible(population),
        }
    }
}
