//! The one set of rules behind the six models of Caswell & Cohen (1991).
//!
//! A state is a set of species, one bit each. In a step, judged on the state at its start:
//! 1. An occupied patch is emptied with chance `pd`, and nothing else happens to it.
//! 2. Otherwise, independently: absent species arrive unless they are blocked or lack what they need; residents that
//!    another resident beats are lost with chance `pc`; a predator removes all prey with chance `pe`, new arrivals
//!    too, and a predator without prey is lost.

use crate::model::Values;
use crate::numerics::{Set, SpeciesSet};

pub(super) const STATES: usize = 8;
/// The share of patches in each state.
pub(super) type Shares = [f64; STATES];
/// The chance of going from the first index to the second.
pub(super) type Matrix = [Shares; STATES];

#[derive(Clone, Copy, PartialEq)]
pub(super) struct OfStates;

/// Positions among the states.
pub(super) type StateSet = Set<OfStates>;

/// The species in a patch in this state.
pub(super) fn occupants(state: usize) -> SpeciesSet {
    SpeciesSet::from_bits(state as u64)
}

/// The state of a patch that holds these species.
pub(super) fn state_of(occupants: SpeciesSet) -> usize {
    occupants.bits() as usize
}

#[derive(Clone, Copy)]
pub(super) struct Rules {
    pub species: usize,
    beaten_by: [SpeciesSet; 3],
    blocked_by: [SpeciesSet; 3],
    /// A species needs any one of these.
    needs: [SpeciesSet; 3],
    pub predator: SpeciesSet,
}

impl Rules {
    pub fn named(name: &str) -> Option<Self> {
        let (s1, s2, s3) = (SpeciesSet::only(0), SpeciesSet::only(1), SpeciesSet::only(2));
        let none = SpeciesSet::EMPTY;
        let tolerance = Self {
            species: 2,
            beaten_by: [none, s1, none],
            blocked_by: [none, s1, none],
            needs: [none; 3],
            predator: none,
        };
        let contest = |beaten_by| Self { species: 3, beaten_by, blocked_by: beaten_by, ..tolerance };
        Some(match name {
            "tolerance" => tolerance,
            "facilitation" => Self { needs: [s2, none, none], ..tolerance },
            "inhibition" => Self { blocked_by: [s2, s1, none], ..tolerance },
            "hierarchy" => contest([none, s1, s1 | s2]),
            "network" => contest([s3, s1, s2]),
            "predator" => Self { species: 3, needs: [none, none, s1 | s2], predator: s3, ..tolerance },
            _ => return None,
        })
    }

    pub fn states(self) -> usize {
        1 << self.species
    }

    pub fn everyone(self) -> SpeciesSet {
        SpeciesSet::all(self.species)
    }

    pub fn has_predator(self) -> bool {
        !self.predator.is_empty()
    }

    fn open_to(self, state: SpeciesSet) -> SpeciesSet {
        let fed = |i: usize| self.needs[i].is_empty() || state.overlaps(self.needs[i]);
        (self.everyone() - state).filter(|i| !state.overlaps(self.blocked_by[i]) && fed(i))
    }

    fn beaten_in(self, state: SpeciesSet) -> SpeciesSet {
        state.filter(|i| state.overlaps(self.beaten_by[i]))
    }

    /// The next state of an undisturbed patch, given who reaches it, who would lose a contest, and whether a
    /// predator would finish its prey.
    pub fn next(self, state: SpeciesSet, reached: SpeciesSet, losing: SpeciesSet, finishing: bool) -> SpeciesSet {
        let staying = state - (losing & self.beaten_in(state));
        let after = staying | (reached & self.open_to(state));
        let has_prey = !(state - self.predator).is_empty();
        match (state.overlaps(self.predator), has_prey) {
            (true, true) if finishing => self.predator,
            (true, false) => after - self.predator,
            _ => after,
        }
    }
}

/// One way for a patch to change: its chance is `weight` times that of exactly `arrivals` among the `open` species.
#[derive(Clone)]
struct Route {
    from: usize,
    to: usize,
    open: SpeciesSet,
    arrivals: SpeciesSet,
    weight: f64,
}

/// The chain at given parameter values.
#[derive(Clone)]
pub(super) struct Transitions {
    pub rules: Rules,
    pub dispersal: [f64; 3],
    pub disturbance: f64,
    routes: Vec<Route>,
}

/// The share of patches that hold each species.
pub(super) fn frequencies(x: &Shares) -> [f64; 3] {
    [x[1] + x[3] + x[5] + x[7], x[2] + x[3] + x[6] + x[7], x[4] + x[5] + x[6] + x[7]]
}

