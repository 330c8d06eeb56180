//! The [`Evidence`] on a chain. Its variables are the species' frequencies, and an attractor's means are those
//! frequencies and then the shares of the states.

use super::equilibrium::{self, Equilibrium, distance, dominant, is_frozen, modulus, states_of};
use super::rules::{Rules, STATES, Shares, Transitions, frequencies, occupants, state_of};
use super::{indices, initial, invasion, write_variables};
use crate::model::{
    Attractor, Communities, Composition, Coverage, Detail, Evidence, Fate, Invasions, Kind, ListedCommunity, Listing,
    Population, Progress, RARE, SolveOptions, Stability, State, Tenure, Trajectories, Values,
};
use crate::numerics::{Estimate, SpeciesSet, VariableSet};

/// The steps after which a start is looked at, and the most that it is followed for.
const FIRST_STEPS: u32 = 8;
const MOST_STEPS: u32 = 50_000;
/// A trajectory has arrived when its shares are this near to a stable equilibrium's, in sum.
const ARRIVED: f64 = 1e-3;
const FAR_OUT: f64 = 1e-100;

pub(super) struct ChainEvidence {
    rules: Rules,
    /// It is there from the first reset on.
    chain: Option<Transitions>,
    start: Shares,
    /// The latest list.
    listed: Vec<Equilibrium>,
}

pub(super) fn shares_of(attractor: &Attractor) -> Shares {
    std::array::from_fn(|state| attractor.means[attractor.means.len() - STATES + state])
}

fn species_in(shares: &Shares) -> SpeciesSet {
    SpeciesSet::matching(3, |i| frequencies(shares)[i] > 0.0)
}

impl ChainEvidence {
    pub fn new(rules: Rules) -> Self {
        Self { rules, chain: None, start: [0.0; STATES], listed: Vec::new() }
    }

    fn chain(&self) -> &Transitions {
        self.chain.as_ref().expect("evidence is reset before it is asked for")
    }

    fn state_at(&self, shares: &Shares) -> State {
        State {
            levels: frequencies(shares)[..self.rules.species].iter().map(|f| libm::log(*f)).collect(),
            ..State::default()
        }
    }

    /// The scenario's own start, with all but the `kept` species taken out of its patches.
    fn start_with(&self, kept: SpeciesSet) -> Shares {
        let mut shares = [0.0; STATES];
        for (state, share) in self.start.iter().enumerate() {
            shares[state_of(occupants(state) & kept)] += share;
        }
        shares
    }

    /// Shares with a state's frequencies: those of the start or of an equilibrium, or else with the species independent.
    fn shares_at(&self, state: &State) -> Shares {
        let count = self.rules.species;
        let own = self.start_with(SpeciesSet::matching(count, |i| state.levels[i] > f64::NEG_INFINITY));
        let mut known = [own].into_iter().chain(self.listed.iter().map(|one| one.shares));
        known.find(|shares| self.state_at(shares).levels == state.levels).unwrap_or_else(|| {
            let chance = |i: usize, is_there: bool| {
                let frequency = state.levels.get(i).map_or(0.0, |level| libm::exp(*level).min(0.9));
                if is_there { frequency } else { 1.0 - frequency }
            };
            std::array::from_fn(|state| (0..3).map(|i| chance(i, occupants(state).contains(i))).product())
        })
    }

    fn attractor(&self, shares: &Shares, kind: Kind) -> Attractor {
        let all = frequencies(shares);
        let means = [&all[..self.rules.species], shares].concat();
        let mut state = self.state_at(shares);
        let present = VariableSet::matching(self.rules.species, |i| all[i] > RARE);
        for i in (self.densities() - present).iter() {
            state.levels[i] = f64::NEG_INFINITY;
        }
        Attractor { kind, state, present, means, ..Attractor::default() }
    }

    /// Whether the equilibria are no guide, since with no disturbance history decides where patches are stuck.
    fn has_frozen_patches(&self, found: &[Equilibrium], pool: SpeciesSet) -> bool {
        let mut ends = found.iter().filter(|one| one.stability != Stability::Invadable).peekable();
        self.chain().disturbance == 0.0
            && (ends.peek().is_none() || ends.any(|one| is_frozen(self.chain(), &one.shares, pool)))
    }

    fn advanced(&self, shares: Shares, steps: u32) -> Shares {
        (0..steps).fold(shares, |shares, _| self.chain().step(&shares))
    }

    fn at_rest(&self, shares: Shares) -> Attractor {
        let (rest, is_rest) = equilibrium::step_to_rest(self.chain(), shares);
        let end = self.attractor(&rest, if is_rest { Kind::Equilibrium } else { Kind::Unresolved });
        let is_stuck = is_rest && end.present.len() > 1 && is_frozen(self.chain(), &rest, species_in(&rest));
        Attractor { tenure: if is_stuck { Tenure::Neutral } else { Tenure::Lasting }, ..end }
    }

