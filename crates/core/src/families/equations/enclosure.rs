//! The range that each part of the equations can take over a span of time.

use super::evaluator::Evaluator;
use crate::language::function::{Function, truth};
use crate::language::graph::{Id, Node};
use crate::numerics::Interval;
use std::f64::consts::{FRAC_PI_2, PI};

/// An exponential of less than this is 0: no rate is large enough to make e⁻⁸⁰ of it matter.
const VANISHING_POWER: f64 = -80.0;

/// The range of each of a system's timed nodes, by its id.
#[derive(Clone, Default)]
pub(super) struct Enclosure(Vec<Interval>);

/// Which side of a switch its arguments are on, for a function that has a jump or a corner.
pub(super) fn branch(function: Function, a: Interval, b: Interval) -> Option<Interval> {
    let below = |a: Interval, b: Interval| Interval::new(truth(a.high < b.low), truth(a.low < b.high));
    Some(match function {
        Function::Less | Function::Min | Function::Max => below(a, b),
        Function::Abs => below(a, Interval::point(0.0)),
        Function::Equal => below(b, a) - below(a, b),
        Function::Sign | Function::Floor => a.map(|end| function.apply(end, 0.0)),
        Function::Mod if b.varies() => (a / b).map(f64::floor),
        Function::Mod => a.map(|end| ((end - function.apply(end, b.low)) / b.low).round()),
        _ => return None,
    })
}

fn power(base: Interval, exponent: Interval) -> Interval {
    let raised = |base: Interval| base.map(|end| libm::pow(end, exponent.low));
    if exponent.varies() || exponent.low.fract() != 0.0 {
        let log = base.clamp(0.0, f64::INFINITY).map(libm::log);
        call(Function::Exp, log * exponent, Interval::default())
    } else if exponent.low % 2.0 == 0.0 {
        raised(base.abs())
    } else if exponent.low < 0.0 && base.contains(0.0) {
        Interval::ALL
    } else {
        raised(base)
    }
}

fn call(function: Function, a: Interval, b: Interval) -> Interval {
    let monotone = |a: Interval| a.map(|end| function.apply(end, 0.0));
    let switches = || branch(function, a, b).is_some_and(Interval::varies);
    match function {
        Function::Exp => a.map(|end| if end < VANISHING_POWER { 0.0 } else { libm::exp(end) }),
        Function::Ln | Function::Log10 | Function::Log2 | Function::Sqrt => monotone(a.clamp(0.0, f64::INFINITY)),
        Function::Log1p => monotone(a.clamp(-1.0, f64::INFINITY)),
        Function::Expm1 | Function::Atan | Function::Tanh | Function::Sign | Function::Floor | Function::Ramp => {
            monotone(a)
        }
        Function::Abs => a.abs(),
        Function::Sin => a.wave(libm::sin, FRAC_PI_2),
        Function::Cos => a.wave(libm::cos, 0.0),
        Function::Tan if a.map(|end| (end / PI).round()).varies() => Interval::ALL,
        Function::Tan => monotone(a),
        Function::Min | Function::Max => Interval::new(function.apply(a.low, b.low), function.apply(a.high, b.high)),
        Function::Pow => power(a, b),
        Function::Mod if switches() || b.varies() => Interval::around([0.0, b.low, b.high]),
        Function::Mod => a.map(|end| function.apply(end, b.low)),
        Function::Less => branch(function, a, b).unwrap_or_default(),
        Function::Equal if switches() => Interval::new(0.0, 1.0),
        Function::Equal => Interval::point(truth(a.low == b.low)),
        Function::Gate => a * b,
        Function::RampSlope => Interval::ALL,
    }
}

impl Enclosure {
    /// `variable` gives each variable's range.
    pub fn compute(&mut self, evaluator: &Evaluator, time: Interval, variable: impl Fn(usize) -> Interval) {
        let (graph, ranges) = (&evaluator.system.graph, &mut self.0);
        ranges.resize(graph.nodes.len(), Interval::default());
        for &id in &evaluator.system.timed_nodes {
            ranges[id] = match graph.nodes[id] {
                Node::Time => time,
                Node::Variable(i) => variable(i),
                Node::Add(a, b) if graph.reach[id].varies() => ranges[a] + ranges[b],
                Node::Sub(a, b) if graph.reach[id].varies() => ranges[a] - ranges[b],
                Node::Mul(a, b) if a == b => ranges[a].abs() * ranges[a].abs(),
                Node::Mul(a, b) if graph.reach[id].varies() => ranges[a] * ranges[b],
                Node::Div(a, b) if graph.reach[id].varies() => ranges[a] / ranges[b],
                Node::Call(function, a, b) if graph.reach[id].varies() => call(function, ranges[a], ranges[b]),
                _ => Interval::point(evaluator.registers[id]),
            };
        }
    }

    pub fn of(&self, id: Id) -> Interval {
        self.0[id]
    }
}
