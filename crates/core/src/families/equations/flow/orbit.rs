//! Closes a cycle by Newton's method on the map from one turn to the next, and tests it by its multipliers. That takes
//! a few turns, however slowly the trajectory itself would get there.

use super::super::integrator::Integrator;
use super::super::scales::{levels_of, values_of};
use super::super::stepping::SolverStep;
use super::super::totals::{self, Total};
use super::observations::Observations;
use super::section::Section;
use crate::model::{Attractor, Stability};
use crate::numerics::VariableSet;
use crate::numerics::linear::{self, largest};

/// The solver's tolerance here, so that differences of nearby turns keep their digits.
pub(super) const TOLERANCE: f64 = 1e-11;
/// The nudges for one-sided and for central differences.
const NUDGE: f64 = 1e-5;
const CENTRAL_NUDGE: f64 = 1e-4;
/// A multiplier this near to 1 is judged by central differences. Newton's method needs them only for one this near, and
/// they cannot tell one this near from 1.
const NEAR_ONE: f64 = 1e-2;
const NEARER_ONE: f64 = 1e-3;
const ONE: f64 = 2e-5;
/// Below this change in a period, rounding sets the precision of a multiplier.
const SLOWEST: f64 = 1e-4;
const MOST_ITERATIONS: u32 = 14;
/// No step changes a level by more than this. Several such steps downwards mean that a species is being lost.
const LONGEST_STEP: f64 = 1.0;
const MOST_LONG_FALLS: u32 = 2;
/// The multipliers are found again after a step longer than the first, and the cycle is closed after one this short.
const STALE: f64 = 1e-2;
const CONVERGED: f64 = 1e-7;
/// A solver that begins rough stays so until a step is this short.
const ROUGHLY_CONVERGED: f64 = 1e-5;
/// A cycle further than this from the trajectory counts only if the trajectory is nearing it.
const BESIDE: f64 = 0.02;
/// Levels this near to a stable cycle are on it. Two attractors so close would count as one.
const SAME_CYCLE: f64 = 0.005;

/// However laborious a cycle of the forcing is, this many periods are allowed, which close most cycles of a few species.
const FEWEST_PERIODS: usize = 48;

/// What ends a turn.
#[derive(Clone, Copy)]
pub(super) enum Turn {
    /// A whole cycle of the forcing, which begins at the time `origin`.
    Forced {
        origin: f64,
        period: f64,
    },
    Unforced(Section),
}

pub(super) struct Orbit {
    pub levels: Vec<f64>,
    pub period: f64,
    pub stability: Stability,
}

pub(super) enum Closure<'a> {
    New(Orbit),
    /// It is one of the cycles that had been closed before.
    Known(&'a Attractor),
}

/// The derivatives of the levels that return by those at the start, by rows.
struct Linearisation {
    jacobian: Vec<f64>,
    /// The size of the largest multiplier.
    radius: f64,
    is_central: bool,
}

pub(super) struct Shooting<'a, 'b> {
    /// Stable cycles that need not be closed again, with their levels as a turn ends.
    pub cycles: &'b [Attractor],
    pub integrator: &'a mut Integrator,
    pub observations: &'a Observations,
    pub totals: &'a [Total],
    pub turn: Turn,
    /// The turns in a period.
    pub turns: usize,
    /// The solver steps that one turn may take.
    pub allowance: usize,
    /// The count of steps at which to give up.
    pub limit: usize,
    /// How far ahead to ask the solver to go, where no period is set.
    pub horizon: f64,
}

struct Return {
    levels: Vec<f64>,
    period: f64,
    /// The error that the solver may have left in a level.
    noise: f64,
}

