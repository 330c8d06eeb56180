//! The two signatures of Roxburgh, Shea & Wilson's Fig. 3, read from a running model.
//!
//! Growth is the yearly change in log abundance, and each group of years is fitted by `y = a ln(x) + c` against
//! competition. Two curves are compared only over the range of competition that both groups meet: over different
//! ranges even one bent curve would give two slopes.

use crate::base::words::rounded;
use crate::model::{Pressure, RARE, Simulation};
use serde::{Deserialize, Serialize};

/// The most years kept in a group.
const MOST_POINTS: usize = 3000;
/// The fewest years from which a slope is trusted.
const FEWEST_POINTS: usize = 8;
/// Slopes differ if they are this many standard errors, and this share of the steeper one, apart.
const ERRORS_APART: f64 = 3.0;
const SHARE_APART: f64 = 0.25;

/// Competition and growth: the inferior's in good and in poor years, then each species' in all years.
#[derive(Clone, Default, Serialize, Deserialize)]
pub(crate) struct Points([Vec<[f64; 2]>; 4]);

impl Points {
    pub fn absorb(&mut self, other: Self) {
        for (own, more) in self.0.iter_mut().zip(other.0) {
            own.extend(more.into_iter().take(MOST_POINTS - own.len()));
        }
    }

    fn add(&mut self, group: usize, point: [f64; 2]) {
        if point[0] > 0.0 && point[1].is_finite() && self.0[group].len() < MOST_POINTS {
            self.0[group].push(point);
        }
    }
}

#[derive(Default)]
pub(crate) struct Observer {
    pub points: Points,
    before: Option<[f64; 2]>,
    was_disturbed: bool,
    /// The inferior's point from last year, if that year was calm.
    last_calm: Option<[f64; 2]>,
}

impl Observer {
    /// Takes in a year, and says whether there is more to see.
    pub fn watch(&mut self, simulation: &dyn Simulation, abundances: &[f64], counts: bool) -> bool {
        let Some(Pressure { disturbed, competition }) = simulation.pressure() else { return false };
        let now = [abundances[0], abundances[1]];
        let Some(before) = self.before.replace(now) else { return true };
        let point =
            |s: usize| [competition[s], if before[s] > RARE { libm::log(now[s] / before[s]) } else { f64::NAN }];
        if counts {
            (0..2).for_each(|s| self.points.add(2 + s, point(s)));
            match (disturbed, self.was_disturbed, self.last_calm) {
                (false, true, _) => self.points.add(0, point(1)),
                (true, _, Some(calm)) => self.points.add(1, calm),
                _ => {}
            }
        }
        (self.was_disturbed, self.last_calm) = (disturbed, (!disturbed).then(|| point(1)));
        self.points.0.iter().any(|group| group.len() < MOST_POINTS)
    }
}

/// A group of years, and its curve `y = a ln(x) + c`. `a` and `c` are not finite if there is too little to fit.
#[derive(Clone, Serialize)]
#[non_exhaustive]
pub struct Scatter {
    pub label: String,
    /// Competition and growth.
    pub points: Vec<[f64; 2]>,
    pub a: f64,
    pub c: f64,
}

/// Two groups of years, and whether their curves differ as the mechanism needs.
#[derive(Clone, Serialize)]
#[non_exhaustive]
pub struct Signature {
    pub groups: [Scatter; 2],
    /// `None` if the two groups cannot be compared.
    pub present: Option<bool>,
    pub reading: String,
}

#[derive(Clone, Serialize)]
#[non_exhaustive]
pub struct Signatures {
    pub subadditivity: Signature,
    pub nonlinearity: Signature,
}

/// The curve `y = slope ln(x) + intercept`.
#[derive(Clone, Copy)]
struct LogFit {
    slope: f64,
    intercept: f64,
    slope_error: f64,
}

fn fit(points: &[[f64; 2]]) -> Option<LogFit> {
    let n = Some(points.len()).filter(|&n| n >= FEWEST_POINTS)? as f64;
    let logged: Vec<[f64; 2]> = points.iter().map(|&[x, y]| [libm::log(x), y]).collect();
    let mean = [0, 1].map(|k| logged.iter().map(|point| point[k]).sum::<f64>() / n);
    let [xx, xy, yy] = [(0, 0), (0, 1), (1, 1)]
        .map(|(j, k)| logged.iter().map(|point| (point[j] - mean[j]) * (point[k] - mean[k])).sum::<f64>());
    let slope = xy / xx;
    let slope_error = ((yy - slope * xy).max(0.0) / (n - 2.0) / xx).sqrt();
    (xx > 1e-10 * n).then_some(LogFit { slope, intercept: mean[1] - slope * mean[0], slope_error })
}

