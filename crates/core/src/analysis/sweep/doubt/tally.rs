//! When a cell has had runs enough.

use crate::analysis::sweep::grid::Grid;
use crate::model::Fate;

/// A species' fate is clear once this many more runs keep it than lose it, or the reverse. Where 7 runs in 10 go one
/// way, the other way gets this far ahead first in 3% of cells; where 8 in 10 do, in 0.4%.
pub(super) const CLEAR_LEAD: u32 = 4;

/// The runs of one cell so far.
pub(crate) struct Tally {
    pub runs: u32,
    /// In how many of them each species lasted.
    lasted: Vec<u32>,
}

impl Tally {
    pub fn new(species: usize) -> Self {
        Self { runs: 0, lasted: vec![0; species] }
    }

    pub(super) fn counted(runs: u32, lasted: &[u32]) -> Self {
        Self { runs, lasted: lasted.to_vec() }
    }

    pub(super) fn of(grid: &Grid, cell: usize) -> Self {
        Self::counted(grid.runs(cell), grid.lasted(cell))
    }

    pub fn add(&mut self, fate: Fate) {
        self.runs += 1;
        fate.survivors.iter().for_each(|s| self.lasted[s] += 1);
    }

    /// The runs on the larger side, for the species on which they agree least.
    fn agreeing(&self) -> u32 {
        self.lasted.iter().map(|&kept| kept.max(self.runs - kept)).min().unwrap_or(self.runs)
    }

    pub(super) fn agreement(&self) -> f64 {
        f64::from(self.agreeing()) / f64::from(self.runs)
    }

    pub(super) fn is_unanimous(&self) -> bool {
        self.agreeing() == self.runs
    }

    /// The fewest further runs that could give every species this lead, or else its majority among all `most` runs.
    /// However a cell's runs are batched, they therefore never pass the first count at which this is 0.
    pub(super) fn shortfall(&self, lead: u32, most: u32) -> u32 {
        let of_species = |&kept: &u32| {
            let lost = self.runs - kept;
            let to_lead = lead.saturating_sub(kept.abs_diff(lost));
            let to_last = (most / 2 + 1).saturating_sub(kept);
            let to_be_lost = most.div_ceil(2).saturating_sub(lost);
            to_lead.min(to_last).min(to_be_lost)
        };
        self.lasted.iter().map(of_species).max().unwrap_or(0)
    }

    /// Whether no neighbour could call for a further run.
    pub fn is_complete(&self, most: u32) -> bool {
        self.runs >= super::LEAST_ON_A_CURVE && self.shortfall(CLEAR_LEAD, most) == 0
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Kind;
    use crate::numerics::SpeciesSet;

    /// The chance that a species is called lost, if each run keeps it with chance `p`: summed over every history.
    fn chance_of_loss(tally: &Tally, p: f64, most: u32) -> f64 {
        assert!(tally.runs <= most);
        if tally.is_complete(most) {
            return f64::from(u8::from(2 * tally.lasted[0] <= tally.runs));
        }
        let after = |survivors| {
            let mut next = Tally { runs: tally.runs, lasted: tally.lasted.clone() };
            next.add(Fate::lasting(survivors, Kind::Fluctuating));
            chance_of_loss(&next, p, most)
        };
        p * after(SpeciesSet::only(0)) + (1.0 - p) * after(SpeciesSet::EMPTY)
    }

    #[test]
    fn a_wrong_lead_is_as_rare_as_the_gamblers_ruin() {
        let ruin = 1.0 / (1.0 + 4f64.powi(4));
        // The majority of all 25 runs is itself wrong about this often.
        let of_majority = 4e-4;
        assert!((chance_of_loss(&Tally::new(1), 0.8, 25) - ruin).abs() < of_majority);
    }

    #[test]
    fn a_few_replicates_give_their_own_majority() {
        let (p, q) = (0.6, 0.4);
        for (most, lost) in [(2, 1.0 - p * p), (3, q * q * (q + 3.0 * p)), (4, 1.0 - p * p * p * (p + 4.0 * q))] {
            assert!((chance_of_loss(&Tally::new(1), p, most) - lost).abs() < 1e-12, "{most}");
        }
    }
}
