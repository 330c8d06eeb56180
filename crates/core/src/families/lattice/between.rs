//! The between-patch model (Roxburgh, Shea & Wilson 2004, Fig. 2): patchy disturbance, and competition against dispersal.
//!
//! In year t:
//! 1. Each plant that was mature at the end of year t − 1 sheds a Poisson number of seeds within its dispersal square.
//! 2. Plants age, and die at `longevity`.
//! 3. A seed of S1 takes any cell that S1 does not hold. Otherwise a seed of S2 takes an empty cell.
//! 4. In a disturbance year, plants in a disc around a random cell die with chance `intensity`.

use super::invasion::Invadable;
use super::seedbed::{BATCH, Seedbed};
use super::stand::{KILLED, Stand};
use super::{FRESH, Regime, founder};
use crate::model::{Landscape, Pressure, Simulation, Step, Stroke, Values, cell};
use crate::numerics::SpeciesSet;
use crate::numerics::random::{Stream, scaled};
use crate::numerics::torus::{self, Disc};
use std::hint::select_unpredictable as select;
use std::ops::Range;

/// Past this many seeds a cell, it is quicker to give each cell its chance of being reached than to scatter them.
const SCATTER_LIMIT: f64 = 3.0;

/// From this many cells, the lattice outgrows the nearer caches, and seeds are quicker in batches.
const BATCHED_FROM: u32 = 384 * 384;

#[derive(Clone)]
pub(super) struct Between {
    side: u32,
    fecundity: f64,
    /// The width of each species' dispersal square, unless that is the whole torus.
    windows: [Option<u32>; 2],
    regime: Regime,
    patch_reach: i64,
    /// A plant's place is `y << 16 | x`.
    stands: [Stand; 2],
    /// Each cell's entry in each stand. One before the stand's `first` means that the cell has no such plant.
    entries: [Vec<u32>; 2],
    stream: Stream,
    year: u32,
    disturbed: bool,
    displaced: u32,
    gaps: Vec<(u32, Disc)>,
}

#[inline(always)]
pub(super) fn index(place: u32, side: u32) -> usize {
    ((place >> 16) * side + (place & 0xffff)) as usize
}

impl Between {
    pub fn new(p: Values, side: u32, shares: [f64; 2], stream: Stream) -> Self {
        let cells = side * side;
        let mut lattice = Self {
            side,
            fecundity: p.get("fecundity"),
            windows: ["dispersal1", "dispersal2"].map(|key| torus::window(p.get(key), side)),
            regime: Regime::new(p),
            patch_reach: Disc::reach_for(p.get("extent"), side),
            stands: [(); 2].map(|()| Stand::new(p, cells)),
            entries: [(); 2].map(|()| vec![0; cells as usize]),
            stream,
            year: 0,
            disturbed: false,
            displaced: 0,
            gaps: Vec::new(),
        };
        lattice.found(shares);
        lattice
    }

    fn make_room(&mut self) {
        for (stand, entries) in self.stands.iter_mut().zip(&mut self.entries).filter(|(stand, _)| stand.is_crowded()) {
            stand.compact();
            entries.fill(0);
            stand.each().for_each(|(entry, place)| entries[index(place, self.side)] = entry);
        }
    }

    /// Kills whatever is in the cell, if `dies`.
    #[inline(always)]
    fn clear_if(&mut self, dies: bool, cell: usize) {
        for (stand, entries) in self.stands.iter_mut().zip(&mut self.entries) {
            let entry = entries[cell];
            stand.kill_if(dies & (entry >= stand.first), entry);
            entries[cell] = select(dies, 0, entry);
        }
    }

    fn open_gap(&mut self, disc: Disc, regime: Regime) {
        if regime.intensity == 1.0 {
            for (stand, entries) in self.stands.iter_mut().zip(&mut self.entries) {
                disc.for_each_run(self.side, |run| {
                    stand.kill_among(&mut entries[run.clone()]);
                    entries[run].fill(0);
                });
            }
        } else {
            let mut stream = self.stream.clone();
            disc.for_each(self.side, |cell| self.clear_if(regime.kills(&mut stream), cell));
            self.stream = stream;
        }
        self.gaps.retain(|(year, _)| self.year - year < FRESH);
        self.gaps.push((self.year, disc));
    }