/// The two slopes over the competition that both groups meet, and whether they differ.
fn compare(groups: [&[[f64; 2]]; 2]) -> Option<([f64; 2], bool)> {
    let end = |pick: fn(f64, f64) -> f64| groups.map(|points| points.iter().map(|point| point[0]).fold(f64::NAN, pick));
    let ([low1, low2], [high1, high2]) = (end(f64::min), end(f64::max));
    let shared = low1.max(low2)..=high1.min(high2);
    let [one, two] = groups
        .map(|points| fit(&points.iter().copied().filter(|point| shared.contains(&point[0])).collect::<Vec<_>>()));
    let (one, two) = (one?, two?);
    let gap = (one.slope - two.slope).abs();
    let error = (one.slope_error * one.slope_error + two.slope_error * two.slope_error).sqrt();
    let steeper = one.slope.abs().max(two.slope.abs());
    Some(([one.slope, two.slope], gap > ERRORS_APART * error && gap > SHARE_APART * steeper))
}

pub(crate) fn read(points: &Points, species: &[crate::language::Species]) -> Signatures {
    let scatter = |group: usize, label: &str| {
        let (a, c) = fit(&points.0[group]).map_or((f64::NAN, f64::NAN), |fit| (fit.slope, fit.intercept));
        Scatter { label: label.into(), points: points.0[group].clone(), a, c }
    };
    let slopes = |[one, two]: [f64; 2]| format!("slopes {} and {}", rounded(one), rounded(two));
    let years = compare([&points.0[0], &points.0[1]]).map(|(a, differ)| (a, differ && a[0] < a[1]));
    let rivals = compare([&points.0[2], &points.0[3]]);
    Signatures {
        subadditivity: Signature {
            groups: [scatter(0, "Good years, just after a disturbance"), scatter(1, "Poor years, just before one")],
            present: years.map(|(_, present)| present),
            reading: match years {
                Some((a, true)) => format!(
                    "Sub-additivity is present: competition costs the weaker competitor more in good years than in poor ones ({}). This buffers it, as the storage effect needs.",
                    slopes(a)
                ),
                Some((a, false)) => format!(
                    "No sub-additivity shows: competition does not cost the weaker competitor clearly more in good years than in poor ones ({}).",
                    slopes(a)
                ),
                None => {
                    "Sub-additivity cannot be read here: too few good and poor years meet the same competition.".into()
                }
            },
        },
        nonlinearity: Signature {
            groups: [scatter(2, &species[0].label), scatter(3, &species[1].label)],
            present: rivals.map(|(_, present)| present),
            reading: match rivals {
                Some((a, true)) => format!(
                    "Relative nonlinearity is present: the two species' growth bends differently as competition rises ({}).",
                    slopes(a)
                ),
                Some((a, false)) => {
                    format!("No relative nonlinearity shows: the two species' curves bend alike ({}).", slopes(a))
                }
                None => {
                    "Relative nonlinearity cannot be read here: too few years have both species and some competition."
                        .into()
                }
            },
        },
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn curve(range: std::ops::Range<u32>, growth: impl Fn(f64) -> f64) -> Vec<[f64; 2]> {
        range.map(|i| [f64::from(i) / 100.0, growth(f64::from(i) / 100.0)]).collect()
    }

    #[test]
    fn two_slopes_are_told_apart_but_one_bent_curve_is_not() {
        let (slopes, differ) = compare([&curve(1..50, |x| -2.0 * x.ln()), &curve(20..90, |x| 1.0 - x.ln())]).unwrap();
        assert!(differ && (slopes[0] + 2.0).abs() < 1e-9 && (slopes[1] + 1.0).abs() < 1e-9);
        assert!(!compare([&curve(1..50, |x| 1.0 / x), &curve(20..90, |x| 1.0 / x)]).unwrap().1);
        assert!(compare([&curve(1..20, |x| 1.0 / x), &curve(30..90, |x| 1.0 / x)]).is_none());
    }
}
