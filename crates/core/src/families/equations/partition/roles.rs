//! Which parts of a model stand for the environment and for competition, where its text does not say.

use super::super::system::{System, switches, variates};
use crate::base::words::rounded;
use crate::language::file::File;
use crate::language::function::Function;
use crate::language::graph::{Graph, Id, Node, ONE, ZERO};
use crate::language::program::{FIRST_VARIABLE, Program};
use crate::numerics::VariableSet;

/// An expression with no name is spelt out to this depth, and with "…" below it.
const DEEPEST_SPELLING: usize = 6;

/// A model with its environment, and any competition that it names, opened as inputs.
pub(super) struct Roles {
    /// The model as it is, and the node there of each of the `conditions` and then of the `crowding`.
    pub plain: Program,
    pub sources: Vec<Id>,
    /// The opened model, to which all other nodes belong.
    pub open: Program,
    pub motions: Vec<Id>,
    /// The inputs that are environment, and those that are competition.
    pub conditions: Vec<Id>,
    pub crowding: Vec<Id>,
    /// See [`held_whole`].
    pub whole: Vec<Id>,
    /// The variables that are environment.
    pub weather: VariableSet,
}

/// The free variables that no density affects.
fn unaffected(system: &System) -> VariableSet {
    let narrowed = |set: VariableSet, _| set.filter(|i| set.includes(system.graph.reach[system.rates[i]].variables));
    (0..system.free.len()).fold(system.free, narrowed)
}

impl Roles {
    pub fn of(file: &File, system: &System) -> Option<Self> {
        let mut plain = Program::new(file, &variates(file), switches(file)).ok()?;
        let plain_motions = plain.insert_motions(file);
        let is_variable = |name: &String| file.variables().any(|variable| variable == name);
        let variables_among =
            |names: &[String]| VariableSet::matching(system.n, |i| names.contains(&file.motions()[i].name));
        let mut outside: Vec<String> = file.draws.iter().map(|draw| draw.name.clone()).collect();
        let season = named_season(file, &plain, &plain_motions).filter(|_| file.environment.is_empty());
        for name in file.environment.iter().chain(&season).filter(|name| !is_variable(name)) {
            if !outside.contains(name) {
                outside.push(name.clone());
            }
        }
        let named: Vec<String> =
            outside.iter().chain(file.competition.iter().filter(|name| !is_variable(name))).cloned().collect();
        let mut open = Program::new(file, &[variates(file), named.clone()].concat(), switches(file)).ok()?;
        let motions = open.insert_motions(file);
        let [sources, mut conditions] =
            [&plain, &open].map(|program| named.iter().map(|name| program.names[name]).collect::<Vec<Id>>());
        let crowding = conditions.split_off(outside.len());
        let whole = held_whole(&open.graph, &motions, &crowding);
        let weather = (unaffected(system) | variables_among(&file.environment)) - variables_among(&file.competition);
        Some(Self { plain, sources, open, motions, conditions, crowding, whole, weather })
    }

    /// All that is held as environment.
    pub fn environment(&self) -> Vec<Id> {
        let variables = self.weather.iter().map(|i| FIRST_VARIABLE + i);
        self.conditions.iter().chain(&self.whole).copied().chain(variables).collect()
    }
}

fn is_of_time_alone(graph: &Graph, id: Id) -> bool {
    graph.reach[id].time && graph.reach[id].variables.is_empty() && !graph.reach[id].input
}

/// The greatest parts of the `targets` that are `eligible`.
fn greatest_parts(graph: &Graph, targets: &[Id], eligible: impl Fn(Id) -> bool) -> Vec<Id> {
    let all: Vec<Id> = (0..graph.nodes.len()).filter(|&id| eligible(id)).collect();
    let needed = graph.needed_beyond(targets, &all);
    all.into_iter().filter(|&id| needed[id]).collect()
}

/// The one named wave through which time enters, such as a temperature. A phase or a date is none: its mean is no weather.
fn named_season(file: &File, program: &Program, motions: &[Id]) -> Option<String> {
    let graph = &program.graph;
    let needs =
        |needed: Vec<bool>, test: fn(Node) -> bool| graph.nodes.iter().zip(needed).any(|(node, is)| is && test(*node));
    let is_season = |id: Id| {
        is_of_time_alone(graph, id)
            && needs(graph.needed_for(&[id]), |node| matches!(node, Node::Call(Function::Sin | Function::Cos, ..)))
            && graph.needed_for(motions)[id]
            && !needs(graph.needed_beyond(motions, &[id]), |node| node == Node::Time)
    };
    let names = file.definitions.iter().map(|one| &one.name).filter(|name| !name.contains("__"));
    names.filter(|name| is_season(program.names[*name])).min_by_key(|name| program.names[*name]).cloned()
}

/// The parts of the environment that are held whole: what depends on time alone, and what a test of a draw gives, since a
/// fifth of a bad year is no kind of year. The `crowding` inputs are competition.
fn held_whole(graph: &Graph, motions: &[Id], crowding: &[Id]) -> Vec<Id> {
    let count = graph.nodes.len();
    let (mut is_crowded, mut is_switched) = (vec![false; count], vec![false; count]);
    for (id, node) in graph.nodes.iter().enumerate() {
        let has_crowded_operand = node.operands().is_some_and(|(a, b)| is_crowded[a] || is_crowded[b]);
        is_crowded[id] = crowding.contains(&id) || has_crowded_operand || !graph.reach[id].variables.is_empty();
        let is_switch = match *node {
            Node::Call(Function::Less | Function::AtLeast | Function::Equal | Function::Floor, ..) => true,
            Node::Call(Function::Gate, a, _) | Node::Sub(ONE, a) => is_switched[a],
            Node::Add(a, b) | Node::Mul(a, b) => is_switched[a] && is_switched[b],
            _ => false,
        };
        is_switched[id] = is_switch && graph.reach[id].input && !is_crowded[id];
    }
    greatest_parts(graph, motions, |id| is_switched[id] || is_of_time_alone(graph, id))
}

