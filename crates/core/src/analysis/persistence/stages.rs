//! How much of the procedure is done, by the questions that it has answered.

use crate::base::progress;

/// The kinds of question. Under chance, recovery is tested while the start is still being followed.
#[derive(Clone, Copy)]
pub(super) enum Stage {
    OwnStart,
    Recoveries,
    OtherStarts,
    Replicates,
    ReportedRates,
}

/// The share of each stage's questions that are answered. The stages count alike, and one that is not needed is skipped.
#[derive(Default)]
pub(super) struct Stages([f64; Stage::ReportedRates as usize + 1]);

impl Stages {
    pub fn answered(&mut self, stage: Stage, done: usize, of: usize) {
        self.0[stage as usize] = (done as f64 / of.max(1) as f64).min(1.0);
        progress::reach(self.0.iter().sum::<f64>() / self.0.len() as f64);
    }

    /// Counts a stage and all before it as done.
    pub fn finish(&mut self, stage: Stage) {
        self.0[..stage as usize].fill(1.0);
        self.answered(stage, 1, 1);
    }
}