    fn end_from(&self, start: Shares) -> Attractor {
        let mut shares = self.advanced(start, FIRST_STEPS);
        let pool = species_in(&shares);
        let (mut taken, mut stride) = (0, 32);
        loop {
            let found = equilibrium::equilibria(self.chain(), pool, &shares);
            if self.has_frozen_patches(&found, pool) {
                return self.at_rest(shares);
            }
            let with = |stability: Stability| found.iter().filter(move |one| one.stability == stability);
            if let Some(reached) = with(Stability::Stable).find(|one| distance(&one.shares, &shares) < ARRIVED) {
                return self.attractor(&reached.shares, Kind::Equilibrium);
            }
            // With no stable equilibrium to reach, or in troughs far too deep to come back to one, it cycles.
            let is_far_out = pool.iter().any(|i| frequencies(&shares)[i] < FAR_OUT);
            if let Some(whole) = found
                .iter()
                .find(|one| is_far_out && one.present == pool && with(Stability::Stable).all(|end| end.present == pool))
            {
                return self.attractor(&whole.shares, Kind::Cycle);
            }
            if let (None, Some(widest), true) =
                (with(Stability::Stable).next(), with(Stability::Unstable).next_back(), taken > 0)
            {
                return self.attractor(&widest.shares, Kind::Cycle);
            }
            if taken >= MOST_STEPS {
                return self
                    .attractor(&shares, Kind::Unresolved)
                    .unresolved("The shares had neither settled nor repeated when the search ended.");
            }
            shares = self.advanced(shares, stride);
            taken += stride;
            stride *= 4;
        }
    }
}

impl Composition for ChainEvidence {
    fn densities(&self) -> VariableSet {
        VariableSet::all(self.rules.species)
    }

    fn populations(&mut self, state: &State) -> Vec<Population> {
        let present = self.densities().filter(|i| state.levels[i] > f64::NEG_INFINITY);
        present.iter().map(|marker| Population { marker, variables: VariableSet::only(marker) }).collect()
    }

    fn is_random(&mut self, _: &State) -> bool {
        false
    }

    fn plenty(&self) -> Vec<f64> {
        vec![0.5; self.rules.species]
    }
}

impl Communities for ChainEvidence {
    fn list(&mut self, state: &State) -> Listing {
        let shares = self.advanced(self.shares_at(state), FIRST_STEPS);
        self.listed = equilibrium::equilibria(self.chain(), species_in(&shares), &shares);
        let listed = |one: &Equilibrium| ListedCommunity {
            present: one.present.iter().collect(),
            stability: one.stability,
            invaders: one.invaders.iter().collect(),
            in_doubt: VariableSet::EMPTY,
        };
        let is_frozen = self.has_frozen_patches(&self.listed, species_in(&shares));
        Listing {
            communities: self.listed.iter().map(listed).collect(),
            coverage: if is_frozen { Coverage::Partial } else { Coverage::Complete },
        }
    }

    fn listed_attractor(&mut self, position: usize, _: &State) -> Attractor {
        let Equilibrium { shares, present, stability, .. } = self.listed[position];
        let rests = stability == Stability::Stable
            || present.len() < 2
            || equilibrium::holds_together(self.chain(), &shares, present);
        Attractor {
            listed: Some(position),
            ..self.attractor(&shares, if rests { Kind::Equilibrium } else { Kind::Cycle })
        }
    }

    fn equilibria(&mut self, _: &State) -> Vec<State> {
        let start = self.state_at(&self.start);
        self.list(&start);
        let stable =
            self.listed.iter().filter(|one| one.stability == Stability::Stable && self.chain().disturbance > 0.0);
        stable.map(|one| self.state_at(&one.shares)).collect()
    }
}

impl Trajectories for ChainEvidence {
    fn start(&mut self) -> Result<State, Box<Attractor>> {
        Ok(self.state_at(&self.start))
    }

    fn follow(&mut self, state: &mut State, _: u32) -> Progress {
        Progress::Arrived(Box::new(self.end_from(self.shares_at(state))))
    }
}

impl Invasions for ChainEvidence {
    fn invasion_rate(&mut self, residents: &Attractor, invader: VariableSet, _: u32) -> Estimate {
        let present: SpeciesSet = residents.present.iter().collect();
        match invader.iter().next() {
            Some(s) if residents.kind == Kind::Cycle => {
                invasion::rate_on_cycle(self.chain(), self.start_with(present), present, s)
            }
            Some(s) => invasion::rate_at(self.chain(), &shares_of(residents), present, s),
            None => Estimate::UNKNOWN,
        }
    }
}

impl Evidence for ChainEvidence {
    fn reset(&mut self, p: Values, _: SolveOptions) {
        self.chain = Some(Transitions::new(self.rules, p));
        self.start = initial(p);
        self.listed.clear();
    }

    fn write_outputs(&mut self, end: &Attractor, _: Fate, outputs: &mut [f64]) -> usize {
        let shares = shares_of(end);
        indices::compute(self.rules, &shares, Some(&self.chain().matrix(frequencies(&shares))), outputs);
        outputs.len()
    }

    fn write_detail(&mut self, end: &Attractor, _: Fate, detail: &mut Detail) {
        let (rules, shares) = (self.rules, shares_of(end));
        detail.state = vec![0.0; rules.states() + rules.species];
        write_variables(rules, &shares, &mut detail.state);
        let leading = dominant(self.chain(), &shares, states_of(rules.everyone()));
        detail.leading_eigenvalue = Some(leading[0]);
        detail.spectral_radius = Some(modulus(leading));
        if end.kind != Kind::Cycle {
            return;
        }
        detail
            .warnings
            .push("The long-run values shown are those of the unstable balance, not means over the swings.".into());
        if end.tenure == Tenure::Passing {
            return;
        }
        let mut values = detail.state.clone();
        detail.least = vec![f64::INFINITY; values.len()];
        detail.greatest = vec![0.0; values.len()];
        for shares in invasion::settled_course(self.chain(), self.start) {
            write_variables(rules, &shares, &mut values);
            for (k, &value) in values.iter().enumerate() {
                detail.least[k] = detail.least[k].min(value);
                detail.greatest[k] = detail.greatest[k].max(value);
            }
        }
    }
}
