//! Finds the equilibria of each sub-community, and tests them for invasion and stability.

mod listing;
mod newton;
mod stability;
mod trace;
mod trapping;

pub(super) use trapping::TrappingRegions;

use super::evaluator::{Evaluator, support};
use super::scales::Scales;
use super::totals::{self, Total};
use crate::model::Stability;
use crate::numerics::VariableSet;
use crate::numerics::linear::{self, largest};

/// Every sub-community is searched only while there are this many variables at most, and their evaluations take no
/// more than this many operations in all.
const SEARCHABLE: usize = 10;
const SEARCH_OPERATIONS: usize = 1 << 19;
/// Two roots that agree to this share in every variable are one.
const SAME: f64 = 1e-6;
/// A variable that has fallen to this share of its typical size, and still falls, may be on its way out.
const FADING: f64 = 1e-4;
/// A rough trajectory has arrived when it takes steps this many times the usual time scale.
const ARRIVED: f64 = 100.0;

#[derive(Clone, Debug)]
pub(super) struct Equilibrium {
    pub x: Vec<f64>,
    pub support: VariableSet,
    pub stability: Stability,
    /// The absent variables that would grow.
    pub invaders: VariableSet,
    /// Whether something absent would neither grow nor shrink.
    pub marginal: bool,
}

#[derive(Clone)]
pub(super) struct Search {
    pub evaluator: Evaluator,
    pub start: Vec<f64>,
    pub reachable: VariableSet,
    pub found: Vec<Equilibrium>,
    /// The operations that tracing curves has taken, since this was last cleared.
    pub traced_operations: usize,
    pub scales: Scales,
    /// What the equations conserve. The equilibria sought are those that keep it.
    pub totals: Vec<Total>,
    /// Whether the variables are shares of patches, and so have one unit and a sum of 1 at most.
    patches: bool,
    /// A rough point well along the trajectory from the start.
    ahead: Vec<f64>,
    /// The sub-communities that nothing outside them feeds, and the zeros among the parameters that they hold for.
    closed: Vec<VariableSet>,
    zeros: Vec<bool>,
    /// Scratch space, and the point that is being tried.
    matrix: Vec<f64>,
    change: Vec<f64>,
    terms: Vec<f64>,
    x: Vec<f64>,
}

impl Search {
    pub fn new(evaluator: Evaluator, patches: bool) -> Self {
        let n = evaluator.system.n;
        Self {
            evaluator,
            start: vec![0.0; n],
            reachable: VariableSet::EMPTY,
            found: Vec::new(),
            traced_operations: 0,
            scales: Scales::default(),
            totals: Vec::new(),
            patches,
            ahead: Vec::new(),
            closed: Vec::new(),
            zeros: Vec::new(),
            matrix: vec![0.0; n * n],
            change: vec![0.0; n],
            terms: vec![0.0; n * n + n],
            x: vec![0.0; n],
        }
    }

    /// Forgets what was found, and takes new parameter values with their own start.
    pub fn reset(&mut self, parameters: &[f64]) {
        self.evaluator.set_parameters(parameters);
        self.start
            .iter_mut()
            .zip(&self.evaluator.system.initial)
            .for_each(|(x, &id)| *x = self.evaluator.registers[id]);
        self.totals.clear();
        self.scales.measure(&mut self.evaluator, &self.start);
        self.restart();
    }

    /// Forgets what was found, now that `start` or the silent nodes have changed.
    pub fn restart(&mut self) {
        self.found.clear();
        let Evaluator { system, registers, silent, supplied, .. } = &self.evaluator;
        let zeros = || {
            system
                .coefficients
                .iter()
                .map(|&id| registers[id])
                .chain(self.start.iter().copied())
                .map(|value| value == 0.0)
                .chain([supplied.is_empty()])
        };
        if system.is_timed() || !silent.is_empty() || !supplied.is_empty() || !zeros().eq(self.zeros.iter().copied()) {
            self.zeros = zeros().collect();
            self.reachable = self.evaluator.reachable(support(&self.start));
            self.closed = self.faces().filter(|&face| self.evaluator.is_closed(face)).collect();
        }
    }

    fn free(&self) -> VariableSet {
        self.evaluator.system.free
    }

    fn faces(&self) -> impl Iterator<Item = VariableSet> + use<> {
        let (free, densities) = (self.free(), self.reachable - self.free());
        let affordable =
            densities.len() <= SEARCHABLE && self.evaluator.system.size() << densities.len() < SEARCH_OPERATIONS;
        densities.subsets().take_while(move |_| affordable).map(move |face| face | free)
    }

    pub fn is_exhaustive(&self) -> bool {
        !self.closed.is_empty()
    }

