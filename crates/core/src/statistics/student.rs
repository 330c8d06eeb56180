//! Student's t distribution, and Fisher's F.

use libm::{exp, lgamma, log, log1p};

/// Half the degrees of freedom past which a difference of two log gammas loses more than its series does.
const MANY: f64 = 500.0;
const MOST_TERMS: u32 = 10_000;

/// The continued fraction of the incomplete beta function (DLMF 8.17.22), by Lentz's method.
fn beta_fraction(a: f64, b: f64, x: f64) -> f64 {
    let off_zero = |value: f64| if value.abs() < 1e-300 { 1e-300 } else { value };
    let (mut value, mut above, mut below) = (1.0, 1.0, 0.0);
    for m in (0..MOST_TERMS).map(f64::from) {
        let odd = -(a + m) * (a + b + m) * x / ((a + 2.0 * m) * (a + 2.0 * m + 1.0));
        let even = (m + 1.0) * (b - m - 1.0) * x / ((a + 2.0 * m + 1.0) * (a + 2.0 * m + 2.0));
        let before = value;
        for term in [odd, even] {
            below = 1.0 / off_zero(1.0 + term * below);
            above = off_zero(1.0 + term / above);
            value *= above * below;
        }
        if (value / before - 1.0).abs() < 1e-15 {
            break;
        }
    }
    1.0 / value
}

/// The chance that t lies further from 0 than this, on either side.
pub(super) fn two_sided(t: f64, freedom: f64) -> f64 {
    let (a, ratio) = (freedom / 2.0, t * t / freedom);
    if ratio.is_nan() {
        return f64::NAN;
    }
    if ratio == 0.0 {
        return 1.0;
    }
    let log_gammas = if a > MANY { log(a) / 2.0 - 1.0 / (8.0 * a) } else { lgamma(a + 0.5) - lgamma(a) };
    let front = exp(log_gammas - lgamma(0.5) - a * log1p(ratio) - log1p(1.0 / ratio) / 2.0);
    let x = 1.0 / (1.0 + ratio);
    // The fraction converges quickly on one side of the distribution's bulk, and its mirror image on the other.
    if x < (a + 1.0) / (a + 2.5) {
        front * beta_fraction(a, 0.5, x) / a
    } else {
        1.0 - 2.0 * front * beta_fraction(0.5, a, ratio * x)
    }
}

/// The chance that F exceeds this, for so many added terms and residual degrees of freedom.
pub(super) fn f_tail(f: f64, terms: f64, freedom: f64) -> f64 {
    let (a, b, x) = (freedom / 2.0, terms / 2.0, freedom / (freedom + terms * f.max(0.0)));
    let front = exp(lgamma(a + b) - lgamma(a) - lgamma(b) + a * log(x) + b * log1p(-x));
    if x < (a + 1.0) / (a + b + 2.0) {
        front * beta_fraction(a, b, x) / a
    } else {
        1.0 - front * beta_fraction(b, a, 1.0 - x) / b
    }
}

/// The chance that t exceeds this.
pub(super) fn upper_tail(t: f64, freedom: f64) -> f64 {
    let half = two_sided(t, freedom) / 2.0;
    if t > 0.0 { half } else { 1.0 - half }
}

/// The size of t whose two-sided P is `chance`.
pub(super) fn critical(chance: f64, freedom: f64) -> f64 {
    let (mut low, mut high) = (0.0, 1.0);
    while two_sided(high, freedom) > chance {
        high *= 2.0;
    }
    for _ in 0..52 {
        let middle = (low + high) / 2.0;
        if two_sided(middle, freedom) > chance {
            low = middle;
        } else {
            high = middle;
        }
    }
    low
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Rows of degrees of freedom, t, and SciPy's `stats.t.sf`.
    const SCIPY: &str = include_str!("../../tests/student.txt");

    fn cases() -> impl Iterator<Item = Vec<f64>> {
        SCIPY.lines().skip(1).map(|line| line.split(' ').map(|word| word.parse().unwrap()).collect())
    }

    #[test]
    fn tails_are_scipys_from_the_centre_to_the_far_end() {
        assert!(cases().count() > 300);
        for case in cases() {
            let (freedom, t, theirs) = (case[0], case[1], case[2]);
            assert!((upper_tail(t, freedom) - theirs).abs() <= 1e-8 * theirs, "{case:?}: {}", upper_tail(t, freedom));
            assert!((upper_tail(-t, freedom) - (1.0 - theirs)).abs() <= 1e-9, "{case:?}");
        }
        assert_eq!(two_sided(f64::INFINITY, 3.0), 0.0);
    }

    #[test]
    fn critical_values_give_back_scipys_t() {
        for case in cases().filter(|case| case[1] >= 0.1 && case[2] > 0.0) {
            assert!((critical(2.0 * case[2], case[0]) / case[1] - 1.0).abs() < 1e-8, "{case:?}");
        }
    }
}
