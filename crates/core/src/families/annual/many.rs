//! The reciprocal-yield model for a ranked list of species (Roxburgh, Shea & Wilson 2004, Fig. 6).
//!
//! `aij` is `1 + asymmetry` when j outranks i, `1 - asymmetry` when i outranks j, and 1 for i = j. So a species'
//! competition needs only the total density above and below it, and a year costs one pass and not a matrix product.

use super::reciprocal::{environment, mean_environment};
use super::{NEUTRAL, floored, share, weighted};
use crate::language::Species;
use crate::model::{
    Abilities, Family, Invasible, Invasion, Kind, Method, RARE, Simulated, Simulation, Step, SurvivalRule, Values,
};
use crate::numerics::random::Stream;
use crate::numerics::{Estimate, SpeciesSet};

/// The years after which an invasion rate is taken, and then taken again.
const SETTLING_YEARS: u32 = 10_000;
/// A longer cycle would take too long to follow for every species.
const LONGEST_CYCLE: f64 = 50_000.0;

pub(crate) struct ManySpecies;

struct Annuals {
    /// Each species' germination, and the share of its bank that carries over.
    plants: Vec<(f64, f64)>,
    densities: Vec<f64>,
    asymmetry: f64,
    background: f64,
    interval: u32,
    /// `K` in a year with no disturbance.
    good_year: f64,
    year: u32,
}

impl Annuals {
    fn new(p: Values) -> Self {
        let count = p.get("species") as usize;
        let plant = |rank: usize| {
            let along =
                |top, bottom| p.get(top) + (p.get(bottom) - p.get(top)) * rank as f64 / (count - 1).max(1) as f64;
            let germination = along("G_top", "G_bottom").clamp(0.0, 1.0);
            (germination, (1.0 - germination) * along("s_top", "s_bottom").max(0.0))
        };
        Self {
            plants: (0..count).map(plant).collect(),
            densities: vec![p.get("N_0"); count],
            asymmetry: p.get("asymmetry"),
            background: p.get("C"),
            interval: p.get("interval") as u32,
            good_year: 1.0,
            year: 0,
        }
    }

    /// The same with `K` at its mean in every year.
    fn steady(self) -> Self {
        Self { good_year: mean_environment(self.interval), interval: 0, ..self }
    }

    /// `K` in the current year.
    fn environment(&self) -> f64 {
        self.good_year * environment(self.year, self.interval)
    }

    /// The mean log growth of species `s`, which is absent, over some years.
    fn growth_when_rare(&mut self, s: usize, years: u32) -> f64 {
        let (germination, carry_over) = self.plants[s];
        let mut gained = 0.0;
        for _ in 0..years {
            let (above, below) = (self.densities[..s].iter().sum::<f64>(), self.densities[s..].iter().sum::<f64>());
            let competition = self.background + (above + below + self.asymmetry * (above - below)).max(0.0);
            self.step();
            let gain = weighted(germination * self.environment(), || 1.0 / competition);
            gained += libm::log(carry_over + gain);
        }
        gained / f64::from(years)
    }

    /// The others can take far longer to settle than can be waited for. If what is left of that falls as one over the
    /// time, it is the change over the last doubling; so that is the error.
    fn invasion_rate(mut self, s: usize) -> Estimate {
        let cycle = self.interval.max(1);
        self.densities[s] = 0.0;
        let [early, late] = [(); 2].map(|()| {
            for _ in 0..SETTLING_YEARS.next_multiple_of(cycle) {
                self.step();
            }
            self.growth_when_rare(s, cycle)
        });
        Estimate { value: late, error: if late == early { 0.0 } else { (late - early).abs() } }.beyond(NEUTRAL)
    }
}

impl Simulation for Annuals {
    fn step(&mut self) -> Step {
        self.year += 1;
        let (k, total) = (self.environment(), self.densities.iter().sum::<f64>());
        let mut above = 0.0;
        for (density, (germination, carry_over)) in self.densities.iter_mut().zip(&self.plants) {
            let below = total - above - *density;
            let competition = self.background + (total + self.asymmetry * (above - below)).max(*density);
            above += *density;
            *density = floored(*density * carry_over + share(*density * germination * k, competition));
        }
        Step::Taken
    }

    fn time(&self) -> f64 {
        self.year.into()
    }

    fn read(&self, values: &mut [f64]) {
        values.copy_from_slice(&self.densities);
    }

    fn alive(&self) -> SpeciesSet {
        SpeciesSet::matching(self.densities.len(), |s| self.densities[s] > RARE)
    }

    fn cost(&self) -> u64 {
        5 * self.densities.len() as u64
    }
}

impl Family for ManySpecies {
    fn species(&self, p: Values) -> Vec<Species> {
        let one = |rank| Species {
            key: format!("{rank}"),
            label: format!("Species {rank}"),
            variable: format!("N{rank}"),
            competitor: true,
        };
        (1..=p.get("species") as usize).map(one).collect()
    }

    fn is_random(&self, _: Values) -> bool {
        false
    }

    fn start(&self, p: Values, _: f64, _: Stream) -> Box<dyn Simulation> {
        Box::new(Annuals::new(p))
    }

    fn method(&self, _: Values, until: f64) -> Method {
        Method::Simulated { rule: SurvivalRule::LateMean, horizon: until }
    }

    fn abilities(&self) -> Abilities<'_> {
        Abilities { simulated: Some(self), invasible: Some(self), ..Abilities::default() }
    }
}

impl Simulated for ManySpecies {
    fn kind(&self, p: Values) -> Kind {
        if p.get("interval") > 1.0 { Kind::Cycle } else { Kind::Equilibrium }
    }
}

impl Invasible for ManySpecies {
    fn invasion(&self, p: Values, _: u64) -> Invasion {
        let is_affordable = p.get("interval") <= LONGEST_CYCLE;
        let rate = |s: usize| if is_affordable { Annuals::new(p).invasion_rate(s) } else { Estimate::UNKNOWN };
        let method = "Computed over one cycle of all the others, after 20,000 years without the species.".into();
        Invasion { rates: (0..p.get("species") as usize).map(rate).collect(), partition: Vec::new(), method }
    }

    fn steady_rates(&self, p: Values) -> Vec<Estimate> {
        (0..p.get("species") as usize).map(|s| Annuals::new(p).steady().invasion_rate(s)).collect()
    }
}
