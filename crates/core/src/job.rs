//! Splits a scenario's work into tasks, and puts their pieces together in a fixed order, whatever order they come in.

use crate::model::structure::Phase;
use crate::model::{Invasion, Judge, Method};
use crate::views::grid::Grid;
use crate::views::outcome::{self, Solved};
use crate::views::plan::{self, Part};
use crate::views::sweep::{self, AxisValues};
use crate::views::thresholds::{self, Bisection, Border};
use crate::views::trial::Tally;
use crate::views::{mechanisms, run, verdict};
use crate::worker::{Piece, Product};
use crate::{Body, Report, Scenario, View};
use std::collections::BTreeMap;

/// A preview of a map has at most this many cells a side.
const PREVIEW_SIDE: usize = 320;

/// A run of units of work.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Task {
    pub first: u64,
    pub count: u64,
    /// Whether it refines a sweep's thresholds, which comes after the grid.
    pub refines: bool,
}

/// A unit of any view but a sweep.
pub(crate) enum Unit {
    Replicate(u64),
    Baseline,
    Solve,
    Phase,
    Invasion,
}

impl Unit {
    /// The unit that comes before the replicates, if any, and the number of replicates.
    fn layout(scenario: &Scenario) -> (Option<Self>, u32) {
        let baseline = || scenario.baseline().map(|_| Self::Baseline);
        match (scenario.view, scenario.method()) {
            (View::Phase, _) => (Some(Self::Phase), 0),
            (View::Mechanisms, _) => {
                (Some(Self::Invasion), if scenario.model.abilities().reports_pressure { scenario.runs() } else { 0 })
            }
            (View::Outcome, Method::Exact) => (Some(Self::Solve), 0),
            (View::Outcome, Method::Simulated { judge: Judge::UntilLost(_), .. }) | (View::Run, _) => {
                (baseline(), scenario.runs())
            }
            _ => (None, scenario.runs()),
        }
    }

    pub fn of(scenario: &Scenario, unit: u64) -> Self {
        match Self::layout(scenario).0 {
            Some(first) if unit == 0 => first,
            first => Self::Replicate(unit - u64::from(first.is_some())),
        }
    }
}

/// A scenario's result as it builds up.
pub struct Job {
    scenario: Scenario,
    units: u64,
    issued: u64,
    absorbed: u64,
    /// Pieces that came before their turn.
    early: BTreeMap<u64, (u64, Piece)>,
    pub(crate) parts: Vec<Part>,
    grids: Vec<Grid>,
    /// The gaps that are still to be handed out for refining, and the borders in those that have been.
    gaps: Vec<u64>,
    borders: BTreeMap<u64, Option<Vec<Border>>>,
    tally: Tally,
    solved: Solved,
    phase: Phase,
    invasion: Invasion,
}

impl Job {
    pub fn new(scenario: &Scenario) -> Self {
        let parts = if scenario.view == View::Sweep { plan::parts(scenario) } else { Vec::new() };
        let (first, replicates) = Unit::layout(scenario);
        Self {
            scenario: scenario.clone(),
            units: parts
                .last()
                .map_or(u64::from(first.is_some()) + u64::from(replicates), |last| last.first_unit + last.units()),
            issued: 0,
            absorbed: 0,
            early: BTreeMap::new(),
            grids: parts.iter().map(Grid::new).collect(),
            parts,
            gaps: Vec::new(),
            borders: BTreeMap::new(),
            tally: Tally::default(),
            solved: Solved::default(),
            phase: Phase::default(),
            invasion: Invasion::default(),
        }
    }

    /// The cells of the scenario's sweep, over all its curves.
    pub fn cells(scenario: &Scenario) -> u64 {
        plan::grid_cells(&scenario.axes) * plan::parts(scenario).len() as u64
    }

    /// The number of units before any refining.
    pub fn units(&self) -> u64 {
        self.units
    }

