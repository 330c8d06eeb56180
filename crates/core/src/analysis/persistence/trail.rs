//! The trends and troughs of a trajectory that has not yet arrived.

use crate::model::{Population, Segment, State};
use crate::numerics::{Sign, VariableSet};

/// A stretch is compared with this many before it.
const REMEMBERED: usize = 2;
/// A population this many e-folds below its peak is too rare to matter.
const FAINT: f64 = 9.0;
/// Troughs deepen if each round's is this much deeper than the last. Past `DEEP` e-folds no other species feels them.
const DEEPER: f64 = 1.001;
const DEEP: f64 = 40.0;

/// What the stretches so far have shown.
#[derive(Clone, Default)]
pub(super) struct Trail {
    pub state: State,
    pub last: Segment,
    /// The highest level of each variable.
    pub peaks: Vec<f64>,
    /// The variables that peaked lower in the last stretch than in any of the few before it, and those that sank less.
    at_new_low: VariableSet,
    at_new_high: VariableSet,
    earlier: Vec<Segment>,
    /// Whether a trend may be only part of a slow swing.
    pub has_slow_swings: bool,
    /// The depth of the deepest trough in each stretch.
    depths: Vec<f64>,
}

impl Trail {
    pub fn new(state: State) -> Self {
        Self { peaks: state.levels.clone(), state, ..Self::default() }
    }

    pub fn depth(&self, population: &Population) -> f64 {
        let trough = self.last.troughs.get(population.marker).copied().unwrap_or(f64::INFINITY);
        Some(self.peaks[population.marker] - trough).filter(|depth| depth.is_finite()).unwrap_or(0.0)
    }

    pub fn add(&mut self, segment: Segment, populations: &[Population]) {
        self.peaks.iter_mut().zip(&segment.peaks).for_each(|(peak, level)| *peak = peak.max(*level));
        let before = std::mem::replace(&mut self.last, segment);
        self.earlier.extend(Some(before).filter(|before| !before.peaks.is_empty()));
        self.earlier.drain(..self.earlier.len().saturating_sub(REMEMBERED));
        let count = self.peaks.len();
        self.at_new_low =
            VariableSet::matching(count, |i| self.earlier.iter().all(|then| self.last.peaks[i] < then.peaks[i]));
        self.at_new_high =
            VariableSet::matching(count, |i| self.earlier.iter().all(|then| self.last.troughs[i] > then.troughs[i]));
        self.depths.push(populations.iter().map(|population| self.depth(population)).fold(0.0, f64::max));
    }

    pub fn is_faint(&self, population: &Population) -> bool {
        self.last.peaks[population.marker] < self.peaks[population.marker] - FAINT
    }

    pub fn deepens(&self) -> bool {
        matches!(self.depths[..], [.., a, b, c] if b > DEEPER * a && c > DEEPER * b)
    }

    pub fn is_deep(&self) -> bool {
        self.depths.last().is_some_and(|depth| *depth > DEEP)
    }

    pub fn present(&self) -> VariableSet {
        VariableSet::matching(self.peaks.len(), |i| self.state.levels[i] > f64::NEG_INFINITY)
    }

    /// Which way a variable is clearly going, if it has gone by more than `least` in the last stretch.
    pub fn trend(&self, variable: usize, least: f64) -> Sign {
        let growth = self.last.growth(variable, self.present());
        let is_new = if growth.value < 0.0 { self.at_new_low } else { self.at_new_high }.contains(variable);
        let may_be_swing = self.has_slow_swings && !is_new;
        if growth.value.abs() * self.last.duration() >= least && !may_be_swing { growth.sign() } else { Sign::Unknown }
    }

    pub fn is_falling(&self, population: &Population) -> bool {
        self.trend(population.marker, 0.0) == Sign::Negative
            || self.is_faint(population) && self.trend(population.marker, 0.0) != Sign::Positive
    }
}
