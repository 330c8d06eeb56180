//! Most of our models' drives are quadratic in a few variables. As tables of coefficients they and their slopes take
//! a few dozen vector operations, several times quicker than the tape, which stays their oracle in the tests.

use wide::f64x2;

/// The most variables that fit.
pub(super) const LANES: usize = 6;

/// One value for each drive.
#[derive(Clone, Copy, Default)]
struct Lanes([f64x2; 3]);

impl Lanes {
    fn new(n: usize, value: impl Fn(usize) -> f64) -> Self {
        let mut all = [0.0; LANES];
        (0..n).for_each(|i| all[i] = value(i));
        Self([[all[0], all[1]].into(), [all[2], all[3]].into(), [all[4], all[5]].into()])
    }

    /// `self + weight * other`.
    #[inline(always)]
    fn plus(self, weight: f64, other: Self) -> Self {
        let ([a, b, c], [x, y, z], weight) = (self.0, other.0, f64x2::splat(weight));
        Self([a + weight * x, b + weight * y, c + weight * z])
    }

    #[inline(always)]
    fn store(self, into: &mut [f64]) {
        let ([a, b], [c, d], [e, f]) = (self.0[0].to_array(), self.0[1].to_array(), self.0[2].to_array());
        into[..LANES].copy_from_slice(&[a, b, c, d, e, f]);
    }
}

#[derive(Clone, Default)]
pub(super) struct Quadratic {
    constant: Lanes,
    linear: [Lanes; LANES],
    /// The second derivatives, `n` for each variable. Empty if the drives are linear.
    curvature: Vec<Lanes>,
}

impl Quadratic {
    /// Takes the drives and their slopes at the origin, the latter by columns `LANES` apart, and the second
    /// derivatives of drive `i` by variables `j` and `k` if there are any.
    pub fn set(
        &mut self,
        n: usize,
        drives: &[f64],
        slopes: &[f64],
        second: Option<impl Fn(usize, usize, usize) -> f64>,
    ) {
        self.constant = Lanes::new(n, |i| drives[i]);
        (0..n).for_each(|j| self.linear[j] = Lanes::new(n, |i| slopes[j * LANES + i]));
        self.curvature.clear();
        if let Some(second) = second {
            self.curvature.extend((0..n * n).map(|jk| Lanes::new(n, |i| second(i, jk / n, jk % n))));
        }
    }

    /// Fills `drives`, and `slopes` by columns. Linear drives have the same slopes everywhere, so those are left.
    #[inline(always)]
    pub fn evaluate(&self, x: &[f64], drives: &mut [f64], slopes: &mut [f64]) {
        let mut sum = self.constant;
        if self.curvature.is_empty() {
            for (&x, &linear) in x.iter().zip(&self.linear) {
                sum = sum.plus(x, linear);
            }
        } else {
            for (j, row) in self.curvature.chunks_exact(x.len()).enumerate() {
                let mut bend = Lanes::default();
                for (&x, &second) in x.iter().zip(row) {
                    bend = bend.plus(x, second);
                }
                self.linear[j].plus(1.0, bend).store(&mut slopes[j * LANES..]);
                sum = sum.plus(x[j], self.linear[j].plus(0.5, bend));
            }
        }
        sum.store(drives);
    }
}
