//! The replicates of a scenario, added up.

use super::replicate::History;
use crate::model::Halt;
use crate::numerics::SpeciesSet;
use crate::scenario::Scenario;
use std::borrow::Cow;
use std::collections::BTreeMap;

/// The scenario and the replicate that a unit stands for. The plain version, if it is wanted, comes first.
pub(super) fn member(scenario: &Scenario, baseline: Option<Scenario>, unit: u64) -> (Cow<'_, Scenario>, u64) {
    match baseline {
        Some(plain) if unit == 0 => (Cow::Owned(plain), 0),
        Some(_) => (Cow::Borrowed(scenario), unit - 1),
        None => (Cow::Borrowed(scenario), unit),
    }
}

/// What most runs have in common with the species that last in most of them.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Agreement {
    Species,
    Richness,
    None,
}

/// What the replicates so far add up to. They are added in order, so that sums round the same way everywhere.
#[derive(Default)]
pub(crate) struct Ensemble {
    has_baseline: bool,
    wanted: u32,
    pub runs: u32,
    alive: Vec<u32>,
    /// How many runs ended with each set of survivors.
    endings: BTreeMap<SpeciesSet, u32>,
    /// In how many runs each species was there halfway.
    halfway: Vec<u32>,
    sums: Vec<f64>,
    pub halt: Option<Halt>,
    /// For each species, the times at which runs lost it.
    pub losses: Vec<Vec<f64>>,
    pub first: History,
    pub baseline: Option<History>,
}

impl Ensemble {
    pub fn new(has_baseline: bool, wanted: u32) -> Self {
        Self { has_baseline, wanted, ..Self::default() }
    }

    pub fn units(&self) -> u64 {
        u64::from(self.has_baseline) + u64::from(self.wanted)
    }

    /// Takes in the next units, in the order of [`member`].
    pub fn extend(&mut self, histories: impl Iterator<Item = History>) {
        for history in histories {
            if self.has_baseline && self.baseline.is_none() {
                self.baseline = Some(history);
            } else {
                self.add(history);
            }
        }
    }

    fn add(&mut self, history: History) {
        let species = history.lost_at.len();
        self.alive.resize(species, 0);
        self.halfway.resize(species, 0);
        history.halfway.iter().for_each(|s| self.halfway[s] += 1);
        self.losses.resize(species, Vec::new());
        self.sums.resize(history.means.len(), 0.0);
        history.survivors.iter().for_each(|s| self.alive[s] += 1);
        self.sums.iter_mut().zip(&history.means).for_each(|(sum, mean)| *sum += mean);
        self.losses
            .iter_mut()
            .zip(&history.lost_at)
            .for_each(|(losses, &time)| losses.extend(Some(time).filter(|time| !time.is_nan())));
        self.halt = self.halt.take().or(history.halt.clone());
        *self.endings.entry(history.survivors).or_default() += 1;
        self.runs += 1;
        if self.runs == 1 {
            self.first = history;
        }
    }

    /// The species alive in more than half of the runs.
    pub fn survivors(&self) -> SpeciesSet {
        SpeciesSet::matching(self.alive.len(), |s| 2 * self.alive[s] > self.runs)
    }

    /// The runs that ended with just these survivors.
    fn runs_with(&self, survivors: SpeciesSet) -> u32 {
        self.endings.get(&survivors).copied().unwrap_or(0)
    }

    /// Whether most runs end with just the [`survivors`](Self::survivors). The majority for each species may be no run's end.
    pub fn agrees(&self) -> bool {
        2 * self.runs_with(self.survivors()) > self.runs
    }

    /// `counted` are the species that count towards richness.
    pub(super) fn agreement(&self, counted: SpeciesSet) -> Agreement {
        let richness = (self.survivors() & counted).len();
        let as_rich = self.endings().filter(|&(survivors, _)| (survivors & counted).len() == richness);
        if self.agrees() {
            Agreement::Species
        } else if 2 * as_rich.map(|(_, runs)| runs).sum::<u32>() > self.runs {
            Agreement::Richness
        } else {
            Agreement::None
        }
    }

    /// Whether no one species lasts in most runs, although it is not so that most runs end empty.
    pub fn has_no_sure_survivor(&self) -> bool {
        self.survivors().is_empty() && !self.agrees()
    }

    /// Each set of survivors, and the runs that ended with it.
    pub fn endings(&self) -> impl Iterator<Item = (SpeciesSet, u32)> {
        self.endings.iter().map(|(&survivors, &runs)| (survivors, runs))
    }

    pub fn counts(&self) -> &[u32] {
        &self.alive
    }

    pub fn persistence(&self) -> impl Iterator<Item = f64> {
        self.alive.iter().map(|&count| f64::from(count) / f64::from(self.runs))
    }

    /// The mean number of the `counted` species in a run: halfway, and at its end.
    pub fn mean_richness(&self, counted: SpeciesSet) -> [f64; 2] {
        let total = |counts: &[u32]| counted.iter().filter_map(|s| counts.get(s)).sum::<u32>();
        let mean = |counts: &[u32]| {
            if self.halt.is_some() { f64::NAN } else { f64::from(total(counts)) / f64::from(self.runs) }
        };
        [mean(&self.halfway), mean(&self.alive)]
    }

    pub fn means(&self) -> Vec<f64> {
        self.sums.iter().map(|sum| sum / f64::from(self.runs)).collect()
    }
}
