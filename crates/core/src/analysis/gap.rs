//! Succession in a gap: which species hold the ground that was last cleared by hand.

use crate::model::{Landscape, Stroke, holds};
use std::collections::BTreeSet;

/// A gap is followed for this many steps.
const FOLLOWED: f64 = 200.0;
/// Strokes that come within this many steps of one another are one drag, and so clear one gap.
const SAME_GAP: f64 = 5.0;

pub(crate) struct Gap {
    patches: BTreeSet<usize>,
    cleared_at: f64,
    species: usize,
    /// Rows of the time since it was cleared and the share of it that each species holds.
    pub rows: Vec<f64>,
}

impl Gap {
    /// The gap after a stroke, given any that was being followed before.
    pub fn cleared(before: Option<Self>, stroke: &Stroke, landscape: &dyn Landscape, species: usize) -> Self {
        let (time, side) = (f64::from(stroke.time), landscape.side() as u32);
        let recent = before.filter(|gap| time - gap.cleared_at <= SAME_GAP);
        let mut patches = recent.map(|gap| gap.patches).unwrap_or_default();
        stroke.disc(side).for_each(side, |patch| _ = patches.insert(patch));
        let mut gap = Self { patches, cleared_at: time, species, rows: Vec::new() };
        gap.record(landscape, time);
        gap
    }

    pub fn record(&mut self, landscape: &dyn Landscape, time: f64) {
        if time - self.cleared_at > FOLLOWED || self.patches.is_empty() {
            return;
        }
        let (mut cells, states) = (vec![0; landscape.side().pow(2)], landscape.states());
        landscape.cells(&mut cells);
        let count = |s: usize| self.patches.iter().filter(|&&patch| holds(&states, cells[patch], s)).count();
        let shares: Vec<f64> = (0..self.species).map(|s| count(s) as f64 / self.patches.len() as f64).collect();
        self.rows.push(time - self.cleared_at);
        self.rows.extend(shares);
    }
}
