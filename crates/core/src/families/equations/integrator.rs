//! Follows a system through time, seasons and pulses: by DOP853, then by Radau once the problem turns stiff.

use super::coordinates::Coordinates;
use super::evaluator::Evaluator;
use super::pulses::Pulses;
use super::seasons::{Season, Seasons};
use super::stepping::{Field, StepObserver, Watch};
use crate::model::{Halt, State};
use crate::numerics::VariableSet;
use crate::numerics::linear::eigenvalues;
use ivp::ivp::FirstOrderSystem;
use ivp::matrix::{Matrix, MatrixStorage};
use ivp::methods::{DOP853, RADAU, Tolerance};
use ivp::status::Status;
use std::cell::RefCell;

/// The absolute error allowed at first in a variable that is not logged. Control is then in effect purely relative,
/// which keeps the digits of a rare species.
const TIGHT_FLOOR: f64 = 1e-100;
/// A step times the fastest decay past this is at the edge of DOP853's stability.
const STABILITY_BOUND: f64 = 2.5;
/// Seasons keep moving what a quick decay leads to, and DOP853 then loses its order well within that edge. It is taken to
/// have done so if a season takes more than so many steps, in each of which something decays by these e-folds.
const STEPS_IN_A_SEASON: usize = 30;
const DAMPED_IN_A_STEP: f64 = 1.0;
/// A rate per capita this many times the usual ones is on its way to infinity.
const RUNAWAY: f64 = 1e6;
/// The most steps of one call of the solver, after which stiffness is looked for.
const STEPS_IN_A_CALL: usize = 200;

pub(super) struct Integrator {
    pub evaluator: Evaluator,
    pub coordinates: Coordinates,
    pub time: f64,
    /// The time that has passed besides.
    pub skipped: f64,
    pub y: Vec<f64>,
    pub pulses: Pulses,
    pub seasons: Seasons,
    /// The time at which the equations' clock is stopped, if it is.
    pub frozen: Option<f64>,
    /// Steps tried so far.
    pub steps: usize,
    /// The variables that have been held at 0.
    pub clamped: VariableSet,
    pub tolerance: f64,
    /// Whether Radau may loosen that tolerance as it sees fit, so that its error is about that size and not far less.
    pub is_rough: bool,
    /// Whether a variable that is not logged is allowed an absolute error, which one that reaches 0 needs.
    loose: bool,
    /// The largest coordinate of each variable so far.
    peaks: Vec<f64>,
    /// A typical rate, at the start.
    typical_rate: Option<f64>,
    step: Option<f64>,
    pub stiff: bool,
    /// When one method last gave up and the other took over.
    failed_at: Option<f64>,
}

impl Integrator {
    /// With no pulses. `sizes` are the variables' typical ones.
    pub fn new(evaluator: Evaluator, state: &State, sizes: &[f64], tolerance: f64) -> Self {
        let system = evaluator.system.clone();
        let present = system.all().filter(|i| state.levels[i] > f64::NEG_INFINITY);
        let mut integrator = Self {
            coordinates: Coordinates::new(&system, evaluator.reachable(present), evaluator.supplied - present, sizes),
            evaluator,
            time: state.time,
            skipped: state.skipped,
            y: vec![0.0; system.n],
            pulses: Pulses::none(system.n),
            seasons: Seasons::default(),
            frozen: (!system.is_timed()).then_some(0.0),
            steps: 0,
            clamped: VariableSet::EMPTY,
            tolerance,
            is_rough: false,
            loose: false,
            peaks: vec![0.0; system.n],
            typical_rate: None,
            step: None,
            stiff: false,
            failed_at: None,
        };
        integrator.place(state.time, &state.levels);
        integrator
    }

    /// Puts it back at a time, with other levels of the same variables.
    pub fn place(&mut self, time: f64, levels: &[f64]) {
        for (i, y) in self.y.iter_mut().enumerate() {
            *y = if self.coordinates.reachable.contains(i) { self.coordinates.of_level(i, levels[i]) } else { 0.0 };
        }
        self.coordinates.held = VariableSet::EMPTY;
        self.rewind(time);
    }

    /// Sets its clock, as when a cycle of disturbance has come round.
    pub fn rewind(&mut self, time: f64) {
        self.time = time;
        self.pulses.restart(time);
        self.failed_at = None;
    }

    /// The time since the start.
    pub fn age(&self) -> f64 {
        self.time + self.skipped
    }

    pub fn levels(&self) -> Vec<f64> {
        self.coordinates.levels(&self.y)
    }

    pub fn values(&self) -> Vec<f64> {
        let mut x = vec![0.0; self.y.len()];
        self.coordinates.values(&self.y, &mut x);
        x
    }

    pub fn loosen(&mut self) {
        self.loose = true;
    }

