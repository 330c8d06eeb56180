//! Estimates invasion rates on a lattice by introducing a few plants among an established resident, many times over.

use crate::base::words::grouped;
use crate::model::{Invasion, Simulation, Values};
use crate::numerics::Estimate;
use crate::numerics::random::Stream;

const INTRODUCTIONS: u32 = 100;
/// The share of cells that the invader is given.
const FOOTHOLD: f64 = 0.002;
/// A rare species does not feel the lattice's size, so a large lattice is not worth its cost here.
const LARGEST_SIDE: f64 = 96.0;
const LONGEST_WINDOW: f64 = 400.0;

pub(super) trait Invadable: Simulation + Clone {
    /// Gives each cell to a seedling of each species with the given chance.
    fn found(&mut self, shares: [f64; 2]);
    fn reseed(&mut self, stream: Stream);
}

/// Runs for some years, and sums a species' cover over them.
fn cover_over(lattice: &mut impl Simulation, years: u32, species: usize) -> f64 {
    let mut cover = [0.0; 2];
    let year = |_| {
        lattice.step();
        lattice.read(&mut cover);
        cover[species]
    };
    (0..years).map(year).sum()
}

/// The log growth of the total cover from one window to the next, with the error of a ratio of sums.
fn growth(covers: &[[f64; 2]], window: f64) -> Estimate {
    let [before, after] = [0, 1].map(|k| covers.iter().map(|cover| cover[k]).sum::<f64>());
    if before == 0.0 || after == 0.0 {
        return Estimate::exact(f64::NEG_INFINITY);
    }
    let count = covers.len() as f64;
    let misses: f64 = covers.iter().map(|[early, late]| late / after - early / before).map(|miss| miss * miss).sum();
    Estimate { value: libm::log(after / before) / window, error: (misses * count / (count - 1.0)).sqrt() / window }
}

pub(super) fn estimate<L: Invadable>(p: Values, seed: u64, new: fn(Values, u32, [f64; 2], Stream) -> L) -> Invasion {
    // A window spans whole disturbance cycles and a few generations. One lets the invader settle; the next two are compared.
    let cycle = p.get("interval").max(1.0);
    let window = (cycle * ((4.0 * p.get("maturity").max(2.0)) / cycle).ceil()).min(LONGEST_WINDOW) as u32;
    let side = p.get("side").min(LARGEST_SIDE) as u32;
    let only = |species: usize, share: f64| [0, 1].map(|s| if s == species { share } else { 0.0 });
    let rates = [0, 1].map(|invader| {
        let mut resident = new(p, side, only(1 - invader, 0.3), Stream::new(seed, 0));
        cover_over(&mut resident, 10 * window + 1, invader);
        let mut covers = Vec::new();
        for k in 1..=INTRODUCTIONS {
            cover_over(&mut resident, window, invader);
            let mut invaded = resident.clone();
            invaded.reseed(Stream::new(seed, k.into()));
            invaded.found(only(invader, FOOTHOLD));
            cover_over(&mut invaded, window - 2, invader);
            covers.push([(); 2].map(|()| cover_over(&mut invaded, window, invader)));
        }
        growth(&covers, window.into())
    });
    let method = format!(
        "Estimated from {INTRODUCTIONS} introductions on a lattice of side {side}, as the growth of their total cover over {} \
         years. A rate just above 0 may not save a small population from bad luck.",
        grouped(window.into())
    );
    Invasion { rates: rates.into(), partition: Vec::new(), method }
}
