//! The growth of a population that is held at one density among its residents, in each lane of a [`LaneStepper`].

use super::invade::RATE_ROUNDING;
use super::lane_stepper::LaneStepper;
use crate::numerics::{Estimate, VariableSet, estimate};

/// A population that moves more e-folds than this between two looks may not have stayed rare.
const WIDEST_MOVE: f64 = 110.0;
/// A resident below this share of its typical size is on its way out.
pub(super) const VANISHING: f64 = 1e-30;

/// A cell of a map: the registers that its parameters fill, its start, and its variables' typical sizes.
pub(super) struct CellValues {
    pub registers: Vec<f64>,
    pub start: Vec<f64>,
    pub sizes: Vec<f64>,
}

impl CellValues {
    /// The sum of some variables, each in units of its typical size.
    pub fn size(&self, variables: VariableSet, x: impl Fn(usize) -> f64) -> f64 {
        variables.iter().map(|i| x(i) / self.sizes[i]).sum()
    }
}

#[derive(Clone, Copy)]
pub(super) struct Trial<'a> {
    pub cell: &'a CellValues,
    pub held: VariableSet,
    /// The [size](CellValues::size) at which it is held.
    pub size: f64,
    /// It may be empty.
    pub resident: VariableSet,
}

#[derive(Clone, Copy)]
pub(super) struct Schedule {
    /// The steps after which the held population is put back to its size.
    pub stride: usize,
    pub strides_in_a_batch: usize,
    pub settling_batches: usize,
    pub batches: usize,
}

impl Schedule {
    /// The steps over which the stepper's sums are taken.
    pub fn steps(self) -> usize {
        self.batches * self.strides_in_a_batch * self.stride
    }
}

/// What one trial has shown, batch by batch.
#[derive(Clone, Default)]
pub(super) struct TrialRecord {
    gains: Vec<f64>,
    resident_gains: Vec<f64>,
    control_variates: Vec<Vec<f64>>,
    /// Whether the held population grew too fast to be held, and whether anything else went wrong.
    pub has_escaped: bool,
    pub has_failed: bool,
}

impl TrialRecord {
    pub fn is_resident_stationary(&self) -> bool {
        estimate::is_stationary(&self.resident_gains)
    }

    /// A resident that is steady shares no noise with the held population.
    pub fn growth(&self, schedule: Schedule, is_resident_steady: bool) -> Estimate {
        let residents = if is_resident_steady { &[] } else { std::slice::from_ref(&self.resident_gains) };
        let durations = vec![(schedule.stride * schedule.strides_in_a_batch) as f64; schedule.batches];
        estimate::rate_under_chance(&self.gains, &durations, &self.control_variates, residents).beyond(RATE_ROUNDING)
    }
}

/// Follows the trials that are in the stepper's lanes, from where they are.
pub(super) fn follow(stepper: &mut LaneStepper, trials: &[Trial], schedule: Schedule) -> Vec<TrialRecord> {
    let column = || Vec::with_capacity(schedule.batches);
    let record = || TrialRecord {
        gains: column(),
        resident_gains: column(),
        control_variates: stepper.sums.control_variates.iter().map(|_| column()).collect(),
        ..TrialRecord::default()
    };
    let mut records: Vec<TrialRecord> = trials.iter().map(|_| record()).collect();
    let mut resident_sizes = vec![1.0; trials.len()];
    for (lane, Trial { cell, held, size, .. }) in trials.iter().enumerate() {
        stepper.scale(lane, *held, size / cell.size(*held, |i| stepper.x(lane, i)));
    }
    for batch in 0..schedule.settling_batches + schedule.batches {
        if batch == schedule.settling_batches {
            stepper.clear_sums();
        }
        let variates_before = stepper.sums.control_variates.clone();
        let mut gains = vec![0.0; trials.len()];
        for _ in 0..schedule.strides_in_a_batch {
            stepper.advance(schedule.stride);
            for (lane, (Trial { cell, held, size, resident }, record)) in trials.iter().zip(&mut records).enumerate() {
                let factor = cell.size(*held, |i| stepper.x(lane, i)) / size;
                let gain = libm::log(factor);
                let has_resident = resident.is_empty() || cell.size(*resident, |i| stepper.x(lane, i)) > VANISHING;
                let is_ordinary = gain.abs() < WIDEST_MOVE && has_resident && stepper.is_sound(lane);
                record.has_escaped |= gain >= WIDEST_MOVE;
                record.has_failed |= !is_ordinary;
                gains[lane] += gain;
                // A lane that has failed is spoiled, since numbers too small to hold are slow to work with.
                stepper.scale(lane, *held, if is_ordinary { 1.0 / factor } else { f64::NAN });
            }
        }
        for (lane, (trial, record)) in trials.iter().zip(&mut records).enumerate() {
            let size = trial.cell.size(trial.resident, |i| stepper.x(lane, i));
            let size_before = std::mem::replace(&mut resident_sizes[lane], size);
            if batch >= schedule.settling_batches {
                record.gains.push(gains[lane]);
                record.resident_gains.push(libm::log(size / size_before));
                let changes = stepper.sums.control_variates.iter().zip(&variates_before);
                for (column, (after, before)) in record.control_variates.iter_mut().zip(changes) {
                    column.push(after[lane] - before[lane]);
                }
            }
        }
    }
    records
}
