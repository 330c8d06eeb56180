//! Expressions as one graph of shared operations, and the algebra on it.
//!
//! A node only refers to earlier nodes, so every pass is a loop from the front and none can overflow the stack.

use super::syntax::{Expr, Function};
use std::collections::BTreeMap;

pub(crate) type Id = usize;
pub(crate) const ZERO: Id = 0;
pub(crate) const ONE: Id = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Node {
    /// The bits of a constant.
    Number(u64),
    Parameter(usize),
    Variable(usize),
    Time,
    Add(Id, Id),
    Sub(Id, Id),
    Mul(Id, Id),
    Div(Id, Id),
    Call(Function, Id, Id),
}

impl Node {
    pub fn operands(self) -> Option<(Id, Id)> {
        match self {
            Self::Add(a, b) | Self::Sub(a, b) | Self::Mul(a, b) | Self::Div(a, b) | Self::Call(_, a, b) => Some((a, b)),
            _ => None,
        }
    }
}

/// The degree of anything that is not a polynomial in the variables.
const NOT_POLYNOMIAL: u8 = 100;

/// What a node depends on.
#[derive(Clone, Copy, Default)]
pub(crate) struct Reach {
    pub variables: u64,
    pub time: bool,
    pub degree: u8,
}

impl Reach {
    pub fn varies(self) -> bool {
        self.variables != 0 || self.time
    }
}

pub(crate) struct Graph {
    pub nodes: Vec<Node>,
    pub reach: Vec<Reach>,
    known: BTreeMap<Node, Id>,
}

impl Graph {
    pub fn new() -> Self {
        let mut graph = Self { nodes: Vec::new(), reach: Vec::new(), known: BTreeMap::new() };
        graph.number(0.0);
        graph.number(1.0);
        graph
    }

    pub fn node(&mut self, node: Node) -> Id {
        *self.known.entry(node).or_insert_with(|| {
            let (a, b) = node.operands().map(|(a, b)| (self.reach[a], self.reach[b])).unwrap_or_default();
            let degree = match node {
                Node::Variable(_) => 1,
                Node::Mul(..) => (a.degree + b.degree).min(NOT_POLYNOMIAL),
                Node::Div(..) if b.degree > 0 => NOT_POLYNOMIAL,
                Node::Call(..) if a.degree + b.degree > 0 => NOT_POLYNOMIAL,
                _ => a.degree.max(b.degree),
            };
            let variables = if let Node::Variable(i) = node { 1 << i } else { a.variables | b.variables };
            self.reach.push(Reach { variables, time: node == Node::Time || a.time || b.time, degree });
            self.nodes.push(node);
            self.nodes.len() - 1
        })
    }

    pub fn number(&mut self, value: f64) -> Id {
        self.node(Node::Number((value + 0.0).to_bits()))
    }

    fn constant(&self, id: Id) -> Option<f64> {
        if let Node::Number(bits) = self.nodes[id] { Some(f64::from_bits(bits)) } else { None }
    }

    fn add(&mut self, a: Id, b: Id) -> Id {
        match (a, b) {
            (ZERO, other) | (other, ZERO) => other,
            _ => self.node(Node::Add(a.min(b), a.max(b))),
        }
    }

    fn sub(&mut self, a: Id, b: Id) -> Id {
        if b == ZERO { a } else { self.node(Node::Sub(a, b)) }
    }

    fn mul(&mut self, a: Id, b: Id) -> Id {
        match (a, b) {
            (ZERO, _) | (_, ZERO) => ZERO,
            (ONE, other) | (other, ONE) => other,
            _ => self.node(Node::Mul(a.min(b), a.max(b))),
        }
    }

    fn div(&mut self, a: Id, b: Id) -> Id {
        if a == ZERO || b == ONE { a } else { self.node(Node::Div(a, b)) }
    }

    fn call(&mut self, function: Function, a: Id, b: Id) -> Id {
        match (function, self.constant(b)) {
            (Function::Pow, Some(0.0)) => ONE,
            (Function::Pow, Some(1.0)) => a,
            (Function::Pow, Some(2.0)) => self.mul(a, a),
            _ => self.node(Node::Call(function, a, b)),
        }
    }

    /// `base` to the power `exponent - 1`.
    fn lowered(&mut self, base: Id, exponent: Id) -> Id {
        let less = match self.constant(exponent) {
            Some(value) => self.number(value - 1.0),
            None => self.sub(exponent, ONE),
        };
        self.call(Function::Pow, base, less)
    }

    /// Adds `expr`, whose names are all in `names`.
    pub fn insert(&mut self, expr: &Expr, names: &BTreeMap<String, Id>) -> Id {
        match expr {
            Expr::Number(value) => self.number(*value),
            Expr::Name(name, _) => names[name],
            Expr::Sum(terms) => terms.iter().fold(ZERO, |sum, (minus, term)| {
                let term = self.insert(term, names);
                if *minus { self.sub(sum, term) } else { self.add(sum, term) }
            }),
            Expr::Product(factors) => {
                // Fixed factors are gathered apart, so that they are multiplied once and not at every step.
                let mut parts = [ONE, ONE];
                for (divides, factor) in factors {
                    let factor = self.insert(factor, names);
                    let part = &mut parts[usize::from(self.reach[factor].varies())];
                    *part = if *divides { self.div(*part, factor) } else { self.mul(*part, factor) };
                }
                self.mul(parts[0], parts[1])
            }
            Expr::Call(function, arguments) => {
                let a = self.insert(&arguments[0], names);
                let b = arguments.get(1).map_or(ZERO, |b| self.insert(b, names));
                self.call(*function, a, b)
            }
        }
    }

    /// Marks the nodes that `targets` are computed from.
    pub fn needed_for(&self, targets: &[Id]) -> Vec<bool> {
        let mut needed = vec![false; self.nodes.len()];
        targets.iter().for_each(|&target| needed[target] = true);
        for id in (0..needed.len()).rev() {
            if let Some((a, b)) = self.nodes[id].operands().filter(|_| needed[id]) {
                (needed[a], needed[b]) = (true, true);
            }
        }
        needed
    }

    /// The derivative of each of `targets` with respect to a variable.
    pub fn derivatives(&mut self, targets: &[Id], variable: usize) -> Vec<Id> {
        let needed = self.needed_for(targets);
        let mut slopes = vec![ZERO; needed.len()];
        for id in 0..needed.len() {
            if needed[id] && self.reach[id].variables >> variable & 1 == 1 {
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
            Function::Sign => ZERO,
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
                _ => None,
            };
        }
        shares[rate]
    }

    /// Marks the nodes up to `last` that are 0 whatever the variables in `present` are, while the others are 0.
    /// `fixed` holds the values of the nodes that depend on parameters alone.
    pub fn vanishing(&self, last: Id, present: u64, fixed: &[f64], zero: &mut Vec<bool>) {
        zero.clear();
        for (id, node) in self.nodes[..=last].iter().enumerate() {
            zero.push(match *node {
                _ if !self.reach[id].varies() => fixed[id] == 0.0,
                Node::Variable(i) => present >> i & 1 == 0,
                Node::Mul(a, b) => zero[a] || zero[b],
                Node::Add(a, b) | Node::Sub(a, b) => zero[a] && zero[b],
                Node::Div(a, _) => zero[a],
                Node::Call(Function::Pow, a, b) => zero[a] && !self.reach[b].varies() && fixed[b] > 0.0,
                Node::Call(function, a, b) => zero[a] && zero[b] && function.apply(0.0, 0.0) == 0.0,
                _ => false,
            });
        }
    }
}
