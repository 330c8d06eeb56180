//! Follows a community to its attractor. A species that is falling is not waited for: it is lost if it cannot invade
//! what the others settle to, and keeps falling all the way down.

use super::succession::Succession;
use super::trail::Trail;
use crate::model::{Attractor, Care, Dynamics, Kind, Partition, Population, Progress, State, Tenure};
use crate::numerics::{Estimate, Sign, VariableSet};

/// The last round for a map, a curve and a close look. A random community never arrives, so it always takes all its
/// rounds, and is given fewer.
const LAST_ROUNDS: [u32; 3] = [5, 7, 9];
const FEWER_IF_RANDOM: i32 = 2;
/// Many populations can swing slowly as well as quickly, and a close look should see the whole of that.
const MORE_IF_MANY: i32 = 2;
const FEWEST_ROUNDS: u32 = 3;
/// A task may cost this many times its last round, and testing guesses this many times what following has cost.
const TASK_EFFORT: f64 = 12.0;
const GUESS_EFFORT: f64 = 4.0;
/// The other starts are followed to this round at most.
const PROBE_ROUND: u32 = 5;
/// This many populations have no room for a slow swing besides a quick one.
const FEW: usize = 3;
const MANY: usize = 10;
/// The e-folds by which a falling population is thinned in turn. The first are small, so that no attractor is skipped.
const RUNGS: [f64; 10] = [0.5, 0.7, 1.0, 1.5, 2.5, 4.0, 6.0, 9.0, 14.0, 20.0];
/// A population this many e-folds below its usual level is scarce, but not rare.
const SCARCE: f64 = 4.0;
/// A rare population falls at its invasion rate, to within this share.
const SAME_RATE: f64 = 0.5;
/// A level that changes by less than this over a stretch has all but settled.
const SLIGHT: f64 = 0.1;
/// Two attractors are one if their means agree to this share.
const SAME_MEANS: f64 = 0.02;

/// The attractors so far on which all of a set of populations persist, and the round that each was followed to.
pub(super) type Memory = Vec<(VariableSet, u32, Attractor)>;

pub(in crate::analysis) struct AttractorFinder<'a> {
    pub dynamics: &'a mut dyn Dynamics,
    care: Care,
    /// The effort past which the present task gives up.
    limit: f64,
    pub(super) memory: Memory,
    /// How many trajectories are waiting on the one that is being followed.
    nesting: usize,
}

/// How far the following of one start has gone.
#[derive(Clone, Copy)]
struct Attempt {
    round: u32,
    last: u32,
    in_earnest: bool,
}

pub(super) fn union(populations: impl IntoIterator<Item = Population>) -> VariableSet {
    populations.into_iter().flat_map(|population| population.variables.iter()).collect()
}

impl<'a> AttractorFinder<'a> {
    pub fn new(dynamics: &'a mut dyn Dynamics, care: Care) -> Self {
        Self { dynamics, care, limit: 0.0, memory: Vec::new(), nesting: 0 }
    }

    /// Begins a task with a budget of its own, and gives its last round.
    fn begin(&mut self, state: &State, more: i32) -> u32 {
        let more = more - if self.dynamics.is_random(state) { FEWER_IF_RANDOM } else { 0 };
        let last = LAST_ROUNDS[self.care as usize].saturating_add_signed(more).max(FEWEST_ROUNDS);
        self.limit = self.dynamics.effort() + TASK_EFFORT * f64::from(1 << last);
        last
    }

    pub(super) fn is_spent(&self) -> bool {
        self.dynamics.effort() > self.limit
    }

    /// The state with the levels of some variables lowered by `e_folds`.
    pub fn thinned(&mut self, state: &State, variables: VariableSet, e_folds: f64) -> State {
        let mut state = state.clone();
        variables.iter().for_each(|i| state.levels[i] -= e_folds);
        self.dynamics.restore_totals(&mut state);
        state
    }

