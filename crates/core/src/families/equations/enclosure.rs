//! The range that each part of the equations can take over a span of time.

use super::evaluator::Evaluator;
use crate::language::graph::{Id, Node};
use crate::language::ranges::call;
use crate::numerics::Interval;

/// The range of each of a system's timed nodes, by its id.
#[derive(Clone, Default)]
pub(in crate::families) struct Enclosure(Vec<Interval>);

impl Enclosure {
    /// `variable` gives each variable's range.
    pub fn compute(&mut self, evaluator: &Evaluator, time: Interval, variable: impl Fn(usize) -> Interval) {
        let (graph, ranges) = (&evaluator.system.graph, &mut self.0);
        ranges.resize(graph.nodes.len(), Interval::default());
        for &id in &evaluator.system.timed_nodes {
            ranges[id] = match graph.nodes[id] {
                Node::Time => time,
                Node::Variable(i) => variable(i),
                Node::Input(_) => Interval::ALL,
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
