//! Frequency and intensity (Miller, Roxburgh & Shea 2011).
//!
//! ```text
//! Xj(t+1) = Xj(t) * ((1 - Gj)*sj + Gj*Yj*D(t) / (Gj*Xj(t) + ajk*Gk*Xk(t)))
//! D(t) = 1 - I with chance F, else 1
//! ```

use super::pair::{AnnualPair, PairEvidence, PairRates};
use super::stationary::Stationary;
use super::{Growth, describe_densities, exact, floored, share, weighted};
use crate::model::{
    Abilities, Detail, Evidence, Family, Fate, Invasible, Invasion, Kind, Method, Partition, Simulation, Solvable,
    Step, Values,
};
use crate::numerics::random::Stream;
use crate::numerics::{Estimate, SpeciesSet};
use libm::log;

pub(crate) struct Miller;

#[derive(Clone, Copy, Default)]
struct Plant {
    germination: f64,
    /// The share of the bank that is still there next year.
    carry_over: f64,
    seed_yield: f64,
    /// The effect of the other species on this one.
    interspecific: f64,
    start: f64,
}

#[derive(Clone, Copy, Default)]
struct Annuals {
    plants: [Plant; 2],
    frequency: f64,
    intensity: f64,
}

impl Annuals {
    fn new(p: Values) -> Self {
        let plant = |[g, s, y, a, x]: [&str; 5]| Plant {
            germination: p.get(g),
            // A seed that germinates leaves the bank, however nearly `1 - G` rounds to 1.
            carry_over: ((1.0 - p.get(g)) * p.get(s)).min(if p.get(g) > 0.0 { 1.0 - 1e-12 } else { 1.0 }),
            seed_yield: p.get(y),
            interspecific: p.get(a),
            start: p.get(x),
        };
        let plants = [["G1", "s1", "Y1", "a12", "X1_0"], ["G2", "s2", "Y2", "a21", "X2_0"]].map(plant);
        Self { plants, frequency: p.get("F"), intensity: p.get("I") }
    }

    fn mean_environment(&self) -> f64 {
        1.0 - self.frequency * self.intensity
    }

    fn over_years(&self, mut value: impl FnMut(f64) -> f64) -> f64 {
        let struck = weighted(self.frequency, || value(1.0 - self.intensity));
        struck + weighted(1.0 - self.frequency, || value(1.0))
    }

    /// Whether species `s`, alone, keeps setting seed for ever.
    fn breeds(&self, s: usize) -> bool {
        let plant = self.plants[s];
        let wiped_out = plant.carry_over == 0.0 && self.intensity == 1.0 && self.frequency > 0.0;
        plant.germination * plant.seed_yield * self.mean_environment() > 0.0 && !wiped_out
    }

    /// A rare species grows by `carry_over + gain * D / Z` a year against a resident `Z`. `None` if nothing competes.
    fn gain(&self, invader: usize) -> Option<f64> {
        let (own, other) = (self.plants[invader], self.plants[1 - invader]);
        let pressure = own.interspecific * other.germination * other.seed_yield;
        (self.breeds(1 - invader) && pressure > 0.0).then(|| own.germination * own.seed_yield / pressure)
    }

    /// The mean over the resident's years of `ln(carry_over + gain * D / Z)`, for each `D`.
    fn mean_growth<const N: usize>(
        &self,
        resident: usize,
        carry_over: f64,
        gains: [f64; N],
        z: &mut Stationary,
    ) -> [f64; N] {
        let (mut offsets, mut means) = ([0.0; 4], [0.0; 4]);
        // A bank that adds next to nothing is left out, since its offset would only stretch the grid.
        let banked = gains.map(|gain| gain < 1e15 * carry_over);
        (0..N).filter(|&k| banked[k]).for_each(|k| offsets[k + 1] = gains[k] / carry_over);
        z.mean_logs(self.plants[resident].carry_over, self.frequency, self.intensity, &offsets[..=N], &mut means[..=N]);
        std::array::from_fn(|k| if banked[k] { log(carry_over) + means[k + 1] } else { log(gains[k]) } - means[0])
    }

    fn invasion_rate(&self, invader: usize, z: &mut Stationary) -> f64 {
        let own = self.plants[invader];
        let Some(gain) = self.gain(invader) else {
            // With no competitor, a rare plant that sets any seed at all multiplies without limit.
            let dies = own.carry_over == 0.0 && self.intensity == 1.0 && self.frequency > 0.0;
            return if self.breeds(invader) && !dies { f64::INFINITY } else { log(own.carry_over) };
        };
        let [struck, calm] = self.mean_growth(1 - invader, own.carry_over, [gain * (1.0 - self.intensity), gain], z);
        weighted(self.frequency, || struck) + weighted(1.0 - self.frequency, || calm)
    }

    fn exact_rates(&self) -> Vec<Estimate> {
        (0..2).map(|s| exact(self.invasion_rate(s, &mut Stationary::default()))).collect()
    }

    fn growth(&self, resident: usize, carry_over: f64, gain: f64) -> Growth {
        let environment = self.mean_environment();
        let crowd = environment / (1.0 - self.plants[resident].carry_over);
        let gains = [1.0 - self.intensity, 1.0, environment].map(|d| gain * d);
        let [struck, calm, competition_varies] =
            self.mean_growth(resident, carry_over, gains, &mut Stationary::default());
        // This year's disturbance is independent of the bank that earlier years left, so there is no storage effect.
        let actual = weighted(self.frequency, || struck) + weighted(1.0 - self.frequency, || calm);
        Growth {
            steady: log(carry_over + gain * environment / crowd),
            environment_varies: self.over_years(|d| log(carry_over + gain * d / crowd)),
            competition_varies,
            both_independently: actual,
            actual,
        }
    }

