//! Where seeds fall, and which of them take root, in the between-patch model.

use super::between::index;
use super::stand::KILLED;
use crate::numerics::random::{Stream, scaled};
use std::hint::select_unpredictable as select;

/// Seeds in one batch: enough to keep memory busy, and few enough to stay in the nearest cache.
pub(super) const BATCH: usize = 512;

/// The lattice as the seeds of species `S` meet it.
pub(super) struct Seedbed<'a, const S: usize> {
    pub side: u32,
    /// Each cell's entry in this species' stand and in its rival's, and the first living entry of S1's and of S2's.
    pub own: &'a mut [u32],
    pub rival: &'a [u32],
    pub firsts: [u32; 2],
    /// The part of the stand that seedlings go in, the entry at which it starts, and the entry of the next seedling.
    pub nursery: &'a mut [u32],
    pub start: u32,
    pub end: u32,
}

impl<const S: usize> Seedbed<'_, S> {
    #[inline(always)]
    fn is_open(&self, cell: usize) -> bool {
        (self.own[cell] < self.firsts[S]) & (S == 0 || self.rival[cell] < self.firsts[0])
    }

    #[inline(always)]
    pub fn land(&mut self, x: u32, y: u32, viable: bool) {
        let cell = (y * self.side + x) as usize;
        let (held, takes) = (self.own[cell], viable & self.is_open(cell));
        self.nursery[(self.end - self.start) as usize] = y << 16 | x;
        self.own[cell] = select(takes, self.end, held);
        self.end += u32::from(takes);
    }

    /// Where a seed falls in the square of `width` around its parent, given 32 random bits.
    #[inline(always)]
    fn fall(&self, parent: u32, width: u32, bits: u32) -> [u32; 2] {
        // Of two candidates, the one that is on the torus is the smaller: the other is too large or has wrapped.
        let wrap = |at: u32| at.min(at.wrapping_add(self.side)).min(at.wrapping_sub(self.side));
        let (dx, rest) = scaled(bits, width);
        let x = ((parent & 0xffff) + dx).wrapping_sub(width / 2);
        let y = ((parent >> 16 & 0x7fff) + scaled(rest, width).0).wrapping_sub(width / 2);
        [wrap(x), wrap(y)]
    }

    /// Scatters `seeds`, each around a random one of the `parents`.
    #[inline(always)]
    pub fn scatter(&mut self, seeds: u32, parents: &[u32], width: u32, stream: &mut Stream) {
        for _ in 0..seeds {
            let bits = stream.bits();
            let parent = parents[scaled((bits >> 32) as u32, parents.len() as u32).0 as usize];
            let [x, y] = self.fall(parent, width, bits as u32);
            self.land(x, y, parent < KILLED);
        }
    }

    /// The very same, for a lattice that outgrows the cache. Seed by seed, each read of memory waits for the one
    /// before. In a short loop of their own, many are under way at once.
    #[inline(always)]
    pub fn scatter_in_batches(&mut self, seeds: u32, parents: &[u32], width: u32, stream: &mut Stream) {
        let (mut places, mut flights, mut open) = ([0; BATCH], [0; BATCH], [false; BATCH]);
        for done in (0..seeds as usize).step_by(BATCH) {
            let places = &mut places[..BATCH.min(seeds as usize - done)];
            for (pick, flight) in places.iter_mut().zip(&mut flights) {
                let bits = stream.bits();
                *pick = scaled((bits >> 32) as u32, parents.len() as u32).0;
                *flight = bits as u32;
            }
            places.iter_mut().for_each(|pick| *pick = parents[*pick as usize]);
            let mut viable = 0;
            for k in 0..places.len() {
                let parent = places[k];
                let [x, y] = self.fall(parent, width, flights[k]);
                places[viable] = y << 16 | x;
                viable += usize::from(parent < KILLED);
            }
            for (open, &place) in open.iter_mut().zip(&places[..viable]) {
                *open = self.is_open(index(place, self.side));
            }
            for (&open, &place) in open.iter().zip(&places[..viable]) {
                self.land(place & 0xffff, place >> 16, open);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn batches_give_what_single_seeds_do() {
        let (side, mut stream) = (40, Stream::new(1, 0));
        let mut draws = |count: u32, below: u32| (0..count).map(|_| stream.below(below)).collect::<Vec<u32>>();
        let (own, rival) = (draws(side * side, 9), draws(side * side, 9));
        let place = |cell: u32| (cell / side) << 16 | (cell % side) | if cell.is_multiple_of(7) { KILLED } else { 0 };
        let parents: Vec<u32> = draws(60, side * side).into_iter().map(place).collect();
        for seeds in [0, 1, BATCH as u32, 3 * BATCH as u32 + 5] {
            let [single, batched] = [false, true].map(|in_batches| {
                let (mut own, mut nursery, mut stream) = (own.clone(), vec![0; 2000], Stream::new(2, 0));
                let mut bed = Seedbed::<1> {
                    side,
                    own: &mut own,
                    rival: &rival,
                    firsts: [7, 6],
                    nursery: &mut nursery,
                    start: 9,
                    end: 9,
                };
                if in_batches {
                    bed.scatter_in_batches(seeds, &parents, 9, &mut stream);
                } else {
                    bed.scatter(seeds, &parents, 9, &mut stream);
                }
                let seedlings = (bed.end - bed.start) as usize;
                nursery.truncate(seedlings);
                (own, nursery, stream.bits())
            });
            assert!(single == batched && single.1.len() >= seeds as usize / 8, "{seeds} seeds");
        }
    }
}
