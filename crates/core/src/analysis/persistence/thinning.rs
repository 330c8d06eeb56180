//! The one test of whether a population falls all the way. One that cannot invade may still hold on in numbers, and a
//! slow fall cannot be waited for. So it is thinned step by step, and must go on falling by itself after each step.

use super::finder::AttractorFinder;
use super::run::Run;
use crate::model::budget::{REGAINED, REMOVAL_DEPTH, SAME_RATE, THINNINGS};
use crate::model::{Attractor, Kind, Population};
use crate::numerics::{Estimate, Sign, VariableSet};

/// Whether a population's growth at some density is a decline. Where noise hides its sign, it must be no greater than
/// a negative rate `when_rare`: growth that noise can hide is too weak to hold a population against that noise.
pub(super) fn is_decline(growth: Estimate, when_rare: Estimate) -> bool {
    match growth.sign() {
        Sign::Negative => true,
        Sign::Unknown => when_rare.sign() == Sign::Negative && !growth.value.is_nan() && !growth.is_above(when_rare),
        Sign::Positive | Sign::Zero => false,
    }
}

/// Where thinning has led, once the thinned populations no longer matter.
pub(super) enum Thinned {
    Moving(Box<Run>),
    Arrived(Box<Attractor>),
}

/// Whether a population is so rare that it does just what an invader would.
fn is_as_if_rare(run: &Run, population: &Population, growth: Estimate, when_rare: Estimate) -> bool {
    if !when_rare.value.is_finite() || !run.present().contains(population.marker) {
        return run.depth(population) > REMOVAL_DEPTH;
    }
    // One that ties when rare falls ever more slowly, so it never has just that rate.
    if when_rare.sign() == Sign::Zero && growth.sign() == Sign::Negative {
        return run.is_negligible(population);
    }
    let allowed = SAME_RATE * when_rare.value.abs() + growth.margin() + when_rare.margin();
    run.is_negligible(population) && (growth.value - when_rare.value).abs() <= allowed
}

impl AttractorFinder<'_> {
    /// Thins the `falling` populations, each given with its invasion rate if that is known, while the `steady`
    /// variables adjust. `None` if any of them stops falling.
    pub(super) fn thin_out(
        &mut self,
        run: &Run,
        falling: &[(Population, Estimate)],
        steady: VariableSet,
        round: u32,
    ) -> Option<Thinned> {
        let is_random = self.evidence.is_random(&run.state);
        let mut run = run.clone();
        run.has_slow_swings = false;
        for e_folds in THINNINGS {
            let mut common: Vec<Population> = Vec::new();
            for &(population, when_rare) in falling {
                let growth = run.last.growth(population.marker, steady);
                if is_as_if_rare(&run, &population, growth, when_rare) {
                    continue;
                }
                let is_falling = match is_random {
                    true => is_decline(growth, when_rare) && !run.last.is_stationary(population.marker),
                    false => is_decline(growth, Estimate::UNKNOWN),
                };
                if !is_falling && !run.is_negligible(&population) {
                    return None;
                }
                common.push(population);
            }
            if common.is_empty() {
                return Some(Thinned::Moving(Box::new(run)));
            }
            if !is_random && self.is_spent() {
                return None;
            }
            let peaks_before = run.last.peaks.clone();
            run.state = self.thinned(&run.state, super::finder::variables_of(&common), e_folds);
            if let Some(reached) = run.advance(self.evidence, round) {
                let are_gone = falling.iter().all(|(one, _)| !reached.present.contains(one.marker));
                return (are_gone && reached.kind != Kind::Unresolved).then(|| Thinned::Arrived(Box::new(reached)));
            }
            let has_come_back =
                |one: &Population| run.last.peaks[one.marker] > peaks_before[one.marker] - REGAINED * e_folds;
            if !is_random && common.iter().any(has_come_back) {
                return None;
            }
        }
        None
    }
}
