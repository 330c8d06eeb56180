//! The other starts from which a second attractor is sought. They are chosen here for every family.

use super::finder::AttractorFinder;
use crate::model::budget::MOST_POPULATIONS_PROBED;
use crate::model::{Attractor, Coverage, State};
use crate::numerics::VariableSet;

/// In e-folds: how much richer everything is made than at the end, and how much scarcer one population.
const RICHER: f64 = 3.4;
const SCARCER: f64 = 9.2;

impl AttractorFinder<'_> {
    /// The densities that a start has or can gain, and that `end` lacks.
    fn absent_from(&mut self, end: &Attractor, start: &State) -> VariableSet {
        let absent = self.evidence.densities() - end.present;
        if absent.iter().all(|i| start.levels[i] > f64::NEG_INFINITY) {
            return absent;
        }
        absent & super::finder::variables_of(&self.evidence.populations(start))
    }

    /// What cannot invade may still hold on in numbers. This start is rich in whatever `end` lacks, and poor in the rest.
    pub(super) fn rich_start(&mut self, end: &Attractor, start: &State) -> Option<State> {
        let absent = self.absent_from(end, start);
        (!absent.is_empty()).then(|| self.enriched(end, absent))
    }

    fn enriched(&mut self, end: &Attractor, absent: VariableSet) -> State {
        let (plenty, present) = (self.evidence.plenty(), self.evidence.densities() & end.present);
        let thinning = libm::log(2.0 * (absent | present).len() as f64);
        let mut rich = end.state.clone();
        for i in absent.iter() {
            rich.levels[i] = libm::log(plenty[i]);
        }
        for i in present.iter() {
            rich.levels[i] -= thinning;
        }
        rich
    }

    /// The starts that the budget allows, the likeliest to lead elsewhere first.
    pub(super) fn other_starts(&mut self, end: &Attractor, most_further: usize) -> Vec<State> {
        let start = self.start.clone();
        let populations = self.evidence.populations(&start);
        if populations.len() > MOST_POPULATIONS_PROBED {
            return Vec::new();
        }
        let (densities, absent) = (self.evidence.densities(), self.absent_from(end, &start));
        let mut mixed = end.state.clone();
        for i in densities.iter() {
            let usual = if absent.contains(i) { start.levels[i] } else { libm::log(end.means[i]) };
            mixed.levels[i] = if usual.is_finite() { usual } else { mixed.levels[i] };
        }
        let scaled = |which: VariableSet, e_folds: f64| {
            let mut state = mixed.clone();
            for i in which.iter() {
                state.levels[i] += e_folds;
            }
            state
        };
        let mut further = vec![scaled(densities, RICHER)];
        if !absent.is_empty() {
            further.push(mixed.clone());
        }
        further.extend(populations.iter().map(|one| scaled(one.variables, -SCARCER)));
        if populations.is_empty() {
            further.push(scaled(densities, -SCARCER));
        }
        further.truncate(most_further);
        // Where every equilibrium is listed, the absent can hold on only in a cycle, which is as rare as any other.
        if self.listing.coverage != Coverage::Complete || most_further > 0 {
            let mut rich: Vec<State> = self.rich_start(end, &start).into_iter().collect();
            // Several that are absent may keep one another out, though one alone would hold on.
            for one in populations.iter().filter(|one| !one.is_in(end.present) && !one.variables.includes(absent)) {
                let arriving = self.arriving(one.variables, end.present);
                rich.push(self.enriched(end, arriving));
            }
            further.splice(..0, rich);
        }
        further.retain_mut(|state| self.evidence.restore_totals(state));
        further
    }
}
