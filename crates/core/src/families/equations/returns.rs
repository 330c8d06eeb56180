//! Recognises cycles by the points at which a trajectory rises through a level of one variable (a Poincaré section).

use super::path::Stride;
use crate::numerics::linear::{largest, mask};

/// The most turns that one period may take.
const LONGEST_PERIOD: usize = 8;
/// Turns that differ by less than this share of their swing are the same.
const CLOSED: f64 = 1e-5;
/// A variable below this share of the largest, and falling from turn to turn, is on its way out.
const TRACE: f64 = 1e-9;

struct Crossing {
    time: f64,
    x: Vec<f64>,
    /// The logarithm of each variable, which goes on falling where the density has bottomed out.
    logs: Vec<f64>,
    /// The integral of each variable so far.
    area: Vec<f64>,
    /// The highest value of each variable in the turn that ends here.
    peaks: Vec<f64>,
}

pub(super) struct Returns {
    /// The variable, and its level as a density.
    section: Option<(usize, f64)>,
    crossings: Vec<Crossing>,
    /// The period, in turns, once one is found.
    period: Option<usize>,
    area: Vec<f64>,
    peaks: Vec<f64>,
    /// Each variable's range, and how far it has moved both up and down.
    ranges: Vec<[f64; 2]>,
    travel: Vec<[f64; 2]>,
    last: Vec<f64>,
}

impl Returns {
    pub fn new(n: usize) -> Self {
        Self {
            section: None,
            crossings: Vec::new(),
            period: None,
            area: vec![0.0; n],
            peaks: vec![0.0; n],
            ranges: vec![[f64::INFINITY, 0.0]; n],
            travel: vec![[0.0; 2]; n],
            last: Vec::new(),
        }
    }

    /// A fresh watcher, whose section cuts the variable that oscillated most under this one.
    pub fn next(&self) -> Self {
        let swing = |i: &usize| self.travel[*i][0].min(self.travel[*i][1]);
        let widest = (0..self.area.len()).max_by(|a, b| swing(a).total_cmp(&swing(b))).filter(|i| swing(i) > 0.0);
        let level = |i: usize| match self.crossings.last() {
            Some(crossing) if self.section.is_some_and(|(own, _)| own == i) && self.count() > 3 => crossing.x[i],
            _ => (self.ranges[i][0] + self.ranges[i][1]) / 2.0,
        };
        Self { section: widest.map(|i| (i, level(i))), ..Self::new(self.area.len()) }
    }

    pub fn count(&self) -> usize {
        self.crossings.len()
    }

    /// Takes in a step that ends at the densities `x`.
    pub fn watch(&mut self, stride: &Stride, x: &[f64]) {
        if let Some((k, level)) = self.section.filter(|_| !self.last.is_empty()) {
            let mut from = stride.from;
            if self.last[k] < level && x[k] >= level {
                from = self.cross(stride, k, level);
            }
            self.integrate(stride, from, stride.to);
        }
        for (i, &x) in x.iter().enumerate() {
            let change = self.last.get(i).map_or(0.0, |last| x - last);
            self.travel[i][usize::from(change < 0.0)] += change.abs();
            self.ranges[i] = [self.ranges[i][0].min(x), self.ranges[i][1].max(x)];
            self.peaks[i] = self.peaks[i].max(x);
        }
        self.last.clear();
        self.last.extend(x);
    }

    /// Adds to the areas by the two-point Gauss rule.
    fn integrate(&mut self, stride: &Stride, from: f64, to: f64) {
        let mut y = stride.before.to_vec();
        for node in [0.211_324_865_405_187, 0.788_675_134_594_813] {
            stride.dense.interpolate(from + node * (to - from), &mut y);
            self.area
                .iter_mut()
                .enumerate()
                .for_each(|(i, area)| *area += stride.chart.density(i, y[i]) * (to - from) / 2.0);
        }
    }

    /// Records the crossing within the step, and returns its time.
    fn cross(&mut self, stride: &Stride, k: usize, level: f64) -> f64 {
        let level = if stride.chart.is_logged(k) { level.ln() } else { level };
        let (mut early, mut late, mut y) = (stride.from, stride.to, stride.after.to_vec());
        for _ in 0..32 {
            let middle = (early + late) / 2.0;
            stride.dense.interpolate(middle, &mut y);
            *(if y[k] < level { &mut early } else { &mut late }) = middle;
        }
        self.integrate(stride, stride.from, late);
        let x: Vec<f64> = (0..y.len()).map(|i| stride.chart.density(i, y[i])).collect();
        let logs = (0..y.len()).map(|i| if stride.chart.is_logged(i) { y[i] } else { x[i].max(1e-300).ln() }).collect();
        let peaks = std::mem::replace(&mut self.peaks, x.clone());
        let swing = (peaks[k] / x[k]).ln().min(1.0);
        self.crossings.push(Crossing { time: late, x, logs, area: self.area.clone(), peaks });
        self.period = (1..=LONGEST_PERIOD.min(self.count().saturating_sub(2))).find(|&turns| {
            let (now, then) = (&self.crossings[self.count() - 1], &self.crossings[self.count() - 1 - turns]);
            swing > 1e-3
                && (0..y.len())
                    .all(|i| (now.logs[i] - then.logs[i]).abs() < CLOSED * swing || self.is_leaving(i, turns))
        });
        late
    }

