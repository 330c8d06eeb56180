//! The communities of two species in random years, sampled in many cells of a map at once.
//!
//! Each run is one lane of a [`LaneStepper`]. A cell in which anything is out of the ordinary gets no list, and is then
//! followed by itself.

use super::super::averages::moves;
use super::super::evaluator::support;
use super::super::scales::levels_of;
use super::Years;
use super::dynamics::{BATCHES, StepDynamics};
use super::lane_stepper::{LaneStepper, by_groups};
use super::trajectory::RARE_LEVEL;
use super::trials::{self, CellValues, Schedule, Trial, VANISHING};
use crate::model::budget::THINNINGS;
use crate::model::{Composition, Evidence, Kind, ListedCommunity, SolveOptions, Stability, State, Values};
use crate::numerics::random::Stream;
use crate::numerics::{Estimate, Sign, VariableSet};

/// An invasion of the other species, and one where the sign was in doubt.
const INVASION: Schedule = Schedule { stride: 32, strides_in_a_batch: 1, settling_batches: 4, batches: BATCHES };
const LONG_INVASION: Schedule = Schedule { strides_in_a_batch: 12, ..INVASION };
/// Growth with no rival, and growth at one density, are far from 0 in an ordinary cell, so short runs tell their signs.
const COLONISATION: Schedule = Schedule { stride: 4, strides_in_a_batch: 1, settling_batches: 2, batches: 14 };
const AT_ONE_DENSITY: Schedule = Schedule { stride: 8, ..COLONISATION };
const LONG_AT_ONE_DENSITY: Schedule = Schedule { strides_in_a_batch: 4, batches: BATCHES, ..AT_ONE_DENSITY };
/// A species that cannot invade is held at its own density and after each of this many thinnings.
const THINNINGS_SAMPLED: usize = 5;
/// The steps in which two that coexist settle, and then those over which their means are taken.
const TOGETHER: [usize; 2] = [768, 512];

pub(super) struct SampledCommunity {
    pub listed: ListedCommunity,
    pub kind: Kind,
    /// The means of all that a run records, and the variables at the run's end.
    pub means: Vec<f64>,
    pub last: Vec<f64>,
    rates: Vec<(VariableSet, Estimate)>,
    pub growth_by_density: Vec<Estimate>,
}

impl SampledCommunity {
    fn new(
        present: VariableSet,
        kind: Kind,
        means: Vec<f64>,
        last: Vec<f64>,
        rates: Vec<(VariableSet, Estimate)>,
    ) -> Self {
        let with_sign =
            |sign: Sign| rates.iter().filter(|(_, rate)| rate.sign() == sign).flat_map(|(own, _)| own.iter()).collect();
        let in_doubt: VariableSet = with_sign(Sign::Unknown);
        let invaders = in_doubt | with_sign(Sign::Positive);
        let stability = if invaders.is_empty() { Stability::Stable } else { Stability::Invadable };
        Self {
            listed: ListedCommunity { present, stability, invaders, in_doubt },
            kind,
            means,
            last,
            rates,
            growth_by_density: Vec::new(),
        }
    }

    pub fn rate_of(&self, invader: VariableSet) -> Option<Estimate> {
        self.rates.iter().find(|(own, _)| *own == invader).map(|(_, rate)| *rate)
    }

    fn sign(&self) -> Sign {
        self.rates[0].1.sign()
    }
}

pub(super) struct SampledCell {
    /// The variables that the start has.
    pub start_support: VariableSet,
    /// Each species alone, then the empty community, then both together if each can invade.
    pub communities: Vec<SampledCommunity>,
}

/// A cell whose two species are two separate populations.
struct Pair {
    values: CellValues,
    /// For each species: its variables, and whether chance disturbs it when it is alone.
    variables: [VariableSet; 2],
    is_random_alone: [bool; 2],
    /// What a run records with neither there, and the variables that belong to neither.
    empty: Vec<f64>,
    others: VariableSet,
}

