//! Finds the fixed point or the cycle that a trajectory with no chance in it is making for, however slowly.
//!
//! Once it nearly repeats itself, its drift from lap to lap is followed in long implicit strides. These grow until they
//! are Newton's method.

use super::super::scales::values_of;
use super::super::totals;
use super::dynamics::{BATCHES, ROUNDING, StepDynamics};
use super::trajectory::{RARE_LEVEL, Trajectory};
use crate::model::{Attractor, Composition, Kind, State, Tenure};
use crate::numerics::linear::{self, Eigenvalue, largest};
use crate::numerics::{Sign, VariableSet};

/// The most laps in a cycle.
const LONGEST_CYCLE: usize = 64;
/// In e-folds: a trajectory that repeats to within the first is followed in strides, and within the second has closed.
const NEARLY_CLOSED: f64 = 0.05;
const CLOSED: f64 = 1e-6;
/// A drift bends by less than this share of its length.
const SMOOTH: f64 = 0.3;
/// A group this many e-folds below its greatest size is felt by no other.
const NEGLIGIBLE: f64 = 25.0;
/// The most that a stride may change a common variable's level, and the error that it may make.
const LONGEST_STRIDE: f64 = 0.3;
const STRIDE_ERROR: f64 = 0.01;
/// A stride is a Rosenbrock step. This weight makes it L-stable and of second order; one of first order strays across
/// the border between two basins.
const GAMMA: f64 = 1.0 - std::f64::consts::FRAC_1_SQRT_2;
/// Many populations swing slowly for very long, so the error allowed grows with the square of their number past this.
const FEW: f64 = 4.0;
/// The operations that the strides may take; and how many there may be, with more for each variable.
const MOST_EFFORT: usize = 1_000_000_000;
const MOST_STRIDES: usize = 60;
/// A multiplier this near to 1 in size is on the edge.
pub(super) const EDGE: f64 = 1e-9;
/// On the edge a swing dies so slowly that one below this share is only what is left of it.
const NEAR_EDGE: f64 = 1e-6;
const REMNANT: f64 = 1e-3;
/// Two trajectories start this far apart, and in chaos come this far apart.
const NUDGE: f64 = 1e-9;
const APART: f64 = 1e-2;
const FEWEST_CHAOS_TEST_STEPS: usize = 4000;
/// The laps over which the width of a spiral is taken.
const WINDOW: usize = 200;

/// A point, and where some laps take it.
struct Return {
    levels: Vec<f64>,
    after: Vec<f64>,
    /// The variables that are neither 0 nor negligible, and the change of each.
    active: VariableSet,
    drift: Vec<f64>,
    /// The derivatives of their levels after by their levels before, by rows.
    jacobian: Vec<f64>,
    /// The negligible groups, each with its gain and its room below the level at which it is felt.
    negligible: Vec<(VariableSet, f64, f64)>,
}

struct Orbit {
    levels: Vec<f64>,
    steps: usize,
    /// The greatest first.
    multipliers: Vec<Eigenvalue>,
}

impl Orbit {
    fn radius(&self) -> f64 {
        self.multipliers.first().map_or(0.0, |[re, im]| re.hypot(*im))
    }
}

struct Continuation {
    trajectory: Trajectory,
    time: f64,
    steps: usize,
    /// The greatest level of each density so far, or its typical one.
    tops: Vec<f64>,
}

impl Continuation {
    fn unit(&self, i: usize) -> f64 {
        if self.trajectory.free.contains(i) { self.trajectory.sizes[i] } else { 1.0 }
    }

    fn depth(&self, i: usize, levels: &[f64]) -> f64 {
        if self.trajectory.free.contains(i) { 0.0 } else { self.tops[i] - levels[i] }
    }

    fn negligible(&self, levels: &[f64]) -> Vec<(VariableSet, f64)> {
        let depth = |set: VariableSet| set.iter().map(|i| self.depth(i, levels)).fold(f64::INFINITY, f64::min);
        let depths = self.trajectory.groups.iter().map(|group| (group.variables, depth(group.variables)));
        depths.filter(|(_, depth)| *depth > NEGLIGIBLE && depth.is_finite()).collect()
    }

