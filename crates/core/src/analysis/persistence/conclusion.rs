//! The steps of the procedure, from the start to every end that is found.

use super::deterministic::Purpose;
use super::finder::AttractorFinder;
use super::is_definite;
use super::stages::Stage;
use super::stochastic::End;
use crate::model::budget::{
    CLEAR_LEAD, FEW_POPULATIONS, MOST_POPULATIONS_PROBED, RUNS_FOR_SHARES, SAME_MEANS, SLIGHT_CHANGE, STATIONARY_ROUND,
};
use crate::model::{Attractor, Coverage, Detail, Fate, Kind, Population, Source, Stability, State, Tenure};
use crate::numerics::{Sign, SpeciesSet, VariableSet};

/// Other starts are followed to this round at most.
const OTHER_START_ROUND: u32 = 5;
/// Many populations can swing slowly as well as quickly, so their own start gets this many rounds more.
const ROUNDS_FOR_SLOW_SWINGS: u32 = 2;
/// In e-folds: how far from a cycle its neutrality is tested. Its neighbour is the same cycle if the peaks agree to this.
const PERTURBATION: f64 = 0.2;
const SAME_EXTREMES: f64 = 1e-3;
/// Each replicate's random streams begin this far after the last one's.
const STREAMS_IN_A_RUN: u64 = 1 << 20;

#[derive(Default)]
pub(super) struct Conclusion {
    /// Where the start leads; under chance, where it most often does.
    pub end: Attractor,
    /// The other attractors that were found.
    others: Vec<Attractor>,
    /// Whether a survivor cannot recover when rare.
    needs_numbers: bool,
    /// If the end is unresolved, the variables whose fate is known all the same.
    known: VariableSet,
    /// Each end of the replicates, with the runs that reached it, the commonest first.
    endings: Vec<(Attractor, u32)>,
    /// What was assumed or clamped on the way from the start, and not from any other.
    pub warnings: Vec<String>,
}

impl Conclusion {
    /// Where the start leads, and every other attractor that was found.
    pub fn ends(&self) -> impl Iterator<Item = &Attractor> {
        [&self.end].into_iter().chain(&self.others)
    }

    fn has_several_ends(&self) -> bool {
        self.needs_numbers || !self.others.is_empty()
    }
}

/// Whether the commonest end of some runs is surely commoner than the next.
fn has_clear_lead(endings: &[(Attractor, u32)]) -> bool {
    let [first, second] = [0, 1].map(|rank| endings.get(rank).map_or(0.0, |(_, runs)| f64::from(*runs)));
    first - second >= CLEAR_LEAD * (first + second).sqrt()
}

/// Whether `state` is the very equilibrium that `end` is.
fn is_at(end: &Attractor, state: &State) -> bool {
    let is_same = |(a, b): (&f64, &f64)| a == b || (a - b).abs() < SAME_EXTREMES;
    end.kind == Kind::Equilibrium && end.state.levels.iter().zip(&state.levels).all(is_same)
}

