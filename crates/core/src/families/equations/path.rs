//! Integrates a system with the `ivp` crate: DOP853, then Radau once the problem turns stiff.
//!
//! A variable that is a factor of its own rate is followed as its logarithm, so it can neither turn negative nor be
//! lost to rounding. Any other is held at 0 for as long as its rate is negative. One that cannot appear is left out.

use super::system::Evaluator;
use crate::base::words::rounded;
use crate::model::Halt;
use crate::numerics::linear::{eigenvalues, largest, mask, members};
use ivp::dense::StepInterpolant;
use ivp::ivp::FirstOrderSystem;
use ivp::matrix::{Matrix, MatrixStorage};
use ivp::methods::{DOP853, RADAU, Tolerance};
use ivp::solout::{ControlFlag, SolOut};
use ivp::status::Status;
use std::cell::{RefCell, RefMut};
use wide::f64x4;

/// A density past this has blown up.
const HUGE: f64 = 1e100;

/// How each variable is represented.
#[derive(Clone, Copy)]
pub(super) struct Chart {
    logged: u64,
    reachable: u64,
    /// The variables that a negative rate holds at 0.
    held: u64,
}

impl Chart {
    pub fn is_logged(self, i: usize) -> bool {
        self.logged >> i & 1 == 1
    }

    #[inline]
    pub fn density(self, i: usize, y: f64) -> f64 {
        match self.is_logged(i) {
            // The logarithm may go on falling, but the density that others see stays above 0.
            true => (if y < -700.0 { -700.0 } else { y }).exp(),
            false if y > 0.0 && !self.is_still(i) => y,
            false => 0.0,
        }
    }

    #[inline]
    pub fn densities(self, y: &[f64], x: &mut [f64]) {
        // The exponentials are a third of the work, and four take little longer than one.
        for first in (0..y.len()).step_by(4).filter(|first| self.logged >> first & 15 != 0) {
            let at = |i: usize| y.get(first + i).copied().unwrap_or(0.0);
            let four = f64x4::from([at(0), at(1), at(2), at(3)])
                .fast_max(f64x4::splat(-700.0))
                .fast_min(f64x4::splat(700.0))
                .exp();
            x[first..].iter_mut().zip(four.to_array()).for_each(|(x, density)| *x = density);
        }
        members(!self.logged & u64::MAX >> (64 - y.len())).for_each(|i| x[i] = self.density(i, y[i]));
    }

    #[inline]
    fn is_still(self, i: usize) -> bool {
        (self.held | !self.reachable) >> i & 1 == 1
    }
}

struct Field<'a> {
    evaluator: RefCell<&'a mut Evaluator>,
    chart: Chart,
}

impl<'a> Field<'a> {
    #[inline]
    fn at(&self, time: f64, y: &[f64]) -> RefMut<'_, &'a mut Evaluator> {
        let mut evaluator = self.evaluator.borrow_mut();
        self.chart.densities(y, evaluator.point());
        evaluator.set_time(time);
        evaluator
    }

    /// Whether a variable has fallen through 0, or one that is held there has begun to rise.
    fn has_switched(&self, time: f64, y: &[f64]) -> bool {
        let Chart { logged, reachable, held } = self.chart;
        let drive = |i: usize| self.at(time, y).compute_drives().drive(i);
        // A dip below 0 that the rate does not drive is only the solver's error, and reads as 0.
        members(reachable & !logged & !held).any(|i| y[i] < 0.0 && drive(i) < 0.0)
            || members(held).any(|i| drive(i) > 0.0)
    }
}

impl FirstOrderSystem for Field<'_> {
    fn derivative(&self, time: f64, y: &[f64], change: &mut [f64]) {
        let mut evaluator = self.at(time, y);
        let here = evaluator.compute_drives();
        change
            .iter_mut()
            .enumerate()
            .for_each(|(i, change)| *change = if self.chart.is_still(i) { 0.0 } else { here.drive(i) });
    }

    fn jac(&self, time: f64, y: &[f64], matrix: &mut Matrix) {
        let mut evaluator = self.at(time, y);
        let here = evaluator.compute_slopes();
        for (i, j) in (0..y.len() * y.len()).map(|k| (k / y.len(), k % y.len())) {
            let slope =
                here.slope(i, j) * if self.chart.is_logged(j) { here.x(j) } else { f64::from(u8::from(y[j] >= 0.0)) };
            matrix[(i, j)] =
                if self.chart.is_still(i) || self.chart.is_still(j) || !slope.is_finite() { 0.0 } else { slope };
        }
    }
}

/// One accepted step.
pub(super) struct Stride<'a> {
    pub from: f64,
    pub to: f64,
    /// The coordinates at its two ends.
    pub before: &'a [f64],
    pub after: &'a [f64],
    pub chart: Chart,
    pub dense: &'a StepInterpolant<'a>,
}

