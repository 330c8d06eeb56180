//! What the cells around a cell say of it.

use super::Tally;
use crate::analysis::sweep::grid::Grid;
use crate::analysis::sweep::plan::Part;
use crate::scenario::Axis;
use std::collections::VecDeque;

/// Probes lie a knight's move apart, so any line of this many cells along a row, a column or a diagonal holds one.
const SPACING: usize = 5;
/// Cells are inferred only where two axes have this many values. With fewer, a whole window could lie between probes.
const LEAST_SIDE: usize = 2 * SPACING;

/// One axis of the grid.
#[derive(Clone, Copy)]
struct Direction {
    count: usize,
    /// How far apart in the list of cells two neighbours along it are.
    stride: usize,
}

impl Direction {
    fn place(self, cell: usize) -> usize {
        cell / self.stride % self.count
    }

    /// The cell `steps` further along, if the grid has it.
    fn shift(self, cell: usize, steps: isize) -> Option<usize> {
        self.place(cell).checked_add_signed(steps).filter(|&place| place < self.count)?;
        cell.checked_add_signed(steps * self.stride as isize)
    }

    /// The nearest cell that has been run on one side, and how far off it is.
    fn witness(self, grid: &Grid, cell: usize, side: isize) -> Option<(usize, isize)> {
        let line = (1..SPACING as isize).map_while(|distance| Some((self.shift(cell, side * distance)?, distance)));
        line.into_iter().find(|&(other, _)| grid.has(other))
    }
}

pub(super) struct Surroundings {
    directions: Vec<Direction>,
    /// The cells of the grid. A sweep of speeds has one more, which has no neighbours.
    cells: usize,
    /// The second of the long axes, if there are two.
    second: Option<usize>,
}

impl Surroundings {
    pub fn new(axes: &[Axis]) -> Self {
        let (mut directions, mut cells) = (Vec::new(), 1);
        for axis in axes {
            directions.push(Direction { count: axis.count, stride: cells });
            cells *= axis.count;
        }
        Self { directions, cells, second: (0..axes.len()).filter(|&k| axes[k].count >= LEAST_SIDE).nth(1) }
    }

    /// Whether a cell is run whatever its surroundings say.
    pub fn is_probe(&self, cell: usize) -> bool {
        let Some(second) = self.second else { return true };
        let places = self.directions.iter().map(|direction| direction.place(cell));
        let is_corner =
            self.directions.iter().all(|direction| [0, direction.count - 1].contains(&direction.place(cell)));
        is_corner || (places.sum::<usize>() + self.directions[second].place(cell)).is_multiple_of(SPACING)
    }

    fn sides(&self) -> impl Iterator<Item = (Direction, isize)> {
        self.directions.iter().flat_map(|&direction| [(direction, -1), (direction, 1)])
    }

    /// The cells that share a side with one.
    fn neighbours(&self, cell: usize) -> impl Iterator<Item = usize> {
        self.sides().filter_map(move |(direction, side)| direction.shift(cell, side))
    }

    /// The cells that touch one at a corner.
    fn diagonals(&self, cell: usize) -> impl Iterator<Item = usize> {
        self.sides().flat_map(move |(first, side)| {
            let later = self.sides().filter(move |(second, _)| second.stride > first.stride);
            later.filter_map(move |(second, turn)| second.shift(first.shift(cell, side)?, turn))
        })
    }

    /// Whether a neighbour that has been run came out otherwise.
    pub fn contradicts(&self, grid: &Grid, cell: usize) -> bool {
        cell >= self.cells || self.neighbours(cell).any(|other| grid.has(other) && grid.fate(other) != grid.fate(cell))
    }

    /// Whether the runs around a cell disagree. Those at its corners count, so that a slanting window is followed.
    pub fn leaves_open(&self, grid: &Grid, cell: usize) -> bool {
        let in_line = self.sides().filter_map(|(direction, side)| Some(direction.witness(grid, cell, side)?.0));
        let witnesses: Vec<usize> = in_line.chain(self.diagonals(cell).filter(|&other| grid.has(other))).collect();
        let dissents =
            |&other: &usize| grid.fate(other) != grid.fate(witnesses[0]) || !Tally::of(grid, other).is_unanimous();
        witnesses.iter().any(dissents)
    }
}

