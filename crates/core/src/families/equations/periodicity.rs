//! What the equations' dependence on time comes to in the long run: nothing, a cycle, or neither.

use super::enclosure::Enclosure;
use super::evaluator::Evaluator;
use crate::language::function::Function;
use crate::language::graph::{Id, Node};
use crate::numerics::Interval;
use std::f64::consts::{PI, TAU};

/// A range narrower than this share of its size is one value, and a slope that cancels to it is 0.
const ROUNDING: f64 = 1e-13;
/// Two periods have a common one if some multiples of them, up to the limit, agree to this share.
const COMMENSURATE: f64 = 1e-11;
const MOST_MULTIPLES: u32 = 1000;
/// A disturbance that never returns is sought to this precision, between these times.
const PRECISION: f64 = 1e-5;
const EARLIEST: f64 = 1e-15;
const LATEST: f64 = 1e18;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Periodicity {
    Steady,
    Periodic(f64),
    /// It keeps to the same range, but never quite repeats.
    Irregular,
}

impl Periodicity {
    /// The periodicity of both together. A common period is an exact multiple of that of `self`.
    pub fn with(self, other: Self) -> Self {
        match (self, other) {
            (Self::Steady, only) | (only, Self::Steady) => only,
            (Self::Periodic(a), Self::Periodic(b)) => {
                let longer = a.max(b);
                let fits = |span: &f64| {
                    [a, b].iter().all(|one| ((span / one).round() * one - span).abs() <= COMMENSURATE * span)
                };
                let common = (1..=MOST_MULTIPLES).map(|multiple| longer * f64::from(multiple)).find(fits);
                common.map_or(Self::Irregular, |span| Self::Periodic((span / a).round() * a))
            }
            _ => Self::Irregular,
        }
    }
}

/// How the equations depend on time, from the time `from` on.
#[derive(Clone)]
pub(super) struct Forcing {
    pub from: f64,
    pub periodicity: Periodicity,
    /// The nodes that are 0 from then on.
    pub silent: Vec<Id>,
}

/// A node as `slope * t` plus something periodic.
#[derive(Clone, Copy)]
struct Course {
    slope: f64,
    periodicity: Periodicity,
}

const CONSTANT: Course = Course { slope: 0.0, periodicity: Periodicity::Steady };

fn is_one_value(range: Interval) -> bool {
    range.width() <= ROUNDING * range.low.abs() && range.low.is_finite()
}

/// The course of a node from those of its operands. `None` if it has a trend of any other kind.
fn combine(node: Node, a: Course, b: Course, value: impl Fn(Id) -> Option<f64>) -> Option<Course> {
    let periodicity = a.periodicity.with(b.periodicity);
    let sloped = |slope: f64| Course { slope, periodicity };
    let sum = |a: f64, b: f64| sloped(if (a + b).abs() <= ROUNDING * a.abs() { 0.0 } else { a + b });
    let every = |turn: f64| periodicity.with(Periodicity::Periodic((turn / a.slope).abs()));
    Some(match node {
        _ if a.slope == 0.0 && b.slope == 0.0 => sloped(0.0),
        Node::Add(..) => sum(a.slope, b.slope),
        Node::Sub(..) => sum(a.slope, -b.slope),
        Node::Mul(factor, _) | Node::Call(Function::Gate, factor, _) if a.slope == 0.0 => {
            sloped(b.slope * value(factor)?)
        }
        Node::Mul(_, factor) => sloped(a.slope * value(factor)?),
        Node::Div(_, divisor) => sloped(a.slope / value(divisor)?),
        Node::Call(Function::Sin | Function::Cos, ..) => Course { slope: 0.0, periodicity: every(TAU) },
        Node::Call(Function::Tan, ..) => Course { slope: 0.0, periodicity: every(PI) },
        Node::Call(Function::Mod, _, divisor) => Course { slope: 0.0, periodicity: every(value(divisor)?) },
        Node::Call(Function::Floor, ..) => Course { slope: a.slope, periodicity: every(1.0) },
        _ => return None,
    })
}

impl Forcing {
    pub const NONE: Self = Self { from: 0.0, periodicity: Periodicity::Steady, silent: Vec::new() };

    pub fn warning(&self) -> Option<String> {
        let time = crate::base::words::rounded(self.from);
        (self.from > 0.0).then(|| {
            format!("Until about time {time}, t changes the equations in ways that never return. The outcome is that of what follows.")
        })
    }

    /// `None` if time never stops changing the equations in new ways.
    pub fn of(evaluator: &Evaluator) -> Option<Self> {
        let mut ranges = Enclosure::default();
        let mut from = |time: f64| Self::from(evaluator, time, &mut ranges);
        if let Some(always) = from(0.0) {
            return Some(always);
        }
        let (mut too_soon, mut settled) = (EARLIEST, from(LATEST)?);
        while settled.from > (1.0 + PRECISION) * too_soon {
            let middle = (too_soon * settled.from).sqrt();
            match from(middle) {
                Some(sooner) => settled = sooner,
                None => too_soon = middle,
            }
        }
        Some(settled)
    }

    fn from(evaluator: &Evaluator, from: f64, ranges: &mut Enclosure) -> Option<Self> {
        let system = &evaluator.system;
        let any_value =
            |i: usize| if system.free.contains(i) { Interval::ALL } else { Interval::new(0.0, f64::INFINITY) };
        ranges.compute(evaluator, Interval::new(from, LATEST * LATEST), any_value);
        let value = |id: Id| Some(ranges.of(id)).filter(|range| is_one_value(*range)).map(|range| range.low);
        let timed = || system.timed_nodes.iter().copied().filter(|&id| system.graph.reach[id].time);
        let mut courses = vec![Some(CONSTANT); system.graph.nodes.len()];
        for id in timed().filter(|&id| value(id).is_none()) {
            let node = system.graph.nodes[id];
            courses[id] = match node.operands() {
                Some((a, b)) => courses[a].zip(courses[b]).and_then(|(a, b)| combine(node, a, b, value)),
                None => Some(Course { slope: 1.0, periodicity: Periodicity::Steady }),
            };
        }
        let rhythm_of = |id: Id| courses[id].filter(|course| course.slope == 0.0).map(|course| course.periodicity);
        let mut periodicity = Periodicity::Steady;
        for &rate in &system.rates {
            periodicity = periodicity.with(rhythm_of(rate)?);
        }
        // An output with a trend has no long-run mean, but it does not change what becomes of the community.
        periodicity =
            system.recorded.iter().filter_map(|&output| rhythm_of(output)).fold(periodicity, Periodicity::with);
        Some(Self { from, periodicity, silent: timed().filter(|&id| value(id) == Some(0.0)).collect() })
    }
}
