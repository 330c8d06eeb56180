//! A species' invasion rate on a lattice of patches, from many introductions among settled residents.
//!
//! Founders are scattered, so at first they meet the residents as if well mixed. Each introduction is therefore followed
//! for three windows of time. The first is left out, and the rate is the log growth from the second to the third.

use crate::model::{InvasionTrial, Simulation, Step};
use crate::numerics::random::Stream;
use crate::numerics::{Estimate, Sign, SpeciesSet};

/// The founders take this share of the patches, and at least this many.
const FOUNDING_SHARE: f64 = 0.0025;
const FEWEST_FOUNDERS: usize = 4;
/// With fewer patches than this, the founders would not be rare.
const FEWEST_PATCHES: usize = 400;
/// Introductions are followed until they have grown or shrunk by this factor, and so are still rare and not yet lost.
const MOST_CHANGE: f64 = 8.0;
/// The residents settle for half as long as the scenario runs, within these limits. An introduction takes at most half that.
const SETTLING: [f64; 2] = [200.0, 1000.0];
/// Each batch of introductions has residents of its own. Batches are added while the sign is in doubt.
const BATCH: u32 = 8;
const BATCHES: [usize; 2] = [3, 12];
/// Right at its threshold a population on a plane still grows as a power of time, which gives 0.12 e-folds between our
/// windows (directed percolation; Hinrichsen 2000). Each rate is allowed this error a window, so that is never a sign.
const CRITICAL_ERROR: f64 = 0.06;
/// Where the environment varies, a species is said to recover only if this share of its introductions lasts.
const LEAST_LASTING: f64 = 0.75;
/// This many patches are added to a window's total before its log is taken, since the total may be 0.
const PSEUDOCOUNT: f64 = 0.5;
/// Our streams are numbered from here, apart from those of the scenario's runs.
const FIRST_STREAM: u64 = 1 << 40;

/// A lattice whose patches can be set from outside.
pub(super) trait Invadable: Simulation + Clone {
    /// Each patch's state, and the number of patches in each state.
    fn patches(&self) -> &[u8];
    fn counts(&self) -> &[u32];
    /// Gives each of these patches a new state.
    fn set(&mut self, changes: &[(usize, u8)]);
    /// Takes all later random numbers from `stream`.
    fn reseed(&mut self, stream: Stream);
    /// Whether the rules are the same at all times.
    fn is_steady(&self) -> bool;
}

/// What an introduction must know of a state.
pub(super) struct StateRole {
    pub occupants: SpeciesSet,
    pub has_invader: bool,
    /// The states that a rule leads to from it.
    pub successors: Vec<u8>,
}

/// The state that a patch takes when the invader is put in or taken out. One that a rule leads to is preferred, so that
/// the kind of habitat is kept, and then the one that keeps most of the other occupants.
fn counterpart(states: &[StateRole], from: &StateRole, has_invader: bool) -> Option<u8> {
    let invader = states.iter().filter(|state| state.has_invader).map(|state| state.occupants);
    let others =
        states.iter().filter(|state| !state.has_invader).fold(SpeciesSet::EMPTY, |all, one| all | one.occupants);
    let allowed = invader.fold(from.occupants, |all, own| all | (own - others));
    let candidates =
        (0u8..).zip(states).filter(|(_, to)| to.has_invader == has_invader && allowed.includes(to.occupants));
    let cost = |(k, to): &(u8, &StateRole)| (!from.successors.contains(k), (from.occupants - to.occupants).len());
    candidates.min_by_key(cost).map(|(k, _)| k)
}

/// The patches that the invader held, summed over the steps of the second window and of the third.
#[derive(Clone, Copy, Default)]
struct Totals {
    early: f64,
    late: f64,
}

impl Totals {
    fn sum(all: &[Self]) -> Self {
        Self { early: all.iter().map(|one| one.early).sum(), late: all.iter().map(|one| one.late).sum() }
    }
}

/// The standard error of a sum of independent terms whose mean is 0.
fn error_of_sum(terms: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = terms.len() as f64;
    (terms.map(|term| term * term).sum::<f64>() * count / (count - 1.0)).sqrt()
}

