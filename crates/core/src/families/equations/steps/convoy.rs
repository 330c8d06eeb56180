//! The [`Convoy`] of a model in steps with no chance in it.

use super::super::coordinates::Coordinates;
use super::super::home::{Home, Sighting};
use super::super::relay::{self, Lanes, Runner};
use super::super::system::System;
use super::Steps;
use super::generations::Generations;
use crate::language::program::FIRST_VARIABLE;
use crate::model::{Convoy, Dynamics, Probe};
use std::sync::Arc;
use wide::f64x4;

/// The steps after which a start is left to be followed by itself. They cost less than that does.
const MOST_STEPS: usize = 4096;
/// Below this share of its typical size a density is about to be lost to rounding.
const NOTHING: f64 = 1e-250;

/// The communities in the lanes.
struct Abreast {
    system: Arc<System>,
    registers: Vec<Lanes>,
    next: Vec<Lanes>,
    /// The lowest density so far.
    least: Lanes,
}

/// One start on its way, in one lane.
struct Voyage {
    lane: usize,
    home: Home,
    lap: usize,
    /// The steps until the end of this lap, and the laps after it.
    steps_left: usize,
    laps_left: usize,
    /// Each variable as a share of its typical size.
    y: Vec<f64>,
}

impl Voyage {
    /// `None` if anything in the cell is out of the ordinary.
    fn begin(probe: &Probe, own: &Generations, lanes: &mut Abreast, lane: usize) -> Option<Self> {
        let (system, lap) = (&own.equations.system, own.period?);
        (own.stepper.reachable == system.all() && !own.stepper.is_frozen).then_some(())?;
        // With all of them supplied, none is logged.
        let home = Home::new(probe.end, Coordinates::new(system, system.all(), system.all(), &own.sizes))?;
        let y: Vec<f64> = (0..system.n).map(|i| home.coordinates.of_level(i, probe.start.levels[i])).collect();
        lanes.registers.iter_mut().zip(&own.stepper.evaluator.registers).for_each(|(all, &value)| all[lane] = value);
        lanes.registers[FIRST_VARIABLE + system.n][lane] = probe.start.time;
        lanes.least[lane] = 0.0;
        let voyage = Self { lane, home, lap, steps_left: lap, laps_left: (MOST_STEPS / lap).checked_sub(1)?, y };
        voyage.plant(lanes);
        Some(voyage)
    }

    fn plant(&self, lanes: &mut Abreast) {
        for (i, (y, size)) in self.y.iter().zip(&self.home.coordinates.sizes).enumerate() {
            lanes.registers[FIRST_VARIABLE + i][self.lane] = y * size;
        }
    }
}

impl Runner for Voyage {
    type Abreast = Abreast;

    fn step_all(lanes: &mut Abreast) {
        let Abreast { system, registers, next, least } = lanes;
        system.step_tape.run_lanes(registers);
        next.iter_mut().zip(&system.nexts).for_each(|(next, &id)| next.copy(&registers[id]));
        for i in (system.all() - system.free).iter() {
            least.update(&next[i], &next[i], |least, next, _| f64x4::fast_min(least, next));
        }
        registers[FIRST_VARIABLE..].iter_mut().zip(&*next).for_each(|(x, next)| x.copy(next));
        registers[FIRST_VARIABLE + system.n].update(least, least, |time, _, _| time + f64x4::ONE);
    }

    fn go_on(&mut self, lanes: &mut Abreast) -> Option<bool> {
        self.steps_left -= 1;
        if self.steps_left > 0 {
            return None;
        }
        let (mut is_sound, mut has_changed) = (lanes.least[self.lane] >= 0.0, false);
        for (i, (y, size)) in self.y.iter_mut().zip(&self.home.coordinates.sizes).enumerate() {
            *y = lanes.next[i][self.lane] / size;
            is_sound &= y.is_finite();
            if *y != 0.0 && y.abs() < NOTHING {
                is_sound &= self.home.absent.contains(i);
                (*y, has_changed) = (0.0, true);
            }
        }
        match if is_sound { self.home.look(&self.y) } else { Sighting::Astray } {
            Sighting::Arrived => return Some(true),
            Sighting::Astray => return Some(false),
            _ if self.laps_left == 0 => return Some(false),
            Sighting::NotYet => {}
            Sighting::Thin(by) => {
                self.home.thin(&mut self.y, by);
                has_changed = true;
            }
        }
        if has_changed {
            self.plant(lanes);
        }
        self.steps_left = self.lap;
        self.laps_left -= 1;
        None
    }
}

pub(super) struct Lineages {
    steps: Steps,
    places: Vec<Generations>,
}

impl Lineages {
    pub fn new(steps: &Steps) -> Self {
        Self { steps: steps.clone(), places: Vec::new() }
    }
}

impl Convoy for Lineages {
    fn dynamics(&mut self, place: usize) -> &mut dyn Dynamics {
        while self.places.len() <= place {
            self.places.push(Generations::new(&self.steps));
        }
        &mut self.places[place]
    }

    fn returns(&mut self, probes: &[Probe]) -> Vec<bool> {
        let (system, one) = (self.steps.drawn.system.clone(), Lanes::splat(1.0));
        let lanes =
            Abreast { registers: vec![one; system.graph.nodes.len()], next: vec![one; system.n], least: one, system };
        let (mut waiting, mut returns) = (probes.iter().enumerate(), vec![false; probes.len()]);
        relay::run(lanes, &mut returns, |lanes, lane| {
            waiting.find_map(|(k, probe)| Some((k, Voyage::begin(probe, &self.places[probe.place], lanes, lane)?)))
        });
        returns
    }
}
