//! Finds the equilibria of each sub-community, and tests them for invasion and stability.

use super::system::Evaluator;
use crate::numerics::linear::{self, largest, mask, members, subsets};

/// Every sub-community is searched only while there are this many variables at most.
const SEARCHABLE: u32 = 10;
/// A rate this small, against the system's own rates, is rounding error: an invader with it does not persist.
const ROUNDING: f64 = 1e-12;
/// A scouting step aims to change no variable by more than about this share.
const SCOUT_MOVE: f64 = 0.3;
/// The steps after which a rough trajectory that has not arrived is given up for a close one.
pub(super) const SCOUT_STEPS: usize = 120;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Standing {
    /// Something absent would grow.
    Invadable,
    Stable,
    /// A nudge neither grows nor fades.
    Centre,
    Unstable,
}

#[derive(Clone, Debug)]
pub(super) struct Equilibrium {
    pub x: Vec<f64>,
    pub support: u64,
    pub standing: Standing,
}

pub(super) struct Search {
    pub evaluator: Evaluator,
    pub start: Vec<f64>,
    /// A rough point well along the trajectory from the start.
    pub ahead: Vec<f64>,
    pub reachable: u64,
    pub found: Vec<Equilibrium>,
    /// The sub-communities that nothing outside them feeds, and the zeros among the parameters that they hold for.
    closed: Vec<u64>,
    zeros: Vec<bool>,
    /// A typical rate at the start.
    pub pace: f64,
    matrix: Vec<f64>,
    change: Vec<f64>,
    x: Vec<f64>,
}

impl Search {
    pub fn new(evaluator: Evaluator) -> Self {
        let n = evaluator.system.n;
        Self {
            evaluator,
            start: Vec::new(),
            ahead: Vec::new(),
            reachable: 0,
            found: Vec::new(),
            closed: Vec::new(),
            zeros: Vec::new(),
            pace: 1.0,
            matrix: vec![0.0; n * n],
            change: vec![0.0; n],
            x: vec![0.0; n],
        }
    }

    /// Forgets what was found, and takes new parameter values.
    pub fn reset(&mut self, parameters: &[f64]) {
        self.evaluator.set_parameters(parameters);
        self.found.clear();
        let Evaluator { system, registers, .. } = &self.evaluator;
        self.start.clear();
        self.start.extend(system.initial.iter().map(|&i| parameters[i]));
        let zeros = || {
            system
                .coefficients
                .iter()
                .map(|&id| registers[id])
                .chain(self.start.iter().copied())
                .map(|value| value == 0.0)
        };
        if !zeros().eq(self.zeros.iter().copied()) {
            self.zeros = zeros().collect();
            self.reachable = self.evaluator.reachable(&self.start);
            self.closed = self.faces().filter(|&face| self.evaluator.spread(face) == face).collect();
        }
        let here = self.evaluator.move_to(&self.start).compute_slopes();
        self.pace = Some(largest(&here.jacobian(self.reachable))).filter(|pace| pace.is_normal()).unwrap_or(1.0);
    }

    fn faces(&self) -> impl Iterator<Item = u64> + use<> {
        let affordable = self.reachable.count_ones() <= SEARCHABLE
            && self.evaluator.system.size() << self.reachable.count_ones() < 1 << 19;
        subsets(self.reachable).take_while(move |_| affordable)
    }

    pub fn is_exhaustive(&self) -> bool {
        !self.closed.is_empty()
    }

    /// Seeks one equilibrium in each closed sub-community. For Lotka–Volterra equations that is all of them.
    pub fn search(&mut self) {
        let n = self.start.len();
        if !self.evaluator.system.is_lotka_volterra() {
            // Where the start is heading is the best guess at an equilibrium, for whatever is still common there.
            let (mut ahead, mut step) = (self.start.clone(), 0.5 / self.pace);
            for _ in 0..SCOUT_STEPS {
                step = self.scout(&mut ahead, step);
                if step * self.pace > 100.0 {
                    break;
                }
            }
            let common = 0.01 * largest(&ahead);
            for k in 0..self.closed.len() {
                self.guess(self.closed[k], |start, i| if ahead[i] > common { ahead[i] } else { 0.1 * start });
                self.try_root(self.closed[k]);
            }
            self.ahead = ahead;
            return;
        }
        self.evaluator.point().fill(0.0);
        let origin = self.evaluator.compute_slopes();
        let terms: Vec<f64> =
            (0..n * n).map(|k| origin.slope(k / n, k % n)).chain((0..n).map(|i| origin.drive(i))).collect();
        for k in 0..self.closed.len() {
            let face = self.closed[k];
            let size = face.count_ones() as usize;
            for (row, i) in members(face).enumerate() {
                members(face).enumerate().for_each(|(column, j)| self.matrix[row * size + column] = terms[i * n + j]);
                self.change[row] = -terms[n * n + i];
            }
            if linear::solve(&mut self.matrix, &mut self.change[..size]) && self.change[..size].iter().all(|&x| x > 0.0)
            {
                self.x.fill(0.0);
                members(face).zip(&self.change).for_each(|(i, &x)| self.x[i] = x);
                self.admit(face);
            }
        }
    }