    /// Takes up `scenario` if it needs the very same work, as when only the crosshair or a transect has moved.
    pub fn adopt(&mut self, scenario: &Scenario) -> bool {
        let work = |scenario: &Scenario| {
            let sweep = scenario.view == View::Sweep;
            let mut keys = scenario.keys();
            keys.retain(|(key, _)| match key.as_str() {
                "preset" | "show" | "transect" | "figure" | "embed" | "lock" | "lesson" => false,
                "sweep" | "family" | "compare" => sweep || scenario.view == View::Phase,
                key => !(sweep && scenario.axes.iter().any(|axis| axis.name == key)),
            });
            keys
        };
        let parts = if scenario.view == View::Sweep { plan::parts(scenario) } else { Vec::new() };
        let same = work(scenario) == work(&self.scenario)
            && parts.iter().zip(&self.parts).all(|(new, old)| new.kept == old.kept);
        if same {
            (self.scenario, self.parts) = (scenario.clone(), parts);
        }
        same
    }

    /// The next task, of `most` units at most. There may be more once the pieces that are out have come back.
    pub fn next_task(&mut self, most: u64) -> Option<Task> {
        let (first, count) = (self.issued, most.max(1).min(self.units - self.issued));
        self.issued += count;
        if count > 0 {
            return Some(Task { first, count, refines: false });
        }
        self.gaps.pop().map(|first| Task { first, count: 1, refines: true })
    }

    pub fn accept(&mut self, task: Task, mut piece: Piece) {
        if task.refines {
            if let Some(Product::Borders(borders)) = piece.products.pop() {
                self.borders.insert(task.first, Some(borders));
            }
            return;
        }
        self.early.insert(task.first, (task.count, piece));
        while let Some((count, piece)) = self.early.remove(&self.absorbed) {
            self.absorb(piece);
            self.absorbed += count;
            if self.absorbed == self.units {
                self.find_gaps();
            }
        }
    }

    fn absorb(&mut self, piece: Piece) {
        let mut outputs = &piece.outputs[..];
        for (unit, &fate) in (self.absorbed..).zip(&piece.fates) {
            let k = plan::part_of(&self.parts, unit);
            let own = outputs.split_off(..self.parts[k].kept.len()).unwrap_or_default();
            self.grids[k].add(self.parts[k].locate(unit).0 as usize, fate, own);
        }
        for (unit, product) in (self.absorbed..).zip(piece.products) {
            match product {
                Product::Summary(summary) if matches!(Unit::of(&self.scenario, unit), Unit::Baseline) => {
                    self.tally.baseline = Some(summary)
                }
                Product::Summary(summary) => self.tally.add(summary),
                Product::Solved(solved) => self.solved = solved,
                Product::Phase(phase) => self.phase = *phase,
                Product::Invasion(invasion) => self.invasion = invasion,
                Product::Borders(_) => {}
            }
        }
    }

    fn find_gaps(&mut self) {
        let [axis] = &self.scenario.axes[..] else { return };
        for (k, grid) in self.grids.iter().enumerate().filter(|(k, _)| !self.parts[*k].simulated) {
            let gaps = (0..axis.count - 1).filter(|&gap| grid.fate(gap) != grid.fate(gap + 1));
            self.gaps.extend(gaps.map(|gap| k as u64 * axis.count as u64 + gap as u64));
        }
        self.borders.extend(self.gaps.iter().map(|&gap| (gap, None)));
    }

    pub fn is_done(&self) -> bool {
        self.absorbed == self.units && self.borders.values().all(Option::is_some)
    }

    /// The units that are in the result so far.
    pub fn units_done(&self) -> u64 {
        self.absorbed
    }

    /// The whole result, once the job is done.
    pub fn report(&self) -> Report {
        self.assemble(usize::MAX)
    }

    /// The result so far, if there is any. A map's missing cells copy coarser ones, and a large map is thinned.
    pub fn preview(&self) -> Option<Report> {
        let ready = match self.scenario.view {
            _ if self.is_done() => true,
            View::Sweep => self.absorbed > 0 && self.scenario.axes.len() <= 2,
            View::Outcome => self.tally.runs > 0,
            _ => false,
        };
        ready.then(|| {
            self.assemble(if self.scenario.axes.len() == 2 {
                PREVIEW_SIDE
            } else if self.scenario.axes.len() == 1 {
                4000
            } else {
                usize::MAX
            })
        })
    }

