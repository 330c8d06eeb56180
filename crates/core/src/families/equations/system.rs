//! A model file's equations, compiled: rates, their symbolic Jacobian, and everything else that a run records.

use super::quadratic::{LANES, Quadratic};
use crate::base::words::{self, quoted};
use crate::base::{Error, Place, Result};
use crate::language::file::{Equation, File};
use crate::language::graph::{Graph, Id, Node};
use crate::language::syntax::FUNCTIONS;
use crate::language::tape::Tape;
use crate::numerics::linear::{mask, members};
use std::collections::BTreeMap;
use std::sync::Arc;

/// The most operations that a model and its Jacobian may take, so that no evaluation is slow.
const OPERATIONS: usize = 100_000;

pub(super) struct System {
    pub n: usize,
    pub graph: Graph,
    /// The variables that are a factor of their own rate. Their drive is the rate per capita; any other's is its rate.
    pub per_capita: u64,
    pub drives: Vec<Id>,
    /// The derivatives of the drives, by rows.
    slopes: Vec<Id>,
    /// If the drives are few and at most quadratic: the derivatives of `slopes` by each variable in turn, or none if
    /// those are all 0.
    pub seconds: Option<Vec<Id>>,
    /// The highest degree of any rate, and whether any depends on time.
    degree: u8,
    pub timed: bool,
    /// The variables, then the other recorded quantities.
    pub recorded: Vec<Id>,
    pub rates: Vec<Id>,
    /// The positions of the initial values among the parameters.
    pub initial: Vec<usize>,
    /// The definitions, each after those that it uses.
    pub order: Vec<usize>,
    /// The nodes that depend on parameters alone and enter the rates.
    pub coefficients: Vec<Id>,
    fixed_tape: Tape,
    drive_tape: Tape,
    slope_tape: Tape,
    record_tape: Tape,
}

/// The variables' nodes come first, after 0 and 1, then time, then the parameters.
const FIRST_VARIABLE: Id = 2;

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
        let (mut shares, mut columns) = (Vec::new(), Vec::new());
        for (i, &rate) in rates.iter().enumerate() {
            shares.push(graph.per_capita(rate, i));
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
        Ok(Self {
            n,
            per_capita: mask(n, |i| shares[i].is_some()),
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
            timed,
            recorded,
            rates,
            order,
        })
    }

    pub fn all(&self) -> u64 {
        u64::MAX >> (64 - self.n)
    }

    pub fn is_per_capita(&self, i: usize) -> bool {
        self.per_capita >> i & 1 == 1
    }

    pub fn is_quadratic(&self) -> bool {
        self.degree <= 2
    }

    /// Whether every rate per capita is linear in the variables.
    pub fn is_lotka_volterra(&self) -> bool {
        self.per_capita == self.all() && self.is_quadratic()
    }

    /// The operations in one evaluation of the drives and their slopes, with the algebra that follows it.
    pub fn size(&self) -> usize {
        self.slope_tape.len() + self.n * self.n + 20
    }
}

/// A system with values in its registers.
#[derive(Clone)]
pub(super) struct Evaluator {
    pub system: Arc<System>,
    pub registers: Vec<f64>,
    drives: Vec<f64>,
    /// By columns, `stride` apart.
    slopes: Vec<f64>,
    stride: usize,
    quadratic: Option<Quadratic>,
}

impl Evaluator {
    pub fn new(system: &Arc<System>, parameters: &[f64]) -> Self {
        let number = |node: &Node| if let Node::Number(bits) = node { f64::from_bits(*bits) } else { 0.0 };
        let stride = system.n.max(LANES);
        let mut evaluator = Self {
            system: system.clone(),
            registers: system.graph.nodes.iter().map(number).collect(),
            drives: vec![0.0; stride],
            slopes: vec![0.0; stride * system.n],
            stride,
            quadratic: system.seconds.as_ref().map(|_| Quadratic::default()),
        };
        evaluator.set_parameters(parameters);
        evaluator
    }

    pub fn set_parameters(&mut self, parameters: &[f64]) {
        let n = self.system.n;
        self.registers[FIRST_VARIABLE + n + 1..][..parameters.len()].copy_from_slice(parameters);
        self.system.fixed_tape.run(&mut self.registers);
        if self.quadratic.is_some() {
            self.point().fill(0.0);
            self.run_slope_tape();
        }
        if let (Some(quadratic), Some(seconds)) = (&mut self.quadratic, &self.system.seconds) {
            let second = |i: usize, j: usize, k: usize| self.registers[seconds[(k * n + i) * n + j]];
            quadratic.set(n, &self.drives, &self.slopes, (!seconds.is_empty()).then_some(second));
        }
    }