impl Transitions {
    pub fn new(rules: Rules, p: Values) -> Self {
        let (exclusion, predation) = (p.get("pc"), p.find("pe").unwrap_or(0.0));
        let chance = |happens: bool, p: f64| if happens { p } else { 1.0 - p };
        let mut routes = Vec::new();
        for state in rules.everyone().subsets() {
            let (open, beaten) = (rules.open_to(state), rules.beaten_in(state));
            for (losing, finishing) in beaten.subsets().flat_map(|losing| [(losing, false), (losing, true)]) {
                let contests: f64 = beaten.iter().map(|i| chance(losing.contains(i), exclusion)).product();
                let weight = contests * chance(finishing, if state.overlaps(rules.predator) { predation } else { 0.0 });
                routes.extend(open.subsets().filter(|_| weight > 0.0).map(|arrivals| Route {
                    from: state_of(state),
                    to: state_of(rules.next(state, arrivals, losing, finishing)),
                    open,
                    arrivals,
                    weight,
                }));
            }
        }
        Self {
            rules,
            dispersal: ["d1", "d2", "d3"].map(|key| p.find(key).unwrap_or(0.0)),
            disturbance: p.get("pd"),
            routes,
        }
    }

    /// Each species' chances of not reaching a patch and of reaching it.
    fn colonisation(&self, f: [f64; 3]) -> [[f64; 2]; 3] {
        [0, 1, 2].map(|i| match self.dispersal[i] * f[i] {
            0.0 => [1.0, 0.0],
            // The smaller chance is computed directly, so that it keeps its digits.
            rain if rain < 0.5 => {
                let reached = -libm::expm1(-rain);
                [1.0 - reached, reached]
            }
            rain => {
                let missed = libm::exp(-rain);
                [missed, 1.0 - missed]
            }
        })
    }

    fn matrix_with(&self, colonisation: [[f64; 2]; 3], disturbance: f64) -> Matrix {
        let mut matrix = [[0.0; STATES]; STATES];
        (1..self.rules.states()).for_each(|from| matrix[from][0] = disturbance);
        let chances = colonisation.map(|[missed, reached]| [1.0, missed, reached, 0.0]);
        for route in &self.routes {
            let each =
                |i: usize| chances[i][usize::from(route.open.contains(i)) + usize::from(route.arrivals.contains(i))];
            let spared = if route.from == 0 { 1.0 } else { 1.0 - disturbance };
            matrix[route.from][route.to] += spared * route.weight * each(0) * each(1) * each(2);
        }
        matrix
    }

    pub fn matrix(&self, f: [f64; 3]) -> Matrix {
        self.matrix_with(self.colonisation(f), self.disturbance)
    }

    pub fn step(&self, x: &Shares) -> Shares {
        let next = apply(&self.matrix(frequencies(x)), x);
        let total: f64 = next.iter().sum();
        // In a deepening cycle a share would underflow, and an arbitrary species would seem to win.
        next.map(|share| if share > 0.0 { (share / total).max(1e-250) } else { 0.0 })
    }

    /// The shares that patches would settle to if the frequencies stayed at `f`, by the subtraction-free elimination
    /// of Grassmann, Taksar & Heyman (1985). With no disturbance, this is the limit of very rare disturbance.
    pub fn settled(&self, f: [f64; 3]) -> Shares {
        let mut matrix = self.matrix_with(self.colonisation(f), self.disturbance.max(1e-60));
        let n = self.rules.states();
        for k in (1..n).rev() {
            let (earlier, later) = matrix.split_at_mut(k);
            let (row, leaving) = (&later[0], later[0][..k].iter().sum::<f64>());
            for other in earlier {
                other[k] /= leaving;
                (0..k).for_each(|j| other[j] += other[k] * row[j]);
            }
        }
        let mut x = [0.0; STATES];
        x[0] = 1.0;
        (1..n).for_each(|k| x[k] = (0..k).map(|i| x[i] * matrix[i][k]).sum());
        let total: f64 = x.iter().sum();
        x.map(|share| share / total)
    }

    /// The Jacobian of a step among the occupied `states`, by rows; the empty state takes up the rest.
    pub fn jacobian(&self, x: &Shares, states: StateSet) -> Vec<f64> {
        let colonisation = self.colonisation(frequencies(x));
        let matrix = self.matrix_with(colonisation, self.disturbance);
        // A step is linear in each chance of arrival, so a difference is its exact slope.
        let slopes = [0, 1, 2].map(|i| {
            let [never, always] = [[1.0, 0.0], [0.0, 1.0]].map(|certain| {
                let mut changed = colonisation;
                changed[i] = certain;
                apply(&self.matrix_with(changed, self.disturbance), x)
            });
            std::array::from_fn::<_, STATES, _>(|to| (always[to] - never[to]) * self.dispersal[i] * colonisation[i][0])
        });
        let entry = |to: usize, from: usize| {
            matrix[from][to] - matrix[0][to] + occupants(from).iter().map(|i| slopes[i][to]).sum::<f64>()
        };
        states.iter().flat_map(|to| states.iter().map(move |from| entry(to, from))).collect()
    }
}

pub(super) fn apply(matrix: &Matrix, x: &Shares) -> Shares {
    let mut next = [0.0; STATES];
    for (row, share) in matrix.iter().zip(x) {
        next.iter_mut().zip(row).for_each(|(sum, chance)| *sum += share * chance);
    }
    next
}

/// The chance that a patch leaves `state` in a step.
pub(super) fn leaving(matrix: &Matrix, state: usize) -> f64 {
    (0..STATES).filter(|&to| to != state).map(|to| matrix[state][to]).sum()
}
