//! The invasion rates of all that a community lacks, from one run in random years. While they are all rare none affects
//! another, and a step costs the same however many take it.

use super::dynamics::StepDynamics;
use crate::language::function::Function;
use crate::language::graph::{Id, Node};
use crate::model::{Attractor, Composition, State};
use crate::numerics::{Estimate, VariableSet};

/// With fewer absent populations than this, a joint run would not halve the work.
const FEWEST_INVADERS: usize = 3;

/// The rates in one resident community. There are none if its invaders must be followed one by one.
pub(super) struct JointInvasion {
    residents: State,
    rates: Vec<(VariableSet, Estimate)>,
}

impl StepDynamics {
    /// The rate of the `invader` from the shortest run, if that can be shared with the others that are absent.
    pub(super) fn joint_rate(&mut self, residents: &Attractor, invader: VariableSet) -> Option<Estimate> {
        let State { levels, draws, time, .. } = &residents.state;
        let is_same = |JointInvasion { residents: known, .. }: &JointInvasion| {
            (&known.levels, known.draws, known.time) == (levels, *draws, *time)
        };
        let position = self.joint_invasions.iter().position(is_same).unwrap_or_else(|| {
            let rates = self.invade_jointly(residents).unwrap_or_default();
            self.joint_invasions.push(JointInvasion { residents: residents.state.clone(), rates });
            self.joint_invasions.len() - 1
        });
        self.joint_invasions[position].rates.iter().find(|(own, _)| *own == invader).map(|(_, rate)| *rate)
    }

    fn invade_jointly(&mut self, residents: &Attractor) -> Option<Vec<(VariableSet, Estimate)>> {
        let present = self.present(&residents.state) | residents.present;
        let absent = self.stepper.reachable - present;
        let start = self.introduced(&residents.state, absent);
        let mut invaders: Vec<VariableSet> = self.populations(&start).iter().map(|one| one.variables).collect();
        invaders.retain(|own| own.overlaps(absent));
        // No variable may belong to two of them, or to the residents too.
        let are_apart = invaders.iter().all(|own| absent.includes(*own))
            && absent.iter().all(|i| invaders.iter().filter(|own| own.contains(i)).count() == 1);
        if invaders.len() < FEWEST_INVADERS || !are_apart || !self.is_smooth_without_others(present) {
            return None;
        }
        let rates = self.over_batches(&start, &invaders, residents.present, 0)?;
        rates.iter().all(|rate| rate.value.is_finite()).then(|| invaders.into_iter().zip(rates).collect())
    }

    /// Whether a step changes smoothly as the variables that are not `present` leave 0. Where it does not, as in a
    /// lottery among invaders alone, their proportions matter however rare they are.
    fn is_smooth_without_others(&self, present: VariableSet) -> bool {
        let evaluator = &self.stepper.evaluator;
        let (graph, nexts) = (&evaluator.system.graph, &evaluator.system.nexts);
        let mut zero = Vec::new();
        graph.vanishing(graph.nodes.len() - 1, present, &evaluator.registers, &evaluator.silent, &mut zero);
        let vanishes = |id: Id| zero[id] && !present.includes(graph.reach[id].variables);
        let is_smooth = |node: &Node| match *node {
            Node::Div(_, divisor) => !vanishes(divisor),
            Node::Call(Function::Exp | Function::Expm1 | Function::Log1p | Function::Gate, ..) => true,
            Node::Call(_, a, b) => !vanishes(a) && !vanishes(b),
            _ => true,
        };
        graph.nodes.iter().zip(graph.needed_for(nexts)).all(|(node, is_needed)| !is_needed || is_smooth(node))
    }
}
