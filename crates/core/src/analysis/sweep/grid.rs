//! The samples of one part of a sweep, added up cell by cell.

use super::plan::Part;
use crate::model::{Fate, Kind};
use crate::numerics::SpeciesSet;

#[derive(Clone)]
pub(crate) struct Grid {
    /// The replicates in each cell so far.
    runs: Vec<u32>,
    /// Each cell's fate: by majority, if it has replicates.
    fates: Vec<Fate>,
    /// A row a cell of each kept output's sum.
    sums: Vec<f64>,
    /// With replicates, a row a cell: in how many each species lasted, and in how many each output was defined.
    alive: Vec<u32>,
    defined: Vec<u32>,
    /// With replicates, in how many of each cell's nothing lasted.
    emptied: Vec<u32>,
    /// For a curve of a lattice, the richness of each run in each cell; and the species that count.
    richness: Vec<Vec<u8>>,
    counted: SpeciesSet,
    species: usize,
    outputs: usize,
}

impl Grid {
    pub fn new(part: &Part) -> Self {
        let (cells, species, outputs) = (part.cells as usize, part.curve.species.len(), part.width());
        let counters = |row: usize| vec![0; if part.curve.replicates > 1 { cells * row } else { 0 }];
        Self {
            runs: vec![0; cells],
            fates: vec![Fate::default(); cells],
            sums: vec![0.0; cells * outputs],
            alive: counters(species),
            defined: counters(outputs),
            emptied: counters(1),
            richness: vec![
                Vec::new();
                if part.curve.spatial && part.curve.scenario.axes.len() == 1 { cells } else { 0 }
            ],
            counted: part.curve.scenario.model.counted,
            species,
            outputs,
        }
    }

    pub fn add(&mut self, cell: usize, fate: Fate, outputs: &[f64]) {
        self.runs[cell] += 1;
        if let Some(runs) = self.richness.get_mut(cell).filter(|_| fate.kind != Kind::Unresolved) {
            let richness = (fate.survivors & self.counted).len() as u8;
            runs.insert(runs.partition_point(|&other| other <= richness), richness);
        }
        let sums = &mut self.sums[cell * self.outputs..][..self.outputs];
        if self.alive.is_empty() {
            self.fates[cell] = fate;
            return sums.copy_from_slice(outputs);
        }
        for ((sum, defined), value) in sums
            .iter_mut()
            .zip(&mut self.defined[cell * self.outputs..])
            .zip(outputs)
            .filter(|(_, value)| !value.is_nan())
        {
            (*sum, *defined) = (*sum + value, *defined + 1);
        }
        let alive = &mut self.alive[cell * self.species..][..self.species];
        fate.survivors.iter().for_each(|s| alive[s] += 1);
        self.emptied[cell] += u32::from(fate.survivors.is_empty());
        let kind = if self.runs[cell] == 1 { fate.kind } else { fate.kind.max(self.fates[cell].kind) };
        self.fates[cell] = Fate::lasting(SpeciesSet::matching(self.species, |s| 2 * alive[s] > self.runs[cell]), kind);
    }

    pub fn has(&self, cell: usize) -> bool {
        self.runs[cell] > 0
    }

    pub fn runs(&self, cell: usize) -> u32 {
        self.runs[cell]
    }

    /// In how many of a cell's runs each species lasted. Empty without replicates.
    pub fn lasted(&self, cell: usize) -> &[u32] {
        self.alive.get(cell * self.species..(cell + 1) * self.species).unwrap_or_default()
    }

    pub fn fate(&self, cell: usize) -> Fate {
        let mostly_inhabited = self.emptied.get(cell).is_some_and(|&emptied| 2 * emptied <= self.runs[cell]);
        match self.fates[cell] {
            // Runs that disagree on who lasts do not show that nothing does.
            Fate { survivors: SpeciesSet::EMPTY, .. } if mostly_inhabited && self.has(cell) => {
                Fate::lasting(SpeciesSet::EMPTY, Kind::Unresolved)
            }
            Fate { survivors: SpeciesSet::EMPTY, kind: Kind::Fluctuating, .. } => {
                Fate::lasting(SpeciesSet::EMPTY, Kind::Equilibrium)
            }
            fate => fate,
        }
    }

    /// The mean of a kept output, over the replicates in which it is defined.
    pub fn output(&self, cell: usize, kept: usize) -> f64 {
        let i = cell * self.outputs + kept;
        if self.has(cell) { self.sums[i] / self.defined.get(i).map_or(1.0, |&count| count.into()) } else { f64::NAN }
    }

    /// The richness of each of a cell's runs, in rising order. `None` unless it is a curve of a lattice.
    pub fn run_richness(&self, cell: usize) -> Option<Vec<u8>> {
        self.richness.get(cell).cloned()
    }

    /// It is undefined if a run halted.
    pub fn mean_richness(&self, cell: usize) -> f64 {
        let counted = (self.counted & SpeciesSet::all(self.species)).iter();
        let mean = counted.map(|s| self.persistence(cell, s)).sum();
        if self.fates[cell].kind == Kind::Unresolved { f64::NAN } else { mean }
    }

    pub fn persistence(&self, cell: usize, s: usize) -> f64 {
        let lasted =
            self.alive.get(cell * self.species + s).copied().unwrap_or(self.fates[cell].survivors.contains(s).into());
        f64::from(lasted) / f64::from(self.runs[cell])
    }
}
