//! Names the shape of a relationship.

use serde::{Deserialize, Serialize};

/// How something changes along a gradient.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Shape {
    Peaked,
    UShaped,
    Increasing,
    Decreasing,
    Flat,
    Mixed,
}

impl Shape {
    /// The word for it in results.
    pub fn name(self) -> &'static str {
        ["peaked", "u-shaped", "increasing", "decreasing", "flat", "mixed"][self as usize]
    }

    /// Its name and what that means, to follow "is".
    pub fn meaning(self) -> &'static str {
        [
            "peaked: it rises, then falls",
            "U-shaped: it falls, then rises",
            "increasing",
            "decreasing",
            "flat",
            "mixed: it rises and falls more than once",
        ][self as usize]
    }

    pub(crate) fn of(values: &[f64], noise: f64) -> Self {
        Turns::of(values, noise).shape()
    }
}

/// Whether each leg of a curve rises.
#[derive(Clone)]
pub(crate) struct Turns(Vec<bool>);

impl Turns {
    /// A turn by less than the share `noise` of the values' range does not count.
    pub fn of(values: &[f64], noise: f64) -> Self {
        let finite = || values.iter().copied().filter(|value| value.is_finite());
        let (low, high) = (finite().fold(f64::INFINITY, f64::min), finite().fold(f64::NEG_INFINITY, f64::max));
        let least = (noise * (high - low)).max(1e-9 * high.abs().max(low.abs()));
        let (mut turns, mut floor, mut ceiling) = (Vec::new(), f64::INFINITY, f64::NEG_INFINITY);
        for value in finite() {
            (floor, ceiling) = (floor.min(value), ceiling.max(value));
            let turn = [(true, value - floor), (false, ceiling - value)]
                .into_iter()
                .find(|(rises, by)| *by > least && turns.last() != Some(rises));
            if let Some((rises, _)) = turn {
                turns.push(rises);
                (floor, ceiling) = (value, value);
            }
        }
        Self(turns)
    }

    pub fn shape(&self) -> Shape {
        match self.0[..] {
            [] => Shape::Flat,
            [true] => Shape::Increasing,
            [false] => Shape::Decreasing,
            [true, false] => Shape::Peaked,
            [false, true] => Shape::UShaped,
            _ => Shape::Mixed,
        }
    }

    /// How often a rise turns into a fall.
    pub fn peaks(&self) -> usize {
        self.0.windows(2).filter(|legs| legs[0]).count()
    }
}

#[cfg(test)]
mod tests {
    use super::Shape::{self, *};

    #[test]
    fn shapes_are_named_through_plateaus_gaps_and_noise() {
        let cases: [(&[f64], Shape); 8] = [
            (&[1.0, 1.0, 2.0, 2.0, 1.0, 0.0], Peaked),
            (&[2.0, 1.0, f64::NAN, 1.0, 2.0], UShaped),
            (&[0.0, 1.0, 0.99, 2.0], Increasing),
            (&[3.0, 2.0, 2.0, 0.0], Decreasing),
            (&[1.0, 1.0 + 1e-13], Flat),
            (&[], Flat),
            (&[1.0, 2.0, 1.0, 2.0, 1.0], Mixed),
            (&[0.0, 0.01, 0.02, 0.03, 0.04, 1.0, 0.5], Peaked),
        ];
        for (values, shape) in cases {
            assert_eq!(Shape::of(values, 0.02), shape, "{values:?}");
        }
        assert_eq!(cases.map(|(values, _)| super::Turns::of(values, 0.02).peaks()), [1, 0, 0, 0, 0, 0, 2, 1]);
    }
}
