//! The state of one analysis: the evidence, the budget, and the resident communities found so far.

use super::deterministic::Purpose;
use super::recovery::Recovery;
use super::stages::Stages;
use crate::base::progress;
use crate::model::budget::STATIONARY_ROUND;
use crate::model::{Attractor, Budget, Evidence, Kind, Listing, Population, State, Tenure};
use crate::numerics::{Estimate, Sign, VariableSet};

/// One search for an attractor may cost this many times its last round.
const EFFORT_IN_LAST_ROUNDS: f64 = 12.0;
/// An invasion is followed again this many doublings longer, so that the earlier runs add only a third to its cost.
const DOUBLINGS_AT_ONCE: usize = 2;

/// A set of populations with an invariant state of its own.
pub(super) struct ResidentCommunity {
    pub attractor: Attractor,
    /// The variables of its populations.
    pub members: VariableSet,
    /// The last round that it could be followed to.
    round: u32,
    /// The invasion rates that have been asked for.
    pub rates: Vec<(VariableSet, Estimate)>,
}

pub(in crate::analysis) struct AttractorFinder<'a> {
    pub evidence: &'a mut dyn Evidence,
    pub(super) budget: Budget,
    /// The scenario's own start. It has no levels if the model cannot start.
    pub(super) start: State,
    /// A state near where that start ends, once one is known.
    pub(super) near_end: Option<State>,
    /// The communities that the family lists for that start.
    pub(super) listing: Listing,
    pub(super) residents: Vec<ResidentCommunity>,
    pub(super) recoveries: Vec<(VariableSet, Recovery)>,
    /// The effort past which the present search gives up.
    effort_limit: f64,
    /// How many trajectories are waiting on the one that is being followed.
    pub(super) nesting: usize,
    pub(super) stages: Stages,
}

pub(super) fn variables_of(populations: &[Population]) -> VariableSet {
    populations.iter().flat_map(|population| population.variables.iter()).collect()
}

impl<'a> AttractorFinder<'a> {
    pub fn new(evidence: &'a mut dyn Evidence, budget: Budget) -> Self {
        Self {
            evidence,
            budget,
            start: State::default(),
            near_end: None,
            listing: Listing::default(),
            residents: Vec::new(),
            recoveries: Vec::new(),
            effort_limit: 0.0,
            nesting: 0,
            stages: Stages::default(),
        }
    }

    /// Gives the search that follows an allowance of its own.
    pub(super) fn allow_effort(&mut self, last_round: u32) {
        self.effort_limit = self.evidence.effort() + EFFORT_IN_LAST_ROUNDS * f64::from(1 << last_round);
    }

    pub(super) fn is_spent(&self) -> bool {
        self.evidence.effort() > self.effort_limit
    }

    /// The state with the levels of some variables lowered by `e_folds`.
    pub(super) fn thinned(&mut self, state: &State, variables: VariableSet, e_folds: f64) -> State {
        let mut state = state.clone();
        for i in variables.iter() {
            state.levels[i] -= e_folds;
        }
        self.evidence.restore_totals(&mut state);
        state
    }

    /// The state with some variables at exactly 0.
    pub fn without(&mut self, state: &State, variables: VariableSet) -> State {
        self.thinned(state, variables, f64::INFINITY)
    }

    /// The populations of the scenario's own start that an attractor has. Each keeps all its variables, such as the
    /// patches that it could share with a species that is absent there.
    pub(super) fn members_of(&mut self, attractor: &Attractor) -> Vec<Population> {
        let mut members = self.evidence.populations(&self.start);
        members.retain(|one| one.is_in(attractor.present));
        for one in members.iter_mut().filter(|one| !attractor.present.contains(one.marker)) {
            one.marker = (one.variables & attractor.present).iter().next().unwrap_or(one.marker);
        }
        members
    }

    /// The position among `residents` of an attractor, which is added if it is new.
    pub(super) fn remember(&mut self, attractor: Attractor, round: u32) -> usize {
        let densities = self.evidence.densities();
        let is_same = |known: &ResidentCommunity| {
            (known.attractor.is_exact() || known.round >= round)
                && !super::conclusion::differ(&known.attractor, &attractor, densities)
        };
        if let Some(position) = self.residents.iter().position(is_same) {
            return position;
        }
        let members = variables_of(&self.evidence.populations(&attractor.state));
        self.residents.push(ResidentCommunity { attractor, members, round, rates: Vec::new() });
        self.residents.len() - 1
    }

    /// The resident community that `state` settles to, or else the attractor that is none. If its populations have
    /// been seen to persist together, they are taken to do so again.
    pub(super) fn settle(&mut self, state: &State, last_round: u32) -> Result<usize, Box<Attractor>> {
        let members = variables_of(&self.evidence.populations(state));
        let is_random = self.evidence.is_random(state);
        let round = if is_random { STATIONARY_ROUND } else { last_round };
        let serves = |known: &ResidentCommunity| {
            known.members == members && (known.attractor.is_exact() || known.round >= round)
        };
        if let Some(position) = self.residents.iter().position(serves) {
            return Ok(position);
        }
        let end = match self.listed_equilibrium(state) {
            Some(end) => end,
            None if is_random => {
                self.follow_under_chance(state, VariableSet::EMPTY, STATIONARY_ROUND..=self.budget.last_random_round)
            }
            None => self.follow(state, last_round, Purpose::Residents),
        };
        if end.kind == Kind::Unresolved || end.tenure == Tenure::Passing {
            return Err(Box::new(end));
        }
        Ok(self.remember(end, round))
    }

    /// The variables that `invaders` bring to a community with those `present`. A patch that they could share with
    /// another absent population is not among them, since it would bring that one too.
    pub(super) fn arriving(&mut self, invaders: VariableSet, present: VariableSet) -> VariableSet {
        let absent = invaders - present;
        if absent.len() < 2 {
            return absent;
        }
        let mut others = self.evidence.populations(&self.start);
        others.retain(|one| !one.is_in(present) && !invaders.includes(one.variables));
        Some(absent - variables_of(&others)).filter(|own| !own.is_empty()).unwrap_or(absent)
    }

    /// The growth of the `invader` while it is rare in a resident community, followed until its sign is known.
    pub(super) fn invasion_rate(&mut self, community: usize, invader: VariableSet) -> Estimate {
        let invader = self.arriving(invader, self.residents[community].attractor.present);
        let ResidentCommunity { attractor, rates, .. } = &mut self.residents[community];
        if let Some((_, rate)) = rates.iter().find(|(known, _)| *known == invader) {
            return *rate;
        }
        let mut rate = Estimate::UNKNOWN;
        for doublings in (0..=self.budget.most_doublings).step_by(DOUBLINGS_AT_ONCE) {
            rate = self.evidence.invasion_rate(attractor, invader, doublings);
            progress::tell();
            if rate.sign() != Sign::Unknown || rate.value.is_nan() {
                break;
            }
        }
        rates.push((invader, rate));
        rate
    }

    /// Each population of the `pool` that a resident community lacks, with its invasion rate there.
    pub(super) fn absent_rates(&mut self, community: usize, pool: &[Population]) -> Vec<(Population, Estimate)> {
        let present = self.residents[community].attractor.present;
        let absent = pool.iter().filter(|one| !one.is_in(present));
        absent.map(|&one| (one, self.invasion_rate(community, one.variables))).collect()
    }
}
