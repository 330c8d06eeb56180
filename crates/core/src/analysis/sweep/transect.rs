//! Richness along a line across a map.

use super::{AxisValues, Transect};
use crate::analysis::shape::Shape;
use crate::scenario::Scenario;

pub(super) fn transect(scenario: &Scenario, axes: &[AxisValues], richness: &[f64], line: &[f64; 4]) -> Transect {
    let place = |end: usize| {
        [0, 1].map(|k| scenario.axes[k].share(line[end + k]).clamp(0.0, 1.0) * (axes[k].values.len() - 1) as f64)
    };
    let (start, end) = (place(0), place(2));
    let steps = (end[0] - start[0]).abs().max((end[1] - start[1]).abs()).ceil().max(1.0);
    let sample = |step: usize| {
        let [x, y] = [0, 1].map(|k| (start[k] + (end[k] - start[k]) * step as f64 / steps).round() as usize);
        richness[y * axes[0].values.len() + x]
    };
    let mut richness: Vec<f64> = (0..=steps as usize).map(sample).collect();
    // A slanting line zigzags over a slanting border. A lone cell between equal neighbours is the grid's doing.
    if start[0] != end[0] && start[1] != end[1] && steps > 16.0 {
        (1..richness.len() - 1)
            .for_each(|i| richness[i] = if richness[i - 1] == richness[i + 1] { richness[i - 1] } else { richness[i] });
    }
    Transect { from: [line[0], line[1]], to: [line[2], line[3]], shape: Shape::of(&richness, 0.0), richness }
}
