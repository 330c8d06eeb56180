//! The diagrams that a system's equations imply: who affects whom, and which state of a patch turns into which.

use super::Equations;
use super::evaluator::Evaluator;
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
    let start = evaluator.start(p.all);
    let inside: Vec<f64> = start.iter().map(|&x| if x != 0.0 { x } else { 0.1 }).collect();
    let here = evaluator.move_to(&inside).compute_slopes();
    let eats = |i: usize, j: usize| i != j && here.slope(i, j) > 0.0 && here.slope(j, i) < 0.0;
    let mut levels = vec![0; n];
    for _ in 0..n {
        levels = (0..n)
            .map(|i| (0..n).filter(|&j| eats(i, j)).map(|j| levels[j] + 1).max().unwrap_or(0).min(n - 1))
            .collect();
    }
    let effect = |k: usize| Edge { from: k % n, to: k / n, value: here.slope(k / n, k % n), label: String::new() };
    Some(Diagram {
        meaning: Meaning::Effects,
        nodes: (0..n).map(|i| node(equations, i, levels[i], state.unwrap_or(&start)[i])).collect(),
        edges: (0..n * n).map(effect).filter(|edge| edge.value.abs() > 0.0).collect(),
    })
}

/// The flows between the states of a patch, if the equations are sums of rates times one or two shares. The last
/// state is the empty one.
///
/// Raising one rate shows the flows that it drives. In a landscape of one state they are spontaneous; what is added
/// in an even mix of two states is caused by their meeting.
pub(super) fn flows(equations: &Equations, p: Values, state: Option<&[f64]>) -> Option<Diagram> {
    let system = &equations.system;
    let n = Some(system.n).filter(|&n| n < MOST_NODES && system.is_quadratic())?;
    let mut x = state.map_or_else(|| system.initial.iter().map(|&i| p.all[i]).collect(), <[f64]>::to_vec);
    x.push(1.0 - x.iter().sum::<f64>());
    let mut edges: Vec<Edge> = Vec::new();
    for (k, parameter) in
        p.model.parameters.iter().enumerate().filter(|(_, p)| !["Start", "Pulses"].contains(&p.group.as_str()))
    {
        let mut raised = p.all.to_vec();
        raised[k] += 1.0;
        let mut evaluators = [Evaluator::new(system, &raised), Evaluator::new(system, p.all)];
        let mut change = |a: usize, b: usize| {
            let mix: Vec<f64> = (0..n).map(|i| f64::from(u8::from(i == a) + u8::from(i == b)) / 2.0).collect();
            let [high, low] = evaluators.each_mut().map(|evaluator| evaluator.move_to(&mix).compute_drives());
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
    let mut nodes: Vec<Node> = (0..n).map(|i| node(equations, i, 0, x[i])).collect();
    for node in &mut nodes {
        node.level = node.species.len();
        node.label = node.species.iter().map(|&s| p.model.species[s].key.as_str()).collect::<Vec<_>>().join("+");
    }
    nodes.push(Node { key: "empty".into(), label: "empty".into(), level: 0, size: x[n], species: Vec::new() });
    Some(Diagram { meaning: Meaning::Flows, nodes, edges })
}
