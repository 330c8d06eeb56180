//! Numbers with standard errors, and long-run rates estimated from batches.

use serde::{Deserialize, Serialize};

/// A sign within this many standard errors of 0 is not claimed.
const ERRORS_FOR_A_SIGN: f64 = 3.0;
/// With fewer batches to spare than this, their scatter says too little about the error.
const FEWEST_SPARE_BATCHES: usize = 8;
/// A control with less than this share of its square left, after the earlier ones, adds only rounding error.
const REDUNDANT: f64 = 1e-16;
/// An event that never came is allowed an effect of this many e-folds.
const UNSEEN_EFFECT: f64 = 10.0;
/// With fewer events than this, most batches hold one at most, and a control fits their scatter all too well.
const FEWEST_EVENTS: f64 = 32.0;
/// The control variate of one that never came grows at one pace, to within this share.
const SAME_PACE: f64 = 1e-6;
/// The ratio is 2 for independent values. A random walk of 32 steps passes this about once in a hundred times.
const LEAST_VON_NEUMANN_RATIO: f64 = 0.8;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Estimate {
    pub value: f64,
    /// Its standard error: 0 if it is exact.
    pub error: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    Positive,
    Negative,
    /// Exactly 0, as far as arithmetic can tell.
    Zero,
    Unknown,
}

impl Estimate {
    pub const UNKNOWN: Self = Self { value: f64::NAN, error: f64::NAN };

    pub fn exact(value: f64) -> Self {
        if value.is_nan() { Self::UNKNOWN } else { Self { value, error: 0.0 } }
    }

    /// Exactly 0 if it lies, errors and all, within `rounding` of that. An error that small is none.
    pub fn beyond(self, rounding: f64) -> Self {
        match self {
            Self { value, error } if value.abs() + error <= rounding => Self::exact(0.0),
            Self { value, error } if error <= rounding / ERRORS_FOR_A_SIGN => Self::exact(value),
            _ => self,
        }
    }

    /// A rate from a run with only so many chance `events`. If they are few, each is allowed the effect of an unseen one.
    pub fn after_events(self, events: f64, duration: f64) -> Self {
        let doubt = UNSEEN_EFFECT / ERRORS_FOR_A_SIGN * events.sqrt() / duration;
        if events < FEWEST_EVENTS { Self { error: self.error + doubt, ..self } } else { self }
    }

    /// How far from its value the truth may lie.
    pub fn margin(self) -> f64 {
        ERRORS_FOR_A_SIGN * self.error
    }

    /// Whether it is greater than `other` by more than both their margins.
    pub fn is_above(self, other: Self) -> bool {
        self.value - other.value > self.margin() + other.margin()
    }

