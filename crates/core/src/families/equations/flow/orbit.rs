//! Closes a cycle by Newton's method on the map from one turn to the next, and tests it by its multipliers. That takes
//! a few turns, however slowly the trajectory itself would get there.

use super::super::equilibria::Standing;
use super::super::path::Path;
use super::super::scales::{levels_of, values_of};
use super::super::stepping::SolverStep;
use super::super::totals::{self, Total};
use super::logbook::Logbook;
use super::section::Section;
use crate::numerics::VariableSet;
use crate::numerics::linear::{self, largest};

/// The solver's tolerance here, so that differences of nearby turns keep their digits.
pub(super) const TOLERANCE: f64 = 1e-11;
/// The nudges for one-sided and for central differences.
const NUDGE: f64 = 1e-5;
const CENTRAL_NUDGE: f64 = 1e-4;
/// A multiplier this near to 1 needs central differences, and those cannot tell one this near from 1.
const NEAR_ONE: f64 = 1e-2;
const ONE: f64 = 2e-5;
const MOST_ITERATIONS: u32 = 14;
/// No step changes a level by more than this. Several such steps downwards mean that a species is being lost.
const LONGEST_STEP: f64 = 1.0;
const MOST_PLUNGES: u32 = 2;
/// The multipliers are found again after a step longer than the first, and the cycle is closed after one this short.
const STALE: f64 = 1e-2;
const CONVERGED: f64 = 1e-7;
/// A cycle further than this from the trajectory counts only if the trajectory is nearing it.
const BESIDE: f64 = 0.02;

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
    pub standing: Standing,
}

pub(super) struct Shooting<'a> {
    pub path: &'a mut Path,
    pub book: &'a Logbook,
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

struct Landing {
    levels: Vec<f64>,
    period: f64,
    /// The error that the solver may have left in a level.
    noise: f64,
}

impl Shooting<'_> {
    /// Where one period takes these levels.
    fn land(&mut self, levels: &[f64]) -> Option<Landing> {
        let (before, path) = (self.path.steps, &mut *self.path);
        (before < self.limit).then_some(())?;
        let (mut levels, period) = match self.turn {
            Turn::Forced { origin, period } => {
                path.place(origin, levels);
                for _ in 0..self.turns {
                    path.rewind(origin);
                    path.advance(origin + period, self.allowance, &mut |_| true).ok()?;
                    (path.time == origin + period).then_some(())?;
                }
                (path.levels(), period * self.turns as f64)
            }
            Turn::Unforced(section) => {
                path.place(0.0, levels);
                path.y[section.variable] = section.height;
                let mut crossings = Vec::new();
                let mut watch = |step: &SolverStep| {
                    crossings.extend(section.crossing(step));
                    crossings.len() < self.turns
                };
                path.advance(self.horizon, self.allowance * self.turns, &mut watch).ok()?;
                let last = crossings.get(self.turns - 1)?;
                (path.coordinates.levels(&last.y), last.time)
            }
        };
        if !self.totals.is_empty() {
            let system = &path.evaluator.system;
            let mut x = values_of(system, &levels);
            totals::restore(self.totals, &mut x);
            let conserved =
                system.all().filter(|i| self.totals.iter().any(|total| total.weights[i] != 0.0) && x[i].abs() > 1e-200);
            conserved.iter().for_each(|i| levels[i] = levels_of(system, &x)[i]);
        }
        let depth = path.coordinates.logged.iter().map(|i| path.y[i].abs()).fold(0.0, f64::max);
        Some(Landing { levels, period, noise: TOLERANCE * (path.steps - before) as f64 * (1.0 + depth) })
    }

    /// The slopes of the landing's `unknown` levels by the start's, by rows. Without `landed`, by central differences.
    fn slopes(&mut self, levels: &[f64], landed: Option<&[f64]>, unknown: VariableSet) -> Option<Vec<f64>> {
        let (n, units) = (unknown.len(), &self.book.units);
        let mut slopes = vec![0.0; n * n];
        for (column, j) in unknown.iter().enumerate() {
            let mut nudged = |by: f64| {
                let mut moved = levels.to_vec();
                moved[j] += by * units[j];
                self.land(&moved).map(|landing| landing.levels)
            };
            let (above, below, width) = match landed {
                Some(landed) => (nudged(NUDGE)?, landed.to_vec(), NUDGE),
                None => (nudged(CENTRAL_NUDGE)?, nudged(-CENTRAL_NUDGE)?, 2.0 * CENTRAL_NUDGE),
            };
            for (row, i) in unknown.iter().enumerate() {
                slopes[row * n + column] = (above[i] - below[i]) / units[i] / width;
            }
        }
        Some(slopes)
    }

    /// The largest multiplier's size, with the slopes that it is from.
    fn multiplier(&mut self, levels: &[f64], landed: &[f64], unknown: VariableSet) -> Option<(f64, Vec<f64>)> {
        let radius = |slopes: Vec<f64>| {
            let values = linear::eigenvalues(&slopes)?;
            Some((values.iter().map(|[re, im]| re.hypot(*im)).fold(0.0, f64::max), slopes))
        };
        let rough = radius(self.slopes(levels, Some(landed), unknown)?)?;
        if (rough.0 - 1.0).abs() > NEAR_ONE { Some(rough) } else { radius(self.slopes(levels, None, unknown)?) }
    }

    /// The cycle that the logbook's trajectory is on its way to, or the unstable one that it circles, if it can be found.
    pub fn close(mut self) -> Option<Orbit> {
        let book = self.book;
        let start = &book.turns.last()?.levels;
        let mut unknown = book.moving(start);
        if let Turn::Unforced(section) = self.turn {
            unknown -= VariableSet::only(section.variable);
        }
        let (n, mut levels) = (unknown.len(), start.clone());
        let (mut known, mut plunges) = (None, 0);
        for _ in 0..MOST_ITERATIONS {
            let landing = self.land(&levels)?;
            let mut step: Vec<f64> = unknown.iter().map(|i| (landing.levels[i] - levels[i]) / book.units[i]).collect();
            if known.is_none() {
                known = Some(self.multiplier(&levels, &landing.levels, unknown)?);
            }
            let (radius, slopes) = known.as_ref()?;
            if largest(&step) > landing.noise {
                let mut matrix: Vec<f64> =
                    (0..n * n).map(|k| f64::from(u8::from(k / n == k % n)) - slopes[k]).collect();
                linear::solve(&mut matrix, &mut step).then_some(())?;
            } else {
                step.fill(0.0);
            }
            let length = largest(&step);
            if length < CONVERGED {
                let halfway = &book.turns[book.turns.len() - 1 - book.turns.len() / 2 / self.turns * self.turns].levels;
                let is_ahead = book.gap(start, &levels) < BESIDE.max(book.gap(halfway, &levels));
                let standing = match radius - 1.0 {
                    excess if excess >= ONE => Standing::Unstable,
                    excess if excess > -ONE => Standing::Centre,
                    _ => Standing::Stable,
                };
                let orbit = Orbit { levels: landing.levels, period: landing.period, standing };
                return (is_ahead || standing == Standing::Unstable).then_some(orbit);
            }
            plunges += u32::from(length > LONGEST_STEP && step.contains(&-length));
            (plunges <= MOST_PLUNGES).then_some(())?;
            for (i, change) in unknown.iter().zip(&step) {
                levels[i] += change * book.units[i] * (LONGEST_STEP / length).min(1.0);
            }
            if length > STALE || *radius > 1.0 - NEAR_ONE && length > NUDGE {
                known = None;
            }
        }
        None
    }
}
