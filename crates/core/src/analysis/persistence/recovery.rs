//! Whether a population recovers when it is rare. It must invade every community in which the others can settle
//! without it, which is every one that no other absent population can invade (Hofbauer & Schreiber 2022).

use super::deterministic::Purpose;
use super::finder::{AttractorFinder, ResidentCommunity, variables_of};
use super::graph::{self, Vertex};
use super::stages::Stage;
use crate::model::budget::{FEW_POPULATIONS, MOST_POPULATIONS_PROBED, SCARCE_DEPTH};
use crate::model::{Attractor, Coverage, Population, State};
use crate::numerics::{Estimate, Sign, VariableSet};

/// The others are followed to this round at most. Each further dozen variables halve it, since each needs a search.
const RESIDENTS_ROUND: u32 = 8;
const VARIABLES_FOR_A_ROUND: usize = 12;
/// The round to which a scarce population is followed, if it ties when rare.
const TIE_ROUND: u32 = 4;

#[derive(Clone)]
pub(super) struct Recovery {
    /// The least of the population's invasion rates. It is unknown if one was missed and none is negative.
    pub rate: Estimate,
    /// The resident communities in which the others can settle, the one with that rate first.
    pub communities: Vec<usize>,
}

impl AttractorFinder<'_> {
    pub(super) fn recovery(&mut self, invader: VariableSet) -> Recovery {
        if let Some((_, known)) = self.recoveries.iter().find(|(known, _)| *known == invader) {
            return known.clone();
        }
        let (mut communities, is_complete) = match self.listed_without(invader) {
            Some(listed) => (listed, true),
            None => self.assembled_without(invader),
        };
        let mut rates: Vec<(usize, Estimate)> =
            communities.drain(..).map(|k| (k, self.invasion_rate(k, invader))).collect();
        rates.retain(|&(community, rate)| rate.sign() == Sign::Positive || !self.yields_to_a_tie(community, invader));
        // A rate that is clearly negative settles the matter, whatever the errors of the rest.
        let doubt = |rate: Estimate| match rate.sign() {
            Sign::Negative => 0,
            Sign::Unknown => 1,
            Sign::Zero | Sign::Positive => 2,
        };
        rates.sort_by(|(_, a), (_, b)| doubt(*a).cmp(&doubt(*b)).then(a.value.total_cmp(&b.value)));
        let least = rates.first().map(|(_, rate)| *rate).filter(|rate| is_complete || rate.sign() == Sign::Negative);
        communities.extend(rates.iter().map(|(community, _)| community));
        let recovery = Recovery { rate: least.unwrap_or(Estimate::UNKNOWN), communities };
        self.recoveries.push((invader, recovery.clone()));
        let populations = self.evidence.populations(&self.start).len();
        self.stages.answered(Stage::Recoveries, self.recoveries.len(), populations);
        recovery
    }

    /// Whether a population other than the `invader` ties in a community when rare, but takes hold once it is scarce.
    fn yields_to_a_tie(&mut self, community: usize, invader: VariableSet) -> bool {
        let mut pool = self.evidence.populations(&self.start);
        pool.retain(|one| !invader.includes(one.variables));
        let residents = self.residents[community].attractor.clone();
        let ties = self.absent_rates(community, &pool).into_iter().filter(|(_, rate)| rate.sign() == Sign::Zero);
        ties.into_iter().any(|(one, _)| self.takes_hold_when_scarce(&residents, one) == Some(true))
    }

    /// For a population that neither grows nor falls when it is rare: whether it does grow when it is merely scarce.
    /// `None` if it does neither then, or if that cannot be told.
    pub(super) fn takes_hold_when_scarce(&mut self, residents: &Attractor, invader: Population) -> Option<bool> {
        let scarce = self.with_invaders(residents, invader.variables);
        if self.evidence.is_random(&scarce) {
            return None;
        }
        self.allow_effort(TIE_ROUND);
        let end = self.follow(&scarce, TIE_ROUND, Purpose::Residents);
        super::is_definite(&end).then(|| invader.is_in(end.present))
    }

    /// The listed communities that lack the `invader` and that nothing else can invade, if the list has them all.
    fn listed_without(&mut self, invader: VariableSet) -> Option<Vec<usize>> {
        if matches!(self.listing.coverage, Coverage::Partial | Coverage::Searched) {
            return None;
        }
        // Positions are in the latest list, which may by now be that of a part.
        self.listing = self.evidence.list(&self.start);
        let listed = &self.listing.communities;
        let is_closed = |k: &usize| !listed[*k].present.overlaps(invader) && invader.includes(listed[*k].invaders);
        let closed: Vec<usize> = (0..listed.len()).filter(is_closed).collect();
        // A proof of the one end may list nothing else.
        if self.listing.coverage == Coverage::Partial || closed.is_empty() || listed.len() == 1 {
            return None;
        }
        let attractors: Vec<Attractor> =
            closed.into_iter().map(|k| self.evidence.listed_attractor(k, &self.start)).collect();
        Some(attractors.into_iter().map(|attractor| self.remember(attractor, u32::MAX)).collect())
    }

    /// The communities that the others reach without the `invader`: from the start, from nothing, and from each of them
    /// alone. Also says whether the start led to one.
    fn assembled_without(&mut self, invader: VariableSet) -> (Vec<usize>, bool) {
        let own_start = self.without(&self.start.clone(), invader);
        let pool = self.evidence.populations(&own_start);
        let mut starts = vec![own_start.clone()];
        if let Some(near_end) = self.near_end.clone().filter(|_| pool.len() >= MOST_POPULATIONS_PROBED) {
            // Many populations settle far sooner from where all of them ended than from the start.
            starts[0] = self.without(&near_end, invader);
        } else if pool.len() < MOST_POPULATIONS_PROBED {
            let alone = pool.iter().filter(|_| pool.len() > 1).map(|one| one.variables);
            for kept in alone.chain([VariableSet::EMPTY]) {
                let mut start = own_start.clone();
                for i in (variables_of(&pool) - kept).iter() {
                    start.levels[i] = f64::NEG_INFINITY;
                }
                if self.evidence.restore_totals(&mut start) {
                    starts.push(start);
                }
            }
        }
        let reached: Vec<Option<usize>> = starts.iter().map(|start| self.assemble_from(start, &pool)).collect();
        let mut communities: Vec<usize> = reached.iter().flatten().copied().collect();
        communities.sort_unstable();
        communities.dedup();
        (communities, reached[0].is_some())
    }

    /// Settles `start`, and lets in whatever of the `pool` can invade, until nothing can. `None` if a community does
    /// not settle, or comes round again.
    fn assemble_from(&mut self, start: &State, pool: &[Population]) -> Option<usize> {
        let shortening = (self.evidence.densities().len() / VARIABLES_FOR_A_ROUND) as u32;
        let last_round = (self.budget.last_round.min(RESIDENTS_ROUND)).saturating_sub(shortening).max(3);
        let mut visited = Vec::new();
        let mut state = start.clone();
        loop {
            self.allow_effort(last_round);
            let community = self.settle(&state, last_round).ok()?;
            let absent = self.absent_rates(community, pool);
            let invaders: Vec<Population> =
                absent.iter().filter(|(_, rate)| rate.sign() == Sign::Positive).map(|(one, _)| *one).collect();
            if invaders.is_empty() {
                return Some(community);
            }
            if visited.contains(&community) {
                return None;
            }
            visited.push(community);
            state = self.with_invaders(&self.residents[community].attractor.clone(), variables_of(&invaders));
        }
    }

    /// A point on an attractor, with the `invaders` added as scarce populations.
    pub(super) fn with_invaders(&mut self, residents: &Attractor, invaders: VariableSet) -> State {
        let (mut state, plenty) = (residents.state.clone(), self.evidence.plenty());
        for i in self.arriving(invaders, residents.present).iter() {
            let usual = if self.start.levels[i].is_finite() { self.start.levels[i] } else { libm::log(plenty[i]) };
            state.levels[i] = usual - SCARCE_DEPTH;
        }
        self.evidence.restore_totals(&mut state);
        state
    }

    /// Whether every member of the community that keeps out the `loser` can recover. If so, chance has no other end.
    pub(super) fn excluders_recover(&mut self, loser: VariableSet) -> bool {
        let Some(&community) = self.recovery(loser).communities.first() else { return false };
        let members = self.members_of(&self.residents[community].attractor.clone());
        members.iter().all(|one| self.recovery(one.variables).rate.sign() == Sign::Positive)
    }

    /// Whether every loop among the resident communities found so far, within the `members`, repels.
    pub(super) fn found_loops_repel(&mut self, members: VariableSet) -> Option<bool> {
        let pool = self.evidence.populations(&self.start);
        let pool: Vec<Population> = pool.into_iter().filter(|one| members.contains(one.marker)).collect();
        if pool.len() < FEW_POPULATIONS {
            return Some(true);
        }
        let is_part = |one: &ResidentCommunity| members.includes(one.members) && one.members != members;
        let parts: Vec<usize> = (0..self.residents.len()).filter(|&k| is_part(&self.residents[k])).collect();
        let mut vertices = Vec::new();
        for &community in &parts {
            let absent = self.absent_rates(community, &pool);
            let invaders =
                absent.iter().filter(|(_, rate)| rate.sign() == Sign::Positive).map(|(one, _)| one.marker).collect();
            let present = self.residents[community].attractor.present;
            let members = pool.iter().filter(|one| one.is_in(present)).map(|one| one.marker).collect();
            vertices.push(Vertex { members, invaders });
        }
        let in_loops = graph::members_of_loops(vertices.clone());
        let mut rates = Vec::new();
        for (&community, vertex) in parts.iter().zip(vertices) {
            if in_loops.includes(vertex.members) && vertex.members != in_loops {
                let rate = |one: &Population| match vertex.members.contains(one.marker) {
                    true => Estimate::exact(0.0),
                    false => self.invasion_rate(community, one.variables),
                };
                rates.push(pool.iter().filter(|one| in_loops.contains(one.marker)).map(rate).collect());
            }
        }
        graph::has_positive_weights(&rates)
    }
}