    /// The attractor that a start leads to.
    pub fn long_run(&mut self, start: &State) -> Attractor {
        let has_many = self.dynamics.populations(start).len() > FEW && self.care == Care::Close;
        let last = self.begin(start, if has_many { MORE_IF_MANY } else { 0 });
        let end = self.settle(start, last, true);
        if end.tenure != Tenure::Neutral || end.kind == Kind::Equilibrium {
            return end;
        }
        // A predator and its prey can have cycles of every size, and yet neither be at risk of drifting out.
        let populations = self.dynamics.populations(&end.state);
        let mut drifts = |one: &Population| {
            matches!(self.rate_without(&end.state, one.variables, last).sign(), Sign::Zero | Sign::Negative)
        };
        if populations.iter().any(&mut drifts) {
            let note = "The balance is neutral: their shares depend on the start, and nothing would restore them.";
            Attractor { note: note.into(), ..end }
        } else {
            Attractor {
                tenure: Tenure::Lasting,
                is_one_of_a_family: true,
                note: "The size of the swings depends on the start.".into(),
                ..end
            }
        }
    }

    fn has_many(&mut self, start: &State, end: &Attractor) -> bool {
        end.is_exact() && end.kind != Kind::Unresolved && self.dynamics.populations(start).len() > MANY
    }

    /// Among many populations, the others settle far sooner from where all of them ended than from the start.
    pub fn nearer(&mut self, start: State, end: &Attractor) -> State {
        if !self.has_many(&start, end) {
            return start;
        }
        let mut state = end.state.clone();
        for i in (self.dynamics.densities() - end.present).iter() {
            state.levels[i] = start.levels[i] - RUNGS[RUNGS.len() - 1];
        }
        self.dynamics.restore_totals(&mut state);
        state
    }

    /// The growth of some variables while rare, on the attractor that the start leads to without them.
    pub fn invasion_rate(&mut self, start: &State, invader: VariableSet, end: &Attractor) -> Estimate {
        let last = self.begin_invasion(start);
        let is_lost = self.has_many(start, end) && !end.present.overlaps(invader);
        let residents = if is_lost { Some(end.clone()) } else { self.residents(start, invader, last) };
        match residents {
            Some(residents) if self.care == Care::Close => self.dynamics.invade_closely(&residents, invader, last),
            Some(residents) => self.dynamics.invade(&residents, invader, last),
            None => Estimate::UNKNOWN,
        }
    }

    /// The parts of that `rate`.
    pub fn partition(
        &mut self,
        start: &State,
        invader: VariableSet,
        rivals: &[VariableSet],
        rate: f64,
    ) -> Option<Partition> {
        let last = self.begin_invasion(start);
        let residents = self.residents(start, invader, last)?;
        self.dynamics.partition(&residents, invader, rivals, rate)
    }

    /// With many species, each has a smaller share of the effort.
    fn begin_invasion(&mut self, start: &State) -> u32 {
        self.begin(start, -1 - (self.dynamics.densities().len() / 12) as i32)
    }

    fn residents(&mut self, state: &State, invader: VariableSet, last: u32) -> Option<Attractor> {
        let without = self.thinned(state, invader, f64::INFINITY);
        Some(self.settle(&without, last, false))
            .filter(|end| end.kind != Kind::Unresolved && end.tenure != Tenure::Passing)
    }

    fn rate_without(&mut self, state: &State, invader: VariableSet, last: u32) -> Estimate {
        let residents = self.residents(state, invader, last);
        residents.map_or(Estimate::UNKNOWN, |residents| self.dynamics.invade(&residents, invader, last))
    }

    /// Starts that may lead elsewhere.
    pub fn other_starts(&mut self, end: &Attractor) -> Vec<State> {
        if is_definite(end) { self.dynamics.other_starts(end) } else { Vec::new() }
    }

    /// The other attractors that are known, or that these starts lead to.
    pub fn alternatives(&mut self, end: &Attractor, starts: &[State]) -> Vec<Attractor> {
        if !is_definite(end) {
            return Vec::new();
        }
        let mut reached = Vec::new();
        for start in starts {
            let last = self.begin(start, -1).min(PROBE_ROUND);
            let other = self.follow(start, last, false);
            if is_definite(&other) && self.keeps_newcomers(&other, end, last) && self.keeps_out(&other, end, last) {
                reached.push(other);
            }
        }
        let mut others = self.dynamics.other_ends(end);
        for other in reached {
            if [end].into_iter().chain(&others).all(|known| differ(known, &other, self.dynamics.densities())) {
                others.push(other);
            }
        }
        others
    }

