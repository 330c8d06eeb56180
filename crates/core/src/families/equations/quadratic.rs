//! Most of our models' growth rates are quadratic in a few variables. As tables of coefficients they and their derivatives take
//! a few dozen vector operations, several times quicker than the tape, which stays their oracle in the tests.

use crate::numerics::lanes::doubled;
use wide::f64x2;

/// The most variables that fit.
pub(super) const LANES: usize = 6;

/// One value for each growth rate. WebAssembly is built for size, and so unrolls no loop: an array here would stay in memory,
/// and copying it would cost more than the arithmetic.
#[derive(Clone, Copy, Default)]
struct Lanes(f64x2, f64x2, f64x2);

impl Lanes {
    fn new(n: usize, value: impl Fn(usize) -> f64) -> Self {
        let mut all = [0.0; LANES];
        (0..n).for_each(|i| all[i] = value(i));
        Self([all[0], all[1]].into(), [all[2], all[3]].into(), [all[4], all[5]].into())
    }

    /// `self + weight * other`, for the first `N` growth rates.
    #[inline(always)]
    fn plus<const N: usize>(&self, weight: f64, other: &Self) -> Self {
        let weight = doubled(weight);
        Self(
            self.0 + weight * other.0,
            if N > 2 { self.1 + weight * other.1 } else { f64x2::ZERO },
            if N > 4 { self.2 + weight * other.2 } else { f64x2::ZERO },
        )
    }

    #[inline(always)]
    fn store<const N: usize>(self, into: &mut [f64]) {
        [into[0], into[1]] = self.0.to_array();
        if N > 2 {
            [into[2], into[3]] = self.1.to_array();
        }
        if N > 4 {
            [into[4], into[5]] = self.2.to_array();
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Quadratic {
    constant: Lanes,
    linear: [Lanes; LANES],
    /// The second derivatives, `n` for each variable. Empty if the growth rates are linear.
    curvature: Vec<Lanes>,
}

impl Quadratic {
    /// Takes the growth rates and their derivatives at the origin, the latter by columns `LANES` apart, and the second
    /// derivatives of growth rate `i` by variables `j` and `k` if there are any.
    pub fn set(
        &mut self,
        n: usize,
        growth_rates: &[f64],
        derivatives: &[f64],
        second: Option<impl Fn(usize, usize, usize) -> f64>,
    ) {
        self.constant = Lanes::new(n, |i| growth_rates[i]);
        (0..n).for_each(|j| self.linear[j] = Lanes::new(n, |i| derivatives[j * LANES + i]));
        self.curvature.clear();
        if let Some(second) = second {
            self.curvature.extend((0..n * n).map(|jk| Lanes::new(n, |i| second(i, jk / n, jk % n))));
        }
    }

    /// Fills `growth_rates`, and `derivatives` by columns. Linear growth rates have the same derivatives everywhere, so those are left.
    #[inline(always)]
    pub fn evaluate(&self, x: &[f64], growth_rates: &mut [f64], derivatives: &mut [f64]) {
        // A loop whose length is known is unrolled, which halves the work.
        match x.len() {
            1 => self.evaluate_for::<1>(x, growth_rates, derivatives),
            2 => self.evaluate_for::<2>(x, growth_rates, derivatives),
            3 => self.evaluate_for::<3>(x, growth_rates, derivatives),
            4 => self.evaluate_for::<4>(x, growth_rates, derivatives),
            5 => self.evaluate_for::<5>(x, growth_rates, derivatives),
            _ => self.evaluate_for::<LANES>(x, growth_rates, derivatives),
        }
    }

    #[inline(always)]
    fn evaluate_for<const N: usize>(&self, x: &[f64], growth_rates: &mut [f64], derivatives: &mut [f64]) {
        let (x, growth_rates, derivatives) = (&x[..N], &mut growth_rates[..LANES], &mut derivatives[..N * LANES]);
        let mut sum = self.constant;
        if self.curvature.is_empty() {
            for (&x, linear) in x.iter().zip(&self.linear) {
                sum = sum.plus::<N>(x, linear);
            }
        } else {
            for (j, row) in self.curvature[..N * N].as_chunks::<N>().0.iter().enumerate() {
                let mut bend = Lanes::default();
                for (&x, second) in x.iter().zip(row) {
                    bend = bend.plus::<N>(x, second);
                }
                self.linear[j].plus::<N>(1.0, &bend).store::<N>(&mut derivatives[j * LANES..]);
                sum = sum.plus::<N>(x[j], &self.linear[j].plus::<N>(0.5, &bend));
            }
        }
        sum.store::<N>(growth_rates);
    }
}
