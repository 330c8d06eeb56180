//! Splits a scenario's work into tasks, and puts their pieces together in a fixed order, whatever order they come in.

use super::Task;
use crate::analysis;
use crate::analysis::{Assembly, Piece, Report, Resolution};
use crate::scenario::Scenario;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::ops::Range;

/// The keys that change how a result is shown, and never the work.
const SHOWN_ONLY: [&str; 10] =
    ["lesson-mode", "lecture-mode", "preset", "show", "transect", "figure", "embed", "lock", "lesson", "pin-at"];

/// A scenario's result as it builds up.
pub struct Job {
    scenario: Scenario,
    assembly: Box<dyn Assembly>,
    rounds: u32,
    /// The units of this round that are still to be handed out, and those that are not yet in the result.
    waiting: VecDeque<Range<u64>>,
    awaited: VecDeque<Range<u64>>,
    /// Counts of units, over all rounds so far.
    planned: u64,
    absorbed: u64,
    /// Pieces that came before their turn, by their first unit.
    early: BTreeMap<u64, (Task, Piece)>,
    /// The refinements that are still to be handed out, and those that have not come back.
    unissued: Vec<u64>,
    unrefined: BTreeSet<u64>,
    refined: usize,
}

/// Takes `count` units off the first range, which has at least so many.
fn drop_first(ranges: &mut VecDeque<Range<u64>>, count: u64) {
    ranges[0].start += count;
    if ranges[0].is_empty() {
        ranges.pop_front();
    }
}

impl Job {
    pub fn new(scenario: &Scenario) -> Self {
        Self::with(scenario, (analysis::study(scenario.view).assembly)(scenario))
    }

    pub(super) fn with(scenario: &Scenario, assembly: Box<dyn Assembly>) -> Self {
        let mut job = Self {
            scenario: scenario.clone(),
            assembly,
            rounds: 0,
            waiting: VecDeque::new(),
            awaited: VecDeque::new(),
            planned: 0,
            absorbed: 0,
            early: BTreeMap::new(),
            unissued: Vec::new(),
            unrefined: BTreeSet::new(),
            refined: 0,
        };
        job.begin_round();
        job
    }

    fn begin_round(&mut self) {
        self.waiting = self.assembly.round(self.rounds).into();
        self.awaited = self.waiting.clone();
        self.planned += self.waiting.iter().map(|units| units.end - units.start).sum::<u64>();
        self.rounds += 1;
        if self.waiting.is_empty() {
            self.unissued = self.assembly.refinements();
            self.unrefined.extend(&self.unissued);
        }
    }

    /// The cells of the scenario's sweep, over all its curves.
    pub fn cells(scenario: &Scenario) -> u64 {
        scenario.grid_cells() * scenario.curves().len() as u64
    }

    /// The number of units before any refining. Under `replicates=auto` it is a guess until they are all done.
    pub fn units(&self) -> u64 {
        if self.awaited.is_empty() { self.planned } else { self.planned.max(self.assembly.units()) }
    }

    /// How many units are quicker in one task than in several. It is 1 for most jobs.
    pub fn grain(&self) -> u64 {
        self.assembly.grain()
    }

    /// Takes up `scenario` if it needs the very same work, as when only the crosshair has moved. If a transect has,
    /// its new points are left to do.
    pub fn adopt(&mut self, scenario: &Scenario) -> bool {
        let work = |scenario: &Scenario| {
            let mut keys = scenario.keys();
            keys.retain(|(key, _)| !SHOWN_ONLY.contains(&key.as_str()) && self.assembly.depends_on(scenario, key));
            keys
        };
        let same = work(scenario) == work(&self.scenario) && self.assembly.adopt(scenario);
        if same && self.awaited.is_empty() && scenario.transects != self.scenario.transects {
            // Points that are under way still come back, but those of the old line that were not begun are dropped.
            self.unissued.drain(..).for_each(|unit| _ = self.unrefined.remove(&unit));
            self.unissued = self.assembly.refinements();
            self.refined = 0;
            self.unissued.retain(|&unit| self.unrefined.insert(unit));
        }
        if same {
            self.scenario = scenario.clone();
        }
        same
    }

    /// The next task, of `most` units at most. There may be more once the pieces that are out have come back.
    pub fn next_task(&mut self, most: u64) -> Option<Task> {
        if let Some(&Range { start: first, end }) = self.waiting.front() {
            let count = most.clamp(1, end - first);
            drop_first(&mut self.waiting, count);
            return Some(Task { first, count, refines: false });
        }
        self.unissued.pop().map(|first| Task { first, count: 1, refines: true })
    }

    pub fn accept(&mut self, task: Task, piece: Piece) {
        if task.refines {
            self.assembly.absorb_refinement(task.first, &piece);
            self.refined += usize::from(self.unrefined.remove(&task.first));
            return;
        }
        self.early.insert(task.first, (task, piece));
        while let Some((task, piece)) = self.awaited.front().and_then(|units| self.early.remove(&units.start)) {
            self.assembly.absorb(task.first, &piece);
            self.absorbed += task.count;
            drop_first(&mut self.awaited, task.count);
            if self.awaited.is_empty() {
                self.begin_round();
            }
        }
    }

    pub fn is_done(&self) -> bool {
        self.awaited.is_empty() && self.unrefined.is_empty()
    }

    /// The units that are in the result so far.
    pub fn units_done(&self) -> u64 {
        self.absorbed
    }

    /// The share of the work that is done, refining included. `under_way` is the progress of the tasks that are out.
    pub fn progress(&self, under_way: f64) -> f64 {
        let refining = self.assembly.refining_share();
        if self.awaited.is_empty() {
            let left = self.unrefined.len() as f64 - under_way;
            return 1.0 - refining * (left / (self.refined + self.unrefined.len()).max(1) as f64).max(0.0);
        }
        let returned = self.absorbed + self.early.values().map(|(task, _)| task.count).sum::<u64>();
        (1.0 - refining) * ((returned as f64 + under_way) / self.units() as f64).min(1.0)
    }

    /// The whole result, once the job is done.
    pub fn report(&self) -> Report {
        self.assemble(Resolution::Whole)
    }

    /// The result so far, if there is any. A map's missing cells copy coarser ones, and a large map is thinned.
    pub fn preview(&self) -> Option<Report> {
        (self.is_done() || self.assembly.has_preview()).then(|| self.assemble(Resolution::Preview))
    }

    fn assemble(&self, resolution: Resolution) -> Report {
        Report::new(&self.scenario, self.assembly.answer(&self.scenario, resolution))
    }
}
