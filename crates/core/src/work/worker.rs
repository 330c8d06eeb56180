//! Does a job's tasks. What a task gives depends on the scenario and the task alone.

use super::Task;
use crate::analysis;
use crate::analysis::{Ongoing, Piece, TaskRunner};
use crate::base::progress;
use crate::scenario::Scenario;

/// The state of one thread or web worker.
pub struct Worker {
    scenario: Scenario,
    runner: Box<dyn TaskRunner>,
    task: Task,
    done: u64,
    run: Ongoing,
    piece: Piece,
}

impl Worker {
    pub fn new(scenario: &Scenario) -> Self {
        Self {
            scenario: scenario.clone(),
            runner: (analysis::study(scenario.view).runner)(scenario),
            task: Task::default(),
            done: 0,
            run: Ongoing::default(),
            piece: Piece::default(),
        }
    }

    /// Does a whole task.
    pub fn run(&mut self, task: Task) -> Piece {
        self.begin(task);
        loop {
            if let Some(piece) = self.work() {
                return piece;
            }
        }
    }

    /// Drops any unfinished task, and takes this one.
    pub fn begin(&mut self, task: Task) {
        self.runner.begin(task.first.saturating_add(task.count));
        self.task = task;
        self.done = 0;
        self.run = Ongoing::default();
        self.piece = Piece::default();
    }

    /// Does a little of the task, so that its caller can stop between calls. Gives the piece once it is whole.
    pub fn work(&mut self) -> Option<Piece> {
        if self.done < self.task.count {
            let unit = self.task.first + self.done;
            // A refinement takes many cases, so the share of any one says nothing of it.
            progress::begin(self.progress(), if self.task.refines { 0.0 } else { 1.0 });
            let finished = if self.task.refines {
                self.runner.refine(unit, &mut self.piece)
            } else {
                self.runner.advance(&self.scenario, unit, &mut self.run, &mut self.piece)
            };
            self.done += u64::from(finished);
        }
        (self.done == self.task.count).then(|| std::mem::take(&mut self.piece))
    }

    /// How many of the task's units are done, counting part of a long run.
    pub fn progress(&self) -> f64 {
        self.done as f64 + self.run.progress() + self.runner.refined()
    }

    /// Has `listener` told of the [progress](Self::progress) of this thread's workers from within a call that is long.
    #[doc(hidden)]
    pub fn listen(listener: impl Fn(f64) + 'static) {
        progress::listen(Box::new(listener));
    }
}
