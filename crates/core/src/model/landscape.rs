//! The cells of a lattice: how they are seen, and how they are painted.

use crate::numerics::torus::Disc;
use serde::{Deserialize, Serialize};

/// A disturbance painted by hand at the end of a step: a disc, in shares of the lattice's side.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct Stroke {
    pub time: u32,
    pub x: f64,
    pub y: f64,
    pub radius: f64,
}

impl Stroke {
    pub fn disc(&self, side: u32) -> Disc {
        Disc::from_shares(self.x, self.y, self.radius, side)
    }
}

/// The flags of one cell of a lattice. The low three bits are the species that hold it.
pub mod cell {
    pub const SPECIES: u8 = 7;
    /// Its plant is too young to seed.
    pub const YOUNG: u8 = 8;
    /// It was disturbed lately.
    pub const GAP: u8 = 16;

    /// On a lattice that lists its states, a cell is instead a position among those, and perhaps `CLEARED`.
    pub const STATE: u8 = 63;
    /// It has just gone to the first state.
    pub const CLEARED: u8 = 64;
}

/// One of the states that a patch can be in.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PatchState {
    pub label: String,
    /// The positions of the species that it holds.
    pub species: Vec<usize>,
}

/// Whether a cell holds a species, given the states of its lattice, if that lists any.
pub(crate) fn holds(states: &[PatchState], flags: u8, species: usize) -> bool {
    match states.get(usize::from(flags & cell::STATE)) {
        Some(state) => state.species.contains(&species),
        None => (flags & cell::SPECIES) >> species & 1 == 1,
    }
}

/// The cells of a simulation that has them. Neither painting nor looking draws a random number.
pub(crate) trait Landscape {
    fn side(&self) -> usize;
    fn paint(&mut self, stroke: &Stroke);
    /// Sets the flags of every cell, row by row.
    fn cells(&self, cells: &mut [u8]);

    /// Whether a cell holds one plant, and is not a patch that several species can share.
    fn holds_plants(&self) -> bool {
        true
    }

    /// Empty unless its cells are positions among states.
    fn states(&self) -> Vec<PatchState> {
        Vec::new()
    }

    /// The mean number of live seeds of each species under every cell.
    fn seed_bank(&self) -> Option<Vec<[f32; 2]>> {
        None
    }
}

/// A lattice at one moment.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Snapshot {
    pub side: usize,
    /// Whether a cell holds one plant, and is not a patch that several species can share.
    pub plants: bool,
    /// The [`cell`] flags of each cell, row by row.
    pub cells: Vec<u8>,
    /// The states of a lattice that runs by rules.
    #[serde(default)]
    pub states: Vec<PatchState>,
    /// The mean number of live seeds of each species under each cell, if the model has a seed bank.
    pub seed_bank: Option<Vec<[f32; 2]>>,
    /// For each cell, the steps since its holder came, up to 255. Empty unless a small lattice of plants is watched.
    #[serde(skip)]
    pub ages: Vec<u8>,
    /// Likewise, the steps since a plant was felled in it.
    #[serde(skip)]
    pub fallen: Vec<u8>,
}

impl Snapshot {
    /// A lattice wider than `widest` is sampled down to it.
    pub(crate) fn of(landscape: &dyn Landscape, widest: usize) -> Self {
        let (full, side) = (landscape.side(), landscape.side().min(widest));
        let mut cells = vec![0; full * full];
        landscape.cells(&mut cells);
        let (plants, seed_bank) = (landscape.holds_plants(), landscape.seed_bank());
        let states = landscape.states();
        let (ages, fallen) = (Vec::new(), Vec::new());
        if side == full {
            return Self { side, plants, cells, states, seed_bank, ages, fallen };
        }
        let picks = || (0..side * side).map(|i| i / side * full / side * full + i % side * full / side);
        Self {
            side,
            plants,
            states,
            ages,
            fallen,
            cells: picks().map(|i| cells[i]).collect(),
            seed_bank: seed_bank.map(|bank| picks().map(|i| bank[i]).collect()),
        }
    }
}
