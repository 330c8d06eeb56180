//! The turns of a trajectory that nothing forces: its rises through one level of one variable (a Poincaré section).

use super::super::coordinates::Coordinates;
use super::super::stepping::SolverStep;
use crate::numerics::Interval;

/// A swing below this share of a variable's size may be the solver's own error.
pub(super) const LEAST_SWING: f64 = 1e-5;
/// The secant method gains digits so fast that this many steps reach the last.
const MOST_SECANTS: u32 = 30;

#[derive(Clone, Copy)]
pub(super) struct Section {
    pub variable: usize,
    /// In the solver's coordinates.
    pub height: f64,
    /// The variable's range, as a share of its greatest value.
    pub swing: f64,
}

/// A moment within a step, and the coordinates then.
pub(super) struct Crossing {
    pub time: f64,
    pub y: Vec<f64>,
}

impl Section {
    pub fn crossing(self, step: &SolverStep) -> Option<Crossing> {
        let k = self.variable;
        if !(step.before[k] < self.height && step.after[k] >= self.height) {
            return None;
        }
        let mut y = step.after.to_vec();
        let mut ends = [(0.0, step.before[k] - self.height), (step.duration, step.after[k] - self.height)];
        let (mut after, mut last_side) = (step.duration, 2);
        for _ in 0..MOST_SECANTS {
            let [(early, below), (late, above)] = ends;
            after = early + (late - early) * below / (below - above);
            step.interpolate(after, &mut y);
            let excess = y[k] - self.height;
            if excess.abs() <= 4.0 * f64::EPSILON * (1.0 + self.height.abs()) {
                break;
            }
            // The Illinois rule: an end that stays put twice counts for half.
            let side = usize::from(excess > 0.0);
            ends[side] = (after, excess);
            ends[1 - side].1 /= if side == last_side { 2.0 } else { 1.0 };
            last_side = side;
        }
        Some(Crossing { time: step.from + after, y })
    }
}

/// Watches how each variable rises and falls, to choose a section.
pub(super) struct Oscillations {
    ranges: Vec<Interval>,
    risen: Vec<f64>,
    fallen: Vec<f64>,
    last: Vec<f64>,
}

impl Oscillations {
    pub fn new(x: &[f64]) -> Self {
        let n = x.len();
        Self {
            ranges: x.iter().copied().map(Interval::point).collect(),
            risen: vec![0.0; n],
            fallen: vec![0.0; n],
            last: x.into(),
        }
    }

    pub fn watch(&mut self, x: &[f64]) {
        for (i, &x) in x.iter().enumerate() {
            let change = x - std::mem::replace(&mut self.last[i], x);
            self.risen[i] += change.max(0.0);
            self.fallen[i] -= change.min(0.0);
            self.ranges[i] = Interval::around([self.ranges[i].low, self.ranges[i].high, x]);
        }
    }

    /// Midway up the variable that swings most for its size. One that is dying out falls more than it rises.
    pub fn section(&self, coordinates: &Coordinates) -> Option<Section> {
        let size = |i: usize| self.ranges[i].abs().high;
        let score = |i: &usize| (self.risen[*i].min(self.fallen[*i]) / size(*i)).max(0.0);
        let variable =
            (0..self.last.len()).max_by(|a, b| score(a).total_cmp(&score(b))).filter(|i| score(i) > LEAST_SWING)?;
        let range = self.ranges[variable];
        let middle = range.low + range.width() / 2.0;
        let level = if coordinates.free.contains(variable) { middle } else { middle.ln() };
        Some(Section {
            variable,
            height: coordinates.of_level(variable, level),
            swing: (range.width() / size(variable)).min(1.0),
        })
    }
}
