//! Hands a job's tasks to threads, and shows progress on a terminal.

use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};
use windthrow_core::shard::Shard;
use windthrow_core::{Job, Piece, Report, Result, Scenario, Task, Worker};

/// A task grows until it takes about this long: long enough that handing it out costs nothing.
const TASK_TIME: Duration = Duration::from_millis(2);
/// Up to the job's grain, it grows until it takes this long.
const GRAIN_TIME: Duration = Duration::from_millis(250);
/// The steps of a job's bar, and the time between two drawings of it.
const BAR_STEPS: u64 = 1000;
const REDRAWING: Duration = Duration::from_millis(100);

/// Drawn on standard error, and only if that is a terminal.
pub fn progress_bar(steps: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%  {eta} left")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(steps).with_style(style)
}

/// The units that each thread has done of its present task, as the bits of a float.
#[derive(Clone)]
struct UnderWay(Arc<[AtomicU64]>);

impl UnderWay {
    fn new() -> Self {
        Self((0..rayon::current_num_threads()).map(|_| AtomicU64::new(0)).collect())
    }

    fn set(&self, units: f64) {
        self.0[rayon::current_thread_index().unwrap_or(0)].store(units.to_bits(), Ordering::Relaxed);
    }

    fn total(&self) -> f64 {
        self.0.iter().map(|bits| f64::from_bits(bits.load(Ordering::Relaxed))).sum()
    }

    /// A worker that reports here from within a long case.
    fn worker(&self, scenario: &Scenario) -> Worker {
        let own = self.clone();
        Worker::listen(move |units| own.set(units));
        Worker::new(scenario)
    }

    fn run(&self, worker: &mut Worker, task: Task) -> Piece {
        worker.begin(task);
        loop {
            if let Some(piece) = worker.work() {
                self.set(0.0);
                return piece;
            }
            // A task has several units only if they are quick.
            if task.count == 1 {
                self.set(worker.progress());
            }
        }
    }
}

/// Does the `work` under a bar that shows the `share` of it that is done.
fn with_bar<R>(share: impl Fn() -> f64 + Send, work: impl FnOnce() -> R) -> R {
    let (working, news) = channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let bar = progress_bar(BAR_STEPS);
            while !bar.is_hidden() && news.recv_timeout(REDRAWING) == Err(RecvTimeoutError::Timeout) {
                bar.set_position(bar.position().max((share() * BAR_STEPS as f64) as u64));
            }
            bar.finish_and_clear();
        });
        let result = work();
        drop(working);
        result
    })
}

fn next_size(size: u64, spent: Duration, grain: u64) -> u64 {
    match spent {
        _ if spent < TASK_TIME => (2 * size).min(4096),
        _ if spent < GRAIN_TIME => (size / 2).max((2 * size).min(grain)),
        _ => size.div_ceil(2),
    }
}

pub fn report(scenario: &Scenario) -> Report {
    let job = Job::new(scenario);
    let (grain, job, under_way) = (job.grain(), Mutex::new(job), UnderWay::new());
    let lock = || job.lock().unwrap_or_else(PoisonError::into_inner);
    let round = || {
        // Once one thread has left, all do. The last would otherwise have the next round to itself.
        let has_run_dry = AtomicBool::new(false);
        rayon::broadcast(|_| {
            let (mut worker, mut size) = (under_way.worker(scenario), 1);
            let next = |size| lock().next_task(size);
            while !has_run_dry.load(Ordering::Relaxed) {
                let Some(task) = next(size) else { return has_run_dry.store(true, Ordering::Relaxed) };
                let start = Instant::now();
                let piece = under_way.run(&mut worker, task);
                size = next_size(size, start.elapsed(), grain);
                lock().accept(task, piece);
            }
        });
    };
    // A round's tasks, and the refining, are known only once the round before is whole.
    let all_rounds = || {
        while !lock().is_done() {
            round();
        }
    };
    with_bar(|| lock().progress(under_way.total()), all_rounds);
    lock().report()
}

/// The text of a shard's file.
pub fn shard(scenario: &Scenario, shard: Shard) -> Result<String> {
    let (tasks, done, under_way) = (shard.tasks(scenario)?, AtomicU64::new(0), UnderWay::new());
    let all_tasks = || -> Vec<Piece> {
        tasks
            .par_iter()
            .with_max_len(64)
            .map_init(|| under_way.worker(scenario), |worker, &task| under_way.run(worker, task))
            .inspect(|_| _ = done.fetch_add(1, Ordering::Relaxed))
            .collect()
    };
    let pieces = with_bar(|| (done.load(Ordering::Relaxed) as f64 + under_way.total()) / tasks.len() as f64, all_tasks);
    Ok(shard.write(scenario, &pieces) + "\n")
}
