//! The within-patch model (Roxburgh, Shea & Wilson 2004, Fig. 4): global disturbance, and competition against seed life.
//!
//! In year t:
//! 1. Mature plants shed seeds over the whole torus. The share `burial` is buried; the rest lie on the surface.
//! 2. Plants age, and die at `longevity`.
//! 3. A surface seed of S1 takes over a cell that S2 holds.
//! 4. In an empty cell each bank germinates, whole, with chance `germination`. Its seedlings and the surface seeds
//!    draw lots for the cell.
//! 5. This year's buried seeds join the banks, and can germinate for the next `seed_life` years.
//! 6. In a disturbance year, every plant dies with chance `intensity`.
//!
//! Every cell gets the same mean rain, so a bank is Poisson, and only the year in which it was last emptied is kept.

use super::invasion::Invadable;
use super::stand::{KILLED, Stand};
use super::{FRESH, Regime, founder};
use crate::model::{Landscape, Pressure, Simulation, Step, Stroke, Values, cell};
use crate::numerics::SpeciesSet;
use crate::numerics::random::{Stream, scaled};
use std::collections::VecDeque;
use std::hint::select_unpredictable as select;

/// A mean number of seeds a cell, and the chance that a cell has none.
#[derive(Clone, Copy)]
struct Seeds {
    mean: f64,
    none: f64,
}

impl Seeds {
    fn new(mean: f64) -> Self {
        Self { mean, none: libm::exp(-mean) }
    }
}

#[derive(Clone)]
struct Bank {
    life: usize,
    /// What was buried in each year that still counts, latest first.
    rain: VecDeque<Seeds>,
    /// For how many more years some buried seed can germinate.
    viable_for: usize,
}

impl Bank {
    fn bury(&mut self, mean: f64) {
        self.rain.push_front(Seeds::new(mean));
        self.rain.truncate(self.life);
        self.viable_for = if mean > 0.0 { self.life } else { self.viable_for.saturating_sub(1) };
    }

    /// Sets `totals[k]` to the surface seeds together with the last `k` years of buried ones.
    fn accumulate(&self, surface: Seeds, totals: &mut Vec<Seeds>) {
        totals.clear();
        totals.push(surface);
        let mut total = surface;
        totals.extend(self.rain.iter().map(|year| {
            total = Seeds { mean: total.mean + year.mean, none: total.none * year.none };
            total
        }));
    }
}

#[derive(Clone)]
pub(super) struct Within {
    side: u32,
    fecundity: f64,
    burial: f64,
    germination: f64,
    regime: Regime,
    /// A plant's place is the index of its cell.
    stands: [Stand; 2],
    banks: [Bank; 2],
    totals: [Vec<Seeds>; 2],
    /// The year in which each cell's two banks last germinated.
    emptied: Vec<[u32; 2]>,
    empty: Vec<u32>,
    stream: Stream,
    year: u32,
    disturbed: bool,
    displaced: u32,
    last_gap: Option<u32>,
}

impl Within {
    pub fn new(p: Values, side: u32, shares: [f64; 2], stream: Stream) -> Self {
        let cells = side * side;
        let mut lattice = Self {
            side,
            fecundity: p.get("fecundity"),
            burial: p.get("burial"),
            germination: p.get("germination"),
            regime: Regime::new(p),
            stands: [(); 2].map(|()| Stand::new(p, cells)),
            banks: ["seed_life1", "seed_life2"].map(|key| Bank {
                life: p.get(key) as usize,
                rain: VecDeque::new(),
                viable_for: 0,
            }),
            totals: [Vec::new(), Vec::new()],
            emptied: vec![[0; 2]; cells as usize],
            empty: (0..cells).collect(),
            stream,
            year: 0,
            disturbed: false,
            displaced: 0,
            last_gap: None,
        };
        lattice.found(shares);
        lattice
    }