    fn assemble(&self, side: usize) -> Report {
        let (scenario, tally) = (&self.scenario, &self.tally);
        let (body, verdict) = match scenario.view {
            View::Run => (Body::Run(run::assemble(scenario, tally)), verdict::of_run(scenario, tally)),
            View::Outcome => {
                let (outcome, verdict) = match tally.runs {
                    0 => outcome::assemble(scenario, &self.solved, None),
                    _ => outcome::assemble(scenario, &outcome::of_runs(scenario.values(), tally), Some(tally)),
                };
                (Body::Outcome(outcome), verdict)
            }
            View::Sweep => self.assemble_sweep(side),
            View::Phase => (Body::Phase(self.phase.clone()), self.phase.verdict()),
            View::Mechanisms => {
                let (mechanisms, verdict) = mechanisms::assemble(scenario, &self.invasion, tally);
                (Body::Mechanisms(mechanisms), verdict)
            }
        };
        Report::new(scenario, body, verdict)
    }

    fn assemble_sweep(&self, side: usize) -> (Body, String) {
        let axes = &self.scenario.axes;
        let pick = |count: usize| {
            let kept = count.min(side) as u64;
            (0..kept).map(|i| (i * (count as u64 - 1) / (kept - 1).max(1)) as usize).collect::<Vec<_>>()
        };
        let picks: Vec<Vec<usize>> = axes.iter().map(|axis| pick(axis.count)).collect();
        let layer = |(k, (part, grid)): (usize, (&Part, &Grid))| {
            let nearest = |x: usize, y: usize| {
                let coarser = (0..30).map(|level| ((y >> level) * axes[0].count + (x >> level)) << level);
                coarser.into_iter().find(|&cell| grid.has(cell)).unwrap_or(0)
            };
            let cells: Vec<usize> = match &picks[..] {
                [xs] => xs.iter().map(|&x| nearest(x, 0)).collect(),
                [xs, ys] => {
                    ys.iter().flat_map(|&y| xs.iter().map(move |&x| (x, y))).map(|(x, y)| nearest(x, y)).collect()
                }
                _ => (0..plan::grid_cells(axes) as usize).collect(),
            };
            sweep::layer(
                part,
                grid,
                &cells,
                (axes.len() == 1).then(|| self.borders_of(k, &|x| grid.fate(nearest(x, 0)))),
            )
        };
        let started = self.parts.iter().zip(&self.grids).enumerate().filter(|(k, (_, grid))| *k == 0 || grid.has(0));
        let values = |(axis, picks): (&crate::Axis, &Vec<usize>)| AxisValues {
            name: axis.name.clone(),
            values: picks.iter().map(|&i| axis.value(i)).collect(),
            log: axis.log,
        };
        let (sweep, verdict) = sweep::assemble(
            &self.scenario,
            axes.iter().zip(&picks).map(values).collect(),
            started.map(layer).collect(),
        );
        (Body::Sweep(sweep), verdict)
    }

    /// The borders along a part's one axis: refined where that is done, and else midway between grid points.
    fn borders_of(&self, part: usize, fate: &dyn Fn(usize) -> crate::model::Fate) -> Vec<Border> {
        let axis = &self.scenario.axes[0];
        let within = |gap: usize| {
            self.borders.get(&(part as u64 * axis.count as u64 + gap as u64)).cloned().flatten().unwrap_or_else(|| {
                let mut rough = Bisection::new(axis, gap, [fate(gap), fate(gap + 1)]);
                rough.step(|_| None);
                rough.borders
            })
        };
        thresholds::merged(axis, (0..axis.count - 1).filter(|&gap| fate(gap) != fate(gap + 1)).flat_map(within))
    }
}
