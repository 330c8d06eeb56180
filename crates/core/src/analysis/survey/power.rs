//! What other surveys of the same design would find.
//!
//! Growing new landscapes for each would take minutes. So each treatment gets one pool of further landscapes, and a
//! repeated survey draws its sites from those, with replacement, and with quadrats in new places.

use super::{gradient_of, mean, quadrats};
use crate::base::Named;
use crate::model::Snapshot;
use crate::numerics::random::Stream;
use crate::scenario::{Sampling, Scenario};
use crate::statistics::shape::Shape;
use crate::statistics::{Diversity, shape_of};
use serde::{Deserialize, Serialize};

/// The layouts of quadrats that are counted in each landscape of a pool.
const LAYOUTS: usize = 40;
/// The stream that draws sites, which no landscape or layout has.
const DRAWS: u64 = 1 << 63;
/// A turn in the true means by less than this share of their range is not counted, as in a sweep of random runs.
const NOISE: f64 = 0.1;
const SHAPES: [Shape; 6] =
    [Shape::Peaked, Shape::UShaped, Shape::Increasing, Shape::Decreasing, Shape::Flat, Shape::Mixed];

/// One landscape of a pool: its own diversity, and the mean of its quadrats in each layout.
#[derive(Serialize, Deserialize)]
pub(super) struct Sampled {
    whole: f64,
    layouts: Vec<f64>,
}

impl Sampled {
    pub fn of(lattice: Option<&Snapshot>, species: usize, sampling: &Sampling, mut random: Stream) -> Self {
        let Some(lattice) = lattice else { return Self { whole: f64::NAN, layouts: vec![f64::NAN; LAYOUTS] } };
        let diversity =
            |corner, side| Diversity::of(&quadrats::count(lattice, species, corner, side)).get(sampling.index);
        let layout = |_| {
            let corners = quadrats::lay_out(sampling, lattice.side as u32, &[], &mut random);
            mean(corners.into_iter().map(|corner| diversity(corner, sampling.side)))
        };
        Self { layouts: (0..LAYOUTS).map(layout).collect(), whole: diversity([0, 0], lattice.side as u32) }
    }
}

#[derive(Serialize)]
#[non_exhaustive]
pub struct Power {
    pub repeats: u32,
    /// The landscapes of each treatment that their sites were drawn from.
    pub pool: usize,
    /// The share of the surveys that report each shape. One whose data allow no test counts as flat.
    pub shapes: Named<f64>,
    /// The mean diversity of a whole landscape of the pool, in each treatment.
    pub true_means: Vec<f64>,
    pub true_shape: Shape,
}

impl Power {
    /// `pools` holds those of one treatment after another, along one axis.
    pub(super) fn of(scenario: &Scenario, sampling: &Sampling, pools: &[Sampled]) -> Self {
        let (axis, mut random) = (&scenario.axes[0], Stream::new(scenario.seed, DRAWS));
        let pools: Vec<&[Sampled]> = pools.chunks(pools.len() / axis.count).collect();
        let mut survey = || {
            let (mut x, mut y) = (Vec::new(), Vec::new());
            for (treatment, pool) in pools.iter().enumerate() {
                for _ in 0..scenario.replicates {
                    let site = &pool[random.below(pool.len() as u32) as usize];
                    let found = site.layouts[random.below(LAYOUTS as u32) as usize];
                    x.extend(found.is_finite().then(|| axis.value(treatment)));
                    y.extend(found.is_finite().then_some(found));
                }
            }
            let has_gradient = x.iter().any(|value| *value != x[0]);
            has_gradient.then(|| shape_of(&x, &y, &gradient_of(axis))).flatten().unwrap_or(Shape::Flat)
        };
        let found: Vec<Shape> = (0..sampling.repeats).map(|_| survey()).collect();
        let share = |shape: Shape| found.iter().filter(|&&one| one == shape).count() as f64 / found.len() as f64;
        let true_means: Vec<f64> = pools.iter().map(|pool| mean(pool.iter().map(|site| site.whole))).collect();
        let mut rising = true_means.clone();
        if axis.from > axis.to {
            rising.reverse();
        }
        Self {
            repeats: sampling.repeats,
            pool: pools[0].len(),
            shapes: Named(SHAPES.map(|shape| (shape.name().into(), share(shape))).into()),
            true_shape: Shape::of(&rising, NOISE),
            true_means,
        }
    }

    /// The share of the surveys that find a hump.
    pub fn of_hump(&self) -> f64 {
        self.shapes.get(Shape::Peaked.name()).copied().unwrap_or(f64::NAN)
    }

    pub(super) fn verdict(&self) -> String {
        // The pool is small, so a finer figure would mislead.
        let often = match (20.0 * self.of_hump()).round() * 5.0 {
            0.0 => "almost none".into(),
            100.0 => "almost all".into(),
            percent => format!("about {percent}%"),
        };
        let surveys = format!("{often} of {} simulated surveys of this design", self.repeats);
        match self.true_shape {
            Shape::Peaked => format!("Whole sites do show a hump over these treatments, and {surveys} find it."),
            shape => format!(
                "In whole sites the relationship over these treatments is {}. A hump is reported by {surveys}.",
                shape.meaning()
            ),
        }
    }
}