    /// The greatest difference in what is not negligible.
    fn gap(&self, a: &[f64], b: &[f64]) -> f64 {
        let negligible: VariableSet = self.negligible(a).iter().flat_map(|(set, _)| set.iter()).collect();
        let counted = (0..a.len()).filter(|&i| !negligible.contains(i) && a[i] != b[i]);
        counted.map(|i| (a[i] - b[i]).abs() / self.unit(i)).fold(0.0, f64::max)
    }

    fn iterate(&mut self, levels: Vec<f64>) -> Option<Return> {
        let negligible = self.negligible(&levels);
        let trajectory = &mut self.trajectory;
        trajectory.place(&levels, self.time);
        let sizes = |trajectory: &Trajectory| {
            let groups =
                trajectory.groups.iter().filter(|group| negligible.iter().any(|(set, _)| *set == group.variables));
            groups.map(|group| trajectory.log_size(group)).collect::<Vec<f64>>()
        };
        let felt = negligible.iter().fold(trajectory.stepper.reachable, |felt, (set, _)| felt - *set);
        let (n, before, start) = (felt.len(), sizes(trajectory), trajectory.stepper.x().to_vec());
        let mut product: Vec<f64> = (0..n * n).map(|k| f64::from(u8::from(k / n == k % n))).collect();
        let (mut changes, mut earlier) = (product.clone(), product.clone());
        for _ in 0..self.steps {
            trajectory.stepper.evaluator.compute_derivatives().fill_scaled_jacobian(felt, |_| 1.0, &mut changes);
            trajectory.step().ok()?;
            earlier.copy_from_slice(&product);
            for ((row, changes), i) in product.chunks_mut(n.max(1)).zip(changes.chunks(n.max(1))).zip(felt.iter()) {
                for (change, other) in changes.iter().zip(earlier.chunks(n)).filter(|(change, _)| **change != 0.0) {
                    row.iter_mut().zip(other).for_each(|(derivative, other)| *derivative += change * other);
                }
                if trajectory.stepper.x()[i] == 0.0 && !trajectory.free.contains(i) {
                    row.fill(0.0);
                }
            }
        }
        let (after, end, free) = (trajectory.levels(), trajectory.stepper.x().to_vec(), trajectory.free);
        let gains = before.iter().zip(sizes(trajectory)).map(|(before, after)| after - before);
        let negligible =
            negligible.iter().zip(gains).map(|(&(set, depth), gain)| (set, gain, depth - NEGLIGIBLE)).collect();
        let active = felt.filter(|i| levels[i] > f64::NEG_INFINITY || after[i] > f64::NEG_INFINITY);
        let scale = |i: usize, x: &[f64]| if free.contains(i) { self.unit(i) } else { x[i] };
        let kept = || felt.iter().enumerate().filter(|(_, i)| active.contains(*i));
        let derivative = |(row, i), (column, j)| product[row * n + column] * scale(j, &start) / scale(i, &end);
        let mut jacobian = Vec::with_capacity(n * n);
        kept().for_each(|row: (usize, usize)| {
            jacobian.extend(kept().map(|column: (usize, usize)| derivative(row, column)))
        });
        let drift: Vec<f64> = active.iter().map(|i| (after[i] - levels[i]) / self.unit(i)).collect();
        let is_sound = drift.iter().chain(&jacobian).all(|value| value.is_finite());
        is_sound.then_some(Return { levels, after, active, drift, jacobian, negligible })
    }

