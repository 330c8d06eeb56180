//! The [`Convoy`] of a model of rates. Each start takes a lane, and the next takes over as soon as it is done.

mod rodas;
mod route;
mod voyage;

use super::Flow;
use crate::families::equations::Equations;
use crate::families::equations::system::System;
use crate::language::function::Function;
use crate::language::graph::{Id, Node};
use crate::model::{Convoy, Dynamics, Probe};
use rodas::{Lanes, Rodas};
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
            let alike = waiting.extract_if(.., |(_, route)| route.home.coordinates.logged == logged);
            travel(Rodas::new(&self.equations.system, logged), alike, probes, &mut returns);
        }
        returns
    }
}

/// Follows each probe that is `waiting` with its route, and notes whether it returns.
fn travel<'a>(
    mut rodas: Rodas,
    mut waiting: impl Iterator<Item = (usize, &'a Route<'a>)>,
    probes: &[Probe],
    returns: &mut [bool],
) {
    let mut voyages: [Option<Voyage>; Lanes::WIDTH] = Default::default();
    loop {
        for (lane, voyage) in voyages.iter_mut().enumerate().filter(|(_, voyage)| voyage.is_none()) {
            *voyage = waiting.next().map(|(k, route)| Voyage::begin(k, route, probes[k].start, &mut rodas, lane));
        }
        if voyages.iter().all(Option::is_none) {
            return;
        }
        rodas.attempt();
        for voyage in &mut voyages {
            if let Some((k, has_returned)) = voyage.as_mut().and_then(|own| Some((own.probe, own.go_on(&mut rodas)?))) {
                returns[k] = has_returned;
                *voyage = None;
            }
        }
    }
}
