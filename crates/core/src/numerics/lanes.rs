//! One number for each of many cells, worked on together by vector instructions. No lane affects another, so a cell
//! gets the same bits whichever cells it is beside.

use super::exponential::{WIDEST, bounded_exp};
use wide::{f64x2, f64x4};

const QUAD: usize = 4;

/// As `f64x2::splat`, which goes through memory when built for size, and then stalls the processor.
#[inline(always)]
pub(crate) fn doubled(value: f64) -> f64x2 {
    f64x2::from_array([value, value])
}

#[inline(always)]
pub(crate) fn quadrupled(value: f64) -> f64x4 {
    f64x4::from_array([value, value, value, value])
}

#[derive(Clone, Copy)]
pub(crate) struct Lanes<const QUADS: usize>(pub [f64x4; QUADS]);

impl<const QUADS: usize> Lanes<QUADS> {
    pub const WIDTH: usize = QUAD * QUADS;

    #[inline(always)]
    pub fn splat(value: f64) -> Self {
        Self([quadrupled(value); QUADS])
    }

    /// Sets each lane from the same lanes of `a` and `b`.
    #[inline(always)]
    pub fn combine(&mut self, a: &Self, b: &Self, operation: impl Fn(f64x4, f64x4) -> f64x4) {
        for k in 0..QUADS {
            self.0[k] = operation(a.0[k], b.0[k]);
        }
    }

    /// Sets each lane from itself and the same lanes of `a` and `b`.
    #[inline(always)]
    pub fn update(&mut self, a: &Self, b: &Self, operation: impl Fn(f64x4, f64x4, f64x4) -> f64x4) {
        for k in 0..QUADS {
            self.0[k] = operation(self.0[k], a.0[k], b.0[k]);
        }
    }

    pub fn set_to_exp(&mut self, powers: &Self) {
        let exp = |pair: [f64; 2]| {
            let [first, second] = bounded_exp(pair);
            let checked = |power: f64, quick: f64| if power.abs() < WIDEST { quick } else { libm::exp(power) };
            [checked(pair[0], first), checked(pair[1], second)]
        };
        for (result, powers) in self.0.iter_mut().zip(&powers.0) {
            let [a, b, c, d] = powers.to_array();
            let ([a, b], [c, d]) = (exp([a, b]), exp([c, d]));
            *result = [a, b, c, d].into();
        }
    }
}

impl<const QUADS: usize> std::ops::Index<usize> for Lanes<QUADS> {
    type Output = f64;

    #[inline(always)]
    fn index(&self, lane: usize) -> &f64 {
        &self.0[lane / QUAD].as_array()[lane % QUAD]
    }
}

impl<const QUADS: usize> std::ops::IndexMut<usize> for Lanes<QUADS> {
    #[inline(always)]
    fn index_mut(&mut self, lane: usize) -> &mut f64 {
        &mut self.0[lane / QUAD].as_mut_array()[lane % QUAD]
    }
}
