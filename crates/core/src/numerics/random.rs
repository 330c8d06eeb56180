//! Seeded, portable randomness.
//!
//! The samplers are ours, on `libm`: `rand_distr` switches to the platform's `exp` and `ln` when any other crate
//! asks for `std` maths, and a cited link must give the same bits everywhere.

use rand::{RngCore, SeedableRng};
use rand_xoshiro::{SplitMix64, Xoshiro256PlusPlus};

/// A uniform draw is one of this many.
const GRAINS: f64 = (1u64 << 53) as f64;

#[derive(Clone)]
pub(crate) struct Stream(Xoshiro256PlusPlus);

impl Stream {
    /// The stream (seed, replicate), which is the same at every parameter point.
    pub fn new(seed: u64, replicate: u64) -> Self {
        let mut mixer = SplitMix64::seed_from_u64(seed);
        let key = mixer.next_u64() ^ SplitMix64::seed_from_u64(!replicate).next_u64().rotate_left(17);
        Self(Xoshiro256PlusPlus::seed_from_u64(key))
    }

    #[inline(always)]
    pub fn bits(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// Uniform on [0, 1).
    #[inline(always)]
    pub fn uniform(&mut self) -> f64 {
        Self::share_of(self.grains())
    }

    /// The same draw as a whole number, which is quicker to compare.
    #[inline(always)]
    pub fn grains(&mut self) -> u64 {
        self.bits() >> 11
    }

    #[inline(always)]
    pub fn share_of(grains: u64) -> f64 {
        grains as i64 as f64 / GRAINS
    }

    /// How many draws are below `share`.
    #[inline(always)]
    pub fn grains_below(share: f64) -> u64 {
        let whole = (share.clamp(0.0, 1.0) * GRAINS) as i64 as u64;
        whole + u64::from(Self::share_of(whole) < share)
    }

    #[inline(always)]
    pub fn chance(&mut self, p: f64) -> bool {
        self.uniform() < p
    }

    #[inline(always)]
    pub fn below(&mut self, n: u32) -> u32 {
        scaled((self.bits() >> 32) as u32, n).0
    }

    /// An exponential waiting time with mean 1.
    pub fn wait(&mut self) -> f64 {
        -libm::log1p(-self.uniform())
    }

    /// Standard normal, by Marsaglia's polar method.
    pub fn normal(&mut self) -> f64 {
        loop {
            let [x, y] = [(); 2].map(|()| 2.0 * self.uniform() - 1.0);
            let square = x * x + y * y;
            if square > 0.0 && square < 1.0 {
                return x * (-2.0 * libm::log(square) / square).sqrt();
            }
        }
    }

    /// A Poisson count: by inversion when small, else by Hörmann's (1993) transformed rejection.
    pub fn poisson(&mut self, mean: f64) -> u32 {
        if mean <= 0.0 {
            return 0;
        }
        if mean < 10.0 {
            let (mut count, mut term, mut rest) = (0, libm::exp(-mean), self.uniform());
            while rest >= term && term > 0.0 {
                rest -= term;
                count += 1;
                term *= mean / f64::from(count);
            }
            return count;
        }
        let b = 0.931 + 2.53 * mean.sqrt();
        let a = -0.059 + 0.02483 * b;
        let squeeze = 0.9277 - 3.6224 / (b - 2.0);
        loop {
            let (u, v) = (self.uniform() - 0.5, self.uniform());
            let edge = 0.5 - u.abs();
            let real = (2.0 * a / edge + b) * u + mean + 0.43;
            let count = real as u32;
            if edge >= 0.07 && v <= squeeze {
                return count;
            }
            if real < 0.0 || (edge < 0.013 && v > edge) {
                continue;
            }
            let hat = v * (1.1239 + 1.1328 / (b - 3.4)) / (a / (edge * edge) + b);
            let k = f64::from(count);
            if libm::log(hat) <= k * libm::log(mean) - mean - libm::lgamma(k + 1.0) {
                return count;
            }
        }
    }
}

/// Scales random `bits` to 0..n. The second value is the randomness left over.
#[inline(always)]
pub(crate) fn scaled(bits: u32, n: u32) -> (u32, u32) {
    let product = u64::from(bits) * u64::from(n);
    ((product >> 32) as u32, product as u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn poisson_counts_follow_their_distribution() {
        let draws = 200_000;
        for mean in [0.3, 9.0, 10.0, 130.0] {
            let mut stream = Stream::new(1, 0);
            let mut tally = vec![0.0; 400];
            (0..draws).for_each(|_| tally[stream.poisson(mean) as usize] += 1.0);
            for (k, seen) in tally.iter().enumerate() {
                let k = k as f64;
                let expected = f64::from(draws) * (k * mean.ln() - mean - libm::lgamma(k + 1.0)).exp();
                assert!((seen - expected).abs() < 4.5 * expected.sqrt() + 2.0, "mean {mean}, count {k}");
            }
        }
    }

    #[test]
    fn whole_draws_compare_as_their_shares_do() {
        for share in [1e-300, 1e-9, 0.1, 0.25, 1.0 / 3.0, 1.0] {
            let limit = Stream::grains_below(share);
            assert!(Stream::share_of(limit - 1) < share && Stream::share_of(limit) >= share, "{share}");
        }
        assert_eq!([0.0, -1e-14, f64::NAN].map(Stream::grains_below), [0; 3]);
    }

    #[test]
    fn seeds_and_replicates_do_not_share_streams() {
        let firsts: std::collections::HashSet<u64> = (0..2500).map(|i| Stream::new(i / 50, i % 50).bits()).collect();
        assert_eq!(firsts.len(), 2500);
    }
}
