//! Cuts time into seasons, within each of which the equations change smoothly and slowly. A solver that stops at the end
//! of every season cannot step over a disturbance, however short it is.

use super::enclosure::Enclosure;
use super::evaluator::Evaluator;
use crate::language::function::Function;
use crate::language::graph::{Id, Node};
use crate::language::ranges::branch;
use crate::numerics::Interval;

/// Within a season no exponential, power or divisor changes by more than this many e-folds, and no wave by more than
/// half a turn. One step's twelve stages then cannot all miss a peak.
const MOST_E_FOLDS: f64 = 6.0;
/// Past this many e-folds either way, an exponential or a `tanh` has done all that it will.
const SATURATED: f64 = 40.0;
/// A power up to this cannot make a narrow peak of a broad one.
const GENTLE_POWER: f64 = 4.0;
/// The ranges computed in seeking one switch. A sharp one takes about 130; more means that two sides of a comparison
/// run together, so that ranges cannot part them.
const MOST_LOOKS: u32 = 1500;

/// The times from `first` to `last` are in it. `next` is the first time after that.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Season {
    pub first: f64,
    pub last: f64,
    pub next: f64,
}

impl Season {
    /// The clock stays at `time` for ever.
    pub fn frozen(time: f64) -> Self {
        Self { first: time, last: time, next: f64::INFINITY }
    }

    /// The time to give the equations. It never lies past a switch, so a step that ends on one sees only this side.
    #[inline]
    pub fn clock(self, time: f64) -> f64 {
        time.max(self.first).min(self.last)
    }
}

#[derive(Clone, Default)]
pub(super) struct Seasons {
    ranges: Enclosure,
    /// Those found so far, in order. Only the last is kept unless time comes round again.
    known: Vec<Season>,
    pub repeats: bool,
    /// The length of the last one that a quick change cut short.
    shortened_length: Option<f64>,
}

fn log_range(range: Interval) -> Interval {
    range.abs().map(libm::log)
}

impl Seasons {
    /// The season that `time` is in, ending by `limit`. The variables are taken to stay as they are in `evaluator`.
    pub fn at(&mut self, evaluator: &Evaluator, time: f64, limit: f64) -> Season {
        let later = self.known.partition_point(|season| season.next <= time);
        if let Some(&known) = self.known.get(later).filter(|season| season.first <= time) {
            return known;
        }
        let season = self.find(evaluator, time, limit);
        if !self.repeats || later < self.known.len() {
            self.known.clear();
        }
        self.known.push(season);
        season
    }

    fn find(&mut self, evaluator: &Evaluator, first: f64, limit: f64) -> Season {
        let mut last = self
            .shortened_length
            .map_or(limit, |shortened_length| limit.min(first + 4.0 * shortened_length))
            .max(first.next_up());
        while last > first.next_up() && self.races(evaluator, Interval::new(first, last)) {
            last = (first + (last - first) / 2.0).min(last.next_down()).max(first.next_up());
        }
        if last < limit {
            self.shortened_length = Some(last - first);
        }
        match self.first_switch(evaluator, Interval::new(first, last), &mut 0) {
            Some(before) => Season { first, last: before, next: before.next_up() },
            None => Season { first, last, next: last },
        }
    }

    fn look(&mut self, evaluator: &Evaluator, time: Interval) {
        self.ranges.compute(evaluator, time, |i| Interval::point(evaluator.x(i)));
    }

    /// Whether some smooth function of time goes through too much of its course in this span.
    fn races(&mut self, evaluator: &Evaluator, time: Interval) -> bool {
        self.look(evaluator, time);
        let (graph, range) = (&evaluator.system.graph, |id: Id| self.ranges.of(id));
        let e_folds = |log: Interval| log.clamp(-SATURATED, SATURATED).width();
        evaluator.system.timed_nodes.iter().filter(|&&id| graph.reach[id].time).any(|&id| match graph.nodes[id] {
            Node::Div(_, b) => log_range(range(b)).width() > MOST_E_FOLDS / 2.0,
            Node::Call(Function::Exp | Function::Expm1, a, _) => e_folds(range(a)) > MOST_E_FOLDS,
            Node::Call(Function::Tanh, a, _) => e_folds(range(a) + range(a)) > MOST_E_FOLDS,
            Node::Call(Function::Atan, ..) => range(id).width() > 1.0,
            Node::Call(Function::Sin | Function::Cos | Function::Tan, a, _) => range(a).width() > std::f64::consts::PI,
            Node::Call(Function::Pow, a, b) => {
                let is_gentle = !range(b).varies() && (0.0..=GENTLE_POWER).contains(&range(b).low);
                !is_gentle && e_folds(log_range(range(a)) * range(b)) > MOST_E_FOLDS
            }
            _ => false,
        })
    }

    /// The side that each switch is on, for those that depend on time alone.
    fn branches<'a>(&'a self, evaluator: &'a Evaluator) -> impl Iterator<Item = Interval> + 'a {
        let graph = &evaluator.system.graph;
        let on_time = |id: &&Id| graph.reach[**id].time && graph.reach[**id].variables.is_empty();
        evaluator.system.timed_nodes.iter().filter(on_time).filter_map(|&id| match graph.nodes[id] {
            Node::Call(function, a, b) => branch(function, self.ranges.of(a), self.ranges.of(b)),
            _ => None,
        })
    }

    fn differ_at_ends(&mut self, evaluator: &Evaluator, time: Interval) -> bool {
        self.look(evaluator, Interval::point(time.low));
        let before: Vec<Interval> = self.branches(evaluator).collect();
        self.look(evaluator, Interval::point(time.high));
        self.branches(evaluator).zip(before).any(|(after, before)| (after.low - before.low).abs() > 0.0)
    }

    /// The last time before the first switch in this span.
    fn first_switch(&mut self, evaluator: &Evaluator, time: Interval, looks: &mut u32) -> Option<f64> {
        // Times are not negative, so their bits are in order, and 63 halvings of those reach any of them.
        let middle = f64::from_bits(time.low.to_bits().midpoint(time.high.to_bits()));
        *looks += 1;
        let may_switch = if *looks > MOST_LOOKS || middle == time.low {
            self.differ_at_ends(evaluator, time)
        } else {
            self.look(evaluator, time);
            self.branches(evaluator).any(Interval::varies)
        };
        if !may_switch || middle == time.low {
            return may_switch.then_some(time.low);
        }
        self.first_switch(evaluator, Interval::new(time.low, middle), looks)
            .or_else(|| self.first_switch(evaluator, Interval::new(middle, time.high), looks))
    }
}
