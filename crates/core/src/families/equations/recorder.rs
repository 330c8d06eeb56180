//! All that a run records, from the shares of a lattice's states.

use super::Equations;
use super::evaluator::Evaluator;
use crate::language::function::truth;
use crate::model::{PatchState, Values};

#[derive(Clone)]
pub(in crate::families) struct Recorder {
    equations: Equations,
    evaluator: Evaluator,
}

impl Recorder {
    pub fn new(equations: &Equations, p: Values) -> Self {
        Self { equations: equations.clone(), evaluator: Evaluator::new(&equations.system, p.all) }
    }

    /// `shares` are those of all states but the first.
    pub fn record(&mut self, shares: &[f64], time: f64, variates: &[f64], values: &mut [f64]) {
        self.evaluator.registers[self.equations.system.first_input..][..variates.len()].copy_from_slice(variates);
        self.evaluator.set_time(time);
        self.evaluator.move_to(shares).record(values);
    }

    /// A state holds the species that a landscape of it alone would have.
    pub fn states(&mut self) -> Vec<PatchState> {
        let (equations, n) = (self.equations.clone(), self.equations.system.n);
        let mut values = vec![0.0; equations.recorded.len()];
        let state = |(k, state): (usize, &crate::language::Quantity)| {
            self.record(&(1..=n).map(|own| truth(own == k)).collect::<Vec<_>>(), 0.0, &[], &mut values);
            let species = (0..equations.species.len()).filter(|&s| values[equations.species[s]] > 0.0).collect();
            PatchState { label: state.label.clone(), species }
        };
        equations.file.states.iter().enumerate().map(state).collect()
    }
}
