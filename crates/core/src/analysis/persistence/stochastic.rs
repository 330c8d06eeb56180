//! Follows a community under chance to a stationary state. A run alone cannot show who persists there, since a doomed
//! population can wander upwards and a safe one can sink. So every member and every absentee is tested when rare.

use super::deterministic::Purpose;
use super::finder::{AttractorFinder, variables_of};
use super::run::Run;
use super::thinning::Thinned;
use crate::model::budget::{NEGLIGIBLE_DEPTH, REMOVAL_DEPTH, STATIONARY_ROUND};
use crate::model::{Attractor, Kind, Population, State, Tenure};
use crate::numerics::{Estimate, Sign, VariableSet};
use std::ops::RangeInclusive;

const UNSETTLED: &str = "The densities were still drifting when the search ended.";

/// Where one start leads.
pub(super) struct End {
    pub attractor: Attractor,
    /// If it is unresolved, the variables whose fate is known all the same.
    pub known: VariableSet,
}

impl From<Attractor> for End {
    fn from(attractor: Attractor) -> Self {
        Self { attractor, known: VariableSet::EMPTY }
    }
}

/// Which way a population is drifting, if its trend is more than the wandering of a stationary state.
fn drift(run: &Run, population: &Population) -> Option<Sign> {
    if run.last.is_stationary(population.marker) {
        return None;
    }
    let trend = run.trend(population.marker, 0.0);
    matches!(trend, Sign::Positive | Sign::Negative).then_some(trend)
}

