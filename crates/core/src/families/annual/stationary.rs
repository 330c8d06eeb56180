//! The stationary distribution of a lone resident in Miller's model, computed and not sampled.
//!
//! In units of its yield the resident is `Z = Σ aⁿ Dₙ`, where `a` is the share of the bank that carries over and each
//! `D` is `1 - I` with chance `F`, else 1. Its Laplace transform obeys `φ(t) = ψ(t) φ(at)`, where `ψ` is that of `D`,
//! and for any `m > 0`
//!
//! ```text
//! mean ln(Z + c) = ln(m + c) + ∫ exp(-tc) (exp(-tm) - φ(t)) dt/t
//! ```
//!
//! On a grid that is even in `ln t` the trapezoid rule converges exponentially, and if the grid's ratio is a root of
//! `a`, each `φ` follows from an earlier one. The exponentials do not depend on `F`, so a row of a map shares them.

use libm::{exp, expm1, log, pow};

/// The widest step in `ln t`; the rule's error is about `exp(-π²/step)`.
const WIDEST_STEP: f64 = 0.4;
/// Where the past fades more slowly than this, several years share a node.
const NARROWEST_STEP: f64 = 0.002;
/// Below this `t (m + c)`, two terms of a series stand in for the integrand.
const SMALL: f64 = 2e-4;
/// Past this exponent, `exp(-x)` adds nothing.
const LARGE: f64 = 30.0;

/// What is needed for `mean ln(Z + c)` at fixed `a` and `I`, for some offsets `c`, at any `F`.
#[derive(Default)]
pub(super) struct Stationary {
    key: Vec<f64>,
    step: f64,
    /// How many nodes back `a t` lies, and how many years a node stands for.
    lag: usize,
    years: f64,
    first: f64,
    /// `exp(-t)` and `exp(-t (1 - I))` at each node.
    transforms: Vec<[f64; 2]>,
    /// For each offset: `exp(-tc)` at each node, and the part of the answer that does not depend on `F`.
    kernels: Vec<(Vec<f64>, f64)>,
    phi: Vec<f64>,
}

impl Stationary {
    /// Sets each of `means` to `mean ln(Z + c)` for the matching one of `offsets`. Needs `a < 1`.
    pub fn mean_logs(&mut self, a: f64, frequency: f64, intensity: f64, offsets: &[f64], means: &mut [f64]) {
        let spared = 1.0 - intensity;
        if a < 1e-12 || frequency == 0.0 || frequency == 1.0 || intensity == 0.0 {
            // The past is either constant or too faint to matter.
            let past = a * (1.0 - frequency * intensity) / (1.0 - a);
            for (mean, c) in means.iter_mut().zip(offsets) {
                *mean = super::weighted(frequency, || log(spared + past + c))
                    + super::weighted(1.0 - frequency, || log(1.0 + past + c));
            }
            return;
        }
        if !self.key.iter().eq([a, intensity].iter().chain(offsets)) {
            self.prepare(a, intensity, offsets);
        }
        let top = 1.0 / (1.0 - a);
        let mean = (1.0 - frequency * intensity) * top;
        let square = mean * mean + frequency * (1.0 - frequency) * intensity * intensity / (1.0 - a * a);

        self.phi.clear();
        let (ratio, mut t) = (exp(self.step), self.first);
        for (i, [calm, struck]) in self.transforms.iter().enumerate() {
            let year = (1.0 - frequency) * calm + frequency * struck;
            self.phi.push(match i.checked_sub(self.lag) {
                None => exp(-t * mean + t * t * (square - mean * mean) / 2.0),
                Some(back) if self.years == 1.0 => year * self.phi[back],
                Some(back) => pow(year, self.years) * self.phi[back],
            });
            t *= ratio;
        }
        // With I = 1 the transform never dies out: past the grid it falls by the factor F each year.
        let beyond = if spared > 0.0 {
            0.0
        } else {
            self.phi[self.phi.len() - self.lag..].iter().sum::<f64>() / expm1(-self.years * log(frequency))
        };
        for ((answer, &c), (kernel, fixed)) in means.iter_mut().zip(offsets).zip(&self.kernels) {
            let (linear, quadratic) = (mean - top, (top * top - square) / 2.0 - c * (mean - top));
            let before = self.first * (linear / (ratio - 1.0) + self.first * quadratic / (ratio * ratio - 1.0));
            let within: f64 = kernel.iter().zip(&self.phi).map(|(weight, phi)| weight * phi).sum();
            *answer = fixed + self.step * (before - within - if c == 0.0 { beyond } else { 0.0 });
        }
    }

