//! A straight list of operations that evaluates part of a graph. Register `i` holds the value of node `i`.

use super::function::Function;
use super::graph::{Graph, Id, Node};
use crate::numerics::exponential::exp_of_pair;
use crate::numerics::lanes::Lanes;
use crate::numerics::order;
use wide::f64x4;

/// Many values of two operands, and the place for as many results.
pub(crate) trait ManyOperands {
    fn by_vectors(self, operation: impl Fn(f64x4, f64x4) -> f64x4);

    fn one_by_one(self, function: Function);
}

impl<const QUADS: usize> ManyOperands for (&mut Lanes<QUADS>, &Lanes<QUADS>, &Lanes<QUADS>) {
    #[inline(always)]
    fn by_vectors(self, operation: impl Fn(f64x4, f64x4) -> f64x4) {
        self.0.combine(self.1, self.2, operation);
    }

    fn one_by_one(self, function: Function) {
        let (to, a, b) = self;
        for lane in 0..Lanes::<QUADS>::WIDTH {
            to[lane] = function.apply(a[lane], b[lane]);
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Action {
    Add,
    Sub,
    Mul,
    Div,
    /// `c + a*b`, rounded twice as the two operations would be.
    AddProduct,
    /// `c - a*b`.
    SubProduct,
    Min,
    Max,
    Call(Function),
}

impl Action {
    pub fn of(node: Node) -> Self {
        match node {
            Node::Add(..) => Self::Add,
            Node::Sub(..) => Self::Sub,
            Node::Div(..) => Self::Div,
            Node::Call(Function::Min, ..) => Self::Min,
            Node::Call(Function::Max, ..) => Self::Max,
            Node::Call(function, ..) => Self::Call(function),
            _ => Self::Mul,
        }
    }

    /// A number below 1 that is the same for the same action, to sort by.
    fn rank(self) -> f64 {
        let position = match self {
            Self::Add => 0,
            Self::Sub => 1,
            Self::Mul => 2,
            Self::Div => 3,
            Self::AddProduct => 4,
            Self::SubProduct => 5,
            Self::Min => 6,
            Self::Max => 7,
            Self::Call(function) => 8 + function as u8,
        };
        f64::from(position) / 256.0
    }

    /// Does it for many values at once, with the same bits as for one. A folded product gives just that product.
    #[inline(always)]
    pub fn apply_to_many(self, operands: impl ManyOperands) {
        match self {
            Self::Add => operands.by_vectors(|a, b| a + b),
            Self::Sub => operands.by_vectors(|a, b| a - b),
            Self::Mul | Self::AddProduct | Self::SubProduct => operands.by_vectors(|a, b| a * b),
            Self::Div => operands.by_vectors(|a, b| a / b),
            Self::Min => operands.by_vectors(f64x4::min),
            Self::Max => operands.by_vectors(f64x4::max),
            Self::Call(Function::Less) => operands.by_vectors(|a, b| a.simd_lt(b) & f64x4::ONE),
            Self::Call(Function::AtLeast) => operands.by_vectors(|a, b| a.simd_ge(b) & f64x4::ONE),
            Self::Call(Function::Gate) => operands.by_vectors(|a, b| a.simd_eq(f64x4::ZERO).select(f64x4::ZERO, a * b)),
            Self::Call(function) => operands.one_by_one(function),
        }
    }
}

#[derive(Clone, Copy)]
struct Step {
    action: Action,
    to: u32,
    a: u32,
    b: u32,
    c: u32,
}

/// Steps of one action, none of which needs the result of another.
#[derive(Clone)]
struct Group {
    action: Action,
    steps: Vec<Step>,
}

#[derive(Clone)]
pub(crate) struct Tape {
    groups: Vec<Group>,
    len: usize,
}

impl Tape {
    /// Orders the `steps` by their height, and groups those of one action. The processor can then overlap them, where in
    /// the order of the text each would wait for the last.
    fn scheduled(mut steps: Vec<Step>) -> Self {
        let len = steps.len();
        // The steps on the longest way from each register to a result.
        let mut heights = vec![0u32; steps.last().map_or(0, |step| step.to as usize + 1)];
        for step in steps.iter().rev() {
            for operand in [step.a, step.b, step.c] {
                heights[operand as usize] = heights[operand as usize].max(heights[step.to as usize] + 1);
            }
        }
        let place = |step: &Step| step.action.rank() - f64::from(heights[step.to as usize]);
        order::sort(&mut steps, place);
        let group = |steps: &[Step]| Group { action: steps[0].action, steps: steps.into() };
        Self { groups: steps.chunk_by(|a, b| place(a) == place(b)).map(group).collect(), len }
    }

    /// Computes every node that depends on parameters alone.
    pub fn fixed(graph: &Graph) -> Self {
        let ids = (0..graph.nodes.len()).filter(|&id| !graph.reach[id].varies());
        Self::scheduled(ids.filter_map(|id| plain_step(graph, id)).collect())
    }

    /// Computes `targets`, once the fixed nodes, the variables and the time are in their registers.
    pub fn varying(graph: &Graph, targets: &[Id]) -> Self {
        Self::beyond(graph, targets, &[])
    }

    /// The same, if the `given` nodes are in their registers too.
    pub fn beyond(graph: &Graph, targets: &[Id], given: &[Id]) -> Self {
        let needed = graph.needed_beyond(targets, given);
        let is_computed = |id: &Id| needed[*id] && graph.reach[*id].varies() && !given.contains(id);
        let ids: Vec<Id> = (0..needed.len()).filter(is_computed).collect();
        let mut uses = vec![0u32; needed.len()];
        let operands = ids.iter().filter_map(|&id| graph.nodes[id].operands()).flat_map(|(a, b)| [a, b]);
        operands.chain(targets.iter().copied()).for_each(|id| uses[id] += 1);

        // A product that only feeds one sum is folded into it, which nearly halves the tape.
        let mut folded = vec![false; needed.len()];
        let mut steps = Vec::new();
        for &id in ids.iter().rev() {
            let mut fold = |action, c: Id, product: Id| match graph.nodes[product] {
                Node::Mul(a, b) if uses[product] == 1 && is_computed(&product) => {
                    folded[product] = true;
                    Some(Step { action, to: id as u32, a: a as u32, b: b as u32, c: c as u32 })
                }
                _ => None,
            };
            let step = match graph.nodes[id] {
                Node::Add(a, b) => fold(Action::AddProduct, a, b).or_else(|| fold(Action::AddProduct, b, a)),
                Node::Sub(a, b) => fold(Action::SubProduct, a, b),
                _ => None,
            };
            steps.extend(step.or_else(|| plain_step(graph, id).filter(|_| !folded[id])));
        }
        steps.reverse();
        Self::scheduled(steps)
    }

    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn run(&self, registers: &mut [f64]) {
        for Group { action, steps } in &self.groups {
            match *action {
                Action::Add => apply(steps, registers, |a, b| a + b),
                Action::Sub => apply(steps, registers, |a, b| a - b),
                Action::Mul => apply(steps, registers, |a, b| a * b),
                Action::Div => apply(steps, registers, |a, b| a / b),
                Action::AddProduct => apply_to_products(steps, registers, |c, product| c + product),
                Action::SubProduct => apply_to_products(steps, registers, |c, product| c - product),
                Action::Min => apply(steps, registers, f64::min),
                Action::Max => apply(steps, registers, f64::max),
                Action::Call(Function::Exp) => apply_exp(steps, registers),
                Action::Call(function) => apply(steps, registers, |a, b| function.apply(a, b)),
            }
        }
    }

    /// The same for many cells at once.
    pub fn run_lanes<const QUADS: usize>(&self, registers: &mut [Lanes<QUADS>]) {
        for step in self.groups.iter().flat_map(|group| &group.steps) {
            let (earlier, later) = registers.split_at_mut(step.to as usize);
            let (to, [a, b, c]) = (&mut later[0], [step.a, step.b, step.c].map(|id| &earlier[id as usize]));
            match step.action {
                Action::AddProduct => (0..to.0.len()).for_each(|k| to.0[k] = c.0[k] + a.0[k] * b.0[k]),
                Action::SubProduct => (0..to.0.len()).for_each(|k| to.0[k] = c.0[k] - a.0[k] * b.0[k]),
                // This exponential is quicker, and may differ in the last bit.
                Action::Call(Function::Exp) => to.set_to_exp(a),
                action => action.apply_to_many((to, a, b)),
            }
        }
    }
}

#[inline(always)]
fn apply(steps: &[Step], registers: &mut [f64], operation: impl Fn(f64, f64) -> f64) {
    for step in steps {
        registers[step.to as usize] = operation(registers[step.a as usize], registers[step.b as usize]);
    }
}

#[inline(always)]
fn apply_to_products(steps: &[Step], registers: &mut [f64], operation: impl Fn(f64, f64) -> f64) {
    for step in steps {
        let product = registers[step.a as usize] * registers[step.b as usize];
        registers[step.to as usize] = operation(registers[step.c as usize], product);
    }
}

fn apply_exp(steps: &[Step], registers: &mut [f64]) {
    for pair in steps.chunks(2) {
        let (first, last) = (&pair[0], &pair[pair.len() - 1]);
        let powers = [registers[first.a as usize], registers[last.a as usize]];
        [registers[first.to as usize], registers[last.to as usize]] = exp_of_pair(powers);
    }
}

fn plain_step(graph: &Graph, id: Id) -> Option<Step> {
    let (a, b) = graph.nodes[id].operands()?;
    Some(Step { action: Action::of(graph.nodes[id]), to: id as u32, a: a as u32, b: b as u32, c: 0 })
}
