//! The same rules on a torus, where a patch is colonised only from the square of patches around it.

use super::rules::{Rules, STATES, Shares};
use crate::family::{Landscape, Simulation, Step, Stroke, Values, cell};
use crate::random::Stream;
use crate::torus::{self, Disc};

/// A patch takes one fresh 64-bit number, and its later events take that number's multiples by this constant, which
/// Steele & Vigna (2022) chose for being even in up to eight dimensions.
const MULTIPLIER: u64 = 0xd134_2543_de82_ef95;

/// A chance, as a bound on 31 random bits.
fn bound(chance: f64) -> u32 {
    (chance * f64::from(1u32 << 31)) as u32
}

/// The patches near one that hold each species.
#[derive(Clone, Copy)]
struct Counts<const N: usize>([u32; N]);

impl<const N: usize> Default for Counts<N> {
    fn default() -> Self {
        Self([0; N])
    }
}

impl<const N: usize> std::ops::Add for Counts<N> {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] + other.0[i]))
    }
}

impl<const N: usize> std::ops::Sub for Counts<N> {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self(std::array::from_fn(|i| self.0[i] - other.0[i]))
    }
}

pub(super) struct Patches {
    rules: Rules,
    side: usize,
    window: Option<u32>,
    dispersal: [f64; 3],
    /// Each species' bound for arrival, by how many patches of the window hold it.
    arrival: [Vec<u32>; 3],
    /// The bounds for disturbance, exclusion and predation.
    bounds: [u32; 3],
    /// The next state, by the state and the bits of the step's events.
    table: Box<[u8; 2048]>,
    states: Vec<u8>,
    previous: Vec<u8>,
    tally: [u32; STATES],
    time: u32,
    stream: Stream,
}

impl Patches {
    pub fn new(rules: Rules, p: Values, start: Shares, mut stream: Stream) -> Self {
        let side = p.get("side") as usize;
        let window = torus::window(p.get("radius"), side as u32);
        let dispersal = ["d1", "d2", "d3"].map(|key| p.find(key).unwrap_or(0.0));
        let area = window.map_or(0, |width| width * width);
        let arrival = |i: usize| {
            let counts = (0..=area).take_while(|_| i < rules.species);
            counts.map(|count| bound(-libm::expm1(-dispersal[i] * f64::from(count) / f64::from(area.max(1))))).collect()
        };
        let mut first = |_| {
            let mut rest = stream.uniform();
            (1..STATES).find(|&state| (rest -= start[state], rest < 0.0).1).unwrap_or(0) as u8
        };
        let states: Vec<u8> = (0..side * side).map(&mut first).collect();
        let mut patches = Self {
            rules,
            side,
            window,
            dispersal,
            arrival: [0, 1, 2].map(arrival),
            bounds: [p.get("pd"), p.get("pc"), p.find("pe").unwrap_or(0.0)].map(bound),
            table: Box::new(std::array::from_fn(|key| next_state(rules, key as u64))),
            previous: states.clone(),
            states,
            tally: [0; STATES],
            time: 0,
            stream,
        };
        patches.count();
        patches
    }

    fn count(&mut self) {
        for (state, total) in (0..self.rules.states() as u8).zip(&mut self.tally) {
            // Bytes add up in vector lanes, as long as they cannot overflow.
            let chunks = self.states.chunks(224).map(|chunk| chunk.iter().map(|&s| u8::from(s == state)).sum::<u8>());
            *total = chunks.map(u32::from).sum();
        }
    }

    fn shares(&self) -> Shares {
        self.tally.map(|count| f64::from(count) / self.states.len() as f64)
    }

