//! From what a segment found to the attractor that it shows.

use super::super::averages::{Averages, moves};
use super::super::equilibria::TrappingRegions;
use super::super::evaluator::support;
use super::super::scales::{levels_of, values_of};
use super::super::stepping::SolverStep;
use super::observations::Mark;
use super::orbit::{self, Closure, Orbit, Shooting, Turn};
use super::section::{LEAST_SWING, Section};
use super::segment_run::{CLOSED, SegmentRun, Stop};
use super::{Flow, LONG_SPAN};
use crate::base::words::listed;
use crate::model::dynamics::long_run_rate;
use crate::model::{Attractor, Batch, Halt, Kind, Stability, State, Tenure};
use crate::numerics::Interval;

/// Turns that differ by less than this share of their swing are near enough to a cycle to seek it.
const NEARLY_CLOSED: f64 = 3e-2;
/// Seeking it may take this many times the steps of the round.
const SHOOTING_EFFORT: usize = 6;
/// A turn of that search may take so many times the steps of a turn of the round, by how closely that was followed.
const FINE_TO_CLOSE: usize = 8;
const ROUGH_TO_CLOSE: usize = 64;
/// An oscillation is regular if this many turns in a row nearly repeat.
const REGULAR_TURNS: usize = 6;
/// A turn round a stable equilibrium, with less than this share of swing, is part of a spiral too slow to see.
const SPIRAL: f64 = 1e-2;
/// An average that was taken at the start holds at the end if nothing changes there by more than this in a cycle.
const STILL_QUICK: f64 = 3e-3;

impl Flow {
    /// An attractor with the values `x` throughout.
    pub(super) fn at_point(&mut self, x: &[f64], like: &State, kind: Kind) -> Attractor {
        let system = &self.equations.system;
        let mut means = vec![0.0; system.recorded.len()];
        self.main.search.evaluator.move_to(x).record(&mut means);
        let state = State { levels: levels_of(system, x), ..like.clone() };
        Attractor { kind, state, present: support(x) | system.free, means, ..Attractor::default() }
    }

    pub(super) fn at_equilibrium(&mut self, x: &[f64], like: &State) -> Attractor {
        let here = self.main.search.evaluator.move_to(x);
        let at_zero = (here.system.all() - here.system.per_capita - here.system.free).filter(|i| x[i] == 0.0);
        if !at_zero.is_empty() {
            let here = here.compute_growth_rates();
            self.clamped |= at_zero.filter(|i| here.growth_rate(i) < 0.0);
        }
        match self.main.search.evaluator.check_guards(like.time + like.skipped) {
            Ok(()) => self.with_ripple(x, like),
            Err(halt) => self.halted(halt, like),
        }
    }

    /// An equilibrium, with what any averaged disturbance does about it.
    fn with_ripple(&mut self, x: &[f64], like: &State) -> Attractor {
        let end = self.at_point(x, like, Kind::Equilibrium);
        let evaluator = &self.main.search.evaluator;
        let (Some((affected, kind)), Some(average)) = (self.ripple, &evaluator.average) else { return end };
        if average.change_in_a_cycle(evaluator, x) > STILL_QUICK {
            return end.unresolved(
                "The disturbance was averaged, since it is very quick at the start, but it is not so at the end.",
            );
        }
        Attractor { ripple: affected.overlaps(end.present).then_some(kind), ..end }
    }

    pub(super) fn halted(&self, halt: Halt, state: &State) -> Attractor {
        self.equations.undefined(state, Some(halt))
    }

    /// The end that a stop shows, if it shows one. `state` is where the segment stopped.
    pub(super) fn end_of(&mut self, stop: Stop, state: &State) -> Option<Attractor> {
        let here = values_of(&self.equations.system, &state.levels);
        Some(match stop {
            Stop::Closed => return None,
            Stop::Halted(halt) => self.halted(halt, state),
            Stop::Converged(k) => {
                let known = self.known().search.found[k].clone();
                let end = self.at_equilibrium(&known.x, state);
                match known.stability {
                    Stability::Unstable => end.unresolved(
                        "The start leads exactly to an unstable balance, and the least nudge would decide what follows.",
                    ),
                    Stability::Singular => {
                        let note = "What is lost collapses together: its proportions keep it falling, however rare it is.";
                        Attractor { note: note.into(), ..end }
                    }
                    _ => end,
                }
            }
            Stop::NeutralRest(x) => {
                let note =
                    "The balance is neutral: where it settles depends on the start, and nothing would restore it.";
                Attractor { tenure: Tenure::Neutral, note: note.into(), ..self.at_equilibrium(&x, state) }
            }
            Stop::EverDeeper(means) => {
                Attractor { tenure: Tenure::Passing, ..self.at_point(&means, state, Kind::Cycle) }
            }
            Stop::Endless(growing) => {
                let names: Vec<String> = growing.iter().map(|i| self.equations.recorded[i].key.clone()).collect();
                let note = match names.len() {
                    0 => "The densities never stop changing, though they do so ever more slowly.".into(),
                    1 => format!("{} grows without limit, so there is no long run.", names[0]),
                    _ => format!("{} grow without limit, so there is no long run.", listed(&names)),
                };
                let mut end = self.at_point(&here, state, Kind::Unresolved).unresolved(note);
                growing.iter().for_each(|i| end.means[i] = f64::INFINITY.copysign(here[i]));
                end
            }
            Stop::TooFine => self
                .at_point(&here, state, Kind::Unresolved)
                .unresolved("One cycle of the disturbance takes more solver steps than are allowed."),
        })
    }

