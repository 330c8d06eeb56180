//! Annual plants with a seed bank, in yearly steps. For two species the outcome comes from invasion analysis.

mod many;
mod miller;
mod pair;
mod reciprocal;
mod stationary;

pub(crate) use many::ManySpecies;
pub(crate) use miller::Miller;
pub(crate) use reciprocal::ReciprocalYield;

use crate::model::{Detail, Fate, Growth, Kind, Simulation};
use crate::numerics::Estimate;

/// A density below this becomes 0.
const VANISHING: f64 = 1e-30;
/// An invasion rate this close to 0 is rounding error, and the invader does not persist.
const NEUTRAL: f64 = 1e-9;

fn floored(density: f64) -> f64 {
    if density < VANISHING { 0.0 } else { density }
}

/// `gain / competition`. With no competitors at all there is no parent either, so nothing is gained.
fn share(gain: f64, competition: f64) -> f64 {
    if competition > 0.0 { gain / competition } else { 0.0 }
}

/// An exact rate, with rounding error made 0.
fn exact(rate: f64) -> Estimate {
    Estimate::exact(rate).beyond(NEUTRAL)
}

/// The survivors' mean densities, over `years` that follow as many to settle in, and on a cycle their extremes.
fn describe_densities(mut run: Box<dyn Simulation>, years: u32, fate: Fate, detail: &mut Detail) {
    let (mut densities, mut sums) = ([0.0; 2], [0.0; 2]);
    let (mut least, mut greatest) = ([f64::INFINITY; 2], [0.0f64; 2]);
    for year in 0..2 * years {
        run.step();
        run.read(&mut densities);
        for s in (0..2).filter(|_| year >= years) {
            sums[s] += densities[s];
            least[s] = least[s].min(densities[s]);
            greatest[s] = greatest[s].max(densities[s]);
        }
    }
    let of_survivors =
        |values: [f64; 2]| (0..2).map(|s| if fate.survivors.contains(s) { values[s] } else { 0.0 }).collect();
    detail.state = of_survivors(sums.map(|sum| sum / f64::from(years)));
    if fate.kind == Kind::Cycle {
        detail.least = of_survivors(least);
        detail.greatest = of_survivors(greatest);
    }
}

/// `weight * value`, where a year that never comes adds nothing even if its value is infinite.
fn weighted(weight: f64, value: impl FnOnce() -> f64) -> f64 {
    if weight > 0.0 { weight * value() } else { 0.0 }
}
