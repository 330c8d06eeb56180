//! What must hold of a model's draws and rules at every moment, and the words for when it does not.

use super::chance::{Distribution, Draw};
use super::graph::{Graph, Id};
use super::program::Program;
use super::syntax::Expr;
use crate::base::Place;
use crate::base::words::{listed, rounded, significant};

/// A rate or a chance is out of bounds only by more than this share of the terms that make it up.
const ROUNDING: f64 = 1e-9;
/// A message gives this many of the values that led to it.
const MOST_CAUSES: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Demand {
    /// A rule's rate or chance.
    NotNegative,
    /// The sum of the chances from one state.
    AtMostOne,
    Arguments(Distribution),
    /// A subscript that varies, and the first and last members of its list.
    Subscript(i64, i64),
}

/// `T` is an expression, or a node once it is compiled.
#[derive(Clone)]
pub(crate) struct Guard<T> {
    pub demand: Demand,
    pub values: [T; 2],
    /// It is in force while this is above 0.
    pub applies: T,
    /// What it is about, such as "the rate of A -> B".
    pub subject: String,
    pub place: Place,
    /// What its values are computed from, as the text writes them.
    pub causes: Vec<(String, T)>,
}

impl Guard<Expr> {
    pub fn of_draw(draw: &Draw) -> Self {
        let (values, causes) = (draw.judged(), causes_in(&draw.arguments, str::to_string));
        let demand = Demand::Arguments(draw.distribution);
        Self { demand, values, applies: Expr::Number(1.0), subject: draw.name.clone(), place: draw.place, causes }
    }

    pub fn compile(&self, program: &mut Program) -> Guard<Id> {
        Guard {
            demand: self.demand,
            values: self.values.each_ref().map(|value| program.insert(value)),
            applies: program.insert(&self.applies),
            subject: self.subject.clone(),
            place: self.place,
            causes: self.causes.iter().map(|(label, value)| (label.clone(), program.insert(value))).collect(),
        }
    }
}

/// The first few names in some expressions, each with what `label` calls it.
pub(crate) fn causes_in<'a>(
    all: impl IntoIterator<Item = &'a Expr>,
    label: impl Fn(&str) -> String,
) -> Vec<(String, Expr)> {
    let mut names: Vec<&str> = Vec::new();
    for expr in all {
        expr.visit_names(&mut |name, _| {
            if names.len() < MOST_CAUSES && !names.contains(&name) {
                names.push(name);
            }
        });
    }
    names.into_iter().map(|name| (label(name), Expr::name(name))).collect()
}

impl Guard<Id> {
    /// The nodes that say whether it is met.
    pub fn tested_nodes(&self) -> impl Iterator<Item = Id> {
        self.values.into_iter().chain([self.applies])
    }

    /// Those, and the nodes that its message names.
    pub fn nodes(&self) -> impl Iterator<Item = Id> {
        self.tested_nodes().chain(self.causes.iter().map(|(_, id)| *id))
    }

    pub fn varies(&self, graph: &Graph) -> bool {
        self.values.iter().any(|&id| graph.reach[id].varies())
    }

    #[inline]
    pub fn is_plainly_met(&self, registers: &[f64]) -> bool {
        let value = registers[self.values[0]];
        match self.demand {
            _ if registers[self.applies] <= 0.0 => true,
            Demand::NotNegative => (0.0..f64::INFINITY).contains(&value),
            Demand::AtMostOne => value <= 1.0 + ROUNDING,
            Demand::Arguments(distribution) => distribution.accepts([value, registers[self.values[1]]]),
            Demand::Subscript(first, last) => value.fract() == 0.0 && (first as f64..=last as f64).contains(&value),
        }
    }

    /// What is wrong, beyond rounding, once all its nodes are in their registers.
    pub fn breach(&self, graph: &Graph, registers: &[f64]) -> Option<String> {
        if self.is_plainly_met(registers) {
            return None;
        }
        let (Self { subject, values: [id, second], .. }, value) = (self, registers[self.values[0]]);
        let fault = match self.demand {
            Demand::Arguments(distribution) => {
                format!("{subject} cannot be drawn: {}", distribution.fault([value, registers[*second]])?)
            }
            _ if !value.is_finite() => format!("{subject} is undefined or infinite"),
            Demand::Subscript(first, last) => {
                format!("{subject} is {}, and the list runs from {first} to {last}", significant(value, 10))
            }
            Demand::AtMostOne => format!("{subject} sum to {}, which is more than 1", significant(value, 10)),
            Demand::NotNegative => {
                let terms = graph.term_sizes(*id, &mut registers.to_vec())[*id];
                (value < -ROUNDING * terms).then(|| format!("{subject} is {}, which is negative", rounded(value)))?
            }
        };
        let causes: Vec<String> =
            self.causes.iter().map(|(label, id)| format!("{label} = {}", rounded(registers[*id]))).collect();
        Some(if causes.is_empty() { format!("{fault}.") } else { format!("{fault}, with {}.", listed(&causes)) })
    }

    /// The same as the reason why a run stopped.
    pub fn reason(&self, graph: &Graph, registers: &[f64], time: f64) -> Option<String> {
        Some(format!("Line {}: at time {}, {}", self.place.line, rounded(time), self.breach(graph, registers)?))
    }
}
