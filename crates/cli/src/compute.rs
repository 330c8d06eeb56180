//! Hands a job's tasks to threads, and shows progress on a terminal.

use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};
use windthrow_core::shard::Shard;
use windthrow_core::{Job, Piece, Report, Result, Scenario, Task, Worker};

/// A task grows until it takes about this long: long enough that handing it out costs nothing.
const TASK_TIME: Duration = Duration::from_millis(2);
/// Up to the job's grain, it grows until it takes this long.
const GRAIN_TIME: Duration = Duration::from_millis(250);
/// The bar's steps in one unit, so that a single long run moves it too.
const TICKS: f64 = 100.0;

/// Drawn on standard error, and only if that is a terminal.
pub fn progress_bar(steps: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%  {eta} left")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(steps).with_style(style)
}

fn work(worker: &mut Worker, task: Task, bar: &ProgressBar) -> Piece {
    worker.begin(task);
    let mut shown = 0;
    loop {
        let piece = worker.work();
        let ticks = (worker.progress() * TICKS) as u64;
        if ticks > shown && (task.count == 1 || piece.is_some()) && !task.refines {
            bar.inc(ticks - std::mem::replace(&mut shown, ticks));
        }
        if let Some(piece) = piece {
            return piece;
        }
    }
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
    let (bar, grain, job) = (progress_bar(job.units() * TICKS as u64), job.grain(), Mutex::new(job));
    let lock = || job.lock().unwrap_or_else(PoisonError::into_inner);
    // A round's tasks, and the refining, are known only once the round before is whole.
    while !lock().is_done() {
        // Once one thread has left, all do. The last would otherwise have the next round to itself.
        let has_run_dry = AtomicBool::new(false);
        rayon::broadcast(|_| {
            let (mut worker, mut size) = (Worker::new(scenario), 1);
            let next = |size| lock().next_task(size);
            while !has_run_dry.load(Ordering::Relaxed) {
                let Some(task) = next(size) else { return has_run_dry.store(true, Ordering::Relaxed) };
                let start = Instant::now();
                let piece = work(&mut worker, task, &bar);
                size = next_size(size, start.elapsed(), grain);
                let mut job = lock();
                job.accept(task, piece);
                bar.set_length(job.units() * TICKS as u64);
            }
        });
    }
    bar.finish_and_clear();
    lock().report()
}

/// The text of a shard's file.
pub fn shard(scenario: &Scenario, shard: Shard) -> Result<String> {
    let tasks = shard.tasks(scenario)?;
    let bar = progress_bar(tasks.len() as u64 * TICKS as u64);
    let pieces: Vec<Piece> = tasks
        .par_iter()
        .with_max_len(64)
        .map_init(|| Worker::new(scenario), |worker, &task| work(worker, task, &bar))
        .collect();
    bar.finish_and_clear();
    Ok(shard.write(scenario, &pieces) + "\n")
}