    /// Where a stride of so many turns leads, and the share of what is allowed by which it changes any level.
    fn stride(&self, from: &Return, turns: f64) -> Option<(Vec<f64>, f64)> {
        let n = from.active.len();
        let diagonal = |k: usize| if k / n == k % n { 1.0 + 1.0 / (GAMMA * turns) } else { 0.0 };
        let matrix: Vec<f64> = (0..n * n).map(|k| diagonal(k) - from.jacobian[k]).collect();
        let solve = |mut column: Vec<f64>| linear::solve(&mut matrix.clone(), &mut column).then_some(column);
        let first = solve(from.drift.iter().map(|drift| drift / GAMMA).collect())?;
        let second = solve(first.iter().map(|first| first / (GAMMA * turns)).collect())?;
        let change = first.iter().zip(second).map(|(first, second)| first + (0.5 / GAMMA - 1.0) * (second - first));
        let (mut levels, mut length) = (from.levels.clone(), 0.0f64);
        for (i, change) in from.active.iter().zip(change) {
            levels[i] += change * self.unit(i);
            // What is rare may move far, since little depends on it.
            length = length.max(change.abs() / (LONGEST_STRIDE * (self.depth(i, &from.levels) / 2.0).max(1.0)));
        }
        for &(set, gain, room) in &from.negligible {
            let rise = (turns * gain).max(room + NEGLIGIBLE + RARE_LEVEL);
            length = length.max(rise / (room + 1.0));
            set.iter().for_each(|i| {
                levels[i] = if gain.is_finite() { from.after[i] - gain + rise } else { f64::NEG_INFINITY }
            });
        }
        Some((levels, length))
    }

    /// The error of a stride, by how much the drift changed over it.
    fn error(&self, from: &Return, to: &Return, turns: f64) -> f64 {
        let drift = |returned: &Return, i: usize| (returned.after[i] - returned.levels[i]) / self.unit(i);
        let error = |i: usize| {
            let moved = (to.levels[i] - from.levels[i]).abs() / self.unit(i);
            // What settles quickly is right at the end of a stride, however much its drift has changed.
            let bend = (turns * (drift(to, i) - drift(from, i)).abs() / 2.0).min(moved.max(turns * drift(to, i).abs()));
            bend * libm::exp(-self.depth(i, &to.levels).max(0.0) / 2.0)
        };
        (from.active & to.active).iter().map(error).fold(0.0, f64::max)
    }
}

impl StepDynamics {
    fn continuation_from(&mut self, state: &State, laps: usize) -> Continuation {
        let tops = state.levels.iter().zip(&self.sizes).map(|(level, size)| level.max(libm::log(*size))).collect();
        Continuation {
            trajectory: self.trajectory(state, VariableSet::EMPTY),
            time: state.time,
            steps: laps * self.lap(),
            tops,
        }
    }

    /// The orbit of so many laps that the drift from `state` leads to. The first stride is of so many `turns`.
    fn find_orbit(&mut self, state: &State, laps: usize, mut turns: f64) -> Option<Orbit> {
        let mut continuation = self.continuation_from(state, laps);
        let (mut here, mut effort) = (continuation.iterate(state.levels.clone())?, 0);
        let (is_newton, closed) = (turns > 1.0, 10.0 * ROUNDING * continuation.steps as f64);
        let allowed = STRIDE_ERROR * (here.active.len() as f64 / FEW).max(1.0).powi(2);
        for _ in 0..MOST_STRIDES * (1 + self.sizes.len()) {
            let scale = here.active.iter().map(|i| here.levels[i].abs() / continuation.unit(i)).fold(1.0, f64::max);
            if largest(&here.drift) <= closed * scale
                && here.negligible.iter().all(|(_, gain, _)| *gain <= closed * NEGLIGIBLE)
            {
                return self.orbit(&continuation, here);
            }
            let each = self.equations.system.size() + here.active.len().pow(3);
            effort = continuation.steps.saturating_mul(each).saturating_add(effort);
            (effort < MOST_EFFORT && turns > 1e-3).then_some(())?;
            let next =
                continuation.stride(&here, turns).filter(|(_, length)| *length <= 1.0).and_then(|(levels, length)| {
                    let mut next = State { levels, ..state.clone() };
                    totals::restore_levels(&self.totals, &self.equations.system, &mut next);
                    let next = continuation.iterate(next.levels)?;
                    let error = if is_newton { 0.0 } else { continuation.error(&here, &next, turns) / allowed };
                    (error <= 1.0).then(|| (next, length.max(error.sqrt())))
                });
            let Some((next, used)) = next else {
                turns /= 4.0;
                continue;
            };
            turns = (turns * (0.8 / used).min(10.0)).min(1.0 / ROUNDING);
            continuation.tops.iter_mut().zip(&next.levels).for_each(|(top, level)| *top = top.max(*level));
            // Growth that slows for ever would come to rest when its rate is lost in rounding.
            let has_run_away = |i: usize| {
                (next.levels[i] - state.levels[i].max(libm::log(self.sizes[i]))) / continuation.unit(i) > NEGLIGIBLE
            };
            (!next.active.iter().any(has_run_away)).then_some(())?;
            here = next;
        }
        None
    }

