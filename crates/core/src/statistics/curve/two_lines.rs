//! The two-lines test (Simonsohn 2018).
//!
//! The slope of a line through any stretch is a weighted mean of the true curve's slope there. So a curve that never
//! falls cannot be expected to give a falling line, whatever its form.

use super::smooth::Smooth;
use super::units::Units;
use crate::statistics::regression::Slope;
use crate::statistics::{SIGNIFICANT, student};

/// The units that a line needs, beside one for each habitat column.
const FEWEST_IN_A_LINE: usize = 3;
/// The degrees of freedom that each line borrows from the other's scatter. A short line says little about its own.
const BORROWED: f64 = 4.0;
/// The flat top is where the curve, give or take this many standard errors, overlaps its best. Simonsohn takes 1. This
/// was chosen by simulation: it keeps false turns under 5% for a level stretch that ends steeply.
const FLAT_TOP: f64 = 1.25;
/// The most values of x that are considered for the break.
const CANDIDATES: usize = 500;
/// Where the break stands is the same for a share that rounding has put just under a half.
const HALF: f64 = 0.5 + 1e-6;
/// A line with less than this share of the other's slope counts as level.
const LEVEL: f64 = 1.0 / 3.0;

/// A line on each side of a break. Units at the break are in both.
#[derive(Clone, Copy)]
pub(crate) struct Pair {
    pub at: f64,
    pub slopes: [Slope; 2],
    pub units: [usize; 2],
}

/// The least and the greatest x at which a break leaves enough for both lines.
pub(super) fn room(units: &Units) -> Option<[f64; 2]> {
    let fewest = FEWEST_IN_A_LINE + units.habitat.len();
    let inner = units.levels.get(1..units.levels.len() - 1)?;
    let holds = |is_in: &dyn Fn(f64) -> bool| units.x.iter().filter(|&&x| is_in(x)).take(fewest).count() == fewest;
    let low = *inner.iter().find(|&&at| holds(&|x| x <= at))?;
    let high = *inner.iter().rev().find(|&&at| holds(&|x| x >= at))?;
    (low <= high).then_some([low, high])
}

/// The value that lies a share of the way along a sorted list.
fn along(values: &[f64], share: f64) -> f64 {
    values[(share * (values.len() - 1) as f64 + HALF) as usize]
}

impl Pair {
    fn broken_at(units: &Units, at: f64) -> Option<Self> {
        let [first, last] = units.ends();
        let ((left, left_units), (right, right_units)) = (units.line([first, at])?, units.line([at, last])?);
        let steadied = |own: Slope, other: Slope| {
            let borrowed = BORROWED.min(other.freedom);
            let freedom = own.freedom + borrowed;
            Slope { variance: (own.freedom * own.variance + borrowed * other.variance) / freedom, freedom, ..own }
        };
        Some(Self { at, slopes: [steadied(left, right), steadied(right, left)], units: [left_units, right_units] })
    }

    /// The lines through the lower and the upper half of the values of x.
    pub(super) fn of_halves(units: &Units, [low, high]: [f64; 2]) -> Option<Self> {
        Self::broken_at(units, along(&units.levels, 0.5).clamp(low, high))
    }

    /// The lines around a peak if `sign` is 1, or a dip if it is −1. This is the "Robin Hood" rule: within the
    /// smooth curve's flat top, the break moves so that the weaker line gets more of the data.
    pub(super) fn around_turn(units: &Units, smooth: &Smooth, sign: f64, [low, high]: [f64; 2]) -> Option<Self> {
        let stride = units.levels.len().div_ceil(CANDIDATES);
        let heights: Vec<_> = units.levels.iter().step_by(stride).map(|&x| (x, smooth.at(x))).collect();
        let floor = heights
            .iter()
            .map(|(_, height)| sign * height.value - FLAT_TOP * height.error)
            .fold(f64::NEG_INFINITY, f64::max);
        let on_top = heights.iter().filter(|(_, height)| sign * height.value + FLAT_TOP * height.error >= floor);
        let top: Vec<f64> = on_top.map(|(x, _)| x.clamp(low, high)).collect();
        if top.is_empty() {
            return None;
        }
        let first = Self::broken_at(units, along(&top, 0.5))?;
        let [left, right] = first.slopes.map(|slope| slope.t().abs());
        let share = right / (left + right);
        Some(share)
            .filter(|share| share.is_finite())
            .and_then(|share| Self::broken_at(units, along(&top, share)))
            .or(Some(first))
    }

    /// For each line, whether it clearly slopes as it should around a peak (`sign` 1) or a dip (−1).
    pub fn clear(&self, sign: f64) -> [bool; 2] {
        let [left, right] = self.slopes;
        [sign * left.value > 0.0 && left.p() < SIGNIFICANT, sign * right.value < 0.0 && right.p() < SIGNIFICANT]
    }

    /// How far the weaker line goes to show such a turn, in standard errors.
    pub(super) fn evidence(&self, sign: f64) -> f64 {
        (sign * self.slopes[0].t()).min(-sign * self.slopes[1].t())
    }

    /// Whether one side is nearly level, while the other clearly slopes the way of `sign` and is clearly steeper.
    pub(super) fn is_level_on(&self, side: usize, sign: f64) -> bool {
        let (level, steep) = (self.slopes[side], self.slopes[1 - side]);
        let difference = (steep.value - level.value) / libm::hypot(steep.error(), level.error());
        level.value.abs() < LEVEL * sign * steep.value
            && steep.p() < SIGNIFICANT
            && student::two_sided(difference, level.freedom.min(steep.freedom)) < SIGNIFICANT
    }
}
