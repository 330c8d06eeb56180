//! The time course of an equation model, sampled evenly.

use super::Equations;
use super::averages::Averages;
use super::evaluator::{Evaluator, support};
use super::integrator::Integrator;
use super::pulses::SAME_TIME;
use super::scales::{Scales, levels_of};
use super::totals;
use crate::base::words::rounded;
use crate::model::{Halt, RARE, Simulation, State, Step, Values};
use crate::numerics::random::Stream;
use crate::numerics::{Interval, SpeciesSet};

pub(super) const SAMPLES: u32 = 500;
const TOLERANCE: f64 = 1e-10;
/// Solver steps between two chances to stop, and in a whole run.
const BATCH: usize = 200;
const MOST_STEPS: usize = 20_000_000;

pub(super) struct Course {
    equations: Equations,
    integrator: Integrator,
    until: f64,
    /// The variables at samples that are computed but not yet taken.
    ready: Vec<f64>,
    /// Samples can fall in step with a regular disturbance. Then each also has the means since the one before.
    averages: Option<Averages>,
    means: Vec<f64>,
    computed: u32,
    taken: u32,
    time: f64,
    halt: Option<Halt>,
    values: Vec<f64>,
    /// The greatest value of each recorded quantity so far.
    peaks: Vec<f64>,
    cost: u64,
}

fn sample_time(sample: u32, until: f64) -> f64 {
    if sample == SAMPLES { until } else { until * f64::from(sample) / f64::from(SAMPLES) }
}

impl Course {
    pub fn new(equations: &Equations, p: Values, until: f64, stream: Stream) -> Self {
        let system = &equations.system;
        let mut evaluator = Evaluator::new(system, p.all);
        let (start, mut values) = (evaluator.start(), vec![0.0; system.recorded.len()]);
        let mut scales = Scales::default();
        scales.measure(&mut evaluator, &start);
        evaluator.move_to(&start).record(&mut values);
        let pulses = equations.pulses.pulses(p, stream);
        evaluator.supplied = pulses.supplied();
        scales.allow_for(&pulses.additions);
        let among = evaluator.reachable(support(&start)) - pulses.affected();
        let sums = totals::sums_to_keep(&totals::simplices(
            &mut evaluator,
            among,
            &start,
            &scales.sizes,
            Interval::new(0.0, until),
        ));
        evaluator.set_time(0.0);
        let is_regular = system.is_timed() || equations.pulses.are_on(p) && !pulses.random;
        let averages = is_regular.then(|| Averages::new(&evaluator, 2));
        let state = State { levels: levels_of(system, &start), ..State::default() };
        let mut integrator = Integrator::new(evaluator, &state, &scales.sizes, TOLERANCE);
        integrator.pulses = pulses;
        integrator.coordinates.sums = sums;
        Self {
            equations: equations.clone(),
            integrator,
            until,
            ready: Vec::with_capacity(SAMPLES as usize * system.n),
            averages,
            means: Vec::new(),
            computed: 0,
            taken: 0,
            time: 0.0,
            halt: None,
            peaks: values.clone(),
            values,
            cost: 0,
        }
    }

    fn compute(&mut self) -> Result<(), Halt> {
        let (until, mut y) = (self.until, self.integrator.y.clone());
        let due = |computed: u32| if computed < SAMPLES { sample_time(computed + 1, until) } else { f64::INFINITY };
        let close = |averages: &mut Averages, means: &mut Vec<f64>| {
            means.extend(averages.means());
            averages.clear();
        };
        let batch = BATCH.min(2_000_000 / self.integrator.evaluator.system.size());
        self.integrator.advance(until, batch, &mut |step| {
            let mut averaged = 0.0;
            // A sample that ties with the step's end is left to the next step, and so comes after any pulse there.
            while due(self.computed) < step.to() * (1.0 - SAME_TIME) {
                let after = (due(self.computed) - step.from).max(0.0);
                step.interpolate(after, &mut y);
                let filled = self.ready.len();
                self.ready.resize(filled + y.len(), 0.0);
                step.coordinates.values(&y, &mut self.ready[filled..]);
                if let Some(averages) = &mut self.averages {
                    averages.add_part(step, averaged, after);
                    close(averages, &mut self.means);
                    averaged = after;
                }
                self.computed += 1;
            }
            if let Some(averages) = &mut self.averages {
                averages.add_part(step, averaged, step.duration);
            }
            true
        })?;
        while self.integrator.time >= until && self.computed < SAMPLES {
            self.ready.extend(self.integrator.values());
            if let Some(averages) = &mut self.averages {
                close(averages, &mut self.means);
            }
            self.computed += 1;
        }
        // A run that is on course to need twice the limit is not kept waiting for it.
        let projected = self.integrator.steps as f64 * until / self.integrator.time;
        if self.integrator.steps > MOST_STEPS
            || (self.integrator.steps > MOST_STEPS / 50 && projected > 2.0 * MOST_STEPS as f64)
        {
            let reason = format!(
                "The run stopped at time {}: it has taken the limit of 20 million solver steps. Try a shorter run.",
                rounded(self.integrator.time)
            );
            return Err(Halt { time: self.integrator.time, reason });
        }
        Ok(())
    }
}

impl Simulation for Course {
    fn step(&mut self) -> Step {
        self.cost = 50;
        if self.taken == self.computed {
            if let Some(halt) = self.halt.clone() {
                return Step::Halted(halt);
            }
            let before = self.integrator.steps;
            self.halt = self.compute().err();
            self.cost += 15 * (self.integrator.steps - before) as u64 * self.integrator.evaluator.system.size() as u64;
            return Step::Pending;
        }
        let n = self.integrator.y.len();
        let x = &self.ready[self.taken as usize * n..][..n];
        self.taken += 1;
        self.time = sample_time(self.taken, self.until);
        self.integrator.evaluator.set_time(self.time);
        if let Err(halt) = self.integrator.evaluator.move_to(x).check_guards(self.time) {
            return Step::Halted(halt);
        }
        if self.values.len() == n {
            self.values.copy_from_slice(x);
        } else {
            self.integrator.evaluator.record(&mut self.values);
        }
        for (peak, &value) in self.peaks.iter_mut().zip(&self.values) {
            *peak = if value > *peak { value } else { *peak };
        }
        Step::Taken
    }

    fn time(&self) -> f64 {
        self.time
    }

    fn read(&self, values: &mut [f64]) {
        values.copy_from_slice(&self.values);
    }

    fn recent_means(&self) -> Option<&[f64]> {
        self.means.chunks(self.values.len()).nth((self.taken as usize).checked_sub(1)?)
    }

    fn alive(&self) -> SpeciesSet {
        let abundances = &self.equations.species;
        // A species is gone once it is a tiny share of what it has been, in whatever units.
        SpeciesSet::matching(abundances.len(), |s| self.values[abundances[s]] > RARE * self.peaks[abundances[s]])
    }

    fn cost(&self) -> u64 {
        self.cost
    }

    fn warnings(&self) -> Vec<String> {
        self.equations.of_clamped(self.integrator.clamped)
    }
}