impl AttractorFinder<'_> {
    /// Follows `start` until nothing drifts, in one of the `rounds`. What falls all the way is removed without a test
    /// when rare, which is for the caller to make, unless it is `known_to_invade`.
    pub(super) fn follow_under_chance(
        &mut self,
        start: &State,
        known_to_invade: VariableSet,
        rounds: RangeInclusive<u32>,
    ) -> Attractor {
        let mut run = Run::new(start.clone());
        let mut round = 0;
        loop {
            if !self.evidence.is_random(&run.state) {
                self.allow_effort(self.budget.last_round);
                return self.follow(&run.state, self.budget.last_round, Purpose::OwnEnd);
            }
            if let Some(end) = run.advance(self.evidence, round) {
                return end;
            }
            let removable: Vec<Population> =
                run.populations.iter().copied().filter(|one| !known_to_invade.contains(one.marker)).collect();
            let is_gone = |one: &Population| run.depth(one) > REMOVAL_DEPTH && run.is_falling(one);
            let gone: Vec<Population> = removable.iter().copied().filter(is_gone).collect();
            if self.remove(&mut run, variables_of(&gone)) || round < *rounds.start() {
                round = (round + 1).min(*rounds.start()).max(round);
                continue;
            }
            let falling = removable.iter().filter(|one| drift(&run, one) == Some(Sign::Negative));
            let growth = |one: &&Population| run.last.growth(one.marker, VariableSet::EMPTY).value;
            let fastest = falling.min_by(|a, b| growth(a).total_cmp(&growth(b))).copied();
            if let Some(state) = fastest.and_then(|one| self.after_decline(&run, one, Estimate::UNKNOWN, round)) {
                run.state = state;
                continue;
            }
            let is_settled = run.populations.iter().all(|one| drift(&run, one).is_none());
            if is_settled || round >= *rounds.end() {
                let end = self.evidence.describe(&run.state, round);
                return if is_settled || end.halt.is_some() { end } else { end.unresolved(UNSETTLED) };
            }
            round += 1;
        }
    }

    /// Takes some variables out of a run. Says whether that leaves it with fewer populations.
    fn remove(&mut self, run: &mut Run, variables: VariableSet) -> bool {
        if variables.is_empty() {
            return false;
        }
        let rest = self.without(&run.state, variables);
        let is_smaller = self.evidence.populations(&rest).len() < run.populations.len();
        if is_smaller {
            run.state = rest;
        }
        is_smaller
    }

    /// The state without a population, if it falls all the way.
    fn after_decline(&mut self, run: &Run, population: Population, when_rare: Estimate, round: u32) -> Option<State> {
        match self.thin_out(run, &[(population, when_rare)], run.present() - population.variables, round)? {
            Thinned::Arrived(end) => Some(end.state),
            Thinned::Moving(mut thinned) => self.remove(&mut thinned, population.variables).then_some(thinned.state),
        }
    }

    /// Where `start` leads under chance.
    pub(super) fn stationary_end(&mut self, start: &State) -> End {
        let pool = self.evidence.populations(start);
        let mut state = start.clone();
        let mut known_to_invade = VariableSet::EMPTY;
        let mut invaded: Vec<VariableSet> = Vec::new();
        let mut has_come_round = false;
        let mut round = STATIONARY_ROUND;
        // Each pass removes a population, brings one back or takes a longer round, so this many are enough.
        let mut passes_left = 2 * pool.len() + self.budget.last_random_round as usize;
        loop {
            let end = self.follow_under_chance(&state, known_to_invade, round..=round);
            let is_drifting = end.kind == Kind::Unresolved && end.note == UNSETTLED;
            if end.kind == Kind::Unresolved && !is_drifting || end.tenure == Tenure::Passing {
                return end.into();
            }
            passes_left -= 1;
            let is_last = passes_left == 0 || round == self.budget.last_random_round;
            state = end.state.clone();
            let has_everyone = pool.iter().all(|one| one.is_in(end.present));
            if is_drifting && !has_everyone && !has_come_round {
                if is_last {
                    return end.into();
                }
                round += 1;
                continue;
            }
            let end = if is_drifting { Attractor { kind: Kind::Fluctuating, note: String::new(), ..end } } else { end };
            let absent = match has_everyone {
                true => Vec::new(),
                false => {
                    let community = self.remember(end.clone(), STATIONARY_ROUND);
                    self.absent_rates(community, &pool)
                }
            };
            let with_sign = |sign: Sign| {
                absent.iter().filter(|(_, rate)| rate.sign() == sign).map(|(one, _)| *one).collect::<Vec<_>>()
            };
            let invaders = with_sign(Sign::Positive);
            if !invaders.is_empty() && passes_left > 0 {
                // If a community comes round again, all that took turns are followed together, and none is removed.
                has_come_round = invaded.contains(&end.present);
                invaded.push(end.present);
                let earlier =
                    invaded.iter().skip_while(|present| **present != end.present).flat_map(|present| present.iter());
                known_to_invade = variables_of(&invaders) | earlier.filter(|_| has_come_round).collect();
                state = self.with_invaders(&end, known_to_invade);
                continue;
            }
            let lost = variables_of(&with_sign(Sign::Negative)) - end.present;
            let are_all_lost = invaders.is_empty() && with_sign(Sign::Unknown).is_empty();
            match self.test_members(&end, round) {
                Membership::Safe(tenure) if are_all_lost => return Attractor { tenure, ..end }.into(),
                Membership::Changed(later) if passes_left > 0 => state = later,
                Membership::Unproven(later) if !is_last => (state, round) = (later, round + 1),
                Membership::TakingTurns => {
                    return Attractor { kind: Kind::Cycle, tenure: Tenure::Passing, ..end }.into();
                }
                Membership::Safe(_) | Membership::OnThreshold => {
                    return End { attractor: end.unresolved(""), known: lost };
                }
                Membership::Changed(_) | Membership::Unproven(_) => {
                    let note = "One species shows neither that it can recover nor that it is being lost.";
                    return end.unresolved(note).into();
                }
            }
        }
    }

    /// Tests whether each member of a stationary state can recover, or else is held by its numbers.
    fn test_members(&mut self, end: &Attractor, round: u32) -> Membership {
        if !self.evidence.is_random(&end.state) {
            return Membership::Safe(end.tenure);
        }
        let members = self.members_of(end);
        self.near_end.get_or_insert_with(|| end.state.clone());
        let rates: Vec<Estimate> = members.iter().map(|one| self.recovery(one.variables).rate).collect();
        let has = |sign: Sign| rates.iter().any(|rate| rate.sign() == sign);
        let mut failing: Vec<(Population, Estimate)> = members.iter().copied().zip(rates.iter().copied()).collect();
        failing.retain(|(_, rate)| rate.sign() == Sign::Negative);
        let loops_repel = self.found_loops_repel(variables_of(&members));
        if !failing.is_empty() || loops_repel != Some(true) {
            let mut run = Run::new(end.state.clone());
            let mut unsteady = VariableSet::EMPTY;
            // A random walk can pass for stationary in one round, but hardly in two.
            for _ in 0..2 {
                match run.advance(self.evidence, round) {
                    Some(later) if later.present == end.present => return Membership::Safe(later.tenure),
                    Some(later) => return Membership::Changed(later.state),
                    None => {}
                }
                unsteady |= run.present().filter(|i| !run.last.is_stationary(i));
                // Numbers hold a population only if it does better there than when it is rare.
                let gains_nothing =
                    |(one, rate): &&(Population, Estimate)| !run.last.growth(one.marker, run.present()).is_above(*rate);
                unsteady |= failing.iter().filter(gains_nothing).map(|(one, _)| one.marker).collect();
            }
            let is_deep = members.iter().any(|one| run.trough_depth(one) > NEGLIGIBLE_DEPTH);
            if failing.is_empty() && loops_repel == Some(false) && is_deep {
                return Membership::TakingTurns;
            }
            let wandering = failing.iter().copied().filter(|(one, _)| unsteady.contains(one.marker));
            if let Some((doomed, rate)) = wandering.min_by(|(_, a), (_, b)| a.value.total_cmp(&b.value)) {
                // Thinning one side of a priority effect would decide it, so that is left to the run itself.
                let may_thin = run.is_negligible(&doomed) || self.excluders_recover(doomed.variables);
                let later = if may_thin { self.after_decline(&run, doomed, rate, round) } else { None };
                return later.map_or(Membership::Unproven(run.state), Membership::Changed);
            }
            if loops_repel != Some(true) && members.iter().any(|one| unsteady.contains(one.marker)) {
                return Membership::Unproven(run.state);
            }
        }
        match (has(Sign::Unknown), has(Sign::Zero)) {
            (true, _) => Membership::OnThreshold,
            (false, true) => Membership::Safe(Tenure::Neutral),
            (false, false) => Membership::Safe(Tenure::Lasting),
        }
    }
}

/// What the tests of a stationary state's members show.
enum Membership {
    Safe(Tenure),
    /// One has an invasion rate too near 0 to tell.
    OnThreshold,
    /// One has been lost, which leaves this state.
    Changed(State),
    /// One cannot recover, but is neither steady nor seen to fall all the way. The run has reached this state.
    Unproven(State),
    TakingTurns,
}
