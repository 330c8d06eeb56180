//! A model file's equations, compiled: rates, their symbolic Jacobian, and everything else that a run records.

use super::quadratic::LANES;
use crate::base::words::{self, quoted};
use crate::base::{Error, Place, Result};
use crate::language::file::{Equation, File};
use crate::language::function::FUNCTIONS;
use crate::language::graph::{Graph, Id, Node};
use crate::language::tape::Tape;
use crate::numerics::VariableSet;
use std::collections::BTreeMap;

/// The most operations that a model and its Jacobian may take, so that no evaluation is slow.
const OPERATIONS: usize = 100_000;

pub(super) struct System {
    pub n: usize,
    pub graph: Graph,
    /// The variables that are a factor of their own rate. Their drive is the rate per capita; any other's is its rate.
    pub per_capita: VariableSet,
    /// The variables that may be negative.
    pub free: VariableSet,
    pub drives: Vec<Id>,
    /// The derivatives of the drives, by rows.
    pub slopes: Vec<Id>,
    /// If the drives are few and at most quadratic: the derivatives of `slopes` by each variable in turn, or none if
    /// those are all 0.
    pub seconds: Option<Vec<Id>>,
    /// The highest degree of any rate.
    degree: u8,
    /// The variables, then the other recorded quantities.
    pub recorded: Vec<Id>,
    pub rates: Vec<Id>,
    /// The positions of the initial values among the parameters.
    pub initial: Vec<usize>,
    /// The definitions, each after those that it uses.
    pub order: Vec<usize>,
    /// The nodes that depend on parameters alone and enter the rates.
    pub coefficients: Vec<Id>,
    /// The nodes that depend on time, with all that they are computed from.
    pub timed_nodes: Vec<Id>,
    pub fixed_tape: Tape,
    pub drive_tape: Tape,
    pub slope_tape: Tape,
    pub record_tape: Tape,
}

/// The variables' nodes come first, after 0 and 1, then time, then the parameters.
pub(super) const FIRST_VARIABLE: Id = 2;

fn unknown_name(name: &str, place: Place, known: &[&str]) -> Error {
    let is_known = |part: &str| known.contains(&part);
    let product = (1..name.len()).map(|i| name.split_at(i)).find(|(a, b)| is_known(a) && is_known(b));
    let near = words::nearest(name, known.iter().copied().chain(FUNCTIONS.map(|(name, _)| name)));
    let hint =
        match (product, near.filter(|near| name.len() > 1 && strsim::osa_distance(near, name) <= 1 + name.len() / 4)) {
            (Some((a, b)), _) => format!("Did you mean {a}*{b}? If not, add"),
            (None, Some(near)) => format!("Did you mean {near}? If not, add"),
            (None, None) => "To make it a parameter, add".into(),
        };
    Error {
        undefined: Some(name.into()),
        ..Error::at(place, format!("{} has no value. {hint} a line such as {name} = 1.", quoted(name)))
    }
}

/// Adds the definitions to the graph, each once the names that it uses are there.
fn define(file: &File, graph: &mut Graph, names: &mut BTreeMap<String, Id>) -> Result<Vec<usize>> {
    let waits_for = |equation: &Equation, names: &BTreeMap<String, Id>| {
        let mut missing = None;
        equation.right.visit_names(&mut |name, _| {
            missing = missing.take().or((!names.contains_key(name)).then(|| name.to_string()))
        });
        missing
    };
    let (mut order, mut waiting) = (Vec::new(), (0..file.definitions.len()).collect::<Vec<_>>());
    while let Some(ready) = waiting.iter().position(|&i| waits_for(&file.definitions[i], names).is_none()) {
        order.push(waiting.remove(ready));
        let definition = &file.definitions[order[order.len() - 1]];
        let id = graph.insert(&definition.right, names);
        names.insert(definition.name.clone(), id);
    }
    let mut trail: Vec<&Equation> = Vec::new();
    let mut next = waiting.first().map(|&i| &file.definitions[i]);
    while let Some(definition) = next {
        if let Some(start) = trail.iter().position(|seen| seen.name == definition.name) {
            let circle: Vec<&str> = trail[start..].iter().chain([&definition]).map(|seen| seen.name.as_str()).collect();
            let message = format!("This definition is circular: {}. Give one of them a value.", circle.join(" needs "));
            return Err(Error::at(definition.place, message));
        }
        trail.push(definition);
        let needed = waits_for(definition, names);
        next = file.definitions.iter().find(|other| Some(&other.name) == needed.as_ref());
    }
    Ok(order)
}