    /// The orbit at a return that has closed, without what is negligible there, unless any of that can come back.
    fn orbit(&mut self, continuation: &Continuation, here: Return) -> Option<Orbit> {
        let mut state = State { levels: here.levels, time: continuation.time, ..State::default() };
        here.negligible.iter().flat_map(|(set, ..)| set.iter()).for_each(|i| state.levels[i] = f64::NEG_INFINITY);
        for &(set, ..) in &here.negligible {
            matches!(self.over_period(&state, set, continuation.steps).0.sign(), Sign::Negative | Sign::Zero)
                .then_some(())?;
        }
        let x = values_of(&self.equations.system, &state.levels);
        let unit = |i: usize| if continuation.trajectory.free.contains(i) { continuation.unit(i) } else { x[i] };
        let multipliers = totals::multipliers_within(&self.totals, &here.jacobian, here.active, unit)?;
        Some(Orbit { levels: state.levels, steps: continuation.steps, multipliers })
    }

    fn attractor(&mut self, orbit: &Orbit, like: &State) -> Option<Attractor> {
        let state = State { levels: orbit.levels.clone(), ..like.clone() };
        let mut trajectory = self.trajectory(&state, VariableSet::EMPTY);
        let mut end = self.averaged(&mut trajectory, orbit.steps, Kind::Cycle).ok()?;
        let is_remnant = |i: usize| end.greatest[i] - end.least[i] <= REMNANT * end.greatest[i].abs();
        if orbit.radius() > 1.0 - NEAR_EDGE && orbit.steps > self.lap() && end.present.iter().all(is_remnant) {
            end.kind = Kind::Equilibrium;
        } else if orbit.multipliers.iter().any(|[re, im]| (re - 1.0).hypot(*im) < EDGE) {
            end.tenure = Tenure::Neutral;
            end.note =
                "The balance is neutral: where it settles depends on the start, and nothing would restore it.".into();
        }
        Some(Attractor { state, period: Some(orbit.steps as f64), ..end })
    }

    /// The levels now and after each of some laps.
    fn laps(&mut self, state: &State, count: usize) -> Option<Vec<Vec<f64>>> {
        let (mut trajectory, lap) = (self.trajectory(state, VariableSet::EMPTY), self.lap());
        let later = (0..count).map(|_| trajectory.advance(lap).ok().map(|()| trajectory.levels()));
        [Some(state.levels.clone())].into_iter().chain(later).collect()
    }

