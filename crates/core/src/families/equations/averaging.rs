//! The method of averaging, for pulses and seasons that come round so quickly that little changes in one cycle.
//!
//! No solver can follow the millions of cycles in which such a community moves. It moves as it would under steady
//! rates with the same means, to within the change in one cycle.

use super::averages::GAUSS;
use super::evaluator::Evaluator;
use super::pulses::Pulses;
use super::seasons::Seasons;
use crate::numerics::Interval;
use std::sync::Arc;

/// Disturbance is averaged if nothing changes by more than this share in one of its cycles.
pub(super) const QUICK: f64 = 3e-4;
/// The mean over the seasons is taken with this many panels in each at most, and until it changes by less than this.
const MOST_PANELS: u32 = 256;
const CONVERGED: f64 = 1e-9;
const MOST_SEASONS: usize = 64;

pub(in crate::families) struct Average {
    /// The times in one cycle of the seasons, with weights that sum to 1. Empty with no seasons.
    pub times: Vec<(f64, f64)>,
    /// What pulses add to each variable's log, and to its value, in a unit of time.
    pub log_survivals: Vec<f64>,
    pub inflows: Vec<f64>,
    /// The longer of the two periods.
    period: f64,
}

/// The nodes and weights of a Gauss rule over one `cycle`, which is cut wherever the equations switch.
fn quadrature(evaluator: &Evaluator, cycle: Interval, panels: u32) -> Option<Vec<(f64, f64)>> {
    let (mut seasons, mut times, mut from) = (Seasons::default(), Vec::new(), cycle.low);
    for _ in 0..MOST_SEASONS {
        let season = seasons.at(evaluator, from, cycle.high);
        let to = season.next.min(cycle.high);
        let width = (to - from) / f64::from(panels);
        for panel in (0..panels).filter(|_| width > CONVERGED * CONVERGED * cycle.width()) {
            let node = |(at, weight): (f64, f64)| {
                (season.clock(from + (f64::from(panel) + at) * width), weight * width / cycle.width())
            };
            times.extend(GAUSS.map(node));
        }
        if to >= cycle.high {
            return Some(times);
        }
        from = to;
    }
    None
}

impl Average {
    /// The greatest share by which a variable, or its effect on itself, changes anything in one cycle at `x`.
    pub fn change_in_a_cycle(&self, evaluator: &Evaluator, x: &[f64]) -> f64 {
        let mut plain = evaluator.clone();
        plain.average = None;
        let mut means = vec![0.0; x.len()];
        for &(time, weight) in if self.times.is_empty() { &[(0.0, 1.0)] } else { &self.times[..] } {
            plain.set_time(time);
            let here = plain.move_to(x).compute_derivatives();
            for (i, mean) in means.iter_mut().enumerate() {
                let relative = if x[i] == 0.0 { 0.0 } else { here.rate(i) / x[i] };
                *mean += weight * relative.abs().max(here.effect(i, i).abs());
            }
        }
        let by_pulses = |i: usize| self.log_survivals[i].abs() + if x[i] > 0.0 { self.inflows[i] / x[i] } else { 0.0 };
        self.period * (0..x.len()).map(|i| means[i] + by_pulses(i)).fold(0.0, f64::max)
    }

    /// The average of the pulses and of one `cycle` of the seasons, if both are quick at `x`.
    pub fn of(evaluator: &Evaluator, x: &[f64], pulses: &Pulses, cycle: Option<Interval>) -> Option<Arc<Self>> {
        // A steady inflow would no longer leave the variable a factor of its own rate.
        if pulses.supplied().overlaps(evaluator.system.per_capita) {
            return None;
        }
        let has_pulses = !pulses.affected().is_empty();
        let with = |times: Vec<(f64, f64)>| Self {
            times,
            log_survivals: (0..x.len()).map(|i| pulses.mean_log_survival(i)).collect(),
            inflows: pulses
                .additions
                .iter()
                .map(|added| if has_pulses { added / pulses.interval } else { 0.0 })
                .collect(),
            period: cycle.map_or(0.0, Interval::width).max(if has_pulses { pulses.interval } else { 0.0 }),
        };
        let mut averaged = evaluator.clone();
        averaged.move_to(x);
        let mut last_rates: Option<Vec<f64>> = None;
        for panels in (1..).map(|power| 1 << power).take_while(|panels| *panels <= MOST_PANELS) {
            let average = Arc::new(with(cycle.map_or(Some(Vec::new()), |cycle| quadrature(&averaged, cycle, panels))?));
            let change = average.change_in_a_cycle(evaluator, x);
            if change.is_nan() || change > QUICK {
                return None;
            }
            averaged.average = Some(average.clone());
            let here = averaged.compute_growth_rates();
            let rates: Vec<f64> = (0..x.len()).map(|i| here.rate(i) / x[i].abs().max(f64::MIN_POSITIVE)).collect();
            let is_same = |last: &Vec<f64>| {
                last.iter().zip(&rates).all(|(a, b)| (a - b).abs() * average.period <= CONVERGED * change)
            };
            if cycle.is_none() || last_rates.as_ref().is_some_and(is_same) {
                return Some(average);
            }
            last_rates = Some(rates);
        }
        None
    }
}
