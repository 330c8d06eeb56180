//! Where the outcome changes along one axis.

use crate::model::{Fate, Tenure};
use crate::scenario::Axis;
use serde::{Deserialize, Serialize};

/// A change is located to this share of the axis, and changes closer than `SAME` are one.
pub(super) const PRECISION: f64 = 1e-10;
const SAME: f64 = 1e-6;
/// Under pulses or seasons, an invasion rate nearer to its threshold than this is lost in the solver's error.
pub(super) const FORCED_PRECISION: f64 = 1e-7;
const MOST_EVALUATIONS: u32 = 150;
/// A curve's searches may together cost so many times what its points did, within these numbers of operations. The first
/// takes about a quarter of a second, which no one waits for. A slow curve's may always cost as much as its points.
const TIMES_THE_POINTS: f64 = 4.0;
const LEAST_ALLOWANCE: f64 = 2.6e8;
const AMPLE_ALLOWANCE: f64 = 8e8;
/// A unit holds its gap's position in so many bits. Above them is whether it borders on bistability, and then the number of
/// gaps that share the allowance.
const POSITION_BITS: u32 = 32;
const MOST_SHARING: usize = 1 << 16;

#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Border {
    pub at: f64,
    /// The change lies no further than this from `at`.
    pub within: f64,
    /// Whether its search ended for want of allowance.
    pub is_cut_short: bool,
    pub before: Fate,
    pub after: Fate,
}

impl Border {
    /// The middle of the stretch that two borders may lie in, and half its width.
    pub fn span_with(self, other: Self) -> [f64; 2] {
        let low = (self.at - self.within).min(other.at - other.within);
        let high = (self.at + self.within).max(other.at + other.within);
        [low.midpoint(high), (high - low) / 2.0]
    }
}

/// The stretch between two neighbouring cells of one part. Each that holds a change is a unit of refinement.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Gap {
    pub part: usize,
    /// The cell before it.
    pub after: usize,
}

/// What a worker is told of a gap, since it does not have the curve's points.
#[derive(Clone, Copy)]
pub(crate) struct Refinement {
    pub gap: Gap,
    /// Whether either end of the gap has several attractors.
    pub borders_on_bistability: bool,
    /// The number of gaps that are searched in all.
    pub gaps: usize,
}

impl Refinement {
    pub fn of_unit(unit: u64, axis: &Axis) -> Self {
        let (position, above, count) = (unit % (1 << POSITION_BITS), unit >> POSITION_BITS, axis.count as u64);
        let gap = Gap { part: (position / count) as usize, after: (position % count) as usize };
        Self { gap, borders_on_bistability: above % 2 == 1, gaps: (above / 2) as usize }
    }

    pub fn unit(self, axis: &Axis) -> u64 {
        let above = 2 * self.gaps.min(MOST_SHARING) as u64 + u64::from(self.borders_on_bistability);
        (above << POSITION_BITS) + self.gap.part as u64 * axis.count as u64 + self.gap.after as u64
    }

    /// The operations that its search may take, if the curve's points took so many.
    pub fn allowance(self, points: f64) -> f64 {
        let of_a_quick_curve = (TIMES_THE_POINTS * points).clamp(LEAST_ALLOWANCE, AMPLE_ALLOWANCE);
        of_a_quick_curve.max(points) / self.gaps as f64
    }
}

/// The outcome at one value, and the operations that it took.
#[derive(Clone, Copy)]
pub(crate) struct Evaluation {
    pub fate: Fate,
    pub operations: f64,
}

/// Two shares of the axis whose fates differ.
type Bracket = [(f64, Fate); 2];

/// The search for every change between two neighbouring grid points, one evaluation at a time.
pub(crate) struct Bisection {
    axis: Axis,
    /// In order along the axis.
    brackets: Vec<Bracket>,
    evaluations: u32,
    precision: f64,
    /// In operations.
    allowance: f64,
    spent: f64,
}

impl Bisection {
    /// For the gap after grid point `gap`, whose ends have the given fates.
    pub fn new(axis: &Axis, gap: usize, fates: [Fate; 2]) -> Self {
        Self {
            axis: axis.clone(),
            brackets: vec![[0, 1].map(|k| ((gap + k) as f64 / (axis.count - 1) as f64, fates[k]))],
            evaluations: 0,
            precision: PRECISION,
            allowance: LEAST_ALLOWANCE,
            spent: 0.0,
        }
    }

    /// With a precision to stop at, and the operations that it may take.
    pub fn limited_to(self, precision: f64, allowance: f64) -> Self {
        Self { precision, allowance, ..self }
    }

    fn is_wide(&self, [low, high]: &Bracket) -> bool {
        let is_one_step = self.axis.whole && (self.axis.at(high.0) - self.axis.at(low.0)).abs() <= 1.0;
        high.0 - low.0 > self.precision && !is_one_step
    }

