//! The rules, compiled for a lattice. What differs from patch to patch is an input: each `near`, each `gap`, and `age`.

use super::local::{AGE, Local};
use super::mixed;
use crate::base::words::rounded;
use crate::base::{Error, Place, Result};
use crate::language::chance::Draw;
use crate::language::graph::{Graph, Id, Node, Switches};
use crate::language::guards::{Demand, Guard};
use crate::language::program::{FIRST_VARIABLE, Program};
use crate::language::tape::Tape;
use crate::model::{Halt, Values};

/// One use of `near`.
pub(super) struct Field {
    pub input: Id,
    /// What a patch in each state adds to it.
    pub bodies: Vec<Id>,
    pub radius: Id,
    pub place: Place,
}

/// The rules from one state.
pub(super) struct Transitions {
    /// Each one's rate or chance, and the state that it leads to.
    pub values: Vec<Id>,
    pub targets: Vec<u8>,
    pub tape: Tape,
    guards: Vec<Guard<Id>>,
}

/// Which of a patch's inputs a node depends on.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Locality {
    /// It is the same in every patch.
    None,
    One(Id),
    Many,
}

pub(super) struct Rulebook {
    pub graph: Graph,
    pub has_chances: bool,
    /// Each after any that it uses.
    pub fields: Vec<Field>,
    /// Each gap's input, and the share that it covers.
    pub gaps: Vec<(Id, Id)>,
    pub age: Id,
    pub states: Vec<Transitions>,
    pub localities: Vec<Locality>,
    pub draws: Vec<Draw>,
    pub first_variate: Id,
    draw_guards: Vec<Guard<Id>>,
    /// Computes all that varies but is the same in every patch.
    pub shared_tape: Tape,
    fixed_tape: Tape,
}

fn localities(graph: &Graph, first_variate: Id) -> Vec<Locality> {
    let mut all: Vec<Locality> = Vec::new();
    for (id, node) in graph.nodes.iter().enumerate() {
        all.push(match node.operands().map(|(a, b)| (all[a], all[b])) {
            None if matches!(node, Node::Input(_)) && id < first_variate => Locality::One(id),
            None => Locality::None,
            Some((Locality::None, other) | (other, Locality::None)) => other,
            Some((a, b)) => {
                if a == b {
                    a
                } else {
                    Locality::Many
                }
            }
        });
    }
    all
}

impl Rulebook {
    pub fn compile(local: &Local) -> Result<Self> {
        let file = &local.file;
        let own = file
            .neighbourhoods
            .iter()
            .map(|near| near.name.clone())
            .chain(file.gaps.iter().map(|gap| gap.name.clone()));
        let age = if local.age.is_some() { AGE } else { "age__unused" };
        let inputs: Vec<String> = own.chain([age.into()]).chain(file.draws.iter().map(Draw::variate)).collect();
        let mut program = Program::new(file, &inputs, Switches::Sharp)?;
        let mut fields = Vec::new();
        for (near, bodies) in file.neighbourhoods.iter().zip(&local.bodies) {
            let (input, radius) = (program.names[&near.name], program.insert(&near.radius));
            fields.push(Field {
                input,
                bodies: bodies.iter().map(|body| program.insert(body)).collect(),
                radius,
                place: near.place,
            });
        }
        let gaps: Vec<(Id, Id)> =
            file.gaps.iter().map(|gap| (program.names[&gap.name], program.insert(&gap.right))).collect();
        let mut states = Vec::new();
        for state in 0..file.states.len() {
            let rules = || file.rules.iter().filter(|rule| rule.from == state);
            let values: Vec<Id> = rules().map(|rule| program.insert(&rule.right)).collect();
            let guards = mixed::guards(file, local, state).iter().map(|guard| guard.compile(&mut program)).collect();
            let tape = Tape::varying(&program.graph, &values);
            states.push(Transitions { values, targets: rules().map(|rule| rule.to as u8).collect(), tape, guards });
        }
        let mut draw_guards: Vec<Guard<Id>> = file
            .guards
            .iter()
            .take(file.draws.len() + file.lookups.len())
            .map(|guard| guard.compile(&mut program))
            .collect();
        program.check_size()?;
        let (age, graph) = (program.names[age], program.graph);
        let localities = localities(&graph, age + 1);
        // A subscript that differs from patch to patch gives NaN out of range, which its rule's guard finds.
        draw_guards.retain(|guard| {
            !matches!(guard.demand, Demand::Subscript(..)) || guard.nodes().all(|id| localities[id] == Locality::None)
        });
        let shared: Vec<Id> = (0..localities.len()).filter(|&id| localities[id] == Locality::None).collect();
        if let Some(gap) = file.gaps.iter().zip(&gaps).find(|(_, (_, share))| localities[*share] != Locality::None) {
            return Err(Error::at(
                gap.0.place,
                "A gap's share is one for the whole landscape, so it cannot use near, gap or age.",
            ));
        }
        let mut rulebook = Self {
            shared_tape: Tape::varying(&graph, &shared),
            fixed_tape: Tape::fixed(&graph),
            has_chances: file.has_chances,
            draws: file.draws.clone(),
            first_variate: age + 1,
            graph,
            fields,
            gaps,
            age,
            states,
            localities,
            draw_guards,
        };
        rulebook.check_fields()?;
        rulebook.order_fields();
        Ok(rulebook)
    }

