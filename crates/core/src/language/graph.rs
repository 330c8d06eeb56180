//! Expressions as one graph of shared operations.
//!
//! A node only refers to earlier nodes, so every pass is a loop from the front and none can overflow the stack.

use super::function::Function;
use super::syntax::{Expr, Test};
use crate::numerics::VariableSet;
use std::collections::{BTreeMap, BTreeSet};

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
    /// A value that is set from outside at each evaluation, such as a random number.
    Input(usize),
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

    /// Its value from those of its operands. A node that has none gives NaN.
    pub fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add(..) => a + b,
            Self::Sub(..) => a - b,
            Self::Mul(..) => a * b,
            Self::Div(..) => a / b,
            Self::Call(function, ..) => function.apply(a, b),
            _ => f64::NAN,
        }
    }
}

/// The degree of anything that is not a polynomial in the variables.
const NOT_POLYNOMIAL: u8 = 100;

/// A comparison of variables turns from 0 to 1 over this share of their size. Where each side of a threshold pushes
/// towards the other, as in harvesting above a quota, a sharp switch would have no solution for a solver to follow.
pub(crate) const SWITCH_WIDTH: f64 = 1e-7;

/// How a comparison of variables turns from 0 to 1.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Switches {
    /// Over [`SWITCH_WIDTH`], for a solver of rates.
    Ramped,
    Sharp,
}

/// What a node depends on.
#[derive(Clone, Copy, Default)]
pub(crate) struct Reach {
    pub variables: VariableSet,
    pub time: bool,
    pub input: bool,
    pub degree: u8,
}

impl Reach {
    pub fn varies(self) -> bool {
        !self.variables.is_empty() || self.time || self.input
    }

    pub fn is_polynomial(self) -> bool {
        self.degree < NOT_POLYNOMIAL
    }
}

pub(crate) struct Graph {
    pub nodes: Vec<Node>,
    pub reach: Vec<Reach>,
    known: BTreeMap<Node, Id>,
    /// The nodes that are 1 or 0, or on the way between the two.
    tests: BTreeSet<Id>,
    /// The tests that are 0 wherever another node is small, each with that node.
    pub(super) size_tests: BTreeMap<Id, Id>,
    switches: Switches,
}

