//! The quantiles of the gamma and Poisson distributions, which turn one uniform number into a draw.

use libm::{exp, lgamma, log, pow};

/// The work of a quantile grows as the root of its shape or mean, so those have a limit.
pub(crate) const LARGEST_SHAPE: f64 = 1e8;
const PRECISION: f64 = 1e-15;
const MOST_TERMS: u32 = 200_000;
const MOST_ITERATIONS: usize = 100;
/// The logarithm of the least gamma draw. A draw of 0 could make a beta draw 0/0.
const LEAST_LOG: f64 = -690.0;
/// Below this mean, the chance of no event does not underflow, and a Poisson quantile is summed from 0.
const SMALL_MEAN: f64 = 50.0;

/// xᵃ e⁻ˣ / Γ(a), which is the gamma density times x.
fn kernel(shape: f64, x: f64) -> f64 {
    exp(shape * log(x) - x - lgamma(shape))
}

/// The chances that a gamma variable of scale 1 is below and above `x`: by its series, or by Lentz's continued fraction.
fn tails(shape: f64, x: f64) -> [f64; 2] {
    if x < shape + 1.0 {
        let (mut term, mut sum) = (1.0 / shape, 1.0 / shape);
        for n in (1..MOST_TERMS).map(f64::from) {
            term *= x / (shape + n);
            sum += term;
            if term < PRECISION * sum {
                break;
            }
        }
        let below = sum * kernel(shape, x);
        return [below, 1.0 - below];
    }
    let mut denominator = x + 1.0 - shape;
    let (mut forward, mut backward) = (f64::INFINITY, 1.0 / denominator);
    let mut fraction = backward;
    for n in (1..MOST_TERMS).map(f64::from) {
        let numerator = n * (shape - n);
        denominator += 2.0;
        backward = 1.0 / (denominator + numerator * backward);
        forward = denominator + numerator / forward;
        fraction *= forward * backward;
        if (forward * backward - 1.0).abs() < PRECISION {
            break;
        }
    }
    let above = fraction * kernel(shape, x);
    [1.0 - above, above]
}

/// Tukey's rough quantile of the standard normal, for a first guess.
fn rough_normal(chance: f64) -> f64 {
    4.91 * (pow(chance, 0.14) - pow(1.0 - chance, 0.14))
}

/// For a scale of 1, by Newton's method on log x within a bracket.
pub(crate) fn gamma(shape: f64, chance: f64) -> f64 {
    if !(shape > 0.0 && shape <= LARGEST_SHAPE && (0.0..1.0).contains(&chance)) {
        return f64::NAN;
    }
    // The chance of being below x is at most xᵃ/Γ(a + 1).
    let mut low = ((log(chance) + lgamma(shape + 1.0)) / shape).max(LEAST_LOG);
    let mut high = log(shape + 40.0 * shape.sqrt() + 50.0);
    let cube_root = 1.0 - 1.0 / (9.0 * shape) + rough_normal(chance) / (3.0 * shape.sqrt());
    let mut at = log(shape * pow(cube_root.max(0.0), 3.0)).clamp(low, high.max(low));
    for _ in 0..MOST_ITERATIONS {
        let [below, above] = tails(shape, exp(at));
        let excess = if chance < 0.5 { below - chance } else { 1.0 - chance - above };
        *(if excess < 0.0 { &mut low } else { &mut high }) = at;
        let step = excess / kernel(shape, exp(at));
        if step.abs() < 1e-9 / (1.0 + shape.sqrt()) {
            return exp(at - step);
        } else if high - low < 1e-13 {
            break;
        }
        at = if low < at - step && at - step < high { at - step } else { (low + high) / 2.0 };
    }
    exp(at)
}

/// The least count whose cumulative chance reaches `chance`.
pub(crate) fn poisson(mean: f64, chance: f64) -> f64 {
    if !((0.0..=LARGEST_SHAPE).contains(&mean) && (0.0..1.0).contains(&chance)) {
        return f64::NAN;
    }
    let (mut count, mut exactly, mut at_most) = (0.0, exp(-mean), exp(-mean));
    if mean >= SMALL_MEAN {
        count = (mean + mean.sqrt() * rough_normal(chance)).floor();
        (exactly, at_most) = (kernel(count + 1.0, mean) / mean, tails(count + 1.0, mean)[1]);
    }
    while count > 0.0 && exactly > 0.0 && at_most - exactly >= chance {
        at_most -= exactly;
        exactly *= count / mean;
        count -= 1.0;
    }
    while at_most < chance && exactly > 0.0 {
        count += 1.0;
        exactly *= mean / count;
        at_most += exactly;
    }
    count
}
