//! For the benchmark: times a link on one thread, without the cost of starting a process or writing JSON.
//! Prints the best time in seconds, then the result. A second argument names a fast path to switch off.

use std::time::Instant;
use windthrow_core::Scenario;

fn main() -> windthrow_core::Result<()> {
    let mut scenario = Scenario::read(&std::env::args().nth(1).unwrap_or_default())?;
    if let Some(fast_path) = std::env::args().nth(2) {
        scenario = scenario.without_fast_path(&fast_path)?;
    }
    let (begun, mut best, mut rounds) = (Instant::now(), f64::INFINITY, 0);
    loop {
        let start = Instant::now();
        let report = scenario.compute();
        (best, rounds) = (best.min(start.elapsed().as_secs_f64()), rounds + 1);
        if rounds >= 3 && begun.elapsed().as_secs_f64() > 1.0 {
            println!("{best}\n{}", report.json());
            return Ok(());
        }
    }
}