    /// The share of its allowance that is used.
    pub fn progress(&self) -> f64 {
        (self.spent / self.allowance).max(f64::from(self.evaluations) / f64::from(MOST_EVALUATIONS)).min(1.0)
    }

    /// Halves the widest bracket, so that all are known alike when the allowance ends. False if there is no more to do.
    /// `evaluate` is given a value, and the operations after which it may give up.
    pub fn step(&mut self, evaluate: impl FnOnce(f64, f64) -> Evaluation) -> bool {
        let width = |k: &usize| self.brackets[*k][1].0 - self.brackets[*k][0].0;
        let wide = (0..self.brackets.len()).filter(|&k| self.is_wide(&self.brackets[k]));
        let Some(k) = wide.max_by(|a, b| width(a).total_cmp(&width(b))).filter(|_| self.progress() < 1.0) else {
            return false;
        };
        let [low, high] = self.brackets[k];
        let share = (low.0 + high.0) / 2.0;
        let Evaluation { fate, operations } = evaluate(self.axis.at(share), self.allowance - self.spent);
        self.evaluations += 1;
        self.spent += operations;
        // An evaluation that gave up may have missed anything, so it tells nothing.
        if self.spent > self.allowance {
            return false;
        }
        let halves = [[low, (share, fate)], [(share, fate), high]];
        self.brackets.splice(k..=k, halves.into_iter().filter(|[a, b]| a.1 != b.1));
        // Evaluations grow dearer as they near a change, so the next would most likely give up.
        self.spent + operations <= self.allowance
    }

    pub fn borders(&self) -> Vec<Border> {
        let border = |bracket: &Bracket| {
            let [from, to] = bracket.map(|(share, _)| self.axis.at(share));
            Border {
                at: (from + to) / 2.0,
                within: (to - from).abs() / 2.0,
                is_cut_short: self.evaluations > 0 && self.is_wide(bracket),
                before: bracket[0].1,
                after: bracket[1].1,
            }
        };
        self.brackets.iter().map(border).collect()
    }
}

/// Whether all that parts two borders is a tie that was met at one value alone, in a search that was cut short.
fn flank_a_tie(first: &Border, second: &Border) -> bool {
    let touch = (second.at - first.at).abs() <= (1.0 + SAME) * (first.within + second.within);
    touch && first.after.tenure == Tenure::Neutral && (first.is_cut_short || second.is_cut_short)
}

/// Joins borders that coincide. Exactly on a threshold there can be a third outcome, which has no width.
pub(crate) fn merged(axis: &Axis, borders: impl Iterator<Item = Border>) -> Vec<Border> {
    let mut all: Vec<Border> = Vec::new();
    for border in borders {
        match all.last_mut() {
            Some(last) if (axis.share(border.at) - axis.share(last.at)).abs() < SAME => {
                last.within = last.within.max((border.at - last.at).abs() + border.within);
                last.after = border.after;
            }
            Some(last) if flank_a_tie(last, &border) => {
                [last.at, last.within] = last.span_with(border);
                last.after = border.after;
            }
            _ => all.push(border),
        }
    }
    all.retain(|border| border.before != border.after);
    all
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Kind;
    use crate::numerics::SpeciesSet;
    use crate::scenario::Scenario;

    /// The borders from 0 to 1, where each evaluation takes a tenth of the allowance.
    fn slow_search(fate_at: impl Fn(f64) -> Fate) -> Vec<Border> {
        let axis = Scenario::read("model=wootton-1&sweep=m:0:1:2").unwrap().axes[0].clone();
        let mut search = Bisection::new(&axis, 0, [0.0, 1.0].map(&fate_at));
        while search.step(|value, _| Evaluation { fate: fate_at(value), operations: LEAST_ALLOWANCE / 10.0 }) {}
        assert_eq!(search.evaluations, 10);
        merged(&axis, search.borders().into_iter())
    }

    fn lasting(bits: u64) -> Fate {
        Fate::lasting(SpeciesSet::from_bits(bits), Kind::Equilibrium)
    }

    #[test]
    fn a_search_that_is_cut_short_brackets_every_change_alike() {
        let borders = slow_search(|value| lasting(1 + u64::from(value > 0.3) + u64::from(value > 0.8)));
        assert_eq!(borders.len(), 2);
        for (border, exact) in borders.iter().zip([0.3, 0.8]) {
            assert!((border.at - exact).abs() <= border.within && border.within <= 1.0 / 64.0 && border.is_cut_short);
        }
    }

    #[test]
    fn a_tie_at_one_value_is_given_no_width() {
        let tie = Fate { tenure: Tenure::Neutral, ..lasting(3) };
        let borders = slow_search(|value| if value == 0.5 { tie } else { lasting(1 + u64::from(value > 0.5)) });
        let [border] = borders[..] else { panic!("{} borders", borders.len()) };
        assert!((border.at - 0.5).abs() <= border.within && border.after == lasting(2));
    }
}