    fn start(self, stream: Stream) -> Box<dyn Simulation> {
        Box::new(Run { annuals: self, seeds: self.plants.map(|plant| plant.start), year: 0, stream })
    }
}

struct Run {
    annuals: Annuals,
    seeds: [f64; 2],
    year: u32,
    stream: Stream,
}

impl Simulation for Run {
    fn step(&mut self) -> Step {
        let Annuals { plants, frequency, intensity } = self.annuals;
        let environment = if self.stream.chance(frequency) { 1.0 - intensity } else { 1.0 };
        let seedlings = [0, 1].map(|s| plants[s].germination * self.seeds[s]);
        self.seeds = [0, 1].map(|s| {
            let competition = seedlings[s] + plants[s].interspecific * seedlings[1 - s];
            floored(
                plants[s].carry_over * self.seeds[s]
                    + share(seedlings[s] * plants[s].seed_yield * environment, competition),
            )
        });
        self.year += 1;
        Step::Taken
    }

    fn time(&self) -> f64 {
        self.year.into()
    }

    fn read(&self, values: &mut [f64]) {
        values.copy_from_slice(&self.seeds);
    }

    fn alive(&self) -> SpeciesSet {
        SpeciesSet::matching(2, |s| self.seeds[s] > 0.0)
    }

    fn cost(&self) -> u64 {
        30
    }
}

#[derive(Default)]
struct Analysis {
    stationary: [Stationary; 2],
    /// That of the last values.
    annuals: Annuals,
}

impl AnnualPair for Analysis {
    fn rates_at(&mut self, p: Values) -> PairRates {
        self.annuals = Annuals::new(p);
        let annuals = &self.annuals;
        let rates = [0, 1].map(|s| annuals.invasion_rate(s, &mut self.stationary[s]));
        let present = SpeciesSet::matching(2, |s| annuals.plants[s].start > 0.0);
        let fluctuates = annuals.frequency * annuals.intensity > 0.0 && annuals.frequency < 1.0;
        PairRates {
            rates: rates.map(exact),
            viable: present.filter(|s| annuals.breeds(s)),
            dormant: present.filter(|s| annuals.plants[s].carry_over == 1.0),
            kind: if fluctuates { Kind::Fluctuating } else { Kind::Equilibrium },
        }
    }

    fn run(&self, stream: u64) -> Box<dyn Simulation> {
        self.annuals.start(Stream::new(1, stream))
    }

    fn write_outputs(&self, rates: [f64; 2], _: Fate, outputs: &mut [f64]) {
        let annuals = &self.annuals;
        let steady = [0, 1].map(|s| {
            let rest = 1.0 - annuals.plants[1 - s].carry_over;
            annuals.gain(s).map_or(f64::NAN, |gain| log(annuals.plants[s].carry_over + gain * rest))
        });
        let rate = annuals.frequency * annuals.intensity;
        outputs.copy_from_slice(&[
            rates[0],
            rates[1],
            steady[0],
            steady[1],
            rates[0] - steady[0],
            rates[1] - steady[1],
            rate,
        ]);
    }

    fn write_state(&self, fate: Fate, detail: &mut Detail) {
        let annuals = &self.annuals;
        describe_densities(self.run(0), 50_000, fate, detail);
        if let Some(s) = (0..2).find(|&s| fate.survivors == SpeciesSet::only(s) && annuals.breeds(s)) {
            detail.state[s] =
                annuals.plants[s].seed_yield * annuals.mean_environment() / (1.0 - annuals.plants[s].carry_over);
        }
    }
}

impl Family for Miller {
    fn is_random(&self, _: Values) -> bool {
        true
    }

    fn start(&self, p: Values, _: f64, stream: Stream) -> Box<dyn Simulation> {
        Annuals::new(p).start(stream)
    }

    fn method(&self, _: Values, _: f64) -> Method {
        Method::Exact
    }

    fn abilities(&self) -> Abilities<'_> {
        Abilities { solvable: Some(self), invasible: Some(self), ..Abilities::default() }
    }
}

impl Solvable for Miller {
    fn evidence(&self) -> Box<dyn Evidence> {
        Box::new(PairEvidence::<Analysis>::new())
    }
}

impl Invasible for Miller {
    fn invasion(&self, p: Values, _: u64) -> Invasion {
        let annuals = Annuals::new(p);
        let split = |s: usize| {
            let resident = annuals.plants[1 - s].carry_over;
            let terms = |gain| {
                annuals.growth(1 - s, annuals.plants[s].carry_over, gain).against(&annuals.growth(1 - s, resident, 1.0))
            };
            annuals.gain(s).map_or(Partition::from_terms([f64::NAN; 5]), terms)
        };
        Invasion {
            rates: annuals.exact_rates(),
            partition: (0..2).map(split).collect(),
            method: "Computed from the resident's stationary distribution, with no sampling.".into(),
        }
    }

    fn steady_rates(&self, p: Values) -> Vec<Estimate> {
        let annuals = Annuals::new(p);
        Annuals { frequency: 1.0, intensity: annuals.frequency * annuals.intensity, ..annuals }.exact_rates()
    }
}
