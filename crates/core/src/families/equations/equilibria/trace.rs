//! Finds every root along a curve: one variable is stepped over its whole range, the others are kept at rest, and its
//! own growth is watched for a change of sign. With one variable, that is simply a scan.

use super::Search;
use crate::numerics::{Interval, VariableSet};

/// Steps in the log of the variable: fine where its growth bends, and coarse where that is flat or a power law.
const FINE: f64 = 0.15;
const COARSE: f64 = 1.0;
/// Growth is taken to bend if its log has a second difference above this.
const BEND: f64 = 0.01;
/// The e-folds covered to each side of the variable's typical size: all that a parameter can span.
const RANGE: f64 = 40.0;
/// After this many steps in a row at which the others have no rest, the curve has ended.
const MOST_FAILURES: u32 = 8;
/// An equilibrium is on the curve if the other variables are within this share of their values there.
const SAME_CURVE: f64 = 0.01;
const HALVINGS: u32 = 50;
/// About how many evaluations one curve takes.
const EVALUATIONS: usize = 400;

#[derive(Clone)]
struct Sample {
    /// The log of the variable over its typical size; for a free one, the inverse hyperbolic sine.
    place: f64,
    growth: f64,
    x: Vec<f64>,
}

impl Search {
    /// Traces the smallest faces first, for as long as that is affordable. Says whether all were traced.
    pub(super) fn trace_all(&mut self, faces: &[VariableSet], mut operations: usize) -> bool {
        for count in 1..=self.reachable.len() {
            for &face in faces.iter().filter(|face| face.len() == count) {
                for along in face.iter() {
                    if !self.trace_through_all(face, along, &mut operations) {
                        return false;
                    }
                }
            }
        }
        true
    }

    /// The other variables may rest on several curves, so one is traced through each equilibrium of the face that no
    /// earlier curve has met. Says whether the `operations` were enough.
    fn trace_through_all(&mut self, face: VariableSet, along: usize, operations: &mut usize) -> bool {
        let cost = EVALUATIONS * (self.evaluator.system.size() + face.len().pow(3));
        let mut met: Vec<usize> = Vec::new();
        let mut anchor = self.found.iter().position(|known| known.support == face);
        loop {
            let Some(left) = operations.checked_sub(cost) else { return false };
            *operations = left;
            self.traced_operations += cost;
            let before = self.found.len();
            self.trace(face, along, anchor);
            met.extend(anchor.into_iter().chain(before..self.found.len()));
            anchor = (0..self.found.len()).find(|k| self.found[*k].support == face && !met.contains(k));
            if anchor.is_none() || face.len() == 1 {
                return true;
            }
        }
    }

    fn sample(&mut self, face: VariableSet, along: usize, place: f64, guess: &[f64]) -> Option<Sample> {
        let is_free = self.free().contains(along);
        self.x.copy_from_slice(guess);
        self.x[along] = self.scales.sizes[along] * if is_free { place.sinh() } else { place.exp() };
        let others = face - VariableSet::only(along);
        if !others.is_empty() && !self.newton(face, others) {
            return None;
        }
        let here = self.evaluator.move_to(&self.x).compute_growth_rates();
        let growth = if is_free || here.system.is_per_capita(along) {
            here.growth_rate(along)
        } else {
            here.growth_rate(along) / self.x[along]
        };
        growth.is_finite().then(|| Sample { place, growth, x: self.x.clone() })
    }

    fn trace(&mut self, face: VariableSet, along: usize, through: Option<usize>) {
        let anchor = through.map(|k| self.found[k].x.clone()).unwrap_or_else(|| {
            let reach = self.reach();
            self.guess(face, |_, i| reach[i]);
            self.x.clone()
        });
        let ratio = anchor[along] / self.scales.sizes[along];
        let middle = if self.free().contains(along) { ratio.asinh() } else { ratio.ln() };
        for way in [1.0, -1.0] {
            let mut recent: Vec<Sample> = Vec::new();
            let (mut place, mut failures) = (middle - way * FINE / 2.0, 0);
            while (place - middle).abs() < RANGE && failures < MOST_FAILURES {
                let guess = recent.last().map_or(&anchor, |last| &last.x).clone();
                match self.sample(face, along, place, &guess) {
                    Some(sample) => {
                        failures = 0;
                        recent.drain(..recent.len().saturating_sub(2));
                        recent.push(sample);
                        self.inspect(face, along, &recent);
                    }
                    None => failures += 1,
                }
                place += way * if failures > 1 || is_plain(&recent) { COARSE } else { FINE };
            }
        }
    }

    /// Looks for roots beside the newest sample.
    fn inspect(&mut self, face: VariableSet, along: usize, recent: &[Sample]) {
        match recent {
            [.., before, after] if before.growth * after.growth < 0.0 => {
                self.bisect(face, along, [before.clone(), after.clone()])
            }
            // Two roots can lie between neighbouring samples. From outside, Newton's method finds the nearer one.
            [before, dip, after] if dip.growth.abs() < (1.0 - BEND) * before.growth.abs().min(after.growth.abs()) => {
                for side in [before, after] {
                    self.x.copy_from_slice(&side.x);
                    self.try_root(face);
                }
            }
            _ => {}
        }
    }

    fn bisect(&mut self, face: VariableSet, along: usize, mut ends: [Sample; 2]) {
        let is_between = |i: usize, x: f64| {
            let slack = if i == along { 0.0 } else { SAME_CURVE * x.abs() };
            let range = Interval::around([ends[0].x[i], ends[1].x[i]]);
            range.low - slack <= x && x <= range.high + slack
        };
        if self.found.iter().any(|known| known.support == face && face.iter().all(|i| is_between(i, known.x[i]))) {
            return;
        }
        for _ in 0..HALVINGS {
            let Some(middle) = self.sample(face, along, (ends[0].place + ends[1].place) / 2.0, &ends[0].x) else {
                break;
            };
            let side = usize::from(middle.growth * ends[0].growth <= 0.0);
            ends[side] = middle;
        }
        self.x.copy_from_slice(&ends[0].x);
        self.try_root(face);
    }
}

/// Whether the log of the growth is a straight line through the last three samples.
fn is_plain(recent: &[Sample]) -> bool {
    let [a, b, c] = recent else { return false };
    let derivative = |from: &Sample, to: &Sample| (to.growth / from.growth).ln() / (to.place - from.place).abs();
    a.growth == c.growth || (derivative(a, b) - derivative(b, c)).abs() < BEND * (c.place - b.place).abs()
}
