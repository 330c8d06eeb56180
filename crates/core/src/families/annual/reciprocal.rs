//! The reciprocal-yield model (Roxburgh, Shea & Wilson 2004, eqs 1–2).
//!
//! ```text
//! Ni(t) = Ni(t-1) * (Gi*K(t) / (Ci + Σj aij*Nj(t-1)) + (1 - Gi)*si)
//! K(t) = 0 when t is a multiple of interval, else 1
//! ```

use super::pair::{AnnualPair, PairEvidence, PairRates};
use super::{Growth, describe_densities, exact, floored, share, weighted};
use crate::model::{
    Abilities, Detail, Evidence, Family, Fate, Invasible, Invasion, Kind, Method, Pressure, RARE, Simulation, Solvable,
    Step, Values,
};
use crate::numerics::random::Stream;
use crate::numerics::{Estimate, SpeciesSet};
use libm::log;

/// How long a loser is followed to time its loss.
const PATIENCE: u32 = 100_000;

pub(crate) struct ReciprocalYield;

#[derive(Clone, Copy, Default)]
struct Plant {
    germination: f64,
    carry_over: f64,
    /// Competition that is there even with no plants.
    background: f64,
    /// The effect of the other species on this one.
    interspecific: f64,
}

impl Plant {
    fn log_growth(self, environment: f64, competition: f64) -> f64 {
        log(self.carry_over + weighted(self.germination * environment, || 1.0 / competition))
    }
}

#[derive(Clone, Copy, Default)]
struct Annuals {
    plants: [Plant; 2],
    interval: u32,
    densities: [f64; 2],
    competition: [f64; 2],
    year: u32,
}

/// `K` in a year.
pub(super) fn environment(year: u32, interval: u32) -> f64 {
    if interval > 0 && year.is_multiple_of(interval) { 0.0 } else { 1.0 }
}

/// The mean of `K` over one cycle.
pub(super) fn mean_environment(interval: u32) -> f64 {
    if interval > 0 { 1.0 - 1.0 / f64::from(interval) } else { 1.0 }
}

impl Annuals {
    fn new(p: Values) -> Self {
        let plant = |[g, s, c, a]: [&str; 4]| Plant {
            germination: p.get(g),
            carry_over: (1.0 - p.get(g)) * p.get(s),
            background: p.get(c),
            interspecific: p.get(a),
        };
        Self {
            plants: [["G1", "s1", "C1", "a12"], ["G2", "s2", "C2", "a21"]].map(plant),
            interval: p.get("interval") as u32,
            densities: [p.get("N1_0"), p.get("N2_0")],
            competition: [f64::NAN; 2],
            year: 0,
        }
    }

    /// `K` in each year of one cycle.
    fn environments(&self) -> impl Iterator<Item = f64> + Clone + use<> {
        let interval = self.interval;
        (1..=interval.max(1)).map(move |year| environment(year, interval))
    }

    /// The mean log growth of `plant` over a cycle in which the other species has the given densities.
    fn mean_growth(&self, plant: Plant, weight: f64, others: &[f64]) -> f64 {
        let years =
            self.environments().zip(others).map(|(k, other)| plant.log_growth(k, plant.background + weight * other));
        // One year that leaves no seed is the end, however good the others.
        let sum = years.fold(0.0, |sum, growth| if growth == f64::NEG_INFINITY { growth } else { sum + growth });
        sum / others.len() as f64
    }

    /// The density of species `s`, alone and settled, before each year of a cycle. All 0 if it cannot persist.
    fn orbit(&self, s: usize) -> Vec<f64> {
        let plant = self.plants[s];
        let mut orbit = vec![0.0; self.environments().count()];
        if plant.carry_over == 1.0 {
            orbit.fill(self.densities[s]);
        } else if self.mean_growth(plant, 0.0, &orbit) > 0.0 {
            // A cycle is a rising, concave map, so Newton's method falls to its fixed point from above.
            let mut start = plant.germination / (1.0 - plant.carry_over);
            for _ in 0..100 {
                let (mut density, mut slope) = (start, 1.0);
                for (k, before) in self.environments().zip(&mut orbit) {
                    let (gain, competition) = (plant.germination * k, plant.background + density);
                    *before = density;
                    slope *= plant.carry_over + share(gain * plant.background, competition * competition);
                    density *= plant.carry_over + share(gain, competition);
                }
                let next = (density - slope * start) / (1.0 - slope);
                if !(next > 0.0 && next < start * (1.0 - 1e-15)) {
                    break;
                }
                start = next;
            }
        }
        orbit
    }

    fn growth(&self, plant: Plant, weight: f64, others: &[f64]) -> Growth {
        let years = others.len() as f64;
        let good = self.environments().sum::<f64>() / years;
        let crowd = plant.background + weight * others.iter().sum::<f64>() / years;
        let over_crowds =
            |k| others.iter().map(|other| plant.log_growth(k, plant.background + weight * other)).sum::<f64>() / years;
        let over_years =
            |growth: &dyn Fn(f64) -> f64| weighted(good, || growth(1.0)) + weighted(1.0 - good, || growth(0.0));
        Growth {
            steady: plant.log_growth(good, crowd),
            environment_varies: over_years(&|k| plant.log_growth(k, crowd)),
            competition_varies: over_crowds(good),
            both_independently: over_years(&over_crowds),
            actual: self.mean_growth(plant, weight, others),
        }
    }

