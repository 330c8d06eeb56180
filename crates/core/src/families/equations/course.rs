//! The time course of an equation model, sampled evenly, with any pulses of disturbance.

use super::Equations;
use super::path::Path;
use super::system::Evaluator;
use crate::base::words::rounded;
use crate::model::{Halt, RARE, Simulation, Step, Values};
use crate::numerics::SpeciesSet;
use crate::numerics::random::Stream;

const SAMPLES: u32 = 500;
const TOLERANCE: f64 = 1e-10;
/// Solver steps between two chances to stop, and in a whole run.
const BATCH: usize = 200;
const MOST_STEPS: usize = 20_000_000;

/// Disturbances that each remove a share of some variables at once.
pub(super) struct Pulses {
    pub shares: Vec<f64>,
    pub interval: f64,
    pub random: bool,
    /// When the next one comes.
    pub next: f64,
    count: f64,
    stream: Stream,
}

impl Pulses {
    /// The pulse parameters are the last ones: the interval, the timing, and a share for each of `n` variables.
    pub fn are_on(p: Values, n: usize) -> bool {
        let own = &p.all[p.all.len() - n - 2..];
        own[0] > 0.0 && own[2..].iter().any(|&share| share > 0.0)
    }

    pub fn new(p: Values, n: usize, stream: Stream) -> Self {
        let own = &p.all[p.all.len() - n - 2..];
        let mut pulses =
            Self { shares: own[2..].into(), interval: own[0], random: own[1] == 1.0, next: 0.0, count: 0.0, stream };
        if Self::are_on(p, n) {
            pulses.schedule()
        } else {
            pulses.next = f64::INFINITY
        }
        pulses
    }

    pub fn schedule(&mut self) {
        self.count += 1.0;
        self.next =
            if self.random { self.next + self.interval * self.stream.wait() } else { self.interval * self.count };
    }
}

pub(super) struct Course {
    path: Path,
    pulses: Pulses,
    until: f64,
    /// The densities at samples that are computed but not yet taken.
    ready: Vec<f64>,
    /// How much of `ready` has been taken.
    read: usize,
    computed: u32,
    taken: u32,
    time: f64,
    halt: Option<Halt>,
    values: Vec<f64>,
    species: Vec<usize>,
    cost: u64,
}

fn sample_time(sample: u32, until: f64) -> f64 {
    if sample == SAMPLES { until } else { until * f64::from(sample) / f64::from(SAMPLES) }
}

impl Course {
    pub fn new(equations: &Equations, p: Values, until: f64, stream: Stream) -> Self {
        let system = &equations.system;
        let mut evaluator = Evaluator::new(system, p.all);
        let (start, mut values) = (evaluator.start(p.all), vec![0.0; system.recorded.len()]);
        evaluator.move_to(&start).record(&mut values);
        Self {
            path: Path::new(evaluator, &start, TOLERANCE),
            pulses: Pulses::new(p, system.n, stream),
            until,
            ready: Vec::with_capacity(SAMPLES as usize * system.n),
            read: 0,
            computed: 0,
            taken: 0,
            time: 0.0,
            halt: None,
            values,
            species: equations.species.clone(),
            cost: 0,
        }
    }

    fn compute(&mut self) -> Result<(), Halt> {
        let (until, mut y) = (self.until, self.path.y.clone());
        let due = |computed: u32| if computed < SAMPLES { sample_time(computed + 1, until) } else { f64::INFINITY };
        let batch = BATCH.min(2_000_000 / self.path.evaluator.system.size());
        self.path.advance(self.pulses.next.min(until), batch, &mut |stride| {
            while due(self.computed) < stride.to * (1.0 - 1e-14) {
                stride.dense.interpolate(due(self.computed), &mut y);
                let filled = self.ready.len();
                self.ready.resize(filled + y.len(), 0.0);
                stride.chart.densities(&y, &mut self.ready[filled..]);
                self.computed += 1;
            }
            true
        })?;
        if self.path.time >= self.pulses.next {
            self.pulses.shares.iter().enumerate().for_each(|(i, &share)| self.path.cull(i, share));
            self.pulses.schedule();
        }
        while due(self.computed) <= self.path.time {
            self.ready.extend(self.path.densities());
            self.computed += 1;
        }
        // A run that is on course to need twice the limit is not kept waiting for it.
        let projected = self.path.steps as f64 * until / self.path.time;
        if self.path.steps > MOST_STEPS || (self.path.steps > MOST_STEPS / 50 && projected > 2.0 * MOST_STEPS as f64) {
            let reason = format!(
                "The run stopped at time {}: it changes too fast to follow within the limit of 20 million solver steps.",
                rounded(self.path.time)
            );
            return Err(Halt { time: self.path.time, reason });
        }
        Ok(())
    }
}

impl Simulation for Course {
    fn step(&mut self) -> Step {
        self.cost = 50;
        if self.read == self.ready.len() {
            if let Some(halt) = self.halt.clone() {
                return Step::Halted(halt);
            }
            let before = self.path.steps;
            self.halt = self.compute().err();
            self.cost += 15 * (self.path.steps - before) as u64 * self.path.evaluator.system.size() as u64;
            return Step::Pending;
        }
        self.taken += 1;
        self.time = sample_time(self.taken, self.until);
        let x = &self.ready[self.read..][..self.path.y.len()];
        self.read += x.len();
        if self.values.len() == x.len() {
            self.values.copy_from_slice(x);
        } else {
            self.path.evaluator.set_time(self.time);
            self.path.evaluator.move_to(x).record(&mut self.values);
        }
        Step::Taken
    }

    fn time(&self) -> f64 {
        self.time
    }

    fn read(&self, values: &mut [f64]) {
        values.copy_from_slice(&self.values);
    }

    fn alive(&self) -> SpeciesSet {
        SpeciesSet::matching(self.species.len(), |s| self.values[self.species[s]] > RARE)
    }

    fn cost(&self) -> u64 {
        self.cost
    }
}