    fn make_room(&mut self) {
        // Takeovers aim at S2's entries, so a list that is mostly dead wastes draws.
        for stand in
            self.stands.iter_mut().filter(|stand| stand.is_crowded() || stand.end - stand.first > 2 * stand.alive + 16)
        {
            stand.compact();
        }
    }

    /// Kills each plant for whose cell `dies` says so.
    fn kill(&mut self, mut dies: impl FnMut(u32, &mut Stream) -> bool) {
        for stand in &mut self.stands {
            for entry in stand.first..stand.end {
                let cell = stand.plants[entry as usize];
                if cell < KILLED && dies(cell, &mut self.stream) {
                    stand.kill_if(true, entry);
                    self.empty.push(cell);
                }
            }
        }
    }

    fn take_over(&mut self, surface: Seeds) {
        let [superior, inferior] = &mut self.stands;
        let (first, count, mut end) = (inferior.first, inferior.end - inferior.first, superior.end);
        let mut stream = self.stream.clone();
        let mut hit = |entry: u32, lands: bool| {
            let cell = inferior.plants[entry as usize];
            let takes = lands & (cell < KILLED);
            inferior.kill_if(takes, entry);
            superior.plants[end as usize] = cell;
            end += u32::from(takes);
        };
        if surface.mean > 1.0 {
            (first..first + count).for_each(|entry| hit(entry, !stream.chance(surface.none)));
        } else {
            for _ in 0..stream.poisson(surface.mean * f64::from(count)) {
                hit(first + scaled((stream.bits() >> 32) as u32, count).0, true);
            }
        }
        self.stream = stream;
        self.displaced = end - superior.end;
        superior.grow_to(end);
    }

    fn draw_lots(&mut self, surface: [Seeds; 2]) {
        (0..2).for_each(|s| self.banks[s].accumulate(surface[s], &mut self.totals[s]));
        let germinates = (self.germination * (1u64 << 32) as f64) as u64;
        let (year, mut stream) = (self.year, self.stream.clone());
        let totals = [&self.totals[0][..], &self.totals[1][..]];
        let [superior, inferior] = &mut self.stands;
        let (mut ends, mut still_empty) = ([superior.end as usize, inferior.end as usize], 0);
        let (empty, emptied) = (&mut self.empty[..], &mut self.emptied[..]);
        let lists = [&mut superior.plants[..], &mut inferior.plants[..]];
        for i in 0..empty.len() {
            let (cell, bits) = (empty[i], stream.bits());
            let last = &mut emptied[cell as usize];
            let mut entrants = |s: usize, draw: u64| {
                let sprouts = draw < germinates;
                let years = select(sprouts, year - last[s], 0);
                last[s] += years;
                totals[s][(years as usize).min(totals[s].len() - 1)]
            };
            let (one, two) = (entrants(0, bits >> 32), entrants(1, bits & 0xffff_ffff));
            // Among Poisson numbers of entrants, each species wins in proportion to its mean.
            let (draw, filled) = (stream.uniform(), 1.0 - one.none * two.none);
            let (taken, by_first) = (draw < filled, draw * (one.mean + two.mean) < filled * one.mean);
            (lists[0][ends[0]], lists[1][ends[1]], empty[still_empty]) = (cell, cell, cell);
            ends[0] += usize::from(taken & by_first);
            ends[1] += usize::from(taken & !by_first);
            still_empty += usize::from(!taken);
        }
        self.stream = stream;
        self.empty.truncate(still_empty);
        superior.grow_to(ends[0] as u32);
        inferior.grow_to(ends[1] as u32);
    }
}