    fn rates(&self, orbits: &[Vec<f64>; 2]) -> [f64; 2] {
        [0, 1].map(|s| self.mean_growth(self.plants[s], self.plants[s].interspecific, &orbits[1 - s]))
    }

    /// The invasion rate of species `s` if `K` had its mean in every year.
    fn steady_rate(&self, s: usize) -> f64 {
        let (own, other, k) = (self.plants[s], self.plants[1 - s], mean_environment(self.interval));
        let resident = match other.carry_over {
            1.0 => self.densities[1 - s],
            carry_over => (other.germination * k / (1.0 - carry_over) - other.background).max(0.0),
        };
        own.log_growth(k, own.background + own.interspecific * resident)
    }

    fn time_to_lose(mut self, s: usize) -> f64 {
        while self.densities[s] >= RARE && self.year < PATIENCE {
            self.step();
        }
        if self.densities[s] < RARE { self.time() } else { f64::NAN }
    }
}

impl Simulation for Annuals {
    fn step(&mut self) -> Step {
        self.year += 1;
        let (k, before) = (environment(self.year, self.interval), self.densities);
        for (s, plant) in self.plants.iter().enumerate() {
            self.competition[s] = plant.background + before[s] + plant.interspecific * before[1 - s];
            self.densities[s] =
                floored(before[s] * plant.carry_over + share(before[s] * plant.germination * k, self.competition[s]));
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
        SpeciesSet::matching(2, |s| self.densities[s] >= RARE)
    }

    fn cost(&self) -> u64 {
        30
    }

    fn pressure(&self) -> Option<Pressure> {
        Some(Pressure { disturbed: environment(self.year, self.interval) == 0.0, competition: self.competition })
    }
}

impl AnnualPair for Annuals {
    fn rates_at(&mut self, p: Values) -> PairRates {
        *self = Self::new(p);
        let orbits = [self.orbit(0), self.orbit(1)];
        let present = SpeciesSet::matching(2, |s| self.densities[s] > 0.0);
        PairRates {
            rates: self.rates(&orbits).map(exact),
            viable: present.filter(|s| orbits[s][0] > 0.0),
            dormant: present.filter(|s| self.plants[s].carry_over == 1.0),
            kind: if self.interval > 1 { Kind::Cycle } else { Kind::Equilibrium },
        }
    }

    fn run(&self, _: u64) -> Box<dyn Simulation> {
        Box::new(*self)
    }

    fn write_outputs(&self, rates: [f64; 2], fate: Fate, outputs: &mut [f64]) {
        let lost = [0, 1].map(|s| if fate.survivors.contains(s) { f64::NAN } else { self.time_to_lose(s) });
        outputs.copy_from_slice(&[rates[0], rates[1], lost[0], lost[1]]);
    }

    fn write_state(&self, fate: Fate, detail: &mut Detail) {
        describe_densities(self.run(0), 50_000u32.next_multiple_of(self.interval.max(1)), fate, detail);
    }
}

impl Family for ReciprocalYield {
    fn is_random(&self, _: Values) -> bool {
        false
    }

    fn start(&self, p: Values, _: f64, _: Stream) -> Box<dyn Simulation> {
        Box::new(Annuals::new(p))
    }

    fn method(&self, _: Values, _: f64) -> Method {
        Method::Exact
    }

    fn abilities(&self) -> Abilities<'_> {
        Abilities { solvable: Some(self), invasible: Some(self), reports_pressure: true, ..Abilities::default() }
    }
}

impl Solvable for ReciprocalYield {
    fn evidence(&self) -> Box<dyn Evidence> {
        Box::new(PairEvidence::<Annuals>::new())
    }
}

impl Invasible for ReciprocalYield {
    fn invasion(&self, p: Values, _: u64) -> Invasion {
        let annuals = Annuals::new(p);
        let orbits = [annuals.orbit(0), annuals.orbit(1)];
        let split = |s: usize| {
            let (own, other, orbit) = (annuals.plants[s], annuals.plants[1 - s], &orbits[1 - s]);
            let invader = annuals.growth(own, own.interspecific, orbit);
            // With no resident there is nothing to subtract.
            if orbit[0] > 0.0 { invader.against(&annuals.growth(other, 1.0, orbit)) } else { invader.partition() }
        };
        Invasion {
            rates: annuals.rates(&orbits).map(exact).into(),
            partition: (0..2).map(split).collect(),
            method: "Computed exactly over one cycle of the resident.".into(),
        }
    }

    fn steady_rates(&self, p: Values) -> Vec<Estimate> {
        let annuals = Annuals::new(p);
        (0..2).map(|s| exact(annuals.steady_rate(s))).collect()
    }
}
