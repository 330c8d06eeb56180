//! The two lattices of Roxburgh, Shea & Wilson (2004): a torus of cells, each empty or holding one plant.
//!
//! The kernels work on events (seeds, deaths, takeovers) and never walk the whole lattice in a quiet year.
//! `plain.rs` has the rules cell by cell, and the tests hold the kernels to it.

mod between;
mod invasion;
#[cfg(test)]
mod plain;
mod seedbed;
mod stand;
mod within;

use crate::base::Result;
use crate::model::{
    Abilities, Family, Invasible, Invasion, Kind, Method, Simulated, Simulation, Spatial, SurvivalRule, Values,
};
use crate::numerics::random::Stream;

pub(crate) enum Roxburgh {
    Between,
    Within,
}

/// For how many years a gap is drawn as fresh.
const FRESH: u32 = 3;

/// When disturbances come, and how hard.
#[derive(Clone, Copy)]
struct Regime {
    interval: u32,
    random: bool,
    intensity: f64,
}

impl Regime {
    fn new(p: Values) -> Self {
        Self { interval: p.get("interval") as u32, random: p.get("timing") == 1.0, intensity: p.get("intensity") }
    }

    fn strikes(self, year: u32, stream: &mut Stream) -> bool {
        match self.interval {
            0 => false,
            interval if self.random => stream.chance(1.0 / f64::from(interval)),
            interval => year.is_multiple_of(interval),
        }
    }

    #[inline(always)]
    fn kills(self, stream: &mut Stream) -> bool {
        self.intensity == 1.0 || stream.chance(self.intensity)
    }
}

/// The species that a cell holds at year 0.
fn founder(stream: &mut Stream, shares: [f64; 2]) -> Option<usize> {
    let draw = stream.uniform();
    (draw < shares[0] + shares[1]).then_some(usize::from(draw >= shares[0]))
}

impl Family for Roxburgh {
    fn check(&self, p: Values) -> Result<()> {
        p.check_shares()
    }

    fn is_random(&self, _: Values) -> bool {
        true
    }

    fn start(&self, p: Values, _: f64, stream: Stream) -> Box<dyn Simulation> {
        let (side, shares) = (p.get("side") as u32, [p.get("S1_0"), p.get("S2_0")]);
        match self {
            Self::Between => Box::new(between::Between::new(p, side, shares, stream)),
            Self::Within => Box::new(within::Within::new(p, side, shares, stream)),
        }
    }

    fn method(&self, _: Values, until: f64) -> Method {
        Method::Simulated { rule: SurvivalRule::AliveAtEnd, horizon: until }
    }

    fn abilities(&self) -> Abilities<'_> {
        Abilities {
            spatial: Some(self),
            simulated: Some(self),
            invasible: Some(self),
            reports_pressure: true,
            ..Abilities::default()
        }
    }
}

impl Spatial for Roxburgh {
    fn has_lattice(&self, _: Values) -> bool {
        true
    }
}

impl Simulated for Roxburgh {
    fn summarise(&self, _: Values, means: &[f64], lost_at: &[f64], outputs: &mut [f64]) {
        outputs.copy_from_slice(&[means[0], means[1], lost_at[0], lost_at[1]]);
    }

    fn kind(&self, _: Values) -> Kind {
        Kind::Fluctuating
    }
}

impl Invasible for Roxburgh {
    fn invasion(&self, p: Values, seed: u64) -> Invasion {
        match self {
            Self::Between => invasion::estimate(p, seed, between::Between::new),
            Self::Within => invasion::estimate(p, seed, within::Within::new),
        }
    }
}
