//! One segment of a trajectory: unforced, under a cycle of disturbance, or under disturbance that never repeats.

use super::super::averages::Averages;
use super::super::equilibria::{Search, TrappingRegions};
use super::super::integrator::Integrator;
use super::super::stepping::SolverStep;
use super::observations::{BATCHES, Mark, Observations};
use super::orbit::Turn;
use super::section::Oscillations;
use super::troughs::Troughs;
use crate::model::{Halt, Stability};
use crate::numerics::VariableSet;

/// Turns that differ by less than this share of their swing are the same, and the segment may end early.
pub(super) const CLOSED: f64 = 1e-5;
/// An unforced trajectory is looked at after this many of its usual time scales, and then after ever longer spans.
const FIRST_SPAN: f64 = 200.0;
const LONGER: f64 = 16.0;
/// A neutral rest must have lasted this many, and a trajectory that still moves after this many never stops.
const LONG_ENOUGH: f64 = 1e4;
pub(super) const LONGEST_TIME: f64 = 1e18;
/// A rest that is this many times a variable's size away, and took this many time scales to reach, is none.
const RUNAWAY: f64 = 1e8;
/// A variable that changes by less than this share, while the time grows sixteenfold, is not on its way anywhere.
const UNMOVED: f64 = 1e-3;
/// Where a random pulse takes more solver steps than this, a run is lengthened to hold more pulses, up to so many times.
const STEPS_FOR_A_PULSE: f64 = 20.0;
const MOST_LENGTHENING: f64 = 8.0;

/// Why a segment ended before its steps were spent.
pub(super) enum Stop {
    /// It fell into the equilibrium at this position among those found.
    Converged(usize),
    NeutralRest(Vec<f64>),
    /// With the means over its last turn.
    EverDeeper(Vec<f64>),
    /// Time ran out; these variables were still growing.
    Endless(VariableSet),
    /// One cycle of the forcing takes more steps than there are.
    TooFine,
    /// Its last turns were the same.
    Closed,
    Halted(Halt),
}

pub(super) struct SegmentRun {
    pub integrator: Integrator,
    pub observations: Observations,
    pub averages: Option<Averages>,
    pub turn: Option<Turn>,
    pub stops_when_closed: bool,
    /// The time taken out of the path's clock by rewinding it.
    rewound: f64,
}

/// An unforced trajectory's watch for the ends that it can be seen to reach.
struct ConvergenceWatch<'a> {
    search: &'a mut Search,
    trapping: TrappingRegions,
    troughs: Troughs,
    x: Vec<f64>,
    span: f64,
    /// The next time at which to look about, and the values at the last.
    next_look: f64,
    last_look: Vec<f64>,
}

impl ConvergenceWatch<'_> {
    fn watch(&mut self, step: &SolverStep) -> Option<Stop> {
        step.coordinates.values(step.after, &mut self.x);
        self.troughs.watch(step, &self.x);
        self.converged().or_else(|| self.troughs.endless.take().map(Stop::EverDeeper))
    }

    fn converged(&self) -> Option<Stop> {
        self.trapping.containing(&self.search.found, &self.x).map(Stop::Converged)
    }

    fn polish(&mut self) -> Option<Stop> {
        let known = self.search.found.len();
        self.search.polish(&self.x);
        if self.search.found.len() > known {
            self.trapping = TrappingRegions::new(self.search);
        }
        self.converged()
    }

    /// At the end of a span, which a trajectory reaches early only if it has slowed down.
    fn check_convergence(&mut self, time: f64) -> Option<Stop> {
        if let Some(converged) = self.polish() {
            return Some(converged);
        }
        let (age, before) =
            (time * self.search.scales.typical_rate, std::mem::replace(&mut self.last_look, self.x.clone()));
        self.span *= LONGER;
        self.next_look = time + self.span;
        if age > LONGEST_TIME {
            return Some(Stop::Endless(VariableSet::matching(before.len(), |i| {
                self.x[i].abs() > (1.0 + UNMOVED) * before[i].abs()
            })));
        }
        let rest = self.search.neutral_rest(&self.x).filter(|_| age > LONG_ENOUGH)?;
        // Growth that slows for ever comes to rest when its rate is lost in rounding.
        let sizes = &self.search.scales.sizes;
        let runaways = VariableSet::matching(rest.len(), |i| rest[i].abs() > RUNAWAY * sizes[i]);
        if !runaways.is_empty() && age > RUNAWAY {
            return Some(Stop::Endless(runaways));
        }
        let has_stayed =
            rest.iter().zip(&before).all(|(now, then)| *now == 0.0 || (now - then).abs() <= UNMOVED * now.abs());
        // Beside a stable equilibrium that lacks one of them, this may be exclusion too slow to see.
        let may_leave = self.search.found.iter().any(|known| {
            let is_near = known.x.iter().zip(&rest).all(|(end, now)| *end == 0.0 || *now != 0.0);
            known.stability == Stability::Stable && !known.marginal && is_near && !known.support.is_empty()
        });
        (has_stayed && !may_leave).then_some(Stop::NeutralRest(rest))
    }
}

