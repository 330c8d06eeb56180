//! What follows when some populations are very rare: each that can invade comes back in its turn, the one that has least
//! far to climb first. This is the invasion graph of Hofbauer & Schreiber (2022), walked from where the community is.

use super::finder::{AttractorFinder, union};
use super::trail::Trail;
use crate::model::{Attractor, Kind, Population, State, Tenure};
use crate::numerics::{Estimate, Sign, VariableSet};

/// An invader is put back this many e-folds below its peak.
const FOOTHOLD: f64 = 9.0;
/// The arrivals that are played out. After the first turn they are only arithmetic.
const ARRIVALS: usize = 240;
/// A circle attracts if its turns lengthen by more than this share, which is beyond the error of the rates.
const LENGTHENING: f64 = 1e-6;

pub(super) enum Succession {
    /// It ends on an attractor that none of the absent populations, given with their rates, can invade.
    Closes(Attractor, Vec<(Population, Estimate)>),
    /// Communities replace one another in a circle, and each turn takes longer than the last.
    Circles(Attractor),
    /// Everyone comes back, or it cannot be told.
    Open,
}

/// A community that is passed through.
struct Stage {
    attractor: Attractor,
    /// For each absent population: its position, its invasion rate, and the stage that its arrival leads to if known.
    absent: Vec<(usize, Estimate, Option<usize>)>,
}

/// A stay in a stage, until a population arrives.
#[derive(Clone, Copy)]
struct Stay {
    stage: usize,
    arrival: usize,
    duration: f64,
}

impl AttractorFinder<'_> {
    /// The position among `stages` of the one that `state` leads to.
    fn stage(
        &mut self,
        stages: &mut Vec<Stage>,
        state: &State,
        populations: &[Population],
        last: u32,
    ) -> Option<usize> {
        let attractor = self.settle(state, last, false);
        if attractor.kind == Kind::Unresolved || attractor.tenure == Tenure::Passing || self.is_spent() {
            return None;
        }
        if let Some(known) = stages.iter().position(|stage| stage.attractor.present == attractor.present) {
            return Some(known);
        }
        let lacking = populations.iter().enumerate().filter(|(_, one)| !attractor.present.contains(one.marker));
        let absent = lacking
            .map(|(k, one)| (k, self.dynamics.invade(&attractor, one.variables - attractor.present, last), None))
            .collect();
        stages.push(Stage { attractor, absent });
        Some(stages.len() - 1)
    }

    /// What follows once the `removed` variables are too rare to matter.
    pub(super) fn succession(
        &mut self,
        trail: &Trail,
        populations: &[Population],
        removed: VariableSet,
        last: u32,
    ) -> Succession {
        self.play(trail, populations, removed, last).unwrap_or(Succession::Open)
    }

    fn play(
        &mut self,
        trail: &Trail,
        populations: &[Population],
        removed: VariableSet,
        last: u32,
    ) -> Option<Succession> {
        let everyone = union(populations.iter().copied());
        let (mut stages, mut stays) = (Vec::new(), Vec::new());
        let without = self.thinned(&trail.state, removed, f64::INFINITY);
        (union(self.dynamics.populations(&without)) != everyone).then_some(())?;
        let mut here = self.stage(&mut stages, &without, populations, last)?;
        let mut depths: Vec<f64> = populations
            .iter()
            .map(|one| (trail.peaks[one.marker] - trail.state.levels[one.marker]).clamp(1.0, f64::MAX))
            .collect();
        for _ in 0..ARRIVALS {
            let Stage { attractor, absent } = &stages[here];
            if absent.iter().all(|(_, rate, _)| matches!(rate.sign(), Sign::Negative | Sign::Zero)) {
                let excluded = absent.iter().map(|&(k, rate, _)| (populations[k], rate)).collect();
                return Some(Succession::Closes(attractor.clone(), excluded));
            }
            let wait = |slot: &usize| depths[absent[*slot].0] / absent[*slot].1.value;
            let invaders = (0..absent.len()).filter(|&slot| absent[slot].1.sign() == Sign::Positive);
            let slot = invaders.min_by(|a, b| wait(a).total_cmp(&wait(b)))?;
            let ((arrival, _, known), duration) = (absent[slot], wait(&slot));
            let mut after = vec![0.0; depths.len()];
            absent.iter().for_each(|&(k, rate, _)| after[k] = (depths[k] - rate.value * duration).max(0.0));
            depths = after;
            stays.push(Stay { stage: here, arrival, duration });
            let next = match known {
                Some(next) => next,
                None if (attractor.present | populations[arrival].variables).includes(everyone) => return None,
                None => {
                    let mut state = attractor.state.clone();
                    (populations[arrival].variables - attractor.present)
                        .iter()
                        .for_each(|i| state.levels[i] = trail.peaks[i] - FOOTHOLD);
                    self.dynamics.restore_totals(&mut state);
                    self.stage(&mut stages, &state, populations, last)?
                }
            };
            stages[here].absent[slot].2 = Some(next);
            here = next;
        }
        circle(&stages, &stays).map(Succession::Circles)
    }
}

/// The means over the last turn, if the last two turns were alike and the later took longer.
fn circle(stages: &[Stage], stays: &[Stay]) -> Option<Attractor> {
    let alike = |a: &Stay, b: &Stay| (a.stage, a.arrival) == (b.stage, b.arrival);
    let last_two = |length: usize| stays[stays.len() - 2 * length..].split_at(length);
    let (earlier, later) =
        (2..stays.len() / 4).map(last_two).find(|(a, b)| a.iter().zip(*b).all(|(a, b)| alike(a, b)))?;
    let [before, duration] = [earlier, later].map(|turn| turn.iter().map(|stay| stay.duration).sum::<f64>());
    let rates = later.iter().flat_map(|stay| &stages[stay.stage].absent);
    let doubt: f64 = rates.map(|(_, rate, _)| rate.margin() / rate.value.abs()).sum();
    (duration > (1.0 + LENGTHENING + doubt) * before).then_some(())?;
    let first = &stages[later[0].stage].attractor;
    let mean =
        |k: usize| later.iter().map(|stay| stages[stay.stage].attractor.means[k] * (stay.duration / duration)).sum();
    Some(Attractor {
        kind: Kind::Cycle,
        tenure: Tenure::Passing,
        state: first.state.clone(),
        present: later.iter().flat_map(|stay| stages[stay.stage].attractor.present.iter()).collect(),
        means: (0..first.means.len()).map(mean).collect(),
        ..Attractor::default()
    })
}