    pub fn sign(self) -> Sign {
        if self.value > self.margin() {
            Sign::Positive
        } else if self.value < -self.margin() {
            Sign::Negative
        } else if self == Self::exact(0.0) {
            Sign::Zero
        } else {
            Sign::Unknown
        }
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Takes from `values` their part along `direction`.
fn remove(values: &mut [f64], direction: &[f64]) {
    let share = dot(values, direction) / dot(direction, direction);
    values.iter_mut().zip(direction).for_each(|(value, along)| *value -= share * along);
}

/// The least-squares slope of `gains` on `durations`, with the `controls` as further terms.
fn slope(gains: &[f64], durations: &[f64], controls: &[Vec<f64>]) -> Estimate {
    let (mut gains, mut durations) = (gains.to_vec(), durations.to_vec());
    let mut used: Vec<Vec<f64>> = Vec::new();
    for control in controls {
        let mut rest = control.clone();
        used.iter().for_each(|earlier| remove(&mut rest, earlier));
        if dot(&rest, &rest) > REDUNDANT * dot(control, control) && used.len() + FEWEST_SPARE_BATCHES + 1 < gains.len()
        {
            remove(&mut gains, &rest);
            remove(&mut durations, &rest);
            used.push(rest);
        }
    }
    let Some(spare) = gains.len().checked_sub(used.len() + 1).filter(|spare| *spare > 1) else {
        return Estimate::UNKNOWN;
    };
    let value = dot(&gains, &durations) / dot(&durations, &durations);
    remove(&mut gains, &durations);
    Estimate { value, error: (dot(&gains, &gains) / spare as f64 / dot(&durations, &durations)).sqrt() }
}

/// The long-run gain in a unit of time, from the gain and the duration of each batch. Each control is a quantity whose
/// true mean is 0, such as a resident's log growth; the noise that it shares with the gains is taken out.
pub(crate) fn rate(gains: &[f64], durations: &[f64], controls: &[Vec<f64>]) -> Estimate {
    let (plain, controlled) = (slope(gains, durations, &[]), slope(gains, durations, controls));
    if controlled.error < plain.error { controlled } else { plain }
}

/// The same, where `control_variates` say how much more of each kind of chance event came than comes on average. An event too
/// rare to have come at all leaves no scatter, so its possible effect is added to the error.
pub(crate) fn rate_under_chance(
    gains: &[f64],
    durations: &[f64],
    control_variates: &[Vec<f64>],
    others: &[Vec<f64>],
) -> Estimate {
    let missed = |control_variate: &Vec<f64>| {
        let paces =
            || control_variate.iter().zip(durations).map(|(control_variate, duration)| control_variate / duration);
        let first = paces().next().unwrap_or(0.0);
        if paces().all(|pace| (pace - first).abs() <= SAME_PACE * first.abs()) { first.abs() } else { 0.0 }
    };
    let doubt = control_variates.iter().map(missed).sum::<f64>() * UNSEEN_EFFECT / ERRORS_FOR_A_SIGN;
    let found = rate(gains, durations, &[control_variates, others].concat());
    Estimate { error: found.error + doubt, ..found }
}

/// Whether a series with these successive `changes` forgets its past, by the ratio of von Neumann (1941).
pub(crate) fn is_stationary(changes: &[f64]) -> bool {
    let mut level = 0.0;
    let (mut sum, mut squares) = (0.0, 0.0);
    for change in changes {
        level += change;
        sum += level;
        squares += level * level;
    }
    let scatter = squares - sum * sum / (changes.len() + 1) as f64;
    dot(changes, changes) > LEAST_VON_NEUMANN_RATIO * scatter
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::random::Stream;

    #[test]
    fn the_error_is_the_scatter_of_the_estimates_and_a_control_shrinks_it() {
        let mut stream = Stream::new(1, 0);
        let (mut misses, mut errors, mut plain_errors) = (0.0, 0.0, 0.0);
        for _ in 0..2000 {
            let shared: Vec<f64> = (0..32).map(|_| 10.0 * (stream.uniform() - 0.5)).collect();
            let gains: Vec<f64> = shared.iter().map(|noise| 0.6 + 2.0 * noise + stream.uniform() - 0.5).collect();
            let estimate = rate(&gains, &[2.0; 32], &[shared]);
            misses += (estimate.value - 0.3).powi(2);
            errors += estimate.error.powi(2);
            plain_errors += rate(&gains, &[2.0; 32], &[]).error.powi(2);
        }
        assert!((misses / errors - 1.0).abs() < 0.1, "{misses} against {errors}");
        assert!(plain_errors > 300.0 * errors);
    }

    #[test]
    fn a_sign_within_three_errors_is_not_claimed() {
        let sign = |value, error| Estimate { value, error }.sign();
        assert_eq!([sign(3.1, 1.0), sign(-3.1, 1.0), sign(0.0, 0.0)], [Sign::Positive, Sign::Negative, Sign::Zero]);
        assert_eq!([sign(2.9, 1.0), sign(-2.9, 1.0), sign(0.0, 1.0), Estimate::UNKNOWN.sign()], [Sign::Unknown; 4]);
    }
}
