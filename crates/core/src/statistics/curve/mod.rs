//! Finds the shape of diversity against disturbance, assuming no form for it.

mod smooth;
mod spline;
mod two_lines;
mod units;
mod verdict;

pub(super) use units::Units;
pub(crate) use verdict::p_in_words;

use super::SIGNIFICANT;
use super::plots::Gradient;
use super::regression::Slope;
use super::result::{Line, Turn, TwoLines};
use crate::statistics::shape::Shape;
use smooth::{Smooth, Summit};
use two_lines::Pair;

/// With fewer units than this, even a strong hump is missed about as often as it is found.
const ENOUGH_UNITS: usize = 30;

/// A slope of fewer standard errors than this is 0 but for rounding.
const ROUNDING: f64 = 1e-10;

/// A peak or a dip of the smooth curve, and its test.
#[derive(Clone, Copy)]
struct Candidate {
    /// 1 for a peak, and −1 for a dip.
    sign: f64,
    summit: Summit,
    pair: Pair,
}

impl Candidate {
    fn holds(&self) -> bool {
        self.pair.clear(self.sign) == [true; 2]
    }
}

/// What the tests found.
pub(super) struct Pattern<'a> {
    pub shape: Shape,
    pub levels_off: bool,
    pub starts_level: bool,
    pub too_few: bool,
    pub smooth: Smooth,
    trend: Slope,
    /// The strongest first.
    candidates: Vec<Candidate>,
    units: &'a Units<'a>,
    gradient: &'a Gradient,
}

impl<'a> Pattern<'a> {
    /// `None` if the units do not even allow a straight line.
    pub fn of(units: &'a Units<'a>, gradient: &'a Gradient) -> Option<Self> {
        let (trend, _) = units.line(units.ends())?;
        let smooth = Smooth::new(units)?;
        let room = two_lines::room(units);
        let candidate = |sign: f64| {
            Some(Candidate {
                sign,
                summit: smooth.summit(sign)?,
                pair: Pair::around_turn(units, &smooth, sign, room?)?,
            })
        };
        let mut candidates: Vec<Candidate> = [1.0, -1.0].into_iter().filter_map(candidate).collect();
        let strength = |one: &Candidate| (one.holds(), one.pair.evidence(one.sign));
        if matches!(&candidates[..], [peak, dip] if strength(dip) > strength(peak)) {
            candidates.reverse();
        }
        let shown = |sign: f64| candidates.iter().any(|one| one.sign == sign && one.holds());
        let shape = match (shown(1.0), shown(-1.0)) {
            (true, true) => Shape::Mixed,
            (true, false) => Shape::Peaked,
            (false, true) => Shape::UShaped,
            _ if trend.p() < SIGNIFICANT && trend.value > 0.0 => Shape::Increasing,
            _ if trend.p() < SIGNIFICANT => Shape::Decreasing,
            _ => Shape::Flat,
        };
        let turns = candidates.iter().any(Candidate::holds);
        let halves = room.filter(|_| !turns).and_then(|room| Pair::of_halves(units, room));
        let is_level_on =
            |side| shape != Shape::Flat && halves.is_some_and(|pair| pair.is_level_on(side, trend.value.signum()));
        Some(Self {
            shape,
            levels_off: is_level_on(1),
            starts_level: is_level_on(0),
            too_few: !turns && (units.len() < ENOUGH_UNITS || halves.is_none()),
            smooth,
            trend,
            candidates,
            units,
            gradient,
        })
    }

    fn line(&self, stretch: [f64; 2], slope: Slope, n: usize) -> Line {
        let [from, to] = stretch.map(|x| self.gradient.unscaled(x));
        Line { from, to, n, slope: if slope.t().abs() < ROUNDING { 0.0 } else { slope.value }, p: slope.p() }
    }

    /// The straight line through all the units.
    pub fn trend(&self) -> Line {
        self.line(self.units.ends(), self.trend, self.units.len())
    }

    /// The test of the likelier turn, if the smooth curve has one.
    pub fn two_lines(&self) -> Option<TwoLines> {
        let Candidate { sign, pair, .. } = self.candidates.first()?;
        let [first, last] = self.units.ends();
        Some(TwoLines {
            tested: if *sign > 0.0 { Shape::Peaked } else { Shape::UShaped },
            below: self.line([first, pair.at], pair.slopes[0], pair.units[0]),
            above: self.line([pair.at, last], pair.slopes[1], pair.units[1]),
        })
    }

    /// The peak if `sign` is 1, or the dip if it is −1, if the test shows it.
    pub fn turn(&self, sign: f64) -> Option<Turn> {
        let Summit { at, interval } = self.candidates.iter().find(|one| one.sign == sign && one.holds())?.summit;
        Some(match self.gradient {
            // Nothing lies between two categories, and the interval's ends are the first places that are ruled out.
            Gradient::Levels(_) => {
                let (at, [first, last]) = (at.round(), self.units.ends());
                let low = if interval[0] == first { first.round() } else { interval[0].floor() + 1.0 };
                let high = if interval[1] == last { last.round() } else { interval[1].ceil() - 1.0 };
                Turn { at, interval: [low.min(at), high.max(at)] }
            }
            _ => Turn { at: self.gradient.unscaled(at), interval: interval.map(|x| self.gradient.unscaled(x)) },
        })
    }
}
