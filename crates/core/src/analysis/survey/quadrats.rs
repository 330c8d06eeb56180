//! Lays quadrats on a lattice, and counts what is in them.

use crate::model::{Snapshot, holds};
use crate::numerics::random::Stream;
use crate::scenario::{Corner, Sampling};

/// After this many random places in a row have overlapped a quadrat, the lattice counts as too full for them.
const MOST_MISSES: u32 = 200;

/// The cells that quadrats cover so far.
struct Ground {
    lattice: u32,
    side: u32,
    taken: Vec<bool>,
    corners: Vec<Corner>,
}

impl Ground {
    fn with(lattice: u32, side: u32, given: &[Corner]) -> Self {
        let mut ground = Self { lattice, side, taken: vec![false; (lattice as usize).pow(2)], corners: Vec::new() };
        given.iter().for_each(|&corner| _ = ground.lay(corner));
        ground
    }

    /// Says whether there was room. Two squares of one size overlap only if a corner of one lies in the other.
    fn lay(&mut self, [x, y]: Corner) -> bool {
        let (cell, far) = (|x: u32, y: u32| (y * self.lattice + x) as usize, self.side - 1);
        if [cell(x, y), cell(x + far, y), cell(x, y + far), cell(x + far, y + far)].iter().any(|&i| self.taken[i]) {
            return false;
        }
        (y..=y + far).for_each(|row| self.taken[cell(x, row)..=cell(x + far, row)].fill(true));
        self.corners.push([x, y]);
        true
    }
}

/// The `given` quadrats, and then random ones up to the design's count. Fewer if the given ones leave no room.
pub(super) fn lay_out(sampling: &Sampling, lattice: u32, given: &[Corner], random: &mut Stream) -> Vec<Corner> {
    let (side, count) = (sampling.side, sampling.count as usize);
    let (mut ground, mut misses) = (Ground::with(lattice, side, given), 0);
    while ground.corners.len() < count && misses < MOST_MISSES {
        let corner = [(); 2].map(|()| random.below(lattice - side + 1));
        misses = if ground.lay(corner) { 0 } else { misses + 1 };
    }
    if ground.corners.len() == count {
        return ground.corners;
    }
    // Freely placed squares jam when they cover about 56% of the ground. Random squares of a grid can cover it all.
    let (mut ground, across) = (Ground::with(lattice, side, given), lattice / side);
    let offset = [(); 2].map(|()| random.below(lattice % side + 1));
    let mut squares: Vec<u32> = (0..across * across).collect();
    while ground.corners.len() < count && !squares.is_empty() {
        let square = squares.swap_remove(random.below(squares.len() as u32) as usize);
        ground.lay([offset[0] + square % across * side, offset[1] + square / across * side]);
    }
    ground.corners
}

/// For each species, the cells of a square that hold it.
pub(super) fn count(lattice: &Snapshot, species: usize, [x, y]: Corner, side: u32) -> Vec<u32> {
    let (mut kinds, mut counts) = ([0u32; 256], vec![0; species]);
    for row in lattice.cells.chunks(lattice.side).skip(y as usize).take(side as usize) {
        row[x as usize..][..side as usize].iter().for_each(|&flags| kinds[usize::from(flags)] += 1);
    }
    for (flags, cells) in (0..=u8::MAX).zip(kinds).filter(|(_, cells)| *cells > 0) {
        (0..species).filter(|&s| holds(&lattice.states, flags, s)).for_each(|s| counts[s] += cells);
    }
    counts
}