    fn advance<const N: usize>(&mut self) {
        let frequencies = super::rules::frequencies(&self.shares());
        std::mem::swap(&mut self.states, &mut self.previous);
        let (side, before, table, bounds) = (self.side, &self.previous[..], &*self.table, self.bounds);
        let mut stream = self.stream.clone();
        let Some(width) = self.window else {
            let arrival = std::array::from_fn(|i| bound(-libm::expm1(-self.dispersal[i] * frequencies[i])));
            for (next, &state) in self.states.iter_mut().zip(before) {
                *next = table[events::<N>(state, stream.bits(), arrival, bounds)];
            }
            self.stream = stream;
            return;
        };
        let arrival: [&[u32]; N] = std::array::from_fn(|i| &self.arrival[i][..]);
        let presence = |y: usize, row: &mut [Counts<N>]| {
            for (counts, state) in row.iter_mut().zip(&before[y * side..]) {
                *counts = Counts(std::array::from_fn(|i| u32::from(state >> i & 1)));
            }
        };
        torus::window_sums(side, width as usize, presence, |y, near| {
            let mut local = stream.clone();
            for ((next, &state), near) in self.states[y * side..].iter_mut().zip(&before[y * side..]).zip(near) {
                let arrival = std::array::from_fn(|i| arrival[i][near.0[i] as usize]);
                *next = table[events::<N>(state, local.bits(), arrival, bounds)];
            }
            stream = local;
        });
        self.stream = stream;
    }
}

/// The key into the table. From the lowest bit: the state (3), disturbance, who reaches the patch (3), then whether
/// S2, S1 and S3 would lose, and whether a predator would finish its prey.
#[inline(always)]
fn events<const N: usize>(
    state: u8,
    mut bits: u64,
    arrival: [u32; N],
    [disturbance, exclusion, predation]: [u32; 3],
) -> usize {
    let mut happens = |bound: u32| {
        let draw = (bits >> 33) as u32;
        bits = bits.wrapping_mul(MULTIPLIER);
        usize::from(draw < bound)
    };
    let mut key = usize::from(state & 7) | happens(disturbance) << 3;
    (0..N).for_each(|i| key |= happens(arrival[i]) << (4 + i));
    key |= happens(exclusion) << 7;
    if N == 3 {
        key |= happens(exclusion) << 8 | happens(exclusion) << 9 | happens(predation) << 10;
    }
    key
}

fn next_state(rules: Rules, key: u64) -> u8 {
    let (state, bit) = (key & 7, |i: u32| key >> i & 1);
    if state != 0 && bit(3) == 1 {
        0
    } else {
        rules.next(state, key >> 4 & 7, bit(8) | bit(7) << 1 | bit(9) << 2, bit(10) == 1) as u8
    }
}

impl Simulation for Patches {
    fn step(&mut self) -> Step {
        if self.rules.species == 2 {
            self.advance::<2>()
        } else {
            self.advance::<3>()
        }
        self.count();
        self.time += 1;
        Step::Taken
    }

    fn time(&self) -> f64 {
        self.time.into()
    }

    fn read(&self, values: &mut [f64]) {
        super::write_variables(self.rules, &self.shares(), values);
    }

    fn alive(&self) -> u64 {
        (0..STATES).filter(|&state| self.tally[state] > 0).fold(0, |alive, state| alive | state as u64)
    }

    fn cost(&self) -> u64 {
        200 + 4 * self.states.len() as u64
    }

    fn landscape(&mut self) -> Option<&mut dyn Landscape> {
        Some(self)
    }
}

impl Landscape for Patches {
    fn side(&self) -> usize {
        self.side
    }

    fn holds_plants(&self) -> bool {
        false
    }

    fn paint(&mut self, stroke: &Stroke) {
        Disc::of_stroke(stroke, self.side as u32).for_each(self.side as u32, |i| {
            self.previous[i] |= std::mem::take(&mut self.states[i]);
        });
        self.count();
    }

    fn cells(&self, cells: &mut [u8]) {
        for ((flags, &state), &before) in cells.iter_mut().zip(&self.states).zip(&self.previous) {
            *flags = if state == 0 && before != 0 { cell::GAP } else { state };
        }
    }
}
