//! The [`Evidence`] on two annuals whose invasion rates are known exactly.
//!
//! Each has one attractor when it is alone, and their competition is monotone. So there is an attractor with both just
//! when each can invade the other.

use crate::model::{
    Attractor, Communities, Composition, Coverage, Detail, Evidence, Fate, Invasions, Kind, ListedCommunity, Listing,
    Population, Progress, Simulation, SolveOptions, Stability, State, Tenure, Trajectories, Values,
};
use crate::numerics::{Estimate, Sign, SpeciesSet, VariableSet};

const BOTH: VariableSet = VariableSet::all(2);
/// A run has arrived when one is below this share of the other, after some steps to settle.
const FAR_BEHIND: f64 = 1e-8;
const SETTLING_STEPS: u32 = 50;
const LONGEST_RUN: u32 = 100_000;

/// How each of two annuals does alone, and when rare against the other.
#[derive(Clone, Copy)]
pub(super) struct PairRates {
    pub rates: [Estimate; 2],
    /// Those that are present and can persist alone.
    pub viable: SpeciesSet,
    /// Those that are present and can never be lost, such as seeds that neither germinate nor die.
    pub dormant: SpeciesSet,
    /// What any that are there do.
    pub kind: Kind,
}

pub(super) trait AnnualPair {
    /// Takes new values.
    fn rates_at(&mut self, p: Values) -> PairRates;

    /// A run from the start, in the random years of the given stream.
    fn run(&self, stream: u64) -> Box<dyn Simulation>;

    fn write_outputs(&self, rates: [f64; 2], fate: Fate, outputs: &mut [f64]);

    fn write_state(&self, fate: Fate, detail: &mut Detail);
}

pub(super) struct PairEvidence<A> {
    annuals: A,
    known: PairRates,
    /// The latest list.
    listed: Vec<VariableSet>,
}

impl<A: AnnualPair + Default> PairEvidence<A> {
    pub fn new() -> Self {
        let none = SpeciesSet::EMPTY;
        let known = PairRates { rates: [Estimate::UNKNOWN; 2], viable: none, dormant: none, kind: Kind::Unresolved };
        Self { annuals: A::default(), known, listed: Vec::new() }
    }
}

impl<A> PairEvidence<A> {
    fn viable_in(&self, state: &State) -> VariableSet {
        BOTH.filter(|s| self.known.viable.contains(s) && state.levels[s] > f64::NEG_INFINITY)
    }

    /// Densities play no part in the evidence, so a state says only who is there.
    fn with(&self, present: VariableSet) -> Attractor {
        let means: Vec<f64> = (0..2).map(|s| f64::from(u8::from(present.contains(s)))).collect();
        let levels = (0..2).map(|s| if present.contains(s) { 0.0 } else { f64::NEG_INFINITY }).collect();
        let kind = if present.is_empty() { Kind::Equilibrium } else { self.known.kind };
        Attractor { kind, state: State { levels, ..State::default() }, present, means, ..Attractor::default() }
    }

    fn signs(&self) -> [Sign; 2] {
        self.known.rates.map(Estimate::sign)
    }
}

impl<A> Composition for PairEvidence<A> {
    fn densities(&self) -> VariableSet {
        BOTH
    }

    fn populations(&mut self, state: &State) -> Vec<Population> {
        self.viable_in(state).iter().map(|marker| Population { marker, variables: VariableSet::only(marker) }).collect()
    }

    fn is_random(&mut self, _: &State) -> bool {
        self.known.kind == Kind::Fluctuating
    }

    fn plenty(&self) -> Vec<f64> {
        vec![1.0; 2]
    }

    fn species_on(&self, attractor: &Attractor) -> SpeciesSet {
        attractor.present.iter().collect::<SpeciesSet>() | self.known.dormant
    }
}

impl<A> Communities for PairEvidence<A> {
    fn list(&mut self, state: &State) -> Listing {
        let (viable, signs) = (self.viable_in(state), self.signs());
        // One that ties when rare still gains when it is scarce, if the other cannot invade it.
        let can_invade =
            |s: usize| signs[s] == Sign::Positive || (signs[s], signs[1 - s]) == (Sign::Zero, Sign::Negative);
        let community = |present: VariableSet| {
            let invaders = if present.is_empty() { viable } else { (viable - present).filter(can_invade) };
            let stability = match invaders.is_empty() {
                false => Stability::Invadable,
                true if viable == BOTH && signs == [Sign::Zero; 2] => Stability::Centre,
                true => Stability::Stable,
            };
            ListedCommunity { present, stability, invaders, in_doubt: VariableSet::EMPTY }
        };
        let exists = |present: &VariableSet| *present != BOTH || signs == [Sign::Positive; 2];
        let communities: Vec<ListedCommunity> = viable.subsets().filter(exists).map(community).collect();
        self.listed.clear();
        self.listed.extend(communities.iter().map(|one| one.present));
        let is_known = viable != BOTH || !signs.contains(&Sign::Unknown);
        Listing { communities, coverage: if is_known { Coverage::Proven } else { Coverage::Partial } }
    }

    fn listed_attractor(&mut self, position: usize, _: &State) -> Attractor {
        Attractor { listed: Some(position), ..self.with(self.listed[position]) }
    }
}

impl<A: AnnualPair> Trajectories for PairEvidence<A> {
    fn start(&mut self) -> Result<State, Box<Attractor>> {
        Ok(State { levels: vec![0.0; 2], ..State::default() })
    }

    fn follow(&mut self, state: &mut State, _: u32) -> Progress {
        let viable = self.viable_in(state);
        if viable != BOTH {
            return Progress::Arrived(Box::new(self.with(viable)));
        }
        // Every mixture is a balance, so a run has nowhere to arrive.
        if self.signs() == [Sign::Zero; 2] {
            return Progress::Arrived(Box::new(Attractor { tenure: Tenure::Neutral, ..self.with(BOTH) }));
        }
        let (mut run, mut densities) = (self.annuals.run(state.draws), [0.0; 2]);
        for step in 1..=LONGEST_RUN {
            run.step();
            run.read(&mut densities);
            let present = BOTH.filter(|s| densities[s] > FAR_BEHIND * densities[1 - s]);
            if present != BOTH && step > SETTLING_STEPS {
                return Progress::Arrived(Box::new(self.with(present)));
            }
        }
        Progress::Arrived(Box::new(self.with(BOTH).unresolved("")))
    }
}

impl<A> Invasions for PairEvidence<A> {
    fn invasion_rate(&mut self, _: &Attractor, invader: VariableSet, _: u32) -> Estimate {
        invader.iter().next().map_or(Estimate::UNKNOWN, |s| self.known.rates[s])
    }
}

impl<A: AnnualPair> Evidence for PairEvidence<A> {
    fn reset(&mut self, p: Values, _: SolveOptions) {
        self.known = self.annuals.rates_at(p);
    }

    fn write_outputs(&mut self, _: &Attractor, fate: Fate, outputs: &mut [f64]) -> usize {
        self.annuals.write_outputs(self.known.rates.map(|rate| rate.value), fate, outputs);
        outputs.len()
    }

    fn write_detail(&mut self, _: &Attractor, fate: Fate, detail: &mut Detail) {
        self.annuals.write_state(fate, detail);
    }
}