fn mark(time: f64, levels: Vec<f64>, averages: Option<&Averages>) -> Mark {
    let (areas, covered) = averages.map(|averages| (averages.areas.clone(), averages.duration)).unwrap_or_default();
    Mark { time, levels, control_variate: 0.0, areas, covered }
}

impl SegmentRun {
    pub fn new(integrator: Integrator, averages: Option<Averages>) -> Self {
        Self {
            observations: Observations::new(&integrator.coordinates),
            integrator,
            stops_when_closed: averages.is_none(),
            averages,
            turn: None,
            rewound: 0.0,
        }
    }

    pub fn mark(&self) -> Mark {
        let Integrator { time, pulses, .. } = &self.integrator;
        let control_variate =
            if pulses.random && !pulses.affected().is_empty() { pulses.count - time / pulses.interval } else { 0.0 };
        Mark { control_variate, ..mark(time + self.rewound, self.integrator.levels(), self.averages.as_ref()) }
    }

    /// What a difference between turns is measured against.
    pub fn swing(&self) -> f64 {
        if let Some(Turn::Unforced(section)) = self.turn { section.swing } else { 1.0 }
    }

    pub fn advance(&mut self, end: f64, steps: usize) -> Result<(), Stop> {
        let mut watch = |step: &SolverStep| {
            self.observations.watch(step);
            self.averages.iter_mut().for_each(|averages| averages.add(step));
            true
        };
        self.integrator.advance(end, steps, &mut watch).map_err(Stop::Halted)
    }

    /// Takes about `steps` steps while watching for convergence, noting its swings or its turns.
    fn integrate(
        &mut self,
        convergence: &mut ConvergenceWatch,
        steps: usize,
        mut swings: Option<&mut Oscillations>,
    ) -> Result<(), Stop> {
        let (allowed, swing) = (self.integrator.steps + steps, self.swing());
        let stride = (steps / BATCHES).max(1);
        let (mut stop, mut taken) = (None, 0);
        while self.integrator.steps < allowed {
            let end = convergence.next_look;
            let mut watch = |step: &SolverStep| {
                stop = convergence.watch(step);
                self.observations.watch(step);
                self.averages.iter_mut().for_each(|averages| averages.add(step));
                swings.iter_mut().for_each(|swings| swings.watch(&convergence.x));
                taken += 1;
                if taken % stride == 0 {
                    self.observations.by_steps.push(mark(
                        step.to(),
                        step.coordinates.levels(step.after),
                        self.averages.as_ref(),
                    ));
                }
                if let Some(Turn::Unforced(section)) = self.turn
                    && let Some(crossing) = section.crossing(step)
                {
                    self.observations.turns.push(mark(
                        crossing.time,
                        step.coordinates.levels(&crossing.y),
                        self.averages.as_ref(),
                    ));
                    if stop.is_none() && self.stops_when_closed && self.observations.period(CLOSED * swing, 1).is_some()
                    {
                        stop = Some(Stop::Closed);
                    }
                }
                stop.is_none()
            };
            self.integrator.advance(end, allowed - self.integrator.steps, &mut watch).map_err(Stop::Halted)?;
            if stop.is_none() && self.integrator.time >= end {
                stop = convergence.check_convergence(end);
            }
            if let Some(stop) = stop {
                return Err(stop);
            }
        }
        Ok(())
    }