    /// Whether those that `end` has and `other` lacks stay out. One that neither grows nor falls when rare may yet grow when
    /// it is merely scarce.
    fn keeps_out(&mut self, other: &Attractor, end: &Attractor, round: u32) -> bool {
        if !other.is_exact() || other.present.includes(end.present) {
            return true;
        }
        let members = self.dynamics.populations(&end.state);
        members.into_iter().filter(|one| !other.present.overlaps(one.variables)).all(|one| {
            if self.dynamics.invade(other, one.variables, round).sign() != Sign::Zero {
                return true;
            }
            let mut scarce = other.state.clone();
            one.variables.iter().for_each(|i| scarce.levels[i] = end.state.levels[i] - SCARCE);
            self.dynamics.restore_totals(&mut scarce);
            self.begin(&scarce, -1);
            !self.follow(&scarce, round, false).present.contains(one.marker)
        })
    }

    /// Whether those that `other` has and `end` lacks are held there, and not just giving way too slowly to see.
    fn keeps_newcomers(&mut self, other: &Attractor, end: &Attractor, round: u32) -> bool {
        if other.is_exact() || other.tenure == Tenure::Passing {
            return true;
        }
        let members = self.dynamics.populations(&other.state);
        members.iter().all(|one| end.present.contains(one.marker))
            || members.into_iter().all(|one| self.comes_back(other, one, round))
    }

    /// The attractor that `start` leads to, from memory if all its populations have been seen to persist together.
    pub(super) fn settle(&mut self, start: &State, last: u32, in_earnest: bool) -> Attractor {
        let everyone = union(self.dynamics.populations(start));
        let serves = |(members, round, end): &&(VariableSet, u32, Attractor)| {
            *members == everyone && (end.is_exact() || *round >= last)
        };
        if let Some((.., known)) = self.memory.iter().find(serves).filter(|_| !in_earnest) {
            return known.clone();
        }
        let end = self.follow(start, last, in_earnest);
        if end.kind != Kind::Unresolved && end.present.includes(everyone) {
            self.memory.push((everyone, last, end.clone()));
        }
        end
    }

    /// `in_earnest` is for the answer itself, and not for a step towards it.
    fn follow(&mut self, start: &State, last: u32, in_earnest: bool) -> Attractor {
        // Each that waits should have lost a variable. If not, what was removed keeps coming back.
        if self.nesting > 2 * start.levels.len() {
            let note = "A species seems to be lost, but comes back each time that it is removed.";
            return self.dynamics.describe(start, FEWEST_ROUNDS).unresolved(note);
        }
        self.nesting += 1;
        let end = self.follow_rounds(start, last, in_earnest);
        self.nesting -= 1;
        end
    }

    fn follow_rounds(&mut self, start: &State, last: u32, in_earnest: bool) -> Attractor {
        let (mut trail, mut guessing) = (Trail::new(start.clone()), 0.0);
        for round in 0..=last {
            let segment = match self.dynamics.follow(&mut trail.state, round) {
                Progress::Arrived(end) => return *end,
                Progress::Moving(segment) => segment,
            };
            let populations = self.dynamics.populations(&trail.state);
            trail.add(segment, &populations);
            trail.has_slow_swings = populations.len() > FEW && !self.dynamics.is_random(&trail.state);
            if self.is_spent() && !in_earnest {
                return Attractor { state: trail.state, ..Attractor::default() };
            }
            let before = self.dynamics.effort();
            let is_affordable = guessing < GUESS_EFFORT * f64::from(2 << round) || round == last;
            if round > 0
                && is_affordable
                && let Some(end) = self.loss(&trail, &populations, Attempt { round, last, in_earnest })
            {
                let is_rough = in_earnest && !end.is_exact() && end.tenure != Tenure::Passing;
                return if is_rough { self.follow(&end.state, last, true) } else { end };
            }
            guessing += self.dynamics.effort() - before;
        }
        self.conclude(&trail, last, in_earnest)
    }

