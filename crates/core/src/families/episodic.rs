//! Chronic against episodic disturbance (Wootton 1998, Fig. 3): case 1 in generations.
//!
//! A generation is struck with chance `p`, and its mortality is then `m/p`. It is `round(1/dt)` Euler steps of size
//! `dt`. A species counts as lost from the first generation that it ends below `extinct`.

use crate::model::{
    Abilities, Baseline, Comparable, Family, Halt, Judge, Kind, Method, Simulated, Simulation, Step, Values,
};
use crate::numerics::SpeciesSet;
use crate::numerics::random::Stream;

pub(crate) struct Episodic;

/// A run ends when this competitor is lost.
const WEAKER: SpeciesSet = SpeciesSet::only(1);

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
    fn substeps(&self) -> u64 {
        (1.0 / self.dt).round() as u64
    }
}

impl Simulation for Generations {
    fn step(&mut self) -> Step {
        self.generation += 1;
        let mortality = if self.stream.chance(self.chance) { self.mortality } else { [0.0; 2] };
        for _ in 0..self.substeps() {
            let n = self.densities;
            self.densities = [0, 1].map(|s| {
                let rate =
                    self.growth[s] * (1.0 - self.crowding[s][0] * n[s] - self.crowding[s][1] * n[1 - s]) - mortality[s];
                (n[s] + self.dt * n[s] * rate).max(0.0)
            });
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
        let (chance, densities) = (p.get("p"), [p.get("N1_0"), p.get("N2_0")]);
        Box::new(Generations {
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
        })
    }

    fn method(&self, _: Values, until: f64) -> Method {
        Method::Simulated { judge: Judge::UntilLost(WEAKER), horizon: until }
    }

    fn abilities(&self) -> Abilities<'_> {
        Abilities { simulated: Some(self), comparable: Some(self), ..Abilities::default() }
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
