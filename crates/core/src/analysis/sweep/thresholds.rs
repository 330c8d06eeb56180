//! Where the outcome changes along one axis.

use crate::model::{Fate, Kind};
use crate::scenario::Axis;
use serde::{Deserialize, Serialize};

/// A change is located to this share of the axis, and changes closer than `SAME` are one.
pub(super) const PRECISION: f64 = 1e-10;
const SAME: f64 = 1e-6;
/// Under pulses or seasons, an invasion rate nearer to its threshold than this is lost in the solver's error.
pub(super) const FORCED_PRECISION: f64 = 1e-7;
const MOST_EVALUATIONS: u32 = 150;

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Border {
    pub at: f64,
    pub before: Fate,
    pub after: Fate,
}

/// The stretch between two neighbouring cells of one part. Each that holds a change is a unit of refinement.
#[derive(Clone, Copy)]
pub(crate) struct Gap {
    pub part: usize,
    /// The cell before it.
    pub after: usize,
}

impl Gap {
    pub fn of_unit(unit: u64, axis: &Axis) -> Self {
        Self { part: (unit / axis.count as u64) as usize, after: (unit % axis.count as u64) as usize }
    }

    pub fn unit(self, axis: &Axis) -> u64 {
        self.part as u64 * axis.count as u64 + self.after as u64
    }
}

/// The search for every change between two neighbouring grid points, one evaluation at a time.
pub(crate) struct Bisection {
    axis: Axis,
    /// Shares of the axis whose ends differ, the nearest to its start last.
    open: Vec<[(f64, Fate); 2]>,
    evaluations: u32,
    precision: f64,
    pub borders: Vec<Border>,
    /// Whether either end of the gap has several attractors.
    pub borders_on_bistability: bool,
}

impl Bisection {
    /// For the gap after grid point `gap`, whose ends have the given fates.
    pub fn new(axis: &Axis, gap: usize, fates: [Fate; 2]) -> Self {
        let ends = [0, 1].map(|k| ((gap + k) as f64 / (axis.count - 1) as f64, fates[k]));
        let borders_on_bistability = fates.iter().any(|fate| fate.kind == Kind::Bistable);
        Self {
            borders_on_bistability,
            axis: axis.clone(),
            open: vec![ends],
            evaluations: 0,
            precision: PRECISION,
            borders: Vec::new(),
        }
    }

    pub fn with_precision(self, precision: f64) -> Self {
        Self { precision, ..self }
    }

    /// Halves one interval, and says whether there is more to do. `fate_at` gives `None` where it has no exact answer.
    pub fn step(&mut self, fate_at: impl FnOnce(f64) -> Option<Fate>) -> bool {
        let Some([low, high]) = self.open.pop() else { return false };
        let (middle, ends) = ((low.0 + high.0) / 2.0, [self.axis.at(low.0), self.axis.at(high.0)]);
        let wide = high.0 - low.0 > self.precision && !(self.axis.whole && (ends[1] - ends[0]).abs() <= 1.0);
        self.evaluations += 1;
        match (wide && self.evaluations < MOST_EVALUATIONS).then(|| fate_at(self.axis.at(middle))).flatten() {
            Some(fate) => self
                .open
                .extend([[(middle, fate), high], [low, (middle, fate)]].into_iter().filter(|[a, b]| a.1 != b.1)),
            None => self.borders.push(Border { at: (ends[0] + ends[1]) / 2.0, before: low.1, after: high.1 }),
        }
        !self.open.is_empty()
    }
}

/// Joins borders that coincide. Exactly on a threshold there can be a third outcome, which has no width.
pub(crate) fn merged(axis: &Axis, borders: impl Iterator<Item = Border>) -> Vec<Border> {
    let mut all: Vec<Border> = Vec::new();
    for border in borders {
        match all.last_mut() {
            Some(last) if (axis.share(border.at) - axis.share(last.at)).abs() < SAME => last.after = border.after,
            _ => all.push(border),
        }
    }
    all.retain(|border| border.before != border.after);
    all
}
