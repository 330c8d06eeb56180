//! A model file's equations, compiled: rates, their symbolic Jacobian, and everything else that a run records.

use super::quadratic::LANES;
use crate::base::Result;
use crate::language::file::File;
use crate::language::graph::{Graph, Id, Switches};
use crate::language::guards::Guard;
use crate::language::program::{FIRST_VARIABLE, Program};
use crate::language::tape::Tape;
use crate::numerics::VariableSet;

/// Each takes a further batch from which to estimate an error. This many allow one for every variable.
const MOST_CONTROL_VARIATES: usize = crate::base::limits::VARIABLES;

/// The rate of a variable that moves in steps is its change in one step.
pub(in crate::families) struct System {
    pub n: usize,
    pub graph: Graph,
    /// The variables that are a factor of their own rate. Their growth rate is per capita; any other's is its whole rate.
    pub per_capita: VariableSet,
    /// The variables that may be negative.
    pub free: VariableSet,
    pub growth_rates: Vec<Id>,
    /// The derivatives of the growth rates, by rows.
    pub derivatives: Vec<Id>,
    /// If the growth rates are few and at most quadratic: the derivatives of `derivatives` by each variable in turn, or none if
    /// those are all 0.
    pub seconds: Option<Vec<Id>>,
    /// The highest degree of any rate.
    degree: u8,
    /// The variables, then the other recorded quantities.
    pub recorded: Vec<Id>,
    pub rates: Vec<Id>,
    /// In steps, each variable's next value; and what the draws gave, beyond what they give on average.
    pub nexts: Vec<Id>,
    pub control_variates: Vec<Id>,
    /// For each of those draws, the variables whose next values it enters.
    pub drawn_into: Vec<VariableSet>,
    /// The rate or the chance of each rule of patches.
    pub rules: Vec<Id>,
    pub guards: Vec<Guard<Id>>,
    pub initial: Vec<Id>,
    /// The node of the first standard random number.
    pub first_input: Id,
    /// The definitions, each after those that it uses.
    pub order: Vec<usize>,
    /// The nodes that depend on parameters alone and enter the rates.
    pub coefficients: Vec<Id>,
    /// The nodes that depend on time, with all that they are computed from.
    pub timed_nodes: Vec<Id>,
    pub fixed_tape: Tape,
    pub growth_tape: Tape,
    pub derivative_tape: Tape,
    pub record_tape: Tape,
    pub step_tape: Tape,
    pub guard_tape: Tape,
}

/// The names of a file's standard random numbers.
pub(super) fn variates(file: &File) -> Vec<String> {
    file.draws.iter().map(|draw| draw.variate()).collect()
}

pub(super) fn switches(file: &File) -> Switches {
    if file.steps.is_empty() { Switches::Ramped } else { Switches::Sharp }
}

impl System {
    /// `file.outputs` must list the variables first.
    pub fn compile(file: &File) -> Result<Self> {
        let mut program = Program::new(file, &variates(file), switches(file))?;
        let motions = program.insert_motions(file);
        Self::of_motions(file, program, motions)
    }

