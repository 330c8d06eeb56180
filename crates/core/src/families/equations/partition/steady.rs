//! The steady world: the same equations with the environment held at its mean.

use super::super::Equations;
use super::super::pulses::Pulses;
use super::super::system::System;
use super::roles::Roles;
use crate::language::graph::{Graph, Id};
use crate::language::program::FIRST_VARIABLE;
use crate::model::Values;
use crate::numerics::random::Stream;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Turns pulses into a steady loss and inflow, with the same means. `None` if a pulse kills all of a variable, which no
/// finite rate can match.
fn add_mean_pulses(graph: &mut Graph, rates: &mut [Id], pulses: &Pulses) -> Option<()> {
    for i in pulses.affected().iter() {
        let log_survival = Some(pulses.mean_log_survival(i)).filter(|rate| rate.is_finite())?;
        let [per_capita, inflow] = [log_survival, pulses.additions[i] / pulses.interval].map(|x| graph.number(x));
        let loss = graph.mul(per_capita, FIRST_VARIABLE + i);
        let change = graph.add(loss, inflow);
        rates[i] = graph.add(rates[i], change);
    }
    Some(())
}

impl Equations {
    /// `means` are those of [`Roles::environment`]. `None` if something would still fluctuate.
    pub(in super::super) fn steady_world(&self, p: Values, means: &[f64]) -> Option<Self> {
        let mut file = (*self.file).clone();
        let roles = Roles::of(&file, &self.system)?;
        let environment = roles.environment();
        // Time itself grows without limit, so it has no mean to be held at.
        if environment.contains(&roles.open.names["t"]) {
            return None;
        }
        let Roles { open: mut program, weather, crowding, .. } = roles;
        let mut held: BTreeMap<Id, Id> = BTreeMap::new();
        for (&id, &mean) in environment.iter().zip(means) {
            held.insert(id, program.graph.number(mean));
        }
        // A draw's own mean is exact, and follows the densities if the draw does.
        for draw in &file.draws {
            let mean = program.insert(&draw.mean());
            if !program.graph.reach[mean].time {
                held.insert(program.names[&draw.name], mean);
            }
        }
        for definition in &file.definitions {
            let input = program.names[&definition.name];
            if crowding.contains(&input) && !held.contains_key(&input) {
                held.insert(input, program.insert(&definition.right));
            }
        }
        let mut motions: Vec<Id> = file.motions().iter().map(|motion| program.insert(&motion.right)).collect();
        // The expression that replaces one input can contain another input, so this takes up to one pass for each.
        for _ in 0..=file.draws.len() + crowding.len() {
            motions = program.graph.substituted(&motions, &held);
        }
        let graph = &mut program.graph;
        if motions.iter().any(|&id| graph.reach[id].time || graph.reach[id].input) {
            return None;
        }
        for i in weather.iter() {
            let (own, mean) = (FIRST_VARIABLE + i, *held.get(&(FIRST_VARIABLE + i))?);
            motions[i] = if self.is_in_steps() { mean } else { graph.sub(mean, own) };
        }
        add_mean_pulses(graph, &mut motions, &self.pulses.pulses(p, Stream::new(0, 0)))?;
        let motions = graph.without_cancellation(&motions);
        file.draws.clear();
        file.guards.clear();
        let system = System::of_motions(&file, program, motions).ok()?;
        Some(Self { file: Arc::new(file), system: Arc::new(system), ..self.clone() })
    }
}