impl Graph {
    pub fn new(switches: Switches) -> Self {
        let mut graph = Self {
            nodes: Vec::new(),
            reach: Vec::new(),
            known: BTreeMap::new(),
            tests: BTreeSet::new(),
            size_tests: BTreeMap::new(),
            switches,
        };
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
            let variables = if let Node::Variable(i) = node { VariableSet::only(i) } else { a.variables | b.variables };
            let input = matches!(node, Node::Input(_)) || a.input || b.input;
            self.reach.push(Reach { variables, time: node == Node::Time || a.time || b.time, input, degree });
            self.nodes.push(node);
            self.nodes.len() - 1
        })
    }

    pub fn number(&mut self, value: f64) -> Id {
        self.node(Node::Number((value + 0.0).to_bits()))
    }

    pub(super) fn constant(&self, id: Id) -> Option<f64> {
        if let Node::Number(bits) = self.nodes[id] { Some(f64::from_bits(bits)) } else { None }
    }

    pub fn add(&mut self, a: Id, b: Id) -> Id {
        match (a, b) {
            (ZERO, other) | (other, ZERO) => other,
            _ => self.node(Node::Add(a.min(b), a.max(b))),
        }
    }

    pub fn sub(&mut self, a: Id, b: Id) -> Id {
        match (self.nodes[a], self.nodes[b]) {
            _ if b == ZERO => a,
            (Node::Call(Function::Exp, power, _), _) if b == ONE => self.call(Function::Expm1, power, ZERO),
            (_, Node::Call(Function::Exp, power, _)) if a == ONE => {
                let less_one = self.call(Function::Expm1, power, ZERO);
                self.sub(ZERO, less_one)
            }
            _ => self.node(Node::Sub(a, b)),
        }
    }

    pub fn mul(&mut self, a: Id, b: Id) -> Id {
        match (a, b) {
            (ZERO, _) | (_, ZERO) => ZERO,
            (ONE, other) | (other, ONE) => other,
            _ => self.node(Node::Mul(a.min(b), a.max(b))),
        }
    }

    pub(super) fn div(&mut self, a: Id, b: Id) -> Id {
        if a == ZERO || b == ONE { a } else { self.node(Node::Div(a, b)) }
    }

    pub(super) fn call(&mut self, function: Function, a: Id, b: Id) -> Id {
        match (function, self.constant(b)) {
            (Function::Pow, Some(0.0)) => ONE,
            (Function::Pow, Some(1.0)) => a,
            (Function::Pow, Some(2.0)) => self.mul(a, a),
            (Function::Gate, _) if a <= ONE || b <= ONE => self.mul(a, b),
            (Function::Ln, _) => match self.nodes[a] {
                Node::Add(ONE, rest) => self.node(Node::Call(Function::Log1p, rest, ZERO)),
                _ => self.node(Node::Call(function, a, b)),
            },
            _ => self.node(Node::Call(function, a, b)),
        }
    }

    /// `then` where `test` is 1, and `otherwise` where it is 0.
    pub(super) fn choose(&mut self, test: Id, then: Id, otherwise: Id) -> Id {
        let fails = self.sub(ONE, test);
        let (first, second) = (self.call(Function::Gate, test, then), self.call(Function::Gate, fails, otherwise));
        self.add(first, second)
    }

    fn compares_sharply(&self, a: Id, b: Id) -> bool {
        self.switches == Switches::Sharp || (self.reach[a].variables | self.reach[b].variables).is_empty()
    }

    /// Whether `a` is below `b`.
    fn less(&mut self, a: Id, b: Id) -> Id {
        if self.compares_sharply(a, b) {
            return self.call(Function::Less, a, b);
        }
        let sizes = [a, b].map(|side| self.call(Function::Abs, side, ZERO));
        let (size, share) = (self.add(sizes[0], sizes[1]), self.number(SWITCH_WIDTH));
        let (gap, width) = (self.sub(b, a), self.mul(share, size));
        let across = self.div(gap, width);
        self.call(Function::Ramp, across, ZERO)
    }

    /// Whether a node is not 0.
    fn holds(&mut self, id: Id) -> Id {
        if self.tests.contains(&id) { id } else { self.test(Test::Unequal, &[id, ZERO]) }
    }

    fn test(&mut self, test: Test, parts: &[Id]) -> Id {
        let opposite = |graph: &mut Self, test: Test, parts: &[Id]| {
            let holds = graph.test(test, parts);
            graph.sub(ONE, holds)
        };
        let id = match test {
            Test::Less => self.less(parts[0], parts[1]),
            Test::Greater => self.less(parts[1], parts[0]),
            Test::Equal => self.call(Function::Equal, parts[0], parts[1]),
            Test::AtLeast if self.compares_sharply(parts[0], parts[1]) => {
                self.call(Function::AtLeast, parts[0], parts[1])
            }
            Test::AtMost if self.compares_sharply(parts[0], parts[1]) => {
                self.call(Function::AtLeast, parts[1], parts[0])
            }
            Test::AtLeast => opposite(self, Test::Less, parts),
            Test::AtMost => opposite(self, Test::Greater, parts),
            Test::Unequal => opposite(self, Test::Equal, parts),
            Test::Not => opposite(self, Test::And, parts),
            Test::And => parts.iter().fold(ONE, |all, &part| {
                let holds = self.holds(part);
                self.mul(all, holds)
            }),
            Test::Or => {
                let failures: Vec<Id> = parts.iter().map(|&part| self.test(Test::Not, &[part])).collect();
                opposite(self, Test::And, &failures)
            }
        };
        self.tests.insert(id);
        id
    }

    /// Adds `expr`, whose names are all in `names`.
    pub fn insert(&mut self, expr: &Expr, names: &BTreeMap<String, Id>) -> Id {
        match expr {
            Expr::Number(value) => self.number(*value),
            Expr::Name(name, _) => names[name],
            Expr::Shorthand(_) => self.number(f64::NAN),
            Expr::Sum(terms) => terms.iter().fold(ZERO, |sum, (minus, term)| {
                let term = self.insert(term, names);
                if *minus { self.sub(sum, term) } else { self.add(sum, term) }
            }),
            Expr::Product(factors) => {
                // Fixed factors are gathered apart, so that they are multiplied once and not at every step.
                let mut parts = [ONE, ONE];
                let mut switch = ONE;
                for (divides, factor) in factors {
                    let factor = self.insert(factor, names);
                    // A test that fails switches the rest off, even where the rest is undefined.
                    if self.tests.contains(&factor) && !divides {
                        switch = self.mul(switch, factor);
                        continue;
                    }
                    let part = &mut parts[usize::from(self.reach[factor].varies())];
                    *part = if *divides { self.div(*part, factor) } else { self.mul(*part, factor) };
                }
                let product = self.mul(parts[0], parts[1]);
                self.call(Function::Gate, switch, product)
            }
            Expr::Test(test, parts) => {
                let parts: Vec<Id> = parts.iter().map(|part| self.insert(part, names)).collect();
                self.test(*test, &parts)
            }
            Expr::If(parts) => {
                let [test, then, otherwise] = parts.each_ref().map(|part| self.insert(part, names));
                let holds = self.holds(test);
                self.choose(holds, then, otherwise)
            }
            Expr::Call(function, arguments) => {
                let a = self.insert(&arguments[0], names);
                let b = arguments.get(1).map_or(ZERO, |b| self.insert(b, names));
                self.call(*function, a, b)
            }
        }
    }

    /// The same operation as `node`, on other operands.
    pub(super) fn with_operands(&mut self, node: Node, a: Id, b: Id) -> Id {
        match node {
            Node::Add(..) => self.add(a, b),
            Node::Sub(..) => self.sub(a, b),
            Node::Mul(..) => self.mul(a, b),
            Node::Div(..) => self.div(a, b),
            Node::Call(function, ..) => self.call(function, a, b),
            leaf => self.node(leaf),
        }
    }

    /// The `targets`, with each node that `replacements` has replaced once.
    pub fn substituted(&mut self, targets: &[Id], replacements: &BTreeMap<Id, Id>) -> Vec<Id> {
        let mut new: Vec<Id> = Vec::new();
        for (id, is_needed) in self.needed_for(targets).into_iter().enumerate() {
            let node = self.nodes[id];
            new.push(match (replacements.get(&id), node.operands()) {
                (Some(&replacement), _) => replacement,
                (None, Some((a, b))) if is_needed => self.with_operands(node, new[a], new[b]),
                _ => id,
            });
        }
        targets.iter().map(|&target| new[target]).collect()
    }

    /// A register for each node, with the numbers in theirs.
    pub fn registers(&self) -> Vec<f64> {
        (0..self.nodes.len()).map(|id| self.constant(id).unwrap_or(0.0)).collect()
    }

    /// Marks the nodes that `targets` are computed from.
    pub fn needed_for(&self, targets: &[Id]) -> Vec<bool> {
        self.needed_beyond(targets, &[])
    }

    /// The same, if the `given` nodes need nothing.
    pub fn needed_beyond(&self, targets: &[Id], given: &[Id]) -> Vec<bool> {
        let mut needed = vec![false; self.nodes.len()];
        targets.iter().for_each(|&target| needed[target] = true);
        for id in (0..needed.len()).rev() {
            if let Some((a, b)) = self.nodes[id].operands().filter(|_| needed[id] && !given.contains(&id)) {
                (needed[a], needed[b]) = (true, true);
            }
        }
        needed
    }
}
