//! Annual plants with a seed bank, in yearly steps. For two species the outcome comes from invasion analysis.

mod many;
mod miller;
mod reciprocal;
mod stationary;

pub(crate) use many::ManySpecies;
pub(crate) use miller::Miller;
pub(crate) use reciprocal::ReciprocalYield;

use crate::model::{Fate, Kind, Partition, Simulation};
use crate::numerics::SpeciesSet;

/// A density below this becomes 0.
const VANISHING: f64 = 1e-30;
/// An invasion rate this close to 0 is rounding error, and the invader does not persist.
const NEUTRAL: f64 = 1e-9;

const BOTH: SpeciesSet = SpeciesSet::all(2);

fn floored(density: f64) -> f64 {
    if density < VANISHING { 0.0 } else { density }
}

/// `gain / competition`. With no competitors at all there is no parent either, so nothing is gained.
fn share(gain: f64, competition: f64) -> f64 {
    if competition > 0.0 { gain / competition } else { 0.0 }
}

/// Who persists, from the invasion rates. `viable` holds the species that are present and can persist alone, and
/// `start` begins a run, for when the start decides.
fn fate(rates: [f64; 2], viable: SpeciesSet, steady: Kind, start: impl FnOnce() -> Box<dyn Simulation>) -> Fate {
    if viable.is_empty() {
        return Fate { survivors: viable, kind: Kind::Equilibrium };
    }
    if viable != BOTH {
        return Fate { survivors: viable, kind: steady };
    }
    let invaders = BOTH.filter(|s| rates[s] > NEUTRAL);
    let unharmed = BOTH.filter(|s| rates[s] >= -NEUTRAL);
    if !invaders.is_empty() {
        Fate { survivors: invaders, kind: steady }
    } else if unharmed == BOTH {
        Fate { survivors: BOTH, kind: Kind::Unresolved }
    } else if unharmed.is_empty() {
        race(start())
    } else {
        // A species that cannot be invaded, and loses nothing as an invader, is the one that stays.
        Fate { survivors: unharmed, kind: steady }
    }
}

/// Runs two species that each keep the other out, until one is far behind.
fn race(mut run: Box<dyn Simulation>) -> Fate {
    let mut densities = [0.0; 2];
    for _ in 0..100_000 {
        run.step();
        run.read(&mut densities);
        let survivors = SpeciesSet::matching(2, |s| densities[s] > 1e-8 * densities[1 - s]);
        if survivors != BOTH && run.time() > 50.0 {
            return Fate { survivors, kind: Kind::Bistable };
        }
    }
    Fate { survivors: BOTH, kind: Kind::Unresolved }
}

/// The mean densities of the survivors, over `years` that follow as many to settle in.
fn mean_densities(mut run: Box<dyn Simulation>, years: u32, survivors: SpeciesSet) -> Vec<f64> {
    let (mut densities, mut sums) = ([0.0; 2], [0.0; 2]);
    for year in 0..2 * years {
        run.step();
        run.read(&mut densities);
        if year >= years {
            sums = [0, 1].map(|s| sums[s] + densities[s]);
        }
    }
    (0..2).map(|s| if survivors.contains(s) { sums[s] / f64::from(years) } else { 0.0 }).collect()
}

/// Mean log growth with each source of fluctuation switched on or off (Ellner, Snyder, Adler & Hooker 2019).
struct Growth {
    steady: f64,
    environment_varies: f64,
    competition_varies: f64,
    both_independently: f64,
    actual: f64,
}

impl Growth {
    fn partition(&self) -> Partition {
        let environment = self.environment_varies - self.steady;
        let competition = self.competition_varies - self.steady;
        Partition {
            no_fluctuation: self.steady,
            environment,
            competition,
            both_varying: self.both_independently - self.steady - environment - competition,
            storage_effect: self.actual - self.both_independently,
        }
    }

    /// The five contributions to the invasion rate of `self` against `resident`.
    fn against(&self, resident: &Self) -> Partition {
        let (own, other) = (self.partition().terms(), resident.partition().terms());
        Partition::from_terms(std::array::from_fn(|k| own[k] - other[k]))
    }
}

/// `weight * value`, where a year that never comes adds nothing even if its value is infinite.
fn weighted(weight: f64, value: impl FnOnce() -> f64) -> f64 {
    if weight > 0.0 { weight * value() } else { 0.0 }
}
