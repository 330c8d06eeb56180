//! Finds the sums in a step that weigh the same quantities, as each species' crowding weighs every density.

use crate::language::graph::{Graph, Id, Node, ONE};

/// With fewer terms in a sum, or fewer sums that share a quantity, the tape is as quick as a matrix.
const FEWEST_TERMS: usize = 3;
const FEWEST_SUMS: u32 = 3;

/// A fixed weight times a quantity that varies.
#[derive(Clone, Copy)]
pub(super) struct Term {
    pub weight: Id,
    pub is_subtracted: bool,
    pub quantity: Id,
}

/// A node that is its `base` with the terms added in turn. Their quantities are in the order of the graph, so a matrix
/// with its columns in that order rounds just as the tape does.
pub(super) struct WeightedSum {
    pub node: Id,
    pub base: Id,
    pub terms: Vec<Term>,
}

fn term(graph: &Graph, id: Id, is_subtracted: bool) -> Term {
    let (weight, quantity) = match graph.nodes[id] {
        Node::Mul(a, b) if !graph.reach[a].varies() => (a, b),
        Node::Mul(a, b) if !graph.reach[b].varies() => (b, a),
        _ => (ONE, id),
    };
    Term { weight, is_subtracted, quantity }
}

/// The last term of a sum or difference, and the node that it is added to.
fn last_term(graph: &Graph, id: Id) -> Option<(Term, Id)> {
    match graph.nodes[id] {
        Node::Sub(rest, last) => Some((term(graph, last, true), rest)),
        Node::Add(a, b) => {
            // The graph has forgotten which of the two was written first.
            let lateness = |id: Id| {
                let is_sum = matches!(graph.nodes[id], Node::Add(..) | Node::Sub(..));
                (graph.reach[id].varies(), !is_sum, term(graph, id, false).quantity)
            };
            let (rest, last) = if lateness(a) < lateness(b) { (a, b) } else { (b, a) };
            Some((term(graph, last, false), rest))
        }
        _ => None,
    }
}

/// The longest sum that ends in a node, of quantities that pass `is_shared`.
fn longest(graph: &Graph, node: Id, is_shared: &dyn Fn(Id) -> bool) -> WeightedSum {
    let mut sum = WeightedSum { node, base: node, terms: Vec::new() };
    while let Some((term, rest)) = last_term(graph, sum.base) {
        let is_in_order = sum.terms.last().is_none_or(|later| term.quantity < later.quantity);
        if !(is_in_order && graph.reach[term.quantity].varies() && is_shared(term.quantity)) {
            break;
        }
        sum.terms.push(term);
        sum.base = rest;
    }
    sum.terms.reverse();
    sum
}

/// The long sums that the `targets` need.
fn long_sums(graph: &Graph, targets: &[Id], is_shared: &dyn Fn(Id) -> bool) -> Vec<WeightedSum> {
    let mut needed = vec![false; targets.iter().max().map_or(0, |last| last + 1)];
    targets.iter().for_each(|&target| needed[target] = true);
    let mut sums = Vec::new();
    for id in (0..needed.len()).rev() {
        let Some((a, b)) = graph.nodes[id].operands().filter(|_| needed[id]) else { continue };
        let sum = longest(graph, id, is_shared);
        if sum.terms.len() >= FEWEST_TERMS {
            sums.push(sum);
        } else {
            (needed[a], needed[b]) = (true, true);
        }
    }
    sums
}

/// The sums to compute as one matrix product, on the way to the `targets`.
pub(super) fn find(graph: &Graph, targets: &[Id]) -> Vec<WeightedSum> {
    let mut uses = vec![0u32; graph.nodes.len()];
    long_sums(graph, targets, &|_| true).iter().flat_map(|sum| &sum.terms).for_each(|term| uses[term.quantity] += 1);
    long_sums(graph, targets, &|quantity| uses[quantity] >= FEWEST_SUMS)
}
