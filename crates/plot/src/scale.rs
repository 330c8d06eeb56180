//! Maps values along an axis, and picks its ticks.

use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;
use serde::Serialize;
use windthrow_core::words::{exact, grouped, significant};

/// The range of an axis.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Scale {
    pub from: f64,
    pub to: f64,
    pub log: bool,
}

impl Scale {
    /// A range with no width is widened, so that there is always something to draw on.
    pub(crate) fn new(from: f64, to: f64, log: bool) -> Self {
        let size = from.abs().max(to.abs());
        match () {
            () if !(to - from).is_finite() || size < 1e-200 => Self { from: 0.0, to: 1.0, log: false },
            () if (to - from).abs() <= 1e-9 * size => Self { from: from - size / 2.0, to: to + size / 2.0, log },
            () => Self { from, to, log },
        }
    }

    /// A linear range that holds 0 and all the finite `values`, with a little room.
    pub(crate) fn around(values: impl IntoIterator<Item = f64>) -> Self {
        let [low, high] = extent(values.into_iter().chain([0.0]));
        let room = 0.06 * (high - low);
        Self::new(if low < -1e-9 * high { low - room } else { 0.0 }, high + room, false)
    }

    pub(crate) fn share(self, value: f64) -> f64 {
        if self.log {
            (value / self.from).ln() / (self.to / self.from).ln()
        } else {
            (value - self.from) / (self.to - self.from)
        }
    }

    pub(crate) fn at(self, share: f64) -> f64 {
        if self.log { self.from * (self.to / self.from).powf(share) } else { self.from + (self.to - self.from) * share }
    }

    /// Round values in the range, `most` at most.
    pub(crate) fn ticks(self, most: usize) -> Vec<f64> {
        let (low, high) = (self.from.min(self.to), self.from.max(self.to));
        if !self.log || high < 5.0 * low {
            // plotters finds ticks reliably only for ranges of everyday size.
            let unit = 10f64.powf((high - low).log10().floor());
            let ticks = RangedCoordf64::from(low / unit - 1e-9..high / unit + 1e-9).key_points(most.max(3));
            return ticks
                .into_iter()
                .map(|tick| if tick.abs() < 1e-6 { 0.0 } else { significant(tick * unit, 11) })
                .collect();
        }
        let decades = low.log10().floor() as i32..=high.log10().ceil() as i32;
        let with = |steps: &[f64]| -> Vec<f64> {
            let all = decades
                .clone()
                .flat_map(|decade| steps.iter().map(move |step| significant(step * 10f64.powi(decade), 3)));
            all.filter(|tick| (low * 0.999..=high * 1.001).contains(tick)).collect()
        };
        let (fine, coarse) = (with(&[1.0, 2.0, 5.0]), with(&[1.0]));
        let stride = coarse.len().div_ceil(most.max(2)).max(1);
        if fine.len() <= most || coarse.len() < 2 { fine } else { coarse.into_iter().step_by(stride).collect() }
    }
}

/// The least and the greatest finite value.
pub(crate) fn extent(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    values
        .into_iter()
        .filter(|value| value.is_finite())
        .fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| [low.min(value), high.max(value)])
}

pub(crate) fn tick_label(value: f64) -> String {
    match value.abs() {
        size if size >= 1e7 => format!("{value:e}"),
        size if size >= 1e4 && value.fract() == 0.0 => grouped(value),
        _ => exact(value),
    }
    .replace('-', "−")
}
