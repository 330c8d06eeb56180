//! In a sweep, most of the work of a cell is to show that its other starts end as its own does. So cells put that off, and
//! their starts are then followed side by side. Only those that are not seen to return are followed one by one.

use super::tracker::{Memory, Tracker};
use crate::model::{Attractor, Convoy, Fate, Inquiry, Kind, Probe, State, Values};

/// The cells that may wait: enough for their starts to keep the lanes full.
pub(in crate::analysis) const MOST_WAITING: usize = 32;

struct Waiting {
    /// What its caller knows it by.
    ticket: usize,
    fate: Fate,
    end: Attractor,
    starts: Vec<State>,
    memory: Memory,
}

pub(in crate::analysis) struct Backlog {
    convoy: Box<dyn Convoy>,
    inquiry: Inquiry,
    /// In the order of their places in the convoy.
    waiting: Vec<Waiting>,
    /// Whether they have been followed side by side.
    has_travelled: bool,
}

impl Backlog {
    pub fn new(convoy: Box<dyn Convoy>, inquiry: Inquiry) -> Self {
        Self { convoy, inquiry, waiting: Vec::new(), has_travelled: false }
    }

    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    /// Whether it has begun to settle its cells, and has more to do.
    pub fn is_clearing(&self) -> bool {
        self.has_travelled
    }

    /// Whether it must be cleared before it takes another cell.
    pub fn is_full(&self) -> bool {
        self.has_travelled || self.waiting.len() >= MOST_WAITING
    }

    pub fn forget(&mut self) {
        self.waiting.clear();
        self.has_travelled = false;
    }

    /// Fills a cell's outputs, and gives its fate unless [`Self::settle`] later gives another for this `ticket`.
    pub fn decide(&mut self, p: Values, outputs: &mut [f64], ticket: usize) -> Fate {
        let dynamics = self.convoy.dynamics(self.waiting.len());
        if let Some(evident) = dynamics.reset(p, self.inquiry, outputs) {
            return evident;
        }
        let start = dynamics.start();
        let mut tracker = Tracker::new(dynamics, self.inquiry.care);
        let end = start.map_or_else(|end| *end, |start| tracker.long_run(&start));
        let fate = Fate { survivors: tracker.dynamics.survivors(&end), kind: end.kind, tenure: end.tenure };
        outputs[..end.means.len()].copy_from_slice(&end.means);
        let starts = tracker.other_starts(&end);
        self.waiting.push(Waiting { ticket, fate, end, starts, memory: tracker.memory });
        fate
    }

    /// Drops the starts that are seen to return.
    pub(super) fn travel(&mut self) {
        let mut probes = Vec::new();
        for (place, Waiting { starts, end, .. }) in self.waiting.iter().enumerate() {
            probes.extend(starts.iter().map(|start| Probe { place, start, end }));
        }
        let mut returns = self.convoy.returns(&probes).into_iter();
        self.waiting.iter_mut().for_each(|cell| cell.starts.retain(|_| returns.next() == Some(false)));
    }

    #[cfg(test)]
    pub(super) fn starts(&self) -> usize {
        self.waiting.iter().map(|cell| cell.starts.len()).sum()
    }

    /// Does a little towards clearing it. Gives the ticket and the fate of a cell that turns out to have other ends.
    pub fn settle(&mut self) -> Option<(usize, Fate)> {
        if !std::mem::replace(&mut self.has_travelled, true) {
            self.travel();
        }
        let last = self.waiting.pop();
        self.has_travelled = !self.waiting.is_empty();
        let Waiting { ticket, fate, end, starts, memory } = last?;
        let mut tracker = Tracker::new(self.convoy.dynamics(self.waiting.len()), self.inquiry.care);
        tracker.memory = memory;
        (!tracker.alternatives(&end, &starts).is_empty()).then_some((ticket, Fate { kind: Kind::Bistable, ..fate }))
    }
}