    /// Sows the seeds of `mature` plants, whose entries are among `parents`, in the cells open to species `S`.
    fn sow<const S: usize>(&mut self, parents: Range<u32>, mature: u32) {
        let (side, fecundity, window) = (self.side, self.fecundity, self.windows[S]);
        let firsts = [self.stands[0].first, self.stands[1].first];
        let start = self.stands[S].end;
        let (older, nursery) = self.stands[S].plants.split_at_mut(start as usize);
        let parents = &older[parents.start as usize..parents.end as usize];
        let [superior, inferior] = &mut self.entries;
        let (own, rival) = if S == 0 { (&mut superior[..], &inferior[..]) } else { (&mut inferior[..], &superior[..]) };
        let mut bed = Seedbed::<S> { side, own, rival, firsts, nursery, start, end: start };
        let mut stream = self.stream.clone();
        let cells = f64::from(side * side);
        // Killed parents still have entries; their seeds are drawn and thrown away, which keeps the rest Poisson.
        let seeds = fecundity * if window.is_some() { parents.len() as f64 } else { f64::from(mature) };
        match window {
            None if seeds > SCATTER_LIMIT * cells => {
                let reached = -libm::expm1(-seeds / cells);
                (0..side * side).for_each(|cell| bed.land(cell % side, cell / side, stream.chance(reached)));
            }
            None => {
                for _ in 0..stream.poisson(seeds) {
                    let bits = stream.bits();
                    bed.land(scaled(bits as u32, side).0, scaled((bits >> 32) as u32, side).0, true);
                }
            }
            Some(width) if seeds > SCATTER_LIMIT * cells => {
                let mut is_parent = vec![0u8; (side * side) as usize];
                parents.iter().filter(|&&place| place < KILLED).for_each(|&place| is_parent[index(place, side)] = 1);
                let each = fecundity / f64::from(width * width);
                torus::window_sums(&is_parent, width as usize, u32::from, |y, counts| {
                    for (x, &near) in (0..).zip(counts) {
                        bed.land(x, y as u32, stream.chance(-libm::expm1(-each * f64::from(near))));
                    }
                });
            }
            Some(width) if side * side >= BATCHED_FROM => {
                bed.scatter_in_batches(stream.poisson(seeds), parents, width, &mut stream);
            }
            Some(width) => bed.scatter(stream.poisson(seeds), parents, width, &mut stream),
        }
        let end = bed.end;
        self.stream = stream;
        self.stands[S].grow_to(end);
    }

    /// Kills the S2 plants under S1's seedlings. Those older than this year's count as displaced.
    fn displace(&mut self, seedlings: [u32; 2]) {
        let [superior, inferior] = &mut self.stands;
        if inferior.alive == 0 {
            self.displaced = 0;
            return;
        }
        let (entries, side) = (&mut self.entries[1][..], self.side);
        let mut displaced = 0;
        let mut under = [0; BATCH];
        for places in superior.entries(seedlings[0]..superior.end).chunks(BATCH) {
            for (entry, &place) in under.iter_mut().zip(places) {
                *entry = std::mem::take(&mut entries[index(place, side)]);
            }
            let killed = inferior.kill_among(&mut under[..places.len()]);
            displaced += killed.iter().filter(|&&entry| entry < seedlings[1]).count() as u32;
        }
        self.displaced = displaced;
    }
}

impl Invadable for Between {
    fn found(&mut self, shares: [f64; 2]) {
        self.make_room();
        for cell in 0..self.side * self.side {
            if let Some(species) = founder(&mut self.stream, shares) {
                self.clear_if(true, cell as usize);
                self.entries[species][cell as usize] = self.stands[species].end;
                self.stands[species].add(((cell / self.side) << 16) | (cell % self.side));
            }
        }
        self.stands.iter_mut().for_each(|stand| stand.close_year(self.year));
    }

    fn reseed(&mut self, stream: Stream) {
        self.stream = stream;
    }
}

impl Simulation for Between {
    fn step(&mut self) -> Step {
        self.make_room();
        self.year += 1;
        let [superior, inferior] = self.stands.each_mut().map(|stand| {
            let parents = (stand.first..stand.mature_end, stand.mature);
            stand.age(self.year);
            parents
        });
        let seedlings = [self.stands[0].end, self.stands[1].end];
        // S2 sows first, while its parents are all still listed; S1 then overrules it.
        self.sow::<1>(inferior.0, inferior.1);
        self.sow::<0>(superior.0, superior.1);
        self.displace(seedlings);
        self.stands.iter_mut().for_each(|stand| stand.close_year(self.year));
        self.disturbed = self.regime.strikes(self.year, &mut self.stream);
        if self.disturbed {
            let (x, y) = (self.stream.below(self.side), self.stream.below(self.side));
            self.open_gap(Disc { x, y, reach: self.patch_reach }, self.regime);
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
        SpeciesSet::matching(2, |s| self.stands[s].alive > 0)
    }

    fn cost(&self) -> u64 {
        100 + (f64::from(self.side * self.side) * (0.1 + self.fecundity.min(20.0))) as u64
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

impl Landscape for Between {
    fn side(&self) -> usize {
        self.side as usize
    }

    fn paint(&mut self, stroke: &Stroke) {
        self.open_gap(stroke.disc(self.side), Regime { intensity: 1.0, ..self.regime });
    }

    fn cells(&self, cells: &mut [u8]) {
        cells.fill(0);
        for (_, disc) in self.gaps.iter().filter(|(year, _)| self.year - year < FRESH) {
            disc.for_each(self.side, |i| cells[i] = cell::GAP);
        }
        for (species, stand) in self.stands.iter().enumerate() {
            stand.draw(species, cells, |place| index(place, self.side));
        }
    }
}