/// One of the two species in one cell.
#[derive(Clone, Copy)]
struct Member<'a> {
    pair: &'a Pair,
    species: usize,
}

impl Member<'_> {
    fn own(self) -> VariableSet {
        self.pair.variables[self.species]
    }

    fn rival(self) -> VariableSet {
        self.pair.variables[1 - self.species]
    }
}

impl StepDynamics {
    fn pair_at(&mut self, p: Values, options: SolveOptions) -> Option<Pair> {
        self.reset(p, options);
        let (start, reachable) = (self.stepper.x().to_vec(), self.stepper.reachable);
        self.equations.check_start(&start).ok()?;
        self.stepper.evaluator.check_guards(0.0).ok()?;
        let state = State { levels: levels_of(&self.equations.system, &start), ..State::default() };
        let [first, second] = self.populations(&state)[..] else { return None };
        let holder = |s: usize| {
            let counted = self.equations.variables_of(s);
            [first.variables, second.variables].into_iter().find(|all| !counted.is_empty() && all.includes(counted))
        };
        let variables = [holder(0)?, holder(1)?];
        if variables[0].overlaps(variables[1]) || !self.depends_on_chance(reachable) {
            return None;
        }
        let values =
            CellValues { registers: self.stepper.evaluator.registers.clone(), sizes: self.sizes.clone(), start };
        let mut empty = vec![0.0; self.equations.recorded.len()];
        for i in (variables[0] | variables[1]).iter() {
            self.stepper.evaluator.point()[i] = 0.0;
        }
        self.stepper.evaluator.record(&mut empty);
        let is_random_alone = [1, 0].map(|rival| self.depends_on_chance(reachable - variables[rival]));
        Some(Pair { values, variables, is_random_alone, empty, others: reachable - variables[0] - variables[1] })
    }

    fn lane_stepper(&self) -> LaneStepper {
        LaneStepper::new(
            &self.equations.system,
            Years::new(&self.equations.file.draws, Stream::new(self.options.seed, 0)),
        )
    }

