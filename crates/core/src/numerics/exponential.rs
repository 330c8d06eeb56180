//! The exponential of two numbers at once, for a solver's inner loop. It is a third of the work of a general one,
//! because its argument is bounded and so needs no special cases.

use super::lanes::doubled;
use wide::f64x2;

/// Powers are kept within this, so that no result overflows or is denormal.
pub(super) const WIDEST: f64 = 700.0;
/// ln 2 in two parts, the first with so few digits that its multiples are exact.
const LN_2: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];
/// Adding this rounds a number to a whole one, and leaves that, plus the exponent's bias, in its lowest bits.
const ROUNDER: f64 = 6_755_399_441_055_744.0 + 1023.0;
/// The Taylor series from its third term. Within half of ln 2, what it leaves out is below rounding.
const SERIES: [f64; 11] = {
    let (mut series, mut k) = ([0.5; 11], 1);
    while k < series.len() {
        series[k] = series[k - 1] / (k + 2) as f64;
        k += 1;
    }
    series
};

#[inline(always)]
pub(crate) fn bounded_exp(powers: [f64; 2]) -> [f64; 2] {
    let all = doubled;
    let x = f64x2::from(powers).fast_max(all(-WIDEST)).fast_min(all(WIDEST));
    let rounded = x * all(std::f64::consts::LOG2_E) + all(ROUNDER);
    let doublings = rounded - all(ROUNDER);
    let r = x - doublings * all(LN_2[0]) - doublings * all(LN_2[1]);
    let (square, pair) = (r * r, |k: usize| all(SERIES[k]) + r * all(SERIES[k + 1]));
    let fourth = square * square;
    let high = pair(4) + square * pair(6) + fourth * (pair(8) + square * all(SERIES[10]));
    let rest = pair(0) + square * pair(2) + fourth * high;
    ((all(1.0) + (r + square * rest)) * f64x2::from_bits(rounded.to_bits() << 52_u32)).to_array()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_the_exponential_to_within_rounding() {
        for k in -70_000..70_000 {
            let powers = [f64::from(k) / 100.003, f64::from(k) * 1e-5];
            for (power, ours) in powers.into_iter().zip(bounded_exp(powers)) {
                assert!((ours / libm::exp(power) - 1.0).abs() < 6e-16, "{power}");
            }
        }
        assert_eq!(bounded_exp([-1e300, 0.0]), [bounded_exp([-WIDEST; 2])[0], 1.0]);
    }
}
