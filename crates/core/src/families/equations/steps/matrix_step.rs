//! A step of many species, with their weighted sums as one matrix product and without the species that are absent. It
//! gives the numbers that the whole tape gives.

use super::super::evaluator::Evaluator;
use super::weighted_sums::{self, WeightedSum};
use crate::language::graph::{Id, Node};
use crate::language::guards::Guard;
use crate::language::tape::Tape;
use crate::numerics::VariableSet;
use crate::numerics::lanes::quadrupled;
use std::rc::Rc;
use wide::f64x4;

/// The sums that are worked on together.
const ROWS: usize = 8;
/// Any set of variables may be met again, but a long search meets too many to keep.
const MOST_KEPT: usize = 64;

/// Some rows of the matrix.
struct Block {
    /// The node of each sum, and that of its base.
    sums: Vec<(Id, Id)>,
    /// The weights of each quantity.
    columns: Vec<[f64x4; 2]>,
}

impl Block {
    fn new(sums: &[WeightedSum], quantities: &[Id], registers: &[f64]) -> Self {
        let mut columns = vec![[f64x4::ZERO; 2]; quantities.len()];
        for (row, sum) in sums.iter().enumerate() {
            for term in &sum.terms {
                let Ok(column) = quantities.binary_search(&term.quantity) else { continue };
                let weight = if term.is_subtracted { -registers[term.weight] } else { registers[term.weight] };
                columns[column][row / 4].as_mut_array()[row % 4] = weight;
            }
        }
        Self { sums: sums.iter().map(|sum| (sum.node, sum.base)).collect(), columns }
    }

    #[inline]
    fn multiply(&self, quantities: &[Id], registers: &mut [f64]) {
        let base = |row: usize| self.sums.get(row).map_or(0.0, |&(_, base)| registers[base]);
        let mut totals = [
            f64x4::from_array([base(0), base(1), base(2), base(3)]),
            f64x4::from_array([base(4), base(5), base(6), base(7)]),
        ];
        for (weights, &quantity) in self.columns.iter().zip(quantities) {
            let value = quadrupled(registers[quantity]);
            totals = [totals[0] + weights[0] * value, totals[1] + weights[1] * value];
        }
        for (row, &(node, _)) in self.sums.iter().enumerate() {
            registers[node] = totals[row / 4].as_array()[row % 4];
        }
    }
}

/// For one set of parameter values.
pub(super) struct MatrixStep {
    /// Those whose next values it gives. All others must be 0.
    pub variables: VariableSet,
    /// It computes the quantities and the bases.
    before: Tape,
    quantities: Vec<Id>,
    /// The quantities that are computed, and so may be infinite or undefined.
    derived: Vec<Id>,
    blocks: Vec<Block>,
    after: Tape,
    /// Those that can fail along the way.
    guards: Vec<Guard<Id>>,
}

impl MatrixStep {
    /// `None` if the step has no such sums.
    fn new(variables: VariableSet, Evaluator { system, registers, .. }: &Evaluator) -> Option<Self> {
        let graph = &system.graph;
        let can_fail = |guard: &&Guard<Id>| {
            guard.varies(graph) || graph.reach[guard.applies].varies() || !guard.is_plainly_met(registers)
        };
        let guards: Vec<Guard<Id>> = system.guards.iter().filter(can_fail).cloned().collect();
        let mut targets: Vec<Id> = variables.iter().map(|i| system.nexts[i]).collect();
        targets.extend(&system.control_variates);
        targets.extend(guards.iter().flat_map(Guard::tested_nodes));
        let sums = weighted_sums::find(graph, &targets);
        let terms = || sums.iter().flat_map(|sum| &sum.terms);
        if sums.is_empty() || terms().any(|term| !registers[term.weight].is_finite()) {
            return None;
        }
        let mut is_weighed = vec![false; graph.nodes.len()];
        terms().for_each(|term| is_weighed[term.quantity] = true);
        let is_absent = |id: Id| matches!(graph.nodes[id], Node::Variable(i) if !variables.contains(i));
        let quantities: Vec<Id> = (0..is_weighed.len()).filter(|&id| is_weighed[id] && !is_absent(id)).collect();
        let mut known: Vec<Id> = sums.iter().map(|sum| sum.base).chain(quantities.iter().copied()).collect();
        let before = Tape::varying(graph, &known);
        known.extend(sums.iter().map(|sum| sum.node));
        Some(Self {
            variables,
            before,
            derived: quantities.iter().copied().filter(|&id| graph.nodes[id].operands().is_some()).collect(),
            blocks: sums.chunks(ROWS).map(|sums| Block::new(sums, &quantities, registers)).collect(),
            quantities,
            after: Tape::beyond(graph, &targets, &known),
            guards,
        })
    }

    /// Computes the next values. False if the step needs the whole tape after all.
    #[inline]
    pub fn run(&self, registers: &mut [f64]) -> bool {
        self.before.run(registers);
        // A quantity that is not finite would spoil even the sums in which its weight is 0.
        if !self.derived.iter().all(|&id| registers[id].is_finite()) {
            return false;
        }
        self.blocks.iter().for_each(|block| block.multiply(&self.quantities, registers));
        self.after.run(registers);
        self.guards.iter().all(|guard| guard.is_plainly_met(registers))
    }
}

/// Those made so far, for one set of parameter values.
#[derive(Default)]
pub(super) struct MatrixSteps(Vec<(VariableSet, Option<Rc<MatrixStep>>)>);

impl MatrixSteps {
    pub fn among(&mut self, variables: VariableSet, evaluator: &Evaluator) -> Option<Rc<MatrixStep>> {
        if let Some((_, known)) = self.0.iter().find(|(own, _)| *own == variables) {
            return known.clone();
        }
        if self.0.len() == MOST_KEPT {
            self.0.clear();
        }
        let step = MatrixStep::new(variables, evaluator).map(Rc::new);
        self.0.push((variables, step.clone()));
        step
    }
}