    /// The attractor whose means and extremes these are.
    fn averaged(&self, averages: Averages, means: Vec<f64>, state: &State, kind: Kind) -> Attractor {
        let Averages { least, greatest, .. } = averages;
        let system = &self.equations.system;
        let moves = |i: usize| moves(least[i], greatest[i]);
        let present = system.all().filter(|i| greatest[i] > 0.0) | system.free;
        let kind = if system.all().iter().any(moves) { kind } else { Kind::Equilibrium };
        Attractor { kind, state: state.clone(), present, means, least, greatest, ..Attractor::default() }
    }

    fn measure(&mut self, segment_run: &mut SegmentRun, orbit: Orbit, state: &State) -> Option<Attractor> {
        let mut averages = Averages::new(&segment_run.integrator.evaluator, self.options.budget.panels);
        let (origin, lap) = match segment_run.turn? {
            Turn::Forced { origin, period } => (origin, period),
            Turn::Unforced(_) => (0.0, orbit.period),
        };
        segment_run.integrator.place(origin, &orbit.levels);
        for _ in 0..(orbit.period / lap).round() as u32 {
            segment_run.integrator.rewind(origin);
            let mut watch = |step: &SolverStep| {
                averages.add(step);
                true
            };
            segment_run.integrator.advance(origin + lap, self.most_steps(), &mut watch).ok()?;
        }
        // Newton's method can shrink a spiral on to its equilibrium, which is no cycle.
        if let Some(Turn::Unforced(Section { variable, .. })) = segment_run.turn {
            let range = Interval::new(averages.least[variable], averages.greatest[variable]);
            let swing = range.width() / range.abs().high;
            let is_inside =
                |x: &[f64]| (0..x.len()).all(|i| (averages.least[i]..=averages.greatest[i]).contains(&x[i]));
            let circles_a_rest = self
                .known()
                .search
                .found
                .iter()
                .any(|known| known.stability == Stability::Stable && is_inside(&known.x));
            (swing > if circles_a_rest { SPIRAL } else { 10.0 * LEAST_SWING }).then_some(())?;
        }
        let (means, state) = (averages.means(), State { levels: orbit.levels, ..state.clone() });
        let tenure = if orbit.stability == Stability::Centre { Tenure::Neutral } else { Tenure::Lasting };
        Some(Attractor { period: Some(orbit.period), tenure, ..self.averaged(averages, means, &state, Kind::Cycle) })
    }

