//! Rewrites the differences that lose all their digits when a species is rare (catastrophic cancellation).
//!
//! In floating point, `1 - (1 - x)^8` and `H - H*exp(-x)` are only rounding error for a small `x`, and nothing in their
//! form shows that they are 0 at `x = 0`. So each side is split into its limit at 0 and its excess over that limit. The
//! limits cancel exactly and are left out. The excesses are written with `expm1` and `log1p`, which keep their digits.

use super::function::Function;
use super::graph::{Graph, Id, Node, ONE, ZERO};
use crate::numerics::VariableSet;
use crate::numerics::random::Stream;
use std::collections::BTreeMap;

/// A difference above this share of its sides has lost two digits at most, and is computed as it was written.
const AS_WRITTEN_ABOVE: f64 = 0.01;
/// Two values that agree to this share, at two random points, are taken to be the same expression.
const IDENTICAL: f64 = 1e-11;

/// A node's value at two random points, at which some variables are 0.
type Probe = [f64; 2];

fn are_identical(a: f64, b: f64) -> bool {
    (a - b).abs() <= IDENTICAL * a.abs()
}

/// A call at a random point. Unless its value is plain it gets an arbitrary one, since a function that merely
/// saturates at the point would make two different expressions look the same.
fn probe_call(function: Function, a: Probe, b: Probe) -> Probe {
    let is_constant = |[first, second]: Probe| are_identical(first, second);
    [0, 1].map(|k| match function {
        Function::Gate => function.apply(a[k], b[k]),
        Function::Pow if b == [0.0; 2] || is_constant(a) && are_identical(a[k], 1.0) => 1.0,
        Function::Pow if a == [0.0; 2] && b[k] > 0.0 => 0.0,
        _ if is_constant(a) && is_constant(b) => function.apply(a[k], b[k]),
        _ => 1.5 + libm::sin(f64::from(function as u8) + 7.0 * a[k] + 11.0 * b[k]),
    })
}

/// Every node's [`Probe`] with the `absent` variables at 0.
fn probe_all(nodes: &[Node], absent: VariableSet) -> Vec<Probe> {
    let mut stream = Stream::new(0, 0);
    let mut probes: Vec<Probe> = Vec::with_capacity(nodes.len());
    for node in nodes {
        let each = |a: Id, b: Id, operation: fn(f64, f64) -> f64| [0, 1].map(|k| operation(probes[a][k], probes[b][k]));
        probes.push(match *node {
            Node::Number(bits) => [f64::from_bits(bits); 2],
            Node::Variable(i) if absent.contains(i) => [0.0; 2],
            Node::Add(a, b) => each(a, b, |a, b| if are_identical(a, -b) { 0.0 } else { a + b }),
            Node::Sub(a, b) => each(a, b, |a, b| if are_identical(a, b) { 0.0 } else { a - b }),
            Node::Mul(a, b) => each(a, b, |a, b| a * b),
            Node::Div(a, b) => each(a, b, |a, b| if a == 0.0 { 0.0 } else { a / b }),
            Node::Call(function, a, b) => probe_call(function, probes[a], probes[b]),
            _ => [0.5 + stream.uniform(), 0.5 + stream.uniform()],
        });
    }
    probes
}

/// A node as its limit where some variables are 0, plus the excess over that.
#[derive(Clone, Copy)]
struct Split {
    limit: Id,
    excess: Id,
}

struct Rewriter<'a> {
    graph: &'a mut Graph,
    /// How many nodes the graph had before.
    original: usize,
    /// What takes the place of each node so far.
    replacements: Vec<Id>,
    probes: BTreeMap<VariableSet, Vec<Probe>>,
}