    /// A sixth of the steps are to settle in, a sixth to choose a section, and the rest to count turns.
    pub fn unforced(&mut self, search: &mut Search, steps: usize) -> Result<(), Stop> {
        let (x, span) = (self.integrator.values(), FIRST_SPAN / search.scales.typical_rate);
        let (trapping, troughs) = (TrappingRegions::new(search), Troughs::new(&self.integrator.y));
        let mut convergence =
            ConvergenceWatch { search, trapping, troughs, last_look: x.clone(), x, span, next_look: span };
        convergence.converged().map_or(Ok(()), Err)?;
        self.integrate(&mut convergence, steps / 6, None)?;
        let mut swings = Oscillations::new(&convergence.x);
        self.integrate(&mut convergence, steps / 6, Some(&mut swings))?;
        self.turn = swings.section(&self.integrator.coordinates).map(Turn::Unforced);
        self.observations.by_steps.clear();
        self.observations.forget_extremes();
        self.integrate(&mut convergence, steps - steps / 3, None)?;
        convergence.polish().map_or(Ok(()), Err)
    }

    /// Whole cycles of the forcing, for about `steps` steps. No one cycle may take more than `most`.
    pub fn periodic(&mut self, period: f64, steps: usize, most: usize) -> Result<(), Stop> {
        let origin = next_multiple(self.integrator.time, period);
        self.turn = Some(Turn::Forced { origin, period });
        self.advance(origin, most)?;
        self.integrator.seasons.repeats = true;
        self.averages.iter_mut().for_each(Averages::clear);
        self.observations.turns.push(self.mark());
        let mut settling = true;
        while self.integrator.steps < steps {
            self.integrator.rewind(origin);
            self.advance(origin + period, most)?;
            if self.integrator.time < origin + period {
                return Err(Stop::TooFine);
            }
            self.integrator.rewind(origin);
            self.rewound += period;
            self.integrator.skipped += period;
            self.observations.turns.push(self.mark());
            if self.stops_when_closed && self.observations.period(CLOSED, 1).is_some() {
                return Err(Stop::Closed);
            }
            if settling && 3 * self.integrator.steps > steps && self.integrator.steps < steps {
                self.observations.forget_extremes();
                settling = false;
            }
        }
        Ok(())
    }

    /// How many random pulses have come, if any can.
    pub fn random_pulses(&self) -> Option<f64> {
        let pulses = &self.integrator.pulses;
        (pulses.random && !pulses.affected().is_empty()).then_some(pulses.count - 1.0)
    }

    /// So many `steps`, or more if pulses have so far been few for the steps taken. A few show little of the long run.
    pub fn lengthened(&self, steps: usize) -> usize {
        let Some(pulses) = self.random_pulses() else { return steps };
        let steps_for_each = self.integrator.steps as f64 / pulses.max(1.0);
        (steps as f64 * (steps_for_each / STEPS_FOR_A_PULSE).clamp(1.0, MOST_LENGTHENING)) as usize
    }

    /// A third of the steps are to settle in, and the rest are cut into batches. `span` is longer than any of those.
    pub fn irregular(&mut self, steps: usize, span: f64) -> Result<(), Stop> {
        self.advance(self.integrator.time + span, steps / 3)?;
        let steps = self.lengthened(steps);
        self.advance(self.integrator.time + span, (steps / 3).saturating_sub(self.integrator.steps))?;
        self.observations.forget_extremes();
        self.observations.by_steps.push(self.mark());
        while self.integrator.steps < steps {
            self.advance(self.integrator.time + span, (2 * steps / 3 / BATCHES).max(1))?;
            self.observations.by_steps.push(self.mark());
        }
        Ok(())
    }
}

/// The first whole number of periods from `time` on.
pub(super) fn next_multiple(time: f64, period: f64) -> f64 {
    (time / period * (1.0 - super::super::pulses::SAME_TIME)).ceil() * period
}
