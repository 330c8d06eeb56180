//! Two species in random years, tried in many cells of a map at once.

use super::{SolveOptions, Values};
use crate::numerics::{Estimate, SpeciesSet};

/// One of the two species, in one of the cells.
#[derive(Clone, Copy)]
pub(crate) struct Entrant {
    pub cell: usize,
    pub species: usize,
}

/// How a rare species fares against the other, which has settled by itself.
#[derive(Clone)]
pub(crate) struct Incursion {
    pub rate: Estimate,
    /// The means of all that a run records, with the resident alone.
    pub means: Vec<f64>,
    pub resident_is_steady: bool,
}

/// Each answer is for the request in the same place, and depends on no other. `None` is for what is out of the ordinary,
/// and needs the community's whole [`Dynamics`](super::Dynamics).
pub(crate) trait Duels {
    /// Takes new cells, and says which of them have just two populations, that chance disturbs.
    fn reset(&mut self, cells: &[Values], options: SolveOptions) -> Vec<bool>;

    /// With `patiently`, over many more years.
    fn invade(&mut self, invaders: &[Entrant], patiently: bool) -> Vec<Option<Incursion>>;

    /// The means of all that a run records, with both present.
    fn together(&mut self, cells: &[usize]) -> Vec<Option<Vec<f64>>>;

    /// Whether each can be thinned from plenty to rarity, with no density at which it holds on. Both must have invaded.
    fn gives_way(&mut self, losers: &[Entrant]) -> Vec<bool>;

    fn survivors(&self, means: &[f64]) -> SpeciesSet;
}
