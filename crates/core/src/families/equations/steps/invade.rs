//! The growth of a rare invader among the others, by the model's own steps.

use super::super::partition::{self, Moment};
use super::dynamics::{ROUNDING, StepDynamics, batch, batch_count};
use super::trajectory::{RARE_LEVEL, Trajectory};
use crate::model::dynamics::long_run_rate;
use crate::model::{Attractor, Composition, Split, State};
use crate::numerics::{Estimate, VariableSet};

/// An invader that gains or loses more e-folds than this in a step has a rate that depends on how rare it is.
const UNBOUNDED: f64 = 40.0;
/// The fewest steps in a batch, which must outlast the memory of a seed bank.
const FEWEST_STEPS: usize = 64;
/// A model with more operations than this in a step has shorter runs when they are doubled.
const SMALL: usize = 60;
/// The laps that the stages of an invader may take to settle into their proportions.
const MOST_LAPS: usize = 2000;
/// How many times the residents' own failure to close a rate must be to differ from 0.
const SAFETY: f64 = 10.0;
/// An invader's level is so low that a rate below this is rounding error.
pub(super) const RATE_ROUNDING: f64 = -SAFETY * RARE_LEVEL * ROUNDING;
/// The years from which a small model's rate is split.
const PARTITION_STEPS: usize = 1 << 17;

fn bounded(rate: Estimate) -> Estimate {
    if rate.value.abs() > UNBOUNDED { Estimate::exact(f64::INFINITY.copysign(rate.value)) } else { rate }
}

fn invader_size(trajectory: &Trajectory) -> f64 {
    trajectory.groups.last().map_or(f64::NAN, |invader| trajectory.log_size(invader))
}

impl StepDynamics {
    pub(super) fn introduced(&self, residents: &State, invader: VariableSet) -> State {
        let mut state = residents.clone();
        invader.iter().for_each(|i| state.levels[i] = RARE_LEVEL + libm::log(self.sizes[i]));
        state
    }

    /// Over the residents' period. Each lap's stages are averaged with those before it, which settles even biennials.
    pub(super) fn over_period(&mut self, residents: &State, invader: VariableSet, period: usize) -> (Estimate, State) {
        let mut state = self.introduced(residents, invader);
        let (mut trajectory, mut last) = (self.trajectory(&state, invader), f64::NAN);
        let mut rate = Estimate::UNKNOWN;
        for _ in 0..MOST_LAPS {
            trajectory.place(&state.levels, state.time);
            let before = invader_size(&trajectory);
            if trajectory.advance(period).is_err() {
                break;
            }
            let (gain, after) = (invader_size(&trajectory) - before, trajectory.levels());
            let others = (trajectory.stepper.reachable - invader - trajectory.free)
                .iter()
                .map(|i| (after[i] - state.levels[i]).abs());
            let miss = others.filter(|miss| miss.is_finite()).fold(0.0, f64::max);
            let rounding = SAFETY * (miss / period as f64 - RARE_LEVEL * ROUNDING);
            let value = gain / period as f64;
            let is_in_proportion = |i: usize| {
                let shares = [state.levels[i], after[i] - gain]
                    .map(|level| libm::exp(level - libm::log(self.sizes[i]) - before));
                (shares[0] - shares[1]).abs() < rounding
            };
            if invader.len() == 1 || !gain.is_finite() || invader.iter().all(is_in_proportion) {
                rate = Estimate::exact(value).beyond(rounding);
                break;
            }
            // What is left to come is taken to be no more than as many such changes again as there are laps.
            rate = Estimate { value, error: MOST_LAPS as f64 * (value - std::mem::replace(&mut last, value)).abs() }
                .beyond(rounding);
            for i in invader.iter() {
                state.levels[i] = libm::log((libm::exp(state.levels[i]) + libm::exp(after[i] - gain)) / 2.0);
            }
        }
        self.taken += trajectory.steps;
        (bounded(rate), state)
    }

