//! The time course of a model in steps.

use super::super::{Equations, populations};
use super::stepper::Stepper;
use crate::model::{Halt, RARE, Simulation, Step, Values};
use crate::numerics::random::Stream;
use crate::numerics::{SpeciesSet, VariableSet};

/// A value past this has blown up, and none that is present falls below this.
const HUGE: f64 = 1e100;
const TINY: f64 = 1e-300;

pub(super) struct Course {
    equations: Equations,
    stepper: Stepper,
    values: Vec<f64>,
    /// The greatest value of each recorded quantity so far.
    peaks: Vec<f64>,
    /// For each species, the variables from which it can come back, such as its seeds.
    reserves: Vec<VariableSet>,
}

impl Course {
    pub fn new(equations: &Equations, p: Values, stream: Stream) -> Self {
        let mut stepper = Stepper::new(equations, p.all);
        stepper.meet(super::Years::new(&equations.file.draws, stream), None);
        let mut values = vec![0.0; equations.recorded.len()];
        stepper.evaluator.record(&mut values);
        let reserves = |s: usize| {
            let own = equations.variables_of(s) - equations.system.free;
            populations::with_feeders(&stepper.evaluator, own, stepper.reachable)
                .map_or(VariableSet::EMPTY, |all| all - own)
        };
        let reserves = (0..equations.species.len()).map(reserves).collect();
        Self { equations: equations.clone(), stepper, peaks: values.clone(), values, reserves }
    }
}

impl Simulation for Course {
    fn step(&mut self) -> Step {
        if let Err(halt) = self.stepper.step() {
            return Step::Halted(halt);
        }
        if self.stepper.x().iter().any(|x| x.abs() > HUGE) {
            return Step::Halted(Halt::blow_up(self.stepper.time));
        }
        // Arithmetic below the least normal number is slow, and sticks above 0.
        for x in self.stepper.evaluator.point().iter_mut().filter(|x| x.abs() < TINY && **x != 0.0) {
            *x = TINY.copysign(*x);
        }
        self.stepper.evaluator.record(&mut self.values);
        self.peaks.iter_mut().zip(&self.values).for_each(|(peak, value)| *peak = peak.max(*value));
        Step::Taken
    }

    fn time(&self) -> f64 {
        self.stepper.time
    }

    fn read(&self, values: &mut [f64]) {
        values.copy_from_slice(&self.values);
    }

    fn alive(&self) -> SpeciesSet {
        let is_there = |k: usize| self.values[k] > RARE * self.peaks[k];
        let abundances = &self.equations.species;
        SpeciesSet::matching(abundances.len(), |s| is_there(abundances[s]) || self.reserves[s].iter().any(is_there))
    }

    fn cost(&self) -> u64 {
        40 + 2 * self.equations.system.step_tape.len() as u64
    }

    fn warnings(&self) -> Vec<String> {
        let mut warnings = self.equations.of_clamped(self.stepper.clamped);
        warnings.extend(self.stepper.has_underflowed.then(|| super::dynamics::UNDERFLOWED.into()));
        warnings
    }
}