impl Invadable for Within {
    fn found(&mut self, shares: [f64; 2]) {
        self.make_room();
        let mut founders = Vec::new();
        let mut is_founded =
            |cell: u32, stream: &mut Stream| founder(stream, shares).map(|s| founders.push((s, cell))).is_some();
        self.empty.retain(|&cell| !is_founded(cell, &mut self.stream));
        let still_empty = self.empty.len();
        self.kill(is_founded);
        self.empty.truncate(still_empty);
        founders.into_iter().for_each(|(species, cell)| self.stands[species].add(cell));
        self.stands.iter_mut().for_each(|stand| stand.close_year(self.year));
    }

    fn reseed(&mut self, stream: Stream) {
        self.stream = stream;
    }
}

impl Simulation for Within {
    fn step(&mut self) -> Step {
        self.make_room();
        self.year += 1;
        let each = self.fecundity / f64::from(self.side * self.side);
        let rain = self.stands.each_ref().map(|stand| each * f64::from(stand.mature));
        let surface = rain.map(|mean| Seeds::new(mean * (1.0 - self.burial)));
        for stand in &mut self.stands {
            let dead = stand.age(self.year);
            self.empty.extend(stand.entries(dead).iter().filter(|&&cell| cell < KILLED));
        }
        self.take_over(surface[0]);
        if !self.empty.is_empty() {
            self.draw_lots(surface);
        }
        for ((stand, bank), mean) in self.stands.iter_mut().zip(&mut self.banks).zip(rain) {
            bank.bury(mean * self.burial);
            stand.close_year(self.year);
        }
        let regime = self.regime;
        self.disturbed = regime.strikes(self.year, &mut self.stream);
        if self.disturbed {
            self.last_gap = Some(self.year);
            if regime.intensity == 1.0 {
                self.stands.iter_mut().for_each(Stand::clear);
                self.empty.clear();
                self.empty.extend(0..self.side * self.side);
            } else {
                self.kill(|_, stream| regime.kills(stream));
            }
        }
        Step::Taken
    }

    fn time(&self) -> f64 {
        self.year.into()
    }

    fn read(&self, cover: &mut [f64]) {
        cover.copy_from_slice(
            &self.stands.each_ref().map(|stand| f64::from(stand.alive) / f64::from(self.side * self.side)),
        );
    }

    fn alive(&self) -> SpeciesSet {
        SpeciesSet::matching(2, |s| self.stands[s].alive > 0 || self.banks[s].viable_for > 0)
    }

    fn cost(&self) -> u64 {
        100 + u64::from(self.side * self.side) + (self.banks[0].life + self.banks[1].life) as u64
    }

    fn pressure(&self) -> Option<Pressure> {
        Some(Pressure {
            disturbed: self.disturbed,
            competition: [f64::from(self.displaced) / f64::from(self.side * self.side); 2],
        })
    }

    fn landscape(&mut self) -> Option<&mut dyn Landscape> {
        Some(self)
    }
}

impl Landscape for Within {
    fn side(&self) -> usize {
        self.side as usize
    }

    fn paint(&mut self, stroke: &Stroke) {
        let mut struck = vec![false; self.emptied.len()];
        stroke.disc(self.side).for_each(self.side, |cell| struck[cell] = true);
        self.kill(|cell, _| struck[cell as usize]);
        self.last_gap = Some(self.year);
    }

    fn cells(&self, cells: &mut [u8]) {
        cells.fill(if self.last_gap.is_some_and(|year| self.year - year < FRESH) { cell::GAP } else { 0 });
        self.stands.iter().enumerate().for_each(|(species, stand)| stand.draw(species, cells, |cell| cell as usize));
    }

    fn seed_bank(&self) -> Option<Vec<[f32; 2]>> {
        let mut totals = [Vec::new(), Vec::new()];
        (0..2).for_each(|s| self.banks[s].accumulate(Seeds::new(0.0), &mut totals[s]));
        let mean =
            |s: usize, last: u32| totals[s][((self.year + 1 - last) as usize).min(totals[s].len() - 1)].mean as f32;
        Some(self.emptied.iter().map(|last| [mean(0, last[0]), mean(1, last[1])]).collect())
    }
}
