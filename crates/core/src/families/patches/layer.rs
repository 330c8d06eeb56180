//! What differs from patch to patch: the mean of a neighbourhood, a gap, or age.

use crate::numerics::torus;

/// One input in every patch.
#[derive(Clone)]
pub(super) enum Layer {
    Uniform(f64),
    /// Whole numbers, to be divided by `per`.
    Coded {
        codes: Vec<u32>,
        per: f64,
    },
    Real(Vec<f64>),
}

impl Layer {
    pub fn at(&self, patch: usize) -> f64 {
        match self {
            Self::Uniform(value) => *value,
            Self::Coded { codes, per } => f64::from(codes[patch]) / per,
            Self::Real(values) => values[patch],
        }
    }

    /// Becomes the share of marked patches in the square of this width around each, or else in the whole torus.
    pub fn count(&mut self, marks: &[u8], width: Option<u32>) {
        let Some(width) = width else {
            let sum: u32 = marks.iter().map(|&mark| u32::from(mark)).sum();
            return *self = Self::Uniform(f64::from(sum) / marks.len() as f64);
        };
        let mut codes = self.take_codes(marks.len());
        torus::window_sums(marks, width as usize, u32::from, |y, sums| {
            codes[y * sums.len()..][..sums.len()].copy_from_slice(sums)
        });
        *self = Self::Coded { codes, per: f64::from(width * width) };
    }

    pub fn take_codes(&mut self, count: usize) -> Vec<u32> {
        match std::mem::replace(self, Self::Uniform(0.0)) {
            Self::Coded { codes, .. } => codes,
            _ => vec![0; count],
        }
    }
}