    /// The end, if the populations that are falling will be lost, or will take turns through ever deeper troughs.
    fn loss(&mut self, trail: &Trail, populations: &[Population], attempt: Attempt) -> Option<Attractor> {
        let is_last = attempt.round == attempt.last;
        // Among many populations, a slow fall may be half of a slower swing. So it is waited out for as long as can be.
        let may_hurry = is_last || populations.len() <= FEW;
        let falling =
            populations.iter().copied().filter(|one| trail.is_falling(one) && (may_hurry || trail.is_faint(one)));
        let falling: Vec<Population> = falling.collect();
        let deepest = populations.iter().copied().max_by(|a, b| trail.depth(a).total_cmp(&trail.depth(b)));
        let deepest = deepest.filter(|one| trail.deepens() && (trail.is_deep() || is_last) && falling[..] != [*one]);
        for suspects in [falling, deepest.into_iter().collect()].iter().filter(|suspects| !suspects.is_empty()) {
            match self.succession(
                trail,
                populations,
                union(suspects.iter().copied()),
                (attempt.round + 2).min(attempt.last),
            ) {
                Succession::Closes(end, excluded) => {
                    let common = excluded.iter().filter(|(one, _)| !trail.is_faint(one)).count();
                    let doubted: Vec<_> = excluded.into_iter().filter(|(one, _)| suspects.contains(one)).collect();
                    let is_plausible = match common {
                        0 => true,
                        1 if populations.len() <= FEW => true,
                        _ => is_last && self.is_inevitable(trail, &end, attempt),
                    };
                    if is_plausible && self.falls_all_the_way(trail, &doubted, &end, attempt.round) {
                        return Some(end);
                    }
                }
                Succession::Circles(end) if trail.deepens() && (trail.is_deep() || is_last) => return Some(end),
                _ => {}
            }
        }
        None
    }

    /// Whether each population of `end` can invade all the others. If one cannot, the community has other ends, and a
    /// fall that has only begun does not show which it is making for.
    fn is_inevitable(&mut self, trail: &Trail, end: &Attractor, attempt: Attempt) -> bool {
        let members = self.dynamics.populations(&end.state);
        !attempt.in_earnest
            || members
                .iter()
                .all(|one| self.rate_without(&trail.state, one.variables, attempt.last - 2).sign() == Sign::Positive)
    }

    /// Whether the `doubted` populations, each with its invasion rate at `end`, fall at every level from theirs down.
    fn falls_all_the_way(
        &mut self,
        trail: &Trail,
        doubted: &[(Population, Estimate)],
        end: &Attractor,
        round: u32,
    ) -> bool {
        let mut trail = trail.clone();
        trail.has_slow_swings = false;
        for e_folds in RUNGS {
            let mut common = VariableSet::EMPTY;
            for (population, rate) in doubted {
                let growth = trail.last.growth(population.marker, end.present);
                let is_as_if_rare =
                    (growth.value - rate.value).abs() <= SAME_RATE * rate.value.abs() + growth.margin() + rate.margin();
                if trail.is_faint(population) && (is_as_if_rare || rate.value == f64::NEG_INFINITY) {
                    continue;
                }
                if growth.sign() != Sign::Negative && !trail.is_faint(population) {
                    return false;
                }
                common |= population.variables;
            }
            if common.is_empty() {
                return true;
            }
            if self.is_spent() {
                return false;
            }
            trail.state = self.thinned(&trail.state, common, e_folds);
            match self.dynamics.follow(&mut trail.state, round) {
                Progress::Arrived(reached) => {
                    return reached.present == end.present && reached.kind != Kind::Unresolved;
                }
                Progress::Moving(segment) => trail.add(segment, &[]),
            }
        }
        false
    }

