//! Arithmetic on one number for each patch of a block. The vectors are written out, since a build for size finds none.

use crate::language::function::Function;
use crate::language::graph::Node;
use crate::language::tape::{Action, ManyOperands};
use crate::numerics::lanes::quadrupled;
use wide::f64x4;

/// The patches in a block: enough to spread the cost of each operation, and few enough to stay in the cache.
pub(super) const BLOCK: usize = 256;
/// Chances are looked at closely if one is below 0 or their sum is above 1 by more than this.
pub(super) const SLACK: f64 = 1e-13;
const QUAD: usize = 4;

/// Past a block's last patch it holds what earlier blocks left there.
#[derive(Clone, Copy)]
pub(in crate::families) struct Row([[f64; QUAD]; BLOCK / QUAD]);

/// The first `count` values of two rows, and the row for their results.
struct Operands<'a> {
    to: &'a mut Row,
    a: &'a Row,
    b: &'a Row,
    count: usize,
}

impl ManyOperands for Operands<'_> {
    #[inline(always)]
    fn by_vectors(self, operation: impl Fn(f64x4, f64x4) -> f64x4) {
        for k in 0..self.count.div_ceil(QUAD).min(BLOCK / QUAD) {
            self.to.0[k] = operation(self.a.0[k].into(), self.b.0[k].into()).to_array();
        }
    }

    fn one_by_one(self, function: Function) {
        let operands = self.a.values().iter().zip(self.b.values());
        for (value, (&a, &b)) in self.to.values_mut()[..self.count].iter_mut().zip(operands) {
            *value = function.apply(a, b);
        }
    }
}

impl Row {
    pub const ZERO: Self = Self([[0.0; QUAD]; BLOCK / QUAD]);

    pub fn values(&self) -> &[f64] {
        self.0.as_flattened()
    }

    pub fn values_mut(&mut self) -> &mut [f64] {
        self.0.as_flattened_mut()
    }

    pub fn fill(&mut self, value: f64, count: usize) {
        let quad = quadrupled(value);
        self.0[..count.div_ceil(QUAD)].iter_mut().for_each(|own| *own = quad.to_array());
    }

    /// Takes the values of `node`, given those of its operands.
    pub fn combine(&mut self, node: Node, a: &Self, b: &Self, count: usize) {
        Action::of(node).apply_to_many(Operands { to: self, a, b, count });
    }

    /// Replaces each draw by the number of rules that it passes over. `chances` are the positions of their rows.
    /// Says whether all the chances are within bounds.
    pub fn choose(&mut self, rows: &[Self], chances: &[usize], count: usize) -> bool {
        let (least, most, mut is_sound) = (quadrupled(-SLACK), quadrupled(1.0 + SLACK), true);
        for (k, draws) in self.0.iter_mut().enumerate().take(count.div_ceil(QUAD)) {
            let (draw, mut sum, mut passed) = (f64x4::from(*draws), f64x4::ZERO, f64x4::ZERO);
            let mut sound = sum.simd_le(most);
            for &row in chances {
                let chance = f64x4::from(rows[row].0[k]);
                sum += chance;
                passed += draw.simd_ge(sum) & f64x4::ONE;
                sound &= chance.simd_ge(least);
            }
            let used = (1 << (count - QUAD * k).min(QUAD)) - 1;
            is_sound &= (sound & sum.simd_le(most)).to_bitmask() & used == used;
            *draws = passed.to_array();
        }
        is_sound
    }
}
