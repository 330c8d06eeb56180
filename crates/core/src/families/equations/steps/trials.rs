//! Rare invaders among their residents in random years, one in each lane of some [`LaneStepper`].

use super::dynamics::{BATCHES, ROUNDING};
use super::invade::SAFETY;
use super::lanes_of_cells::LaneStepper;
use super::trajectory::RARE_LEVEL;
use crate::numerics::{Estimate, VariableSet, estimate};

/// The steps between two looks at the lanes.
pub(super) const STRIDE: usize = 32;
const SETTLING_BATCHES: usize = 4;
/// An invader that moves more e-folds than this in a stride may not have stayed rare.
const WIDEST_MOVE: f64 = 110.0;
/// A resident below this share of its typical size is on its way out.
pub(super) const FAINT: f64 = 1e-30;
/// Levels that have forgotten one another differ, in the mean square, by twice their variance. Much less shows a trend.
const FORGETFUL: f64 = 0.8;

/// A cell of a map: the registers that its parameters fill, its start, and its variables' typical sizes.
pub(super) struct Site {
    pub registers: Vec<f64>,
    pub start: Vec<f64>,
    pub sizes: Vec<f64>,
}

impl Site {
    /// The sum of some variables, each in units of its typical size.
    pub fn size(&self, variables: VariableSet, x: impl Fn(usize) -> f64) -> f64 {
        variables.iter().map(|i| x(i) / self.sizes[i]).sum()
    }
}

pub(super) struct Trial<'a> {
    pub site: &'a Site,
    pub invader: VariableSet,
    /// The variables of each resident population, and those that are left out.
    pub residents: Vec<VariableSet>,
    pub absent: VariableSet,
}

/// What one trial has shown, batch by batch.
#[derive(Clone)]
pub(super) struct Log {
    steps_in_a_batch: usize,
    gains: Vec<f64>,
    /// Each resident's log size, before the first batch and after each.
    levels: Vec<Vec<f64>>,
    /// The running sums of each kind of surprise.
    control_variates: Vec<Vec<f64>>,
    pub has_failed: bool,
}

fn changes(values: &[f64]) -> Vec<f64> {
    values.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

fn is_stationary(levels: &[f64]) -> bool {
    let mean = levels.iter().sum::<f64>() / levels.len() as f64;
    let scatter: f64 = levels.iter().map(|level| (level - mean).powi(2)).sum();
    changes(levels).iter().map(|change| change * change).sum::<f64>() > FORGETFUL * scatter
}

impl Log {
    /// The steps over which the plots' sums were taken.
    pub fn steps(&self) -> usize {
        BATCHES * self.steps_in_a_batch
    }

    pub fn residents_are_stationary(&self) -> bool {
        self.levels.iter().all(|levels| is_stationary(levels))
    }

    /// Residents that are steady share no noise with the invader.
    pub fn rate(&self, residents_are_steady: bool) -> Estimate {
        let control_variates: Vec<Vec<f64>> = self.control_variates.iter().map(|sums| changes(sums)).collect();
        let residents: Vec<Vec<f64>> =
            self.levels.iter().filter(|_| !residents_are_steady).map(|levels| changes(levels)).collect();
        let durations = [self.steps_in_a_batch as f64; BATCHES];
        estimate::rate_under_chance(&self.gains, &durations, &control_variates, &residents)
            .beyond(-SAFETY * RARE_LEVEL * ROUNDING)
    }
}

/// Follows as many trials as there are lanes at most, with so many `strides` in a batch.
pub(super) fn follow(lanes_of_cells: &mut LaneStepper, trials: &[Trial], strides: usize) -> Vec<Log> {
    let (rare, mut logs) = (libm::exp(RARE_LEVEL), Vec::new());
    for (lane, Trial { site, invader, residents, absent }) in trials.iter().enumerate() {
        let mut x = site.start.clone();
        absent.iter().for_each(|i| x[i] = 0.0);
        invader.iter().for_each(|i| x[i] = rare * site.sizes[i] / invader.len() as f64);
        lanes_of_cells.load(lane, &site.registers, &x, *invader);
        logs.push(Log {
            steps_in_a_batch: strides * STRIDE,
            gains: Vec::new(),
            levels: vec![Vec::new(); residents.len()],
            control_variates: vec![Vec::new(); lanes_of_cells.sums.control_variates.len()],
            has_failed: false,
        });
    }
    for batch in 1..=SETTLING_BATCHES + BATCHES {
        let mut gains = vec![0.0; trials.len()];
        for _ in 0..strides {
            lanes_of_cells.advance(STRIDE);
            for (lane, Trial { site, invader, residents, .. }) in trials.iter().enumerate() {
                let size = |variables: VariableSet| site.size(variables, |i| lanes_of_cells.x(lane, i));
                let growth = size(*invader) / rare;
                let (gain, are_there) = (libm::log(growth), residents.iter().all(|&own| size(own) > FAINT));
                let is_ordinary = gain.abs() < WIDEST_MOVE && are_there && lanes_of_cells.is_sound(lane);
                logs[lane].has_failed |= !is_ordinary;
                gains[lane] += gain;
                // A lane that has failed is spoiled, since numbers too small to hold are slow to work with.
                lanes_of_cells.scale(lane, *invader, if is_ordinary { 1.0 / growth } else { f64::NAN });
            }
        }
        if batch == SETTLING_BATCHES {
            lanes_of_cells.clear_sums();
        }
        for (lane, (trial, log)) in trials.iter().zip(&mut logs).enumerate().filter(|_| batch >= SETTLING_BATCHES) {
            log.gains.extend((batch > SETTLING_BATCHES).then_some(gains[lane]));
            for (levels, &own) in log.levels.iter_mut().zip(&trial.residents) {
                levels.push(libm::log(trial.site.size(own, |i| lanes_of_cells.x(lane, i))));
            }
            log.control_variates
                .iter_mut()
                .zip(&lanes_of_cells.sums.control_variates)
                .for_each(|(sums, sum)| sums.push(sum[lane]));
        }
    }
    logs
}