    fn prepare(&mut self, a: f64, intensity: f64, offsets: &[f64]) {
        let (spared, top, fading) = (1.0 - intensity, 1.0 / (1.0 - a), -log(a));
        self.key = [&[a, intensity], offsets].concat();
        self.lag = (fading / WIDEST_STEP).ceil() as usize;
        self.years = (NARROWEST_STEP / fading).floor().max(1.0);
        self.step = fading * self.years / self.lag as f64;
        // The first `lag` nodes come from the series, so they too must be small.
        self.first =
            SMALL / (top + crate::numerics::linear::largest(offsets)) * exp(-self.step * (self.lag - 1) as f64);
        let least = offsets.iter().filter(|&&c| c > 0.0).fold(1.0, |least: f64, &c| least.min(c));
        let last = LARGE / if spared > 0.0 { spared * top } else { least.max(1e-200) };
        let count = (log(last / self.first) / self.step) as usize + self.lag + 1;
        let nodes: Vec<f64> = (0..count).map(|i| self.first * exp(self.step * i as f64)).collect();
        // Years that share a node take the value at their middle.
        let middle = exp(-fading * (self.years - 1.0) / 2.0);
        self.transforms = nodes.iter().map(|t| [exp(-t * middle), exp(-t * middle * spared)]).collect();
        let kernel = |&c: &f64| {
            let fixed = log(top + c) + self.step * nodes.iter().map(|t| exp(-t * (top + c))).sum::<f64>();
            (nodes.iter().map(|t| exp(-t * c)).collect(), fixed)
        };
        self.kernels = offsets.iter().map(kernel).collect();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mean_log(a: f64, frequency: f64, intensity: f64, c: f64) -> f64 {
        let mut mean = [0.0];
        Stationary::default().mean_logs(a, frequency, intensity, &[c], &mut mean);
        mean[0]
    }

    /// With a = F = 1/2 and I = 1, Z is a random binary fraction: uniform on [0, 2].
    #[test]
    fn a_fair_coin_gives_a_uniform_resident() {
        for c in [0.0f64, 1e-6, 0.3, 50.0] {
            let integral = |x: f64| if x > 0.0 { x * x.ln() - x } else { 0.0 };
            assert!((mean_log(0.5, 0.5, 1.0, c) - (integral(2.0 + c) - integral(c)) / 2.0).abs() < 1e-9, "c = {c}");
        }
    }

    #[test]
    fn it_matches_a_sum_over_every_recent_history() {
        for (a, frequency, intensity) in [(0.16, 0.5, 0.61), (0.36, 0.9, 0.99), (1e-4, 0.2, 0.5), (0.3, 0.01, 0.2)] {
            let years = 18;
            let expected = (0..1u32 << years).map(|history| {
                let start = (1.0 - frequency * intensity) / (1.0 - a);
                let z = (0..years).fold(start, |z: f64, n| a * z + 1.0 - intensity * f64::from(history >> n & 1));
                let struck = history.count_ones() as i32;
                f64::powi(frequency, struck) * f64::powi(1.0 - frequency, years - struck) * (z + 0.1).ln()
            });
            assert!((mean_log(a, frequency, intensity, 0.1) - expected.sum::<f64>()).abs() < 1e-9, "a = {a}");
        }
    }

    #[test]
    fn a_slowly_fading_past_is_nearly_normal() {
        for a in [0.999, 0.99999, 1.0 - 1e-9] {
            let (mean, variance): (f64, f64) = (0.7 / (1.0 - a), 0.25 * 0.36 / (1.0 - a * a));
            let error = mean_log(a, 0.5, 0.6, 0.0) - (mean.ln() - variance / (2.0 * mean * mean));
            assert!(error.abs() < 1e-6, "a = {a}: {error}");
        }
    }
}
