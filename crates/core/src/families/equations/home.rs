//! Tells when a trajectory has come to an attractor that is already known.
//!
//! What the attractor lacks may fade too slowly to wait for. So once the rest is near, it is thinned at each look, and
//! must go on falling by itself in between. One that holds on at some low density does not.

use super::coordinates::Coordinates;
use crate::model::{Attractor, Tenure};
use crate::numerics::VariableSet;

/// As shares of each variable: within the first, what is absent has little effect; within the second, a trajectory has
/// arrived. Chaos seldom passes a point closely, so for an attractor that is not known exactly the first is enough.
const NEAR: f64 = 0.02;
const ARRIVED: f64 = 0.002;
/// In e-folds: the first thinning, which is small so that no attractor is skipped, and how much each is widened.
const FIRST_THINNING: f64 = 0.5;
const WIDER: f64 = 1.5;
/// A variable this many e-folds below its typical size has gone.
const GONE: f64 = 20.0;
/// A stage that is empty at the landmark is measured against this share of its typical size.
const EMPTY: f64 = 1e-4;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sighting {
    NotYet,
    /// What is absent is to be thinned by so many e-folds.
    Thin(f64),
    Arrived,
    /// Something absent held on, so this way can show nothing.
    Astray,
}

#[derive(Clone)]
pub(super) struct Home {
    pub coordinates: Coordinates,
    pub absent: VariableSet,
    /// A point on the attractor, and what turns a difference from it into a share: 0 for what is absent.
    landmark: Vec<f64>,
    weights: Vec<f64>,
    radius: f64,
    /// The e-folds by which each variable was below its typical size at the last near look. Empty before the first.
    depths: Vec<f64>,
    /// The last thinning.
    thinning: Option<f64>,
}

impl Home {
    /// `None` if the attractor has no point that it comes back to.
    pub fn new(end: &Attractor, coordinates: Coordinates) -> Option<Self> {
        (end.tenure == Tenure::Lasting).then_some(())?;
        let (n, Coordinates { logged, free, .. }) = (coordinates.sizes.len(), &coordinates);
        let coordinate =
            |i: usize| if end.present.contains(i) { coordinates.of_level(i, end.state.levels[i]) } else { 0.0 };
        let landmark: Vec<f64> = (0..n).map(coordinate).collect();
        let weight = |i: usize| match landmark[i].abs() {
            _ if !end.present.contains(i) => 0.0,
            _ if logged.contains(i) => 1.0,
            size if free.contains(i) => 1.0 / size.max(1.0),
            0.0 => 1.0 / EMPTY,
            size => 1.0 / size,
        };
        let weights: Vec<f64> = (0..n).map(weight).collect();
        landmark.iter().chain(&weights).all(|value| value.is_finite()).then(|| Self {
            absent: VariableSet::all(n) - end.present,
            radius: if end.is_exact() { ARRIVED } else { NEAR },
            depths: Vec::new(),
            thinning: None,
            coordinates,
            landmark,
            weights,
        })
    }

    /// How far beyond `y` the landmark lies, along the line from `before` to `after` and as a share of its length.
    pub fn along(&self, before: &[f64], after: &[f64], y: &[f64]) -> f64 {
        let (mut ahead, mut length) = (0.0, 0.0);
        for (i, weight) in self.weights.iter().enumerate() {
            let stride = (after[i] - before[i]) * weight;
            ahead += (self.landmark[i] - y[i]) * weight * stride;
            length += stride * stride;
        }
        ahead / length
    }

    #[inline]
    fn is_within(&self, share: f64, y: &[f64]) -> bool {
        self.landmark.iter().zip(&self.weights).zip(y).all(|((mark, weight), y)| ((y - mark) * weight).abs() < share)
    }

    /// Takes in a point. For an attractor that moves, it must be at the landmark's phase.
    #[inline]
    pub fn look(&mut self, y: &[f64]) -> Sighting {
        if self.is_within(NEAR, y) { self.look_closely(y) } else { Sighting::NotYet }
    }

    fn look_closely(&mut self, y: &[f64]) -> Sighting {
        let logged = self.coordinates.logged;
        let depth = |i: usize| if logged.contains(i) { -y[i] } else { -libm::log(y[i]) };
        let lingering = self.absent.filter(|i| depth(i) < GONE);
        if lingering.is_empty() {
            return if self.is_within(self.radius, y) { Sighting::Arrived } else { Sighting::NotYet };
        }
        let have_fallen = !self.depths.is_empty() && lingering.iter().all(|i| depth(i) > self.depths[i]);
        if !have_fallen && self.thinning.is_some() {
            return Sighting::Astray;
        }
        self.thinning = have_fallen.then(|| self.thinning.map_or(FIRST_THINNING, |last| WIDER * last));
        self.depths.resize(y.len(), 0.0);
        self.absent.iter().for_each(|i| self.depths[i] = depth(i) + self.thinning.unwrap_or(0.0));
        self.thinning.map_or(Sighting::NotYet, Sighting::Thin)
    }

    /// Takes so many e-folds from what is absent.
    pub fn thin(&self, y: &mut [f64], e_folds: f64) {
        for i in self.absent.iter() {
            y[i] = if self.coordinates.logged.contains(i) { y[i] - e_folds } else { y[i] * libm::exp(-e_folds) };
        }
    }
}