    /// Seeks one equilibrium in each closed sub-community. For Lotka–Volterra equations that is all of them.
    pub fn search(&mut self) {
        if self.evaluator.system.is_lotka_volterra() && self.totals.is_empty() {
            return self.solve_linear();
        }
        // Where the start is heading is the best guess at an equilibrium, for whatever is still common there.
        let (mut ahead, mut step) = (self.start.clone(), 0.5 / self.scales.typical_rate);
        for _ in 0..newton::MOST_ROUGH_STEPS {
            step = self.rough_step(&mut ahead, step);
            if step * self.scales.typical_rate > ARRIVED {
                break;
            }
        }
        let common = VariableSet::matching(ahead.len(), |i| ahead[i].abs() > 0.01 * self.plenty(i, &ahead));
        for k in 0..self.closed.len() {
            self.guess(self.closed[k], |size, i| if common.contains(i) { ahead[i] } else { 0.1 * size });
            self.try_root(self.closed[k]);
        }
        // Where a negative rate holds a variable at 0, the end is in no closed sub-community.
        if self.found.iter().all(|known| known.stability == Stability::Invadable) {
            self.polish(&ahead);
        }
        self.ahead = ahead;
    }

    fn solve_linear(&mut self) {
        let n = self.start.len();
        self.evaluator.point().fill(0.0);
        let origin = self.evaluator.compute_derivatives();
        for i in 0..n {
            (0..n).for_each(|j| self.terms[i * n + j] = origin.derivative(i, j));
            self.terms[n * n + i] = origin.growth_rate(i);
        }
        for k in 0..self.closed.len() {
            let face = self.closed[k];
            let size = face.len();
            for (row, i) in face.iter().enumerate() {
                face.iter()
                    .enumerate()
                    .for_each(|(column, j)| self.matrix[row * size + column] = self.terms[i * n + j]);
                self.change[row] = -self.terms[n * n + i];
            }
            if linear::solve(&mut self.matrix, &mut self.change[..size]) && self.change[..size].iter().all(|&x| x > 0.0)
            {
                self.x.fill(0.0);
                face.iter().zip(&self.change).for_each(|(i, &x)| self.x[i] = x);
                self.admit(face);
            }
        }
    }

    /// What counts as a lot of a variable, at the point `x`.
    #[inline]
    fn plenty(&self, i: usize, x: &[f64]) -> f64 {
        if self.patches { largest(x) } else { x[i].abs().max(self.scales.sizes[i]) }
    }

    /// The most of each variable at any equilibrium found, or else its typical size.
    fn reach(&self) -> Vec<f64> {
        let most = |i: usize| self.found.iter().map(|known| known.x[i].abs()).fold(0.0, f64::max);
        let overall = if self.patches { (0..self.start.len()).map(most).fold(0.0, f64::max) } else { 0.0 };
        let reach = |i: usize| [most(i).max(1e-3 * overall), self.scales.sizes[i]].into_iter().find(|size| *size > 0.0);
        (0..self.start.len()).map(|i| reach(i).unwrap_or(1.0)).collect()
    }

    /// Seeks more from other guesses, and where variables are only held at 0. Says whether the search could be
    /// finished in every sub-community.
    pub fn search_widely(&mut self, operations: usize) -> bool {
        let system = self.evaluator.system.clone();
        if system.is_lotka_volterra() {
            return self.is_exhaustive();
        }
        let mut reach = self.reach();
        if self.patches {
            let most = largest(&reach);
            reach.fill(most);
        }
        let held: Vec<VariableSet> =
            self.faces().filter(|face| !self.closed.contains(face) && self.may_hold(*face)).collect();
        let faces = [self.closed.clone(), held].concat();
        for &face in &faces {
            for factor in [1.0, 0.1, 0.01, 10.0] {
                self.guess(face, |_, i| reach[i] * factor / face.len() as f64);
                self.try_root(face);
            }
        }
        // Quadratic equations have few roots, and these guesses find those of all but the smallest.
        let needs_tracing = !system.is_quadratic() || system.n <= 2;
        self.is_exhaustive() && (!needs_tracing || self.trace_all(&faces, operations))
    }

    /// Whether what is outside `face` is pushed below 0 at some crowding of what is inside it.
    fn may_hold(&mut self, face: VariableSet) -> bool {
        let fed = self.evaluator.reachable(face) - face;
        [0.3, 3.0, 1e3].into_iter().any(|crowding| {
            self.guess(face, |size, _| size * crowding);
            let here = self.evaluator.move_to(&self.x).compute_growth_rates();
            fed.iter().all(|i| here.growth_rate(i) <= 0.0)
        })
    }