    /// Removes a share of a variable at once.
    fn remove_share(&mut self, i: usize, share: f64) {
        let only = VariableSet::only(i);
        if !self.coordinates.logged.contains(i) {
            self.y[i] *= 1.0 - share;
        } else if share < 1.0 {
            self.y[i] += (-share).ln_1p();
        } else {
            self.y[i] = 0.0;
            self.coordinates.logged -= only;
            self.coordinates.reachable -= only;
        }
    }

    fn apply_pulse_to(&mut self, i: usize) {
        let (share, added) = (self.pulses.shares[i], self.pulses.additions[i] / self.coordinates.sizes[i]);
        if added == 0.0 {
            self.remove_share(i, share);
        } else if self.coordinates.logged.contains(i) {
            self.y[i] = ((1.0 - share) * self.y[i].exp() + added).ln();
        } else {
            self.y[i] = (1.0 - share) * self.y[i] + added;
            self.coordinates.reachable |= VariableSet::only(i);
        }
    }

    fn apply_pulses(&mut self) {
        while self.pulses.is_due(self.time) {
            for i in self.pulses.affected().iter() {
                self.apply_pulse_to(i);
            }
            self.pulses.schedule();
            self.steps += 1;
            self.stiff = false;
            if self.pulses.next <= self.time {
                // Pulses that are closer than the clock can tell come at one moment, but only one in each call.
                return;
            }
        }
    }

    fn season(&mut self, limit: f64) -> Season {
        if let Some(time) = self.frozen {
            return Season::frozen(time);
        }
        self.coordinates.values(&self.y, self.evaluator.point());
        self.seasons.at(&self.evaluator, self.time, limit)
    }

    /// Moves towards the time `end`, for about `steps` steps at most or until `watch` returns false.
    pub fn advance(&mut self, end: f64, steps: usize, watch: Watch) -> Result<(), Halt> {
        let allowed = self.steps + steps;
        while self.time < end && self.steps < allowed {
            let season = self.season(end);
            let stop = end.min(season.next).min(self.pulses.next);
            let stopped = self.solve(season, stop, STEPS_IN_A_CALL.min(allowed - self.steps), watch)?;
            self.apply_pulses();
            if stopped {
                break;
            }
        }
        Ok(())
    }

    /// A step that changes no variable much.
    fn first_step(field: &Field, y: &[f64], change: &[f64], span: f64) -> f64 {
        let n = y.len();
        let mut matrix = Matrix::zeros(n, n);
        field.jac(0.0, y, &mut matrix);
        let derivatives = (0..n * n).map(|k| (matrix[(k / n, k % n)] * matrix[(k % n, k / n)]).abs().sqrt());
        let paces = (0..n)
            .map(|i| change[i].abs() / if field.coordinates.logged.contains(i) { 1.0 } else { y[i].abs().max(1.0) });
        0.1 / derivatives.chain(paces).fold(1.0 / span, f64::max)
    }

    fn absolute_tolerances(&mut self, tolerance: f64) -> Vec<f64> {
        let allowed = |i: usize| {
            self.peaks[i] = self.peaks[i].max(self.y[i].abs());
            if self.coordinates.logged.contains(i) || self.coordinates.is_still(i) {
                tolerance
            } else if self.loose {
                0.1 * tolerance * if self.peaks[i] > 0.0 { self.peaks[i] } else { 1.0 }
            } else if self.coordinates.free.contains(i) {
                TIGHT_FLOOR + 0.1 * tolerance * self.peaks[i]
            } else {
                TIGHT_FLOOR
            }
        };
        (0..self.evaluator.system.n).map(allowed).collect()
    }