impl System {
    /// `file.outputs` must list the variables first.
    pub fn compile(file: &File) -> Result<Self> {
        let (n, mut graph) = (file.rates.len(), Graph::new());
        let mut names = BTreeMap::new();
        names.extend(file.rates.iter().enumerate().map(|(i, rate)| (rate.name.clone(), graph.node(Node::Variable(i)))));
        names.insert("t".into(), graph.node(Node::Time));
        names.extend(file.parameters.iter().enumerate().map(|(i, p)| (p.key.clone(), graph.node(Node::Parameter(i)))));
        if file.place_of("pi").is_none() {
            names.insert("pi".into(), graph.number(std::f64::consts::PI));
        }
        let known: Vec<&str> =
            names.keys().chain(file.definitions.iter().map(|d| &d.name)).map(String::as_str).collect();
        let mut unknown = None;
        for equation in file.rates.iter().chain(&file.definitions) {
            equation.right.visit_names(&mut |name, place| {
                unknown = unknown.or((!known.contains(&name)).then_some((name, place)))
            });
        }
        let undefined = |output: &&crate::language::Quantity| !known.contains(&output.key.as_str());
        let place = |key: &str| file.place_of(key).unwrap_or(file.rates[0].place);
        if let Some((name, place)) =
            unknown.or(file.outputs.iter().find(undefined).map(|o| (o.key.as_str(), place(&o.key))))
        {
            return Err(unknown_name(name, place, &known));
        }
        let order = define(file, &mut graph, &mut names)?;

        let rates: Vec<Id> = file.rates.iter().map(|rate| graph.insert(&rate.right, &names)).collect();
        let too_large = || Error::new("The model is too large: the limit, with its Jacobian, is 100,000 operations.");
        let free = VariableSet::matching(n, |i| file.free.contains(&file.rates[i].name));
        let (mut shares, mut columns) = (Vec::new(), Vec::new());
        for (i, &rate) in rates.iter().enumerate() {
            shares.push(if free.contains(i) { None } else { graph.per_capita(rate, i) });
            (graph.nodes.len() <= OPERATIONS).then_some(()).ok_or_else(too_large)?;
        }
        let drives: Vec<Id> = (0..n).map(|i| shares[i].unwrap_or(rates[i])).collect();
        for j in 0..n {
            columns.push(graph.derivatives(&drives, j));
            (graph.nodes.len() <= OPERATIONS).then_some(()).ok_or_else(too_large)?;
        }
        let slopes: Vec<Id> = (0..n * n).map(|k| columns[k % n][k / n]).collect();
        let degree = |ids: &[Id]| ids.iter().map(|&id| graph.reach[id].degree).max().unwrap_or(0);
        let (degree, bends, timed) =
            (degree(&rates), degree(&drives), rates.iter().any(|&rate| graph.reach[rate].time));
        let seconds = (n <= LANES && bends <= 2 && !timed)
            .then(|| (0..n).filter(|_| bends == 2).flat_map(|k| graph.derivatives(&slopes, k)).collect());
        let recorded: Vec<Id> = file.outputs.iter().map(|output| names[&output.key]).collect();
        let initial =
            |rate: &Equation| file.parameters.iter().position(|p| p.key.strip_suffix("_0") == Some(&rate.name));
        let in_rates = graph.needed_for(&rates);
        let in_use = graph.needed_for(&[&rates[..], &recorded].concat());
        let with_time: Vec<Id> = (0..in_use.len()).filter(|&id| in_use[id] && graph.reach[id].time).collect();
        let for_time = graph.needed_for(&with_time);
        Ok(Self {
            n,
            free,
            timed_nodes: (0..for_time.len()).filter(|&id| for_time[id]).collect(),
            per_capita: VariableSet::matching(n, |i| shares[i].is_some()),
            initial: file.rates.iter().filter_map(initial).collect(),
            coefficients: (0..in_rates.len()).filter(|&id| in_rates[id] && !graph.reach[id].varies()).collect(),
            fixed_tape: Tape::fixed(&graph),
            drive_tape: Tape::varying(&graph, &drives),
            slope_tape: Tape::varying(&graph, &[&drives[..], &slopes].concat()),
            record_tape: Tape::varying(&graph, &recorded),
            graph,
            drives,
            slopes,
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

    /// The operations in one evaluation of the drives, with the solver's own share.
    pub fn step_size(&self) -> usize {
        self.drive_tape.len() + 6 * self.n
    }

    /// The operations in one evaluation of the drives and their slopes, with the algebra that follows it.
    pub fn size(&self) -> usize {
        self.slope_tape.len() + self.n * self.n + 20
    }
}
