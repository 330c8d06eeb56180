//! What follows when some populations are very rare: each that can invade comes back in its turn, the one that has least
//! far to climb first. This walks the invasion graph from where a trajectory is.

use super::finder::{AttractorFinder, variables_of};
use super::run::Run;
use crate::model::budget::{LENGTHENING, NEGLIGIBLE_DEPTH};
use crate::model::{Attractor, Kind, Population, Tenure};
use crate::numerics::{Estimate, Sign, VariableSet};

/// The arrivals that are played out. After the first turn of a loop they are only arithmetic.
const ARRIVALS: usize = 240;

pub(super) enum Assembly {
    /// It ends in a resident community that none of the `excluded` populations, given with their rates, can invade.
    Closed { community: usize, excluded: Vec<(Population, Estimate)>, had_arrivals: bool },
    /// Communities replace one another in a loop, and each turn takes longer than the last (a heteroclinic cycle).
    Loop(Box<Attractor>),
}

/// A stay in a resident community, until a population arrives.
#[derive(Clone, Copy)]
struct Stay {
    community: usize,
    arrival: Population,
    duration: f64,
}

impl AttractorFinder<'_> {
    /// What follows once the `removed` variables are too rare to matter. `None` if everyone comes back, or if it cannot
    /// be told.
    pub(super) fn assemble(&mut self, run: &Run, removed: VariableSet, last_round: u32) -> Option<Assembly> {
        let everyone = variables_of(&run.populations);
        let without = self.without(&run.state, removed);
        if variables_of(&self.evidence.populations(&without)) == everyone {
            return None;
        }
        let mut community = self.settle(&without, last_round).ok()?;
        let depth_now = |(peak, level): (&f64, &f64)| (peak - level).clamp(1.0, f64::MAX);
        let mut depths: Vec<f64> = run.peaks.iter().zip(&run.state.levels).map(depth_now).collect();
        let mut stays: Vec<Stay> = Vec::new();
        for _ in 0..ARRIVALS {
            if self.is_spent() {
                return None;
            }
            let absent = self.absent_rates(community, &run.populations);
            if absent.iter().all(|(_, rate)| matches!(rate.sign(), Sign::Negative | Sign::Zero)) {
                return Some(Assembly::Closed { community, excluded: absent, had_arrivals: !stays.is_empty() });
            }
            let invaders = absent.iter().filter(|(_, rate)| rate.sign() == Sign::Positive);
            let waits = invaders.map(|(one, rate)| Stay {
                community,
                arrival: *one,
                duration: depths[one.marker] / rate.value,
            });
            let stay = waits.min_by(|a, b| a.duration.total_cmp(&b.duration))?;
            let before = std::mem::replace(&mut depths, vec![0.0; run.peaks.len()]);
            for (one, rate) in &absent {
                depths[one.marker] = (before[one.marker] - rate.value * stay.duration).max(0.0);
            }
            stays.push(stay);
            let earlier = stays.windows(2).find(|pair| is_alike(&pair[0], &stay));
            community = match earlier {
                Some(pair) => pair[1].community,
                None => self.after_arrival(run, stay, last_round)?,
            };
        }
        self.lengthening_loop(&stays).map(|end| Assembly::Loop(Box::new(end)))
    }

    /// The resident community that an arrival leads to, unless it brings everyone together again.
    fn after_arrival(&mut self, run: &Run, stay: Stay, last_round: u32) -> Option<usize> {
        let Attractor { present, mut state, .. } = self.residents[stay.community].attractor.clone();
        let arriving = self.arriving(stay.arrival.variables, present);
        if (present | arriving).includes(variables_of(&run.populations)) {
            return None;
        }
        for i in arriving.iter() {
            state.levels[i] = run.peaks[i] - NEGLIGIBLE_DEPTH;
        }
        self.evidence.restore_totals(&mut state);
        self.settle(&state, last_round).ok()
    }

    /// The means over the last turn, if the last two turns were alike and the later took longer.
    fn lengthening_loop(&self, stays: &[Stay]) -> Option<Attractor> {
        let last_two = |length: usize| stays[stays.len() - 2 * length..].split_at(length);
        let are_alike = |(earlier, later): &(&[Stay], &[Stay])| earlier.iter().zip(*later).all(|(a, b)| is_alike(a, b));
        let (earlier, later) = (2..stays.len() / 4).map(last_two).find(are_alike)?;
        let [before, duration] = [earlier, later].map(|turn| turn.iter().map(|stay| stay.duration).sum::<f64>());
        let rates = later.iter().flat_map(|stay| &self.residents[stay.community].rates);
        let doubt: f64 =
            rates.filter(|(_, rate)| rate.error > 0.0).map(|(_, rate)| rate.margin() / rate.value.abs()).sum();
        let lengthens = duration > (1.0 + LENGTHENING + doubt) * before;
        let attractor = |stay: &Stay| &self.residents[stay.community].attractor;
        let mean = |k: usize| later.iter().map(|stay| attractor(stay).means[k] * (stay.duration / duration)).sum();
        lengthens.then(|| Attractor {
            kind: Kind::Cycle,
            tenure: Tenure::Passing,
            state: attractor(&later[0]).state.clone(),
            present: later.iter().flat_map(|stay| attractor(stay).present.iter()).collect(),
            means: (0..attractor(&later[0]).means.len()).map(mean).collect(),
            ..Attractor::default()
        })
    }
}

fn is_alike(a: &Stay, b: &Stay) -> bool {
    (a.community, a.arrival) == (b.community, b.arrival)
}
