//! A torus of patches, and a run of it.

use super::chances::Chances;
use super::rates::Rates;
use super::rulebook::Rulebook;
use crate::base::Error;
use crate::families::equations::{Equations, Pulses, Recorder, Years};
use crate::families::introductions::Invadable;
use crate::language::program::FIRST_VARIABLE;
use crate::model::{Halt, Landscape, PatchState, Simulation, Step, Stroke, Values, cell};
use crate::numerics::random::Stream;
use crate::numerics::{SpeciesSet, VariableSet, torus};
use dyn_clone::DynClone;
use std::sync::Arc;

/// In one unit of time.
const MOST_PULSES: u32 = 1000;

/// What both kinds of rule work on.
#[derive(Clone)]
pub(super) struct Grid {
    pub rulebook: Arc<Rulebook>,
    pub side: usize,
    /// Each patch's state, row by row, and the patches in each state.
    pub cells: Vec<u8>,
    pub counts: Vec<u32>,
    pub registers: Vec<f64>,
    pub time: f64,
    /// Its stream is the one for everything.
    pub years: Years,
}

impl Grid {
    /// `shares` are those of all states but the first.
    pub fn new(rulebook: Arc<Rulebook>, p: Values, shares: &[f64], mut stream: Stream) -> Self {
        let side = p.get("side") as usize;
        let founder = |_| {
            let (draw, mut sum) = (stream.uniform(), 0.0);
            let passes = |share: &f64| {
                sum += share;
                draw < sum
            };
            shares.iter().position(passes).map_or(0, |k| k as u8 + 1)
        };
        let cells = (0..side * side).map(founder).collect();
        let (counts, registers) = (vec![0; rulebook.states.len()], rulebook.registers(p));
        let mut grid =
            Self { years: Years::new(&rulebook.draws, stream), rulebook, side, cells, counts, registers, time: 0.0 };
        grid.count();
        grid
    }

    pub fn count(&mut self) {
        // Four tallies, so that a run of like patches does not wait on one.
        let mut tallies = [[0u32; 64]; 4];
        let (fours, rest) = self.cells.as_chunks::<4>();
        let place = |state: u8| usize::from(state & cell::STATE);
        for &[a, b, c, d] in fours {
            tallies[0][place(a)] += 1;
            tallies[1][place(b)] += 1;
            tallies[2][place(c)] += 1;
            tallies[3][place(d)] += 1;
        }
        rest.iter().for_each(|&state| tallies[0][usize::from(state)] += 1);
        self.counts
            .iter_mut()
            .enumerate()
            .for_each(|(state, count)| *count = tallies.iter().map(|tally| tally[state]).sum());
    }

    /// The width of a field's square, or `None` for the whole torus.
    pub fn width_of(&self, field: usize) -> Option<u32> {
        torus::window(self.registers[self.rulebook.fields[field].radius].floor(), self.side as u32)
    }

    /// Puts the states' shares and a time in their registers.
    pub fn set_shares(&mut self, time: f64) {
        let area = self.cells.len() as f64;
        self.registers[FIRST_VARIABLE..]
            .iter_mut()
            .zip(&self.counts[1..])
            .for_each(|(share, &count)| *share = f64::from(count) / area);
        self.registers[self.rulebook.time()] = time;
    }

    pub fn shares(&self) -> Vec<f64> {
        self.counts[1..].iter().map(|&count| f64::from(count) / self.cells.len() as f64).collect()
    }
}

/// How the rules are followed.
pub(super) trait Engine: DynClone {
    /// Moves the patches on by a span of time, which with chances is one step.
    fn advance(&mut self, grid: &mut Grid, span: f64) -> Result<(), Halt>;

    /// Takes in that these patches were given a new state from outside.
    fn changed(&mut self, grid: &Grid, patches: &[usize]);

    /// Roughly how many nanoseconds the last unit of time took.
    fn cost(&self, grid: &Grid) -> u64;
}

dyn_clone::clone_trait_object!(Engine);

#[derive(Clone)]
pub(super) struct Lattice {
    pub grid: Grid,
    engine: Box<dyn Engine>,
    pulses: Pulses,
    recorder: Recorder,
    values: Vec<f64>,
    /// The position of each species' abundance among the values.
    abundances: Vec<usize>,
    states: Vec<PatchState>,
    /// The patches as they were a step ago.
    before: Vec<u8>,
    halt: Option<Halt>,
}

impl Lattice {
    pub fn new(rulebook: Arc<Rulebook>, equations: &Equations, p: Values, shares: &[f64], mut stream: Stream) -> Self {
        let pulses = equations.pulses.pulses(p, Stream::new(stream.bits(), 0));
        let mut grid = Grid::new(rulebook, p, shares, stream);
        grid.years.draw(&mut grid.registers[grid.rulebook.first_variate..]);
        let engine: Box<dyn Engine> =
            if grid.rulebook.has_chances { Box::new(Chances::new(&grid)) } else { Box::new(Rates::new(&mut grid)) };
        let mut recorder = Recorder::new(equations, p);
        let mut lattice = Self {
            states: recorder.states(),
            values: vec![0.0; equations.recorded.len()],
            abundances: equations.species.clone(),
            before: grid.cells.clone(),
            halt: None,
            grid,
            engine,
            pulses,
            recorder,
        };
        lattice.record();
        lattice
    }