    /// The rate of each of the `invaders`, which are all rare at the `start`.
    pub(super) fn over_batches(
        &mut self,
        start: &State,
        invaders: &[VariableSet],
        residents: VariableSet,
        doublings: u32,
    ) -> Option<Vec<Estimate>> {
        let populations = self.populations(start);
        let size = self.equations.system.step_tape.len().max(SMALL);
        let steps = ((FEWEST_STEPS << doublings) * SMALL / size)
            .max(FEWEST_STEPS << (doublings / 2))
            .next_multiple_of(self.lap());
        let mut trajectory = self.trajectory_with(start, invaders);
        trajectory.advance(4 * steps).ok()?;
        let sizes_in = |trajectory: &Trajectory| -> Vec<f64> {
            let own = &trajectory.groups[trajectory.groups.len().saturating_sub(invaders.len())..];
            own.iter().map(|group| trajectory.log_size(group)).collect()
        };
        let mut before = trajectory.pooled_levels(&populations);
        let (mut batches, mut sizes) = (Vec::new(), vec![sizes_in(&trajectory)]);
        for done in 0..batch_count(&trajectory, residents) {
            if sizes[done].contains(&f64::NEG_INFINITY) {
                return (invaders.len() == 1).then(|| vec![Estimate::exact(f64::NEG_INFINITY)]);
            }
            batches.push(batch(&mut trajectory, steps, &mut before, &populations).ok()?);
            sizes.push(sizes_in(&trajectory));
        }
        // The doublings are the price of one rate, and are not counted against the search for an end.
        self.taken += if doublings == 0 { trajectory.steps / 4 } else { 0 };
        let rate = |k: usize| {
            let gains: Vec<f64> = sizes.windows(2).map(|pair| pair[1][k] - pair[0][k]).collect();
            bounded(long_run_rate(&batches, &gains, residents).beyond(RATE_ROUNDING))
        };
        let is_spoiled = trajectory.stepper.has_underflowed || trajectory.has_escape && invaders.len() > 1;
        (!is_spoiled).then(|| (0..sizes[0].len()).map(rate).collect())
    }

    /// The residents' period, if that is all that an invader meets.
    fn repeats(&mut self, residents: &Attractor, start: &State) -> Option<usize> {
        let period = residents.period.map(|period| period as usize).or(self.period.filter(|_| residents.is_exact()));
        period.filter(|_| !self.is_random(start))
    }

    pub(super) fn follow_invader(&mut self, residents: &Attractor, invader: VariableSet, doublings: u32) -> Estimate {
        let start = self.introduced(&residents.state, invader);
        if let Some(period) = self.repeats(residents, &start) {
            return self.over_period(&residents.state, invader, period).0;
        }
        let may_join = doublings == 0 && self.options.fast_paths.joint_invasions && self.is_random(&start);
        let joint = may_join.then(|| self.joint_rate(residents, invader)).flatten();
        let alone = || self.over_batches(&start, &[invader], residents.present, doublings)?.pop();
        joint.or_else(alone).unwrap_or(Estimate::UNKNOWN)
    }

    pub(super) fn split(
        &mut self,
        residents: &Attractor,
        invader: VariableSet,
        rivals: &[VariableSet],
        rate: f64,
    ) -> Option<Split> {
        let start = self.introduced(&residents.state, invader);
        let system = self.equations.system.clone();
        let years = PARTITION_STEPS * SMALL / (system.step_tape.len() * (1 + rivals.len() / 4)).max(SMALL);
        let period = self.repeats(residents, &start);
        let (start, settling, steps) = match period {
            Some(period) => (self.over_period(&residents.state, invader, period).1, 0, period),
            None => (start, (years / 16).next_multiple_of(self.lap()), years.max(2).next_multiple_of(self.lap())),
        };
        let mut trajectory = self.trajectory(&start, invader);
        // `Years::balance` takes its numbers from the stream, which a replay would not have moved on.
        trajectory.stepper.meet(self.years_from(&start), None);
        trajectory.advance(settling).ok()?;
        trajectory.stepper.years.balance(steps);
        trajectory.stepper.prepare();
        let mut moments = Vec::with_capacity(steps);
        for _ in 0..steps {
            let stepper = &trajectory.stepper;
            let variates =
                stepper.evaluator.registers[system.first_input..][..self.equations.file.draws.len()].to_vec();
            moments.push(Moment { x: stepper.x().into(), time: stepper.time, variates, weight: 1.0 });
            trajectory.step().ok()?;
        }
        let is_one_cycle = period.is_some();
        let invasion =
            partition::Invasion { invader, rivals, rate, has_pulses: false, is_one_cycle, sizes: &self.sizes };
        partition::split(&self.equations.file, &mut trajectory.stepper.evaluator, invasion, moments)
    }
}
