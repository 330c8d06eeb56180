//! The exponential of two numbers at once, for inner loops. It is a third of the work of a general one, because it takes
//! no branch that depends on an ordinary argument.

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

/// The coefficients of the rational approximation that `libm` uses, in the square of the reduced power.
const RATIONAL: [f64; 5] = [
    1.666_666_666_666_660_2e-1,
    -2.777_777_777_701_559_3e-3,
    6.613_756_321_437_934e-5,
    -1.653_390_220_546_525_2e-6,
    4.138_136_797_057_238_5e-8,
];
/// `libm` has a rule of its own for a smaller power, and may round a greater remainder of ln 2 the other way.
const LEAST_ORDINARY: f64 = 1e-8;
const WIDEST_REMAINDER: f64 = 0.4999;

/// With the same bits as `libm::exp`, since a cited run in random years must not change.
#[inline(always)]
pub(crate) fn exp_of_pair(powers: [f64; 2]) -> [f64; 2] {
    let (all, x) = (doubled, f64x2::from(powers));
    let in_doublings = x * all(std::f64::consts::LOG2_E);
    let rounded = in_doublings + all(ROUNDER);
    let doublings = rounded - all(ROUNDER);
    let is_ordinary = x.abs().simd_lt(all(WIDEST))
        & x.abs().simd_gt(all(LEAST_ORDINARY))
        & (in_doublings - doublings).abs().simd_lt(all(WIDEST_REMAINDER));
    if !is_ordinary.all() {
        return [libm::exp(powers[0]), libm::exp(powers[1])];
    }
    let (coarse, correction) = (x - doublings * all(LN_2[0]), doublings * all(LN_2[1]));
    let r = coarse - correction;
    let (square, term) = (r * r, |k: usize| all(RATIONAL[k]));
    let series = term(0) + square * (term(1) + square * (term(2) + square * (term(3) + square * term(4))));
    let ratio = r - square * series;
    let reduced = all(1.0) + (r * ratio / (all(2.0) - ratio) - correction + coarse);
    (reduced * f64x2::from_bits(rounded.to_bits() << 52_u32)).to_array()
}

/// It may differ from `libm::exp` in the last bit.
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
    fn a_pair_has_the_bits_of_the_plain_exponential() {
        let mut stream = crate::numerics::random::Stream::new(1, 0);
        let mut powers = vec![0.0, -0.0, 709.9, -745.2, -720.0, f64::INFINITY, f64::NEG_INFINITY, f64::NAN];
        for scale in [1e-8, 1e-3, 1.0, 30.0, 1500.0] {
            powers.extend((0..200_000).map(|_| scale * (stream.uniform() - 0.5)));
        }
        // The reduction changes at odd multiples of half of ln 2.
        for halves in (-41..42).step_by(2) {
            let edge = f64::from(halves) * std::f64::consts::LN_2 / 2.0;
            powers.extend((-2000..2000).map(|k| edge + f64::from(k).powi(3) * 1e-13));
        }
        for pair in powers.windows(2) {
            let plain = [pair[0], pair[1]].map(|power| libm::exp(power).to_bits());
            assert_eq!(exp_of_pair([pair[0], pair[1]]).map(f64::to_bits), plain, "{pair:?}");
        }
    }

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
