//! Many cells of a map, stepped side by side through the same years.

use super::super::system::System;
use super::Years;
use crate::language::program::FIRST_VARIABLE;
use crate::numerics::VariableSet;
use crate::numerics::lanes;
use std::sync::Arc;
use wide::f64x4;

/// Enough to spread the cost of reading an operation, and few enough for a small model to stay in the nearest cache.
type Lanes = lanes::Lanes<8>;

/// More would use up the batches from which an error is estimated, since lanes all take the same number.
const MOST_CONTROL_VARIATES: usize = 8;

/// What has been added up since it was last taken.
#[derive(Clone)]
pub(super) struct Sums {
    /// Of all that a run records.
    pub recorded: Vec<Lanes>,
    /// Of each draw's control variate, and then of its product with the one a step before. All have a true mean of 0.
    pub control_variates: Vec<Lanes>,
}

pub(super) struct LaneStepper {
    system: Arc<System>,
    years: Years,
    variates: Vec<f64>,
    registers: Vec<Lanes>,
    next: Vec<Lanes>,
    last_control_variates: Vec<Lanes>,
    /// For each variable: 0 where it is to be recorded as absent, and else 1; and its lowest value so far.
    counted: Vec<Lanes>,
    least: Vec<Lanes>,
    pub sums: Sums,
}

impl LaneStepper {
    pub fn new(system: &Arc<System>, years: Years) -> Self {
        let zeros = |count: usize| vec![Lanes::splat(0.0); count];
        let controls = system.control_variates.len().min(MOST_CONTROL_VARIATES);
        Self {
            variates: vec![0.0; years.width()],
            years,
            registers: zeros(system.graph.nodes.len()),
            next: zeros(system.n),
            last_control_variates: zeros(controls),
            counted: zeros(system.n),
            least: zeros(system.n),
            sums: Sums { recorded: zeros(system.recorded.len()), control_variates: zeros(2 * controls) },
            system: system.clone(),
        }
    }

    /// Puts a cell in a lane, with the registers that its parameters fill. The `unseen` are recorded as absent.
    pub fn load(&mut self, lane: usize, registers: &[f64], x: &[f64], unseen: VariableSet) {
        self.registers.iter_mut().zip(registers).for_each(|(lanes, &value)| lanes[lane] = value);
        for (i, &value) in x.iter().enumerate() {
            self.registers[FIRST_VARIABLE + i][lane] = value;
            self.counted[i][lane] = if unseen.contains(i) { 0.0 } else { 1.0 };
        }
    }

    pub fn x(&self, lane: usize, i: usize) -> f64 {
        self.registers[FIRST_VARIABLE + i][lane]
    }

    pub fn scale(&mut self, lane: usize, variables: VariableSet, by: f64) {
        variables.iter().for_each(|i| self.registers[FIRST_VARIABLE + i][lane] *= by);
    }

    /// Whether no density has been below 0, and all are numbers.
    pub fn is_sound(&self, lane: usize) -> bool {
        let is_sound =
            |i: usize| self.x(lane, i).is_finite() && (self.least[i][lane] >= 0.0 || self.system.free.contains(i));
        (0..self.system.n).all(is_sound)
    }

    pub fn clear_sums(&mut self) {
        self.sums.recorded.fill(Lanes::splat(0.0));
        self.sums.control_variates.fill(Lanes::splat(0.0));
    }

    /// The means of what a run records, over the `steps` since the sums were cleared.
    pub fn means(&self, lane: usize, steps: usize) -> Vec<f64> {
        let seen = |k: usize| self.counted.get(k).map_or(1.0, |counted| counted[lane]);
        self.sums.recorded.iter().enumerate().map(|(k, sum)| seen(k) * sum[lane] / steps as f64).collect()
    }

    pub fn advance(&mut self, steps: usize) {
        let Self { system, registers, sums, .. } = self;
        let (control_variates, products) = sums.control_variates.split_at_mut(self.last_control_variates.len());
        for _ in 0..steps {
            self.years.draw(&mut self.variates);
            for (lanes, &variate) in registers[system.first_input..].iter_mut().zip(&self.variates) {
                *lanes = Lanes::splat(variate);
            }
            system.step_tape.run_lanes(registers);
            for (k, &id) in system.control_variates.iter().take(products.len()).enumerate() {
                let (now, last) = (&registers[id], &mut self.last_control_variates[k]);
                products[k].update(now, last, |sum, now, last| sum + now * last);
                control_variates[k].update(now, now, |sum, now, _| sum + now);
                *last = *now;
            }
            self.next.iter_mut().zip(&system.nexts).for_each(|(next, &id)| *next = registers[id]);
            if system.record_tape.len() > 0 {
                for (x, counted) in registers[FIRST_VARIABLE..].iter_mut().zip(&self.counted) {
                    x.update(counted, counted, |x, counted, _| x * counted);
                }
                system.record_tape.run_lanes(registers);
            }
            for (sum, &id) in sums.recorded.iter_mut().zip(&system.recorded) {
                sum.update(&registers[id], &registers[id], |sum, value, _| sum + value);
            }
            for ((x, least), next) in registers[FIRST_VARIABLE..].iter_mut().zip(&mut self.least).zip(&self.next) {
                least.update(next, next, |least, next, _| f64x4::fast_min(least, next));
                *x = *next;
            }
        }
    }
}

/// Does `work` on as many requests at a time as there are lanes, and joins its answers.
pub(super) fn by_groups<R, A>(requests: &[R], work: impl FnMut(&[R]) -> Vec<A>) -> Vec<A> {
    requests.chunks(Lanes::WIDTH).flat_map(work).collect()
}