struct Follower<'a, 'b> {
    time: &'a mut f64,
    y: &'a mut [f64],
    field: &'a Field<'b>,
    /// Returns false to stop.
    watch: &'a mut dyn FnMut(&Stride) -> bool,
    /// Whether it interrupted the solver with a sound state.
    paused: bool,
}

impl SolOut for Follower<'_, '_> {
    fn solout(&mut self, from: f64, to: &mut f64, y: &mut [f64], dense: Option<&StepInterpolant<'_>>) -> ControlFlag {
        let Some(dense) = dense.filter(|_| *to > from) else { return ControlFlag::Continue };
        if y.iter().any(|y| !y.is_finite()) {
            return ControlFlag::Interrupt;
        }
        // Neither method can step over the corner where a hold begins or ends, so the step is cut back to it.
        let (chart, switched) = (self.field.chart, self.field.has_switched(*to, y));
        if switched {
            let mut before = from;
            for _ in 0..44 {
                let middle = (before + *to) / 2.0;
                dense.interpolate(middle, y);
                *(if self.field.has_switched(middle, y) { &mut *to } else { &mut before }) = middle;
            }
            dense.interpolate(*to, y);
        }
        self.paused = !(self.watch)(&Stride { from, to: *to, before: self.y, after: y, chart, dense }) || switched;
        self.y
            .iter_mut()
            .enumerate()
            .for_each(|(i, own)| *own = if chart.is_logged(i) { y[i] } else { chart.density(i, y[i]) });
        *self.time = *to;
        if self.paused || is_huge(chart, y) { ControlFlag::Interrupt } else { ControlFlag::Continue }
    }
}

fn is_huge(chart: Chart, y: &[f64]) -> bool {
    y.iter().enumerate().any(|(i, &y)| y > if chart.is_logged(i) { 100.0 * std::f64::consts::LN_10 } else { HUGE })
}

pub(super) struct Path {
    pub evaluator: Evaluator,
    pub chart: Chart,
    pub time: f64,
    pub y: Vec<f64>,
    /// Steps tried so far.
    pub steps: usize,
    tolerance: f64,
    /// The absolute error allowed in a variable that is not logged.
    floor: f64,
    /// A typical density and a typical rate, at the start.
    scale: f64,
    pace: f64,
    step: Option<f64>,
    stiff: bool,
    /// When one method last gave up and the other took over.
    failed_at: f64,
}

impl Path {
    pub fn new(evaluator: Evaluator, x: &[f64], tolerance: f64) -> Self {
        let reachable = evaluator.reachable(x);
        let chart = Chart { logged: evaluator.system.per_capita & reachable, reachable, held: 0 };
        let y = x.iter().enumerate().map(|(i, &x)| if chart.is_logged(i) { x.ln() } else { x }).collect();
        let scale = Some(largest(x)).filter(|&most| most > 0.0).unwrap_or(1.0);
        // Control is purely relative at first, which keeps the digits of a rare species.
        Self {
            evaluator,
            chart,
            time: 0.0,
            y,
            steps: 0,
            tolerance,
            floor: 1e-100,
            scale,
            pace: 0.0,
            step: None,
            stiff: false,
            failed_at: -1.0,
        }
    }

    pub fn densities(&self) -> Vec<f64> {
        self.y.iter().enumerate().map(|(i, &y)| self.chart.density(i, y)).collect()
    }

    /// Allows an absolute error, which a variable that reaches 0 needs.
    pub fn loosen(&mut self) {
        self.floor = 0.1 * self.tolerance * self.scale.min(1.0);
    }

    /// Removes a share of a variable at once.
    pub fn cull(&mut self, i: usize, share: f64) {
        if !self.chart.is_logged(i) {
            self.y[i] *= 1.0 - share;
        } else if share < 1.0 {
            self.y[i] += (-share).ln_1p();
        } else {
            self.y[i] = 0.0;
            self.chart.logged &= !(1 << i);
            self.chart.reachable &= !(1 << i);
        }
        self.stiff = false;
    }

