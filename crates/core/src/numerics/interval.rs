//! Ranges that hold every value of an expression. Floating-point operations keep order, so the ends need no rounding out.

use std::ops::{Add, Div, Mul, Sub};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Interval {
    pub low: f64,
    pub high: f64,
}

impl Interval {
    pub const ALL: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);

    pub const fn new(low: f64, high: f64) -> Self {
        Self { low, high }
    }

    pub const fn point(value: f64) -> Self {
        Self::new(value, value)
    }

    /// The least range that holds those of `values` that are defined.
    pub fn around<const N: usize>(values: [f64; N]) -> Self {
        Self::new(values.into_iter().fold(f64::NAN, f64::min), values.into_iter().fold(f64::NAN, f64::max))
    }

    pub fn width(self) -> f64 {
        if self.low == self.high { 0.0 } else { self.high - self.low }
    }

    /// Whether it holds more than one value. One that is undefined does not.
    pub fn varies(self) -> bool {
        self.low < self.high
    }

    pub fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    /// Its image under a function that only rises or only falls.
    pub fn map(self, monotone: impl Fn(f64) -> f64) -> Self {
        Self::around([monotone(self.low), monotone(self.high)])
    }

    pub fn clamp(self, low: f64, high: f64) -> Self {
        self.map(|end| end.clamp(low, high))
    }

    pub fn abs(self) -> Self {
        let ends = self.map(f64::abs);
        if self.contains(0.0) { Self::new(0.0, ends.high) } else { ends }
    }

    /// The range of a wave, such as a sine, that is at 1 at `crest` and at −1 half a turn later.
    pub fn wave(self, wave: impl Fn(f64) -> f64, crest: f64) -> Self {
        use std::f64::consts::{PI, TAU};
        let reaches = |at: f64| ((self.high - at) / TAU).floor() >= ((self.low - at) / TAU).ceil();
        let ends = self.map(wave);
        Self::new(if reaches(crest + PI) { -1.0 } else { ends.low }, if reaches(crest) { 1.0 } else { ends.high })
    }
}

impl Add for Interval {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(self.low + other.low, self.high + other.high)
    }
}

impl Sub for Interval {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self::new(self.low - other.high, self.high - other.low)
    }
}

impl Mul for Interval {
    type Output = Self;

    /// An infinite end stands for a value that is merely large, so 0 times it is 0.
    fn mul(self, other: Self) -> Self {
        let times = |a: f64, b: f64| if a == 0.0 || b == 0.0 { 0.0 } else { a * b };
        let (a, b) = (self, other);
        Self::around([times(a.low, b.low), times(a.low, b.high), times(a.high, b.low), times(a.high, b.high)])
    }
}

impl Div for Interval {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        let (a, b) = (self, other);
        if a == Self::point(0.0) {
            a
        } else if b.low < 0.0 && b.high >= 0.0 {
            Self::ALL
        } else {
            Self::around([a.low / b.low, a.low / b.high, a.high / b.low, a.high / b.high])
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::random::Stream;

    #[test]
    fn a_range_holds_the_value_at_every_point_of_its_operands() {
        let mut stream = Stream::new(1, 0);
        for _ in 0..2000 {
            let mut draw = || {
                let range = Interval::around([(); 2].map(|()| 12.0 * stream.uniform() - 6.0));
                (range, range.low + range.width() * stream.uniform())
            };
            let ((a, x), (b, y)) = (draw(), draw());
            let sine = a.wave(f64::sin, std::f64::consts::FRAC_PI_2);
            let cases =
                [(a + b, x + y), (a - b, x - y), (a * b, x * y), (a / b, x / y), (a.abs(), x.abs()), (sine, x.sin())];
            assert!(cases.iter().all(|(range, value)| range.contains(*value)), "{cases:?}");
        }
        assert_eq!(Interval::new(0.0, 1.0).wave(f64::cos, 0.0), Interval::new(1f64.cos(), 1.0));
    }
}
