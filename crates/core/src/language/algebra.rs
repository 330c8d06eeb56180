//! Algebra on the graph: derivatives, rates per capita, and what vanishes with a variable.

use super::function::Function;
use super::graph::{Graph, Id, Node, ONE, ZERO};
use crate::numerics::VariableSet;

/// Below this, `f(u)/u` is taken from its series, whose next term is then lost in rounding.
const SERIES_BELOW: f64 = 1e-5;

/// The coefficients of `u` and `u²` in the series of `f(u)/u`, for a function that leaves 0 with a slope of 1.
fn series(function: Function) -> Option<[f64; 2]> {
    Some(match function {
        Function::Expm1 => [0.5, 1.0 / 6.0],
        Function::Log1p => [-0.5, 1.0 / 3.0],
        Function::Sin => [0.0, -1.0 / 6.0],
        Function::Tanh | Function::Atan => [0.0, -1.0 / 3.0],
        _ => return None,
    })
}

impl Graph {
    /// `base` to the power `exponent - 1`.
    fn lowered(&mut self, base: Id, exponent: Id) -> Id {
        let less = match self.constant(exponent) {
            Some(value) => self.number(value - 1.0),
            None => self.sub(exponent, ONE),
        };
        self.call(Function::Pow, base, less)
    }

    /// The derivative of each of `targets` with respect to a variable.
    pub fn derivatives(&mut self, targets: &[Id], variable: usize) -> Vec<Id> {
        let needed = self.needed_for(targets);
        let mut slopes = vec![ZERO; needed.len()];
        for id in 0..needed.len() {
            if needed[id] && self.reach[id].variables.contains(variable) {
                slopes[id] = self.slope(id, &slopes);
            }
        }
        targets.iter().map(|&target| slopes[target]).collect()
    }

    fn slope(&mut self, id: Id, slopes: &[Id]) -> Id {
        let Some((a, b)) = self.nodes[id].operands() else { return ONE };
        let (by_a, by_b) = match self.nodes[id] {
            Node::Add(..) => (ONE, ONE),
            Node::Sub(..) => return self.sub(slopes[a], slopes[b]),
            Node::Div(..) => {
                let pull = self.mul(id, slopes[b]);
                let top = self.sub(slopes[a], pull);
                return self.div(top, b);
            }
            // What a closed gate or a flat ramp hides may be undefined.
            Node::Call(Function::Gate, ..) => {
                let (first, second) =
                    (self.call(Function::Gate, slopes[a], b), self.call(Function::Gate, a, slopes[b]));
                return self.add(first, second);
            }
            Node::Call(Function::Ramp, ..) => {
                let steepness = self.call(Function::RampSlope, a, ZERO);
                return self.call(Function::Gate, steepness, slopes[a]);
            }
            Node::Call(function, ..) => self.partials(function, id, a, b),
            _ => (b, a),
        };
        let (first, second) = (self.mul(by_a, slopes[a]), self.mul(by_b, slopes[b]));
        self.add(first, second)
    }

    /// The slopes of the call `id` with respect to its two arguments.
    fn partials(&mut self, function: Function, id: Id, a: Id, b: Id) -> (Id, Id) {
        let over = |graph: &mut Self, top: f64, bottom: Id| {
            let top = graph.number(top);
            graph.div(top, bottom)
        };
        let by_a = match function {
            Function::Exp => id,
            Function::Ln => over(self, 1.0, a),
            Function::Log10 => over(self, std::f64::consts::LOG10_E, a),
            Function::Log2 => over(self, std::f64::consts::LOG2_E, a),
            Function::Sqrt => over(self, 0.5, id),
            Function::Abs => self.call(Function::Sign, a, ZERO),
            Function::Sign | Function::Floor | Function::Less | Function::AtLeast | Function::Equal => ZERO,
            // The first two are taken in `slope`, and the third is never differentiated.
            Function::Gate | Function::Ramp | Function::RampSlope => ZERO,
            // A count of individuals has no growth rate when rare, and a slope of 0 would say that it cannot grow.
            Function::GammaQuantile | Function::PoissonQuantile => self.number(f64::NAN),
            Function::Expm1 => self.call(Function::Exp, a, ZERO),
            Function::Log1p => {
                let bottom = self.add(ONE, a);
                over(self, 1.0, bottom)
            }
            Function::Mod => {
                let excess = self.sub(id, a);
                return (ONE, self.div(excess, b));
            }
            Function::Sin => self.call(Function::Cos, a, ZERO),
            Function::Cos => {
                let sine = self.call(Function::Sin, a, ZERO);
                self.sub(ZERO, sine)
            }
            Function::Tan | Function::Tanh => {
                let square = self.mul(id, id);
                if function == Function::Tan { self.add(ONE, square) } else { self.sub(ONE, square) }
            }
            Function::Atan => {
                let square = self.mul(a, a);
                let bottom = self.add(ONE, square);
                over(self, 1.0, bottom)
            }
            Function::Min | Function::Max => {
                let lead = if function == Function::Max { self.sub(a, b) } else { self.sub(b, a) };
                let side = self.call(Function::Sign, lead, ZERO);
                let first = self.call(Function::Max, side, ZERO);
                return (first, self.sub(ONE, first));
            }
            Function::Pow => {
                let (lower, log) = (self.lowered(a, b), self.call(Function::Ln, a, ZERO));
                return (self.mul(b, lower), self.mul(id, log));
            }
        };
        (by_a, ZERO)
    }

