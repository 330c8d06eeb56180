//! How growth responds to competition in a group of years, and how two groups differ in that.
//!
//! Each group is fitted by a parabola in log competition. Two are compared at one level, in the middle of the range that
//! both meet: at different levels even one bent curve would give two slopes.

use crate::numerics::{Estimate, linear};

/// The errors come from leaving out each of this many stretches of years in turn, as neighbouring years are alike.
const STRETCHES: usize = 20;
/// Log competition that varies less than this is one level.
const LEAST_SPREAD: f64 = 1e-5;
/// Points that say less than this about a bend lie at two levels, in effect. Evenly spread ones give 0.8.
const LEAST_LEVERAGE: f64 = 1e-4;

/// Competition and growth.
pub(super) type Year = [f64; 2];

/// Growth, and its first two derivatives against log competition, at one level of that.
#[derive(Clone, Copy)]
pub(super) struct Response {
    pub growth: f64,
    pub slope: f64,
    pub curvature: f64,
}

impl Response {
    /// Chesson's (1994) measure of nonlinearity. Two responses have the same if one is a multiple of the other.
    pub fn bend(self) -> f64 {
        -self.curvature / self.slope
    }

    pub fn fit(years: &[Year], log_level: f64) -> Option<Self> {
        let count = years.len() as f64;
        let logs: Vec<f64> = years.iter().map(|year| libm::log(year[0])).collect();
        let mean = logs.iter().sum::<f64>() / count;
        let spread = (logs.iter().map(|log| (log - mean) * (log - mean)).sum::<f64>() / count).sqrt();
        if years.len() < 3 || spread < LEAST_SPREAD {
            return None;
        }
        let (mut moments, mut terms) = ([0.0; 9], [0.0; 3]);
        for (log, year) in logs.iter().zip(years) {
            let x = (log - mean) / spread;
            let powers = [1.0, x, x * x];
            (0..9).for_each(|i| moments[i] += powers[i / 3] * powers[i % 3] / count);
            (0..3).for_each(|i| terms[i] += powers[i] * year[1] / count);
        }
        let (skew, kurtosis) = (moments[5], moments[8]);
        if kurtosis - skew * skew - 1.0 < LEAST_LEVERAGE || !linear::solve(&mut moments, &mut terms) {
            return None;
        }
        let x = (log_level - mean) / spread;
        Some(Self {
            growth: terms[0] + terms[1] * x + terms[2] * x * x,
            slope: (terms[1] + 2.0 * terms[2] * x) / spread,
            curvature: 2.0 * terms[2] / (spread * spread),
        })
    }
}

/// Two groups' responses to the same competition.
pub(super) struct Contrast {
    pub responses: [Response; 2],
    /// The same with each stretch of years left out.
    without: Vec<[Response; 2]>,
}

impl Contrast {
    /// `None` if too few years of the two groups meet the same competition.
    pub fn new(groups: [&[Year]; 2]) -> Option<Self> {
        let ends =
            |pick: fn(f64, f64) -> f64| groups.map(|years| years.iter().map(|year| year[0]).fold(f64::NAN, pick));
        let ([low1, low2], [high1, high2]) = (ends(f64::min), ends(f64::max));
        let shared = low1.max(low2)..=high1.min(high2);
        let groups: [Vec<Year>; 2] =
            groups.map(|years| years.iter().copied().filter(|year| shared.contains(&year[0])).collect());
        if groups.iter().any(|years| years.len() < STRETCHES) {
            return None;
        }
        let mean_log = |years: &[Year]| years.iter().map(|year| libm::log(year[0])).sum::<f64>() / years.len() as f64;
        let level = (mean_log(&groups[0]) + mean_log(&groups[1])) / 2.0;
        let without = |stretch: usize| {
            let [one, two] = groups.each_ref().map(|years| {
                let [from, to] = [stretch, stretch + 1].map(|k| k * years.len() / STRETCHES);
                Response::fit(&[&years[..from], &years[to..]].concat(), level)
            });
            Some([one?, two?])
        };
        Some(Self {
            responses: [Response::fit(&groups[0], level)?, Response::fit(&groups[1], level)?],
            without: (0..STRETCHES).map(without).collect::<Option<_>>()?,
        })
    }

    /// A measure of the two responses, with its jackknife error.
    pub fn estimate(&self, measure: impl Fn([Response; 2]) -> f64) -> Estimate {
        let values: Vec<f64> = self.without.iter().copied().map(&measure).collect();
        let count = values.len() as f64;
        let mean = values.iter().sum::<f64>() / count;
        let squares: f64 = values.iter().map(|value| (value - mean) * (value - mean)).sum();
        Estimate { value: measure(self.responses), error: (squares * (count - 1.0) / count).sqrt() }
    }
}
