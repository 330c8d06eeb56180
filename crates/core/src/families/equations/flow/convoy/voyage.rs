//! One start on its way, in one lane.

use super::rodas::Rodas;
use super::route::{Leg, Looks, Route};
use crate::families::equations::home::{Home, Sighting};
use crate::families::equations::relay::Runner;
use crate::model::State;

/// The error allowed in a step. It need only keep a start within the reach of the right attractor.
const TOLERANCE: f64 = 1e-5;
/// The steps after which a start is left to be followed by itself. They cost about what that does.
const MOST_STEPS: u32 = 3000;
/// In usual time scales: the first step, and a time so long that the start must have come to rest elsewhere.
const FIRST_STEP: f64 = 0.02;
const LONGEST_TIME: f64 = 1e12;
/// The next step is this share of the longest that the error allows, and within these multiples of the last.
const CAUTION: f64 = 0.9;
const SHORTER: f64 = 0.2;
const LONGER: f64 = 5.0;
/// The corrections that place the point of a step that is nearest to the landmark.
const CORRECTIONS: u32 = 2;

pub(super) struct Voyage<'a> {
    route: &'a Route<'a>,
    home: Home,
    lane: usize,
    leg: usize,
    /// The time since the leg began, and the next step if the leg has room for it.
    elapsed: f64,
    step: f64,
    steps_left: u32,
    /// The coordinates at the two ends of the last step.
    before: Vec<f64>,
    y: Vec<f64>,
}

impl<'a> Voyage<'a> {
    pub fn begin(route: &'a Route<'a>, start: &State, rodas: &mut Rodas, lane: usize) -> Self {
        let (search, home) = (&route.flow.main.search, route.home.clone());
        let y: Vec<f64> =
            start.levels.iter().enumerate().map(|(i, &level)| home.coordinates.of_level(i, level)).collect();
        rodas.plant(lane, &search.evaluator.registers, &home.coordinates.sizes, &y);
        let step = FIRST_STEP / search.scales.pace;
        let voyage =
            Self { route, home, lane, leg: 0, elapsed: 0.0, step, steps_left: MOST_STEPS, before: y.clone(), y };
        voyage.set_clock(rodas);
        voyage
    }

    fn leg(&self) -> &'a Leg {
        &self.route.legs[self.leg]
    }

    fn set_clock(&self, rodas: &mut Rodas) {
        let (leg, lane, clocks) = (self.leg(), self.lane, &mut rodas.clocks);
        clocks.time[lane] = leg.from + self.elapsed;
        // A leg of no length is a step that changes nothing.
        clocks.step[lane] = self.step.min(leg.length - self.elapsed).max(self.step * f64::EPSILON);
        clocks.first[lane] = leg.season.first;
        clocks.last[lane] = leg.season.last;
    }

    fn accept(&mut self, rodas: &Rodas, step: f64) -> Sighting {
        std::mem::swap(&mut self.before, &mut self.y);
        self.y.iter_mut().zip(&rodas.next).for_each(|(y, lanes)| *y = lanes[self.lane]);
        // A density that a negative rate holds at 0 has a corner, which these steps cannot turn.
        if self.home.coordinates.floored().iter().any(|i| self.y[i] < 0.0) {
            return Sighting::Astray;
        }
        let ends_leg = step >= self.leg().length - self.elapsed;
        self.elapsed += step;
        match self.route.looks {
            Looks::EveryStep => self.home.look(&self.y),
            Looks::InPassing => self.look_in_passing(rodas),
            Looks::AfterLastLeg if ends_leg => self.end_leg(),
            Looks::AfterLastLeg => Sighting::NotYet,
        }
    }

    fn look_in_passing(&mut self, rodas: &Rodas) -> Sighting {
        let mut share = self.home.along(&self.before, &self.y, &self.before);
        if !(0.0..1.0).contains(&share) {
            return Sighting::NotYet;
        }
        let mut nearest = self.y.clone();
        rodas.interpolate(self.lane, share, &mut nearest);
        for _ in 0..CORRECTIONS {
            share = (share + self.home.along(&self.before, &self.y, &nearest)).clamp(0.0, 1.0);
            rodas.interpolate(self.lane, share, &mut nearest);
        }
        self.home.look(&nearest)
    }

    fn end_leg(&mut self) -> Sighting {
        let (pulses, coordinates) = (&self.route.flow.pulses, &self.home.coordinates);
        for (i, y) in self.y.iter_mut().enumerate().filter(|_| self.route.legs[self.leg].ends_in_pulse) {
            *y = match pulses.shares[i] {
                share if coordinates.logged.contains(i) => *y + libm::log1p(-share),
                share => *y * (1.0 - share) + pulses.additions[i] / coordinates.sizes[i],
            };
        }
        self.elapsed = 0.0;
        self.leg = (self.leg + 1) % self.route.legs.len();
        if self.leg == 0 { self.home.look(&self.y) } else { Sighting::NotYet }
    }
}

impl Runner for Voyage<'_> {
    type Abreast = Rodas;

    fn step_all(rodas: &mut Rodas) {
        rodas.attempt();
    }

    /// Takes in the step that was tried, and sets the next.
    fn go_on(&mut self, rodas: &mut Rodas) -> Option<bool> {
        let (tried, excess) = (rodas.clocks.step[self.lane], rodas.error[self.lane] / TOLERANCE);
        let is_accepted = excess <= 1.0;
        // The error grows as the fourth power of the step.
        let factor = if excess.is_nan() { SHORTER } else { (CAUTION / excess.sqrt().sqrt()).clamp(SHORTER, LONGER) };
        let was_cut_short = tried < self.step && is_accepted;
        self.step = if was_cut_short { self.step.max(tried * factor) } else { tried * factor };
        if is_accepted {
            match self.accept(rodas, tried) {
                Sighting::NotYet => {}
                Sighting::Thin(by) => self.home.thin(&mut self.y, by),
                Sighting::Arrived => return Some(true),
                Sighting::Astray => return Some(false),
            }
            rodas.y.iter_mut().zip(&self.y).for_each(|(lanes, &y)| lanes[self.lane] = y);
        }
        self.set_clock(rodas);
        self.steps_left -= 1;
        let rests_elsewhere = self.elapsed * self.route.flow.main.search.scales.pace > LONGEST_TIME;
        (self.steps_left == 0 || rests_elsewhere).then_some(false)
    }
}
