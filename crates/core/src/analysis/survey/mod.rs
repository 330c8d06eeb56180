//! The view `survey`: quadrats counted in replicate landscapes, as in a field study.

mod power;
mod quadrats;
mod work;

pub use crate::statistics::{Diversity, DiversityIndex};
pub use power::Power;
pub(super) use work::STUDY;

use super::study::{Measures, UNREADABLE};
use crate::base::Named;
use crate::model::Snapshot;
use crate::scenario::Axis;
use crate::statistics::plots::Gradient;
use crate::statistics::shape::Shape;
use serde::Serialize;
use std::sync::Arc;

/// What a square of a lattice holds.
#[derive(Serialize)]
#[non_exhaustive]
pub struct Sample {
    /// The cells that hold each species.
    pub counts: Named<u32>,
    #[serde(flatten)]
    pub diversity: Diversity,
}

#[derive(Serialize)]
#[non_exhaustive]
pub struct Quadrat {
    /// The column and row of its top left cell, from 0.
    pub corner: [u32; 2],
    pub by_hand: bool,
    #[serde(flatten)]
    pub sample: Sample,
}

/// One landscape.
#[derive(Serialize)]
#[non_exhaustive]
pub struct Site {
    pub name: String,
    /// A position among the survey's treatments.
    pub treatment: usize,
    pub side: usize,
    pub quadrats: Vec<Quadrat>,
    /// Of the survey's index, over the quadrats.
    pub mean: f64,
    /// The whole landscape, which no field worker could count.
    pub whole: Sample,
    #[serde(skip)]
    pub lattice: Arc<Snapshot>,
}

/// The survey's index in one treatment. Its sites are the replicates, and not its quadrats.
#[derive(Serialize)]
#[non_exhaustive]
pub struct Treatment {
    /// Its value on each axis.
    pub values: Named<f64>,
    /// Those that have a mean.
    pub sites: usize,
    pub mean: f64,
    pub standard_error: f64,
    /// The mean over its whole landscapes.
    pub whole: f64,
}

#[derive(Serialize)]
#[non_exhaustive]
pub struct Survey {
    pub index: DiversityIndex,
    pub quadrat_side: u32,
    pub treatments: Vec<Treatment>,
    pub sites: Vec<Site>,
    /// What `fit` finds with the quadrats grouped by site. `None` where the data allow no test.
    pub shape: Option<Shape>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub power: Option<Power>,
}

/// The mean of those values that are numbers.
fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) =
        values.filter(|value| value.is_finite()).fold((0.0, 0.0), |(sum, n), value| (sum + value, n + 1.0));
    sum / count
}

/// Treatments in geometric steps are tested on a log scale.
fn gradient_of(axis: &Axis) -> Gradient {
    if axis.log { Gradient::Log { offset: 0.0 } } else { Gradient::Plain }
}

impl Survey {
    fn quadrats(&self) -> impl Iterator<Item = &Quadrat> {
        self.sites.iter().flat_map(|site| &site.quadrats)
    }
}

impl Measures for Survey {
    fn number(&self, name: &str) -> Option<f64> {
        let sampled = || self.treatments.iter().filter(|treatment| treatment.sites > 0);
        let place = |treatment: &Treatment| treatment.values.0[0].1;
        let by = |key: &dyn Fn(&Treatment) -> f64| sampled().max_by(|a, b| key(a).total_cmp(&key(b)));
        let (peak, first, last) = (by(&|one| one.mean), by(&|one| -place(one)), by(&place));
        let of = |treatment: Option<&Treatment>, read: &dyn Fn(&Treatment) -> f64| treatment.map_or(f64::NAN, read);
        Some(match name {
            "treatments" => sampled().count() as f64,
            "replicates" => self.treatments.iter().map(|treatment| treatment.sites).min().unwrap_or(0) as f64,
            "sites" => sampled().map(|treatment| treatment.sites).sum::<usize>() as f64,
            "quadrats" => self.quadrats().count() as f64,
            "by_hand" => self.quadrats().filter(|quadrat| quadrat.by_hand).count() as f64,
            "cells" => self.quadrats().count() as f64 * f64::from(self.quadrat_side).powi(2),
            "first_treatment" => of(first, &place),
            "last_treatment" => of(last, &place),
            "peak_treatment" => of(peak, &place),
            "first_mean" => of(first, &|one| one.mean),
            "last_mean" => of(last, &|one| one.mean),
            "peak_mean" => of(peak, &|one| one.mean),
            "peak_error" => of(peak, &|one| one.standard_error),
            "peak_whole" => of(peak, &|one| one.whole),
            "power" => self.power.as_ref()?.of_hump(),
            _ => return None,
        })
    }

    fn word(&self, name: &str) -> Option<String> {
        match name {
            "shape" => Some(self.shape.map_or(UNREADABLE, Shape::name).into()),
            "true_shape" => Some(self.power.as_ref()?.true_shape.name().into()),
            _ => None,
        }
    }
}
