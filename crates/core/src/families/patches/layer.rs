//! What differs from patch to patch: the mean of a neighbourhood, a gap, or age.

/// One input in every patch.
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

    pub fn take_codes(&mut self, count: usize) -> Vec<u32> {
        match std::mem::replace(self, Self::Uniform(0.0)) {
            Self::Coded { codes, .. } => codes,
            _ => vec![0; count],
        }
    }
}