/// The same, where the terms of a batch may be alike because they share their residents.
fn error_in_batches(terms: &[f64]) -> f64 {
    let batches = terms.chunks(BATCH as usize).map(|batch| batch.iter().sum());
    error_of_sum(terms.iter().copied()).max(error_of_sum(batches))
}

/// The log growth of the mean of all the introductions. In a steady environment that is the invasion rate.
fn growth_of_mean(all: &[Totals]) -> Estimate {
    let Totals { early, late } = Totals::sum(all);
    if late == 0.0 {
        return Estimate::exact(f64::NEG_INFINITY);
    }
    let misses: Vec<f64> = all.iter().map(|one| one.late / late - one.early / early).collect();
    Estimate { value: libm::log(late / early), error: error_in_batches(&misses) }
}

/// The mean of the log growth of each introduction. Where the environment varies, a few lucky introductions can raise
/// the mean of all while nearly every one fails, so only this can show recovery. Chance among a few founders lowers it.
fn mean_of_growth(all: &[Totals]) -> Estimate {
    let count = all.len() as f64;
    let logs: Vec<f64> =
        all.iter().map(|one| libm::log((one.late + PSEUDOCOUNT) / (one.early + PSEUDOCOUNT))).collect();
    let value = logs.iter().sum::<f64>() / count;
    Estimate { value, error: error_in_batches(&logs.iter().map(|log| (log - value) / count).collect::<Vec<_>>()) }
}

/// The log growth in one window.
fn growth(all: &[Totals], is_steady: bool) -> Estimate {
    let allowing = |found: Estimate| Estimate { error: libm::hypot(found.error, CRITICAL_ERROR), ..found };
    let upper = match growth_of_mean(all) {
        lost if lost.value.is_infinite() => return lost,
        found => allowing(found),
    };
    if is_steady || upper.sign() == Sign::Negative {
        return upper;
    }
    let lower = allowing(mean_of_growth(all));
    let lasting = all.iter().filter(|one| one.late > 0.0).count() as f64 / all.len() as f64;
    if lower.sign() == Sign::Positive && lasting >= LEAST_LASTING {
        return if lower.value < upper.value { lower } else { upper };
    }
    // The truth lies between the two, and the error must leave the sign open.
    let value = (lower.value + upper.value) / 2.0;
    let error = lower.error.max(upper.error).max((upper.value - lower.value).abs() / 2.0).max(value.abs() / 2.0);
    Estimate { value, error }
}

struct Experiment<'a, L> {
    start: &'a dyn Fn(Stream) -> L,
    states: &'a [StateRole],
    stream: Stream,
    settling: u32,
    /// The nanoseconds that are left.
    patience: u64,
}

