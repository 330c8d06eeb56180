//! The neighbourhoods of the equilibria that can be ends, each small beside the distance to any other equilibrium.

use super::{Equilibrium, Search};
use crate::model::Stability;

/// A trapping region's radius, as a share of the distance to the nearest rival. Quadratic equations bend too little to hide
/// another attractor within the first; the second is for any others.
const QUADRATIC_SHARE: f64 = 0.05;
const GENERAL_SHARE: f64 = 0.002;
/// Which way a trajectory leaves an unstable equilibrium that it comes this near to is a matter of rounding.
const DIRECT_HIT: f64 = 1e-7;
/// A member of the equilibrium that has less than this share of its value there is still in a trough.
const RECOVERED: f64 = 0.3;
/// A member below this share of its size is barely there, and need only be present.
const MARGINAL_SHARE: f64 = 1e-3;
/// A singular equilibrium is reached once all that it lacks has fallen to this share of its size.
const COLLAPSED: f64 = 1e-40;

struct TrappingRegion {
    /// Its position among the equilibria found.
    equilibrium: usize,
    /// One over the size of each variable.
    weights: Vec<f64>,
    radius: f64,
}

pub(in super::super) struct TrappingRegions(Vec<TrappingRegion>);

fn distance(a: &[f64], b: &[f64], weights: &[f64]) -> f64 {
    a.iter().zip(b).zip(weights).map(|((a, b), weight)| ((a - b) * weight).powi(2)).sum::<f64>().sqrt()
}

impl TrappingRegions {
    pub fn new(search: &Search) -> Self {
        let (found, reach) = (&search.found, search.reach());
        let quadratic = search.evaluator.system.is_quadratic();
        let size = |known: &Equilibrium, i: usize| {
            // What is on the threshold of invading fades only as 1/t, and would take for ever to become tiny.
            if search.free().contains(i) || quadratic && known.marginal && known.x[i] == 0.0 {
                reach[i].max(search.scales.sizes[i])
            } else if quadratic {
                reach[i]
            } else if known.x[i] > 0.0 {
                known.x[i]
            } else {
                found.iter().map(|other| other.x[i]).filter(|&x| x > 0.0).fold(reach[i], f64::min)
            }
        };
        let region = |(k, known): (usize, &Equilibrium)| {
            if matches!(known.stability, Stability::Invadable | Stability::Centre) {
                return None;
            }
            let weights: Vec<f64> = (0..known.x.len()).map(|i| 1.0 / size(known, i)).collect();
            let rivals =
                found.iter().enumerate().filter(|(j, other)| *j != k && other.stability != Stability::Invadable);
            let room = rivals.map(|(_, other)| distance(&known.x, &other.x, &weights)).fold(1.0, f64::min);
            let radius = match known.stability {
                Stability::Unstable => DIRECT_HIT,
                _ => room * if quadratic { QUADRATIC_SHARE } else { GENERAL_SHARE },
            };
            Some(TrappingRegion { equilibrium: k, weights, radius })
        };
        Self(found.iter().enumerate().filter_map(region).collect())
    }

    /// The position among those found of the equilibrium that a trajectory at `x` cannot leave.
    #[inline]
    pub fn containing(&self, found: &[Equilibrium], x: &[f64]) -> Option<usize> {
        let holds = |TrappingRegion { equilibrium, weights, radius }: &&TrappingRegion| {
            let known = &found[*equilibrium];
            let is_back = |i: usize| {
                known.x[i] <= 0.0
                    || x[i] > if known.x[i] * weights[i] > MARGINAL_SHARE { RECOVERED * known.x[i] } else { 0.0 }
            };
            let has_collapsed = |i: usize| known.support.contains(i) || x[i] * weights[i] < COLLAPSED;
            distance(&known.x, x, weights) < *radius
                && known.support.iter().all(is_back)
                && (known.stability != Stability::Singular || (0..x.len()).all(has_collapsed))
        };
        self.0.iter().find(holds).map(|region| region.equilibrium)
    }

    /// Each stable equilibrium's position, with the distance from it of each of `points`.
    pub fn distances<'a>(
        &'a self,
        found: &'a [Equilibrium],
        points: &'a [Vec<f64>],
    ) -> impl Iterator<Item = (usize, Vec<f64>)> + 'a {
        let stable = self.0.iter().filter(|region| found[region.equilibrium].stability == Stability::Stable);
        stable.map(|region| {
            (
                region.equilibrium,
                points.iter().map(|x| distance(&found[region.equilibrium].x, x, &region.weights)).collect(),
            )
        })
    }
}
