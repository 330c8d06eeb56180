//! What a trajectory did over a segment: its levels at whole turns and at even steps, and its extremes.

use super::super::coordinates::Coordinates;
use super::super::stepping::SolverStep;
use crate::model::{Batch, Segment};
use crate::numerics::VariableSet;

/// The most turns that one period may take.
const LONGEST_PERIOD: usize = 16;
/// The batches that a segment is cut into: enough for their scatter to give an error, and few enough to be long.
pub(super) const BATCHES: usize = 32;
/// With fewer whole turns than this, batches are cut by steps instead.
const FEWEST_TURNS: usize = 5;
/// The bend from turn to turn, as a share of the change, below which a drift takes a dozen turns or more to come round.
const SMOOTH: f64 = 0.5;
/// Where a variable is held at 0, values below this share of its size are all 0.
const HELD_NOISE: f64 = 1e-9;

/// The trajectory at one moment.
#[derive(Clone)]
pub(super) struct Mark {
    pub time: f64,
    pub levels: Vec<f64>,
    /// How many more random pulses have come than come on average.
    pub control_variate: f64,
    /// The integrals so far of what a run records, and the time that they cover, if they are being taken.
    pub areas: Vec<f64>,
    pub covered: f64,
}

pub(super) struct Observations {
    /// At the end of each turn: a cycle of the forcing, or a return to the section.
    pub turns: Vec<Mark>,
    pub by_steps: Vec<Mark>,
    /// The extremes of each coordinate.
    lowest: Vec<f64>,
    highest: Vec<f64>,
    /// What a difference of levels is measured in: 1 for a log, and a free variable's size.
    pub units: Vec<f64>,
    /// The level below which each variable counts as 0.
    floors: Vec<f64>,
}

impl Observations {
    pub fn new(coordinates: &Coordinates) -> Self {
        let n = coordinates.sizes.len();
        Self {
            turns: Vec::new(),
            by_steps: Vec::new(),
            lowest: vec![f64::INFINITY; n],
            highest: vec![f64::NEG_INFINITY; n],
            units: (0..n).map(|i| if coordinates.free.contains(i) { coordinates.sizes[i] } else { 1.0 }).collect(),
            floors: vec![f64::NEG_INFINITY; n],
        }
    }

    #[inline]
    pub fn watch(&mut self, step: &SolverStep) {
        for (i, &y) in step.after.iter().enumerate() {
            self.lowest[i] = self.lowest[i].min(y).min(step.before[i]);
            self.highest[i] = self.highest[i].max(y);
        }
        for i in step.coordinates.held.iter() {
            self.floors[i] = (HELD_NOISE * step.coordinates.sizes[i]).ln();
        }
    }

    /// Forgets the extremes so far, which were those of settling in.
    pub fn forget_extremes(&mut self) {
        self.lowest.fill(f64::INFINITY);
        self.highest.fill(f64::NEG_INFINITY);
    }

    /// The variables that are not 0 at these levels.
    pub fn moving(&self, levels: &[f64]) -> VariableSet {
        VariableSet::matching(levels.len(), |i| levels[i] > self.floors[i])
    }

    /// The greatest difference between two sets of levels.
    pub fn gap(&self, a: &[f64], b: &[f64]) -> f64 {
        let either = self.moving(a) | self.moving(b);
        either.iter().map(|i| (a[i] - b[i]).abs() / self.units[i]).fold(0.0, f64::max)
    }

    /// How far from repeating itself after `period` turns the trajectory was, `ago` turns before the last.
    fn misses_by(&self, period: usize, ago: usize) -> f64 {
        let now = self.turns.len() - 1 - ago;
        self.gap(&self.turns[now].levels, &self.turns[now - period].levels)
    }

    /// The fewest turns after which it has repeated itself to within `tolerance`, at each of its last `times` turns.
    pub fn period(&self, tolerance: f64, times: usize) -> Option<usize> {
        let longest = LONGEST_PERIOD.min(self.turns.len().saturating_sub(times));
        (1..=longest).find(|&period| (0..times).all(|ago| self.misses_by(period, ago) < tolerance))
    }

    /// Whether each of its later turns differs from the last much as that did from the one before. Chaos does not.
    pub fn drifts_smoothly(&self) -> bool {
        let (mut steps, mut bends) = (0.0, 0.0);
        for three in self.turns[self.turns.len() / 3..].windows(3) {
            let [a, b, c] = [0, 1, 2].map(|k| &three[k].levels);
            let onward: Vec<f64> = a.iter().zip(b).map(|(a, b)| 2.0 * b - a).collect();
            steps += self.gap(b, c);
            bends += self.gap(&onward, c);
        }
        bends < SMOOTH * steps
    }

    /// The marks that bound its batches. The first third of the turns are left to settle in.
    pub fn bounds(&self) -> Vec<&Mark> {
        let later = &self.turns[self.turns.len() / 3..];
        if later.len() < FEWEST_TURNS && !self.by_steps.is_empty() {
            return self.by_steps.iter().collect();
        }
        // An even stride keeps in step with a period that has doubled.
        let stride = match later.len().div_ceil(BATCHES) {
            0 | 1 => 1,
            stride => stride.next_multiple_of(2),
        };
        let mut bounds: Vec<&Mark> = later.iter().rev().step_by(stride).collect();
        bounds.reverse();
        bounds
    }

    pub fn batches(&self) -> Vec<Batch> {
        self.bounds().windows(2).map(|pair| batch(pair[0], pair[1])).collect()
    }

    /// `error` is the most that the solver may have added to any level.
    pub fn segment(&self, coordinates: &Coordinates, error: f64) -> Segment {
        let extremes = |ends: &[f64]| coordinates.levels(ends);
        let mut segment = Segment {
            batches: self.batches(),
            troughs: extremes(&self.lowest),
            peaks: extremes(&self.highest),
            rounding: 0.0,
        };
        segment.rounding = error / segment.duration();
        segment
    }
}

pub(super) fn batch(from: &Mark, to: &Mark) -> Batch {
    let gain = |(before, after): (&f64, &f64)| if before == after { 0.0 } else { after - before };
    Batch {
        duration: to.time - from.time,
        gains: from.levels.iter().zip(&to.levels).map(gain).collect(),
        control_variates: vec![to.control_variate - from.control_variate],
    }
}