    /// Seeks more from other guesses, and where variables are only held at 0.
    pub fn search_widely(&mut self) {
        if self.evaluator.system.is_lotka_volterra() {
            return;
        }
        let reach = self.found.iter().map(|known| largest(&known.x)).fold(0.0, f64::max);
        let reach = if reach > 0.0 { reach } else { largest(&self.start).max(1e-3) };
        let held: Vec<u64> = self.faces().filter(|face| !self.closed.contains(face) && self.may_hold(*face)).collect();
        for face in [self.closed.clone(), held].concat() {
            let share = reach / f64::from(face.count_ones().max(1));
            for factor in [1.0, 0.1, 0.01, 10.0] {
                self.guess(face, |_, _| share * factor);
                self.try_root(face);
            }
        }
    }

    /// Whether something absent from `known` would neither grow nor shrink there.
    pub fn is_marginal(&mut self, known: usize) -> bool {
        let here = self.evaluator.move_to(&self.found[known].x).compute_slopes();
        let absent = self.reachable & mask(self.start.len(), |i| here.x(i) == 0.0 && here.rate(i) == 0.0);
        linear::grows_faster_than(here.jacobian(absent), -ROUNDING * self.pace.min(1.0))
    }

    /// Whether what is outside `face` is pushed below 0 at some crowding of what is inside it.
    fn may_hold(&mut self, face: u64) -> bool {
        let fed = self.evaluator.spread(face) & !face;
        [0.3, 3.0, 1e3].into_iter().any(|crowding| {
            self.guess(face, |start, _| start * crowding);
            let here = self.evaluator.move_to(&self.x).compute_drives();
            members(fed).all(|i| here.drive(i) <= 0.0)
        })
    }

    /// Sets the guess on `face` from each variable's start, or from a typical one if it starts at 0.
    fn guess(&mut self, face: u64, value: impl Fn(f64, usize) -> f64) {
        let typical = Some(largest(&self.start) / 10.0).filter(|&x| x > 0.0).unwrap_or(0.1);
        for (i, (x, &start)) in self.x.iter_mut().zip(&self.start).enumerate() {
            *x = if face >> i & 1 == 1 { value(if start > 0.0 { start } else { typical }, i) } else { 0.0 };
        }
    }

    /// Seeks the equilibrium that a trajectory at `x` may be nearing.
    pub fn polish(&mut self, x: &[f64]) {
        let here = self.evaluator.move_to(x).compute_drives();
        let falling = mask(x.len(), |i| x[i] < 1e-4 * largest(x) && here.drive(i) < 0.0);
        let present = mask(x.len(), |i| x[i] > 0.0);
        for face in [present & !falling, present].into_iter().take(if falling == 0 { 1 } else { 2 }) {
            self.guess(face, |_, i| x[i]);
            self.try_root(face);
        }
    }

    fn try_root(&mut self, face: u64) {
        if self.newton(face) {
            self.admit(face);
        }
    }

    /// Newton's method on the rates per capita, which have no root where a member of `face` is 0.
    fn newton(&mut self, face: u64) -> bool {
        // A trace of damping lets a line of equilibria be met, and not stepped over as singular.
        let damping = 1e-10 * self.pace;
        let size = face.count_ones() as usize;
        let mut falls = 0;
        for _ in 0..50 {
            let here = self.evaluator.move_to(&self.x).compute_slopes();
            for (row, i) in members(face).enumerate() {
                members(face).enumerate().for_each(|(column, j)| self.matrix[row * size + column] = here.slope(i, j));
                let (x, drive) = (self.x[i], here.drive(i));
                self.matrix[row * size + row] -=
                    if here.system.is_per_capita(i) { damping / x } else { damping + drive / x };
                self.change[row] = -drive;
            }
            if !linear::solve(&mut self.matrix, &mut self.change[..size]) {
                return false;
            }
            let (noise, mut worst, mut fell) = (1e-7 * largest(&self.x), 0.0, false);
            for (i, &change) in members(face).zip(&self.change) {
                let x = &mut self.x[i];
                worst = f64::max(worst, change.abs() / (*x + noise));
                fell |= *x + change <= 0.0;
                *x = if *x + change > 0.0 { *x + change } else { *x / 20.0 };
            }
            falls += u32::from(fell);
            if falls > 4 || largest(&self.x) > 1e60 {
                return false;
            }
            if !fell && worst < 1e-8 {
                return true;
            }
        }
        false
    }

