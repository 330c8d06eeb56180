//! Patch-occupancy models (Caswell & Cohen 1991): a nonlinear Markov chain, or with `side > 0` a lattice.

mod equilibrium;
mod evidence;
mod indices;
mod invasion;
mod lattice;
mod rules;
#[cfg(test)]
mod tests;

use super::introductions::{self, StateRole};
use crate::base::{Error, Result};
use crate::language::file::File;
use crate::language::{Parameter, Quantity};
use crate::model::diagram::{Diagram, Edge, Meaning, Node};
use crate::model::structure::Phase;
use crate::model::{
    Abilities, Attractor, Baseline, Comparable, Evidence, Family, Gradient, InvasionTrial, Kind, LatticeRate, Method,
    RARE, Simulated, Simulation, Solvable, Spatial, Step, Structured, SurvivalRule, Values,
};
use crate::numerics::SpeciesSet;
use crate::numerics::random::Stream;
use equilibrium::states_of;
use rules::{Rules, STATES, Shares, Transitions, frequencies, occupants};

#[derive(Clone, Copy)]
pub(crate) struct Chain(Rules);

const INITIAL_KEYS: [&str; STATES] = ["", "x2_0", "x3_0", "x4_0", "x5_0", "x6_0", "x7_0", "x8_0"];

impl Chain {
    /// The chain with the named rules. Its initial shares and outputs follow from them, and are added to `file`.
    pub fn declare(name: &str, file: &mut File) -> Result<Self> {
        let rules = Rules::named(name).ok_or_else(|| Error::new(format!("There is no family {name}.")))?;
        let defaults = if rules.species == 2 { [0.0, 0.1, 0.1, 0.0, 0.0] } else { [0.0, 0.3, 0.2, 0.0, 0.1] };
        for (state, key) in INITIAL_KEYS.iter().enumerate().take(rules.states()).skip(1) {
            let label =
                format!("Start with {}: share of patches in this state at the start", indices::state_name(state));
            let parameter =
                Parameter::new(key, defaults.get(state).copied().unwrap_or(0.0), &label, "Start", [0.0, 1.0]);
            file.parameters.push(Parameter { slider: [0.0, 1.0], ..parameter });
        }
        file.outputs = indices::declare(rules, &file.species);
        Ok(Self(rules))
    }
}

fn initial(p: Values) -> Shares {
    let mut x = INITIAL_KEYS.map(|key| p.find(key).unwrap_or(0.0));
    x[0] = (1.0 - x.iter().sum::<f64>()).max(0.0);
    x
}

/// The variables are the states' shares, then the species' frequencies.
fn write_variables(rules: Rules, x: &Shares, values: &mut [f64]) {
    let (shares, rest) = values.split_at_mut(rules.states());
    shares.copy_from_slice(&x[..rules.states()]);
    rest.copy_from_slice(&frequencies(x)[..rules.species]);
}

fn read_shares(rules: Rules, values: &[f64]) -> Shares {
    std::array::from_fn(|state| if state < rules.states() { values[state] } else { 0.0 })
}

struct Course {
    chain: Transitions,
    shares: Shares,
    time: u32,
}

impl Simulation for Course {
    fn step(&mut self) -> Step {
        self.shares = self.chain.step(&self.shares);
        self.time += 1;
        Step::Taken
    }

    fn time(&self) -> f64 {
        self.time.into()
    }

    fn read(&self, values: &mut [f64]) {
        write_variables(self.chain.rules, &self.shares, values);
    }

    fn alive(&self) -> SpeciesSet {
        SpeciesSet::matching(3, |i| frequencies(&self.shares)[i] > RARE)
    }

    fn cost(&self) -> u64 {
        300
    }
}

impl Family for Chain {
    fn check(&self, p: Values) -> Result<()> {
        p.check_shares()
    }

    fn variables(&self, p: Values) -> Vec<Quantity> {
        let states = (0..self.0.states())
            .map(|s| Quantity::new(format!("x{}", s + 1), format!("Patches: {}", indices::state_name(s))));
        states.chain(p.model.species.iter().map(|species| Quantity::new(&species.variable, &species.label))).collect()
    }

