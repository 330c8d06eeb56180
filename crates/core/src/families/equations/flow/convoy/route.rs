//! What one cell's other starts meet on their way: its seasons and pulses, and the end that they may come to.

use super::super::Flow;
use crate::families::equations::coordinates::Coordinates;
use crate::families::equations::home::Home;
use crate::families::equations::rhythm::Rhythm;
use crate::families::equations::seasons::{Season, Seasons};
use crate::model::{Attractor, Kind};
use crate::numerics::random::Stream;

/// A cycle of disturbance with more legs than this would use up a probe's steps in a few turns.
const MOST_LEGS: usize = 256;

/// A span of time in which the equations are smooth.
pub(super) struct Leg {
    pub from: f64,
    pub length: f64,
    pub season: Season,
    pub ends_in_pulse: bool,
}

/// When a trajectory is compared with its end.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Looks {
    EveryStep,
    /// Whenever it passes the end's landmark.
    InPassing,
    AfterLastLeg,
}

pub(super) struct Route<'a> {
    pub flow: &'a Flow,
    /// They repeat. Without disturbance there is one, that never ends.
    pub legs: Vec<Leg>,
    pub looks: Looks,
    pub home: Home,
}

/// One cycle of the disturbance, from the time of the end's landmark.
fn legs(flow: &Flow, end: &Attractor, period: f64) -> Option<Vec<Leg>> {
    let (mut evaluator, mut seasons) = (flow.main.search.evaluator.clone(), Seasons::default());
    let (all, mut time) = (evaluator.system.all(), end.state.time);
    let (mut pulses, last) = (flow.pulses.on(all, time, Stream::new(0, 0)), time + period);
    evaluator.move_to(&end.means[..all.len()]);
    let mut legs = Vec::new();
    while time < last {
        let season = match flow.forcing.rhythm {
            Rhythm::Steady => Season::frozen(flow.forcing.from),
            _ => seasons.at(&evaluator, time, last),
        };
        let stop = last.min(season.next).min(pulses.next);
        let ends_in_pulse = pulses.is_due(stop);
        if ends_in_pulse {
            pulses.schedule();
        }
        legs.push(Leg { from: time, length: stop - time, season, ends_in_pulse });
        (legs.len() <= MOST_LEGS).then_some(())?;
        time = stop;
    }
    Some(legs).filter(|legs| !legs.is_empty())
}

impl<'a> Route<'a> {
    /// `None` if anything in the cell is out of the ordinary.
    pub fn new(flow: &'a Flow, end: &Attractor) -> Option<Self> {
        let (system, search) = (&flow.equations.system, &flow.main.search);
        let coordinates = Coordinates::new(system, system.all(), flow.pulses.supplied(), &search.scales.sizes);
        let is_wiped_out = coordinates.logged.iter().any(|i| flow.pulses.shares[i] == 1.0);
        (search.reachable == system.all() && !is_wiped_out).then_some(())?;
        let home = Home::new(end, coordinates)?;
        let for_ever =
            Leg { from: 0.0, length: f64::INFINITY, season: Season::frozen(flow.forcing.from), ends_in_pulse: false };
        let (legs, looks) = match flow.rhythm(system.all()) {
            Rhythm::Steady if end.kind == Kind::Equilibrium => (vec![for_ever], Looks::EveryStep),
            Rhythm::Steady => (vec![for_ever], Looks::InPassing),
            Rhythm::Periodic(period) => (legs(flow, end, period)?, Looks::AfterLastLeg),
            Rhythm::Irregular => return None,
        };
        Some(Self { flow, legs, looks, home })
    }
}
