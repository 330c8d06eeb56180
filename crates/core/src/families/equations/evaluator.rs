//! A system with values in its registers: its rates and their derivatives at a point.

use super::averaging::Average;
use super::quadratic::{LANES, Quadratic};
use super::system::System;
use crate::language::graph::Id;
use crate::language::program::FIRST_VARIABLE;
use crate::model::Halt;
use crate::numerics::VariableSet;
use std::sync::Arc;

#[derive(Clone, Copy)]
pub(in crate::families) struct TermSizes {
    pub growth_rate: f64,
    pub derivative: f64,
}

#[derive(Clone)]
pub(in crate::families) struct Evaluator {
    pub system: Arc<System>,
    pub registers: Vec<f64>,
    /// The nodes that depend on time and are 0 from now on.
    pub silent: Vec<Id>,
    /// The variables that pulses add to.
    pub supplied: VariableSet,
    growth_rates: Vec<f64>,
    /// By columns, `stride` apart.
    derivatives: Vec<f64>,
    stride: usize,
    quadratic: Option<Quadratic>,
    /// If disturbance is too quick to follow, what the rates are averaged over.
    pub average: Option<Arc<Average>>,
}

impl Evaluator {
    pub fn new(system: &Arc<System>, parameters: &[f64]) -> Self {
        let stride = system.n.max(LANES);
        let mut evaluator = Self {
            system: system.clone(),
            registers: system.graph.registers(),
            silent: Vec::new(),
            supplied: VariableSet::EMPTY,
            growth_rates: vec![0.0; stride],
            derivatives: vec![0.0; stride * system.n],
            stride,
            quadratic: system.seconds.as_ref().map(|_| Quadratic::default()),
            average: None,
        };
        evaluator.set_parameters(parameters);
        evaluator
    }

    /// From now on the tape evaluates even quadratic rates.
    pub fn drop_tables(&mut self) {
        self.quadratic = None;
    }

    pub fn set_parameters(&mut self, parameters: &[f64]) {
        let n = self.system.n;
        self.average = None;
        self.registers[FIRST_VARIABLE + n + 1..][..parameters.len()].copy_from_slice(parameters);
        self.system.fixed_tape.run(&mut self.registers);
        if self.quadratic.is_some() {
            self.point().fill(0.0);
            self.run_derivative_tape();
        }
        if let (Some(quadratic), Some(seconds)) = (&mut self.quadratic, &self.system.seconds) {
            let second = |i: usize, j: usize, k: usize| self.registers[seconds[(k * n + i) * n + j]];
            quadratic.set(n, &self.growth_rates, &self.derivatives, (!seconds.is_empty()).then_some(second));
        }
    }

    fn copy_growth_rates(&mut self) {
        self.growth_rates
            .iter_mut()
            .zip(&self.system.growth_rates)
            .for_each(|(growth_rate, &id)| *growth_rate = self.registers[id]);
    }

    pub fn run_derivative_tape(&mut self) {
        self.system.derivative_tape.run(&mut self.registers);
        self.copy_growth_rates();
        for (i, row) in self.system.derivatives.chunks_exact(self.system.n).enumerate() {
            row.iter().enumerate().for_each(|(j, &id)| self.derivatives[j * self.stride + i] = self.registers[id]);
        }
    }

    pub fn start(&self) -> Vec<f64> {
        self.system.initial.iter().map(|&id| self.registers[id]).collect()
    }

    /// Why the model cannot go on from the current point, if a draw or a rule is out of bounds there.
    pub fn check_guards(&mut self, time: f64) -> Result<(), Halt> {
        let System { guards, guard_tape, graph, .. } = &*self.system;
        guard_tape.run(&mut self.registers);
        let reason = guards.iter().find_map(|guard| guard.reason(graph, &self.registers, time));
        reason.map_or(Ok(()), |reason| Err(Halt { time, reason }))
    }

    /// The registers of the variables.
    #[inline]
    pub fn point(&mut self) -> &mut [f64] {
        &mut self.registers[FIRST_VARIABLE..FIRST_VARIABLE + self.system.n]
    }

    #[inline]
    pub fn x(&self, i: usize) -> f64 {
        self.registers[FIRST_VARIABLE + i]
    }

    #[inline]
    pub fn set_time(&mut self, time: f64) {
        self.registers[FIRST_VARIABLE + self.system.n] = time;
    }

    #[inline]
    pub fn move_to(&mut self, x: &[f64]) -> &mut Self {
        self.point().copy_from_slice(x);
        self
    }

    #[inline]
    pub fn compute_growth_rates(&mut self) -> &Self {
        if self.quadratic.is_some() || self.average.is_some() {
            return self.compute_derivatives();
        }
        self.system.growth_tape.run(&mut self.registers);
        self.copy_growth_rates();
        self
    }

    /// Computes the growth rates too.
    pub fn compute_derivatives(&mut self) -> &Self {
        // The tables leave linear rates' derivatives as they are, and an average would be added to those again and again.
        match self.quadratic.as_ref().filter(|_| self.average.is_none()) {
            Some(quadratic) => quadratic.evaluate(
                &self.registers[FIRST_VARIABLE..][..self.system.n],
                &mut self.growth_rates,
                &mut self.derivatives,
            ),
            None => self.run_derivative_tape(),
        }
        if self.average.is_some() {
            self.apply_average();
        }
        self
    }

