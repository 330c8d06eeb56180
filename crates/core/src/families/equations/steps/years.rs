//! The standard random numbers behind a model's draws. They depend on the seed and on no parameter, so every cell of a
//! map meets the same years.

use crate::language::chance::Draw;
use crate::numerics::random::Stream;

#[derive(Clone)]
pub(in crate::families) struct Years {
    /// For each draw, whether its number is normal and not uniform.
    are_gaussian: Vec<bool>,
    pub stream: Stream,
    /// Years that were drawn beforehand, the last first.
    stored: Vec<f64>,
}

impl Years {
    pub fn new(draws: &[Draw], stream: Stream) -> Self {
        Self {
            are_gaussian: draws.iter().map(|draw| draw.distribution.is_gaussian()).collect(),
            stream,
            stored: Vec::new(),
        }
    }

    /// How many numbers a year has.
    pub(super) fn width(&self) -> usize {
        self.are_gaussian.len()
    }

    pub(super) fn has_normal_numbers(&self) -> bool {
        self.are_gaussian.contains(&true)
    }

    /// The numbers of the next year, at the front of `variates`.
    #[inline]
    pub fn draw(&mut self, variates: &mut [f64]) {
        for (variate, &is_gaussian) in variates.iter_mut().zip(&self.are_gaussian) {
            *variate = match self.stored.pop() {
                Some(stored) => stored,
                None if is_gaussian => self.stream.normal(),
                None => self.stream.uniform(),
            };
        }
    }

    /// Makes the next `count` years a fair sample: uniform numbers are evenly spread, and normal ones have just the right
    /// mean and variance. Only their order is random.
    pub(super) fn balance(&mut self, count: usize) {
        let width = self.are_gaussian.len();
        let mut stored = vec![0.0; count * width];
        for (k, &is_gaussian) in self.are_gaussian.iter().enumerate() {
            let mut column: Vec<f64> = (0..count).map(|i| (i as f64 + 0.5) / count as f64).collect();
            if is_gaussian {
                column.fill(0.0);
                for pair in column.chunks_exact_mut(2) {
                    pair[0] = self.stream.normal();
                    pair[1] = -pair[0];
                }
                let spread = (column.iter().map(|z| z * z).sum::<f64>() / count as f64).sqrt();
                column.iter_mut().filter(|_| spread > 0.0).for_each(|z| *z /= spread);
            }
            for i in (0..count).rev() {
                column.swap(i, self.stream.below(i as u32 + 1) as usize);
                stored[i * width + width - 1 - k] = column[i];
            }
        }
        self.stored = stored;
    }
}