impl Rewriter<'_> {
    fn vanishes(&mut self, id: Id, absent: VariableSet) -> bool {
        let nodes = &self.graph.nodes[..self.original];
        self.probes.entry(absent).or_insert_with(|| probe_all(nodes, absent))[id] == [0.0; 2]
    }

    /// The variables whose absence makes the two sides of a sum or a difference cancel.
    fn cancelling_variables(&mut self, id: Id) -> Option<VariableSet> {
        let (Node::Add(a, b) | Node::Sub(a, b)) = self.graph.nodes[id] else { return None };
        let [left, right] = [a, b].map(|side| self.graph.reach[side].variables);
        let mut candidates: Vec<VariableSet> = (left | right).iter().map(VariableSet::only).collect();
        if left.includes(right) || right.includes(left) {
            candidates.push((left | right) - (left & right));
            candidates.push(left | right);
        }
        candidates
            .into_iter()
            .find(|&absent| !absent.is_empty() && self.vanishes(id, absent) && !self.vanishes(a, absent))
    }

    /// `None` if the node passes the `absent` variables through a function that has no rule here.
    fn split_node(&mut self, id: Id, absent: VariableSet, splits: &[Option<Split>]) -> Option<Split> {
        let whole = self.replacements[id];
        if !self.graph.reach[id].variables.overlaps(absent) {
            return Some(Split { limit: whole, excess: ZERO });
        }
        if self.vanishes(id, absent) {
            return Some(Split { limit: ZERO, excess: whole });
        }
        let node = self.graph.nodes[id];
        let (first, second) = node.operands()?;
        let (a, b) = (splits[first]?, splits[second]?);
        let whole_b = self.replacements[second];
        let graph = &mut *self.graph;
        let limit = graph.with_operands(node, a.limit, b.limit);
        let excess = match node {
            Node::Add(..) | Node::Sub(..) => graph.with_operands(node, a.excess, b.excess),
            Node::Mul(..) | Node::Call(Function::Gate, ..) => {
                let from_first = graph.with_operands(node, a.excess, whole_b);
                let from_second = graph.with_operands(node, a.limit, b.excess);
                graph.add(from_first, from_second)
            }
            Node::Div(..) => {
                let dilution = graph.mul(limit, b.excess);
                let numerator = graph.sub(a.excess, dilution);
                graph.div(numerator, whole_b)
            }
            Node::Call(Function::Exp | Function::Expm1, ..) => {
                let scale = graph.call(Function::Exp, a.limit, ZERO);
                graph.times_expm1(scale, a.excess)
            }
            Node::Call(Function::Ln, ..) => graph.log_ratio(a),
            Node::Call(Function::Sqrt, ..) => {
                let sum = graph.add(whole, limit);
                graph.div(a.excess, sum)
            }
            Node::Call(Function::Pow, ..) => {
                let log_ratio = graph.log_ratio(a);
                let from_base = graph.mul(whole_b, log_ratio);
                let log_base = graph.call(Function::Ln, a.limit, ZERO);
                let from_exponent = graph.mul(b.excess, log_base);
                let power = graph.add(from_base, from_exponent);
                graph.times_expm1(limit, power)
            }
            _ => return None,
        };
        Some(Split { limit, excess })
    }

    /// The sum or difference `id` in a form that keeps its digits, if it needs one and one can be found.
    fn stable_form(&mut self, id: Id, as_written: Id) -> Option<Id> {
        let absent = self.cancelling_variables(id)?;
        let node = self.graph.nodes[id];
        let (first, second) = node.operands()?;
        let needed = self.graph.needed_for(&[first, second]);
        let mut splits = vec![None; id];
        for earlier in (0..id).filter(|&earlier| needed[earlier]) {
            splits[earlier] = self.split_node(earlier, absent, &splits);
        }
        let (a, b) = (splits[first]?, splits[second]?);
        let graph = &mut *self.graph;
        let stable = graph.with_operands(node, a.excess, b.excess);
        if graph.reach[stable].is_polynomial() {
            return Some(stable);
        }
        // This test is 1 where the stable form is undefined, and its own form shows that it is 0 where that is 0.
        let share = graph.number(AS_WRITTEN_ABOVE);
        let bound = graph.mul(share, a.limit);
        let ratio = graph.div(stable, bound);
        let size = graph.call(Function::Abs, ratio, ZERO);
        let capped = graph.call(Function::Min, size, ONE);
        let is_large = graph.call(Function::Floor, capped, ZERO);
        graph.size_tests.insert(is_large, stable);
        Some(graph.choose(is_large, as_written, stable))
    }
}

impl Graph {
    fn times_expm1(&mut self, factor: Id, power: Id) -> Id {
        let change = self.call(Function::Expm1, power, ZERO);
        self.mul(factor, change)
    }

    /// The log of a whole over its limit.
    fn log_ratio(&mut self, Split { limit, excess }: Split) -> Id {
        let share = self.div(excess, limit);
        if share == ZERO { ZERO } else { self.call(Function::Log1p, share, ZERO) }
    }

    /// Nodes with the values of `targets`, which keep their digits however rare any variable is.
    pub fn without_cancellation(&mut self, targets: &[Id]) -> Vec<Id> {
        let needed = self.needed_for(targets);
        let mut rewriter =
            Rewriter { original: needed.len(), graph: self, replacements: Vec::new(), probes: BTreeMap::new() };
        for (id, &is_needed) in needed.iter().enumerate() {
            let node = rewriter.graph.nodes[id];
            let replacement = match node.operands() {
                Some((a, b)) if is_needed => {
                    let (a, b) = (rewriter.replacements[a], rewriter.replacements[b]);
                    let as_written = rewriter.graph.with_operands(node, a, b);
                    rewriter.stable_form(id, as_written).unwrap_or(as_written)
                }
                _ => id,
            };
            rewriter.replacements.push(replacement);
        }
        targets.iter().map(|&target| rewriter.replacements[target]).collect()
    }
}
