//! The diagrams that a system's equations imply: who affects whom, and which state of a patch turns into which.

use super::Equations;
use super::evaluator::Evaluator;
use super::system::System;
use crate::language::Quantity;
use crate::language::tape::Tape;
use crate::model::Values;
use crate::model::diagram::{Diagram, Edge, Meaning, Node};
use crate::numerics::linear::largest;

/// A diagram with more nodes than this cannot be read.
const MOST_NODES: usize = 12;

fn node(equations: &Equations, i: usize, level: usize, size: f64) -> Node {
    let species = (0..equations.species.len()).filter(|&s| equations.variables_of(s).contains(i)).collect();
    Node { key: equations.recorded[i].key.clone(), label: equations.recorded[i].label.clone(), level, size, species }
}

/// The signs of the community matrix, where every variable is present.
pub(super) fn effects(equations: &Equations, p: Values, state: Option<&[f64]>) -> Option<Diagram> {
    let n = Some(equations.system.n).filter(|&n| n <= MOST_NODES)?;
    let mut evaluator = Evaluator::new(&equations.system, p.all);
    let start = evaluator.start();
    let inside: Vec<f64> = start.iter().map(|&x| if x != 0.0 { x } else { 0.1 }).collect();
    let here = evaluator.move_to(&inside).compute_derivatives();
    let eats = |i: usize, j: usize| i != j && here.derivative(i, j) > 0.0 && here.derivative(j, i) < 0.0;
    let mut levels = vec![0; n];
    for _ in 0..n {
        levels = (0..n)
            .map(|i| (0..n).filter(|&j| eats(i, j)).map(|j| levels[j] + 1).max().unwrap_or(0).min(n - 1))
            .collect();
    }
    let effect = |k: usize| Edge { from: k % n, to: k / n, value: here.derivative(k / n, k % n), label: String::new() };
    Some(Diagram {
        meaning: Meaning::Effects,
        nodes: (0..n).map(|i| node(equations, i, levels[i], state.unwrap_or(&start)[i])).collect(),
        edges: (0..n * n).map(effect).filter(|edge| edge.value.abs() > 0.0).collect(),
    })
}

/// The flows between the states of a patch. The last state is the empty one.
pub(super) fn flows(equations: &Equations, p: Values, state: Option<&[f64]>) -> Option<Diagram> {
    let system = &equations.system;
    let has_rules = !equations.file.rules.is_empty();
    let n = Some(system.n).filter(|&n| equations.patches && n < MOST_NODES && (has_rules || system.is_quadratic()))?;
    let mut x = state.map_or_else(|| Evaluator::new(system, p.all).start(), <[f64]>::to_vec);
    x.push(1.0 - x.iter().sum::<f64>());
    let edges = if has_rules { flows_of_rules(equations, p, &x)? } else { inferred_flows(equations, p, &x)? };
    let mut nodes: Vec<Node> = (0..n).map(|i| node(equations, i, 0, x[i])).collect();
    for node in nodes.iter_mut().filter(|node| !node.species.is_empty()) {
        node.level = node.species.len();
        node.label = node.species.iter().map(|&s| p.model.species[s].key.as_str()).collect::<Vec<_>>().join("+");
    }
    // States that hold the same species, such as young and old stands, keep their own names.
    let is_alike = |i: usize| (0..n).any(|j| j != i && nodes[j].label == nodes[i].label);
    for i in (0..n).filter(|&i| is_alike(i)).collect::<Vec<_>>() {
        nodes[i].label = nodes[i].key.clone();
    }
    let first = equations.file.states.first().cloned().unwrap_or(Quantity::new("empty", ""));
    nodes.push(Node { key: first.key, label: first.label, level: 0, size: x[n], species: Vec::new() });
    Some(Diagram { meaning: Meaning::Flows, nodes, edges })
}

