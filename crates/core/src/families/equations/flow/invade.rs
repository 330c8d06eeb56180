//! The growth of a rare invader on an attractor of the others. It is followed by the model's own equations, at a density
//! too low to matter, so that seeds and adults, or a rate of 0/0, need nothing special.

use super::super::averages::GAUSS;
use super::super::coordinates::Coordinates;
use super::super::integrator::Integrator;
use super::super::partition::Moment;
use super::super::periodicity::Periodicity;
use super::super::stepping::SolverStep;
use super::observations::{self, BATCHES, Mark};
use super::segment_run::{SegmentRun, next_multiple};
use super::{Flow, LONG_SPAN, orbit};
use crate::model::dynamics::long_run_rate;
use crate::model::{Attractor, Batch, Composition, Kind};
use crate::numerics::linear::largest;
use crate::numerics::{Estimate, VariableSet};

/// An invader of several variables is kept within `BAND` e-folds of this log of its typical size.
const RARE_LEVEL: f64 = -90.0;
const BAND: f64 = 20.0;
/// How many times the residents' own failure to close, or the solver's error, a rate must be to differ from 0.
const SAFETY: f64 = 10.0;

struct RareInvader<'a> {
    /// Where the latest part of the way is to be noted, if anywhere.
    moments: &'a mut Option<Vec<Moment>>,
    segment_run: SegmentRun,
    variables: VariableSet,
    /// The e-folds that have been taken off it to keep it rare.
    removed: f64,
}

fn moments_of(step: &SolverStep) -> [Moment; 3] {
    GAUSS.map(|(node, weight)| {
        let (mut y, mut x) = (step.after.to_vec(), step.after.to_vec());
        step.interpolate(node * step.duration, &mut y);
        step.coordinates.values(&y, &mut x);
        let time = step.season.clock(step.from + node * step.duration);
        Moment { x, time, variates: Vec::new(), weight: weight * step.duration }
    })
}

/// The log of the sum of these variables, each in units of its typical size.
fn log_size(coordinates: &Coordinates, variables: VariableSet, y: &[f64]) -> f64 {
    if let Some(single) = coordinates.held_rare.iter().next() {
        return if coordinates.logged.contains(single) { y[single] } else { f64::NEG_INFINITY };
    }
    variables.iter().map(|i| if coordinates.logged.contains(i) { y[i].exp() } else { y[i].max(0.0) }).sum::<f64>().ln()
}

impl RareInvader<'_> {
    fn forget_moments(&mut self) {
        self.moments.iter_mut().for_each(Vec::clear);
    }

    fn growth(&self) -> f64 {
        self.removed
            + log_size(&self.segment_run.integrator.coordinates, self.variables, &self.segment_run.integrator.y)
    }

    fn advance(&mut self, end: f64, steps: usize) -> Option<()> {
        let (integrator, variables) = (&mut self.segment_run.integrator, self.variables);
        let allowed = integrator.steps + steps;
        let level = if integrator.coordinates.held_rare.is_empty() { RARE_LEVEL } else { 0.0 };
        while integrator.time < end && integrator.steps < allowed {
            let mut is_rare = |step: &SolverStep| {
                self.moments.iter_mut().for_each(|moments| moments.extend(moments_of(step)));
                level == 0.0 || (log_size(step.coordinates, variables, step.after) - level).abs() < BAND
            };
            integrator.advance(end, allowed - integrator.steps, &mut is_rare).ok()?;
            let excess = log_size(&integrator.coordinates, variables, &integrator.y) - level;
            if excess == f64::NEG_INFINITY {
                break;
            }
            self.removed += excess;
            for i in variables.iter() {
                integrator.y[i] = if integrator.coordinates.logged.contains(i) {
                    integrator.y[i] - excess
                } else {
                    integrator.y[i] * (-excess).exp()
                };
            }
        }
        Some(())
    }

    /// Over whole periods, until the invader's stages have settled into their proportions.
    fn over_periods(
        &mut self,
        origin: f64,
        period: f64,
        residents: VariableSet,
        steps: usize,
        most: usize,
    ) -> Option<Estimate> {
        self.advance(origin, most)?;
        self.segment_run.integrator.seasons.repeats = true;
        let mut rates: Vec<f64> = Vec::new();
        loop {
            self.segment_run.integrator.rewind(origin);
            self.forget_moments();
            let (before, levels, spent) =
                (self.growth(), self.segment_run.integrator.levels(), self.segment_run.integrator.steps);
            self.advance(origin + period, most)?;
            let Integrator { time, steps: taken, .. } = self.segment_run.integrator;
            if self.growth() == f64::NEG_INFINITY {
                return Some(Estimate::exact(f64::NEG_INFINITY));
            }
            (time >= origin + period).then_some(())?;
            let after = self.segment_run.integrator.levels();
            let misses: Vec<f64> =
                residents.iter().map(|i| after[i] - levels[i]).filter(|miss| miss.is_finite()).collect();
            let rounding = SAFETY * (largest(&misses) + orbit::TOLERANCE * (taken - spent) as f64) / period;
            let rate = (self.growth() - before) / period;
            let has_settled =
                self.variables.len() == 1 || rates.last().is_some_and(|last| (rate - last).abs() < rounding / SAFETY);
            if has_settled {
                return Some(Estimate::exact(rate).beyond(rounding));
            }
            rates.push(rate);
            if taken > steps && rates.len() > 1 {
                let later = &rates[rates.len() / 2..];
                let value = later.iter().sum::<f64>() / later.len() as f64;
                return Some(Estimate { value, error: (value - rates[rates.len() / 2 - 1]).abs().max(rounding) });
            }
        }
    }

    fn over_batches(&mut self, residents: VariableSet, steps: usize, span: f64) -> Option<Estimate> {
        self.advance(self.segment_run.integrator.time + span, steps / 4)?;
        let (steps, pulses_before) = (self.segment_run.lengthened(steps), self.segment_run.random_pulses());
        self.forget_moments();
        let mut marks: Vec<(Mark, f64)> = vec![(self.segment_run.mark(), self.growth())];
        for _ in 0..BATCHES {
            self.advance(self.segment_run.integrator.time + span, (steps / BATCHES).max(1))?;
            if self.growth() == f64::NEG_INFINITY {
                return Some(Estimate::exact(f64::NEG_INFINITY));
            }
            marks.push((self.segment_run.mark(), self.growth()));
        }
        let batches: Vec<Batch> = marks.windows(2).map(|pair| observations::batch(&pair[0].0, &pair[1].0)).collect();
        let gains: Vec<f64> = marks.windows(2).map(|pair| pair[1].1 - pair[0].1).collect();
        let Integrator { tolerance, steps: taken, .. } = self.segment_run.integrator;
        let duration: f64 = batches.iter().map(|batch| batch.duration).sum();
        let pulses = self.segment_run.random_pulses().zip(pulses_before).map(|(now, before)| now - before);
        let rate = long_run_rate(&batches, &gains, residents);
        let rate = pulses.map_or(rate, |pulses| rate.after_events(pulses, duration));
        Some(rate.beyond(SAFETY * tolerance * taken as f64 / duration))
    }
}

