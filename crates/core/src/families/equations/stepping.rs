//! One call of the `ivp` crate's DOP853 or Radau, over a span in which the equations are smooth in time.

use super::coordinates::Coordinates;
use super::evaluator::Evaluator;
use super::seasons::Season;
use crate::numerics::VariableSet;
use ivp::dense::StepInterpolant;
use ivp::ivp::FirstOrderSystem;
use ivp::matrix::Matrix;
use ivp::solout::{ControlFlag, SolOut};
use std::cell::{RefCell, RefMut};

/// The halvings that place a corner within a step, to the last few bits.
const CORNER_HALVINGS: u32 = 44;

/// The equations as the solver sees them. Its time starts at 0, so that a short span late in a run keeps its digits.
pub(super) struct Field<'a> {
    pub evaluator: RefCell<&'a mut Evaluator>,
    pub coordinates: &'a Coordinates,
    pub season: Season,
    pub origin: f64,
}

impl<'a> Field<'a> {
    #[inline(always)]
    fn at(&self, elapsed: f64, y: &[f64]) -> RefMut<'_, &'a mut Evaluator> {
        let mut evaluator = self.evaluator.borrow_mut();
        self.coordinates.values(y, evaluator.point());
        evaluator.set_time(self.season.clock(self.origin + elapsed));
        evaluator
    }

    /// Whether a variable has fallen through 0, or one that is held there has begun to rise.
    fn has_switched(&self, elapsed: f64, y: &[f64]) -> bool {
        let held = self.coordinates.held;
        let growth_rate = |i: usize| self.at(elapsed, y).compute_growth_rates().rate(i);
        // A dip below 0 that the rate does not drive is only the solver's error, and reads as 0.
        (self.coordinates.floored() - held).iter().any(|i| y[i] < 0.0 && growth_rate(i) < 0.0)
            || held.iter().any(|i| growth_rate(i) > 0.0)
    }
}

impl FirstOrderSystem for Field<'_> {
    fn derivative(&self, elapsed: f64, y: &[f64], change: &mut [f64]) {
        let mut evaluator = self.at(elapsed, y);
        let (here, coordinates) = (evaluator.compute_growth_rates(), self.coordinates);
        change.iter_mut().zip(here.growth_rates()).for_each(|(change, growth_rate)| *change = *growth_rate);
        for i in (VariableSet::all(y.len()) - coordinates.logged).iter() {
            change[i] = if coordinates.is_still(i) { 0.0 } else { here.rate(i) / coordinates.sizes[i] };
        }
    }

    fn jac(&self, elapsed: f64, y: &[f64], matrix: &mut Matrix) {
        let mut evaluator = self.at(elapsed, y);
        let (here, coordinates) = (evaluator.compute_derivatives(), self.coordinates);
        let Coordinates { logged, sizes, .. } = coordinates;
        for j in 0..y.len() {
            let is_flat = coordinates.is_still(j) || coordinates.floored().contains(j) && y[j] < 0.0;
            let unit = if logged.contains(j) { here.x(j) } else { sizes[j] };
            for i in 0..y.len() {
                let derivative =
                    unit * if logged.contains(i) { here.derivative(i, j) } else { here.effect(i, j) / sizes[i] };
                matrix[(i, j)] =
                    if is_flat || coordinates.is_still(i) || !derivative.is_finite() { 0.0 } else { derivative };
            }
        }
    }
}

/// One accepted step.
pub(super) struct SolverStep<'a> {
    pub from: f64,
    pub duration: f64,
    /// The coordinates at its two ends.
    pub before: &'a [f64],
    pub after: &'a [f64],
    pub coordinates: &'a Coordinates,
    pub season: Season,
    /// The solver's own time at its start.
    elapsed: f64,
    dense: &'a StepInterpolant<'a>,
}

impl SolverStep<'_> {
    pub fn to(&self) -> f64 {
        self.from + self.duration
    }

    /// The coordinates a time `after` its start.
    #[inline]
    pub fn interpolate(&self, after: f64, y: &mut [f64]) {
        self.dense.interpolate(self.elapsed + after, y);
    }
}

/// Sees each step, and returns false to stop.
pub(super) type Watch<'a> = &'a mut dyn FnMut(&SolverStep) -> bool;

pub(super) struct StepObserver<'a, 'b> {
    pub elapsed: f64,
    pub y: &'a mut [f64],
    pub field: &'a Field<'b>,
    pub watch: Watch<'a>,
    /// Whether it interrupted the solver with a sound state, and whether that was because `watch` asked.
    pub paused: bool,
    pub stopped: bool,
}

impl SolOut for StepObserver<'_, '_> {
    fn solout(&mut self, from: f64, to: &mut f64, y: &mut [f64], dense: Option<&StepInterpolant<'_>>) -> ControlFlag {
        let Some(dense) = dense.filter(|_| *to > from) else { return ControlFlag::Continue };
        if y.iter().any(|y| !y.is_finite()) {
            return ControlFlag::Interrupt;
        }
        // Neither method can step over the corner where a hold begins or ends, so the step is cut back to it.
        let switched = self.field.has_switched(*to, y);
        if switched {
            let mut before = from;
            for _ in 0..CORNER_HALVINGS {
                let middle = (before + *to) / 2.0;
                dense.interpolate(middle, y);
                *(if self.field.has_switched(middle, y) { &mut *to } else { &mut before }) = middle;
            }
            dense.interpolate(*to, y);
        }
        let Field { coordinates, season, origin, .. } = *self.field;
        let step = SolverStep {
            from: origin + from,
            duration: *to - from,
            before: self.y,
            after: y,
            coordinates,
            season,
            elapsed: from,
            dense,
        };
        self.stopped = !(self.watch)(&step);
        self.paused = self.stopped || switched;
        self.y.copy_from_slice(y);
        for i in coordinates.floored().iter().filter(|&i| y[i] < 0.0 || coordinates.is_still(i)) {
            self.y[i] = 0.0;
        }
        self.elapsed = *to;
        if self.paused || coordinates.has_blown_up(y) { ControlFlag::Interrupt } else { ControlFlag::Continue }
    }
}