    /// One call of a solver. Says whether `watch` stopped it.
    fn solve(&mut self, season: Season, end: f64, steps: usize, watch: Watch) -> Result<bool, Halt> {
        let (origin, span, start) = (self.time, end - self.time, self.y.clone());
        self.steps += 1;
        // A switch that holds at one instant alone leaves a season of no length.
        if end <= origin.next_up() {
            self.time = end.max(origin);
            return Ok(false);
        }
        self.coordinates.held = VariableSet::EMPTY;
        let mut change = start.clone();
        Field { evaluator: RefCell::new(&mut self.evaluator), coordinates: &self.coordinates, season, origin }
            .derivative(0.0, &start, &mut change);
        let age = self.age();
        self.evaluator.check_guards(age)?;
        if change.iter().any(|rate| !rate.is_finite()) {
            return Err(self.undefined());
        }
        self.coordinates.held = self.coordinates.floored().filter(|i| start[i] == 0.0 && change[i] < 0.0);
        self.clamped |= self.coordinates.held;
        // Radau loosens what it is given, and does so once for each variable unless it is given a vector.
        let tolerance = if self.stiff && !self.is_rough { self.tolerance * 1e-2 } else { self.tolerance };
        let relative = Tolerance::Vector(vec![tolerance; start.len()]);
        let absolute = Tolerance::Vector(self.absolute_tolerances(tolerance));
        let field =
            Field { evaluator: RefCell::new(&mut self.evaluator), coordinates: &self.coordinates, season, origin };
        let first = self.step.unwrap_or_else(|| Self::first_step(&field, &start, &change, span));
        self.typical_rate.get_or_insert(0.1 / first);
        let mut observer =
            StepObserver { elapsed: 0.0, y: &mut self.y, field: &field, watch, paused: false, stopped: false };
        let result = if self.stiff {
            let first_step = Some(first.min(span / 2.0));
            // With few iterations allowed, ivp 0.6 can accept a step on which Newton's method has not converged.
            let radau = RADAU {
                max_steps: steps.max(STEPS_IN_A_CALL / 10),
                first_step,
                newton_maxiter: 30,
                mass_storage: MatrixStorage::Identity,
                ..RADAU::default()
            };
            radau.solve(&field, 0.0, &start, span, relative, absolute, Some(&mut observer))
        } else {
            let max_steps = steps.max(STEPS_IN_A_CALL / 10);
            let explicit = DOP853 { max_steps, first_step: Some(first.min(span)), stiff_test: 10, ..DOP853::default() };
            explicit.solve(&field, 0.0, &start, span, relative, absolute, Some(&mut observer))
        };
        let StepObserver { elapsed, paused, stopped, .. } = observer;
        self.time = if elapsed >= span { end } else { end.min(origin + elapsed) };
        let Ok(result) = result else { return Err(self.undefined()) };
        self.steps += result.steps.total * if self.stiff { 2 } else { 1 };
        self.step = Some(result.h.abs()).filter(|step| step.is_normal());
        match result.status {
            _ if self.coordinates.has_blown_up(&self.y) => return Err(Halt::blow_up(self.age())),
            Status::Success => {
                self.time = end;
                let is_laborious = self.has_seasons() && result.steps.total > STEPS_IN_A_SEASON;
                self.stiff = self.stiff || is_laborious && self.is_held_back(span / result.steps.total as f64);
            }
            Status::UserInterrupt if paused => {}
            // Steps too small to move the clock are a failure, though the solver's own time can still tell them.
            Status::NeedLargerNMax if self.time > origin => {
                self.stiff = self.stiff || self.is_held_back(elapsed / result.steps.total as f64)
            }
            Status::ProbablyStiff => self.stiff = true,
            _ => self.recover()?,
        }
        Ok(stopped)
    }

    /// Whether it is going round a cycle of seasons.
    pub fn has_seasons(&self) -> bool {
        self.seasons.repeats && self.frozen.is_none()
    }

    /// Whether steps of this size are set by stability and not accuracy. DOP853's own test misses a damped oscillation.
    fn is_held_back(&mut self, step: f64) -> bool {
        let n = self.y.len();
        let season = self.season(self.time.next_up());
        let field = Field {
            evaluator: RefCell::new(&mut self.evaluator),
            coordinates: &self.coordinates,
            season,
            origin: self.time,
        };
        let mut matrix = Matrix::zeros(n, n);
        field.jac(0.0, &self.y, &mut matrix);
        let jacobian: Vec<f64> = (0..n * n).map(|k| matrix[(k / n, k % n)]).collect();
        let is_limiting = |&[re, im]: &[f64; 2]| {
            re < 0.0 && re.hypot(im) * step > STABILITY_BOUND || self.has_seasons() && -re * step > DAMPED_IN_A_STEP
        };
        eigenvalues(&jacobian).is_some_and(|values| values.iter().any(is_limiting))
    }

    /// The solver gave up. Finds a way on, or the reason why there is none.
    fn recover(&mut self) -> Result<(), Halt> {
        let (x, sizes) = (self.values(), &self.coordinates.sizes);
        let here = self.evaluator.move_to(&x).compute_growth_rates();
        let runaway = RUNAWAY * self.typical_rate.unwrap_or_default();
        let races = |i: usize, sign: f64| x[i] != 0.0 && sign * here.rate(i) / x[i] > runaway;
        if (0..x.len()).any(|i| races(i, 1.0) && x[i].abs() > sizes[i]) {
            return Err(Halt::blow_up(self.age()));
        }
        let vanishing = self.coordinates.logged.iter().find(|&i| races(i, -1.0) && x[i] < sizes[i] / RUNAWAY);
        self.step = None;
        match vanishing {
            // It reaches 0 in a finite time, which its logarithm cannot do.
            Some(i) => self.remove_share(i, 1.0),
            None if !self.loose => self.loosen(),
            None if self.failed_at.is_none_or(|then| self.time > then * (1.0 + 1e-9)) => {
                self.stiff = !self.stiff;
                self.failed_at = Some(self.time);
            }
            None => return Err(self.undefined()),
        }
        Ok(())
    }

    fn undefined(&self) -> Halt {
        Halt::undefined(self.age(), "a rate")
    }
}
