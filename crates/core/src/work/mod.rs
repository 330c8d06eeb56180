//! Sharing out the work: jobs and their workers, shards, and the lattice that runs as it is watched.

mod ages;
mod job;
mod live;
mod memory;
pub mod shard;
mod task;
mod worker;

pub use job::Job;
pub use live::Live;
pub use task::Task;
pub use worker::Worker;

use crate::analysis::Report;
use crate::scenario::Scenario;

/// Enough units that handing out a task costs nothing beside doing it.
const UNITS_IN_A_TASK: u64 = 256;

impl Scenario {
    /// Computes the result on this thread.
    pub fn compute(&self) -> Report {
        let (mut job, mut worker) = (Job::new(self), Worker::new(self));
        while let Some(task) = job.next_task(UNITS_IN_A_TASK) {
            job.accept(task, worker.run(task));
        }
        job.report()
    }
}