    fn check_fields(&self) -> Result<()> {
        for Field { bodies, radius, place, .. } in &self.fields {
            if self.graph.reach[*radius].varies() {
                return Err(Error::at(*place, "A radius takes numbers and parameters."));
            } else if !self.has_chances && bodies.iter().any(|&body| self.graph.reach[body].varies()) {
                return Err(Error::at(
                    *place,
                    "With rates on a lattice, near takes states and parameters. Put the rest outside it.",
                ));
            }
        }
        Ok(())
    }

    /// A field that reaches another through a named expression may have been written before it.
    fn order_fields(&mut self) {
        let mut waiting = std::mem::take(&mut self.fields);
        while !waiting.is_empty() {
            let is_ready = |field: &Field| {
                let is_plain = field.bodies.iter().all(|&body| self.localities[body] == Locality::None);
                is_plain || {
                    let needed = self.graph.needed_for(&field.bodies);
                    waiting.iter().all(|other| !needed[other.input])
                }
            };
            let ready = waiting.iter().position(is_ready).unwrap_or_default();
            self.fields.push(waiting.remove(ready));
        }
    }

    /// Registers with the parameters in them, and all that follows from those.
    pub fn registers(&self, p: Values) -> Vec<f64> {
        let mut registers = self.graph.registers();
        registers[self.time() + 1..][..p.all.len()].copy_from_slice(p.all);
        self.fixed_tape.run(&mut registers);
        registers
    }

    /// The node of time, which follows the shares of all states but the first.
    pub fn time(&self) -> Id {
        FIRST_VARIABLE + self.states.len() - 1
    }

    pub fn check_radii(&self, p: Values) -> Result<()> {
        let registers = self.registers(p);
        match self.fields.iter().find(|field| !(0.0..=f64::INFINITY).contains(&registers[field.radius])) {
            Some(field) => Err(Error::at(
                field.place,
                format!("A radius is 0 or more, and this is {}.", rounded(registers[field.radius])),
            )),
            None => Ok(()),
        }
    }

    fn check(&self, guards: &[Guard<Id>], registers: &mut [f64]) -> std::result::Result<(), Halt> {
        if guards.is_empty() {
            return Ok(());
        }
        Tape::varying(&self.graph, &guards.iter().flat_map(Guard::nodes).collect::<Vec<_>>()).run(registers);
        let time = registers[self.time()];
        guards
            .iter()
            .find_map(|guard| guard.reason(&self.graph, registers, time))
            .map_or(Ok(()), |reason| Err(Halt { time, reason }))
    }

    /// Why a patch in this state cannot go on, with its inputs in their registers.
    pub fn check_patch(&self, state: usize, registers: &mut [f64]) -> std::result::Result<(), Halt> {
        self.check(&self.states[state].guards, registers)
    }

    /// The same for the draws, once the shared tape has run.
    pub fn check_draws(&self, registers: &mut [f64]) -> std::result::Result<(), Halt> {
        if self.draw_guards.iter().all(|guard| guard.is_plainly_met(registers)) {
            Ok(())
        } else {
            self.check(&self.draw_guards, registers)
        }
    }
}
