//! The line and the parabola that papers report, with the test of Mitchell-Olds & Shaw (1987).

use super::SIGNIFICANT;
use super::plots::{Gradient, Plots, range, spread};
use super::regression::{Fitted, Sums, dot};
use super::result::{EndSlope, ParabolaTest, Polynomial};
use crate::base::words::quoted;
use crate::base::{Error, Result};
use crate::statistics::shape::Shape;

const NOTE: &str = "The test assumes a parabola and independent rows, and often finds a turn in a curve that only \
    levels off. Its P values, for the slopes at the two ends, are one-sided: half those of vegan::MOStest.";

pub(super) struct Parabola {
    pub linear: Polynomial,
    pub quadratic: Polynomial,
    pub vertex: f64,
    pub end_slopes: [EndSlope; 2],
    pub test: ParabolaTest,
}

/// Peaked only if the parabola clearly rises at the low end and falls at the high end. Otherwise the line decides.
fn judge(end_slopes: &[EndSlope; 2], linear: &Polynomial) -> Shape {
    let direction = |slope: f64, p: f64| if p < SIGNIFICANT { slope.signum() as i8 } else { 0 };
    match (end_slopes.each_ref().map(|end| direction(end.slope, end.p)), direction(linear.coefficients[1], linear.p)) {
        ([1, -1], _) => Shape::Peaked,
        ([-1, 1], _) => Shape::UShaped,
        (_, 1) => Shape::Increasing,
        (_, -1) => Shape::Decreasing,
        _ => Shape::Flat,
    }
}

impl Parabola {
    /// `xs` is the plots' disturbance on the gradient's scale.
    pub fn of(plots: &Plots, xs: &[f64], gradient: &Gradient) -> Result<Self> {
        let (mean, deviation) = spread(&plots.x.name, xs)?;
        let mut sums = Sums::new(3);
        for (x, &y) in xs.iter().zip(&plots.y.values) {
            // Powers of a standardised x are far from collinear, even when x is a year.
            let z = (x - mean) / deviation;
            sums.add(0, &[z, z * z, y]);
        }
        let regression = sums.finish();
        let (line, curve) = regression.fit(&[0]).zip(regression.fit(&[0, 1])).ok_or_else(|| {
            let name = quoted(&plots.x.name);
            Error::new(format!("The column {name} has only two different values. A curve needs at least three."))
        })?;
        let polynomial = |fitted: &Fitted| {
            let (slopes, shift) = (&fitted.solution.slopes, mean / deviation);
            let (a, b, c) =
                (regression.means[2] - dot(slopes, &regression.means), slopes[0], *slopes.get(1).unwrap_or(&0.0));
            let all =
                [a - b * shift + c * shift * shift, (b - 2.0 * c * shift) / deviation, c / (deviation * deviation)];
            Polynomial { coefficients: all[..=slopes.len()].into(), r_squared: fitted.r_squared, p: fitted.last().p() }
        };
        let end_slopes = range(xs).map(|at| {
            let slope = curve.slope(&[1.0, 2.0 * (at - mean) / deviation]);
            EndSlope { at: gradient.unscaled(at), slope: slope.value / deviation, p: slope.p() / 2.0 }
        });
        let (linear, slopes) = (polynomial(&line), &curve.solution.slopes);
        Ok(Self {
            vertex: gradient.unscaled(mean - deviation * slopes[0] / (2.0 * slopes[1])),
            test: ParabolaTest { shape: judge(&end_slopes, &linear), note: NOTE.into() },
            quadratic: polynomial(&curve),
            linear,
            end_slopes,
        })
    }
}
