//! What a job hands to a worker.

/// A run of units of work.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Task {
    pub first: u64,
    pub count: u64,
    /// Whether it refines the result, as a sweep does its thresholds. Such tasks come after all the others.
    pub refines: bool,
}