    /// With the given nodes as each variable's rate or next value.
    pub(super) fn of_motions(file: &File, mut program: Program, motions: Vec<Id>) -> Result<Self> {
        let n = motions.len();
        let (nexts, rates) = if file.steps.is_empty() {
            (Vec::new(), motions)
        } else {
            let change = |(i, &next): (usize, &Id)| program.graph.sub(next, FIRST_VARIABLE + i);
            let changes = motions.iter().enumerate().map(change).collect();
            (motions, changes)
        };
        let rules: Vec<Id> = file.rules.iter().map(|rule| program.insert(&rule.right)).collect();
        let guards: Vec<Guard<Id>> = file.guards.iter().map(|guard| guard.compile(&mut program)).collect();
        let control_variates: Vec<Id> =
            file.draws.iter().take(MOST_CONTROL_VARIATES).map(|draw| program.insert(&draw.control_variate())).collect();
        let free = VariableSet::matching(n, |i| file.free.contains(&file.motions()[i].name));
        let (mut shares, mut columns) = (Vec::new(), Vec::new());
        for (i, &rate) in rates.iter().enumerate() {
            shares.push(if free.contains(i) { None } else { program.graph.per_capita(rate, i) });
            program.check_size()?;
        }
        let growth_rates: Vec<Id> = (0..n).map(|i| shares[i].unwrap_or(rates[i])).collect();
        for j in 0..n {
            columns.push(program.graph.derivatives(&growth_rates, j));
            program.check_size()?;
        }
        let initial = program.starts(file)?;
        let Program { mut graph, names, order } = program;
        let derivatives: Vec<Id> = (0..n * n).map(|k| columns[k % n][k / n]).collect();
        let degree = |ids: &[Id]| ids.iter().map(|&id| graph.reach[id].degree).max().unwrap_or(0);
        let (degree, bends, timed) = (
            degree(&rates),
            degree(&growth_rates),
            rates.iter().any(|&rate| graph.reach[rate].time || graph.reach[rate].input),
        );
        let seconds = (n <= LANES && bends <= 2 && !timed)
            .then(|| (0..n).filter(|_| bends == 2).flat_map(|k| graph.derivatives(&derivatives, k)).collect());
        let recorded: Vec<Id> = file.outputs.iter().map(|output| names[&output.key]).collect();
        let recorded = graph.without_cancellation(&recorded);
        let guarded = guards.iter().flat_map(Guard::tested_nodes);
        let in_a_step: Vec<Id> = nexts.iter().chain(&control_variates).copied().chain(guarded).collect();
        let in_rates = graph.needed_for(&rates);
        let in_use = graph.needed_for(&[&rates[..], &recorded].concat());
        let with_time: Vec<Id> = (0..in_use.len()).filter(|&id| in_use[id] && graph.reach[id].time).collect();
        let for_time = graph.needed_for(&with_time);
        let first_input = FIRST_VARIABLE + n + 1 + file.parameters.len();
        let in_nexts: Vec<Vec<bool>> = nexts.iter().map(|&next| graph.needed_for(&[next])).collect();
        let drawn_into = |k: usize| VariableSet::matching(nexts.len(), |i| in_nexts[i][first_input + k]);
        Ok(Self {
            n,
            drawn_into: (0..control_variates.len()).map(drawn_into).collect(),
            free,
            timed_nodes: (0..for_time.len()).filter(|&id| for_time[id]).collect(),
            per_capita: VariableSet::matching(n, |i| shares[i].is_some()),
            initial,
            first_input,
            coefficients: (0..in_rates.len()).filter(|&id| in_rates[id] && !graph.reach[id].varies()).collect(),
            fixed_tape: Tape::fixed(&graph),
            growth_tape: Tape::varying(&graph, &growth_rates),
            derivative_tape: Tape::varying(&graph, &[&growth_rates[..], &derivatives].concat()),
            record_tape: Tape::varying(&graph, &recorded),
            step_tape: Tape::varying(&graph, if nexts.is_empty() { &[] } else { &in_a_step }),
            guard_tape: Tape::varying(&graph, &guards.iter().flat_map(Guard::nodes).collect::<Vec<_>>()),
            graph,
            nexts,
            control_variates,
            rules,
            guards,
            growth_rates,
            derivatives,
            seconds,
            degree,
            recorded,
            rates,
            order,
        })
    }

    pub fn all(&self) -> VariableSet {
        VariableSet::all(self.n)
    }

    /// Whether a rate or an output depends on time.
    pub fn is_timed(&self) -> bool {
        !self.timed_nodes.is_empty()
    }

    /// Whether a draw or a rule can go out of bounds along the way.
    pub fn has_varying_guards(&self) -> bool {
        self.guards.iter().any(|guard| guard.varies(&self.graph))
    }

    pub fn is_per_capita(&self, i: usize) -> bool {
        self.per_capita.contains(i)
    }

    pub fn is_quadratic(&self) -> bool {
        self.degree <= 2
    }

    /// Whether every rate per capita is linear in the variables.
    pub fn is_lotka_volterra(&self) -> bool {
        self.per_capita == self.all() && self.is_quadratic()
    }

    /// The operations in one evaluation of the growth rates, with the solver's own share.
    pub fn step_size(&self) -> usize {
        self.growth_tape.len() + 6 * self.n
    }

    /// The operations in one evaluation of the growth rates and their derivatives, with the algebra that follows it.
    pub fn size(&self) -> usize {
        self.derivative_tape.len() + self.n * self.n + 20
    }
}
