//! The [`Convoy`] of a model of rates.

mod rodas;
mod route;
mod voyage;

use super::Flow;
use crate::families::equations::system::System;
use crate::families::equations::{Equations, relay};
use crate::language::function::Function;
use crate::language::graph::{Id, Node};
use crate::model::{Convoy, Dynamics, Probe};
use rodas::Rodas;
use route::Route;
use voyage::Voyage;

pub(in crate::families::equations) struct Flows {
    equations: Equations,
    places: Vec<Flow>,
}

/// Whether the seasons are the same for every start.
fn has_fixed_seasons(system: &System) -> bool {
    let is_mixed = |id: Id| system.graph.reach[id].time && !system.graph.reach[id].variables.is_empty();
    system.timed_nodes.iter().all(|&id| match system.graph.nodes[id] {
        Node::Div(_, divisor) => !is_mixed(divisor),
        Node::Call(function, ..) => function == Function::Gate || !is_mixed(id),
        _ => true,
    })
}

impl Flows {
    /// `None` if the equations have anything that lanes do not watch for.
    pub fn new(equations: &Equations) -> Option<Self> {
        let system = &equations.system;
        (!system.has_varying_guards() && has_fixed_seasons(system))
            .then(|| Self { equations: equations.clone(), places: Vec::new() })
    }
}

impl Convoy for Flows {
    fn dynamics(&mut self, place: usize) -> &mut dyn Dynamics {
        while self.places.len() <= place {
            self.places.push(Flow::new(&self.equations));
        }
        &mut self.places[place]
    }

    fn returns(&mut self, probes: &[Probe]) -> Vec<bool> {
        let mut routes: Vec<Option<Route>> = self.places.iter().map(|_| None).collect();
        for own in probes.chunk_by(|a, b| a.place == b.place) {
            routes[own[0].place] = Route::new(&self.places[own[0].place], own[0].end);
        }
        let routed = probes.iter().enumerate().filter_map(|(k, probe)| Some((k, routes[probe.place].as_ref()?)));
        let (mut waiting, mut returns): (Vec<_>, _) = (routed.collect(), vec![false; probes.len()]);
        // All lanes have the same coordinates, and those depend on what a cell's pulses add to.
        while let Some(logged) = waiting.first().map(|(_, route)| route.home.coordinates.logged) {
            let mut alike = waiting.extract_if(.., |(_, route)| route.home.coordinates.logged == logged);
            relay::run(Rodas::new(&self.equations.system, logged), &mut returns, |rodas, lane| {
                alike.next().map(|(k, route)| (k, Voyage::begin(route, probes[k].start, rodas, lane)))
            });
        }
        returns
    }
}