impl<'b> Shooting<'_, 'b> {
    /// The levels with every total restored. The section's variable stays, or a cycle could close at another total.
    fn with_totals(&self, mut levels: Vec<f64>) -> Vec<f64> {
        if self.totals.is_empty() {
            return levels;
        }
        let system = &self.integrator.evaluator.system;
        let fixed = if let Turn::Unforced(section) = self.turn {
            VariableSet::only(section.variable)
        } else {
            VariableSet::EMPTY
        };
        let mut x = values_of(system, &levels);
        totals::restore(self.totals, &mut x, fixed);
        let restored = levels_of(system, &x);
        for i in
            (0..x.len()).filter(|&i| self.totals.iter().any(|total| total.weights[i] != 0.0) && x[i].abs() > 1e-200)
        {
            levels[i] = restored[i];
        }
        levels
    }

    /// Where one period takes these levels.
    fn iterate(&mut self, levels: &[f64]) -> Option<Return> {
        let before = self.integrator.steps;
        if before >= self.limit {
            return None;
        }
        let levels = &self.with_totals(levels.to_vec());
        let integrator = &mut *self.integrator;
        let (levels, period) = match self.turn {
            Turn::Forced { origin, period } => {
                integrator.place(origin, levels);
                for _ in 0..self.turns {
                    integrator.rewind(origin);
                    integrator.advance(origin + period, self.allowance, &mut |_| true).ok()?;
                    (integrator.time == origin + period).then_some(())?;
                }
                (integrator.levels(), period * self.turns as f64)
            }
            Turn::Unforced(section) => {
                integrator.place(0.0, levels);
                integrator.y[section.variable] = section.height;
                let mut crossings = Vec::new();
                let mut watch = |step: &SolverStep| {
                    crossings.extend(section.crossing(step));
                    crossings.len() < self.turns
                };
                integrator.advance(self.horizon, self.allowance * self.turns, &mut watch).ok()?;
                let last = crossings.get(self.turns - 1)?;
                (integrator.coordinates.levels(&last.y), last.time)
            }
        };
        let levels = self.with_totals(levels);
        let integrator = &*self.integrator;
        let depth = integrator.coordinates.logged.iter().map(|i| integrator.y[i].abs()).fold(0.0, f64::max);
        Some(Return { levels, period, noise: TOLERANCE * (integrator.steps - before) as f64 * (1.0 + depth) })
    }

    /// For the `unknown` levels. Without the `image` of `levels`, it is by central differences.
    fn linearise(&mut self, levels: &[f64], image: Option<&[f64]>, unknown: VariableSet) -> Option<Linearisation> {
        let (n, units) = (unknown.len(), &self.observations.units);
        let mut jacobian = vec![0.0; n * n];
        for (column, j) in unknown.iter().enumerate() {
            let mut nudged = |by: f64| {
                let mut moved = levels.to_vec();
                moved[j] += by * units[j];
                self.iterate(&moved).map(|returned| returned.levels)
            };
            let (above, below, width) = match image {
                Some(image) => (nudged(NUDGE)?, image.to_vec(), NUDGE),
                None => (nudged(CENTRAL_NUDGE)?, nudged(-CENTRAL_NUDGE)?, 2.0 * CENTRAL_NUDGE),
            };
            for (row, i) in unknown.iter().enumerate() {
                jacobian[row * n + column] = (above[i] - below[i]) / units[i] / width;
            }
        }
        let radius = linear::eigenvalues(&jacobian)?.iter().map(|[re, im]| re.hypot(*im)).fold(0.0, f64::max);
        Some(Linearisation { jacobian, radius, is_central: image.is_none() })
    }

    /// The same by central differences, if its largest multiplier is `within` so much of 1.
    fn refined(
        &mut self,
        known: Linearisation,
        within: f64,
        levels: &[f64],
        unknown: VariableSet,
    ) -> Option<Linearisation> {
        let is_precise = known.is_central || (known.radius - 1.0).abs() > within;
        if is_precise {
            return Some(known);
        }
        self.integrator.is_rough = false;
        self.linearise(levels, None, unknown)
    }

    fn stability(&self, Linearisation { jacobian, radius, .. }: &Linearisation) -> Stability {
        // Where little changes in a period, the differences are precise in proportion.
        let one = match self.turn {
            Turn::Forced { .. } => ONE * largest(&identity_less(jacobian)).clamp(SLOWEST, 1.0),
            Turn::Unforced(_) => ONE,
        };
        match radius - 1.0 {
            excess if excess >= one => Stability::Unstable,
            excess if excess > -one => Stability::Centre,
            _ => Stability::Stable,
        }
    }

    /// Whether the observed trajectory is beside these levels, or is nearing them.
    fn is_ahead(&self, levels: &[f64]) -> bool {
        let (observations, turns) = (self.observations, &self.observations.turns);
        let (last, halfway) = (turns.len() - 1, turns.len() - 1 - turns.len() / 2 / self.turns * self.turns);
        observations.gap(&turns[last].levels, levels) < BESIDE.max(observations.gap(&turns[halfway].levels, levels))
    }

    /// The known cycle of the same period that these levels are all but on.
    fn known_cycle(&self, levels: &[f64]) -> Option<&'b Attractor> {
        let Turn::Forced { period, .. } = self.turn else { return None };
        let is_here = |cycle: &&Attractor| {
            cycle.period == Some(period * self.turns as f64)
                && self.observations.gap(&cycle.state.levels, levels) < SAME_CYCLE
        };
        self.cycles.iter().find(is_here)
    }

    /// The cycle that the observed trajectory is on its way to, or the unstable one that it circles, if it can be found.
    pub fn close(mut self) -> Option<Closure<'b>> {
        let observations = self.observations;
        let mut levels = observations.turns.last()?.levels.clone();
        let mut unknown = observations.moving(&levels);
        if let Turn::Unforced(section) = self.turn {
            unknown -= VariableSet::only(section.variable);
        }
        let (mut known, mut long_falls) = (None, 0);
        for iteration in 0..MOST_ITERATIONS {
            if let Some(cycle) = self.known_cycle(&levels) {
                return self.is_ahead(&cycle.state.levels).then_some(Closure::Known(cycle));
            }
            let before = self.integrator.steps;
            let (is_rough, returned) = (self.integrator.is_rough, self.iterate(&levels)?);
            if iteration == 0 && matches!(self.turn, Turn::Forced { .. }) {
                self.limit = self.limit.max(before + FEWEST_PERIODS * (self.integrator.steps - before));
            }
            let linearisation = known.take().or_else(|| {
                let one_sided = self.linearise(&levels, Some(&returned.levels), unknown)?;
                self.refined(one_sided, NEARER_ONE, &levels, unknown)
            })?;
            let mut step: Vec<f64> =
                unknown.iter().map(|i| (returned.levels[i] - levels[i]) / observations.units[i]).collect();
            if largest(&step) > returned.noise {
                linear::solve(&mut identity_less(&linearisation.jacobian), &mut step).then_some(())?;
            } else {
                step.fill(0.0);
            }
            let length = largest(&step);
            self.integrator.is_rough &= length > ROUGHLY_CONVERGED;
            if length < CONVERGED && !is_rough {
                let linearisation = self.refined(linearisation, NEAR_ONE, &levels, unknown)?;
                let stability = self.stability(&linearisation);
                let orbit = Orbit { levels: returned.levels, period: returned.period, stability };
                return (self.is_ahead(&levels) || stability == Stability::Unstable).then_some(Closure::New(orbit));
            }
            long_falls += u32::from(length > LONGEST_STEP && step.contains(&-length));
            (long_falls <= MOST_LONG_FALLS).then_some(())?;
            for (i, change) in unknown.iter().zip(&step) {
                levels[i] += change * observations.units[i] * (LONGEST_STEP / length).min(1.0);
            }
            let is_stale = length > STALE || linearisation.radius > 1.0 - NEAR_ONE && length > NUDGE;
            known = (!is_stale).then_some(linearisation);
        }
        None
    }
}

/// The identity less a square matrix.
fn identity_less(matrix: &[f64]) -> Vec<f64> {
    let n = matrix.len().isqrt();
    matrix.iter().enumerate().map(|(k, entry)| f64::from(u8::from(k / n == k % n)) - entry).collect()
}
