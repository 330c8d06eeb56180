//! Chooses the points to draw when there are too many.

use super::plots::distinct;
use crate::numerics::random::Stream;

pub(super) const MOST_POINTS: usize = 5000;
/// The stretches into which a continuous gradient is cut.
const STRETCHES: usize = 1000;

/// How many of each treatment's plots to keep: all of a rare one's, and an equal number of every other's.
fn quotas(counts: &[usize]) -> Vec<usize> {
    let total = |cap: usize| counts.iter().map(|&count| count.min(cap)).sum::<usize>();
    let caps: Vec<usize> = (1..=MOST_POINTS).collect();
    let cap = caps.partition_point(|&cap| total(cap) <= MOST_POINTS);
    counts.iter().map(|&count| count.min(cap)).collect()
}

/// The plots to draw, in their order. Each value of x keeps some, or each stretch of x if the values are too many.
/// They are drawn at random with a fixed seed, since every nth row could fall in step with a design.
pub(super) fn thinned(xs: &[f64]) -> Vec<usize> {
    if xs.len() <= MOST_POINTS {
        return (0..xs.len()).collect();
    }
    let levels = distinct(xs);
    let (low, range) = (levels[0], levels[levels.len() - 1] - levels[0]);
    let treatment = |x: f64| match levels.len() {
        ..=MOST_POINTS => levels.partition_point(|&level| level < x),
        _ => ((x - low) / range * STRETCHES as f64) as usize,
    };
    let mut unseen = vec![0; MOST_POINTS];
    xs.iter().for_each(|&x| unseen[treatment(x)] += 1);
    let (mut wanted, mut stream) = (quotas(&unseen), Stream::new(1, 0));
    let mut kept = Vec::new();
    for (plot, &x) in xs.iter().enumerate() {
        let own = treatment(x);
        if stream.uniform() * (unseen[own] as f64) < wanted[own] as f64 {
            wanted[own] -= 1;
            kept.push(plot);
        }
        unseen[own] -= 1;
    }
    kept
}
