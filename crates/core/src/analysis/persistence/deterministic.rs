//! Follows a community with no chance in it to its attractor. A falling population is not waited for: it is lost if it
//! cannot invade what the others settle to, and keeps falling all the way down.

use super::assembly::Assembly;
use super::finder::{AttractorFinder, variables_of};
use super::run::Run;
use super::thinning::Thinned;
use crate::model::budget::{FEW_POPULATIONS, SLIGHT_CHANGE};
use crate::model::{Attractor, Kind, Population, State, Tenure};
use crate::numerics::{Sign, VariableSet};

/// Testing whether falling populations are lost may cost this many times what following them has cost.
const TESTING_EFFORT: f64 = 4.0;
/// No attractor is described from an earlier round than this.
const EARLIEST_DESCRIPTION: u32 = 3;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    /// The answer is where this very start leads.
    OwnEnd,
    /// Any attractor that these populations can reach will do.
    Residents,
}

/// How far the following of one start has gone.
#[derive(Clone, Copy)]
struct Attempt {
    round: u32,
    last_round: u32,
    purpose: Purpose,
}

impl Attempt {
    fn is_last(self) -> bool {
        self.round == self.last_round
    }

    /// The last round for the communities that are followed to test a loss.
    fn residents_round(self) -> u32 {
        (self.round + 2).min(self.last_round)
    }
}

