//! The invasion rates in a steady world, where the environment stays at its mean.

use super::super::persistence::steady_rates;
use crate::model::{Budget, Held, Method};
use crate::numerics::{Estimate, estimate};
use crate::scenario::Scenario;

/// The means of a cycle come from quadrature, so a steady rate below this share of the `actual` one may be a tie.
const LEAST_ERROR: f64 = 1e-4;

/// Empty if they are not known. Where the means come from a sample, each rate's error includes the error of that.
pub(super) fn rates(scenario: &Scenario, held: &[Held], actual: &[Estimate]) -> Vec<Estimate> {
    let Some(means) = held.iter().find_map(|held| held.mean_environment.as_ref()) else {
        let p = scenario.values();
        let is_steady = matches!(p.model.family.method(p, scenario.until), Method::Exact);
        return if is_steady { actual.to_vec() } else { Vec::new() };
    };
    let mut rates = steady_rates(scenario, &means.overall, Budget::SINGLE).unwrap_or_default();
    let batches: Vec<Vec<Estimate>> =
        means.batches.iter().filter_map(|means| steady_rates(scenario, means, Budget::MAP)).collect();
    for (s, rate) in
        rates.iter_mut().enumerate().filter(|(s, rate)| rate.value.is_finite() && actual[*s].value.is_finite())
    {
        let values: Vec<f64> = batches.iter().filter_map(|batch| Some(batch.get(s)?.value)).collect();
        let sampling =
            if values.len() > 1 { estimate::rate(&values, &vec![1.0; values.len()], &[]).error } else { 0.0 };
        rate.error = libm::hypot(rate.error, sampling) + LEAST_ERROR * actual[s].value.abs();
    }
    rates
}