    /// `rate` divided by a variable, if that variable is a factor of every one of its terms.
    pub fn per_capita(&mut self, rate: Id, variable: usize) -> Option<Id> {
        let needed = self.needed_for(&[rate]);
        let mut shares: Vec<Option<Id>> = vec![None; rate + 1];
        for id in (0..=rate).filter(|&id| needed[id]) {
            shares[id] = match self.nodes[id] {
                _ if id == ZERO => Some(ZERO),
                Node::Variable(i) if i == variable => Some(ONE),
                Node::Add(a, b) => shares[a].zip(shares[b]).map(|(a, b)| self.add(a, b)),
                Node::Sub(a, b) => shares[a].zip(shares[b]).map(|(a, b)| self.sub(a, b)),
                Node::Mul(a, b) => shares[a].map(|a| (a, b)).or(shares[b].map(|b| (a, b))).map(|(a, b)| self.mul(a, b)),
                Node::Div(a, b) => shares[a].map(|a| self.div(a, b)),
                Node::Call(Function::Pow, a, b) if self.constant(b).is_some_and(|power| power >= 1.0) => {
                    shares[a].map(|share| {
                        let lower = self.lowered(a, b);
                        self.mul(share, lower)
                    })
                }
                // The gate is shut wherever the variable is 0, so it is safe to divide.
                Node::Call(Function::Gate, test, b)
                    if self.size_tests.get(&test).is_some_and(|&tested| shares[tested].is_some()) =>
                {
                    let divisor = self.node(Node::Variable(variable));
                    let share = self.div(b, divisor);
                    Some(self.call(Function::Gate, test, share))
                }
                Node::Call(Function::Gate, test, b) => shares[b].map(|b| self.call(Function::Gate, test, b)),
                Node::Call(pick @ (Function::Min | Function::Max), a, b) => {
                    shares[a].zip(shares[b]).map(|(a, b)| self.call(pick, a, b))
                }
                Node::Call(function, a, _) => shares[a].zip(series(function)).map(|(share, series)| {
                    let ratio = self.over_argument(id, a, series);
                    self.mul(share, ratio)
                }),
                _ => None,
            };
        }
        shares[rate]
    }

    /// The call `f(u)` divided by `u`, which stays defined at 0.
    fn over_argument(&mut self, call: Id, u: Id, series: [f64; 2]) -> Id {
        let [linear, square] = series.map(|coefficient| self.number(coefficient));
        let bend = self.mul(square, u);
        let slope = self.add(linear, bend);
        let change = self.mul(slope, u);
        let near_zero = self.add(ONE, change);
        let (size, limit) = (self.call(Function::Abs, u, ZERO), self.number(SERIES_BELOW));
        let is_small = self.call(Function::Less, size, limit);
        let ratio = self.div(call, u);
        self.choose(is_small, near_zero, ratio)
    }

    /// Marks the nodes up to `last` that are 0 whatever the variables in `present` are, while the others are 0.
    /// `fixed` holds the values of the nodes that depend on parameters alone, and `silent` any others known to be 0.
    pub fn vanishing(&self, last: Id, present: VariableSet, fixed: &[f64], silent: &[Id], zero: &mut Vec<bool>) {
        zero.clear();
        for (id, node) in self.nodes[..=last].iter().enumerate() {
            zero.push(match *node {
                _ if !self.reach[id].varies() => fixed[id] == 0.0,
                _ if silent.contains(&id) => true,
                Node::Variable(i) => !present.contains(i),
                Node::Mul(a, b) | Node::Call(Function::Gate, a, b) => zero[a] || zero[b],
                // A ceiling on uptake does not make something of nothing.
                Node::Call(Function::Min, a, b) if zero[a] != zero[b] => {
                    let other = if zero[a] { b } else { a };
                    !self.reach[other].varies() && fixed[other] >= 0.0
                }
                Node::Add(a, b) | Node::Sub(a, b) => zero[a] && zero[b],
                Node::Div(a, _) => zero[a],
                Node::Call(Function::Pow, a, b) => zero[a] && !self.reach[b].varies() && fixed[b] > 0.0,
                Node::Call(function, a, b) => zero[a] && zero[b] && function.apply(0.0, 0.0) == 0.0,
                _ => false,
            });
        }
    }

    /// For each node up to `last`, the size of the terms that it is the sum of: its rounding error is a share of that.
    /// `values` holds the numbers, parameters, variables and time, and is filled with the rest.
    pub fn term_sizes(&self, last: Id, values: &mut [f64]) -> Vec<f64> {
        let mut sizes: Vec<f64> = Vec::with_capacity(last + 1);
        for (id, node) in self.nodes[..=last].iter().enumerate() {
            let value = node.operands().map_or(values[id], |(a, b)| node.apply(values[a], values[b]));
            let size = match *node {
                Node::Add(a, b) | Node::Sub(a, b) => sizes[a] + sizes[b],
                Node::Mul(a, b) => sizes[a] * sizes[b],
                Node::Div(a, b) => sizes[a] / values[b].abs(),
                Node::Call(Function::Gate, a, b) => Function::Gate.apply(values[a].abs(), sizes[b]),
                Node::Call(Function::Min | Function::Max, a, b) => sizes[if value == values[a] { a } else { b }],
                Node::Call(Function::Ln, ..) => 1.0 + value.abs(),
                _ => value.abs(),
            };
            values[id] = value;
            sizes.push(size);
        }
        sizes
    }
}
