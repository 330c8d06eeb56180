//! A file's named expressions in one graph, ready for whatever is computed from them.

use super::file::{Equation, File};
use super::function::FUNCTIONS;
use super::graph::{Graph, Id, Node, Switches};
use super::syntax::Expr;
use crate::base::words::{self, quoted};
use crate::base::{Error, Place, Result};
use std::collections::{BTreeMap, BTreeSet};

/// The variables' nodes come first, after 0 and 1. Then come time, the parameters and the inputs.
pub(crate) const FIRST_VARIABLE: Id = 2;
/// The most operations that a model and its Jacobian may take, so that no evaluation is slow.
const OPERATIONS: usize = 100_000;

pub(crate) struct Program {
    pub graph: Graph,
    pub names: BTreeMap<String, Id>,
    /// The definitions, each after those that it uses.
    pub order: Vec<usize>,
}

fn unknown_name(name: &str, place: Place, known: &BTreeSet<&str>) -> Error {
    let is_known = |part: &str| known.contains(part);
    if let Some((stem, below)) = name.split_once('-') {
        return Error::at(place, format!("There is no {stem}[-{below}]. Check the range of the index here."));
    }
    let product = (1..name.len()).map(|i| name.split_at(i)).find(|(a, b)| is_known(a) && is_known(b));
    let own = known.iter().copied().filter(|known| !known.contains("__"));
    let near = words::nearest(name, own.chain(FUNCTIONS.map(|(name, _)| name)));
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

fn circle(trail: &[&Equation]) -> Error {
    let names: Vec<&str> =
        trail.iter().chain(&trail[..1]).map(|one| one.name.as_str()).filter(|name| !name.contains("__")).collect();
    let message = format!("This definition is circular: {}. Give one of them a value.", names.join(" needs "));
    Error::at(trail[0].place, message)
}

impl Program {
    /// `inputs` are names whose values come from outside, whatever the file says of them.
    pub fn new(file: &File, inputs: &[String], switches: Switches) -> Result<Self> {
        let (mut graph, mut names) = (Graph::new(switches), BTreeMap::new());
        names.extend(file.variables().enumerate().map(|(i, name)| (name.to_string(), graph.node(Node::Variable(i)))));
        names.insert("t".into(), graph.node(Node::Time));
        names.extend(file.parameters.iter().enumerate().map(|(i, p)| (p.key.clone(), graph.node(Node::Parameter(i)))));
        names.extend(inputs.iter().enumerate().map(|(i, name)| (name.clone(), graph.node(Node::Input(i)))));
        if file.place_of("pi").is_none() {
            names.insert("pi".into(), graph.number(std::f64::consts::PI));
        }
        let mut program = Self { graph, names, order: Vec::new() };
        program.check_names(file)?;
        program.define(file)?;
        program.check_size()?;
        Ok(program)
    }

    fn check_names(&self, file: &File) -> Result<()> {
        let known: BTreeSet<&str> =
            self.names.keys().chain(file.definitions.iter().map(|d| &d.name)).map(String::as_str).collect();
        let mut unknown = None;
        for equation in file.equations() {
            equation.right.visit_names(&mut |name, place| {
                unknown = unknown.or((!known.contains(name)).then_some((name, place)));
            });
        }
        let output = file.outputs.iter().map(|output| output.key.as_str()).find(|key| !known.contains(key));
        let place = |key: &str| file.place_of(&format!("output {key}")).unwrap_or(file.first_place());
        match unknown.or(output.map(|key| (key, place(key)))) {
            Some((name, place)) => Err(unknown_name(name, place, &known)),
            None => Ok(()),
        }
    }

    /// Adds the definitions to the graph, each once the names that it uses are there.
    fn define(&mut self, file: &File) -> Result<()> {
        let positions: BTreeMap<&str, usize> =
            file.definitions.iter().zip(0..).map(|(one, i)| (one.name.as_str(), i)).collect();
        for first in 0..file.definitions.len() {
            let mut waiting = vec![first];
            while let Some(&i) = waiting.last() {
                let Equation { name, right, .. } = &file.definitions[i];
                let mut needed = None;
                if !self.names.contains_key(name) {
                    right.visit_names(&mut |used, _| {
                        needed = needed.or((!self.names.contains_key(used)).then(|| positions[used]))
                    });
                    if needed.is_none() {
                        let id = self.insert(right);
                        self.names.insert(name.clone(), id);
                        self.order.push(i);
                    }
                }
                match needed.map(|next| (next, waiting.iter().position(|&earlier| earlier == next))) {
                    None => drop(waiting.pop()),
                    Some((next, None)) => waiting.push(next),
                    Some((_, Some(start))) => {
                        return Err(circle(
                            &waiting[start..].iter().map(|&k| &file.definitions[k]).collect::<Vec<_>>(),
                        ));
                    }
                }
            }
        }
        Ok(())
    }

    /// Adds an expression whose names are all the file's.
    pub fn insert(&mut self, expr: &Expr) -> Id {
        self.graph.insert(expr, &self.names)
    }

    /// Adds each variable's next value or rate, in a form that keeps its digits for a rare species.
    pub fn insert_motions(&mut self, file: &File) -> Vec<Id> {
        let as_written: Vec<Id> = file.motions().iter().map(|motion| self.insert(&motion.right)).collect();
        self.graph.without_cancellation(&as_written)
    }

    pub fn check_size(&self) -> Result<()> {
        if self.graph.nodes.len() > OPERATIONS {
            return Err(Error::new("The model is too large: the limit, with its Jacobian, is 100,000 operations."));
        }
        Ok(())
    }

    /// The node of each variable's start.
    pub fn starts(&self, file: &File) -> Result<Vec<Id>> {
        let start = |variable: &str| {
            let key = format!("{variable}_0");
            let advice = format!("A start takes numbers, parameters and other starts, as in {variable}(0) = K/2.");
            let fixed = self.names.get(&key).copied().filter(|&id| !self.graph.reach[id].varies());
            fixed.ok_or_else(|| Error::at(file.place_of(&key).unwrap_or(file.first_place()), advice))
        };
        file.variables().map(start).collect()
    }
}
