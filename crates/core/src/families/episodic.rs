//! Chronic against episodic disturbance (Wootton 1998, Fig. 3): case 1 in generations.
//!
//! A generation is struck with chance `p`, and its mortality is then `m/p`. It is `round(1/dt)` Euler steps of size
//! `dt`. A species counts as lost from the first generation that it ends below `extinct`.

use crate::model::dynamics::long_run_rate;
use crate::model::{
    Abilities, Baseline, Batch, Comparable, Family, Halt, Invasible, Invasion, Kind, Method, Simulated, Simulation,
    Step, SurvivalRule, Values,
};
use crate::numerics::random::Stream;
use crate::numerics::{Estimate, SpeciesSet, VariableSet};

pub(crate) struct Episodic;

/// A run ends when this competitor is lost.
const WEAKER: SpeciesSet = SpeciesSet::only(1);

/// An invasion rate is estimated from this many batches, after one to settle in.
const BATCHES: usize = 32;
const SUBSTEPS_IN_A_BATCH: u64 = 8000;
/// A resident below this is dying out, so its growth is not 0 on average.
const VANISHED: f64 = 1e-100;
const ROUNDING: f64 = 1e-9;

struct Generations {
    growth: [f64; 2],
    /// Each species' effect on itself and the other's effect on it, for a unit of density.
    crowding: [[f64; 2]; 2],
    /// Mortality in a generation that is struck.
    mortality: [f64; 2],
    chance: f64,
    dt: f64,
    extinct: f64,
    densities: [f64; 2],
    alive: SpeciesSet,
    generation: u32,
    stream: Stream,
}

impl Generations {
    fn new(p: Values, stream: Stream) -> Self {
        let (chance, densities) = (p.get("p"), [p.get("N1_0"), p.get("N2_0")]);
        Self {
            growth: [p.get("r1"), p.get("r2")],
            crowding: [["a11", "a12"], ["a22", "a21"]].map(|keys| keys.map(|key| p.get(key) / p.get("S"))),
            mortality: [1.0, p.get("delta")].map(|scale| scale * p.get("m") / chance),
            chance,
            dt: p.get("dt"),
            extinct: p.get("extinct"),
            densities,
            alive: SpeciesSet::matching(2, |s| densities[s] > 0.0),
            generation: 0,
            stream,
        }
    }

    fn rate(&self, s: usize, densities: [f64; 2], struck: bool) -> f64 {
        let [own, other] = self.crowding[s];
        self.growth[s] * (1.0 - own * densities[s] - other * densities[1 - s])
            - if struck { self.mortality[s] } else { 0.0 }
    }

    /// The log growth of both species over some generations, while the `invader` is too rare to matter.
    fn batch(&mut self, invader: usize, generations: u64) -> Batch {
        let (mut gains, mut blows) = (vec![0.0; 2], 0.0);
        for _ in 0..generations {
            let struck = self.stream.chance(self.chance);
            blows += f64::from(u8::from(struck));
            for _ in 0..self.substeps() {
                let factors = [0, 1].map(|s| (1.0 + self.dt * self.rate(s, self.densities, struck)).max(0.0));
                self.densities[1 - invader] *= factors[1 - invader];
                gains.iter_mut().zip(factors).for_each(|(gain, factor)| *gain += libm::log(factor));
            }
        }
        Batch { duration: generations as f64, gains, control_variates: vec![blows - self.chance * generations as f64] }
    }

    fn invasion_rate(mut self, invader: usize) -> Estimate {
        let generations = (SUBSTEPS_IN_A_BATCH / self.substeps()).max(1);
        self.densities[invader] = 0.0;
        let batches: Vec<Batch> = (0..=BATCHES).map(|_| self.batch(invader, generations)).skip(1).collect();
        let gains: Vec<f64> = batches.iter().map(|batch| batch.gains[invader]).collect();
        if gains.contains(&f64::NEG_INFINITY) {
            return Estimate::exact(f64::NEG_INFINITY);
        }
        let resident = VariableSet::only(1 - invader).filter(|s| self.densities[s] > VANISHED);
        long_run_rate(&batches, &gains, resident).beyond(ROUNDING)
    }

    fn substeps(&self) -> u64 {
        (1.0 / self.dt).round() as u64
    }
}

impl Simulation for Generations {
    fn step(&mut self) -> Step {
        self.generation += 1;
        let struck = self.stream.chance(self.chance);
        for _ in 0..self.substeps() {
            let n = self.densities;
            self.densities = [0, 1].map(|s| (n[s] + self.dt * n[s] * self.rate(s, n, struck)).max(0.0));
            if self.densities.iter().any(|density| *density > 1e100) {
                return Step::Halted(Halt::blow_up(self.time()));
            }
        }
        self.alive &= SpeciesSet::matching(2, |s| self.densities[s] > 0.0 && self.densities[s] >= self.extinct);
        Step::Taken
    }

    fn time(&self) -> f64 {
        self.generation.into()
    }

    fn read(&self, values: &mut [f64]) {
        values.copy_from_slice(&self.densities);
    }

    fn alive(&self) -> SpeciesSet {
        self.alive
    }

    fn cost(&self) -> u64 {
        20 + 10 * self.substeps()
    }
}

impl Family for Episodic {
    fn is_random(&self, _: Values) -> bool {
        true
    }

    fn start(&self, p: Values, _: f64, stream: Stream) -> Box<dyn Simulation> {
        Box::new(Generations::new(p, stream))
    }

    fn method(&self, _: Values, until: f64) -> Method {
        Method::Simulated { rule: SurvivalRule::UntilLost(WEAKER), horizon: until }
    }

    fn abilities(&self) -> Abilities<'_> {
        Abilities { simulated: Some(self), invasible: Some(self), comparable: Some(self), ..Abilities::default() }
    }
}

impl Simulated for Episodic {
    fn summarise(&self, _: Values, _: &[f64], lost_at: &[f64], outputs: &mut [f64]) {
        outputs.copy_from_slice(lost_at);
    }

    fn kind(&self, p: Values) -> Kind {
        if p.get("p") == 1.0 { Kind::Equilibrium } else { Kind::Fluctuating }
    }
}

impl Comparable for Episodic {
    fn baseline(&self, p: Values) -> Option<Baseline> {
        (p.get("p") < 1.0).then_some(Baseline { key: "p", value: 1.0 })
    }
}

impl Invasible for Episodic {
    fn invasion(&self, p: Values, seed: u64) -> Invasion {
        let rates = (0..2).map(|s| Generations::new(p, Stream::new(seed, 0)).invasion_rate(s)).collect();
        let method = "Estimated from one long run of the other species, with no threshold of extinction.".into();
        Invasion { rates, partition: Vec::new(), method }
    }
}
