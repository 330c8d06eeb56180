//! The means of the fields round any one patch, while patches change one at a time.

use super::grid::Grid;

/// A square up to this wide is counted patch by patch.
const NARROW: u32 = 5;
/// Weights are summed as whole multiples of this share of the greatest, so that 0 stays 0.
const GRAIN: f64 = 1.0 / (1u64 << 38) as f64;

/// Sums over rectangles that can be changed and read in a time that grows only with the log of the side (Fenwick 1994).
#[derive(Clone)]
struct Tree {
    side: usize,
    sums: Vec<i64>,
}

impl Tree {
    fn new(side: usize, mut sums: Vec<i64>) -> Self {
        let parent = |i: usize| Some(i | (i + 1)).filter(|parent| *parent < side);
        for (y, x) in (0..side * side).map(|i| (i / side, i % side)) {
            parent(x).into_iter().for_each(|parent| sums[y * side + parent] += sums[y * side + x]);
        }
        for (y, x) in (0..side * side).map(|i| (i / side, i % side)) {
            parent(y).into_iter().for_each(|parent| sums[parent * side + x] += sums[y * side + x]);
        }
        Self { side, sums }
    }

    fn add(&mut self, patch: usize, change: i64) {
        let upwards =
            |from: usize| std::iter::successors(Some(from), |i| Some(i | (i + 1))).take_while(|i| *i < self.side);
        for y in upwards(patch / self.side) {
            upwards(patch % self.side).for_each(|x| self.sums[y * self.side + x] += change);
        }
    }

    /// Over the first `rows` and `columns`.
    fn corner(&self, rows: usize, columns: usize) -> i64 {
        let downwards =
            |from: usize| std::iter::successors(Some(from), |i| Some(i & i.wrapping_sub(1))).take_while(|i| *i > 0);
        downwards(rows).map(|y| downwards(columns).map(|x| self.sums[(y - 1) * self.side + x - 1]).sum::<i64>()).sum()
    }

    fn square(&self, patch: usize, width: usize) -> i64 {
        // A span is the difference of two prefixes, with the whole side besides if it wraps.
        let prefixes = |centre: usize| {
            let first = (centre + self.side - width / 2) % self.side;
            let wraps = first + width > self.side;
            [
                (first, -1),
                (first + width - if wraps { self.side } else { 0 }, 1),
                (if wraps { self.side } else { 0 }, 1),
            ]
        };
        let (rows, columns) = (prefixes(patch / self.side), prefixes(patch % self.side));
        rows.iter().flat_map(|(y, a)| columns.iter().map(move |(x, b)| a * b * self.corner(*y, *x))).sum()
    }
}

#[derive(Clone)]
pub(super) struct Neighbours {
    /// What a patch in each state adds.
    pub weights: Vec<f64>,
    /// `None` for the whole torus.
    pub width: Option<u32>,
    grain: f64,
    tree: Option<Tree>,
}

impl Neighbours {
    pub fn new(grid: &Grid, field: usize) -> Self {
        let weights: Vec<f64> = grid.rulebook.fields[field].bodies.iter().map(|&body| grid.registers[body]).collect();
        let grain = GRAIN * weights.iter().fold(f64::MIN_POSITIVE / GRAIN, |most, weight| most.max(weight.abs()));
        Self { weights, width: grid.width_of(field), grain, tree: None }
    }

    fn grains(&self, state: u8) -> i64 {
        (self.weights[usize::from(state)] / self.grain) as i64
    }

    /// Counts the patches afresh.
    pub fn survey(&mut self, grid: &Grid) {
        let is_wide =
            self.width.is_some_and(|width| width > NARROW) && self.weights.iter().all(|weight| weight.is_finite());
        self.tree = is_wide.then(|| Tree::new(grid.side, grid.cells.iter().map(|&state| self.grains(state)).collect()));
    }

    pub fn change(&mut self, patch: usize, from: u8, to: u8) {
        let change = self.grains(to) - self.grains(from);
        self.tree.iter_mut().filter(|_| change != 0).for_each(|tree| tree.add(patch, change));
    }

    pub fn mean(&self, grid: &Grid, patch: usize) -> f64 {
        let Some(width) = self.width.map(|width| width as usize) else {
            let present = self.weights.iter().zip(&grid.counts).filter(|(_, count)| **count > 0);
            return present.map(|(weight, &count)| weight * f64::from(count)).sum::<f64>() / grid.cells.len() as f64;
        };
        let (side, area) = (grid.side, (width * width) as f64);
        if let Some(tree) = &self.tree {
            return tree.square(patch, width) as f64 * self.grain / area;
        }
        let around = |centre: usize| {
            let first = if centre < width / 2 { centre + side } else { centre } - width / 2;
            (first..first + width).map(move |i| if i >= side { i - side } else { i })
        };
        let row =
            |y: usize| around(patch % side).map(|x| self.weights[usize::from(grid.cells[y * side + x])]).sum::<f64>();
        around(patch / side).map(row).sum::<f64>() / area
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::random::Stream;

    #[test]
    fn the_tree_gives_the_plain_sum_of_any_square() {
        let (side, mut stream) = (11, Stream::new(1, 0));
        let mut values: Vec<i64> = (0..side * side).map(|_| stream.below(9).into()).collect();
        let mut tree = Tree::new(side, values.clone());
        for patch in 0..side * side {
            let changed = stream.below((side * side) as u32) as usize;
            values[changed] += 5;
            tree.add(changed, 5);
            let apart = |a: usize, b: usize| a.abs_diff(b).min(side - a.abs_diff(b));
            let is_near = |other: &usize| apart(other / side, patch / side).max(apart(other % side, patch % side)) <= 3;
            assert_eq!(tree.square(patch, 7), (0..side * side).filter(is_near).map(|other| values[other]).sum::<i64>());
        }
    }
}
