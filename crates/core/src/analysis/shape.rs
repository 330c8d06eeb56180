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

    /// The shape of `values`. A turn by less than the share `noise` of their range does not count.
    pub(crate) fn of(values: &[f64], noise: f64) -> Self {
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
        match turns[..] {
            [] => Self::Flat,
            [true] => Self::Increasing,
            [false] => Self::Decreasing,
            [true, false] => Self::Peaked,
            [false, true] => Self::UShaped,
            _ => Self::Mixed,
        }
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
    }
}