impl AttractorFinder<'_> {
    /// Without `wants_every_end`, the search stops at the second end, since that settles the kind.
    pub(super) fn conclude(&mut self, wants_every_end: bool) -> Conclusion {
        let (End { attractor: end, known }, further_starts) = self.own_end();
        let mut conclusion = Conclusion { end, known, warnings: self.evidence.warnings(), ..Conclusion::default() };
        let is_settled = conclusion.end.kind != Kind::Unresolved && conclusion.end.tenure != Tenure::Passing;
        if is_settled && (further_starts.is_some() || wants_every_end) {
            self.near_end = Some(conclusion.end.state.clone());
        }
        let Some(further_starts) = further_starts else { return conclusion };
        self.stages.finish(Stage::OwnStart);
        if conclusion.end.kind == Kind::Unresolved {
            conclusion.known |= self.sure_to_recover(&conclusion.end);
            return conclusion;
        }
        if conclusion.end.tenure != Tenure::Neutral {
            let is_open = |conclusion: &Conclusion| wants_every_end || !conclusion.has_several_ends();
            for start in self.evidence.equilibria(&conclusion.end.state) {
                if is_open(&conclusion) && !is_at(&conclusion.end, &start) {
                    self.try_start(&mut conclusion, &start);
                }
            }
            for member in self.members_of(&conclusion.end) {
                if is_open(&conclusion) && conclusion.end.tenure == Tenure::Lasting {
                    self.test_recovery(&mut conclusion, member);
                }
            }
            let starts = self.other_starts(&conclusion.end, further_starts);
            for (done, start) in starts.iter().enumerate() {
                self.stages.answered(Stage::OtherStarts, done, starts.len());
                if is_open(&conclusion) {
                    self.try_start(&mut conclusion, start);
                }
            }
        }
        self.stages.finish(Stage::OtherStarts);
        if self.evidence.is_random(&self.start) {
            match conclusion.has_several_ends() {
                true => self.replicate(&mut conclusion),
                false => conclusion.end = self.with_longer_means(conclusion.end),
            }
        }
        conclusion
    }

    /// Where the scenario's own start leads. With it come the further starts to follow, or `None` if no other end need be
    /// sought at all.
    fn own_end(&mut self) -> (End, Option<usize>) {
        let start = match self.evidence.start() {
            Ok(start) => start,
            Err(end) => return ((*end).into(), None),
        };
        let listing = self.evidence.list(&start);
        let listed_end = self.sole_end(&listing, &start);
        let in_doubt = listing.communities.iter().flat_map(|one| one.in_doubt.iter()).collect::<VariableSet>();
        (self.start, self.listing) = (start, listing);
        match listed_end {
            Some(end) if !in_doubt.is_empty() => {
                (End { attractor: end.unresolved(""), known: self.evidence.densities() - in_doubt }, None)
            }
            Some(end) if self.budget.checking_starts == 0 => (end.into(), None),
            Some(end) if self.listing.coverage == Coverage::Proven => (self.in_detail(end).into(), None),
            Some(end) => (self.checked(end).into(), Some(self.budget.checking_starts - 1)),
            None => (self.end_from(&self.start.clone()), Some(self.budget.further_starts)),
        }
    }

    /// Where a start leads.
    pub fn attractor_from(&mut self, start: &State) -> Attractor {
        self.start = start.clone();
        self.recoveries.clear();
        let listing = self.evidence.list(start);
        let listed_end = self.sole_end(&listing, start);
        self.listing = listing;
        match listed_end {
            Some(end) if self.listing.coverage == Coverage::Proven => end,
            Some(end) => self.checked(end),
            None => self.end_from(start).attractor,
        }
    }

    pub(super) fn end_from(&mut self, start: &State) -> End {
        if self.evidence.is_random(start) {
            return self.stationary_end(start);
        }
        let has_slow_swings =
            self.evidence.populations(start).len() > FEW_POPULATIONS && self.budget.checking_starts > 0;
        let last_round = self.budget.last_round + if has_slow_swings { ROUNDS_FOR_SLOW_SWINGS } else { 0 };
        self.allow_effort(last_round);
        let mut end = self.follow(start, last_round, Purpose::OwnEnd);
        if end.kind == Kind::Cycle
            && end.tenure == Tenure::Neutral
            && !end.least.is_empty()
            && !self.is_one_of_a_family(&end)
        {
            let members = self.members_of(&end);
            let all_recover = members.iter().all(|one| self.recovery(one.variables).rate.sign() == Sign::Positive);
            end.tenure = Tenure::Lasting;
            if !all_recover {
                end = end.unresolved("The cycle changes too slowly to tell where it leads.");
            }
        }
        // Three populations that swing without ever closing a cycle are on their way to the loop that attracts.
        let is_unclosed = end.kind == Kind::Cycle && !end.is_exact() && end.present.len() == FEW_POPULATIONS;
        if is_unclosed && self.listing.coverage == Coverage::Complete {
            let listing = self.evidence.list(start);
            if self.loops_repel(&listing, start) == Some(false) {
                end.tenure = Tenure::Passing;
            }
        }
        let may_drift = end.kind == Kind::Cycle && !end.is_exact() && end.tenure == Tenure::Lasting;
        if may_drift { self.checked_for_drift(end) } else { end }.into()
    }

    /// A cycle that never closed may hide a fall that is slower than the solver's error. So a member that cannot recover
    /// when rare must be seen to be held by its numbers.
    fn checked_for_drift(&mut self, mut cycle: Attractor) -> Attractor {
        for member in self.members_of(&cycle) {
            match self.recovery(member.variables).rate.sign() {
                Sign::Positive | Sign::Unknown => {}
                _ if self.comes_back(&cycle, member) => {}
                Sign::Zero => cycle.tenure = Tenure::Neutral,
                Sign::Negative => return cycle.unresolved("The cycle changes too slowly to tell where it leads."),
            }
        }
        cycle
    }

    /// Whether a start nearby has a neutral cycle of its own. If not, `cycle` only attracts or repels very weakly.
    fn is_one_of_a_family(&mut self, cycle: &Attractor) -> bool {
        let densities = self.evidence.densities() & cycle.present;
        [PERTURBATION, -PERTURBATION].into_iter().any(|e_folds| {
            let mut start = cycle.state.clone();
            for (i, rank) in densities.iter().zip(1..) {
                start.levels[i] += e_folds / f64::from(rank);
            }
            self.evidence.restore_totals(&mut start);
            self.allow_effort(OTHER_START_ROUND);
            let other = self.follow(&start, OTHER_START_ROUND, Purpose::Residents);
            let is_apart = |i: usize| (other.greatest[i] / cycle.greatest[i] - 1.0).abs() > SAME_EXTREMES;
            other.tenure == Tenure::Neutral && !other.greatest.is_empty() && densities.iter().any(is_apart)
        })
    }

    /// The check of a listed end against a plain run. The run is the better witness, wherever it can tell.
    fn checked(&mut self, listed: Attractor) -> Attractor {
        let run = self.end_from(&self.start.clone()).attractor;
        if run.kind == Kind::Unresolved && run.halt.is_none() { listed } else { run }
    }

    /// A listed community, with the course and the extremes that only a trajectory shows.
    pub(super) fn in_detail(&mut self, listed: Attractor) -> Attractor {
        if listed.is_exact() {
            return listed;
        }
        let last_round = self.budget.last_round;
        self.allow_effort(last_round);
        let run = match self.evidence.is_random(&listed.state) {
            true => return listed,
            false => self.follow(&listed.state, last_round, Purpose::OwnEnd),
        };
        if (run.present, run.kind, run.tenure) == (listed.present, listed.kind, listed.tenure) { run } else { listed }
    }

    fn with_longer_means(&mut self, end: Attractor) -> Attractor {
        if self.budget.averaging_round <= STATIONARY_ROUND || end.kind != Kind::Fluctuating {
            return end;
        }
        let longer = self.evidence.describe(&end.state, self.budget.averaging_round);
        if (longer.kind, longer.present) == (end.kind, end.present) {
            Attractor { tenure: end.tenure, ..longer }
        } else {
            end
        }
    }

    /// The variables of an unresolved end that persist whatever it turns out to be.
    fn sure_to_recover(&mut self, end: &Attractor) -> VariableSet {
        if end.halt.is_some() || end.means.iter().any(|mean| mean.is_infinite()) {
            return VariableSet::EMPTY;
        }
        let mut members = self.members_of(end);
        let everyone = super::finder::variables_of(&self.evidence.populations(&self.start));
        members.retain(|one| self.recovery(one.variables).rate.sign() == Sign::Positive);
        if self.found_loops_repel(everyone) == Some(true) {
            members.iter().map(|one| one.marker).collect()
        } else {
            VariableSet::EMPTY
        }
    }

    /// Adds each community that a survivor cannot invade, since that is another end.
    fn test_recovery(&mut self, conclusion: &mut Conclusion, survivor: Population) {
        for community in self.recovery(survivor.variables).communities {
            let sign = self.invasion_rate(community, survivor.variables).sign();
            if matches!(sign, Sign::Positive | Sign::Unknown) {
                continue;
            }
            conclusion.needs_numbers |= sign == Sign::Negative;
            let other = self.residents[community].attractor.clone();
            let attracts = is_definite(&other)
                && other.listed.is_none_or(|k| self.listing.communities[k].stability == Stability::Stable);
            if attracts && (sign == Sign::Negative || self.takes_hold_when_scarce(&other, survivor) == Some(false)) {
                self.add_other(conclusion, other);
            }
        }
    }

    fn add_other(&self, conclusion: &mut Conclusion, other: Attractor) {
        let densities = self.evidence.densities();
        if conclusion.ends().all(|known| differ(known, &other, densities)) {
            conclusion.others.push(other);
        }
    }

    /// Adds the end that another start leads to, if it is a new one.
    fn try_start(&mut self, conclusion: &mut Conclusion, start: &State) {
        let other = if self.evidence.is_random(start) {
            self.stationary_end(start).attractor
        } else {
            let last_round = OTHER_START_ROUND.min(self.budget.last_round - 1);
            self.allow_effort(last_round);
            self.follow(start, last_round, Purpose::Residents)
        };
        let is_new = is_definite(&other) && differ(&conclusion.end, &other, self.evidence.densities());
        if is_new && self.is_another_end(&other, &conclusion.end) {
            self.add_other(conclusion, other);
        }
    }

    /// Whether what another start has led to will last, and is not just on its way to `end` too slowly to see.
    fn is_another_end(&mut self, other: &Attractor, end: &Attractor) -> bool {
        if other.tenure == Tenure::Passing || self.evidence.is_random(&other.state) {
            return true;
        }
        if !other.is_exact() && !end.present.includes(other.present) {
            let members = self.evidence.populations(&other.state);
            return members.into_iter().all(|one| self.comes_back(other, one));
        }
        let pool = self.evidence.populations(&self.start);
        pool.into_iter().filter(|one| !one.is_in(other.present)).all(|one| {
            match self.evidence.invasion_rate(other, one.variables, 0).sign() {
                Sign::Zero => self.takes_hold_when_scarce(other, one) == Some(false),
                sign => sign != Sign::Positive,
            }
        })
    }

    /// Whether a population regains most of its numbers after it is halved.
    fn comes_back(&mut self, end: &Attractor, population: Population) -> bool {
        let halved = self.thinned(&end.state, population.variables, std::f64::consts::LN_2);
        let again = self.evidence.describe(&halved, OTHER_START_ROUND).means;
        again
            .get(population.marker)
            .is_some_and(|again| (again / end.means[population.marker] - 1.0).abs() < SLIGHT_CHANGE)
    }

    /// Follows the start again in independent runs, since chance may decide which end it reaches.
    fn replicate(&mut self, conclusion: &mut Conclusion) {
        let mut endings = vec![(conclusion.end.clone(), 1)];
        let [fewest, most] = self.budget.replicates;
        for replicate in 1..most {
            if replicate >= fewest && has_clear_lead(&endings) {
                break;
            }
            self.stages.answered(Stage::Replicates, replicate as usize, most as usize);
            let start = State { draws: STREAMS_IN_A_RUN * u64::from(replicate), ..self.start.clone() };
            let end = self.stationary_end(&start).attractor;
            match endings.iter_mut().find(|(known, _)| known.present == end.present) {
                _ if end.kind == Kind::Unresolved => {}
                Some((_, runs)) => *runs += 1,
                None => endings.push((end, 1)),
            }
            endings.sort_by_key(|(_, runs)| std::cmp::Reverse(*runs));
        }
        let first = std::mem::replace(&mut conclusion.end, endings[0].0.clone());
        for other in std::mem::take(&mut conclusion.others)
            .into_iter()
            .chain([first])
            .chain(endings.iter().map(|(end, _)| end.clone()))
        {
            self.add_other(conclusion, other);
        }
        let runs: u32 = endings.iter().map(|(_, runs)| runs).sum();
        if !has_clear_lead(&endings) && (most < RUNS_FOR_SHARES || 2 * runs < most) {
            // Another run might have yet another end, so only what recovers when rare is sure.
            conclusion.known = self.sure_to_recover(&conclusion.end);
            conclusion.end = conclusion.end.clone().unresolved("Chance decides who is left.");
        }
        conclusion.endings = endings;
    }

    /// The fate of a community of so many species.
    pub(super) fn fate_of(&mut self, conclusion: &Conclusion, count: usize) -> Fate {
        let Conclusion { end, known, .. } = conclusion;
        let kind = if conclusion.has_several_ends() && end.kind != Kind::Unresolved {
            Kind::Bistable
        } else {
            end.ripple.unwrap_or(end.kind)
        };
        let mut fate = Fate { tenure: end.tenure, ..Fate::lasting(self.evidence.species_on(end), kind) };
        if kind == Kind::Unresolved && !known.is_empty() {
            let reachable = super::finder::variables_of(&self.evidence.populations(&self.start));
            fate.known = SpeciesSet::matching(count, |s| match self.evidence.source(s, end) {
                Source::Offspring(own) if !own.overlaps(reachable) => true,
                Source::Offspring(own) if fate.survivors.contains(s) => {
                    self.recovery(own).rate.sign() == Sign::Positive && own.overlaps(*known)
                }
                Source::Offspring(own) => known.includes(own & reachable),
                Source::Immigration | Source::Supply => true,
                Source::Others | Source::Drained => false,
            });
        }
        fate
    }

    /// Adds what there is to say of the ends.
    pub(super) fn write_ends(&mut self, conclusion: &Conclusion, detail: &mut Detail) {
        let Conclusion { end, others, endings, .. } = conclusion;
        detail.alternatives = others.iter().map(|other| self.evidence.species_on(other)).collect();
        detail.endings = endings.iter().map(|(end, runs)| (self.evidence.species_on(end), *runs)).collect();
        let is_lasting_cycle = end.kind == Kind::Cycle && end.tenure == Tenure::Lasting;
        detail.note = if is_lasting_cycle && !others.is_empty() {
            "From this start the densities cycle.".into()
        } else {
            end.note.clone()
        };
        detail.halt = end.halt.clone();
        let is_large =
            !self.start.levels.is_empty() && self.evidence.populations(&self.start).len() > MOST_POPULATIONS_PROBED;
        if is_large && !matches!(self.listing.coverage, Coverage::Complete | Coverage::Proven) {
            detail.warnings.push(format!(
                "With more than {MOST_POPULATIONS_PROBED} species, other starts are not followed. Some may end differently."
            ));
        }
    }
}

/// Whether two attractors are surely not the same. Only those known exactly can be told apart by their numbers.
pub(super) fn differ(a: &Attractor, b: &Attractor, densities: VariableSet) -> bool {
    let is_apart = |i: usize| (a.means[i] - b.means[i]).abs() > SAME_MEANS * a.means[i].abs().max(b.means[i].abs());
    let rests = |end: &Attractor| end.kind == Kind::Equilibrium;
    let passes = |end: &Attractor| end.tenure == Tenure::Passing;
    a.present != b.present
        || a.is_exact() && b.is_exact() && (rests(a) != rests(b) || densities.iter().any(is_apart))
        || passes(a) && b.is_exact()
        || a.is_exact() && passes(b)
}