    #[cfg(test)]
    pub fn with_engine(self, engine: Box<dyn Engine>) -> Self {
        Self { engine, ..self }
    }

    fn record(&mut self) {
        let Grid { rulebook, registers, time, .. } = &self.grid;
        let variates = &registers[rulebook.first_variate..][..rulebook.draws.len()];
        self.recorder.record(&self.grid.shares(), *time, variates, &mut self.values);
    }

    fn clear(&mut self, patches: &[usize]) {
        patches.iter().for_each(|&patch| self.grid.cells[patch] = 0);
        self.grid.count();
        self.engine.changed(&self.grid, patches);
    }

    fn advance(&mut self) -> Result<(), Halt> {
        let (end, mut pulses) = (self.grid.time + 1.0, 0);
        while self.grid.time < end {
            let stop = if self.pulses.is_due(end) { self.pulses.next.clamp(self.grid.time, end) } else { end };
            let span = stop - self.grid.time;
            self.engine.advance(&mut self.grid, span)?;
            self.grid.time = stop;
            while self.pulses.is_due(stop) {
                pulses += 1;
                if pulses > MOST_PULSES {
                    return Err(Halt {
                        time: stop,
                        reason: "The pulses come too often for a lattice: the limit is 1,000 in a unit of time.".into(),
                    });
                }
                let Grid { cells, years, .. } = &mut self.grid;
                let is_struck = |&patch: &usize| {
                    cells[patch] > 0 && years.stream.chance(self.pulses.shares[usize::from(cells[patch]) - 1])
                };
                let struck: Vec<usize> = (0..cells.len()).filter(is_struck).collect();
                self.clear(&struck);
                self.pulses.schedule();
            }
        }
        self.grid.years.draw(&mut self.grid.registers[self.grid.rulebook.first_variate..]);
        Ok(())
    }
}

impl Simulation for Lattice {
    fn step(&mut self) -> Step {
        if self.halt.is_none() {
            self.before.copy_from_slice(&self.grid.cells);
            self.halt = self.advance().err();
            self.record();
        }
        self.halt.clone().map_or(Step::Taken, Step::Halted)
    }

    fn time(&self) -> f64 {
        self.grid.time
    }

    fn read(&self, values: &mut [f64]) {
        values.copy_from_slice(&self.values);
    }

    fn alive(&self) -> SpeciesSet {
        SpeciesSet::matching(self.abundances.len(), |s| self.values[self.abundances[s]] > 0.0)
    }

    fn cost(&self) -> u64 {
        500 + self.engine.cost(&self.grid)
    }

    fn stays_empty(&self) -> bool {
        false
    }

    fn landscape(&mut self) -> Option<&mut dyn Landscape> {
        Some(self)
    }
}

impl Invadable for Lattice {
    fn patches(&self) -> &[u8] {
        &self.grid.cells
    }

    fn counts(&self) -> &[u32] {
        &self.grid.counts
    }

    fn set(&mut self, changes: &[(usize, u8)]) {
        changes.iter().for_each(|&(patch, state)| self.grid.cells[patch] = state);
        self.grid.count();
        self.engine.changed(&self.grid, &changes.iter().map(|&(patch, _)| patch).collect::<Vec<_>>());
    }

    fn reseed(&mut self, mut stream: Stream) {
        let all = VariableSet::all(self.pulses.shares.len());
        self.pulses = self.pulses.on(all, self.grid.time, Stream::new(stream.bits(), 0));
        self.grid.years.stream = stream;
    }

    fn is_steady(&self) -> bool {
        let rulebook = &self.grid.rulebook;
        let is_timed = rulebook.graph.reach.iter().enumerate().any(|(id, reach)| reach.time && id != rulebook.time());
        rulebook.draws.is_empty() && rulebook.gaps.is_empty() && !is_timed && self.pulses.affected().is_empty()
    }
}

impl Landscape for Lattice {
    fn side(&self) -> usize {
        self.grid.side
    }

    fn paint(&mut self, stroke: &Stroke) {
        let (side, mut patches) = (self.grid.side as u32, Vec::new());
        stroke.disc(side).for_each(side, |patch| patches.push(patch));
        patches.iter().for_each(|&patch| self.before[patch] |= self.grid.cells[patch]);
        self.clear(&patches);
        self.record();
    }

    fn cells(&self, cells: &mut [u8]) {
        for ((flags, &state), &before) in cells.iter_mut().zip(&self.grid.cells).zip(&self.before) {
            *flags = if state == 0 && before != 0 { cell::CLEARED } else { state };
        }
    }

    fn holds_plants(&self) -> bool {
        self.states.iter().all(|state| state.species.len() <= 1)
    }

    fn states(&self) -> Vec<PatchState> {
        self.states.clone()
    }
}

/// A run at values that a sweep passes over, but at which there can be none.
pub(super) struct Refused(pub Error);

impl Simulation for Refused {
    fn step(&mut self) -> Step {
        Step::Halted(Halt { time: 0.0, reason: self.0.to_string() })
    }

    fn time(&self) -> f64 {
        0.0
    }

    fn read(&self, values: &mut [f64]) {
        values.fill(f64::NAN);
    }

    fn alive(&self) -> SpeciesSet {
        SpeciesSet::EMPTY
    }

    fn cost(&self) -> u64 {
        1
    }

    fn stays_empty(&self) -> bool {
        false
    }
}