    /// Moves `x` by one linearly implicit Euler step of about `step`, and gives the size for the next. It only scouts
    /// where a trajectory goes, in a tenth of the work that a proper solver takes to start.
    pub fn scout(&mut self, x: &mut [f64], step: f64) -> f64 {
        let (n, here) = (x.len(), self.evaluator.move_to(x).compute_slopes());
        for (i, row) in self.matrix.chunks_exact_mut(n).enumerate() {
            let own = here.system.is_per_capita(i);
            for (j, entry) in row.iter_mut().enumerate() {
                *entry = -here.slope(i, j) * if own { x[i] } else { 1.0 };
            }
            row[i] += 1.0 / step - if own { here.drive(i) } else { 0.0 };
            self.change[i] = here.rate(i);
        }
        if !linear::solve(&mut self.matrix, &mut self.change) {
            return step / 2.0;
        }
        let (size, mut moved, mut sunk) = (largest(x), 0.0, false);
        for (&x, &change) in x.iter().zip(&self.change) {
            moved = f64::max(moved, change.abs() / (x + 0.15 * size));
            // Too long a step turns an invader's growth into a plunge below 0.
            sunk |= x + change < 0.0 && x > 0.0;
        }
        if !sunk && moved < 2.0 * SCOUT_MOVE {
            x.iter_mut().zip(&self.change).for_each(|(x, change)| *x = (*x + change).max(0.0));
        }
        step * if sunk { 0.3 } else { (SCOUT_MOVE / moved).clamp(0.2, 3.0) }
    }

    /// Adds the root in `self.x`, unless it is known or no equilibrium.
    fn admit(&mut self, support: u64) {
        let scale = largest(&self.x).max(largest(&self.start).min(1.0));
        let same = |known: &Equilibrium| {
            let close = |limit: f64| known.x.iter().zip(&self.x).all(|(a, b)| (a - b).abs() <= limit);
            // On a threshold, rounding makes a twin in which the invader is present by a hair.
            if known.support == support {
                close(1e-6 * largest(&self.x))
            } else {
                known.standing != Standing::Invadable && close(1e-8 * scale)
            }
        };
        if !self.found.iter().any(same)
            && let Some(standing) = self.standing(support)
        {
            self.found.push(Equilibrium { x: self.x.clone(), support, standing });
        }
    }

    fn standing(&mut self, support: u64) -> Option<Standing> {
        let here = self.evaluator.move_to(&self.x).compute_slopes();
        let (absent, per_capita) = (self.reachable & !support, here.system.per_capita);
        let (inner, held) = (
            here.jacobian(support),
            members(absent & !per_capita).fold(0, |held, i| held | u64::from(here.drive(i) != 0.0) << i),
        );
        let rounding = ROUNDING * largest(&inner).max(self.pace.min(1.0));
        if members(held).any(|i| here.drive(i) > rounding * largest(&self.x) || here.drive(i).is_nan()) {
            return None;
        }
        if linear::grows_faster_than(here.jacobian(absent & !held), rounding) {
            return Some(Standing::Invadable);
        }
        if support == 0 || linear::is_clearly_stable(&inner) {
            return Some(Standing::Stable);
        }
        Some(match linear::eigenvalues(&inner)?[0] {
            [re, _] if re > rounding => Standing::Unstable,
            [re, _] if re >= -rounding => Standing::Centre,
            _ => Standing::Stable,
        })
    }

    /// The Jacobian at `x`, among the variables that are not held at 0 by a negative rate.
    pub fn free_jacobian(&mut self, x: &[f64]) -> Vec<f64> {
        let here = self.evaluator.move_to(x).compute_slopes();
        here.jacobian(mask(x.len(), |i| x[i] > 0.0 || here.rate(i) >= 0.0))
    }

    /// For Lotka–Volterra equations: whether sub-communities can replace one another in a circle (the invasion graph
    /// of Hofbauer & Schreiber 2022). Such a circle can attract even when an equilibrium inside it is stable.
    pub fn has_invasion_circle(&mut self) -> bool {
        let mut communities: Vec<(u64, u64)> = Vec::with_capacity(self.found.len());
        for known in self.found.iter().filter(|known| known.standing == Standing::Invadable) {
            let here = self.evaluator.move_to(&known.x).compute_drives();
            communities.push((known.support, mask(known.x.len(), |i| here.drive(i) > 0.0) & !known.support));
        }
        let leads = |(from, invade_from): (u64, u64), (to, invade_to): (u64, u64)| {
            from != to && to & !from & !invade_from == 0 && from & !to & invade_to == 0
        };
        while let Some(end) = communities.iter().rposition(|&from| !communities.iter().any(|&to| leads(from, to))) {
            communities.remove(end);
        }
        !communities.is_empty()
    }

    /// For Lotka–Volterra equations: whether all growth traces back to a self-limited producer, so that nothing
    /// can grow without limit.
    pub fn is_food_web(&mut self) -> bool {
        self.evaluator.point().fill(0.0);
        let origin = self.evaluator.compute_slopes();
        let mut fed = 0u64;
        loop {
            let limited = |i: usize| origin.slope(i, i) < 0.0 || (origin.slope(i, i) == 0.0 && origin.drive(i) < 0.0);
            let pays =
                |i: usize, j: usize| origin.slope(i, j) <= 0.0 || (fed >> j & 1 == 1 && origin.slope(j, i) < 0.0);
            let next =
                self.reachable & mask(self.start.len(), |i| limited(i) && members(self.reachable).all(|j| pays(i, j)));
            if next == fed {
                return fed == self.reachable;
            }
            fed = next;
        }
    }
}