    fn copy_drives(&mut self) {
        self.drives.iter_mut().zip(&self.system.drives).for_each(|(drive, &id)| *drive = self.registers[id]);
    }

    pub fn run_slope_tape(&mut self) {
        self.system.slope_tape.run(&mut self.registers);
        self.copy_drives();
        for (i, row) in self.system.slopes.chunks_exact(self.system.n).enumerate() {
            row.iter().enumerate().for_each(|(j, &id)| self.slopes[j * self.stride + i] = self.registers[id]);
        }
    }

    pub fn start(&self, parameters: &[f64]) -> Vec<f64> {
        self.system.initial.iter().map(|&i| parameters[i]).collect()
    }

    /// The registers of the variables.
    #[inline]
    pub fn point(&mut self) -> &mut [f64] {
        &mut self.registers[FIRST_VARIABLE..FIRST_VARIABLE + self.system.n]
    }

    #[inline]
    pub fn x(&self, i: usize) -> f64 {
        self.registers[FIRST_VARIABLE + i]
    }

    #[inline]
    pub fn set_time(&mut self, time: f64) {
        self.registers[FIRST_VARIABLE + self.system.n] = time;
    }

    #[inline]
    pub fn move_to(&mut self, x: &[f64]) -> &mut Self {
        self.point().copy_from_slice(x);
        self
    }

    #[inline]
    pub fn compute_drives(&mut self) -> &Self {
        if self.quadratic.is_some() {
            return self.compute_slopes();
        }
        self.system.drive_tape.run(&mut self.registers);
        self.copy_drives();
        self
    }

    /// Computes the drives too.
    pub fn compute_slopes(&mut self) -> &Self {
        match &self.quadratic {
            Some(quadratic) => quadratic.evaluate(
                &self.registers[FIRST_VARIABLE..][..self.system.n],
                &mut self.drives,
                &mut self.slopes,
            ),
            None => self.run_slope_tape(),
        }
        self
    }

    #[inline(always)]
    pub fn drive(&self, i: usize) -> f64 {
        self.drives[i]
    }

    #[inline(always)]
    pub fn slope(&self, i: usize, j: usize) -> f64 {
        self.slopes[j * self.stride + i]
    }

    pub fn rate(&self, i: usize) -> f64 {
        match (self.system.is_per_capita(i), self.x(i)) {
            (false, _) => self.drive(i),
            (true, 0.0) => 0.0,
            (true, x) => x * self.drive(i),
        }
    }

    /// The Jacobian of the rates among the variables in `keep`, by rows, once the slopes are computed.
    pub fn jacobian(&self, keep: u64) -> Vec<f64> {
        let entry = |i: usize, j: usize| match (self.system.is_per_capita(i), self.x(i)) {
            (false, _) => self.slope(i, j),
            (true, x) => (if x == 0.0 { 0.0 } else { x * self.slope(i, j) }) + if i == j { self.drive(i) } else { 0.0 },
        };
        let mut matrix = Vec::with_capacity(keep.count_ones().pow(2) as usize);
        members(keep).for_each(|i| matrix.extend(members(keep).map(|j| entry(i, j))));
        matrix
    }

    /// The variables and the other recorded quantities, at the current point.
    pub fn record(&mut self, values: &mut [f64]) {
        self.system.record_tape.run(&mut self.registers);
        values.iter_mut().zip(&self.system.recorded).for_each(|(value, &id)| *value = self.registers[id]);
    }

    /// The variables that can move from 0 while only those in `present` are not 0, and those themselves.
    pub fn spread(&self, present: u64) -> u64 {
        let System { graph, rates, n, per_capita, .. } = &*self.system;
        if per_capita | present == self.system.all() {
            return present;
        }
        let mut zero = Vec::new();
        graph.vanishing(rates.iter().copied().max().unwrap_or(0), present, &self.registers, &mut zero);
        present | mask(*n, |i| !zero[rates[i]]) & !per_capita
    }

    /// The variables that can ever be above 0 from the start `x`.
    pub fn reachable(&self, x: &[f64]) -> u64 {
        let present = mask(x.len(), |i| x[i] > 0.0);
        let wider = |&present: &u64| Some(self.spread(present)).filter(|&wider| wider != present);
        std::iter::successors(Some(present), wider).last().unwrap_or(present)
    }
}