    /// The rounds are over, and it has not arrived.
    fn conclude(&mut self, trail: &Trail, last: u32, in_earnest: bool) -> Attractor {
        let end =
            self.dynamics.describe(&trail.state, if in_earnest && self.care == Care::Close { last } else { last - 1 });
        if end.is_exact() || end.kind == Kind::Unresolved || end.tenure == Tenure::Passing {
            return end;
        }
        let going = |way: Sign| (trail.present() & self.dynamics.densities()).filter(|i| trail.trend(i, SLIGHT) == way);
        let (rising, falling) = (going(Sign::Positive), going(Sign::Negative));
        let is_random = self.dynamics.is_random(&trail.state);
        if !rising.is_empty() && falling.is_empty() {
            return end
                .unresolved("The densities were still rising when the search ended, and may grow without limit.");
        }
        if trail.deepens() && trail.is_deep() && !is_random {
            return end.unresolved(
                "The troughs were still deepening when the search ended, so a species may be lost in one.",
            );
        }
        if !in_earnest && !falling.is_empty() {
            return end.unresolved("");
        }
        let mut end = end;
        if in_earnest {
            self.limit += TASK_EFFORT * f64::from(1 << last);
        }
        let (members, attempt) = (self.dynamics.populations(&trail.state), Attempt { round: last, last, in_earnest });
        // A step towards the answer cannot afford that test of every part of every part of a community.
        let is_tested = is_random && (in_earnest || members.len() < FEW);
        for &population in &members {
            let is_falling = trail.is_falling(&population);
            // By chance alone a population that is doomed can seem to hold its own, so then each must show that it can recover.
            if !(is_falling || is_tested) {
                continue;
            }
            match self.rate_without(&trail.state, population.variables, (last - 1).max(FEWEST_ROUNDS)).sign() {
                Sign::Positive => {}
                Sign::Zero => end.tenure = Tenure::Neutral,
                Sign::Negative if !is_falling && members.iter().all(|&one| self.comes_back(&end, one, last - 1)) => {}
                sign => {
                    let rest = (is_random && sign == Sign::Negative)
                        .then(|| self.exclusion(trail, &members, population, attempt));
                    let note = "One species shows neither that it can recover nor that it is being lost.";
                    return rest.flatten().unwrap_or_else(|| end.unresolved(note));
                }
            }
        }
        end
    }

    /// The end without a population that cannot invade, if chance can lead nowhere else. Its fall may be too slow to see.
    fn exclusion(
        &mut self,
        trail: &Trail,
        members: &[Population],
        doomed: Population,
        attempt: Attempt,
    ) -> Option<Attractor> {
        let Succession::Closes(end, _) = self.succession(trail, members, doomed.variables, attempt.last) else {
            return None;
        };
        self.is_inevitable(trail, &end, attempt).then_some(end)
    }

    /// Whether a population regains most of its numbers after it is halved.
    fn comes_back(&mut self, end: &Attractor, population: Population, round: u32) -> bool {
        let halved = self.thinned(&end.state, population.variables, std::f64::consts::LN_2);
        let again = self.dynamics.describe(&halved, round).means;
        // Under chance, it is compared with what it would have been in the same years.
        let usual = if self.dynamics.is_random(&halved) {
            self.dynamics.describe(&end.state, round).means
        } else {
            end.means.clone()
        };
        again
            .get(population.marker)
            .zip(usual.get(population.marker))
            .is_some_and(|(again, usual)| (again / usual - 1.0).abs() < SLIGHT)
    }
}

fn is_definite(end: &Attractor) -> bool {
    end.kind != Kind::Unresolved && end.tenure != Tenure::Neutral && !end.is_one_of_a_family
}

/// Whether two attractors are surely not the same. Only those known exactly can be told apart by their numbers.
fn differ(a: &Attractor, b: &Attractor, densities: VariableSet) -> bool {
    let is_apart = |i: usize| (a.means[i] - b.means[i]).abs() > SAME_MEANS * a.means[i].abs().max(b.means[i].abs());
    let rests = |end: &Attractor| end.kind == Kind::Equilibrium;
    let passes = |end: &Attractor| end.tenure == Tenure::Passing;
    a.present != b.present
        || a.is_exact() && b.is_exact() && (rests(a) != rests(b) || densities.iter().any(is_apart))
        || passes(a) && b.is_exact()
        || a.is_exact() && passes(b)
}
