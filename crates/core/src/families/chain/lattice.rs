//! The same rules on a torus, where a patch is colonised only from the square of patches around it.

use super::rules::{Rules, STATES, Shares, occupants, state_of};
use crate::families::introductions::Invadable;
use crate::model::{Landscape, Simulation, Step, Stroke, Values, cell};
use crate::numerics::random::Stream;
use crate::numerics::{SpeciesSet, torus};
use std::ops::{Add, Shl, Sub};

/// A patch takes one fresh 64-bit number, and its later events take that number's multiples by this constant, which
/// Steele & Vigna (2022) chose for being even in up to eight dimensions.
const MULTIPLIER: u64 = 0xd134_2543_de82_ef95;

/// A chance, as a bound on 64 random bits.
fn bound(chance: f64) -> u64 {
    (chance * 2f64.powi(64)) as u64
}

/// The patches near one that hold each species, side by side in one integer.
trait Counts: Copy + Default + Add<Output = Self> + Sub<Output = Self> + From<u8> + Shl<u32, Output = Self> {
    const BITS: u32;
    fn of(self, species: u32) -> usize;
}

impl Counts for u64 {
    const BITS: u32 = 21;

    #[inline(always)]
    fn of(self, species: u32) -> usize {
        (self >> (21 * species)) as usize & 0x1f_ffff
    }
}

impl Counts for u128 {
    const BITS: u32 = 32;

    fn of(self, species: u32) -> usize {
        (self >> (32 * species)) as u32 as usize
    }
}

#[derive(Clone)]
pub(super) struct Patches {
    rules: Rules,
    side: usize,
    window: Option<u32>,
    dispersal: [f64; 3],
    /// Each species' bound for arrival, by how many patches of the window hold it.
    arrival: [Vec<u64>; 3],
    /// The bounds for disturbance, exclusion and predation.
    bounds: [u64; 3],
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
            (0..=if i < rules.species { area } else { 0 })
                .map(|count| bound(-libm::expm1(-dispersal[i] * f64::from(count) / f64::from(area.max(1)))))
                .collect()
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
        // A species is one bit of a byte, so eight patches are compared with a state at once.
        const LOW_BITS: u64 = 0x0101_0101_0101_0101;
        let (words, rest) = self.states.as_chunks::<8>();
        for (state, total) in (0..self.rules.states() as u8).zip(&mut self.tally).skip(1) {
            *total = rest.iter().filter(|&&own| own == state).count() as u32;
            for chunk in words.chunks(31) {
                let mut sums = 0u64;
                for word in chunk {
                    let same = !(u64::from_le_bytes(*word) ^ (LOW_BITS * u64::from(state)));
                    sums += same & same >> 1 & same >> 2 & LOW_BITS;
                }
                *total += (sums.wrapping_mul(LOW_BITS) >> 56) as u32;
            }
        }
        self.tally[0] = self.states.len() as u32 - self.tally[1..].iter().sum::<u32>();
    }

    fn shares(&self) -> Shares {
        self.tally.map(|count| f64::from(count) / self.states.len() as f64)
    }

    fn advance<const N: usize, C: Counts>(&mut self) {
        let frequencies = super::rules::frequencies(&self.shares());
        std::mem::swap(&mut self.states, &mut self.previous);
        let (side, before, table, bounds) = (self.side, &self.previous[..], &*self.table, self.bounds);
        let Some(width) = self.window else {
            let arrival = [0, 1, 2].map(|i| bound(-libm::expm1(-self.dispersal[i] * frequencies[i])));
            let mut stream = self.stream.clone();
            for (next, &state) in self.states.iter_mut().zip(before) {
                *next = table[events::<N>(state, stream.bits(), arrival, bounds)];
            }
            self.stream = stream;
            return;
        };
        let [first, second, third] = self.arrival.each_ref().map(Vec::as_slice);
        let counts: [C; 256] = std::array::from_fn(|state| {
            (0..3).fold(C::default(), |sum, i| sum + (C::from(state as u8 >> i & 1) << (C::BITS * i)))
        });
        torus::window_sums(
            before,
            width as usize,
            |state| counts[usize::from(state)],
            |y, near| {
                let (row, before, near) =
                    (&mut self.states[y * side..][..side], &before[y * side..][..side], &near[..side]);
                let mut stream = self.stream.clone();
                for x in 0..side {
                    let arrival =
                        [first[near[x].of(0)], second[near[x].of(1)], if N == 3 { third[near[x].of(2)] } else { 0 }];
                    row[x] = table[events::<N>(before[x], stream.bits(), arrival, bounds)];
                }
                self.stream = stream;
            },
        );
    }
}

/// The key into the table. From the lowest bit: the state (3), disturbance, whether S1 and S2 reach the patch and
/// whether S2 would lose. With three species there follow whether S3 reaches it, whether S1 and S3 would lose, and
/// whether a predator would finish its prey.
#[inline(always)]
fn events<const N: usize>(
    state: u8,
    mut bits: u64,
    arrival: [u64; 3],
    [disturbance, exclusion, predation]: [u64; 3],
) -> usize {
    let mut key = 0;
    let mut draw = |bound: u64| {
        key = 2 * key + usize::from(bits < bound);
        bits = bits.wrapping_mul(MULTIPLIER);
    };
    if N == 3 {
        draw(predation);
        draw(exclusion);
        draw(exclusion);
        draw(arrival[2]);
    }
    draw(exclusion);
    draw(arrival[1]);
    draw(arrival[0]);
    draw(disturbance);
    key << 3 | usize::from(state & 7)
}

fn next_state(rules: Rules, key: u64) -> u8 {
    let (state, bit) = (key & 7, |i: u32| key >> i & 1);
    if state != 0 && bit(3) == 1 {
        0
    } else {
        let reached = SpeciesSet::from_bits(key >> 4 & 3 | bit(7) << 2);
        let losing = SpeciesSet::from_bits(bit(8) | bit(6) << 1 | bit(9) << 2);
        state_of(rules.next(SpeciesSet::from_bits(state), reached, losing, bit(10) == 1)) as u8
    }
}

impl Simulation for Patches {
    fn step(&mut self) -> Step {
        match (self.rules.species, self.window) {
            (_, Some(width)) if (width * width) >> <u64 as Counts>::BITS > 0 => self.advance::<3, u128>(),
            (2, _) => self.advance::<2, u64>(),
            _ => self.advance::<3, u64>(),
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

    fn alive(&self) -> SpeciesSet {
        (0..STATES)
            .filter(|&state| self.tally[state] > 0)
            .fold(SpeciesSet::EMPTY, |alive, state| alive | occupants(state))
    }

    fn cost(&self) -> u64 {
        200 + 4 * self.states.len() as u64
    }

    fn landscape(&mut self) -> Option<&mut dyn Landscape> {
        Some(self)
    }
}

impl Invadable for Patches {
    fn patches(&self) -> &[u8] {
        &self.states
    }

    fn counts(&self) -> &[u32] {
        &self.tally
    }

    fn set(&mut self, changes: &[(usize, u8)]) {
        changes.iter().for_each(|&(patch, state)| self.states[patch] = state);
        self.count();
    }

    fn reseed(&mut self, stream: Stream) {
        self.stream = stream;
    }

    fn is_steady(&self) -> bool {
        true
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
        stroke.disc(self.side as u32).for_each(self.side as u32, |i| {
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
