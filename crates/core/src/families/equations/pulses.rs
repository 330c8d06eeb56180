//! Disturbances that each remove a share of some variables at once.

use super::rhythm::Rhythm;
use crate::model::Values;
use crate::numerics::VariableSet;
use crate::numerics::random::Stream;

/// Two times closer than this share of their size are the same: `5*2.2` and `11` differ only by rounding.
pub(super) const SAME_TIME: f64 = 1e-12;

#[derive(Clone)]
pub(super) struct Pulses {
    pub shares: Vec<f64>,
    pub interval: f64,
    pub random: bool,
    /// When the next one comes.
    pub next: f64,
    /// How many intervals lie before the next regular one, or how many random ones have been scheduled.
    pub count: f64,
    stream: Stream,
}

impl Pulses {
    /// The pulse parameters are the last ones: the interval, the timing, and a share for each of `n` variables.
    fn parameters<'a>(p: Values<'a>, n: usize) -> &'a [f64] {
        &p.all[p.all.len() - n - 2..]
    }

    pub fn are_on(p: Values, n: usize) -> bool {
        let own = Self::parameters(p, n);
        own[0] > 0.0 && own[2..].iter().any(|&share| share > 0.0)
    }

    /// From time 0.
    pub fn new(p: Values, n: usize, stream: Stream) -> Self {
        let own = Self::parameters(p, n);
        let shares = if own[0] > 0.0 { own[2..].into() } else { vec![0.0; n] };
        let mut pulses = Self { shares, interval: own[0], random: own[1] == 1.0, next: 0.0, count: 0.0, stream };
        pulses.restart(0.0);
        pulses
    }

    pub fn none(n: usize) -> Self {
        let stream = Stream::new(0, 0);
        Self { shares: vec![0.0; n], interval: 0.0, random: false, next: f64::INFINITY, count: 0.0, stream }
    }

    /// Those that strike the given variables, from `time` on. A regular pulse at that very time is over.
    pub fn on(&self, variables: VariableSet, time: f64, stream: Stream) -> Self {
        let shares = (0..self.shares.len()).map(|i| if variables.contains(i) { self.shares[i] } else { 0.0 }).collect();
        let mut pulses = Self { shares, stream, ..*self };
        pulses.restart(time);
        pulses
    }

    pub fn struck(&self) -> VariableSet {
        VariableSet::matching(self.shares.len(), |i| self.shares[i] > 0.0)
    }

    pub fn rhythm(&self, present: VariableSet) -> Rhythm {
        match (self.struck().overlaps(present), self.random) {
            (false, _) => Rhythm::Steady,
            (true, false) => Rhythm::Periodic(self.interval),
            (true, true) => Rhythm::Irregular,
        }
    }

    /// What they add to a variable's log growth, on average.
    pub fn toll(&self, i: usize) -> f64 {
        if self.shares[i] > 0.0 { libm::log1p(-self.shares[i]) / self.interval } else { 0.0 }
    }

    pub fn restart(&mut self, time: f64) {
        if self.struck().is_empty() {
            self.next = f64::INFINITY;
            return;
        }
        self.count = if self.random { 0.0 } else { (time / self.interval * (1.0 + SAME_TIME)).floor() };
        self.next = time;
        self.schedule();
    }

    pub fn schedule(&mut self) {
        self.count += 1.0;
        self.next =
            if self.random { self.next + self.interval * self.stream.wait() } else { self.interval * self.count };
    }

    pub fn is_due(&self, time: f64) -> bool {
        self.next <= time * (1.0 + SAME_TIME)
    }
}
