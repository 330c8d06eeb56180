//! How long each plant has stood, and where plants have fallen, read from one look at a lattice after another.

use crate::model::{Landscape, cell};

/// A step is a strike if it fells at least this many plants, and this many times more than the step before.
const FEWEST_STRUCK: usize = 6;
const SUDDEN: usize = 4;
/// The age of a founder that is already grown, and the time since a fall that nobody saw.
const LONG_AGO: u8 = u8::MAX;

pub(super) struct Ages {
    /// The bits of a cell that say who holds it, that its plant is young, and that it was just cleared.
    holder: u8,
    young: u8,
    cleared: u8,
    cells: Vec<u8>,
    before: Vec<u8>,
    /// For each cell, the steps since its holder came and since a plant was felled in it.
    pub held: Vec<u8>,
    pub fallen: Vec<u8>,
    felled_last_step: usize,
}

impl Ages {
    pub fn new(landscape: &dyn Landscape) -> Self {
        let mut cells = vec![0; landscape.side().pow(2)];
        landscape.cells(&mut cells);
        let (holder, young, cleared) = match landscape.states().is_empty() {
            true => (cell::SPECIES, cell::YOUNG, cell::GAP),
            false => (cell::STATE, 0, cell::CLEARED),
        };
        Self {
            holder,
            young,
            cleared,
            held: cells.iter().map(|flags| if flags & young == 0 { LONG_AGO } else { 0 }).collect(),
            fallen: vec![LONG_AGO; cells.len()],
            before: cells.clone(),
            felled_last_step: cells.len(),
            cells,
        }
    }

    /// Takes in what has changed with no time passing. Gives the number of plants felled.
    pub fn look(&mut self, landscape: &dyn Landscape) -> usize {
        std::mem::swap(&mut self.cells, &mut self.before);
        landscape.cells(&mut self.cells);
        let mut felled = 0;
        for (i, (&now, &before)) in self.cells.iter().zip(&self.before).enumerate() {
            let has_changed = (now ^ before) & self.holder != 0;
            // A seedling may take the place of an old plant of its own kind.
            if has_changed || now & !before & self.young != 0 {
                self.held[i] = 0;
            }
            if has_changed && now & self.cleared != 0 {
                self.fallen[i] = 0;
                felled += 1;
            }
        }
        felled
    }

    /// Takes in a step, and says whether it was a strike: not the steady fall of single plants.
    pub fn step(&mut self, landscape: &dyn Landscape) -> bool {
        for ages in [&mut self.held, &mut self.fallen] {
            ages.iter_mut().for_each(|age| *age = age.saturating_add(1));
        }
        let felled = self.look(landscape);
        let usual = std::mem::replace(&mut self.felled_last_step, felled);
        felled >= FEWEST_STRUCK.max(SUDDEN * usual)
    }
}
