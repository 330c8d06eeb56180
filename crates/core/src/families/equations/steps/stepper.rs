//! Takes a model's steps, in plain numbers.

use super::super::Equations;
use super::super::evaluator::{Evaluator, support};
use super::Years;
use super::matrix_step::MatrixStep;
use super::stored_years::Replay;
use crate::language::function::Function;
use crate::language::graph::{Id, Node};
use crate::language::program::FIRST_VARIABLE;
use crate::model::Halt;
use crate::numerics::VariableSet;
use crate::numerics::random::Stream;
use std::rc::Rc;

/// An exponential of less than this is 0 in floating point.
const UNDERFLOW: f64 = -700.0;

/// A variable that can be other than 0.
#[derive(Clone, Copy)]
struct ActiveVariable {
    variable: usize,
    next: Id,
    /// A value at or below this needs a closer look.
    floor: f64,
}

#[derive(Clone)]
pub(super) struct Stepper {
    /// It holds the variables, and the random numbers of the step to come.
    pub evaluator: Evaluator,
    pub years: Years,
    /// If the years are stored, these come before any others.
    pub replay: Option<Replay>,
    /// A quicker way to take a step, while the same variables are `reachable`.
    pub matrix_step: Option<Rc<MatrixStep>>,
    pub time: f64,
    /// Whether the equations' clock is stopped at 0.
    pub is_frozen: bool,
    pub reachable: VariableSet,
    pub clamped: VariableSet,
    /// Whether a density has fallen to 0 only because no number is small enough.
    pub has_underflowed: bool,
    /// The variables that were not 0 when `reachable` was found.
    support: VariableSet,
    active: Vec<ActiveVariable>,
    next: Vec<f64>,
}

impl Stepper {
    /// At the model's own start.
    pub fn new(equations: &Equations, parameters: &[f64]) -> Self {
        let evaluator = Evaluator::new(&equations.system, parameters);
        let start = evaluator.start();
        let mut stepper = Self {
            evaluator,
            years: Years::new(&equations.file.draws, Stream::new(0, 0)),
            replay: None,
            matrix_step: None,
            time: 0.0,
            is_frozen: false,
            reachable: VariableSet::EMPTY,
            clamped: VariableSet::EMPTY,
            has_underflowed: false,
            support: VariableSet::EMPTY,
            active: Vec::new(),
            next: start.clone(),
        };
        stepper.place(&start, 0.0);
        stepper
    }

    pub fn x(&self) -> &[f64] {
        &self.evaluator.registers[FIRST_VARIABLE..][..self.next.len()]
    }

    pub fn place(&mut self, x: &[f64], time: f64) {
        self.evaluator.move_to(x);
        self.next.copy_from_slice(x);
        self.time = time;
        self.find_active();
        self.prepare();
    }

    /// Meets these years from now on, for which there may be a `replay`.
    pub fn meet(&mut self, years: Years, replay: Option<Replay>) {
        (self.years, self.replay) = (years, replay);
        self.prepare();
    }

    fn find_active(&mut self) {
        self.support = support(&self.next);
        self.reachable = self.evaluator.reachable(self.support);
        self.matrix_step.take_if(|step| step.variables != self.reachable);
        let system = &self.evaluator.system;
        let floor = |i: usize| if system.free.contains(i) { f64::NEG_INFINITY } else { 0.0 };
        self.active = self
            .reachable
            .iter()
            .map(|i| ActiveVariable { variable: i, next: system.nexts[i], floor: floor(i) })
            .collect();
    }

    #[inline]
    pub fn prepare(&mut self) {
        self.evaluator.set_time(if self.is_frozen { 0.0 } else { self.time });
        let first = self.evaluator.system.first_input;
        let variates = &mut self.evaluator.registers[first..][..self.years.width()];
        if let Some(replay) = &mut self.replay {
            let Err(later) = replay.read(variates) else { return };
            (self.years, self.replay) = (later, None);
        }
        self.years.draw(variates);
    }

    /// Afterwards the registers still hold what the step computed, but for the variables, the time and the draws.
    #[inline]
    pub fn step(&mut self) -> Result<(), Halt> {
        let is_computed = self.matrix_step.as_ref().is_some_and(|step| step.run(&mut self.evaluator.registers));
        if !(is_computed && self.read_next()) {
            let Evaluator { system, registers, .. } = &mut self.evaluator;
            system.step_tape.run(registers);
            let are_guards_met = system.guards.iter().all(|guard| guard.is_plainly_met(registers));
            if !(self.read_next() && are_guards_met) {
                self.look_closely()?;
            }
        }
        self.evaluator.move_to(&self.next);
        self.time += 1.0;
        self.prepare();
        Ok(())
    }

    /// Takes the next values from their registers. Says whether all are finite and above their floors.
    #[inline]
    fn read_next(&mut self) -> bool {
        let mut is_usual = true;
        for one in &self.active {
            let value = self.evaluator.registers[one.next];
            self.next[one.variable] = value;
            is_usual &= value > one.floor && value < f64::INFINITY;
        }
        is_usual
    }

    #[cold]
    fn look_closely(&mut self) -> Result<(), Halt> {
        self.evaluator.check_guards(self.time)?;
        for ActiveVariable { variable: i, floor, .. } in self.active.clone() {
            match self.next[i] {
                value if value.is_nan() => return Err(Halt::undefined(self.time, "a step")),
                value if value.is_infinite() && self.evaluator.x(i).abs() < 1e100 && !self.has_overflowed() => {
                    return Err(Halt::undefined(self.time, "a step"));
                }
                value if value.is_infinite() => return Err(Halt::blow_up(self.time)),
                value if value < floor => {
                    self.next[i] = 0.0;
                    self.clamped |= VariableSet::only(i);
                }
                0.0 if self.evaluator.x(i) > 0.0 => {
                    self.has_underflowed |= self.has_power(i, |power| power < UNDERFLOW)
                }
                _ => {}
            }
        }
        if support(&self.next) != self.support {
            self.find_active();
        }
        Ok(())
    }

    fn has_overflowed(&self) -> bool {
        (0..self.next.len()).any(|i| self.has_power(i, |power| power > -UNDERFLOW))
    }

    /// Whether a variable's next value takes the exponential of a finite number that passes `test`.
    fn has_power(&self, i: usize, test: impl Fn(f64) -> bool) -> bool {
        let Evaluator { system, registers, .. } = &self.evaluator;
        let passes = |node: &Node| matches!(*node, Node::Call(Function::Exp, a, _) if registers[a].is_finite() && test(registers[a]));
        system.graph.nodes.iter().any(passes)
            && system
                .graph
                .nodes
                .iter()
                .zip(system.graph.needed_for(&[system.nexts[i]]))
                .any(|(node, needed)| needed && passes(node))
    }
}