    /// The cycle that a segment is on or is nearing, if it can be closed.
    pub(super) fn cycle(&mut self, segment_run: &mut SegmentRun, state: &State, round: u32) -> Option<Attractor> {
        let (turn, swing) = (segment_run.turn?, segment_run.swing());
        let closed = segment_run.observations.period(CLOSED * swing, 1);
        let times = segment_run.observations.turns.len().saturating_sub(1).clamp(1, 2);
        let mut periods = [NEARLY_CLOSED, NEARLY_CLOSED / 30.0]
            .map(|share| segment_run.observations.period(share * swing, times))
            .to_vec();
        periods.push(closed);
        periods.dedup();
        if self.circles_unstable {
            // A period that has doubled may be stable even so, but a slow drift round the cycle has no period to find.
            periods.retain(|turns| *turns != Some(1) && !segment_run.observations.drifts_smoothly());
        }
        let limit = segment_run.integrator.steps + SHOOTING_EFFORT * self.steps_in(round.max(3));
        let step_ratio = if segment_run.integrator.is_rough { ROUGH_TO_CLOSE } else { FINE_TO_CLOSE };
        segment_run.integrator.is_rough = segment_run.integrator.has_seasons() && !self.closure_failed;
        let allowance = 100 + step_ratio * segment_run.integrator.steps / segment_run.observations.turns.len().max(1);
        let (totals, horizon) = (self.main.search.totals.clone(), LONG_SPAN / self.main.search.scales.typical_rate);
        segment_run.integrator.tolerance = orbit::TOLERANCE;
        for turns in periods.into_iter().flatten() {
            let shooting = Shooting {
                integrator: &mut segment_run.integrator,
                observations: &segment_run.observations,
                totals: &totals,
                turn,
                turns,
                allowance,
                limit,
                horizon,
                cycles: &self.cycles,
            };
            match shooting.close() {
                Some(Closure::Known(cycle)) => {
                    let state = State { levels: cycle.state.levels.clone(), ..state.clone() };
                    return Some(Attractor { state, ..cycle.clone() });
                }
                Some(Closure::New(orbit)) if orbit.stability == Stability::Unstable => {
                    self.circles_unstable |= turns == 1
                }
                Some(Closure::New(orbit)) => {
                    let cycle = self.measure(segment_run, orbit, state)?;
                    if matches!(turn, Turn::Forced { .. }) && cycle.tenure == Tenure::Lasting {
                        self.cycles.push(cycle.clone());
                    }
                    return Some(cycle);
                }
                None => {}
            }
        }
        None
    }

    /// The stable equilibrium that the turns near one by one, by steps that will not die out before they reach it.
    fn spiralled_into(&mut self, segment_run: &SegmentRun) -> Option<Vec<f64>> {
        let search = &self.known().search;
        let points: Vec<Vec<f64>> = segment_run
            .observations
            .turns
            .iter()
            .map(|turn| values_of(&search.evaluator.system, &turn.levels))
            .collect();
        let trapping = TrappingRegions::new(search);
        let nears = |(_, gaps): &(usize, Vec<f64>)| {
            let [first, second, .., next_to_last, last] = gaps[..] else { return false };
            // Near a threshold a spiral shrinks as the cube of its size; towards a cycle it stalls far faster.
            let slowing = (last / first).powi(6);
            gaps.is_sorted_by(|a, b| b < a) && next_to_last - last > 0.5 * (first - second) * slowing
        };
        trapping.distances(&search.found, &points).find(nears).map(|(k, _)| search.found[k].x.clone())
    }

    /// What a segment that took averages, and reached no end, shows.
    pub(super) fn lasting(&mut self, mut segment_run: SegmentRun, state: &State, unforced: bool) -> Option<Attractor> {
        let averages = segment_run.averages.take()?;
        let (bounds, batches) = (segment_run.observations.bounds(), segment_run.observations.batches());
        let steady = segment_run.integrator.coordinates.reachable;
        let mean = |(k, plain): (usize, f64)| {
            let area = |(pair, batch): (&[&Mark], &Batch)| {
                (pair[1].areas[k] - pair[0].areas[k]) / (pair[1].covered - pair[0].covered) * batch.duration
            };
            let areas: Vec<f64> = bounds.windows(2).zip(&batches).map(area).collect();
            let controlled = long_run_rate(&batches, &areas, steady).value;
            if controlled > averages.least[k] && controlled < averages.greatest[k] { controlled } else { plain }
        };
        let means = averages.means().into_iter().enumerate().map(mean).collect();
        let times = REGULAR_TURNS.min(segment_run.observations.turns.len() / 2).max(1);
        let regular = segment_run.observations.period(NEARLY_CLOSED * segment_run.swing(), times).is_some()
            || segment_run.observations.drifts_smoothly();
        let regular = regular && !self.is_chaotic(state);
        let end = self.averaged(averages, means, state, if regular { Kind::Cycle } else { Kind::Fluctuating });
        let is_open = match segment_run.turn {
            Some(Turn::Forced { .. }) => segment_run.observations.turns.len() < REGULAR_TURNS,
            _ => unforced && segment_run.observations.turns.len() < 3,
        };
        let unresolved =
            |end: Attractor| end.unresolved("The densities had neither settled nor repeated when the search ended.");
        if !unforced {
            return Some(if is_open { unresolved(end) } else { end });
        }
        let known = self.known();
        let may_rest =
            known.search.found.iter().any(|known| known.stability == Stability::Stable && known.support == end.present);
        let is_open = is_open || regular && may_rest || end.kind == Kind::Equilibrium;
        Some(match self.spiralled_into(&segment_run) {
            Some(x) => self.at_equilibrium(&x, state),
            None if is_open => unresolved(end),
            None => end,
        })
    }
}