    /// Replaces the growth rates and their derivatives by their means over the seasons, and adds the pulses' means.
    #[cold]
    fn apply_average(&mut self) {
        let Some(average) = self.average.clone() else { return };
        if !average.times.is_empty() {
            let (mut rates, mut derivatives) = (vec![0.0; self.growth_rates.len()], vec![0.0; self.derivatives.len()]);
            for &(time, weight) in &average.times {
                self.set_time(time);
                self.run_derivative_tape();
                for (sum, value) in
                    rates.iter_mut().zip(&self.growth_rates).chain(derivatives.iter_mut().zip(&self.derivatives))
                {
                    *sum += weight * value;
                }
            }
            (self.growth_rates, self.derivatives) = (rates, derivatives);
        }
        for (i, (&log_survival, &inflow)) in average.log_survivals.iter().zip(&average.inflows).enumerate() {
            if self.system.is_per_capita(i) {
                self.growth_rates[i] += log_survival;
            } else {
                self.growth_rates[i] += log_survival * self.x(i) + inflow;
                self.derivatives[i * self.stride + i] += log_survival;
            }
        }
    }

    #[inline(always)]
    pub fn growth_rate(&self, i: usize) -> f64 {
        self.growth_rates[i]
    }

    #[inline(always)]
    pub fn growth_rates(&self) -> &[f64] {
        &self.growth_rates
    }

    #[inline(always)]
    pub fn derivative(&self, i: usize, j: usize) -> f64 {
        self.derivatives[j * self.stride + i]
    }

    pub fn rate(&self, i: usize) -> f64 {
        match (self.system.is_per_capita(i), self.x(i)) {
            (false, _) => self.growth_rate(i),
            (true, 0.0) => 0.0,
            (true, x) => x * self.growth_rate(i),
        }
    }

    /// How fast the rate of variable `i` changes with variable `j`, once the derivatives are computed.
    #[inline(always)]
    pub fn effect(&self, i: usize, j: usize) -> f64 {
        if !self.system.is_per_capita(i) {
            return self.derivative(i, j);
        }
        let through_growth_rate = if self.x(i) == 0.0 { 0.0 } else { self.x(i) * self.derivative(i, j) };
        if i == j { through_growth_rate + self.growth_rate(i) } else { through_growth_rate }
    }

    /// The Jacobian of the rates among the variables in `keep`, by rows, once the derivatives are computed.
    pub fn jacobian(&self, keep: VariableSet) -> Vec<f64> {
        keep.iter().flat_map(|i| keep.iter().map(move |j| self.effect(i, j))).collect()
    }

    /// The same with each variable in units of its own `size`. It has the same eigenvalues, and every entry is a rate.
    #[inline]
    pub fn fill_scaled_jacobian<'a>(
        &self,
        keep: VariableSet,
        size: impl Fn(usize) -> f64,
        into: &'a mut [f64],
    ) -> &'a mut [f64] {
        let matrix = &mut into[..keep.len().pow(2)];
        let mut entries = matrix.iter_mut();
        for i in keep.iter() {
            let per_size = 1.0 / size(i);
            keep.iter().zip(&mut entries).for_each(|(j, entry)| *entry = self.effect(i, j) * size(j) * per_size);
        }
        matrix
    }

    /// The size of the terms that add up to each growth rate, and to its derivative by its own variable.
    pub fn term_sizes(&self) -> Vec<TermSizes> {
        let System { graph, growth_rates, derivatives, n, .. } = &*self.system;
        let own_derivative = |i: usize| derivatives[i * n + i];
        let last = (0..*n).map(|i| growth_rates[i].max(own_derivative(i))).max().unwrap_or(0);
        let sizes = graph.term_sizes(last, &mut self.registers.clone());
        (0..*n)
            .map(|i| TermSizes { growth_rate: sizes[growth_rates[i]], derivative: sizes[own_derivative(i)] })
            .collect()
    }

    /// The variables and the other recorded quantities, at the current point.
    pub fn record(&mut self, values: &mut [f64]) {
        if let Some(average) = self.average.clone().filter(|average| !average.times.is_empty()) {
            values.fill(0.0);
            for &(time, weight) in &average.times {
                self.set_time(time);
                self.system.record_tape.run(&mut self.registers);
                for (sum, &id) in values.iter_mut().zip(&self.system.recorded) {
                    *sum += weight * self.registers[id];
                }
            }
            return;
        }
        self.system.record_tape.run(&mut self.registers);
        values.iter_mut().zip(&self.system.recorded).for_each(|(value, &id)| *value = self.registers[id]);
    }

    /// The variables that can move from 0 while only those in `present` are not 0, and those themselves.
    fn spread(&self, present: VariableSet) -> VariableSet {
        let System { graph, rates, per_capita, free, .. } = &*self.system;
        let present = present | *free | self.supplied;
        let others = self.system.all() - present - *per_capita;
        if others.is_empty() {
            return present;
        }
        let mut zero = Vec::new();
        graph.vanishing(rates.iter().copied().max().unwrap_or(0), present, &self.registers, &self.silent, &mut zero);
        present | others.filter(|i| !zero[rates[i]])
    }

    /// The variables that can ever be other than 0, if those in `present` are at first. Free ones always can.
    pub fn reachable(&self, mut present: VariableSet) -> VariableSet {
        loop {
            let wider = self.spread(present);
            if wider == present {
                return present;
            }
            present = wider;
        }
    }

    /// Whether nothing outside `face` is fed from inside it.
    pub fn is_closed(&self, face: VariableSet) -> bool {
        self.spread(face) == face
    }
}

/// The variables that are not 0.
pub(super) fn support(x: &[f64]) -> VariableSet {
    VariableSet::matching(x.len(), |i| x[i] != 0.0)
}