impl AttractorFinder<'_> {
    /// The attractor that `start` leads to.
    pub(super) fn follow(&mut self, start: &State, last_round: u32, purpose: Purpose) -> Attractor {
        // Each trajectory that waits should have lost a variable. If not, what was removed keeps coming back.
        if self.nesting > 2 * start.levels.len() {
            let note = "A species seems to be lost, but comes back each time that it is removed.";
            return self.evidence.describe(start, EARLIEST_DESCRIPTION).unresolved(note);
        }
        self.nesting += 1;
        let end = self.follow_rounds(start, last_round, purpose);
        self.nesting -= 1;
        end
    }

    fn follow_rounds(&mut self, start: &State, last_round: u32, purpose: Purpose) -> Attractor {
        let mut run = Run::new(start.clone());
        let mut spent_on_tests = 0.0;
        for round in 0..=last_round {
            if let Some(end) = run.advance(self.evidence, round) {
                return end;
            }
            run.has_slow_swings = run.populations.len() > FEW_POPULATIONS;
            if self.evidence.operations() > self.budget.most_operations {
                return self.evidence.describe(&run.state, 0).unresolved("");
            }
            if self.is_spent() && purpose == Purpose::Residents {
                return Attractor { state: run.state, ..Attractor::default() };
            }
            let attempt = Attempt { round, last_round, purpose };
            let is_affordable = spent_on_tests < TESTING_EFFORT * f64::from(2 << round) || attempt.is_last();
            if round > 0 && is_affordable {
                let before = self.evidence.effort();
                if let Some(end) = self.end_after_losses(&run, attempt) {
                    return end;
                }
                spent_on_tests += self.evidence.effort() - before;
            }
        }
        self.unclosed_attractor(&run, last_round, purpose)
    }

    /// The end, if the populations that are falling will be lost, or will take turns through ever deeper troughs.
    fn end_after_losses(&mut self, run: &Run, attempt: Attempt) -> Option<Attractor> {
        // Among many populations, a slow fall may be half of a slower swing. So it is waited out for as long as can be.
        let may_hurry = attempt.is_last() || !run.has_slow_swings;
        let is_suspect = |one: &Population| run.is_falling(one) && (may_hurry || run.is_negligible(one));
        let falling: Vec<Population> = run.populations.iter().copied().filter(is_suspect).collect();
        let may_take_turns = run.troughs_deepen() && (run.has_deep_troughs() || attempt.is_last());
        let deepest =
            run.populations.iter().copied().max_by(|a, b| run.trough_depth(a).total_cmp(&run.trough_depth(b)));
        let deepest: Vec<Population> = deepest.filter(|one| may_take_turns && falling != [*one]).into_iter().collect();
        for suspects in [falling, deepest].iter().filter(|suspects| !suspects.is_empty()) {
            let end = match self.assemble(run, variables_of(suspects), attempt.residents_round()) {
                Some(Assembly::Loop(end)) if may_take_turns => Some(*end),
                Some(closed @ Assembly::Closed { .. }) => self.confirm_exclusion(run, suspects, closed, attempt),
                _ => None,
            };
            if end.is_some() {
                return end;
            }
        }
        None
    }

    /// The end that an assembly closed on, if the trajectory itself is making for it.
    fn confirm_exclusion(
        &mut self,
        run: &Run,
        suspects: &[Population],
        assembly: Assembly,
        attempt: Attempt,
    ) -> Option<Attractor> {
        let Assembly::Closed { community, excluded, had_arrivals } = assembly else { return None };
        let end = self.residents[community].attractor.clone();
        // The order in which several common populations are lost can decide the end, and thinning would change it.
        let common = excluded.iter().filter(|(one, _)| !run.is_negligible(one)).count();
        let order_may_matter = common > 1 || common == 1 && run.has_slow_swings;
        if order_may_matter && !(attempt.is_last() && self.is_inevitable(run, &end, attempt)) {
            return None;
        }
        // This is the check against the plain run: whatever is to be lost must be seen to fall there, suspected or not.
        // Only one that a later arrival will displace may still be steady.
        let falling: Vec<_> =
            excluded.iter().copied().filter(|(one, _)| !had_arrivals || suspects.contains(one)).collect();
        let thinned = match self.thin_out(run, &falling, end.present, attempt.round)? {
            Thinned::Arrived(reached) => return (reached.present == end.present).then_some(*reached),
            Thinned::Moving(thinned) => thinned,
        };
        if attempt.purpose == Purpose::Residents {
            return Some(end);
        }
        // The survivors may have several attractors, so they are followed on from where the trajectory left them.
        let lost: VariableSet = excluded.iter().flat_map(|(one, _)| (one.variables - end.present).iter()).collect();
        let rest = if had_arrivals { end.state.clone() } else { self.without(&thinned.state, lost) };
        self.allow_effort(attempt.last_round);
        let own = self.follow(&rest, attempt.last_round, Purpose::OwnEnd);
        if own.kind == Kind::Unresolved || own.present != end.present {
            return (own.kind == Kind::Unresolved && attempt.is_last()).then_some(own);
        }
        let reached = self.remember(own.clone(), 0);
        let stays_out =
            |(one, _): &(Population, _)| self.invasion_rate(reached, one.variables).sign() != Sign::Positive;
        excluded.iter().all(stays_out).then_some(own)
    }

    /// Whether each population of `end` can invade all the others. If one cannot, the community has other ends, and a
    /// fall that has only begun does not show which it is making for.
    fn is_inevitable(&mut self, run: &Run, end: &Attractor, attempt: Attempt) -> bool {
        let members = self.evidence.populations(&end.state);
        let round = attempt.last_round.saturating_sub(2).max(EARLIEST_DESCRIPTION);
        attempt.purpose == Purpose::Residents
            || members.iter().all(|one| self.sign_when_rare(run, one, round) == Sign::Positive)
    }

    /// The sign of a population's invasion rate in what the rest of a run settles to.
    fn sign_when_rare(&mut self, run: &Run, population: &Population, last_round: u32) -> Sign {
        let rest = self.without(&run.state, population.variables);
        self.settle(&rest, last_round)
            .map_or(Sign::Unknown, |residents| self.invasion_rate(residents, population.variables).sign())
    }

    /// The rounds are over, and the trajectory has not closed. It is chaos or a drifting cycle if nothing has a trend.
    fn unclosed_attractor(&mut self, run: &Run, last_round: u32, purpose: Purpose) -> Attractor {
        let mut end = self.evidence.describe(&run.state, last_round - 1);
        if end.is_exact() || end.kind == Kind::Unresolved || end.tenure == Tenure::Passing {
            return end;
        }
        let densities = run.present() & self.evidence.densities();
        let has_trend = |way: Sign| densities.iter().any(|i| run.trend(i, SLIGHT_CHANGE) == way);
        if has_trend(Sign::Positive) && !has_trend(Sign::Negative) {
            return end
                .unresolved("The densities were still rising when the search ended, and may grow without limit.");
        }
        if run.troughs_deepen() && run.has_deep_troughs() {
            return end.unresolved(
                "The troughs were still deepening when the search ended, so a species may be lost in one.",
            );
        }
        if purpose == Purpose::Residents && has_trend(Sign::Negative) {
            return end.unresolved("");
        }
        if purpose == Purpose::OwnEnd {
            self.allow_effort(last_round);
        }
        for population in run.populations.iter().filter(|one| run.is_falling(one)) {
            match self.sign_when_rare(run, population, (last_round - 1).max(EARLIEST_DESCRIPTION)) {
                Sign::Positive => {}
                Sign::Zero => end.tenure = Tenure::Neutral,
                _ => return end.unresolved("One species shows neither that it can recover nor that it is being lost."),
            }
        }
        end
    }
}
