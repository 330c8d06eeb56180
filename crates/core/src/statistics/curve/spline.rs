//! Natural cubic splines, each given by its heights at the knots.

use crate::statistics::regression::{Solution, dot};
use nalgebra::DMatrix;

/// Knots closer than this share of the range would make the penalty too stiff to solve for.
const LEAST_GAP: f64 = 0.005;
/// Points in each span between knots, to draw the curve and to find its turns.
const POINTS_IN_A_SPAN: usize = 20;

/// The splines that are 1 at one knot and 0 at the others. That of the first knot is left out: it follows from the
/// rest and a constant.
pub(super) struct Basis {
    knots: Vec<f64>,
    range: f64,
    /// For each knot, every spline's second derivative there, with the range as the unit of x.
    bends: Vec<Vec<f64>>,
    /// The integrals of the products of second derivatives.
    pub roughness: DMatrix<f64>,
}

/// Knots at even quantiles of the different values of x.
fn knots(levels: &[f64], count: usize) -> Vec<f64> {
    let (first, last) = (levels[0], levels[levels.len() - 1]);
    let gap = LEAST_GAP * (last - first);
    let mut knots = vec![first];
    for i in 1..count - 1 {
        let place = (i * (levels.len() - 1)) as f64 / (count - 1) as f64;
        let below = levels[place as usize];
        let knot = below + place.fract() * (levels[place as usize + 1] - below);
        if knot - knots[knots.len() - 1] > gap && last - knot > gap {
            knots.push(knot);
        }
    }
    knots.push(last);
    knots
}

impl Basis {
    /// With `count` knots at most, and at least the two ends.
    pub fn new(levels: &[f64], count: usize) -> Option<Self> {
        let knots = knots(levels, count.clamp(2, levels.len()));
        let (size, inner) = (knots.len() - 1, knots.len() - 2);
        let range = knots[size] - knots[0];
        let span = |i: usize| (knots[i + 1] - knots[i]) / range;
        // Slopes agree at each inner knot: `coupling` times the bends there equals the jumps in the chords' slopes.
        let coupling = DMatrix::from_fn(inner, inner, |i, j| match i.abs_diff(j) {
            0 => (span(i) + span(i + 1)) / 3.0,
            1 => span(i.max(j)) / 6.0,
            _ => 0.0,
        });
        let jump = |knot: usize, i: usize| match knot.checked_sub(i) {
            Some(0) => 1.0 / span(i),
            Some(1) => -1.0 / span(i) - 1.0 / span(i + 1),
            Some(2) => 1.0 / span(i + 1),
            _ => 0.0,
        };
        let jumps: Vec<Vec<f64>> = (1..=size).map(|knot| (0..inner).map(|i| jump(knot, i)).collect()).collect();
        let solve = |jumps: &Vec<f64>| Some(Solution::of(coupling.clone(), jumps)?.slopes);
        let inner_bends: Vec<Vec<f64>> = jumps.iter().map(solve).collect::<Option<_>>()?;
        let at_knot = |knot: usize| -> Vec<f64> {
            inner_bends.iter().map(|bends| if (1..=inner).contains(&knot) { bends[knot - 1] } else { 0.0 }).collect()
        };
        Some(Self {
            roughness: DMatrix::from_fn(size, size, |i, j| dot(&jumps[i], &inner_bends[j])),
            bends: (0..=size).map(at_knot).collect(),
            knots,
            range,
        })
    }

    pub fn len(&self) -> usize {
        self.knots.len() - 1
    }

    /// Every spline's height at x.
    pub fn fill(&self, x: f64, heights: &mut [f64]) {
        let left = self.knots.partition_point(|&knot| knot <= x).clamp(1, self.len()) - 1;
        let width = self.knots[left + 1] - self.knots[left];
        let along = (x - self.knots[left]) / width;
        let [near, far] =
            [1.0 - along, along].map(|share| (share.powi(3) - share) * (width / self.range).powi(2) / 6.0);
        for ((height, before), after) in heights.iter_mut().zip(&self.bends[left]).zip(&self.bends[left + 1]) {
            *height = near * before + far * after;
        }
        heights[left] += along;
        if left > 0 {
            heights[left - 1] += 1.0 - along;
        }
    }

    /// Values of x that are closest together where the data are.
    pub fn grid(&self) -> Vec<f64> {
        let shares = || (0..POINTS_IN_A_SPAN).map(|i| i as f64 / POINTS_IN_A_SPAN as f64);
        let spans = self.knots.windows(2).flat_map(|ends| shares().map(|share| ends[0] + share * (ends[1] - ends[0])));
        spans.chain([self.knots[self.len()]]).collect()
    }
}
