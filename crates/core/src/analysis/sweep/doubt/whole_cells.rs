//! A shard's side of it. Shards cannot hear of each other's cells, so each runs its own as far as any round could ask.

use super::Tally;
use crate::analysis::sweep::plan::Plan;
use crate::analysis::sweep::sample;
use crate::analysis::{Ongoing, Piece, TaskRunner};
use crate::scenario::Scenario;

/// The unit that stands for all the runs of a cell, from the unit of its first. These come after the plan's own.
pub(crate) fn whole_cell(plan: &Plan, first: u64) -> u64 {
    plan.units() + first
}

/// A task runner that does those units too.
pub(in crate::analysis::sweep) struct WholeCells<L> {
    single: L,
    plan: Plan,
    tally: Option<Tally>,
}

impl<L> WholeCells<L> {
    pub fn new(scenario: &Scenario, single: L) -> Self {
        Self { single, plan: Plan::new(scenario), tally: None }
    }
}

impl<L: TaskRunner> TaskRunner for WholeCells<L> {
    fn advance(&mut self, scenario: &Scenario, unit: u64, run: &mut Ongoing, piece: &mut Piece) -> bool {
        let Some(first) = unit.checked_sub(whole_cell(&self.plan, 0)) else {
            return self.single.advance(scenario, unit, run, piece);
        };
        let part = &self.plan.parts[self.plan.part_of(first)];
        let tally = self.tally.get_or_insert_with(|| Tally::new(part.curve.species.len()));
        let start = piece.bytes.len();
        if self.single.advance(scenario, first + u64::from(tally.runs) * part.cells, run, piece) {
            tally.add(sample::read(&mut &piece.bytes[start..], &mut []).unwrap_or_default());
        }
        self.tally.take_if(|tally| tally.is_complete(part.curve.replicates)).is_some()
    }

    fn refine(&mut self, unit: u64, piece: &mut Piece) -> bool {
        self.single.refine(unit, piece)
    }

    fn refined(&self) -> f64 {
        self.single.refined()
    }

    fn begin(&mut self, end: u64) {
        self.tally = None;
        // The runs of a whole cell are not consecutive units, so none may be done ahead.
        self.single.begin(if end > self.plan.units() { 0 } else { end });
    }
}