/// A grid in which each cell that has no run has the outcome of the nearest that has, and outputs between those around.
pub(in crate::analysis::sweep) fn filled(part: &Part, grid: &Grid) -> Grid {
    let (around, mut whole) = (Surroundings::new(&part.curve.scenario.axes), grid.clone());
    let mut front: VecDeque<usize> = (0..around.cells).filter(|&cell| grid.has(cell)).collect();
    while let Some(nearest) = front.pop_front() {
        for cell in around.neighbours(nearest) {
            if whole.has(cell) {
                continue;
            }
            let witness = |(direction, side): (Direction, isize)| direction.witness(grid, cell, side);
            let in_line: Vec<[Option<(usize, isize)>; 2]> =
                around.directions.iter().map(|&direction| [(direction, -1), (direction, 1)].map(witness)).collect();
            // Only a pair on both sides gives a slope its due.
            let pairs: Vec<(usize, isize)> =
                in_line.iter().filter_map(|&[before, after]| Some([before?, after?])).flatten().collect();
            let output = |kept: usize| {
                let weighted = pairs.iter().map(|&(other, distance)| grid.output(other, kept) / distance as f64);
                let weights = pairs.iter().map(|&(_, distance)| 1.0 / distance as f64);
                let between = weighted.sum::<f64>() / weights.sum::<f64>();
                if between.is_nan() { whole.output(nearest, kept) } else { between }
            };
            let outputs: Vec<f64> = (0..part.width()).map(output).collect();
            whole.add(cell, whole.fate(nearest), &outputs);
            front.push_back(cell);
        }
    }
    whole
}

#[cfg(test)]
mod tests {
    use crate::analysis::sweep::doubt::round;
    use crate::analysis::sweep::grid::Grid;
    use crate::analysis::sweep::plan::Plan;
    use crate::model::{Fate, Kind};
    use crate::numerics::SpeciesSet;
    use crate::scenario::Scenario;

    const SIDE: usize = 24;

    /// Whether rounds recover a map on which both species last just where `window` holds.
    fn is_recovered(window: impl Fn(usize, usize) -> bool) -> bool {
        let link = format!("model=roxburgh-between&sweep=intensity:0:1:{SIDE},extent:0:1:{SIDE}&replicates=auto");
        let plan = Plan::new(&Scenario::read(&link).unwrap());
        let (part, mut grids) = (&plan.parts[0], [Grid::new(&plan.parts[0])]);
        let truth = |cell: usize| {
            Fate::lasting(SpeciesSet::all(1 + usize::from(window(cell % SIDE, cell / SIDE))), Kind::Fluctuating)
        };
        for number in 0.. {
            let units = round(&plan, &grids, number);
            if units.is_empty() {
                break;
            }
            for cell in units.into_iter().flatten().map(|unit| part.locate(unit).cell as usize) {
                grids[0].add(cell, truth(cell), &[0.0; 4]);
            }
        }
        let whole = super::filled(part, &grids[0]);
        (0..SIDE * SIDE).all(|cell| whole.fate(cell) == truth(cell))
    }

    #[test]
    fn a_thin_window_inside_one_outcome_is_traced_wherever_it_lies() {
        for at in 0..SIDE {
            let short = at.min(SIDE - 5)..at.min(SIDE - 5) + 5;
            assert!(is_recovered(|x, _| x == at), "column {at}");
            assert!(is_recovered(|x, y| y == at && short.contains(&x)), "five cells of row {at}");
            assert!(is_recovered(|x, y| x + y == at + 4), "falling diagonal {at}");
            assert!(is_recovered(|x, y| x + 10 == y + at), "rising diagonal {at}");
        }
    }
}