    /// Moves towards the time `end`, for about `steps` steps at most or until `watch` returns false.
    pub fn advance(&mut self, end: f64, steps: usize, watch: &mut dyn FnMut(&Stride) -> bool) -> Result<(), Halt> {
        let (span, start, from) = (end - self.time, self.y.clone(), self.time);
        self.steps += 1;
        if span <= 1e-13 * end {
            self.time = end;
            return Ok(());
        }
        let mut field = Field { evaluator: RefCell::new(&mut self.evaluator), chart: self.chart };
        let mut change = start.clone();
        field.derivative(from, &start, &mut change);
        if change.iter().any(|rate| !rate.is_finite()) {
            return Err(self.undefined());
        }
        field.chart.held = mask(start.len(), |i| start[i] == 0.0 && change[i] < 0.0) & !self.chart.logged;
        let chart = field.chart;
        let first = self.step.unwrap_or_else(|| {
            let mut matrix = Matrix::zeros(start.len(), start.len());
            field.jac(from, &start, &mut matrix);
            let slopes = (0..start.len().pow(2)).map(|k| matrix[(k / start.len(), k % start.len())].abs());
            let paces = (0..start.len())
                .map(|i| change[i].abs() / if chart.is_logged(i) { 1.0 } else { start[i].max(self.scale) });
            0.1 / slopes.chain(paces).fold(1.0 / span, f64::max)
        });
        let first = first.max(1e-13 * from);
        if from == 0.0 && self.pace == 0.0 {
            self.pace = 0.1 / first;
        }
        // Radau loosens what it is given, and does so once for each variable unless it is given a vector.
        let tolerance = if self.stiff { self.tolerance * 1e-2 } else { self.tolerance };
        let relative = Tolerance::Vector(vec![tolerance; start.len()]);
        let absolute = Tolerance::Vector(
            (0..start.len())
                .map(|i| if chart.is_logged(i) || chart.is_still(i) { tolerance } else { self.floor })
                .collect(),
        );
        let mut follower = Follower { time: &mut self.time, y: &mut self.y, field: &field, watch, paused: false };
        let result = if self.stiff {
            let first_step = Some(first.min(span / 2.0));
            // With few iterations allowed, ivp 0.6 can accept a step on which Newton's method has not converged.
            let radau = RADAU {
                max_steps: steps,
                first_step,
                newton_maxiter: 30,
                mass_storage: MatrixStorage::Identity,
                ..RADAU::default()
            };
            radau.solve(&field, from, &start, end, relative, absolute, Some(&mut follower))
        } else {
            let explicit =
                DOP853 { max_steps: steps, first_step: Some(first.min(span)), stiff_test: 10, ..DOP853::default() };
            explicit.solve(&field, from, &start, end, relative, absolute, Some(&mut follower))
        };
        let paused = follower.paused;
        let Ok(result) = result else { return Err(self.undefined()) };
        self.steps += result.steps.total * if self.stiff { 2 } else { 1 };
        self.step = Some(result.h.abs()).filter(|step| step.is_normal());
        match result.status {
            _ if is_huge(chart, &self.y) => return Err(Halt::blow_up(self.time)),
            Status::Success => self.time = end,
            Status::UserInterrupt if paused => {}
            Status::NeedLargerNMax if self.time > from => {
                self.stiff = self.stiff || self.is_held_back((self.time - from) / steps as f64)
            }
            Status::ProbablyStiff => self.stiff = true,
            _ => return self.recover(),
        }
        Ok(())
    }

    /// Whether steps of this size are set by stability and not accuracy. DOP853's own test misses a damped oscillation.
    fn is_held_back(&mut self, step: f64) -> bool {
        let x = self.densities();
        let jacobian = self
            .evaluator
            .move_to(&x)
            .compute_slopes()
            .jacobian(mask(x.len(), |i| x[i] > 1e-30 || !self.chart.is_logged(i)));
        eigenvalues(&jacobian)
            .is_some_and(|values| values.iter().any(|&[re, im]| re < 0.0 && re.hypot(im) * step > 2.5))
    }

    /// The solver gave up. Finds a way on, or the reason why there is none.
    fn recover(&mut self) -> Result<(), Halt> {
        let x = self.densities();
        let here = self.evaluator.move_to(&x).compute_drives();
        let races = |i: usize, sign: f64| x[i] > 0.0 && sign * here.rate(i) / x[i] > 1e6 * self.pace;
        if (0..x.len()).any(|i| races(i, 1.0) && x[i] > self.scale) {
            return Err(Halt::blow_up(self.time));
        }
        let vanishing = (0..x.len()).find(|&i| self.chart.is_logged(i) && races(i, -1.0) && x[i] < 1e-6 * self.scale);
        self.step = None;
        match vanishing {
            // It reaches 0 in a finite time, which its logarithm cannot do.
            Some(i) => self.cull(i, 1.0),
            None if self.floor == 1e-100 => self.loosen(),
            None if self.time > self.failed_at * (1.0 + 1e-9) => {
                (self.stiff, self.failed_at) = (!self.stiff, self.time)
            }
            None => return Err(self.undefined()),
        }
        Ok(())
    }

    fn undefined(&self) -> Halt {
        let reason = format!(
            "The equations cannot be followed past time {}: a rate is undefined or infinite there. Look for a division by 0, or a root or log of 0 or less.",
            rounded(self.time)
        );
        Halt { time: self.time, reason }
    }
}