    /// Loads each invader as a rare one, with its rival at the start or else absent.
    fn load_invaders<'a>(stepper: &mut LaneStepper, invaders: &[Member<'a>], with_rival: bool) -> Vec<Trial<'a>> {
        let mut trials = Vec::new();
        for (lane, invader) in invaders.iter().enumerate() {
            let (cell, size) = (&invader.pair.values, libm::exp(RARE_LEVEL));
            let resident = if with_rival { invader.rival() } else { VariableSet::EMPTY };
            let mut x = cell.start.clone();
            for i in (invader.rival() - resident).iter() {
                x[i] = 0.0;
            }
            for i in invader.own().iter() {
                x[i] = cell.sizes[i];
            }
            stepper.load(lane, &cell.registers, &x, invader.own());
            trials.push(Trial { cell, held: invader.own(), size, resident });
        }
        trials
    }

    /// Each invader's rival as a community of its own. `None` where that does not settle.
    fn invade_rivals(&self, invaders: &[Member], schedule: Schedule) -> Vec<Option<SampledCommunity>> {
        let mut stepper = self.lane_stepper();
        let trials = Self::load_invaders(&mut stepper, invaders, true);
        let records = trials::follow(&mut stepper, &trials, schedule);
        let community = |lane: usize| {
            let (invader, record, start) = (invaders[lane], &records[lane], &invaders[lane].pair.values.start);
            let means = stepper.means(lane, schedule.steps());
            let last: Vec<f64> =
                (0..start.len()).map(|i| if invader.own().contains(i) { 0.0 } else { stepper.x(lane, i) }).collect();
            let differs = |a: f64, b: f64| moves(a.min(b), a.max(b));
            let present = invader.rival() | invader.pair.others;
            let is_steady = !present.iter().any(|i| differs(means[i], last[i]));
            let is_settled = match is_steady {
                // One that never left its start may be held there by a total that the two species share.
                true => invader.rival().iter().any(|i| differs(start[i], last[i])),
                false => invader.pair.is_random_alone[1 - invader.species] && record.is_resident_stationary(),
            };
            if record.has_failed || !is_settled {
                return None;
            }
            let kind = if is_steady { Kind::Equilibrium } else { Kind::Fluctuating };
            Some(SampledCommunity::new(
                present,
                kind,
                means,
                last,
                vec![(invader.own(), record.growth(schedule, is_steady))],
            ))
        };
        (0..invaders.len()).map(community).collect()
    }

    /// Each species' growth when rare with no rival.
    fn colonise(&self, invaders: &[Member]) -> Vec<Estimate> {
        let mut stepper = self.lane_stepper();
        let trials = Self::load_invaders(&mut stepper, invaders, false);
        let rate = |record: &trials::TrialRecord| match record {
            _ if record.has_escaped => Estimate::exact(f64::INFINITY),
            _ if record.has_failed => Estimate::UNKNOWN,
            _ => record.growth(COLONISATION, true),
        };
        trials::follow(&mut stepper, &trials, COLONISATION).iter().map(rate).collect()
    }

    fn run_together(&self, pairs: &[&Pair]) -> Vec<Option<SampledCommunity>> {
        let mut stepper = self.lane_stepper();
        for (lane, Pair { values, .. }) in pairs.iter().enumerate() {
            stepper.load(lane, &values.registers, &values.start, VariableSet::EMPTY);
        }
        for steps in TOGETHER {
            stepper.clear_sums();
            stepper.advance(steps);
        }
        let community = |(lane, Pair { values, variables, others, .. }): (usize, &&Pair)| {
            let last: Vec<f64> = (0..values.start.len()).map(|i| stepper.x(lane, i)).collect();
            let has_both =
                variables.iter().all(|&own| values.size(own, |i| last[i]) > VANISHING) && stepper.is_sound(lane);
            let (present, means) = (variables[0] | variables[1] | *others, stepper.means(lane, TOGETHER[1]));
            has_both.then(|| SampledCommunity::new(present, Kind::Fluctuating, means, last, Vec::new()))
        };
        pairs.iter().enumerate().map(community).collect()
    }

    /// Each species' growth beside its rival, while it is held at the density that it has alone and at ever lower ones.
    fn hold_at_densities(&self, members: &[(Member, &SampledCell)], schedule: Schedule) -> Vec<Vec<Estimate>> {
        let mut stepper = self.lane_stepper();
        let mut trials = Vec::new();
        for (lane, (member, sampled)) in members.iter().enumerate() {
            let (cell, alone) = (&member.pair.values, &sampled.communities[member.species]);
            let mut x = sampled.communities[1 - member.species].last.clone();
            for i in member.own().iter() {
                x[i] = alone.means[i];
            }
            stepper.load(lane, &cell.registers, &x, VariableSet::EMPTY);
            trials.push(Trial {
                cell,
                held: member.own(),
                size: cell.size(member.own(), |i| x[i]),
                resident: member.rival(),
            });
        }
        let mut growths = vec![Vec::new(); members.len()];
        for e_folds in [0.0].iter().chain(&THINNINGS[..THINNINGS_SAMPLED]) {
            for trial in &mut trials {
                trial.size *= libm::exp(-e_folds);
            }
            for (own, record) in growths.iter_mut().zip(trials::follow(&mut stepper, &trials, schedule)) {
                own.push(if record.has_failed { Estimate::UNKNOWN } else { record.growth(schedule, false) });
            }
        }
        growths
    }

    /// The communities that lack a species, for each pair.
    fn sample_boundaries(&self, pairs: &[&Pair]) -> Vec<Option<SampledCell>> {
        // In this order, the community that each invades is at the position of its own species.
        let invaders: Vec<Member> =
            pairs.iter().flat_map(|&pair| [1, 0].map(|species| Member { pair, species })).collect();
        let mut alone = by_groups(&invaders, |group| self.invade_rivals(group, INVASION));
        let doubted: Vec<usize> =
            (0..alone.len()).filter(|&k| alone[k].as_ref().is_none_or(|one| one.sign() == Sign::Unknown)).collect();
        let again: Vec<Member> = doubted.iter().map(|&k| invaders[k]).collect();
        for (k, community) in
            doubted.into_iter().zip(by_groups(&again, |group| self.invade_rivals(group, LONG_INVASION)))
        {
            alone[k] = community;
        }
        let colonising = by_groups(&invaders, |group| self.colonise(group));
        let cell = |(k, pair): (usize, &&Pair)| {
            let (first, second) = (alone[2 * k].take()?, alone[2 * k + 1].take()?);
            let rates: Vec<_> = (2 * k..2 * k + 2).map(|j| (invaders[j].own(), colonising[j])).collect();
            let is_plain = |one: &SampledCommunity| one.sign() != Sign::Zero;
            let has_invader = first.sign() == Sign::Positive || second.sign() == Sign::Positive;
            if !(has_invader
                && is_plain(&first)
                && is_plain(&second)
                && rates.iter().all(|(_, rate)| rate.sign() == Sign::Positive))
            {
                return None;
            }
            let start = &pair.values.start;
            let empty = SampledCommunity::new(
                pair.others,
                Kind::Equilibrium,
                pair.empty.clone(),
                pair.empty[..start.len()].into(),
                rates,
            );
            Some(SampledCell {
                start_support: support(start) | self.equations.system.free,
                communities: vec![first, second, empty],
            })
        };
        pairs.iter().enumerate().map(cell).collect()
    }

    pub(super) fn sample_in_lanes(&mut self, cells: &[Values], options: SolveOptions) -> Vec<Option<SampledCell>> {
        let all: Vec<Option<Pair>> = cells.iter().map(|&p| self.pair_at(p, options)).collect();
        let pairs: Vec<&Pair> = all.iter().flatten().collect();
        let mut sampled = self.sample_boundaries(&pairs);
        let (mut mixed, mut lopsided) = (Vec::new(), Vec::new());
        for (k, cell) in sampled.iter().enumerate().filter_map(|(k, cell)| Some((k, cell.as_ref()?))) {
            match cell.communities[..2].iter().position(|alone| alone.sign() == Sign::Negative) {
                Some(winner) => lopsided.push((k, winner, (Member { pair: pairs[k], species: 1 - winner }, cell))),
                None => mixed.push(k),
            }
        }
        let losers: Vec<_> = lopsided.iter().map(|(.., loser)| *loser).collect();
        let mut growths = by_groups(&losers, |group| self.hold_at_densities(group, AT_ONE_DENSITY));
        let may_gain = |&k: &usize| {
            let when_rare = losers[k].1.communities[lopsided[k].1].rates[0].1;
            growths[k].iter().any(|growth| growth.sign() != Sign::Negative && growth.is_above(when_rare))
        };
        let doubted: Vec<usize> = (0..losers.len()).filter(may_gain).collect();
        let again: Vec<_> = doubted.iter().map(|&k| losers[k]).collect();
        for (k, growth) in
            doubted.into_iter().zip(by_groups(&again, |group| self.hold_at_densities(group, LONG_AT_ONE_DENSITY)))
        {
            growths[k] = growth;
        }
        let winners: Vec<(usize, usize)> = lopsided.iter().map(|&(k, winner, _)| (k, winner)).collect();
        for ((k, winner), growth) in winners.into_iter().zip(growths) {
            if let Some(cell) = &mut sampled[k] {
                cell.communities[winner].growth_by_density = growth;
            }
        }
        let coexisting: Vec<&Pair> = mixed.iter().map(|&k| pairs[k]).collect();
        for (k, together) in mixed.into_iter().zip(by_groups(&coexisting, |group| self.run_together(group))) {
            match (&mut sampled[k], together) {
                (Some(cell), Some(together)) => cell.communities.push(together),
                (cell, _) => *cell = None,
            }
        }
        let mut sampled = sampled.into_iter();
        all.iter().map(|pair| pair.as_ref().and_then(|_| sampled.next().flatten())).collect()
    }
}