/// The greatest linear expressions through which others act on the variables `own`.
pub(super) fn crowding_sums(graph: &Graph, motions: &[Id], own: VariableSet, weather: VariableSet) -> Vec<Id> {
    let own_motions: Vec<Id> = own.iter().map(|i| motions[i]).collect();
    let sums = greatest_parts(graph, &own_motions, |id| {
        graph.reach[id].degree == 1 && !(own | weather).includes(graph.reach[id].variables)
    });
    let mut sums: Vec<Id> = sums.into_iter().map(|sum| within_response(graph, sum).unwrap_or(sum)).collect();
    sums.sort_unstable();
    sums.dedup();
    sums
}

/// The one operand of a linear expression that has densities in it, and then the other.
fn linear_operand(graph: &Graph, id: Id) -> Option<(Id, Id)> {
    match graph.nodes[id].operands()? {
        (a, b) if graph.reach[b].degree == 0 => Some((a, b)),
        (a, b) if graph.reach[a].degree == 0 => Some((b, a)),
        _ => None,
    }
}

/// Whether a linear expression has a term with no density in it.
fn has_constant_term(graph: &Graph, id: Id) -> bool {
    match graph.nodes[id] {
        _ if graph.reach[id].degree == 0 => id != ZERO,
        Node::Add(a, b) | Node::Sub(a, b) => has_constant_term(graph, a) || has_constant_term(graph, b),
        _ => linear_operand(graph, id).is_some_and(|(linear, _)| has_constant_term(graph, linear)),
    }
}

/// The bracket in `r(T)*(1 - N1 - N2) - m`. A factor that scales growth as well as crowding is a response to the
/// environment, and no weight of the densities. Held with them, it would hide the storage effect.
fn within_response(graph: &Graph, sum: Id) -> Option<Id> {
    let (linear, other) = linear_operand(graph, sum)?;
    let is_factor = !matches!(graph.nodes[sum], Node::Add(..) | Node::Sub(..));
    let is_response = is_factor && graph.reach[other].varies() && has_constant_term(graph, linear);
    within_response(graph, linear).or(is_response.then_some(linear))
}

/// Whether the environment multiplies a density in a linear expression, so that the bare density cannot stand for it.
pub(super) fn is_weighted(graph: &Graph, sum: Id) -> bool {
    let weights = |a: Id, b: Id| graph.reach[a].degree == 1 && graph.reach[b].varies();
    graph.nodes.iter().zip(graph.needed_for(&[sum])).any(|(node, is_needed)| match *node {
        Node::Mul(a, b) | Node::Div(a, b) | Node::Call(Function::Gate, a, b) => {
            is_needed && (weights(a, b) || weights(b, a))
        }
        _ => false,
    })
}

/// A linear expression as a formula, without the terms that have no density in them.
pub(super) fn spelt(program: &Program, sum: Id) -> String {
    spell(program, sum, 0, false)
}

fn spell(program: &Program, id: Id, depth: usize, is_factor: bool) -> String {
    let (graph, node) = (&program.graph, program.graph.nodes[id]);
    let is_linear = graph.reach[id].degree == 1 && node.operands().is_some();
    let is_dropped = |term: Id| is_linear && graph.reach[term].degree == 0;
    let term = |id: Id| spell(program, id, depth, false);
    let factor = |id: Id| spell(program, id, depth + 1, true);
    let bracketed = |text: String| if is_factor { format!("({text})") } else { text };
    match (name_of(program, id), node) {
        (_, Node::Number(bits)) => rounded(f64::from_bits(bits)),
        (Some(name), _) if !is_linear => name.into(),
        _ if depth > DEEPEST_SPELLING => "…".into(),
        (_, Node::Add(a, b) | Node::Sub(a, b)) if is_dropped(b) => spell(program, a, depth, is_factor),
        (_, Node::Add(a, b)) if is_dropped(a) => spell(program, b, depth, is_factor),
        (_, Node::Sub(a, b)) if is_dropped(a) || a == ZERO => bracketed(format!("-{}", factor(b))),
        (_, Node::Add(a, b)) => bracketed(format!("{} + {}", term(a), term(b))),
        (_, Node::Sub(a, b)) => bracketed(format!("{} - {}", term(a), factor(b))),
        (_, Node::Mul(a, b) | Node::Call(Function::Gate, a, b)) => format!("{}*{}", factor(a), factor(b)),
        (_, Node::Div(a, b)) => bracketed(format!("{}/{}", factor(a), factor(b))),
        _ => "…".into(),
    }
}

/// The name that the text gives a node. Names with two underscores are the compiler's own.
fn name_of(program: &Program, id: Id) -> Option<&str> {
    program.names.iter().find(|(name, own)| **own == id && !name.contains("__")).map(|(name, _)| name.as_str())
}

/// A part of the environment by its name, or else by what it is worked out from.
pub(super) fn described(program: &Program, id: Id) -> String {
    name_of(program, id).map(str::to_string).unwrap_or_else(|| {
        let needed = program.graph.needed_for(&[id]);
        let is_source = |own: &Id| needed[*own] && matches!(program.graph.nodes[*own], Node::Input(_) | Node::Time);
        let sources: Vec<&str> = (0..id).filter(is_source).filter_map(|own| name_of(program, own)).collect();
        format!("the effect of {}", sources.join(" and "))
    })
}