    /// Sets the guess on `face` from each variable's typical size and its position.
    fn guess(&mut self, face: VariableSet, value: impl Fn(f64, usize) -> f64) {
        for (i, (x, &size)) in self.x.iter_mut().zip(&self.scales.sizes).enumerate() {
            *x = if face.contains(i) { value(size, i) } else { 0.0 };
        }
    }

    /// Seeks the equilibrium that a trajectory at `x` may be nearing.
    pub fn polish(&mut self, x: &[f64]) {
        let present = support(x) | self.free();
        let scarce = (present - self.free()).filter(|i| x[i] < FADING * self.plenty(i, x));
        let here = self.evaluator.move_to(x).compute_growth_rates();
        let falling = scarce.filter(|i| here.growth_rate(i) < 0.0 || x[i] < FADING.powi(8) * self.scales.sizes[i]);
        for face in [present - falling, present].into_iter().take(if falling.is_empty() { 1 } else { 2 }) {
            self.guess(face, |_, i| x[i]);
            self.try_root(face);
        }
    }

    fn try_root(&mut self, face: VariableSet) {
        if self.newton(face, face) {
            let support = self.without_rounding_error(face);
            self.admit(support);
        }
    }

    /// Adds the root in `self.x`, unless it is known or no equilibrium.
    fn admit(&mut self, support: VariableSet) {
        let (x, sizes, free) = (&self.x, &self.scales.sizes, self.free());
        let same = |known: &Equilibrium| {
            // On a threshold, rounding makes a second root in which the invader is barely present.
            let spurious = if known.marginal { (support - known.support) | free } else { free };
            (known.support == support || known.marginal)
                && (0..x.len()).all(|i| {
                    (known.x[i] - x[i]).abs()
                        <= SAME * if spurious.contains(i) { sizes[i].max(x[i].abs()) } else { x[i] }
                })
        };
        let is_possible =
            self.totals.iter().all(|total| total.holds_at(x)) && (!self.patches || x.iter().sum::<f64>() <= 1.0 + SAME);
        if is_possible
            && !self.found.iter().any(same)
            && let Some(equilibrium) = self.classify(support)
        {
            self.found.push(equilibrium);
        }
    }

    /// The unit in which a variable's changes near `x` are measured.
    #[inline]
    fn unit(scales: &Scales, free: VariableSet, i: usize, x: f64) -> f64 {
        if x == 0.0 || free.contains(i) { x.abs().max(scales.sizes[i]) } else { x }
    }

    /// The Jacobian at `x` among `keep`, in units that leave every entry a rate.
    pub fn jacobian(&mut self, x: &[f64], keep: VariableSet) -> Vec<f64> {
        self.x.copy_from_slice(x);
        self.evaluator.move_to(x).compute_derivatives();
        self.fill_jacobian(keep).to_vec()
    }

    /// The same at `self.x`, once the derivatives are computed.
    #[inline]
    fn fill_jacobian(&mut self, keep: VariableSet) -> &mut [f64] {
        let free = self.free();
        self.evaluator.fill_scaled_jacobian(keep, |i| Self::unit(&self.scales, free, i, self.x[i]), &mut self.matrix)
    }

    /// For a model in steps: the factors by which a step multiplies nudges that keep the totals, the greatest first.
    pub fn multipliers(&mut self, x: &[f64]) -> Vec<[f64; 2]> {
        let here = self.evaluator.move_to(x).compute_derivatives();
        let movable = here.system.all().filter(|i| x[i] != 0.0 || here.system.free.contains(i) || here.rate(i) >= 0.0);
        let mut step = self.jacobian(x, movable);
        for k in 0..movable.len() {
            step[k * (movable.len() + 1)] += 1.0;
        }
        let unit = |i: usize| Self::unit(&self.scales, self.free(), i, x[i]);
        totals::multipliers_within(&self.totals, &step, movable, unit).unwrap_or_default()
    }

    /// How fast the worst nudge that keeps the totals grows at `x`. What a negative rate holds at 0 cannot be nudged.
    pub fn leading_eigenvalue(&mut self, x: &[f64]) -> f64 {
        self.x.copy_from_slice(x);
        let here = self.evaluator.move_to(x).compute_derivatives();
        let movable = here.system.all().filter(|i| x[i] != 0.0 || here.system.free.contains(i) || here.rate(i) >= 0.0);
        if movable.iter().any(|i| here.effect(i, i).is_nan()) {
            let absent = here.system.all() - support(x) - here.system.free;
            let rates: Vec<f64> = absent.iter().map(|i| self.growth_alone(i)).collect();
            return rates.into_iter().fold(f64::NAN, f64::max);
        }
        self.fill_jacobian(movable);
        self.damp_totals(movable);
        linear::leading(&self.matrix[..movable.len().pow(2)])
    }
}