    fn is_leaving(&self, i: usize, turns: usize) -> bool {
        let recent = &self.crossings[self.count() - 1 - turns..];
        recent[turns].logs[i] <= recent[0].logs[i]
            && recent[1..].iter().all(|turn| turn.peaks[i] < TRACE * largest(&turn.peaks))
    }

    fn mean(&self, turns: usize) -> Vec<f64> {
        let (now, then) = (&self.crossings[self.count() - 1], &self.crossings[self.count() - 1 - turns]);
        let gone = |i: usize| now.logs[i] < then.logs[i] - CLOSED && self.is_leaving(i, turns);
        (0..self.area.len())
            .map(|i| if gone(i) { 0.0 } else { (now.area[i] - then.area[i]) / (now.time - then.time) })
            .collect()
    }

    /// The mean over the cycle, if the trajectory has closed.
    pub fn cycle(&self) -> Option<Vec<f64>> {
        self.period.map(|turns| self.mean(turns))
    }

    /// Whether `distance` falls at every turn, by steps that will not die out before it reaches 0.
    pub fn steadily_nears(&self, distance: impl Fn(&[f64]) -> f64) -> bool {
        let gaps: Vec<f64> = self.crossings.iter().map(|crossing| distance(&crossing.x)).collect();
        let (first, last) = (gaps[0] - gaps[1], gaps[gaps.len() - 2] - gaps[gaps.len() - 1]);
        let slowing = (gaps[gaps.len() - 1] / gaps[0]).powi(6);
        gaps.windows(2).all(|pair| pair[1] < pair[0]) && last > 0.5 * first * slowing
    }

    /// The means of an oscillation that goes on without closing, and whether it changes smoothly from turn to turn.
    /// `None` while some variable is sinking so slowly that its fate is open.
    pub fn lasting(&self) -> Option<(Vec<f64>, bool)> {
        let (turns, n) = (self.count() - 1, self.area.len());
        let mean = self.mean(turns - 1);
        let later = &self.crossings[1..];
        let sinks = |i: usize| {
            let drift = later[0].logs[i] - later[turns - 1].logs[i];
            later.windows(2).all(|pair| pair[1].logs[i] < pair[0].logs[i])
                && later[turns - 1].peaks[i] < later[0].peaks[i] * (-drift / 2.0).exp()
        };
        let monotone = |i: usize| {
            let rises = later.windows(2).filter(|pair| pair[1].logs[i] > pair[0].logs[i] + CLOSED).count();
            let falls = later.windows(2).filter(|pair| pair[1].logs[i] < pair[0].logs[i] - CLOSED).count();
            rises.min(falls) == 0
        };
        (!(0..n).any(|i| mean[i] > 0.0 && mean[i] < 1e-2 * largest(&mean) && sinks(i)))
            .then(|| (mean, (0..n).all(monotone)))
    }
}

/// Recognises a cycle that never repeats, because each species in turn sinks ever deeper before it comes back.
pub(super) struct Troughs {
    /// The variables that are now far below any real density.
    sunk: u64,
    comebacks: u32,
    /// The integral of each variable, and the time, since the first comeback.
    area: Vec<f64>,
    time: f64,
}

impl Troughs {
    pub fn new(n: usize) -> Self {
        Self { sunk: 0, comebacks: 0, area: vec![0.0; n], time: 0.0 }
    }

    pub fn watch(&mut self, stride: &Stride, x: &[f64]) {
        let back = self.sunk & mask(x.len(), |i| x[i] > 1e-6 * largest(x));
        self.comebacks += back.count_ones();
        self.sunk = self.sunk & !back | mask(x.len(), |i| x[i] > 0.0 && x[i] < 1e-150);
        if self.comebacks > 0 {
            self.time += stride.to - stride.from;
            self.area.iter_mut().zip(x).for_each(|(area, x)| *area += x * (stride.to - stride.from));
        }
    }

    /// The means over the last turns, once there have been enough for every species to have had its turn.
    pub fn cycle(&self) -> Option<Vec<f64>> {
        let mean = |area: &f64| if *area > TRACE * largest(&self.area) { area / self.time } else { 0.0 };
        (self.comebacks as usize > self.area.len()).then(|| self.area.iter().map(mean).collect())
    }
}