impl Flow {
    pub(super) fn follow_invader(
        &mut self,
        residents: &Attractor,
        invader: VariableSet,
        round: u32,
        moments: &mut Option<Vec<Moment>>,
    ) -> Estimate {
        let system = self.equations.system.clone();
        // A pulse takes the same share of a single variable whenever it comes, so it need not be simulated.
        let single = invader.iter().next().filter(|&only| invader.len() == 1 && system.is_per_capita(only));
        let mean_log_survival = single.map_or(0.0, |only| self.pulses.mean_log_survival(only));
        let affected = if single.is_some() { residents.present } else { residents.present | invader };
        let periodicity = self.periodicity(affected);
        let at_rest = residents.kind == Kind::Equilibrium;
        let growth = if at_rest && periodicity == Periodicity::Steady {
            Estimate::exact(self.main.search.invasion_rate(&residents.means[..system.n], invader))
        } else {
            let mut state = residents.state.clone();
            invader.iter().for_each(|i| state.levels[i] = RARE_LEVEL + self.main.search.scales.sizes[i].ln());
            let mut integrator = self.integrator(&state, affected, periodicity);
            integrator.coordinates.held_rare = single.into_iter().collect();
            let period = match periodicity {
                Periodicity::Periodic(period) if at_rest => Some(period),
                _ => residents.period.filter(|_| periodicity == self.periodicity(residents.present) && !at_rest),
            };
            integrator.tolerance = if period.is_some() { orbit::TOLERANCE } else { integrator.tolerance };
            let origin = if let Periodicity::Periodic(period) = periodicity {
                next_multiple(integrator.time, period)
            } else {
                integrator.time
            };
            let mut rare = RareInvader {
                moments,
                segment_run: SegmentRun::new(integrator, None),
                variables: invader,
                removed: 0.0,
            };
            let steady = residents.present & self.densities();
            let growth = match period {
                Some(period) => rare.over_periods(origin, period, steady, self.steps_in(round), self.most_steps()),
                None => rare.over_batches(
                    residents.present,
                    self.steps_in(round),
                    LONG_SPAN / self.main.search.scales.typical_rate,
                ),
            };
            self.steps += rare.segment_run.integrator.steps;
            growth.unwrap_or(Estimate::UNKNOWN)
        };
        if mean_log_survival == f64::NEG_INFINITY {
            return Estimate::exact(mean_log_survival);
        }
        let rounding = SAFETY * super::TOLERANCE * mean_log_survival.abs();
        Estimate { value: growth.value + mean_log_survival, ..growth }.beyond(rounding)
    }
}