    fn is_random(&self, p: Values) -> bool {
        self.has_lattice(p)
    }

    fn start(&self, p: Values, _: f64, stream: Stream) -> Box<dyn Simulation> {
        if self.has_lattice(p) {
            Box::new(lattice::Patches::new(self.0, p, initial(p), stream))
        } else {
            Box::new(Course { chain: Transitions::new(self.0, p), shares: initial(p), time: 0 })
        }
    }

    fn method(&self, p: Values, until: f64) -> Method {
        if self.has_lattice(p) {
            Method::Simulated { rule: SurvivalRule::AliveAtEnd, horizon: until }
        } else {
            Method::Exact
        }
    }

    fn abilities(&self) -> Abilities<'_> {
        Abilities {
            solvable: Some(self),
            spatial: Some(self),
            simulated: Some(self),
            comparable: Some(self),
            structured: Some(self),
            ..Abilities::default()
        }
    }
}

impl Solvable for Chain {
    fn evidence(&self) -> Box<dyn Evidence> {
        Box::new(evidence::ChainEvidence::new(self.0))
    }
}

impl Spatial for Chain {
    fn has_lattice(&self, p: Values) -> bool {
        p.get("side") > 0.0
    }

    fn invade(&self, p: Values, trial: InvasionTrial) -> LatticeRate {
        let role = |state: usize| StateRole {
            occupants: occupants(state),
            has_invader: occupants(state).contains(trial.species),
            successors: Vec::new(),
        };
        let states: Vec<StateRole> = (0..self.0.states()).map(role).collect();
        let start = |stream| lattice::Patches::new(self.0, p, initial(p), stream);
        LatticeRate::Estimated(introductions::rate(&start, &states, trial))
    }
}

impl Simulated for Chain {
    fn summarise(&self, _: Values, means: &[f64], _: &[f64], outputs: &mut [f64]) {
        indices::compute(self.0, &read_shares(self.0, means), None, outputs);
    }

    fn kind(&self, _: Values) -> Kind {
        Kind::Fluctuating
    }
}

impl Comparable for Chain {
    fn baseline(&self, p: Values) -> Option<Baseline> {
        self.has_lattice(p).then_some(Baseline { key: "side", value: 0.0 })
    }
}

impl Structured for Chain {
    fn diagram(&self, p: Values, state: Option<&[f64]>) -> Option<Diagram> {
        let x = state.map_or_else(|| initial(p), |values| read_shares(self.0, values));
        let chain = Transitions::new(self.0, p);
        // An arrow stays in the picture while its flow is 0, so the possible ones are found with every species about.
        let (matrix, possible) = (chain.matrix(frequencies(&x)), chain.matrix([0.5; 3]));
        let states = 0..self.0.states();
        let node = |s: usize| Node {
            key: format!("x{}", s + 1),
            label: indices::state_name(s),
            level: occupants(s).len(),
            size: x[s],
            species: occupants(s).iter().collect(),
        };
        let edges = states.clone().flat_map(|from| states.clone().map(move |to| (from, to)));
        let edges = edges.filter(|&(from, to)| from != to && possible[from][to] > 0.0);
        Some(Diagram {
            meaning: Meaning::Flows,
            nodes: states.clone().map(node).collect(),
            edges: edges
                .map(|(from, to)| Edge { from, to, value: x[from] * matrix[from][to], label: String::new() })
                .collect(),
        })
    }

    fn phase(&self, p: Values, _: Gradient, end: Option<&Attractor>) -> Phase {
        let (n, chain) = (self.0.states(), Transitions::new(self.0, p));
        let x = end.map_or_else(|| initial(p), evidence::shares_of);
        let matrix = chain.matrix(frequencies(&x));
        Phase {
            variables: (1..=n).map(|s| format!("x{s}")).collect(),
            diagrams: self.diagram(p, Some(&x)).into_iter().collect(),
            transition_matrix: (0..n).map(|to| (0..n).map(|from| matrix[from][to]).collect()).collect(),
            eigenvalues: crate::numerics::linear::eigenvalues(&chain.jacobian(&x, states_of(self.0.everyone())))
                .unwrap_or_default(),
            in_steps: true,
            ..Phase::default()
        }
    }
}