impl<L: Invadable> Experiment<'_, L> {
    fn next_stream(&mut self) -> Stream {
        Stream::new(self.stream.bits(), 0)
    }

    fn held(&self, lattice: &L) -> f64 {
        let counts = lattice.counts().iter().zip(self.states).filter(|(_, state)| state.has_invader);
        counts.map(|(&count, _)| f64::from(count)).sum()
    }

    /// `None`, here and below, if a run halts or there is no time left.
    fn step(&mut self, lattice: &mut L) -> Option<()> {
        self.patience = self.patience.checked_sub(lattice.cost())?;
        matches!(lattice.step(), Step::Taken).then_some(())
    }

    /// A lattice that has run without the invader. `None` also if the invader cannot be kept out.
    fn residents(&mut self) -> Option<L> {
        let mut lattice = (self.start)(self.next_stream());
        let without: Vec<Option<u8>> = self.states.iter().map(|from| counterpart(self.states, from, false)).collect();
        let held = lattice.patches().iter().map(|&state| usize::from(state)).enumerate();
        let held = held.filter(|&(_, state)| self.states[state].has_invader);
        let changes: Option<Vec<(usize, u8)>> = held.map(|(patch, state)| Some((patch, without[state]?))).collect();
        lattice.set(&changes?);
        for step in 1..=self.settling {
            self.step(&mut lattice)?;
            // A lattice that is too large is given up at once, and not when the time is spent.
            let needed = u64::from(self.settling) * lattice.cost() * (BATCHES[0] as u64 - 1);
            (self.held(&lattice) == 0.0 && (step > 1 || needed <= self.patience)).then_some(())?;
        }
        Some(lattice)
    }

    /// A copy of the residents with founders among them. The residents first run on for a random time, so that
    /// introductions fall at all times between disturbances.
    fn introduce(&mut self, residents: &mut L) -> Option<L> {
        for _ in 0..=self.stream.below(self.settling / BATCH) {
            self.step(residents)?;
        }
        let (mut lattice, area) = (residents.clone(), residents.patches().len());
        lattice.reseed(self.next_stream());
        let founder = |_| {
            let patch = self.stream.below(area as u32) as usize;
            let from = &self.states[usize::from(residents.patches()[patch])];
            Some((patch, counterpart(self.states, from, true)?))
        };
        let founders = FEWEST_FOUNDERS.max((FOUNDING_SHARE * area as f64) as usize);
        lattice.set(&(0..founders).filter_map(founder).collect::<Vec<_>>());
        Some(lattice)
    }

    /// The steps in a window, from a pilot batch that is not used again.
    fn window(&mut self, mut residents: L) -> Option<u32> {
        let mut pilots: Vec<L> = (0..BATCH).map(|_| self.introduce(&mut residents)).collect::<Option<_>>()?;
        let founders: f64 = pilots.iter().map(|lattice| self.held(lattice)).sum();
        let (mut steps, mut change) = (0, 1.0);
        (founders > 0.0).then_some(())?;
        while steps < self.settling / 2 && (1.0 / MOST_CHANGE..MOST_CHANGE).contains(&change) {
            pilots.retain(|lattice| self.held(lattice) > 0.0);
            pilots.iter_mut().try_for_each(|lattice| self.step(lattice))?;
            change = pilots.iter().map(|lattice| self.held(lattice)).sum::<f64>() / founders;
            steps += 1;
        }
        Some(steps.div_ceil(3))
    }

    fn follow(&mut self, mut lattice: L, window: u32) -> Option<Totals> {
        let mut sums = [0.0; 3];
        for step in 0..3 * window {
            if self.held(&lattice) == 0.0 {
                break;
            }
            self.step(&mut lattice)?;
            sums[(step / window) as usize] += self.held(&lattice);
        }
        Some(Totals { early: sums[1], late: sums[2] })
    }

    fn batch(&mut self, window: u32) -> Option<Vec<Totals>> {
        let mut residents = self.residents()?;
        let mut one = |_| {
            let lattice = self.introduce(&mut residents)?;
            self.follow(lattice, window)
        };
        (0..BATCH).map(&mut one).collect()
    }

    fn rate(&mut self) -> Option<Estimate> {
        let residents = self.residents().filter(|lattice| lattice.patches().len() >= FEWEST_PATCHES)?;
        let is_steady = residents.is_steady();
        let window = self.window(residents)?;
        let (mut all, mut found) = (Vec::new(), None);
        for batches in 1..=BATCHES[1] {
            let Some(batch) = self.batch(window) else { break };
            all.extend(batch);
            found = (batches >= BATCHES[0]).then(|| growth(&all, is_steady));
            // More batches cannot shrink the error that is allowed for the threshold.
            if found.is_some_and(|found| found.sign() != Sign::Unknown || found.error < 1.1 * CRITICAL_ERROR) {
                break;
            }
        }
        found.map(|Estimate { value, error }| Estimate {
            value: value / f64::from(window),
            error: error / f64::from(window),
        })
    }
}

/// `start` gives a lattice at the scenario's start.
pub(super) fn rate<L: Invadable>(start: &dyn Fn(Stream) -> L, states: &[StateRole], trial: InvasionTrial) -> Estimate {
    let mut experiment = Experiment {
        start,
        states,
        stream: Stream::new(trial.seed, FIRST_STREAM + trial.species as u64),
        settling: (trial.until / 2.0).clamp(SETTLING[0], SETTLING[1]) as u32,
        patience: trial.patience,
    };
    experiment.rate().unwrap_or(Estimate::UNKNOWN)
}