    /// The fixed point or the cycle that a trajectory at `state` is on or is nearing, if that can be told.
    pub(super) fn exact_end(&mut self, state: &mut State, round: u32) -> Option<Attractor> {
        (self.period.is_some() && !self.is_random(state)).then_some(())?;
        let longest = LONGEST_CYCLE.min(4 << round);
        let (laps, continuation) = (self.laps(state, 2 * longest)?, self.continuation_from(state, 1));
        let gap = |a: usize, b: usize| continuation.gap(&laps[a], &laps[b]);
        let bend = |k: usize| {
            let onward: Vec<f64> =
                laps[0].iter().zip(&laps[k]).map(|(a, b)| if a == b { *b } else { 2.0 * b - a }).collect();
            continuation.gap(&laps[2 * k], &onward)
        };
        let drifts = |&k: &usize| {
            gap(k, 0) < NEARLY_CLOSED
                && (bend(k) <= SMOOTH * gap(k, 0) || gap(2 * k, k) < gap(k, 0) && gap(k, 0) < REMNANT)
        };
        let mut periods: Vec<usize> =
            (1..=longest).find(drifts).into_iter().chain((1..=longest).find(|&k| gap(k, 0) < CLOSED)).collect();
        periods.dedup();
        for k in periods {
            let Some(orbit) = self.find_orbit(state, k, 1.0) else { continue };
            let distance = continuation.gap(&state.levels, &orbit.levels);
            match orbit.radius() - 1.0 {
                // On the edge and far off, it may be only growth so slow that its rate is lost in rounding.
                excess if excess < -EDGE || excess <= EDGE && distance < NEARLY_CLOSED => {
                    return self.attractor(&orbit, state);
                }
                _ if distance > CLOSED => {}
                // Every nudge leads the same way from a balance that is overshot.
                _ if orbit.multipliers.iter().all(|[re, im]| *re <= 1.0 || *im != 0.0) => {
                    for (i, rank) in self.densities().iter().zip(1..) {
                        state.levels[i] += REMNANT / f64::from(rank);
                    }
                    self.restore_totals(state);
                    return None;
                }
                _ => {
                    let note = "The start leads exactly to an unstable balance, and the least nudge would decide what follows.";
                    return Some(self.attractor(&orbit, state)?.unresolved(note));
                }
            }
        }
        None
    }

    /// Whether two trajectories that start side by side come apart, as they do in chaos.
    fn is_chaotic(&mut self, state: &State, steps: usize) -> bool {
        let (mut nudged, continuation) = (state.clone(), self.continuation_from(state, 1));
        nudged
            .levels
            .iter_mut()
            .enumerate()
            .for_each(|(i, level)| *level += NUDGE * continuation.unit(i) / (i + 1) as f64);
        let mut pair = [state, &nudged].map(|start| self.trajectory(start, VariableSet::EMPTY));
        (0..BATCHES).any(|_| {
            pair.iter_mut().any(|one| one.advance(steps / BATCHES).is_err())
                || continuation.gap(&pair[0].levels(), &pair[1].levels()) > APART
        })
    }

    /// What a trajectory is doing that went from `earlier` to `end` and has not closed.
    pub(super) fn classify_oscillation(&mut self, mut end: Attractor, earlier: &State, round: u32) -> Attractor {
        let open = "The densities had neither settled nor repeated when the search ended.";
        if let Some(exact) = self.exact_end(&mut end.state, round) {
            return exact;
        } else if end.kind == Kind::Equilibrium {
            return if self.period.is_some() { end.unresolved(open) } else { end };
        } else if self.is_chaotic(&end.state, ((end.state.time - earlier.time) as usize).max(FEWEST_CHAOS_TEST_STEPS)) {
            return end;
        }
        end.kind = Kind::Cycle;
        let windows = self.period.and_then(|_| Some([self.laps(earlier, WINDOW)?, self.laps(&end.state, WINDOW)?]));
        let Some(windows) = windows else { return end };
        let middle = |i: usize| windows[1].iter().map(|levels| levels[i]).sum::<f64>() / windows[1].len() as f64;
        let middle = State { levels: (0..self.sizes.len()).map(middle).collect(), ..end.state.clone() };
        let Some(centre) = self.find_orbit(&middle, 1, 1.0 / CLOSED).filter(|orbit| orbit.radius() < 1.0 - EDGE) else {
            return end;
        };
        // It circles a stable point: in a spiral if it shrinks about as fast as that point says, and else perhaps for good.
        let continuation = self.continuation_from(&middle, 1);
        let [first, last] =
            windows.map(|laps| laps.iter().map(|levels| continuation.gap(&centre.levels, levels)).fold(0.0, f64::max));
        let expected = centre.radius().ln() * (end.state.time - earlier.time) / self.lap() as f64;
        match (last / first).ln() {
            shrinking if shrinking < -NEARLY_CLOSED && shrinking < expected / 2.0 => {
                self.attractor(&centre, &middle).unwrap_or(end)
            }
            shrinking if shrinking < -NEARLY_CLOSED || expected > -1.0 => end.unresolved(open),
            _ => end,
        }
    }
}