/// Each rule's flow, labelled with the parameters that it names.
fn flows_of_rules(equations: &Equations, p: Values, x: &[f64]) -> Option<Vec<Edge>> {
    let (System { n, rules, graph, .. }, file) = (&*equations.system, &equations.file);
    let mut evaluator = Evaluator::new(&equations.system, p.all);
    Tape::varying(graph, rules).run(&mut evaluator.move_to(&x[..*n]).registers);
    let position = |state: usize| state.checked_sub(1).unwrap_or(*n);
    let mut edges: Vec<Edge> = Vec::new();
    for (rule, &id) in file.rules.iter().zip(rules).filter(|(rule, _)| rule.from != rule.to) {
        let (from, to) = (position(rule.from), position(rule.to));
        let known = edges.iter().position(|edge| (edge.from, edge.to) == (from, to)).unwrap_or_else(|| {
            edges.push(Edge { from, to, value: 0.0, label: String::new() });
            edges.len() - 1
        });
        let edge = &mut edges[known];
        edge.value += (x[from] * evaluator.registers[id]).max(0.0);
        rule.right.visit_names(&mut |name, _| {
            if !file.has_chances && p.find(name).is_some() && edge.label.split(", ").all(|key| key != name) {
                edge.label += &format!("{}{name}", if edge.label.is_empty() { "" } else { ", " });
            }
        });
    }
    edges.iter().all(|edge| edge.value.is_finite()).then_some(edges)
}

/// For equations that are sums of rates times one or two shares. Raising one rate shows the flows that it drives. In a
/// landscape of one state they are spontaneous; what is added in an even mix of two states is caused by their meeting.
fn inferred_flows(equations: &Equations, p: Values, x: &[f64]) -> Option<Vec<Edge>> {
    let (system, n) = (&equations.system, equations.system.n);
    let mut edges: Vec<Edge> = Vec::new();
    for (k, parameter) in
        p.model.parameters.iter().enumerate().filter(|(_, p)| !["Start", "Pulses"].contains(&p.group.as_str()))
    {
        let mut raised = p.all.to_vec();
        raised[k] += 1.0;
        let mut evaluators = [Evaluator::new(system, &raised), Evaluator::new(system, p.all)];
        let mut change = |a: usize, b: usize| {
            let mix: Vec<f64> = (0..n).map(|i| f64::from(u8::from(i == a) + u8::from(i == b)) / 2.0).collect();
            let [high, low] = evaluators.each_mut().map(|evaluator| evaluator.move_to(&mix).compute_growth_rates());
            let mut change: Vec<f64> = (0..n).map(|i| high.rate(i) - low.rate(i)).collect();
            change.push(-change.iter().sum::<f64>());
            change
        };
        let alone: Vec<Vec<f64>> = (0..=n).map(|a| change(a, a)).collect();
        for (a, b) in (0..=n).flat_map(|a| (a..=n).map(move |b| (a, b))) {
            let met =
                change(a, b).into_iter().enumerate().map(|(i, mixed)| 4.0 * mixed - 2.0 * (alone[a][i] + alone[b][i]));
            let (effect, meetings) = if a == b { (alone[a].clone(), x[a]) } else { (met.collect(), x[a] * x[b]) };
            let sources: Vec<usize> = (0..=n).filter(|&i| effect[i] < -1e-9).collect();
            let from = match sources[..] {
                [] => continue,
                [from] if largest(&effect).is_finite() => from,
                _ => return None,
            };
            for to in (0..=n).filter(|&i| effect[i] > 1e-9) {
                let value = p.all[k] * effect[to] * meetings;
                match edges.iter_mut().find(|edge| (edge.from, edge.to) == (from, to)) {
                    Some(edge) if edge.label.split(", ").any(|key| key == parameter.key) => edge.value += value,
                    Some(edge) => {
                        (edge.value, edge.label) = (edge.value + value, format!("{}, {}", edge.label, parameter.key))
                    }
                    None => edges.push(Edge { from, to, value, label: parameter.key.clone() }),
                }
            }
        }
    }
    Some(edges)
}
